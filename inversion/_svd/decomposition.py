"""The singular value decomposition, and what it says about a problem."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from propcache import cached_property
from scipy import linalg

from .. import _checks as check
from .._checks import EPS, Array, Matrix
from .._errors import Caution
from .._estimate import Estimate, Inverse, from_model
from .._weighting import weighting
from .combinations import reduced_rows


@dataclass(frozen=True)
class Verdict:
    """Four sentences about a problem."""

    regime: str
    uniqueness: str
    stability: str
    fit: str


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Relative change of the model over relative change of the data."""

    bound: float
    """s₁/sₚ."""
    worst: float
    """For a change along uₚ."""
    random: Array


def decompose(A: Array) -> tuple[Array, Array, Array]:
    """The thin U, s and V."""
    try:
        # NumPy and SciPy each ship a BLAS, whose threads compete. NumPy's also does the products around this.
        U, values, Vt = np.linalg.svd(A, full_matrices=False)
    except linalg.LinAlgError:  # the fast driver, rarely, does not converge
        U, values, Vt = linalg.svd(A, full_matrices=False, lapack_driver="gesvd")
    return U, values, Vt.T


def complement(basis: Array) -> Array:
    """Orthonormal columns that complete `basis`."""
    rows, columns = basis.shape
    return np.empty((rows, 0)) if rows == columns else linalg.qr(basis)[0][:, columns:]


def _signs(vectors: Array) -> Array:
    """±1 for each column, making its first large entry positive. 'Large' keeps rounding from breaking ties."""
    sizes = np.abs(vectors)
    first = np.argmax(sizes >= 0.77 * sizes.max(axis=0), axis=0)
    return np.sign(vectors[first, np.arange(vectors.shape[1])])


def _null_basis(kept: Array) -> Array:
    """Any orthonormal basis would do. One small enough to be read follows the reduced form, such as (m₁ − m₄)/√2."""
    basis = complement(kept)
    if basis.size and len(basis) <= 64:
        basis = basis @ np.linalg.qr(basis.T @ reduced_rows(basis)[0].T)[0]
    return basis * _signs(basis)


def group_note(values: Array, kept: int) -> tuple[str, ...]:
    """A warning when the cut after `kept` values separates equal ones."""
    if not 0 < kept < len(values):
        return ()
    group = np.flatnonzero(np.abs(values - values[kept - 1]) <= 1e-9 * values[kept - 1]) + 1
    if group[-1] == kept:
        return ()
    return (
        Caution(
            f"The cut falls inside a group of equal singular values (numbers {group[0]} to {group[-1]}). "
            "Any rotation of their vectors is as valid, so the result depends on the basis. "
            f"Keep {group[0] - 1} or {group[-1]} instead."
        ),
    )


