"""Polynomial fits that lose nothing to a distant origin."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import comb
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import InversionError
from .._estimate import Estimate
from .._labels import paired
from .._svd.scaling import power_of_two
from .._types import Array, Mask, MatrixLike
from .._weighting import weighting
from . import constraints, extended, linear
from .refinement import Solution, whole


@paired
def fit_polynomial(
    x: ArrayLike,
    d: ArrayLike,
    degree: int,
    sigma: ArrayLike | None = None,
    intercept: bool = True,
    *,
    covariance: MatrixLike | None = None,
    weights: ArrayLike | None = None,
    noise: float | None = None,
    through: tuple[ArrayLike, ArrayLike] | None = None,
    equality_weight: float | None = None,
) -> Estimate:
    """Fit d = m₀ + m₁x + m₂x² + … by least squares.

    The fit is made in powers of x less its middle, and converted exactly, so x in years or UTM metres loses nothing.

    Parameters
    ----------
    x, d
        The N positions and the N data.
    degree
        The highest power, up to 60.
    sigma, covariance, weights, noise
        As for `least_squares`.
    intercept
        False leaves m₀ out.
    through, equality_weight
        A point (x, d), or two vectors of them, that the curve must meet. With a weight γ the demand is soft.

    Returns
    -------
    Estimate
        The model holds the coefficients of rising powers, and `predict` takes new x.

    Examples
    --------
    >>> fit_polynomial([2000, 2001, 2002], [1, 3, 5], 1).model
    array([-3.999e+03,  2.000e+00])
    """
    positions = check.vector(x, "x")
    data = check.matching(d, "d", len(positions), "x")
    first = 0 if check.flag(intercept, "intercept") else 1
    degree = check.integer(degree, "degree", first, 60)
    count = degree + 1 - first
    noise_model = weighting(len(data), sigma, covariance, weights, noise)
    known = None if through is None else check.points(through, "through")

    weighted = linear.counted_rows(noise_model)
    counted = positions if weighted is None else positions[weighted]
    span = counted
    if known is not None and not np.ptp(counted):  # known points set the basis only where the data alone cannot
        span = np.r_[counted, known[0]]
    design = _Powers.around(span, count, first).at(positions)
    equality = None if known is None else (whole(design.at(known[0])), known[1])
    exact, soft = constraints.split(equality, equality_weight, count)
    try:
        fit = linear.fit(design, data, noise_model, exact, soft)
    except InversionError as error:
        if exact is not None:  # points that contradict each other are reported under their own name
            constraints.allowed(*exact, np.ones(count), "through")
        raise _too_few(counted, degree, count, first) from error

    model = design.to_powers(*fit.solution.model)
    left = np.array([design.to_powers(column) for column in fit.solution.root.T]).reshape(-1, count).T
    matrix = None if known is None else design.plain_powers
    return fit.estimate(model, left, fit.notes(), matrix, partial(design.evaluate, fit.solution))


def _too_few(x: Array, degree: int, count: int, first: int) -> InversionError:
    distinct = np.count_nonzero(np.unique(x)) if first else len(np.unique(x))
    if len(x) < count:
        template = (
            "Too few points: degree {degree} needs at least {count}, and there are {points}. "
            "Add points at other {name}, or lower the degree."
        )
    elif np.ptp(x) == 0:
        template = (
            "All {name} are equal ({value:g}), so the data say nothing about a slope. "
            "Add points at other {name}, or lower the degree."
        )
    elif distinct < count:
        template = (
            "Too few distinct {name}: degree {degree} needs at least {count}, and there are {distinct}. "
            "Add points at other {name}, or lower the degree."
        )
    else:
        template = (
            "The {name} values are too close together to tell {count} coefficients apart. "
            "Add points at other {name}, or lower the degree."
        )
    values = {"degree": degree, "count": count, "points": len(x), "distinct": int(distinct), "value": float(x[0])}
    return InversionError(template, kind="not_unique", name="x", **values)


@dataclass(frozen=True, eq=False)
class _Powers:
    """The design (x / reach)^first · ((x − centre) / width)^j, for j below `count`."""

    x: Array
    centre: float
    width: float
    reach: float
    count: int
    first: int

    @classmethod
    def around(cls, x: Array, count: int, first: int) -> Self:
        low, high = float(x.min()), float(x.max())
        centre = low / 2 + high / 2
        width, reach = power_of_two(max(high - centre, centre - low)), power_of_two(max(high, -low))
        return cls(x, centre, float(width), float(reach), count, first)

    def at(self, x: Array) -> Self:
        return replace(self, x=x)

    def only(self, rows: Mask) -> Self:
        return self.at(self.x[rows])

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.x), self.count

    def block(self, rows: slice) -> tuple[Array, Array]:
        x = self.x[rows]
        high, low = np.empty((2, self.count, len(x)))
        high[0] = x / self.reach if self.first else 1.0
        low[0] = 0.0
        shifted = extended.two_sum(x / self.width, -self.centre / self.width)
        for power in range(1, self.count):
            if power == 1 and not self.first:
                high[power], low[power] = shifted
            else:
                high[power], low[power] = extended.multiply((high[power - 1], low[power - 1]), shifted)
        return high, low

    def plain_powers(self) -> Array:
        return np.asarray(self.x[:, None] ** np.arange(self.first, self.first + self.count))

    def evaluate(self, solution: Solution, at: object) -> tuple[Array, Array]:
        """The curve at new x, and the root of its covariance."""
        rows = whole(self.at(check.vector(at, "at")))
        return rows @ solution.model[0], rows @ solution.root

    def to_powers(self, *parts: Array) -> Array:
        """The coefficients of plain powers of x, from those that the `parts` add up to, in exact fractions."""
        centre, width, reach = Fraction(self.centre), Fraction(self.width), Fraction(self.reach) ** self.first
        terms = [sum(Fraction(part[j]) for part in parts) / width**j / reach for j in range(self.count)]
        exact = [
            sum(terms[j] * comb(j, i) * (-centre) ** (j - i) for j in range(i, self.count)) for i in range(self.count)
        ]
        try:
            return np.array([float(value) for value in exact])
        except OverflowError as error:
            raise InversionError(
                "The coefficients overflow. Rescale {name}, or lower the degree.", kind="overflow", name="x"
            ) from error
