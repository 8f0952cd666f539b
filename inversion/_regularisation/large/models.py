"""From a solution in standard form to a model whose error is known."""

import math
from dataclasses import dataclass

from ..._errors import Caution
from ..._iterative.products import norm
from ..._types import Array
from .projection import Projection, Solution
from .system import System


@dataclass(frozen=True, eq=False)
class Solved:
    """m − m_ref, with the two parts of its relative error."""

    change: Array
    steps: int
    unfinished: float
    """What more steps would remove: a bound, relative to the part of the model that the damping acts on."""
    rounding: float
    """What they would not: an estimate, relative to the whole model."""

    @property
    def error(self) -> float:
        return max(self.unfinished, self.rounding)


def share(part: float, whole: float) -> float:
    """part / whole, where none of nothing is zero."""
    if not part:
        return 0.0
    return part / whole if whole else math.inf


def unfinished_error(projection: Projection, solution: Solution, damped: Array) -> float:
    """The bound on x speaks of the penalty's norm. A smooth error is larger in the model than in x."""
    if not 0 < solution.error < math.inf:
        return solution.error
    worst = projection.system.lift_norm * solution.gradient / solution.damping / solution.damping
    return max(solution.error, share(worst, norm(damped)))


def rounding_error(projection: Projection, solution: Solution, change: Array, size: float, tolerance: float) -> float:
    """The worst case where that is good enough, and otherwise what a second solve with other rounding shows."""
    system = projection.system
    known = 10 * system.root.defect + system.G.rounding * system.free_condition
    if not solution.steps:
        # The data leave nothing to damp, unless a row that far outweighs the others has drowned them.
        return known + system.G.rounding * system.spread if projection.b.any() else 0.0
    known += share(system.lift_norm * projection.abandoned(solution), size)
    worst = known + share(system.lift_norm * projection.worst_rounding(solution), size)
    if worst <= tolerance or known > tolerance:
        return worst
    other = projection.twin.change(projection.twin_of(solution))
    return known + share(10 * norm(other - change), size)


def solve_model(projection: Projection, damping: float, tolerance: float, reference_size: float = 0.0) -> Solved:
    """Take as many steps as the model needs to meet the tolerance, within the projection's limit."""
    system = projection.system
    # Forming a model costs more than a step, so aim to need only one.
    solution = projection.solve(damping, tolerance / projection.magnification)
    while True:
        damped = system.lift(projection.x(solution))
        unfinished = unfinished_error(projection, solution, damped)
        if unfinished <= tolerance or solution.steps == projection.limit:
            break
        stricter = solution.error * tolerance / unfinished / 2
        solution = projection.solve(damping, stricter, solution.steps + 1)

    change = system.shortest(damped + system.free_model(projection.b))
    if unfinished > tolerance:
        return Solved(change, solution.steps, unfinished, 0.0)
    rounding = rounding_error(projection, solution, change, norm(change) + reference_size, tolerance)
    return Solved(change, solution.steps, unfinished, rounding)


def ambiguity(system: System) -> tuple[Caution, ...]:
    """What to say if the minimiser is not unique."""
    if not system.shared:
        return ()
    template = (
        "G and the operator D share a null space of dimension {count}: some change of the model alters neither the "
        "data nor the penalty, so no damping makes the answer unique. Add some length to the penalty."
    )
    return (Caution(template, kind="shared_null_space", count=system.shared),)


def cautions(solved: Solved, damping: float, tolerance: float) -> tuple[Caution, ...]:
    """What to say of a model that may miss the tolerance."""
    if solved.unfinished > max(tolerance, 1):
        template = (
            "The solver has not converged in {steps} steps at ε = {damping:.4g}, and the model may be far from the "
            "answer. Allow more iterations, or damp more."
        )
        kind = "not_converged"
    elif solved.unfinished > tolerance:
        template = (
            "The solver has not converged in {steps} steps at ε = {damping:.4g}: the relative error of the model may "
            "be as large as {error:.1g}. Allow more iterations, or damp more."
        )
        kind = "not_converged"
    elif solved.rounding > tolerance:
        template = (
            "At ε = {damping:.4g} the problem is so ill-conditioned that rounding may leave a relative error of "
            "{error:.1g} in the model. Damp more, or bring the sizes of the rows and columns closer together."
        )
        kind = "rounding"
    else:
        return ()
    return (Caution(template, kind=kind, steps=solved.steps, damping=damping, error=solved.error),)
