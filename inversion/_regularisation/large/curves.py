"""Misfit, penalty and the scores of the rules along a family of dampings."""

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from ..._errors import Caution, InversionError
from ..._types import Array, Mask
from ..spectrum import Curves, bend, departure
from .freedom import Freedom
from .projection import Projection, Solution


@dataclass(frozen=True, eq=False)
class Slice:
    """A projection at a fixed number of steps, so that its curves are smooth. `lowest` is the least damping in view."""

    projection: Projection
    freedom: Freedom
    steps: int
    lowest: float
    tolerance: float


class SparseCurves(Curves):
    """The `Curves` of a `SparseTikhonov`: one value for each damping in `parameter`.

    Attributes
    ----------
    parameter, misfit, penalty, whiteness
        As for `Curves`.
    gcv
        N eᵀWe / (N − trace GK)². For a large problem the trace is sampled; NaN where that has not converged.
    gcv_error
        The standard error of `gcv` from that sampling; zero where the trace is exact.
    converged
        Whether each point meets the tolerance.
    notes
        A `Caution` if any does not.

    Examples
    --------
    >>> from inversion import SparseTikhonov
    >>> curves = SparseTikhonov([[1.0, 1.0]], [3.0]).curves([1.0, 2.0])
    >>> curves.misfit.round(6), curves.converged
    (array([1., 2.]), array([ True,  True]))
    """

    _slice: Slice

    def __init__(self, dampings: Array, at: Slice) -> None:
        object.__setattr__(self, "parameter", dampings)
        object.__setattr__(self, "_slice", at)

    @property
    def filters(self) -> Array:
        raise InversionError(
            "Filter factors need every singular value, which SparseTikhonov does not compute. Use Tikhonov.",
            kind="no_factors",
        )

    @cached_property
    def _solutions(self) -> list[Solution]:
        return [self._slice.projection.within(self._slice.steps, float(damping)) for damping in self.parameter]

    @cached_property
    def misfit(self) -> Array:
        """√(eᵀWe)."""
        return np.array([self._slice.projection.misfit(solution) for solution in self._solutions])

    @cached_property
    def penalty(self) -> Array:
        """‖D(m − m_ref)‖."""
        return np.array([solution.penalty for solution in self._solutions])

    @cached_property
    def converged(self) -> Mask:
        """Whether each point meets the tolerance."""
        projection, tolerance = self._slice.projection, self._slice.tolerance
        return np.array([projection.is_accurate(solution, tolerance) for solution in self._solutions])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about these curves."""
        if self.converged.all():
            return ()
        caution = Caution(
            "{count} of the points have not converged, up to ε = {damping:.4g}. Allow more iterations, or damp more.",
            kind="not_converged",
            count=int(np.sum(~self.converged)),
            damping=float(self.parameter[~self.converged].max()),
        )
        return (caution,)

    @cached_property
    def _sampled_freedom(self) -> Array:
        return self._slice.freedom.samples(self.parameter, self._slice.lowest)

    def _gcv(self, freedom: Array) -> Array:
        ratio = np.divide(self.misfit, freedom, out=np.full(len(freedom), np.inf), where=freedom != 0)
        return np.asarray(self._slice.projection.system.weighting.count * ratio**2)

    @cached_property
    def gcv(self) -> Array:
        """N eᵀWe / (N − trace GK)²; infinite where no freedom is left."""
        return self._gcv(self._sampled_freedom.mean(axis=0))

    @cached_property
    def gcv_error(self) -> Array:
        """The standard error of `gcv`."""
        probes = len(self._sampled_freedom)
        if probes == 1:
            return np.zeros(len(self.parameter))
        with np.errstate(invalid="ignore"):
            relative = self._sampled_freedom.std(axis=0, ddof=1) / np.sqrt(probes) / self._sampled_freedom.mean(axis=0)
            return np.asarray(2 * relative * self.gcv)

    def _residuals(self, rows: slice) -> Array:
        return np.array([self._slice.projection.residual(solution)[rows] for solution in self._solutions])

    @cached_property
    def _departure(self) -> Array:
        return departure(self._residuals(slice(None))[:, self._slice.projection.system.weighting.root > 0])

    @cached_property
    def _bend(self) -> tuple[Array, Array]:
        """The curvature of (log misfit, log penalty), and the angle of its tangent."""
        misfit, rate = np.array([(solution.misfit, solution.rate) for solution in self._solutions]).T
        slope = (self.parameter * self.penalty / misfit) ** 2
        return bend(slope, rate)
