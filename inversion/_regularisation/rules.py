"""Rules that choose a damping or a truncation. With no answer a rule says why; it never returns an end of its range."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import optimize, special

from .._errors import Note
from .._types import Array, Indices
from . import rule_notes as say
from .spectrum import Curves, Spectrum

Whole: TypeAlias = Callable[[bool], Curves]
"""Gives what `family` does, from memory, so that the rules share one scan of the range."""

RULES = ("discrepancy", "lcurve", "gcv", "whiteness")
POINTS_PER_DECADE = 12
LEAST_TURN = np.radians(15)
"""A gentler bend of the L-curve is no corner."""


@dataclass(frozen=True)
class Choice:
    """The damping, or the number of singular values, that a rule picks.

    Attributes
    ----------
    value
        The damping ε, or a whole number for a truncation; None when the rule has no answer.
    message
        A `Note` that says what was found, or why nothing was.

    Examples
    --------
    >>> from inversion import Tikhonov
    >>> choice = Tikhonov([[1.0]], [2.0], sigma=1.0).choose("discrepancy")
    >>> round(choice.value, 9), choice.message
    (1.0, 'χ² equals N = 1 at ε = 1.')
    """

    value: float | None
    message: str


def search_range(spectrum: Spectrum, margin: float = 100) -> Array:
    """Dampings, even in the logarithm, from `margin` below the singular values to `margin` above."""
    low, high = spectrum.values[-1] / margin, spectrum.values[0] * margin
    points = round(POINTS_PER_DECADE * float(np.log10(high / low)) + 0.3) + 3
    return np.exp(np.linspace(np.log(low), np.log(high), points))


def family(spectrum: Spectrum, truncation: bool) -> Curves:
    """The curves over the whole useful range."""
    if truncation:
        return spectrum.truncated(np.arange(len(spectrum.values) + 1))
    return spectrum.damped(search_range(spectrum))


def choose(spectrum: Spectrum, rule: str, noise: float | None, truncation: bool, whole: Whole) -> Choice:
    """Apply one of the `RULES`."""
    if not len(spectrum.values):
        return Choice(None, say.NOTHING_PENALISED)
    if np.linalg.norm(spectrum.beta[spectrum.form.free :]) <= 1e-14 * np.linalg.norm(spectrum.b):
        return Choice(None, say.PRIOR_FITS_BEST)
    if rule == "discrepancy":
        return _discrepancy(spectrum, noise, truncation)
    if rule == "lcurve":
        return _corner(spectrum, truncation)
    if rule == "gcv":
        return minimum(whole(truncation), lambda curves: curves.gcv, "gcv", truncation)
    return _whiteness(whole(truncation), truncation)


def _found(value: float, truncation: bool, rule: str, **values: object) -> Choice:
    if truncation:
        return Choice(int(value), Note(say.TRUNCATION_FOUND[rule], kind="chosen", value=int(value), **values))
    return Choice(float(value), Note(say.DAMPING_FOUND[rule], kind="chosen", value=float(value), **values))


def _refine(score: Callable[[Array], Array], grid: Array, index: int) -> tuple[float, float]:
    """The least score between the neighbours of a grid point, and where it is."""
    reach = float(np.log(grid[1] / grid[0]))

    def shifted(shift: float) -> float:
        return float(score(grid[index : index + 1] * np.exp(shift))[0])

    found = optimize.minimize_scalar(shifted, bounds=(-reach, reach), method="bounded", options={"xatol": 1e-6})
    return float(found.fun), float(grid[index] * np.exp(found.x))


def _dips(scores: Array) -> Indices:
    """Where the scores have a local minimum that is not at an end."""
    return np.flatnonzero((scores[1:-1] < scores[:-2]) & (scores[1:-1] <= scores[2:])) + 1


def minimum(curves: Curves, score: Callable[[Curves], Array], name: str, truncation: bool) -> Choice:
    """The global minimum of the score named "gcv", "whiteness" or "error", unless it lies at an end of the range."""
    spectrum, scores = curves._spectrum, score(curves)
    grid, scores = curves.parameter[np.isfinite(scores)], scores[np.isfinite(scores)]
    dips = sorted(_dips(scores).tolist(), key=lambda index: scores[index])[:3]
    dips = [index for index in dips if scores[index] <= 1.1 * scores[dips[0]]]  # refining gains less than that
    if truncation:
        candidates = [(float(scores[index]), float(grid[index])) for index in dips]
    else:
        candidates = [_refine(lambda at: score(spectrum.damped(at)), grid, index) for index in dips]
    if candidates:
        least, where = min(candidates)
        if least < min(scores[0], scores[-1]) * (1 - 1e-9):
            return _found(where, truncation, name)
    least_at_start = scores[0] <= scores[-1]
    # Dampings start from no regularisation, and truncations end with it.
    unregularised = not least_at_start if truncation else least_at_start
    template = say.LEAST_UNREGULARISED[name] if unregularised else say.LEAST_WITHOUT_DATA[name]
    return Choice(None, Note(template, kind="end_of_range"))


def discrepancy_obstacle(noise: float | None, count: int, best: float, worst: float) -> Choice | None:
    """Why χ² = N cannot be met, given the least and the greatest misfit norm."""
    if not noise:
        return Choice(None, say.NO_NOISE)
    least, most = float(best / noise) ** 2, float(worst / noise) ** 2
    if least >= count:
        return Choice(None, Note(say.NOISE_TOO_LOW, kind="noise_too_low", least=least, count=count))
    if most <= count:
        return Choice(None, Note(say.NOISE_TOO_HIGH, kind="noise_too_high", most=most, count=count))
    return None


def _discrepancy(spectrum: Spectrum, noise: float | None, truncation: bool) -> Choice:
    low, high = spectrum.values[-1] * 1e-9, spectrum.values[0] * 1e9
    dampings = np.array([low, high])
    has_soft_constraints = spectrum.rows < len(spectrum.b)
    if has_soft_constraints:  # the misfit can then fall as well as rise, so its ends do not bound it
        dampings = np.r_[low, search_range(spectrum), high]
    curves = family(spectrum, True) if truncation else spectrum.damped(dampings)
    if obstacle := discrepancy_obstacle(noise, spectrum.count, curves.misfit.min(), curves.misfit.max()):
        return obstacle
    target = np.sqrt(spectrum.count) * (noise or 0)
    if truncation:
        kept = int(np.argmax(curves.misfit <= target))
        if kept == len(spectrum.values):
            return Choice(None, say.ALL_VALUES_NEEDED)
        return _found(kept, True, "discrepancy")

    last_crossing = np.flatnonzero(np.diff(curves.misfit > target))[-1]
    low, high = dampings[last_crossing : last_crossing + 2]

    def excess(shift: float) -> float:
        return float(spectrum.damped(low * np.exp(shift)).misfit[0] - target)

    shift = optimize.brentq(excess, 0, float(np.log(high / low)), xtol=1e-13)
    return _found(low * np.exp(shift), False, "discrepancy", count=spectrum.count)


def _corner(spectrum: Spectrum, truncation: bool) -> Choice:
    # Outside the singular values the curve has stopped moving, and its curvature there means nothing.
    grid = search_range(spectrum, margin=1.01)
    curvature, angle = spectrum.damped(grid)._bend
    convex = curvature > 0
    stretch = np.cumsum(~convex)
    corners = []
    for index in _dips(-curvature).tolist():
        same_bend = convex & (stretch == stretch[index])
        if convex[index] and np.ptp(angle[same_bend]) > LEAST_TURN:
            corners.append(_refine(lambda at: -spectrum.damped(at)._bend[0], grid, index))
    if not corners:
        return Choice(None, say.NO_CORNER)
    damping = min(corners)[1]
    if not truncation:
        return _found(damping, False, "lcurve")
    # Separate points have no curvature, so take the one nearest the corner of the smooth curve.
    corner, points = spectrum.damped(damping), family(spectrum, True)
    with np.errstate(divide="ignore"):
        distance = np.hypot(np.log(points.misfit / corner.misfit), np.log(points.penalty / corner.penalty))
    kept = int(np.argmin(distance))
    if kept in (0, len(spectrum.values)):
        return Choice(None, say.CORNER_AT_END)
    return _found(kept, True, "lcurve")


def _whiteness(whole: Curves, truncation: bool) -> Choice:
    spectrum = whole._spectrum
    if spectrum.count < 8:
        return Choice(None, say.TOO_FEW_FOR_WHITENESS)
    choice = minimum(whole, lambda curves: curves.whiteness, "whiteness", truncation)
    if choice.value is None:
        return choice
    chosen = spectrum.truncated(choice.value) if truncation else spectrum.damped(choice.value)
    departure = chosen._departure[0]
    if np.abs(departure).max() > special.kolmogi(0.001) / np.sqrt(len(departure)):
        return Choice(None, say.NEVER_WHITE)
    return choice
