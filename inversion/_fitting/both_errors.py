"""A line through points that have errors in both coordinates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks as check
from .._errors import Caution, InversionError
from .._labels import paired
from .._types import Array
from . import slope_search
from .slope_search import Points


@dataclass(frozen=True, eq=False)
class LineFit:
    """What `fit_line` found; its docstring lists the attributes."""

    model: Array
    std: Array
    chi2: float
    degrees_of_freedom: int
    covariance: Array = field(repr=False)
    predicted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    adjusted_x: Array = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def p_value(self) -> float:
        """The chance of a χ² this large if the line and the errors are right; NaN for two points."""
        return float(special.chdtrc(self.degrees_of_freedom, self.chi2)) if self.degrees_of_freedom else np.nan


def _errors(values: object, size: int, name: str) -> Array:
    errors = check.per_datum(values, size, name)
    if (errors < 0).any():
        raise InversionError(
            "{name} must not be negative, but it is at point {points}.",
            kind="negative",
            name=name,
            points=check.listing(np.flatnonzero(errors < 0) + 1),
        )
    return errors


def _checked(x: object, d: object, sigma_x: object, sigma: object, correlation: object) -> Points:
    positions = check.vector(x, "x")
    size = len(positions)
    data = check.matching(d, "d", size, "x")
    across, upward = _errors(sigma_x, size, "sigma_x"), _errors(sigma, size, "sigma")
    linked = check.per_datum(correlation, size, "correlation")
    if (np.abs(linked) >= 1).any():
        raise InversionError(
            "{name} must lie strictly between −1 and 1, not at {value:g}.",
            kind="not_correlation",
            name="correlation",
            value=linked[np.abs(linked).argmax()],
        )
    exact = (across == 0) & (upward == 0)
    if exact.any():
        raise InversionError(
            "sigma_x and {name} are both 0 at point {points}. Give each point an error in at least one coordinate.",
            kind="not_positive",
            name="sigma",
            points=check.listing(np.flatnonzero(exact) + 1),
        )
    if not np.ptp(positions):
        raise InversionError(
            "Too few points: a line needs two at different {name}, and all are at {value:g}.",
            kind="not_unique",
            name="x",
            value=positions[0],
        )
    if not np.ptp(data) and not upward.all():
        raise InversionError(
            "All d are equal and some have a {name} of 0, so the line is level and has no error bars.",
            kind="not_positive",
            name="sigma",
        )
    return Points(positions, data, across, upward, linked)


def _cautions(points: Points, slope: float, std: float, chi2: float) -> Iterator[Caution]:
    """Were χ² a parabola in the slope, it would have risen by 16 at four σ."""
    if slope_search.has_rival(points, slope - 4 * std, slope + 4 * std, chi2 + 4):
        yield Caution(
            "A slope more than 4σ away fits almost as well (χ² rises by less than 4), so the error bars understate "
            "the doubt.",
            kind="rival_slope",
        )


@paired
def fit_line(x: ArrayLike, d: ArrayLike, sigma_x: ArrayLike, sigma: ArrayLike, correlation: ArrayLike = 0.0) -> LineFit:
    """Fit d = a + bx to points with errors in both coordinates.

    It minimises χ² = Σ (d − a − bx)² / (σ² + b²σₓ² − 2bρσσₓ). That can have several minima, so every slope is searched,
    by branch and bound. The covariance is a priori and of first order, taken at the adjusted points, as York's is.

    Parameters
    ----------
    x, d
        The N points.
    sigma_x, sigma
        The standard deviations of x and of d: one number, or one for each point. Either may be 0, but not both.
    correlation
        ρ, between the two errors of a point: one number, or one for each.

    Returns
    -------
    LineFit
        `model` is (a, b), with `std` and `covariance`. `chi2`, `degrees_of_freedom` and `p_value` test the fit.
        `predicted` and `residuals` are at the measured x, and `adjusted_x` is where each point most likely lies on the
        line. `notes` has a `Caution` when a very different slope fits almost as well.

    Examples
    --------
    >>> fit_line([0, 1, 2, 3], [0, 2, 1, 3], sigma_x=0.5, sigma=0.5).model.round(9) + 0
    array([0., 1.])
    """
    given = _checked(x, d, sigma_x, sigma, correlation)
    x0, d0 = np.median(given.x), np.median(given.d)
    width, height = np.ptp(given.x), np.ptp(given.d) or given.sigma.max()
    points = Points(
        (given.x - x0) / width, (given.d - d0) / height, given.sigma_x / width, given.sigma / height, given.correlation
    )
    errors = np.hypot(points.sigma_x, points.sigma)
    if errors.min() < 1e-60 or errors.max() > 1e60:
        raise InversionError(
            "sigma_x and {name} are out of all proportion to the range of the points. Check their units.",
            kind="variance_range",
            name="sigma",
        )
    slope = slope_search.best(points)
    weights, residuals = (row[0] for row in points.misses(np.array([slope])))
    level = np.average(points.d - slope * points.x, weights=weights)
    chi2 = float(weights @ residuals**2)
    adjusted = points.x + weights * residuals * points.half_rate(slope)

    centre = np.average(adjusted, weights=weights)
    slope_std = float(weights @ (adjusted - centre) ** 2) ** -0.5
    lever = centre + x0 / width  # from x = 0 to where the line is best known
    root = height * np.array([[weights.sum() ** -0.5, -lever * slope_std], [0, slope_std / width]])
    gradient = slope * (height / width)
    return LineFit(
        model=np.array([d0 + height * level - gradient * x0, gradient]),
        std=np.hypot(root[:, 0], root[:, 1]),
        chi2=chi2,
        degrees_of_freedom=len(weights) - 2,
        covariance=root @ root.T,
        predicted=given.d - height * residuals,
        residuals=height * residuals,
        adjusted_x=x0 + width * adjusted,
        notes=tuple(_cautions(points, slope, slope_std, chi2)),
    )
