"""Overdetermined problems: weighted and constrained least squares, and polynomials."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

import numpy as np
from scipy import linalg

from .. import _checks as check
from .._checks import Array, Matrix
from .._errors import InversionError
from .._estimate import Estimate, Inverse, from_model
from .._weighting import Weighting, weighting
from . import constraints, convex, extended, refinement
from .refinement import Design, Solution

Rows = tuple[Array, Array]


def least_squares(
    G: Matrix,
    d: Any,
    sigma: Any = None,
    *,
    covariance: Matrix = None,
    weights: Any = None,
    noise: float | None = None,
    equality: tuple[Any, Any] | None = None,
    equality_weight: float | None = None,
    bounds: tuple[Any, Any] | None = None,
) -> Estimate:
    """Minimise (d − Gm)ᵀ W (d − Gm). Raises when the answer is not unique.

    Parameters
    ----------
    sigma, covariance, weights
        At most one: the standard deviations of the data, their covariance matrix, or the diagonal of W.
    noise
        σ₀, the standard deviation of a datum of weight 1, when it is known and sigma is not given.
    equality, equality_weight
        (H, h) demands Hm = h. With a weight γ the demand is soft: γ²‖Hm − h‖² joins the misfit.
    bounds
        (low, high), each a number, a vector or None.

    Examples
    --------
    >>> least_squares([[1, 0], [5, -1], [-3, 1]], [1, 2, 1]).model * 6
    array([ 8., 29.])
    """
    G = check.dense(G).copy()
    d = check.data(d, len(G))
    noise_model = weighting(len(d), sigma, covariance, weights, noise)
    exact, soft = constraints.split(equality, equality_weight, G.shape[1])
    limits = None if bounds is None else check.bounds(bounds, G.shape[1])
    design, scale = refinement.scaled_design(G)
    scaled = [(pair[0] / scale, pair[1]) if pair else None for pair in (exact, soft)]
    fit = _fit(design, d, noise_model, *scaled)
    model = fit.solution.model[0] / scale

    if limits and ((model < limits[0]) | (model > limits[1])).any():
        A, b = _stack(noise_model.whiten(G), noise_model.whiten(d), soft)
        return from_model(G, d, convex.minimise(A, b, exact, limits), noise_model, convex.NOT_LINEAR)
    back = (lambda right: noise_model.whiten(G).T @ right) if equality is not None else None
    return _estimate(fit, d, noise_model, model, fit.solution.root / scale[:, None], back)


def fit_polynomial(
    x: Any,
    d: Any,
    degree: int,
    sigma: Any = None,
    intercept: bool = True,
    *,
    covariance: Matrix = None,
    weights: Any = None,
    noise: float | None = None,
    through: tuple[Any, Any] | None = None,
    equality_weight: float | None = None,
) -> Estimate:
    """Fit d = m₀ + m₁x + m₂x² + …, without m₀ when `intercept` is false.

    The fit is made in powers of x less its middle, and converted exactly, so x in years or UTM metres loses
    nothing. `through` is a point (x, d), or two vectors of them, that the curve must meet. The other options are
    those of `least_squares`.

    Examples
    --------
    >>> fit_polynomial([2000, 2001, 2002], [1, 3, 5], 1).model
    array([-3.999e+03,  2.000e+00])
    """
    x = check.vector(x, "x").copy()
    d = check.vector(d, "d", len(x), f"x has {len(x)}")
    first = 0 if intercept else 1
    count = check.integer(degree, "degree", first, 60) + 1 - first
    noise_model = weighting(len(d), sigma, covariance, weights, noise)
    known = None if through is None else check.points(through, "through")
    counted = x if noise_model.count == len(x) else x[noise_model.root > 0]
    # Known points set the basis only where the data alone cannot.
    basis = _Powers.around(counted if known is None or np.ptp(counted) else np.r_[counted, known[0]], count, first)
    exact, soft = constraints.split(known and (basis.design(known[0]).dense(), known[1]), equality_weight, count)
    try:
        fit = _fit(basis.design(x), d, noise_model, exact, soft)
    except InversionError as error:
        if exact:
            constraints.eliminate(*exact)
        raise _too_few(counted, degree, count, first) from error

    def evaluate(at: Any) -> tuple[Array, Array]:
        rows = basis.design(check.vector(at, "at")).dense()
        return rows @ fit.solution.model[0], rows @ fit.solution.root

    def back(right: Array) -> Array:
        return noise_model.whiten(x[:, None] ** np.arange(first, degree + 1)).T @ right

    model = basis.to_powers(*fit.solution.model)
    left = np.array([basis.to_powers(column) for column in fit.solution.root.T]).reshape(-1, count).T
    return _estimate(fit, d, noise_model, model, left, back if known else None, evaluate)


def _too_few(x: Array, degree: int, count: int, first: int) -> InversionError:
    distinct = np.count_nonzero(np.unique(x)) if first else len(np.unique(x))
    if len(x) < count:
        cause = f"Too few points: degree {degree} needs at least {count}, and there are {len(x)}."
    elif np.ptp(x) == 0:
        cause = f"All x are equal ({x[0]:g}), so the data say nothing about a slope."
    elif distinct < count:
        cause = f"Too few distinct x: degree {degree} needs at least {count}, and there are {distinct}."
    else:
        cause = f"The x values are too close together to tell {count} coefficients apart."
    return InversionError(f"{cause} Add points at other x, or lower the degree.")


@dataclass(frozen=True)
class _Powers:
    """The basis (x / reach)^first · ((x − centre) / width)^j, for j below `count`."""

    centre: float
    width: float
    reach: float
    count: int
    first: int

    @classmethod
    def around(cls, x: Array, count: int, first: int) -> "_Powers":
        low, high = float(x.min()), float(x.max())
        centre = low / 2 + high / 2
        width, reach = extended.power_of_two([max(high - centre, centre - low), max(high, -low)])
        return cls(centre, width, reach, count, first)

    def design(self, x: Array) -> Design:
        def block(rows: slice) -> tuple[Array, Array]:
            high, low = np.empty((2, self.count, len(x[rows])))
            high[0], low[0] = x[rows] / self.reach if self.first else 1.0, 0.0
            shifted = extended.two_sum(x[rows] / self.width, -self.centre / self.width)
            for power in range(1, self.count):
                plain = power == 1 and not self.first
                high[power], low[power] = (
                    shifted if plain else extended.multiply((high[power - 1], low[power - 1]), shifted)
                )
            return high, low

        return Design(len(x), self.count, block)

    def to_powers(self, *parts: Array) -> Array:
        """The coefficients of plain powers of x, by exact rational arithmetic."""
        centre, width, reach = Fraction(self.centre), Fraction(self.width), Fraction(self.reach) ** self.first
        terms = [sum(Fraction(part[j]) for part in parts) / width**j / reach for j in range(self.count)]
        exact = [
            sum(terms[j] * comb(j, i) * (-centre) ** (j - i) for j in range(i, self.count)) for i in range(self.count)
        ]
        try:
            return np.array([float(value) for value in exact])
        except OverflowError as error:
            raise InversionError("The coefficients overflow. Rescale x, or lower the degree.") from error


@dataclass(frozen=True, eq=False)
class _Fit:
    design: Design
    solution: Solution
    multipliers: Array | None = None
    soft: bool = False


def _stack(A: Array, b: Array, soft: Rows | None) -> Rows:
    return (np.vstack([A, soft[0]]), np.r_[b, soft[1]]) if soft else (A, b)


def _solve_dense(A: Array, b: Array) -> Solution:
    design, scale = refinement.scaled_design(A)
    found = refinement.solve(design, b)
    return Solution((found.model[0] / scale, found.model[1] / scale), found.residuals, found.root / scale[:, None])


def _fit(design: Design, d: Array, noise: Weighting, exact: Rows | None, soft: Rows | None) -> _Fit:
    if noise.cholesky is None and noise.count == len(d) and not exact and not soft:
        return _Fit(design, refinement.solve(design, d, noise.root))
    plain = design.dense()
    A, b = _stack(noise.whiten(plain), noise.whiten(d), soft)
    if not exact:
        found = _solve_dense(A, b)
        return _Fit(design, Solution(found.model, d - plain @ found.model[0], found.root), soft=bool(soft))

    model, basis = constraints.eliminate(*exact)
    rows = constraints.unit_rows(*exact)[0] * (np.linalg.norm(A) or 1)
    refinement.require_unique(refinement.triangle(np.vstack([rows, A])), len(A) + len(rows))
    root = basis
    if basis.shape[1]:
        found = _solve_dense(A @ basis, b - A @ model)
        model, root = model + basis @ found.model[0], basis @ found.root
    multipliers = linalg.lstsq(exact[0].T, A.T @ (b - A @ model), cond=1e-13)[0]
    return _Fit(design, Solution((model, np.zeros(len(model))), d - plain @ model, root), multipliers)


def _estimate(
    fit: _Fit,
    d: Array,
    noise: Weighting,
    model: Array,
    left: Array,
    back: Callable[[Array], Array] | None,
    evaluate: Callable[[Any], tuple[Array, Array]] | None = None,
) -> Estimate:
    def forward() -> Array:
        return fit.design.dense() @ fit.solution.root

    def right() -> Array:
        return noise.whiten(forward())

    trace = float(np.sum(right() ** 2)) if fit.soft else left.shape[1]
    inverse = Inverse(lambda: left, right, forward, (lambda: back(right())) if back else None, not fit.soft, trace)
    residuals = fit.solution.residuals
    return Estimate(model, d - residuals, residuals, noise, inverse, (), fit.multipliers, evaluate)
