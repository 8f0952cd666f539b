"""A trend, periodic terms and steps, fitted together."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks as check
from .._errors import Caution, InversionError
from .._estimate import Estimate
from .._labels import paired
from .._types import Array
from . import aliasing
from .least_squares import least_squares
from .polynomials import fit_polynomial


def _listed(values: object, name: str) -> Array:
    """A vector that may be empty."""
    if not check.numbers(values, name).size:
        return np.empty(0)
    return check.vector(values, name)


def _periods(values: object) -> Array:
    periods = _listed(values, "periods")
    for period in periods:
        if period <= 0:
            raise InversionError(
                "The {name} must be above 0, but one is {value:g}.", kind="not_positive", name="periods", value=period
            )
    return periods


@paired
def basis(x: ArrayLike, degree: int, periods: ArrayLike = (), steps: ArrayLike = ()) -> Array:
    """The G of a trend, periodic terms and steps: 1, x, x², …, cos(2πx/P), sin(2πx/P), …, x ≥ step, ….

    It takes any x, so that it also serves to predict. `fit_curve` checks that the data can tell the terms apart.

    Parameters
    ----------
    x
        The N positions. For years and the like, subtract a value near them first.
    degree
        The highest power, up to 60.
    periods
        Each adds a cosine and a sine, in the unit of x.
    steps
        Each adds a column that is 0 before this x, and 1 from it on.

    Returns
    -------
    ndarray
        N rows, and a column for each power, two for each period and one for each step.

    Examples
    --------
    >>> basis([0, 1, 2], 1, periods=[4], steps=[2])
    array([[ 1.,  0.,  1.,  0.,  0.],
           [ 1.,  1.,  0.,  1.,  0.],
           [ 1.,  2., -1.,  0.,  1.]])
    """
    positions, degree = check.vector(x, "x"), check.integer(degree, "degree", 0, 60)
    with np.errstate(over="ignore"):
        powers = positions[:, None] ** np.arange(degree + 1)
    if not np.isfinite(powers).all():
        raise InversionError("The powers overflow. Rescale {name}, or lower the degree.", kind="overflow", name="x")
    columns = [powers]
    for period in _periods(periods):
        # Whole periods drop out exactly, and in degrees the zeros of both waves are exact too.
        degrees = 360 * (np.fmod(positions, period) / period)
        columns += [special.cosdg(degrees), special.sindg(degrees)]
    columns += [(positions >= step).astype(float) for step in _listed(steps, "steps")]
    return np.column_stack(columns) + 0.0  # which turns −0 into 0


class Wave(NamedTuple):
    """The term amplitude × cos(360° (x − origin)/period − phase). The phase is in degrees, from 0 to 360."""

    period: float
    amplitude: float
    amplitude_std: float
    phase: float
    phase_std: float


@dataclass(frozen=True, eq=False)
class CurveFit:
    """What `fit_curve` found.

    Attributes
    ----------
    estimate
        Its model goes with the columns of `basis`, for x less `origin`. Its `predict` takes new x.
    origin, degree, periods, steps
        The terms.
    """

    estimate: Estimate
    origin: float
    degree: int
    periods: Array
    steps: Array

    def waves(self, covariance: Array | None = None) -> list[Wave]:
        """Each period's amplitude and phase, with σ to first order from this covariance, or else the estimate's."""
        if covariance is None:
            covariance = self.estimate.covariance
        found = []
        for number, period in enumerate(self.periods):
            pair = slice(self.degree + 1 + 2 * number, self.degree + 3 + 2 * number)
            cosine, sine = self.estimate.model[pair]
            amplitude, angle = np.hypot(cosine, sine), np.arctan2(sine, cosine)
            turned = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
            along, across = np.sqrt(np.abs(np.diag(turned @ covariance[pair, pair] @ turned.T)))
            phase_std = np.degrees(across / amplitude) if amplitude else np.nan
            found.append(Wave(*map(float, (period, amplitude, along, np.degrees(angle) % 360, phase_std))))
        return found


def roundest(low: float, high: float) -> float:
    """The number from `low` to `high` that has the fewest significant figures."""
    if low <= 0 <= high:
        return 0.0
    middle = low / 2 + high / 2
    rounded = (float(f"{middle:.{figures}e}") for figures in range(17))
    return next(value for value in rounded if low <= value <= high)


def _evaluate(fit: CurveFit, at: object) -> tuple[Array, Array]:
    rows = basis(check.vector(at, "at") - fit.origin, fit.degree, fit.periods, fit.steps - fit.origin)
    return rows @ fit.estimate.model, rows @ fit.estimate._left


def _check_steps(x: Array, steps: Array) -> None:
    earlier: dict[int, float] = {}
    for step in steps:
        before = int(np.sum(x < step))
        if before in (0, len(x)):
            raise InversionError(
                "The step at {step:.10g} needs data on both sides, but they run from {low:.10g} to {high:.10g}. "
                "Move it, or take it out of the {name}.",
                kind="step_outside",
                name="steps",
                step=step,
                low=x.min(),
                high=x.max(),
            )
        if before in earlier:
            raise InversionError(
                "No datum lies between the {name} at {other:.10g} and {step:.10g}, so only their sum can be found. "
                "Take one out.",
                kind="steps_together",
                name="steps",
                step=step,
                other=earlier[before],
            )
        earlier[before] = step


def _lone_data(x: Array, steps: Array) -> Iterator[Caution]:
    for step in steps:
        if np.sum(x < step) == 1 or np.sum(x >= step) == 1:
            yield Caution(
                "The step at {step:.10g} has only one datum on one side, and takes up all of its error.",
                kind="step_at_end",
                step=step,
            )


@paired
def fit_curve(
    x: ArrayLike,
    d: ArrayLike,
    degree: int,
    periods: ArrayLike = (),
    steps: ArrayLike = (),
    sigma: ArrayLike | None = None,
    *,
    origin: float | None = None,
) -> CurveFit:
    """Fit the terms of `basis` by least squares: d = Σ mₖ tᵏ + Σ A cos(2πt/P − φ) + steps, with t = x − origin.

    A period that the sampling hides, or a step outside the data, is refused by name. A period that is aliased, or hard
    to tell from the other terms, gets a `Caution` in the estimate's notes.

    Parameters
    ----------
    x, d
        The N positions and the N data.
    degree, periods, steps
        As for `basis`.
    sigma
        The standard deviations of the data, if they are known.
    origin
        Where powers and phases count from. By default it is the roundest number within the range of x, so that years
        lose no digits.

    Returns
    -------
    CurveFit
        It has the `estimate`, whose `predict` takes new x, and the `origin`. Its `waves()` gives each `period` with
        its `amplitude`, `amplitude_std`, `phase` and `phase_std`, in degrees; `waves(covariance)` takes the σ from
        another model covariance. These σ are of first order, and need an amplitude of about 3σ or more.

    Examples
    --------
    >>> fit = fit_curve([2000, 2000.25, 2000.5, 2000.75], [5, 7, 5, 3], 0, periods=[1], sigma=0.1)
    >>> fit.origin, round(fit.waves()[0].amplitude, 9), round(fit.waves()[0].phase, 9)
    (2000.0, 2.0, 90.0)
    """
    positions = check.vector(x, "x")
    data, degree = check.matching(d, "d", len(positions), "x"), check.integer(degree, "degree", 0, 60)
    cycles, jumps = _periods(periods), _listed(steps, "steps")
    zero = roundest(positions.min(), positions.max()) if origin is None else check.number(origin, "origin")
    G = basis(positions - zero, degree, cycles, jumps - zero)
    if len(G) < G.shape[1]:
        raise InversionError(
            "Too few points: these terms have {count} parameters, and there are {points}. Add points, or drop terms.",
            kind="not_unique",
            count=G.shape[1],
            points=len(G),
        )
    if len(np.unique(positions)) <= degree:
        fit_polynomial(positions, data, degree)  # which refuses, and says why
    _check_steps(positions, jumps)
    cautions = (*aliasing.examine(positions, G, degree, cycles), *_lone_data(positions, jumps))
    fit = CurveFit(least_squares(G, data, sigma), zero, degree, cycles, jumps)
    notes = (*fit.estimate._notes, *cautions)
    return replace(fit, estimate=replace(fit.estimate, _notes=notes, _evaluate=partial(_evaluate, fit)))
