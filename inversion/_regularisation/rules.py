"""Rules that choose a damping or a truncation. With no answer a rule says why; it never returns an end of its range."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from .._checks import Array
from .spectrum import Curves, Spectrum

RULES = ("discrepancy", "lcurve", "gcv", "whiteness")
POINTS_PER_DECADE = 12
LEAST_TURN = np.radians(15)
"""A gentler bend of the L-curve is no corner."""


@dataclass(frozen=True)
class Choice:
    """The damping, or the number of singular values, that a rule picks; None when it has no answer."""

    value: Any
    message: str


def search_range(spectrum: Spectrum, margin: float = 100) -> Array:
    """Dampings, even in the logarithm, from `margin` below the singular values to `margin` above."""
    low, high = spectrum.values[-1] / margin, spectrum.values[0] * margin
    return np.geomspace(low, high, round(POINTS_PER_DECADE * np.log10(high / low) + 0.3) + 3)


def family(spectrum: Spectrum, truncation: bool) -> Curves:
    if truncation:
        return spectrum.truncated(np.arange(len(spectrum.values) + 1))
    return spectrum.damped(search_range(spectrum))


def choose(spectrum: Spectrum, rule: str, noise: float | None, truncation: bool) -> Choice:
    if not len(spectrum.values):
        return Choice(None, "Damping changes nothing here: the data see no part of the model that is penalised.")
    if np.linalg.norm(spectrum.beta[spectrum.form.free :]) <= 1e-14 * np.linalg.norm(spectrum.b):
        return Choice(None, "Damping changes nothing here: a model with no penalty already fits as well as any.")
    if rule == "discrepancy":
        return _discrepancy(spectrum, noise, truncation)
    if rule == "lcurve":
        return _corner(spectrum, truncation)
    if rule == "gcv":
        return minimum(spectrum, lambda curves: curves.gcv, "GCV", truncation)
    return _whiteness(spectrum, truncation)


def _found(value: float, truncation: bool, why: str) -> Choice:
    if truncation:
        return Choice(int(value), f"{why} with {int(value)} singular values.")
    return Choice(float(value), f"{why} at ε = {value:.6g}.")


def _refine(score: Callable[[Array], Array], grid: Array, index: int) -> tuple[float, float]:
    """The least score between the neighbours of a grid point, and where it is."""
    reach = np.log(grid[1] / grid[0])
    found = optimize.minimize_scalar(
        lambda shift: score(grid[index : index + 1] * np.exp(shift))[0],
        bounds=(-reach, reach),
        method="bounded",
        options={"xatol": 1e-6},
    )
    return float(found.fun), float(grid[index] * np.exp(found.x))


def _dips(scores: Array) -> Any:
    """Where the scores have a local minimum that is not at an end."""
    return np.flatnonzero((scores[1:-1] < scores[:-2]) & (scores[1:-1] <= scores[2:])) + 1


def minimum(spectrum: Spectrum, score: Callable[[Curves], Array], name: str, truncation: bool) -> Choice:
    """The global minimum of a score, unless it lies at an end of the range."""
    curves = family(spectrum, truncation)
    scores = score(curves)
    grid, scores = curves.parameter[np.isfinite(scores)], scores[np.isfinite(scores)]
    dips = sorted(_dips(scores), key=lambda index: scores[index])[:3]
    dips = [index for index in dips if scores[index] <= 1.1 * scores[dips[0]]]  # refining gains less than that
    if truncation:
        candidates = [(scores[index], grid[index]) for index in dips]
    else:
        candidates = [_refine(lambda at: score(spectrum.damped(at)), grid, index) for index in dips]
    if candidates and min(candidates)[0] < min(scores[0], scores[-1]) * (1 - 1e-9):
        return _found(min(candidates)[1], truncation, f"{name} is least")
    least = "no regularisation" if (scores[0] <= scores[-1]) != truncation else "a model that ignores the data"
    return Choice(None, f"{name} has its minimum at the end of the range, toward {least}, so it picks no value.")


def discrepancy_obstacle(noise: float | None, count: int, best: float, worst: float) -> Choice | None:
    """Why χ² = N cannot be met, given the least and the greatest misfit norm."""
    if not noise:
        return Choice(None, "The discrepancy principle needs a noise level above zero. Give sigma.")
    least, most = (best / noise) ** 2, (worst / noise) ** 2
    if least >= count:
        return Choice(
            None,
            f"The noise level is below the best fit: χ² never falls under {least:.4g}, and the target is {count}. "
            "The stated errors are too small, or the model is too simple.",
        )
    if most <= count:
        return Choice(
            None,
            f"The noise level is so high that the prior alone fits: χ² is at most {most:.4g}, "
            f"under the target {count}.",
        )
    return None


def _discrepancy(spectrum: Spectrum, noise: float | None, truncation: bool) -> Choice:
    ends = spectrum.values[-1] * 1e-9, spectrum.values[0] * 1e9
    best, worst = spectrum.damped(ends).misfit
    if obstacle := discrepancy_obstacle(noise, spectrum.count, best, worst):
        return obstacle
    target = np.sqrt(spectrum.count) * (noise or 0)
    if truncation:
        kept = int(np.argmax(family(spectrum, True).misfit <= target))
        if kept == len(spectrum.values):
            return Choice(None, "χ² reaches N only at the end of the range, with every singular value kept.")
        return _found(kept, True, "χ² first falls to N")
    span = np.log(ends[1] / ends[0])
    shift = optimize.brentq(lambda at: spectrum.damped(ends[0] * np.exp(at)).misfit[0] - target, 0, span, xtol=1e-13)
    return _found(ends[0] * np.exp(shift), False, f"χ² equals N = {spectrum.count}")


def _bend(spectrum: Spectrum, dampings: Array) -> tuple[Array, Array]:
    """The curvature of (log misfit, log penalty), and the angle of its tangent, both in closed form."""
    curves = spectrum.damped(dampings)
    penalty = curves.penalty**2
    misfit = np.sum(curves._lost**2, axis=1) + spectrum.outside @ spectrum.outside
    slope = dampings**2 * penalty / misfit
    rate = 2 * np.sum(curves._removed * curves._kept**2, axis=1) / penalty
    return 2 * slope * (1 - rate * (1 + slope)) / (rate * (1 + slope**2) ** 1.5), np.arctan(slope)


def _corner(spectrum: Spectrum, truncation: bool) -> Choice:
    # Outside the singular values the curve has stopped moving, and its curvature there means nothing.
    grid = search_range(spectrum, margin=1.01)
    curvature, angle = _bend(spectrum, grid)
    stretch = np.cumsum(curvature <= 0)
    corners = [
        _refine(lambda at: -_bend(spectrum, at)[0], grid, index)
        for index in _dips(-curvature)
        if curvature[index] > 0 and np.ptp(angle[(stretch == stretch[index]) & (curvature > 0)]) > LEAST_TURN
    ]
    if not corners:
        return Choice(None, "The L-curve has no corner: nowhere does it turn from steep to flat.")
    damping = min(corners)[1]
    if not truncation:
        return _found(damping, False, "The L-curve bends most")
    # Separate points have no curvature, so take the one nearest the corner of the smooth curve.
    corner, points = spectrum.damped(damping), family(spectrum, True)
    with np.errstate(divide="ignore"):
        distance = np.hypot(np.log(points.misfit / corner.misfit), np.log(points.penalty / corner.penalty))
    kept = int(np.argmin(distance))
    if kept in (0, len(spectrum.values)):
        return Choice(None, "The corner of the L-curve lies at the end of the range of truncations.")
    return _found(kept, True, "The L-curve is nearest its corner")


def _whiteness(spectrum: Spectrum, truncation: bool) -> Choice:
    if spectrum.rows < 8:
        return Choice(None, "Whiteness needs at least 8 data, in a meaningful order.")
    choice = minimum(spectrum, lambda curves: curves.whiteness, "The distance from white noise", truncation)
    if choice.value is None:
        return choice
    departure = (spectrum.truncated if truncation else spectrum.damped)(choice.value)._departure[0]
    if np.abs(departure).max() > special.kolmogi(0.001) / np.sqrt(len(departure)):
        return Choice(None, "The residual is never white: at best it still fails the Kolmogorov–Smirnov test at 0.1 %.")
    return choice
