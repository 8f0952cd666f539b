"""The result of every linear estimator."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from propcache import cached_property
from scipy import special

from . import _checks as check
from ._checks import Array, Matrix
from ._errors import InversionError
from ._fitting.refinement import triangle
from ._weighting import Weighting, weighting

NO_FREEDOM = (
    "The noise cannot be estimated: no degrees of freedom are left, so the fit is exact whatever the noise. "
    "Give sigma, or more data, to get error bars."
)


@dataclass(frozen=True, eq=False)
class Inverse:
    """The generalised inverse K in factors, K = left() · right()ᵀ · W^½, so that nothing N × N is formed.

    `forward()` is G · left(), and `back()` is (W^½ G)ᵀ · right(), or None when KG is the identity.
    """

    left: Callable[[], Array]
    right: Callable[[], Array]
    forward: Callable[[], Array]
    back: Callable[[], Array] | None
    orthonormal: bool
    """Whether the columns of right() are; they are not when soft constraints share the system."""
    trace: float


@dataclass(frozen=True, eq=False)
class Prediction:
    """Predicted values, their standard deviations, and the half-widths of two bands around them."""

    value: Array
    std: Array
    confidence: Array
    """Holds the true curve."""
    prediction: Array
    """Holds a new measurement."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A model with its fit, uncertainty and resolution. Costly fields are computed on first use.

    Where the estimate is not linear in the data (bounds, total variation) or was found without a factorisation,
    the fields that need the generalised inverse raise `InversionError` and say why.
    """

    model: Array
    predicted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    """d − Gm."""
    _weighting: Weighting = field(repr=False)
    _inverse: Inverse | str = field(repr=False)
    """The inverse, or the reason that there is none."""
    _notes: tuple[str, ...] = field(default=(), repr=False)
    multipliers: Array | None = field(default=None, repr=False)
    """λ of exact constraints, from GᵀWG m + Hᵀλ = GᵀW d."""
    _evaluate: Callable[[Any], tuple[Array, Array]] | None = field(default=None, repr=False)

    @property
    def _factors(self) -> Inverse:
        if isinstance(self._inverse, str):
            raise InversionError(self._inverse)
        return self._inverse

    @cached_property
    def _left(self) -> Array:
        return self._factors.left()

    @property
    def a_priori(self) -> bool:
        """Whether `covariance` rests on stated uncertainty (True) or on the residuals (False)."""
        return self._weighting.noise is not None

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about this estimate."""
        stuck = not isinstance(self._inverse, str) and self.degrees_of_freedom == 0 and not self.a_priori
        return self._notes + ((NO_FREEDOM,) if stuck else ())

    @cached_property
    def _misfit(self) -> float:
        return float(np.sum(self._weighting.whiten(self.residuals) ** 2))

    @property
    def chi2(self) -> float:
        """eᵀWe, over σ₀² where `noise` gave one."""
        return self._misfit / (self._weighting.noise or 1.0) ** 2

    @property
    def degrees_of_freedom(self) -> float:
        """N less the trace of the data resolution matrix: N − M for plain least squares."""
        left_over = self._weighting.count - self._factors.trace
        return left_over if left_over > 1e-9 else 0.0

    @property
    def variance_factor(self) -> float:
        """eᵀWe over the degrees of freedom; NaN when there are none."""
        return self._misfit / self.degrees_of_freedom if self.degrees_of_freedom else np.nan

    @property
    def p_value(self) -> float:
        """The chance of a χ² this large if model and uncertainties are right; NaN when it cannot be judged."""
        if not (self._weighting.noise and self.degrees_of_freedom):
            return np.nan
        return float(special.chdtrc(self.degrees_of_freedom, self.chi2))

    @property
    def verdict(self) -> str:
        """The χ² test in plain words."""
        if not self.degrees_of_freedom:
            return "The fit is exact by construction, so χ² cannot test it."
        if np.isnan(self.p_value):
            return "Without stated uncertainties χ² cannot test the fit."
        if self.p_value < 0.01:
            return "The residuals are too large: the model is wrong, or the stated uncertainties are too small."
        if self.p_value > 0.99:
            return "The fit is too good to be true: the stated uncertainties are probably too large."
        return "The residuals are as large as the stated uncertainties predict."

    @property
    def _variance(self) -> float:
        noise = self._weighting.noise
        return self.variance_factor if noise is None else noise**2

    @cached_property
    def _mixing(self) -> Array | None:
        """T with T Tᵀ = rightᵀ right, where that is not the identity."""
        return None if self._factors.orthonormal else triangle(self._factors.right()).T

    def _root(self, left: Array) -> Array:
        return left if self._mixing is None else left @ self._mixing

    @cached_property
    def cofactor(self) -> Array:
        """K W⁻¹ Kᵀ, the covariance for σ₀² = 1: (GᵀWG)⁻¹ for plain least squares."""
        root = self._root(self._left)
        return root @ root.T

    @cached_property
    def covariance(self) -> Array:
        """A priori when the uncertainty was stated, else scaled by the variance factor. It leaves out any bias."""
        return self._variance * self.cofactor

    @cached_property
    def std(self) -> Array:
        """The square root of the diagonal of `covariance`."""
        root = self._root(self._left)
        return np.sqrt(self._variance * np.einsum("ij,ij->i", root, root))

    @cached_property
    def _dual(self) -> Array:
        return self._weighting.whiten(self._factors.right(), transpose=True)

    @cached_property
    def generalised_inverse(self) -> Array:
        """K, the M × N matrix that takes a change in the data to the change in the model."""
        return self._left @ self._dual.T

    def propagate(self, sigma: Any = None, *, covariance: Any = None) -> Array:
        """K cov(d) Kᵀ: the model covariance under this noise, whatever weights made the estimate."""
        if sigma is None and covariance is None:
            raise InversionError("Give the sigma or the covariance of the data to propagate.")
        noise = weighting(len(self.residuals), sigma, covariance)
        coloured = noise.colour(self._dual) if noise.cholesky is None else noise.cholesky.T @ self._dual
        root = self._left @ triangle(coloured).T
        return root @ root.T

    @cached_property
    def _back(self) -> Array | None:
        return self._factors.back() if self._factors.back else None

    @cached_property
    def model_resolution(self) -> Array:
        """KG, M × M. Column j is the image of a spike in parameter j."""
        return np.eye(len(self.model)) if self._back is None else self._left @ self._back.T

    @cached_property
    def resolution_diagonal(self) -> Array:
        """The diagonal of `model_resolution`, without forming it."""
        return np.ones(len(self.model)) if self._back is None else np.einsum("ij,ij->i", self._left, self._back)

    def point_spread(self, index: int) -> Array:
        """Column `index` of `model_resolution`, without forming it."""
        index = check.integer(index, "index", 0, len(self.model) - 1)
        return np.eye(1, len(self.model), index)[0] if self._back is None else self._left @ self._back[index]

    @cached_property
    def data_resolution(self) -> Array:
        """GK, N × N. For its diagonal alone, use `leverage`."""
        return self._factors.forward() @ self._dual.T

    @cached_property
    def leverage(self) -> Array:
        """How much each datum decides its own prediction."""
        return np.einsum("ij,ij->i", self._factors.forward(), self._dual)

    @cached_property
    def standardised_residuals(self) -> Array:
        """Each residual over its own standard deviation; 0 where the fit must pass through the datum."""
        forward, own = self._factors.forward(), self._weighting.spread() ** 2
        shared = np.einsum("ij,ij->i", forward, self._weighting.colour(self._factors.right()))
        variance = own - 2 * shared + np.sum(self._root(forward) ** 2, axis=1)
        free = (variance > 1e-10 * own) & (own > 0) & (self._variance > 0)
        scaled = np.zeros(len(own))
        scaled[free] = self.residuals[free] / np.sqrt(self._variance * variance[free])
        return scaled

    def predict(self, at: Matrix, *, level: float = 0.95) -> Prediction:
        """Predict at new rows of G, or at new x for `fit_polynomial`.

        The bands hold with probability `level`, by the normal law for an a priori covariance and by Student's t
        otherwise. The new measurement is taken to have the median uncertainty of the data.
        """
        if not 0 < check.amount(level, "level") < 1:
            raise InversionError(f"level is a probability between 0 and 1, not {level}.")
        if self._evaluate:
            value, left = self._evaluate(at)
        else:
            rows = check.same_columns(check.dense(np.atleast_2d(check.numbers(at, "at")), "at"), len(self.model), "at")
            value, left = rows @ self.model, rows @ self._left
        std = np.sqrt(self._variance) * np.linalg.norm(self._root(left), axis=1)
        tail = (1 + level) / 2
        factor = special.ndtri(tail) if self.a_priori else special.stdtrit(self.degrees_of_freedom or np.nan, tail)
        spread = self._weighting.spread()
        datum = np.sqrt(self._variance) * np.median(spread[spread > 0])
        return Prediction(value, std, factor * std, factor * np.hypot(std, datum))


def from_model(
    G: Matrix, d: Array, model: Array, weights: Weighting, inverse: Inverse | str, notes: tuple[str, ...] = ()
) -> Estimate:
    predicted = G @ model
    return Estimate(model, predicted, d - predicted, weights, inverse, notes)
