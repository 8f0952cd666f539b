"""Regularised least squares: one factorisation, then any damping, truncation or data."""

import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from propcache import cached_property
from scipy import linalg

from .. import _checks as check
from .._checks import Array, Matrix
from .._errors import InversionError
from .._estimate import Estimate, Inverse, from_model
from .._fitting import constraints, convex
from .._svd.decomposition import complement, group_note
from .._weighting import Weighting, weighting
from . import rules
from .rules import Choice
from .spectrum import Curves, Spectrum
from .standard_form import factorise


@dataclass(frozen=True, eq=False)
class Posterior:
    """The Gaussian posterior, with covariance σ₀²(GᵀWG + ε²DᵀD)⁻¹."""

    mean: Array
    _root: Array = field(repr=False)

    @cached_property
    def covariance(self) -> Array:
        return self._root @ self._root.T

    @cached_property
    def std(self) -> Array:
        return np.linalg.norm(self._root, axis=1)

    def sample(self, count: int, seed: int = 0) -> Array:
        """`count` models, one a row."""
        draws = check.generator(seed).standard_normal((check.integer(count, "count", 1), self._root.shape[1]))
        return self.mean + draws @ self._root.T


@dataclass(frozen=True, eq=False)
class ErrorSplit:
    """Norms of the model error along a family of solutions."""

    total: Array
    bias: Array
    """The error that noise-free data would leave."""
    noise: Array
    """How far the noise in these data moves the solution."""


