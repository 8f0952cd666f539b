"""The result of every linear estimator."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from propcache import cached_property
from scipy import special

from . import _checks as check
from ._errors import InversionError, Note
from ._estimate_parts import Inverse, Prediction
from ._labels import paired
from ._svd.factors import triangle
from ._types import Array, Matrix, MatrixLike
from ._weighting import Weighting, weighting

NO_FREEDOM = Note(
    "The noise cannot be estimated: no degrees of freedom are left, so the fit is exact whatever the noise. "
    "Give sigma, or more data, to get error bars.",
    kind="no_freedom",
)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A model m = Kd + m₀ with its fit, uncertainty and resolution. Costly fields are computed on first use.

    Where the estimate is not linear in the data (bounds, total variation) or was found without a factorisation,
    the fields that need the generalised inverse K raise `InversionError` and say why.

    Attributes
    ----------
    model, predicted, residuals
        m, Gm and e = d − Gm.
    multipliers
        λ of exact constraints: Hᵀλ = GᵀWe − ε²DᵀD(m − m_ref), for the parameters that are on no bound, and less half
        the slope of any total variation. None without exact constraints, and for a truncation, which minimises nothing.
    notes
        What a reader should know; a `Caution` deserves a second look.
    chi2, degrees_of_freedom, variance_factor, p_value, verdict, standardised_residuals, leverage
        The fit.
    covariance, std, a_priori, cofactor
        The uncertainty.
    model_resolution, data_resolution, resolution_diagonal, generalised_inverse
        The resolution.

    Examples
    --------
    >>> from inversion import least_squares
    >>> fit = least_squares([[1], [1], [1], [1]], [1, 2, 3, 4], sigma=1)
    >>> fit.model, fit.std, fit.chi2, fit.degrees_of_freedom
    (array([2.5]), array([0.5]), 5.0, 3)
    """

    model: Array
    predicted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    _weighting: Weighting = field(repr=False)
    _inverse: Inverse | str = field(repr=False)
    """The inverse, or the reason that there is none."""
    _notes: tuple[str, ...] = field(default=(), repr=False)
    multipliers: Array | None = field(default=None, repr=False)
    _evaluate: Callable[[object], tuple[Array, Array]] | None = field(default=None, repr=False)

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
        if isinstance(self._inverse, str) or self.a_priori or self.degrees_of_freedom:
            return self._notes
        return (*self._notes, NO_FREEDOM)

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
        """The χ² test in plain words, as a `Note`."""
        if not self.degrees_of_freedom:
            return Note("The fit is exact by construction, so χ² cannot test it.", kind="exact_fit")
        if np.isnan(self.p_value):
            return Note("Without stated uncertainties χ² cannot test the fit.", kind="untested_fit")
        if self.p_value < 0.01:
            return Note(
                "The residuals are too large: the model is wrong, or the stated uncertainties are too small.",
                kind="poor_fit",
            )
        if self.p_value > 0.99:
            return Note(
                "The fit is too good to be true: the stated uncertainties are probably too large.", kind="too_good_fit"
            )
        return Note("The residuals are as large as the stated uncertainties predict.", kind="good_fit")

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
        return np.sqrt(self._variance * _row_products(root, root))

    @cached_property
    def _dual(self) -> Array:
        return self._weighting.whiten(self._factors.right(), transpose=True)

    @cached_property
    def generalised_inverse(self) -> Array:
        """K, the M × N matrix that takes a change in the data to the change in the model."""
        return self._left @ self._dual.T

    @paired
    def propagate(self, sigma: ArrayLike | None = None, *, covariance: MatrixLike | None = None) -> Array:
        """K cov(d) Kᵀ: the model covariance under this noise, whatever weights made the estimate.

        Parameters
        ----------
        sigma, covariance
            One of them: the standard deviations of the data, or their covariance matrix. Weights would not do, as they
            are only relative and state no noise.

        Returns
        -------
        ndarray
            The M × M covariance.

        Examples
        --------
        >>> from inversion import least_squares
        >>> least_squares([[1], [1]], [1, 2]).propagate(2.0).round(12)
        array([[2.]])
        """
        if sigma is None and covariance is None:
            raise InversionError(
                "Give the {name} or the covariance of the data to propagate.", kind="missing", name="sigma"
            )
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
        if self._back is None:
            return np.ones(len(self.model))
        return _row_products(self._left, self._back)

    def point_spread(self, index: int) -> Array:
        """Column `index` of `model_resolution`, without forming it.

        Parameters
        ----------
        index
            The parameter that holds the spike, counting from 0.

        Returns
        -------
        ndarray
            The image of the spike.

        Examples
        --------
        >>> from inversion import minimum_length
        >>> minimum_length([[1, 1]], [2]).point_spread(0).round(12)
        array([0.5, 0.5])
        """
        index = check.integer(index, "index", 0, len(self.model) - 1)
        if self._back is None:
            return np.eye(1, len(self.model), index).ravel()
        return np.asarray(self._left @ self._back[index])

    @cached_property
    def data_resolution(self) -> Array:
        """GK, N × N. For its diagonal alone, use `leverage`."""
        return self._factors.forward() @ self._dual.T

    @cached_property
    def leverage(self) -> Array:
        """How much each datum decides its own prediction."""
        return _row_products(self._factors.forward(), self._dual)

    @cached_property
    def standardised_residuals(self) -> Array:
        """Each residual over its own standard deviation; 0 where the fit must pass through the datum."""
        forward, own = self._factors.forward(), self._weighting.spread() ** 2
        shared = _row_products(forward, self._weighting.colour(self._factors.right()))
        variance = own - 2 * shared + np.sum(self._root(forward) ** 2, axis=1)
        free = (variance > 1e-10 * own) & (own > 0) & (self._variance > 0)
        scaled = np.zeros(len(own))
        scaled[free] = self.residuals[free] / np.sqrt(self._variance * variance[free])
        return scaled

    @paired
    def predict(self, at: MatrixLike, *, level: float = 0.95) -> Prediction:
        """Predict new data, with two bands around them.

        The bands follow the normal law for an a priori covariance and Student's t otherwise. The new measurement is
        taken to have the median uncertainty of the data.

        Parameters
        ----------
        at
            New rows of G, or new x for `fit_polynomial`.
        level
            The probability with which the bands hold.

        Returns
        -------
        Prediction
            One value for each row of `at`.

        Examples
        --------
        >>> from inversion import fit_polynomial
        >>> fit_polynomial([0, 1, 2], [1, 3, 5], 1, sigma=0.1).predict([10]).value
        array([21.])
        """
        level = check.amount(level, "level")
        if not 0 < level < 1:
            raise InversionError(
                "{name} is a probability between 0 and 1, not {value}.",
                kind="not_probability",
                name="level",
                value=level,
            )
        if self._evaluate:
            value, left = self._evaluate(at)
        else:
            rows = check.dense(np.atleast_2d(check.numbers(at, "at")), "at")
            check.same_columns(rows, len(self.model), "at")
            value, left = rows @ self.model, rows @ self._left
        std = np.sqrt(self._variance) * np.linalg.norm(self._root(left), axis=1)
        tail = (1 + level) / 2
        factor = special.ndtri(tail) if self.a_priori else special.stdtrit(self.degrees_of_freedom or np.nan, tail)
        spread = self._weighting.spread()
        datum = np.sqrt(self._variance) * np.median(spread[spread > 0])
        return Prediction(value, std, factor * std, factor * np.hypot(std, datum))


def _row_products(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def from_model(
    G: Matrix,
    d: Array,
    model: Array,
    weights: Weighting,
    inverse: Inverse | str,
    notes: tuple[str, ...] = (),
    multipliers: Array | None = None,
) -> Estimate:
    predicted = np.asarray(G @ model)
    return Estimate(model, predicted, d - predicted, weights, inverse, notes, multipliers)
