"""The singular value decomposition, and what it says about a problem."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from propcache import cached_property

from .. import _checks as check
from .._errors import InversionError
from .._estimate import Estimate
from .._labels import paired
from .._types import Array, MatrixLike
from .._weighting import weighting
from . import verdicts
from .bases import null_space
from .combinations import reduced_rows
from .components import Components
from .rank import stored_precision
from .verdicts import Sensitivity, Verdict


@dataclass(frozen=True, eq=False)
class SVD:
    """G = U diag(s) Vᵀ, in the thin form. `svd` makes it. Vectors are columns; bases of combinations are rows.

    Attributes
    ----------
    U, singular_values, V
        The factors, with the largest value first.
    tolerance, rank, condition_number
        Singular values up to the tolerance count as zero.
    notes
        A `Caution` if the rank is in doubt.
    model_null_space, data_null_space
        V₀ and U₀.
    determined, undetermined, informative, redundant, reparametrised
        The four subspaces as combinations that a person can read, and G in terms of the first.

    Examples
    --------
    >>> svd([[1, 1], [1, 1]]).determined
    array([[1., 1.]])
    """

    U: Array = field(repr=False)
    singular_values: Array
    V: Array = field(repr=False)
    tolerance: float
    _components: Components = field(repr=False)

    @property
    def rank(self) -> int:
        """How many singular values are above the tolerance."""
        return self._components.rank

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about this decomposition."""
        return self._components.notes()

    @property
    def condition_number(self) -> float:
        """The largest singular value over the smallest; infinite when that one counts as zero."""
        values = self.singular_values
        return float(values[0] / values[-1]) if self.rank == len(values) else np.inf

    @cached_property
    def model_null_space(self) -> Array:
        """V₀: changes of the model that no datum sees."""
        return null_space(self.V[:, : self.rank])

    @cached_property
    def data_null_space(self) -> Array:
        """U₀: patterns in the data that no model produces."""
        return null_space(self.U[:, : self.rank])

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

    @paired
    def solve(
        self,
        d: ArrayLike,
        truncation: int | None = None,
        *,
        noise: float | None = None,
        sigma: ArrayLike | None = None,
        covariance: MatrixLike | None = None,
        weights: ArrayLike | None = None,
    ) -> Estimate:
        """m = Σ (uᵢ·d / sᵢ) vᵢ over the largest singular values.

        Parameters
        ----------
        d
            The N data.
        truncation
            How many values to keep; by default all that are not zero.
        sigma, covariance, weights, noise
            As for `least_squares`. Unequal weights change the singular vectors, so W^½G is then decomposed on each
            call, and the truncation counts its values. `Tikhonov.truncate` keeps that decomposition.

        Returns
        -------
        Estimate
            Its notes hold a `Caution` if the answer hangs on a rank that is in doubt.
        """
        data, components = check.data(d, len(self.U)), self._components
        G, noise_model = components.A, weighting(len(data), sigma, covariance, weights, noise)
        gain = float(noise_model.root[0])
        if noise_model.cholesky is not None or (noise_model.root != gain).any():
            whitened = noise_model.whiten(check.dense(G))
            components, gain = Components.of(whitened, components.precision, components.relative_tolerance), 1.0
        return components.estimate(G, data, _kept(truncation, 0, components.rank), noise_model, gain)

    @paired
    def coefficients(self, d: ArrayLike) -> Array:
        """β = Uᵀd, for the N data `d`. A Picard plot compares their sizes with the singular values."""
        return check.data(d, len(self.U)) @ self.U

    @paired
    def models(self, d: ArrayLike) -> Array:
        """Row k − 1 is the model that the k largest values give for the data `d`, for every k up to the rank."""
        r = self.rank
        amounts = self.coefficients(d)[:r] / self.singular_values[:r]
        return np.cumsum(self.V[:, :r].T * amounts[:, None], axis=0)

    @paired
    def unreachable(self, d: ArrayLike) -> Array:
        """U₀U₀ᵀd, the part of the data `d` that no model fits."""
        data, U = check.data(d, len(self.U)), self.U[:, : self.rank]
        return data - U @ (data @ U)

    @paired
    def invisible(self, model: ArrayLike) -> Array:
        """V₀V₀ᵀm, the part of a `model` that no datum sees."""
        values, V = check.model(model, len(self.V), "model"), self.V[:, : self.rank]
        if self.rank == len(values):
            return np.zeros(len(values))
        return values - V @ (values @ V)

    def trade_off(self) -> tuple[Array, Array]:
        """For k = 1 … rank: the spread ‖R − I‖² of the model resolution, and the total variance for unit noise."""
        kept = np.arange(1.0, self.rank + 1)
        return len(self.V) - kept, np.cumsum(self.singular_values[: self.rank] ** -2.0)

    @paired
    def sensitivity(
        self, d: ArrayLike, truncation: int | None = None, *, draws: int = 200, seed: int = 0
    ) -> Sensitivity:
        """How much changes of d are magnified. Both d and its changes are taken within the kept vectors.

        Parameters
        ----------
        d, truncation
            As for `solve`.
        draws, seed
            How many random changes to try, and which.

        Returns
        -------
        Sensitivity
            The bound, the worst case for these data, and the random ones.
        """
        kept = _kept(truncation, 1, self.rank)
        values, beta = self.singular_values[:kept], self.coefficients(d)[:kept]
        if not beta.any():
            raise InversionError(
                "{name} gives a model of zero, so a relative change of it has no meaning. Give other data.",
                kind="zero_model",
                name="d",
            )
        ratio = np.linalg.norm(beta) / np.linalg.norm(beta / values)
        changes = check.generator(seed).standard_normal((check.integer(draws, "draws", 1), kept))
        random = ratio * np.linalg.norm(changes / values, axis=1) / np.linalg.norm(changes, axis=1)
        return Sensitivity(float(values[0] / values[-1]), float(ratio / values[-1]), random)

    @paired
    def verdict(self, d: ArrayLike) -> Verdict:
        """Regime, uniqueness, stability and exact fit for the data `d`, in words."""
        N, M, r = len(self.U), len(self.V), self.rank
        missed = float(np.linalg.norm(self.unreachable(d)) / (np.linalg.norm(check.data(d, N)) or 1))
        stability = verdicts.stability(self.singular_values, r)
        return Verdict(verdicts.regime(N, M, r), verdicts.uniqueness(M, r), stability, verdicts.fit(N, r, missed))


def _kept(truncation: int | None, least: int, rank: int) -> int:
    kept = rank if truncation is None else check.integer(truncation, "truncation")
    if not least <= kept <= rank:
        raise InversionError(
            "{name} must be from {least} to {rank}, which is the rank, not {value}.",
            kind="beyond_rank",
            name="truncation",
            least=least,
            rank=rank,
            value=kept,
        )
    return kept


@paired
def svd(G: MatrixLike, *, tolerance: float | None = None) -> SVD:
    """Decompose G = U diag(s) Vᵀ, with the signs of the vectors fixed.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse.
    tolerance
        Singular values up to this fraction of the largest count as zero. By default it is max(N, M) times the machine
        precision.

    Returns
    -------
    SVD
        The factors, and what follows from them.

    Examples
    --------
    >>> parts = svd([[0, 1, 1, 0], [1, 0, 0, 1]])
    >>> parts.rank, parts.solve([2, 4]).model.round(12)
    (2, array([2., 1., 1., 2.]))
    """
    matrix = check.matrix(G, copy=True)
    relative = None if tolerance is None else check.amount(tolerance, "tolerance")
    found = Components.of(matrix, stored_precision(G, matrix), relative)
    return SVD(found.U, found.values, found.V, found.tolerance, found)
