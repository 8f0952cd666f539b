"""The rules that look along a curve: GCV, the L-curve and whiteness.

Small dampings cost the most steps. So a search goes down only until its best value lies a decade above the lowest
damping that has converged, and its message says how far down it has looked.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import optimize, special

from ..._errors import Caution, Note
from ..._iterative.products import norm
from ..._types import Array
from .. import rule_notes as say
from ..rules import LEAST_TURN, POINTS_PER_DECADE, Choice, _dips
from .curves import Slice, SparseCurves
from .freedom import Freedom, is_small
from .projection import Projection

Score: TypeAlias = Callable[[SparseCurves], Array]

TOLERANCE = 1e-3
"""At the low end of a search. A decade higher the error is far smaller."""
FIRST_STEPS = 100
MARGIN = 100
"""How far beyond the singular values a search reaches."""
RATIO = 10 ** (1 / POINTS_PER_DECADE)


@dataclass(frozen=True, eq=False)
class View:
    """The dampings that have converged at one number of steps."""

    curves: SparseCurves
    at: Slice
    whole: bool
    """Whether they reach below every singular value."""

    def refine(self, score: Score, index: int) -> tuple[float, float]:
        """The least score between the neighbours of a point, and where it is."""
        middle = self.curves.parameter[index : index + 1]
        found = optimize.minimize_scalar(
            lambda shift: float(score(SparseCurves(middle * RATIO**shift, self.at))[0]),
            bounds=(-1, 1),
            method="bounded",
            options={"xatol": 1e-5},
        )
        return float(found.fun), float(middle[0] * RATIO**found.x)


def _view(projection: Projection, freedom: Freedom, steps: int, tolerance: float) -> View:
    least, greatest = projection.extremes(steps)
    dampings, whole = [greatest * MARGIN], projection.is_final(steps)
    while dampings[-1] > least / MARGIN:
        lower = dampings[-1] / RATIO
        if not projection.is_accurate(projection.within(steps, lower), tolerance):
            whole = False
            break
        dampings.append(lower)
    at = Slice(projection, freedom, steps, dampings[-1], tolerance)
    return View(SparseCurves(np.array(dampings[::-1]), at), at, whole)


def obstacle(projection: Projection) -> Note | None:
    """Why no damping can be told from another, if that is so."""
    system = projection.system
    if projection.reach(1):
        return None
    if not projection.is_final(0):
        return Caution("The solver may take no steps. Allow more iterations.", kind="not_converged")
    if projection.b.any() and system.G.rounding * system.spread > TOLERANCE:
        template = "The rows or columns differ so much in size that rounding hides what damping would change."
        return Caution(template, kind="rounding")
    return say.PRIOR_FITS_BEST


def views(projection: Projection, freedom: Freedom) -> Iterator[View]:
    """Ever deeper views, as the steps double. A small problem is taken whole at once."""
    wanted = projection.limit if is_small(projection.system) else FIRST_STEPS
    while True:
        steps = projection.reach(wanted)
        yield _view(projection, freedom, steps, TOLERANCE)
        if projection.is_final(steps) or steps == projection.limit:
            return
        wanted *= 2


def _least(view: View, score: Score) -> float | None:
    """Where the score has its global minimum, unless that is at an end."""
    scores = score(view.curves)
    known = scores[np.isfinite(scores)]
    dips = sorted(_dips(scores), key=lambda index: scores[index])[:3]
    if not dips:
        return None
    value, damping = min(view.refine(score, int(index)) for index in dips)
    return damping if value < min(known[0], known[-1]) * (1 - 1e-9) else None


def _corner(view: View) -> float | None:
    """The greatest curvature between the singular values, on a bend that turns far enough."""
    least, greatest = view.at.projection.extremes(view.at.steps)
    dampings = view.curves.parameter
    inside = (dampings >= least / RATIO) & (dampings <= greatest * RATIO)
    curvature, angle = view.curves._bend
    stretch = np.cumsum(curvature <= 0)
    corners = []
    for index in _dips(-curvature):
        bend = inside & (stretch == stretch[index]) & (curvature > 0)
        if bend[index] and np.ptp(angle[bend]) > LEAST_TURN:
            corners.append(view.refine(lambda curves: -curves._bend[0], int(index)))
    corners = [corner for corner in corners if least <= corner[1] <= greatest]
    return min(corners)[1] if corners else None


def _search(
    projection: Projection, freedom: Freedom, find: Callable[[View], float | None]
) -> tuple[View, float | None]:
    for view in views(projection, freedom):
        damping = find(view)
        if damping and damping >= 10 * view.at.lowest:
            break
    return view, damping


def useful_range(projection: Projection, freedom: Freedom) -> SparseCurves:
    """The dampings that the search for the corner of the L-curve goes through."""
    return _search(projection, freedom, _corner)[0].curves


def _cut_short(view: View, lowest: float) -> Choice:
    if view.at.projection.is_final(view.at.steps):
        template = "The rule finds no value above ε = {lowest:.3g}, and below that rounding spoils the solutions."
        return Choice(None, Caution(template, kind="rounding", lowest=lowest))
    template = (
        "The rule finds no value above ε = {lowest:.3g}, and below that the solver has not converged in {steps} steps. "
        "Allow more iterations."
    )
    return Choice(None, Caution(template, kind="not_converged", lowest=lowest, steps=view.at.steps))


def _lowest_known(view: View, score: Score) -> float:
    known = view.curves.parameter[~np.isnan(score(view.curves))]
    return float(known[0] if len(known) else view.curves.parameter[-1])


def _no_minimum(view: View, score: Score, name: str) -> Choice:
    scores = score(view.curves)
    if not view.whole or np.isnan(scores).any():
        return _cut_short(view, _lowest_known(view, score))
    template = say.LEAST_UNREGULARISED[name] if scores[0] <= scores[-1] else say.LEAST_WITHOUT_DATA[name]
    return Choice(None, Note(template, kind="end_of_range"))


def _chosen(template: str, damping: float, lowest: float, **values: float) -> Choice:
    return Choice(damping, Note(template, kind="chosen", value=damping, lowest=lowest, **values))


def lcurve(projection: Projection, freedom: Freedom) -> Choice:
    view, damping = _search(projection, freedom, _corner)
    if damping:
        template = "The L-curve bends most at ε = {value:.6g}, of all dampings above {lowest:.2g}."
        return _chosen(template, damping, view.at.lowest)
    if not view.whole:
        return _cut_short(view, view.at.lowest)
    return Choice(None, say.NO_CORNER)


def _sampling_error(view: View, damping: float) -> float:
    """The standard error of log ε at the minimum of GCV: that of the slope of log GCV, over its curvature."""
    around = SparseCurves(damping * RATIO ** np.arange(-1.0, 2.0), view.at)
    shares = around._sampled_freedom / around._sampled_freedom.mean(axis=0)
    slopes = shares[:, 2] - shares[:, 0]
    curvature = np.diff(np.log(around.gcv), 2)[0]
    return float(np.log(RATIO) * slopes.std(ddof=1) / np.sqrt(len(slopes)) / curvature)


def gcv(projection: Projection, freedom: Freedom) -> Choice:
    def score(curves: SparseCurves) -> Array:
        return curves.gcv

    view, damping = _search(projection, freedom, lambda view: _least(view, score))
    if not damping:
        return _no_minimum(view, score, "gcv")
    lowest = _lowest_known(view, score)
    if is_small(projection.system):
        return _chosen("GCV is least at ε = {value:.6g}, of all dampings above {lowest:.2g}.", damping, lowest)
    template = (
        "GCV is least at ε = {value:.3g}, of all dampings above {lowest:.2g}. Its trace is sampled, which leaves a "
        "standard error of {error:.1%} in ε."
    )
    return _chosen(template, damping, lowest, error=_sampling_error(view, damping))


def whiteness(projection: Projection, freedom: Freedom) -> Choice:
    def score(curves: SparseCurves) -> Array:
        return curves.whiteness

    if projection.system.weighting.count < 8:
        return Choice(None, say.TOO_FEW_FOR_WHITENESS)
    view, damping = _search(projection, freedom, lambda view: _least(view, score))
    if not damping:
        return _no_minimum(view, score, "whiteness")
    departure = SparseCurves(np.array([damping]), view.at)._departure[0]
    if np.abs(departure).max() > special.kolmogi(0.001) / np.sqrt(len(departure)):
        template = (
            "The residual is never white above ε = {lowest:.2g}: at best it still fails the Kolmogorov–Smirnov test "
            "at 0.1 %."
        )
        return Choice(None, Note(template, kind="never_white", lowest=view.at.lowest))
    template = "The residual is whitest at ε = {value:.6g}, of all dampings above {lowest:.2g}."
    return _chosen(template, damping, view.at.lowest)


def closest(projection: Projection, freedom: Freedom, wanted: Array) -> Choice:
    """The damping for which m − m_ref is nearest a known change."""

    def distance(curves: SparseCurves) -> Array:
        return np.array([norm(projection.change(solution) - wanted) for solution in curves._solutions])

    view, damping = _search(projection, freedom, lambda view: _least(view, distance))
    if not damping:
        return _no_minimum(view, distance, "error")
    template = "The error is least at ε = {value:.6g}, of all dampings above {lowest:.2g}."
    return _chosen(template, damping, view.at.lowest)
