"""The discrepancy principle on a projection. It blames the noise only when the best fit is known."""

import math

from scipy import optimize

from ..._errors import Caution, Note
from .. import rule_notes as say
from ..rules import Choice
from .projection import Projection

REACH = 1e9
"""So far beyond the singular values, the misfit has stopped moving."""


def _root(projection: Projection, steps: int, target: float) -> float | None:
    """The damping at which the misfit within so many steps is `target`; None if it is never as small."""
    least, greatest = projection.extremes(steps)
    low = least / REACH

    def excess(shift: float) -> float:
        return projection.misfit(projection.within(steps, low * math.exp(shift))) - target

    span = math.log(greatest * REACH / low)
    if excess(0) >= 0 or excess(span) <= 0:
        return None
    return low * math.exp(optimize.brentq(excess, 0, span, xtol=1e-13))


def _unreached(projection: Projection, steps: int, noise: float) -> Choice:
    best, count = projection.within(steps, 0.0), projection.system.weighting.count
    chi2 = (projection.misfit(best) / noise) ** 2
    if not best.final:
        template = (
            "The solver has not converged in {steps} steps. χ² has fallen to {chi2:.4g} so far, and whether it can "
            "reach {count} is not known. Allow more iterations."
        )
        return Choice(None, Caution(template, kind="not_converged", steps=steps, chi2=chi2, count=count))
    if not projection.is_accurate(best, 0.01):
        template = (
            "χ² falls to {chi2:.4g}, but the problem is so ill-conditioned that rounding hides whether it can reach "
            "{count}. Bring the sizes of the rows and columns closer together."
        )
        return Choice(None, Caution(template, kind="rounding", chi2=chi2, count=count))
    return Choice(None, Note(say.NOISE_TOO_LOW, kind="noise_too_low", least=chi2, count=count))


def discrepancy(projection: Projection, noise: float | None, tolerance: float) -> Choice:
    """The damping for which χ² = N."""
    if not noise:
        return Choice(None, say.NO_NOISE)
    count = projection.system.weighting.count
    worst = (projection.misfit(projection.within(0, 0.0)) / noise) ** 2
    if worst <= count:
        return Choice(None, Note(say.NOISE_TOO_HIGH, kind="noise_too_high", most=worst, count=count))

    for steps in projection.stages():
        damping = _root(projection, steps, math.sqrt(count) * noise) if steps else None
        if damping and projection.within(steps, damping).error <= tolerance:
            break
    if damping is None:
        return _unreached(projection, steps, noise)
    solution = projection.within(steps, damping)
    if solution.error > tolerance:
        template = (
            "χ² equals N = {count} at ε = {value:.3g}, but the solver has not converged there in {steps} steps, so "
            "the right value may be larger. Allow more iterations."
        )
        return Choice(damping, Caution(template, kind="not_converged", count=count, value=damping, steps=steps))
    if not projection.is_accurate(solution, max(tolerance, 1e-4)):
        template = (
            "χ² equals N = {count} at ε = {value:.3g}, but the problem is so ill-conditioned there that rounding may "
            "have moved this value."
        )
        return Choice(damping, Caution(template, kind="rounding", count=count, value=damping))
    # The dampings around this one are asked for next, so make the basis ready for them.
    projection.solve(damping / 2, tolerance / projection.magnification)
    return Choice(damping, Note(say.DAMPING_FOUND["discrepancy"], kind="chosen", value=damping, count=count))
