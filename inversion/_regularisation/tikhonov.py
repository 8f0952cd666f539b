"""Regularised least squares: one factorisation, then any damping, truncation or data."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import InversionError
from .._estimate import Estimate
from .._fitting import constraints
from .._labels import paired
from .._svd.rank import stored_precision
from .._types import Array, Bounds, Equality, MatrixLike
from .._weighting import weighting
from . import rules
from .factorised import Factorised, Parts
from .family import Family
from .results import ErrorSplit, Posterior
from .rule_notes import NOTHING_PENALISED
from .rules import Choice
from .spectrum import Curves


class Tikhonov:
    """The minimisers of eᵀWe + ε²‖D(m − m_ref)‖², for every damping ε.

    Parameters
    ----------
    G, d
        The N × M matrix, of any rank, and the N data.
    operator
        D, of any shape and rank; the identity by default. See `derivative` and `penalty`.
    reference
        m_ref, a number or a vector; zero by default.
    sigma, covariance, weights, noise, equality, equality_weight
        As for `least_squares`. sigma scales the misfit, and so the meaning of ε; `noise` does not.

    Attributes
    ----------
    singular_values
        Where damping begins to matter for each component.

    Examples
    --------
    >>> Tikhonov([[1.0, 1.0]], [3.0]).solve(1.0).model.round(12)
    array([1., 1.])
    """

    @paired
    def __init__(
        self,
        G: MatrixLike,
        d: ArrayLike,
        sigma: ArrayLike | None = None,
        operator: MatrixLike | None = None,
        reference: ArrayLike | None = None,
        *,
        covariance: MatrixLike | None = None,
        weights: ArrayLike | None = None,
        noise: float | None = None,
        equality: Equality | None = None,
        equality_weight: float | None = None,
    ) -> None:
        matrix = check.matrix(G, copy=True)
        rows, self._columns = matrix.shape
        data = check.data(d, rows)
        noise_model = weighting(rows, sigma, covariance, weights, noise)
        D = None
        if operator is not None:
            D = check.same_columns(check.matrix(operator, "operator", copy=True), self._columns, "operator")
        exact, soft = constraints.split(equality, equality_weight, self._columns)
        prior = check.model(reference, self._columns, "reference")
        parts = Parts(matrix, D, prior, exact, soft, stored_precision(G, matrix))
        self._family = Family(Factorised(parts, noise_model), data, noise_model)

    @paired
    def with_data(
        self,
        d: ArrayLike,
        sigma: ArrayLike | None = None,
        *,
        noise: float | None = None,
        covariance: MatrixLike | None = None,
        weights: ArrayLike | None = None,
    ) -> Self:
        """The family for other data, or another noise level, on the same factorisation.

        Parameters
        ----------
        d
            The new data.
        sigma, covariance, weights, noise
            Their uncertainty, if it is another. Only a change of the relative weights, among the data or against soft
            constraints, factorises again.

        Returns
        -------
        Tikhonov
            A new family; this one stays as it is.
        """
        data = check.data(d, len(self._family.d))
        other = copy.copy(self)
        if sigma is not None or covariance is not None or weights is not None:
            other._family = self._family.with_data(data, weighting(len(data), sigma, covariance, weights, noise))
        elif noise is not None:
            noise_model = replace(self._family.noise, noise=check.amount(noise, "noise"))
            other._family = replace(self._family, d=data, noise=noise_model)
        else:
            other._family = self._family.with_data(data)
        return other

    @property
    def singular_values(self) -> Array:
        """The generalised singular values of (W^½G, D) that are neither zero nor infinite, largest first."""
        return self._family.spectrum.values

    @paired
    def solve(
        self, damping: float, *, bounds: Bounds | None = None, total_variation: MatrixLike | None = None
    ) -> Estimate:
        """The estimate for one damping.

        Parameters
        ----------
        damping
            ε. At 0 the estimate is the limit: of the best models, the one of least penalty.
        bounds
            (low, high), each a number, a vector or None.
        total_variation
            A matrix T that adds ‖Tm‖₁ to the objective, usually `penalty(grid, steepness=weight, norm=1)`.

        Returns
        -------
        Estimate
            With bounds or total variation it is not linear in the data, and is solved anew on each call.
        """
        damping = check.amount(damping, "damping")
        T = np.empty((0, self._columns))
        if total_variation is not None:
            T = check.same_columns(check.dense(total_variation, "total_variation"), self._columns, "total_variation")
            T = T[T.any(axis=1)]
        if bounds is None and not len(T):
            return self._family.damped(damping)
        limits = check.bounds((None, None) if bounds is None else bounds, self._columns)
        return self._family.non_linear(damping, limits, T)

    @paired
    def truncate(self, count: int) -> Estimate:
        """The truncated (generalised) SVD estimate.

        Parameters
        ----------
        count
            How many of the largest `singular_values` to keep.

        Returns
        -------
        Estimate
            What D does not penalise is always fitted.
        """
        return self._family.truncated(check.integer(count, "count", 0, len(self.singular_values)))

    def curves(self, values: ArrayLike | None = None, *, truncation: bool = False) -> Curves:
        """Misfit, penalty, GCV, whiteness and filter factors along the family.

        Parameters
        ----------
        values
            The dampings; by default the whole useful range.
        truncation
            Whether the values are numbers of singular values instead.

        Returns
        -------
        Curves
            One point for each value.
        """
        spectrum, truncation = self._family.spectrum, check.flag(truncation, "truncation")
        if values is None:
            self._require_penalised()
            return rules.family(spectrum, truncation)  # a new one, since the caller may change its arrays
        parameter = check.vector(values, "values")
        check.amount(float(parameter.min()), "values")
        return spectrum.truncated(parameter) if truncation else spectrum.damped(parameter)

    def models(self, curves: Curves) -> Array:
        """The models along the family.

        Parameters
        ----------
        curves
            From `curves` of this family.

        Returns
        -------
        ndarray
            One model a row.
        """
        if check.instance(curves, "curves", Curves).filters.shape[1] != len(self.singular_values):
            raise InversionError(
                "{name} belongs to another problem. Make it with this family.", kind="other_problem", name="curves"
            )
        return self._family.models(curves)

    def choose(self, rule: str, *, truncation: bool = False) -> Choice:
        """Pick the damping by a rule.

        Parameters
        ----------
        rule
            "discrepancy", "lcurve", "gcv" or "whiteness".
        truncation
            Whether to pick a number of singular values instead.

        Returns
        -------
        Choice
            Its value is None when the rule has no answer, and its message says why.
        """
        rule, truncation = check.one_of(rule, "rule", rules.RULES), check.flag(truncation, "truncation")
        return self._family.choose(rule, truncation)

    @paired
    def errors(self, truth: ArrayLike, curves: Curves) -> ErrorSplit:
        """The distance from a known model along the family, split into bias and noise.

        Parameters
        ----------
        truth
            The model that made the data.
        curves
            From `curves` of this family.

        Returns
        -------
        ErrorSplit
            One value of each part for each point.
        """
        known, noisy = check.model(truth, self._columns, "truth"), self.models(curves)
        clean = self._family.with_data(np.asarray(self._family.factorised.parts.G @ known)).models(curves)
        return ErrorSplit(*(np.linalg.norm(gap, axis=1) for gap in (noisy - known, clean - known, noisy - clean)))

    @paired
    def best(self, truth: ArrayLike, *, truncation: bool = False) -> Choice:
        """The damping that comes closest to a known model: what no rule can beat.

        Parameters
        ----------
        truth
            The model that made the data.
        truncation
            Whether to pick a number of singular values instead.

        Returns
        -------
        Choice
            As from `choose`.
        """
        known, truncation = check.model(truth, self._columns, "truth"), check.flag(truncation, "truncation")
        if not len(self.singular_values):
            return Choice(None, NOTHING_PENALISED)

        def error(curves: Curves) -> Array:
            return np.asarray(np.linalg.norm(self._family.models(curves) - known, axis=1))

        return rules.minimum(self._family.whole(truncation), error, "error", truncation)

    @paired
    def trial(self, truth: ArrayLike, *, draws: int = 30, seed: int = 0, truncation: bool = False) -> dict[str, Array]:
        """Try every rule on fresh noise.

        Parameters
        ----------
        truth
            The model from which to make the data.
        draws, seed
            How many sets of noise, and which.
        truncation
            Whether the rules pick a number of singular values instead of a damping.

        Returns
        -------
        dict
            For each rule, its error over the least possible error in each draw; NaN where it has no answer.
        """
        known, draws = check.model(truth, self._columns, "truth"), check.integer(draws, "draws", 1)
        self._require_penalised()
        return self._family.trial(known, draws, check.generator(seed), check.flag(truncation, "truncation"))

    @paired
    def posterior(self, damping: float) -> Posterior:
        """Read the penalty as a Gaussian prior, with εD(m − m_ref) of the same variance as a whitened datum.

        Parameters
        ----------
        damping
            ε, above 0.

        Returns
        -------
        Posterior
            It needs a noise level. What D leaves free is known from the data alone.
        """
        return self._family.posterior(check.amount(damping, "damping", zero=False))

    def _require_penalised(self) -> None:
        if not len(self.singular_values):
            raise InversionError(NOTHING_PENALISED)
