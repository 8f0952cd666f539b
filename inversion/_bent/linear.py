"""The linear problem of one step, in the logarithm of the slowness, which keeps every velocity positive."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import lsqr

from .._errors import InversionError
from .._grid import Grid
from .._penalties import penalty
from .._types import Array, Sparse

MOST_RESOLVED_CELLS = 4000


def roughness(grid: Grid, vertical: float) -> Sparse:
    """D, for which ‖Dm‖² ≈ ∫∫ (∂m/∂x)² + vertical² (∂m/∂z)² dx dz. It has no unit, and does not depend on the cells."""
    if grid.size == 1:
        return sparse.csr_array((1, 1), dtype=np.float64)
    side = np.sqrt(np.ptp(grid.x_edges) * np.ptp(grid.z_edges) / grid.size)
    return penalty(grid, steepness=side, weights=(1, vertical))


def jacobian(G: Sparse, slowness: Array, weights: Array) -> Sparse:
    """The change of each weighted time with the logarithm of each slowness: Jᵢⱼ = wᵢ Gᵢⱼ sⱼ."""
    values = np.repeat(weights, np.diff(G.indptr)) * G.data * slowness[G.indices]
    return sparse.csr_array((values, G.indices, G.indptr), shape=G.shape)


@dataclass(frozen=True, eq=False)
class Linearised:
    """‖J δ − r‖² + ε² ‖D (δ + departure)‖², for a change δ of a model that has already departed from its reference."""

    J: Sparse
    D: Sparse
    damping: float

    def change(self, residuals: Array, departure: Array, restraint: float = 0, tolerance: float = 1e-8) -> Array:
        """The best δ. `restraint` adds Marquardt's term restraint² ‖Dδ‖², which only shortens the step."""
        both = np.hypot(self.damping, restraint)
        stacked = sparse.csr_array(sparse.vstack([self.J, both * self.D], format="csr"))
        pull = self.damping**2 / both * (self.D @ departure)
        sizes = np.sqrt(np.bincount(stacked.indices, stacked.data**2, stacked.shape[1]))
        stacked.data /= sizes[stacked.indices]
        scaled = lsqr(stacked, np.r_[residuals, -pull], atol=tolerance, btol=tolerance, iter_lim=5000)[0]
        return np.asarray(scaled / sizes)

    def objective(self, change: Array, residuals: Array, departure: Array) -> float:
        rough = np.asarray(self.D @ (departure + change))
        return float(np.sum((np.asarray(self.J @ change) - residuals) ** 2) + self.damping**2 * np.sum(rough**2))

    def fitted_parameters(self) -> float:
        """The trace of the resolution, estimated from how well a few fixed draws of pure noise would be fitted."""
        rows, columns = self.J.shape
        draws = np.random.default_rng(0).choice([-1.0, 1.0], (3, rows))
        return float(np.mean([noise @ (self.J @ self.change(noise, np.zeros(columns), 0, 1e-4)) for noise in draws]))

    def recovered(self, pattern: Array) -> Array:
        """R times the pattern, for the resolution matrix R = (JᵀJ + ε²DᵀD)⁻¹JᵀJ."""
        return self.change(np.asarray(self.J @ pattern), np.zeros(len(pattern)))

    def resolution_diagonal(self) -> Array:
        cells = self.J.shape[1]
        if cells > MOST_RESOLVED_CELLS:
            raise InversionError(
                "The resolution of all {count:,} cells is too much work: the limit is {most:,}. Use point_spread for "
                "a few cells, or checkerboard.",
                kind="too_large",
                count=cells,
                most=MOST_RESOLVED_CELLS,
            )
        seen = (self.J.T @ self.J).toarray()
        inverse = linalg.inv(seen + self.damping**2 * (self.D.T @ self.D).toarray())
        return np.asarray(np.einsum("ij,ij->i", inverse, seen))