@dataclass(frozen=True, eq=False)
class SVD:
    """G = U diag(s) Vᵀ, in the thin form. Vectors are columns; bases of combinations are rows."""

    U: Array = field(repr=False)
    singular_values: Array
    V: Array = field(repr=False)
    tolerance: float
    """Singular values up to this one count as zero."""
    _G: Matrix = field(repr=False)

    @property
    def rank(self) -> int:
        return int(np.sum(self.singular_values > self.tolerance))

    @property
    def condition_number(self) -> float:
        """The largest singular value over the smallest; infinite when that one counts as zero."""
        values = self.singular_values
        return float(values[0] / values[-1]) if self.rank == len(values) else np.inf

    @cached_property
    def model_null_space(self) -> Array:
        """V₀: changes of the model that no datum sees."""
        return _null_basis(self.V[:, : self.rank])

    @cached_property
    def data_null_space(self) -> Array:
        """U₀: patterns in the data that no model produces."""
        return _null_basis(self.U[:, : self.rank])

    @cached_property
    def _row_space(self) -> tuple[Array, list[int]]:
        return reduced_rows(self.V[:, : self.rank])

    @property
    def determined(self) -> Array:
        """Combinations of parameters that the data fix, in reduced form; see `describe`."""
        return self._row_space[0]

    @cached_property
    def undetermined(self) -> Array:
        """Combinations of parameters that the data leave free."""
        return reduced_rows(self.model_null_space)[0]

    @cached_property
    def informative(self) -> Array:
        """Combinations of data that carry all the information."""
        return reduced_rows(self.U[:, : self.rank])[0]

    @cached_property
    def redundant(self) -> Array:
        """Combinations of data that are zero for every model, so that they measure only noise."""
        return reduced_rows(self.data_null_space)[0]

    @property
    def reparametrised(self) -> Array:
        """G′ with G = G′ · determined: a matrix of full column rank, whose parameters are the determined ones."""
        r = self.rank
        return self.U[:, :r] * self.singular_values[:r] @ self.V[self._row_space[1], :r].T

    def _kept(self, truncation: int | None, least: int = 0) -> int:
        wanted = self.rank if truncation is None else truncation
        return check.integer(wanted, "truncation, which the rank limits,", least, self.rank)

    def solve(self, d: Any, truncation: int | None = None, *, noise: float | None = None) -> Estimate:
        """m = Σ (uᵢ·d / sᵢ) vᵢ over the `truncation` largest values, by default all that are not zero.

        `noise` is the standard deviation of every datum. For unequal errors see `Tikhonov.truncate`.
        """
        d, kept = check.data(d, len(self.U)), self._kept(truncation)
        U, values, V = self.U[:, :kept], self.singular_values[:kept], self.V[:, :kept]
        inverse = Inverse(lambda: V / values, lambda: U, lambda: U, lambda: V * values, True, kept)
        notes = group_note(self.singular_values[: self.rank], kept)
        return from_model(self._G, d, V @ (d @ U / values), weighting(len(d), noise=noise), inverse, notes)

    def coefficients(self, d: Any) -> Array:
        """β = Uᵀd. A Picard plot compares their sizes with the singular values."""
        return check.data(d, len(self.U)) @ self.U

    def models(self, d: Any) -> Array:
        """Row k − 1 is the model from the k largest values, for every k up to the rank."""
        r = self.rank
        return np.cumsum(self.V[:, :r].T * (self.coefficients(d)[:r] / self.singular_values[:r])[:, None], axis=0)

    def unreachable(self, d: Any) -> Array:
        """U₀U₀ᵀd, the part of d that no model fits."""
        d, U = check.data(d, len(self.U)), self.U[:, : self.rank]
        return d - U @ (d @ U)

    def invisible(self, model: Any) -> Array:
        """V₀V₀ᵀm, the part of a model that no datum sees."""
        model, V = check.model(model, len(self.V), "model"), self.V[:, : self.rank]
        return model - V @ (model @ V) if self.rank < len(model) else np.zeros(len(model))

    def trade_off(self) -> tuple[Array, Array]:
        """For k = 1 … rank: the spread ‖R − I‖² of the model resolution, and the total variance for unit noise."""
        kept = np.arange(1.0, self.rank + 1)
        return len(self.V) - kept, np.cumsum(self.singular_values[: self.rank] ** -2.0)

    def sensitivity(self, d: Any, truncation: int | None = None, *, draws: int = 200, seed: int = 0) -> Sensitivity:
        """How much changes of d are magnified. Both d and its changes are taken within the kept vectors."""
        kept = self._kept(truncation, 1)
        values, beta = self.singular_values[:kept], self.coefficients(d)[:kept]
        ratio = np.linalg.norm(beta) / check.amount(np.linalg.norm(beta / values), "The size of the model", zero=False)
        changes = check.generator(seed).standard_normal((check.integer(draws, "draws", 1), kept))
        random = ratio * np.linalg.norm(changes / values, axis=1) / np.linalg.norm(changes, axis=1)
        return Sensitivity(float(values[0] / values[-1]), float(ratio / values[-1]), random)

    def verdict(self, d: Any) -> Verdict:
        """Regime, uniqueness, stability and exact fit, in words."""
        N, M, r = len(self.U), len(self.V), self.rank
        regime = {
            (True, True): f"Even-determined: r = N = M = {r}.",
            (True, False): f"Underdetermined: r = N = {r} < M = {M}.",
            (False, True): f"Overdetermined: r = M = {r} < N = {N}.",
            (False, False): f"Mixed-determined: r = {r} is below both N = {N} and M = {M}.",
        }[r == N, r == M]
        uniqueness = "Unique: the data see every combination of parameters."
        if r < M:
            uniqueness = (
                f"Not unique: {M - r} of {M} combinations of parameters {'is' if M - r == 1 else 'are'} invisible."
            )
        stability = "Nothing to magnify: the data see no combination at all."
        if r:
            ratio = self.singular_values[0] / self.singular_values[r - 1]
            word = "Stable" if ratio < 30 else "Sensitive" if ratio < 1000 else "Unstable"
            stability = f"{word}: relative noise can grow {ratio:.4g} times in the part of the model that is seen."
        if 0 < r < len(self.singular_values):
            stability += " The condition number is infinite only because of the zero values, which are left out."
        missed = np.linalg.norm(self.unreachable(d)) / (np.linalg.norm(check.data(d, N)) or 1)
        if r == N:
            fit = "Exact fit, for any data."
        elif missed < 1e-12:
            fit = "Exact fit, for these data only: they have no part in U₀."
        else:
            fit = f"No exact fit: {100 * missed:.3g} % of the length of d lies in U₀."
        return Verdict(regime, uniqueness, stability, fit)


def svd(G: Matrix, *, tolerance: float | None = None) -> SVD:
    """Decompose G, with the signs of the vectors fixed.

    `tolerance` is relative to the largest singular value; by default it is max(N, M) times the machine precision.

    Examples
    --------
    >>> parts = svd([[0, 1, 1, 0], [1, 0, 0, 1]])
    >>> parts.rank, parts.solve([2, 4]).model.round(12)
    (2, array([2., 1., 1., 2.]))
    """
    G = check.matrix(G).copy()
    relative = max(G.shape) * EPS if tolerance is None else check.amount(tolerance, "tolerance")
    U, values, V = decompose(check.dense(G))
    signs = _signs(V)
    return SVD(U * signs, values, V * signs, float(relative * values[0]), G)