class Tikhonov:
    """The minimisers of eᵀWe + ε²‖D(m − m_ref)‖², for every damping ε.

    Parameters
    ----------
    operator
        D, of any shape and rank; the identity by default. See `derivative` and `penalty`.
    reference
        m_ref, a number or a vector; zero by default.
    sigma, covariance, weights, noise, equality, equality_weight
        As for `least_squares`. sigma scales the misfit, and so the meaning of ε; `noise` does not.

    Examples
    --------
    >>> Tikhonov([[1.0, 1.0]], [3.0]).solve(1.0).model.round(12)
    array([1., 1.])
    """

    def __init__(
        self,
        G: Matrix,
        d: Any,
        sigma: Any = None,
        operator: Matrix = None,
        reference: Any = None,
        *,
        covariance: Matrix = None,
        weights: Any = None,
        noise: float | None = None,
        equality: tuple[Any, Any] | None = None,
        equality_weight: float | None = None,
    ) -> None:
        self._G = check.matrix(G).copy()
        rows, columns = self._G.shape
        d = check.data(d, rows)
        noise_model = weighting(rows, sigma, covariance, weights, noise)
        self._D = (
            None
            if operator is None
            else check.same_columns(check.matrix(operator, "operator"), columns, "operator").copy()
        )
        self._reference = check.model(reference, columns, "reference").copy()
        exact, self._soft = constraints.split(equality, equality_weight, columns)
        self._exact = (exact[0].copy(), exact[1].copy()) if exact else None
        self._factorise(noise_model)
        self._load(d, noise_model, 1.0)

    def _system(self, noise: Weighting) -> Array:
        A = noise.whiten(check.dense(self._G))
        return np.vstack([A, self._soft[0]]) if self._soft else A

    def _factorise(self, noise: Weighting) -> None:
        D = self._D
        self._origin, basis = self._reference, None
        if self._exact:
            # Start from the allowed model of least penalty, so that any other adds its own penalty to that one.
            H, h = self._exact
            particular, basis = constraints.eliminate(H, h)
            shift = particular - self._reference + basis @ (self._reference @ basis)
            if D is not None and basis.shape[1]:
                shift = shift - basis @ linalg.lstsq(D @ basis, D @ shift, cond=1e-12, lapack_driver="gelsy")[0]
            self._origin = self._reference + shift
            if not basis.shape[1]:
                D = None
        self._form = factorise(self._system(noise), D, basis)
        self._factorised_with = noise
        self._shared: dict[str, Array] = {}

    def _back(self) -> Array:
        """(W^½G)ᵀU. It serves every damping, and every family that `with_data` makes on this factorisation."""
        if "back" not in self._shared:
            U = self._form.U[: len(self._d)]
            self._shared["back"] = self._G.T @ self._factorised_with.whiten(U, transpose=True)
        gain = self._spectrum.gain
        return self._shared["back"] if gain == 1 else gain * self._shared["back"]

    def _load(self, d: Array, noise: Weighting, gain: float) -> None:
        b = noise.whiten(d - self._G @ self._origin)
        if self._soft:
            b = np.r_[b, self._soft[1] - self._soft[0] @ self._origin]
        self._d, self._weighting = d.copy(), noise
        self._spectrum = Spectrum(self._form, b, len(d), noise.count, gain)

    def with_data(self, d: Any, sigma: Any = None, *, noise: float | None = None) -> "Tikhonov":
        """The family for other data, or another noise level, on the same factorisation.

        Only a sigma that changes the relative weights, among the data or against soft constraints, factorises again.
        """
        d = check.data(d, len(self._d))
        other, noise_model, gain = copy.copy(self), self._weighting, self._spectrum.gain
        if sigma is not None:
            noise_model, before = weighting(len(d), sigma, noise=noise), self._factorised_with
            ratio = before.root / noise_model.root
            alike = before.cholesky is None and np.ptp(ratio) <= 1e-14 * ratio.max()
            gain = 1 / ratio[0] if alike else 1.0
            if not alike or (self._soft and gain != 1):
                other._factorise(noise_model)
                gain = 1.0
        elif noise is not None:
            noise_model = Weighting(noise_model.root, noise_model.cholesky, check.amount(noise, "noise"))
        other._load(d, noise_model, gain)
        return other

    @property
    def singular_values(self) -> Array:
        """The generalised singular values of (W^½G, D) that are neither zero nor infinite, largest first."""
        return self._spectrum.values

    def _filters(self, curves: Curves) -> Array:
        return np.hstack([np.ones((len(curves.parameter), self._form.free)), curves.filters])

    def _models(self, curves: Curves, beta: Array) -> Array:
        return (self._filters(curves) * beta / self._spectrum.gain) @ self._form.X.T

    def _estimate(self, curves: Curves, notes: tuple[str, ...] = ()) -> Estimate:
        G, noise, filters = self._G, self._weighting, self._filters(curves)[0]
        X, U, scale = self._form.X, self._form.U[: len(self._d)], filters / self._spectrum.gain
        inverse = Inverse(
            lambda: X * scale,
            lambda: U,
            lambda: G @ X * scale,
            self._back,
            not self._soft,
            float(filters @ self._spectrum.share),
        )
        return from_model(G, self._d, self.models(curves)[0], noise, inverse, notes)

    def solve(
        self, damping: float, *, bounds: tuple[Any, Any] | None = None, total_variation: Matrix = None
    ) -> Estimate:
        """The estimate for one damping. At 0 it is the limit: the best fit of least penalty.

        `bounds` is (low, high). `total_variation` is a matrix T that adds ‖Tm‖₁ to the objective, usually a weight
        times `derivative(grid, 1)`. Either makes the estimate non-linear, and is solved anew on each call.
        """
        damping, columns = check.amount(damping, "damping"), len(self._origin)
        linear = self._estimate(self._spectrum.damped(damping))
        limits = None if bounds is None else check.bounds(bounds, columns)
        T = None
        if total_variation is not None:
            T = check.same_columns(check.dense(total_variation, "total_variation"), columns, "total_variation")
        inside = limits is None or ((limits[0] <= linear.model) & (linear.model <= limits[1])).all()
        if inside and (T is None or not T.any()):
            return (
                linear
                if limits is None
                else from_model(self._G, self._d, linear.model, self._weighting, convex.NOT_LINEAR)
            )
        # Too faint a penalty would be lost in rounding, and leave what the data cannot see to chance.
        values = self.singular_values
        damping = max(damping, max(1e-7 * values[-1], 1e-11 * values[0]) if len(values) else 1e-7)
        D = damping * (np.eye(columns) if self._D is None else check.dense(self._D))
        b = np.r_[self._weighting.whiten(self._d), self._soft[1] if self._soft else [], D @ self._reference]
        model = convex.minimise(np.vstack([self._system(self._weighting), D]), b, self._exact, limits, T)
        return from_model(self._G, self._d, model, self._weighting, convex.NOT_LINEAR)

    def truncate(self, count: int) -> Estimate:
        """The truncated (generalised) SVD estimate, from the `count` largest `singular_values`."""
        count = check.integer(count, "count", 0, len(self.singular_values))
        return self._estimate(self._spectrum.truncated(count), group_note(self.singular_values, count))

    def curves(self, values: Any = None, *, truncation: bool = False) -> Curves:
        """Misfit, penalty, GCV, whiteness and filter factors at these dampings, or over the whole useful range.

        With `truncation`, the values are numbers of singular values.
        """
        if values is None:
            if not len(self.singular_values):
                raise InversionError(
                    "Damping changes nothing here: the data see no part of the model that is penalised."
                )
            return rules.family(self._spectrum, truncation)
        values = check.vector(values, "values")
        check.amount(values.min(), "Every value")
        return self._spectrum.truncated(values) if truncation else self._spectrum.damped(values)

    def models(self, curves: Curves) -> Array:
        """The model at each point of `curves`, one a row."""
        return self._origin + self._models(curves, self._spectrum.beta)

    def choose(self, rule: str, *, truncation: bool = False) -> Choice:
        """Pick the damping, or the truncation, by "discrepancy", "lcurve", "gcv" or "whiteness"."""
        return rules.choose(self._spectrum, check.one_of(rule, "rule", rules.RULES), self._weighting.noise, truncation)

    def errors(self, truth: Any, curves: Curves) -> ErrorSplit:
        """The distance from a known model along `curves`, split into bias and noise."""
        truth = check.model(truth, len(self._origin), "truth")
        noisy, clean = self.models(curves), self.with_data(self._G @ truth).models(curves)
        return ErrorSplit(*(np.linalg.norm(gap, axis=1) for gap in (noisy - truth, clean - truth, noisy - clean)))

    def best(self, truth: Any, *, truncation: bool = False) -> Choice:
        """The value that comes closest to a known model: what no rule can beat."""
        truth = check.model(truth, len(self._origin), "truth")
        if not len(self.singular_values):
            return self.choose("gcv")
        return rules.minimum(
            self._spectrum, lambda curves: np.linalg.norm(self.models(curves) - truth, axis=1), "error", truncation
        )

    def trial(self, truth: Any, *, draws: int = 30, seed: int = 0, truncation: bool = False) -> dict[str, Array]:
        """For each rule, its error over the least possible error in `draws` noise draws; NaN where it has no answer."""
        truth, noise = check.model(truth, len(self._origin), "truth"), self._weighting.noise
        if not noise:
            raise InversionError("A trial needs a noise level above zero. Give sigma or noise.")
        random, clean = check.generator(seed), self._G @ truth
        ratios = {rule: np.full(check.integer(draws, "draws", 1), np.nan) for rule in rules.RULES}
        for draw in range(draws):
            family = self.with_data(clean + noise * self._weighting.colour(random.standard_normal(len(clean))))
            picks = {rule: family.choose(rule, truncation=truncation).value for rule in rules.RULES}
            picks = {rule: value for rule, value in picks.items() if value is not None}
            values = np.r_[list(picks.values()), family.curves(truncation=truncation).parameter]
            errors = np.linalg.norm(family.models(family.curves(values, truncation=truncation)) - truth, axis=1)
            for rule, error in zip(picks, errors, strict=False):
                ratios[rule][draw] = error / errors.min()
        return ratios

    def posterior(self, damping: float) -> Posterior:
        """Read the penalty as a Gaussian prior, with εD(m − m_ref) of the same variance as a whitened datum."""
        damping, noise, form = check.amount(damping, "damping", zero=False), self._weighting.noise, self._form
        if form.free:
            raise InversionError(
                "The prior is improper: D has a null space, which it leaves infinitely uncertain. "
                "Add some length to the penalty, or fix a cell."
            )
        if not noise:
            raise InversionError("A posterior needs a noise level above zero. Give sigma or noise.")
        unseen = form.transform.times(complement(form.V))
        seen = form.X * (form.values / np.hypot(self.singular_values, damping))
        return Posterior(self.solve(damping).model, noise * np.hstack([seen, unseen / damping]))


def minimum_length(G: Matrix, d: Any, sigma: Any = None, *, operator: Matrix = None, reference: Any = None) -> Estimate:
    """Of all the models that fit best, the one with the least ‖D(m − m_ref)‖: Gᵀ(GGᵀ)⁻¹d in the plain case.

    Examples
    --------
    >>> minimum_length([[2, 0, -4], [1, 2, 3]], [-10, 14]).model.round(12)
    array([1., 2., 3.])
    """
    return Tikhonov(G, d, sigma, operator, reference).solve(0.0)
