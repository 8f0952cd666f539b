"""How the damping falls from step to step, when to stop, and why."""

from collections.abc import Callable

import numpy as np

from .._errors import Caution, Note
from .descent import Descent
from .section import Step

SMALL_GAIN = 0.02
"""The share of the misfit's root that a step must gain to count as progress. Two steps without any end the run."""
SETTLED = 0.005
"""The same at a fixed damping, as a share of the whole objective."""


def run(
    descent: Descent, damping: float | None, iterations: int, callback: Callable[[Step], object] | None
) -> tuple[list[Step], Note]:
    steps = [descent.first(damping)]
    is_chosen, has_errors = damping is None, steps[0].misfit is not None
    scores = [descent.level(steps[0].predicted)]
    present, restraint, idle = steps[0].damping, 0.0, 0
    while True:
        step = steps[-1]
        is_stopped = callback is not None and callback(step)
        if is_chosen and _is_at_noise(step, is_slowing=idle > 0):
            return steps, _at_noise(step)
        if idle >= 2:
            break
        if is_stopped:
            return steps, Note("Stopped on request at step {number}.", kind="callback", number=step.number)
        if step.number >= iterations:
            return steps, Caution(
                "Reached the limit of {count} steps before the misfit had settled.", kind="limit", count=iterations
            )
        following, restraint = descent.advance(step, present, restraint, aims=is_chosen and has_errors)
        if following is None:
            break
        steps.append(following)
        if is_chosen:
            scores.append(descent.level(following.predicted) if has_errors else _cross_validated(descent, following))
            is_idle = scores[-1] > (1 - SMALL_GAIN) * min(scores[:-1])
            # While the restraint is what holds the steps back, much less damping would be so only in name.
            present = following.damping * (0.5 if following.damping > restraint / 4 else 0.85)
        else:
            before, after = (descent.objective(one, step.weights, present) for one in (step, following))
            is_idle = after > (1 - SETTLED) * before
        idle = idle + 1 if is_idle else 0

    if not is_chosen:
        return steps, Note("Converged at the given damping, with an RMS of {rms:.3g}.", kind="converged", rms=step.rms)
    if has_errors:
        return steps, _at_noise(step) if _is_at_noise(step, is_slowing=True) else _above_noise(step)
    best = int(np.argmin(scores))
    return steps[: best + 1], Note(
        "The errors of the picks are unknown, so cross-validation chose step {number}, with an RMS of {rms:.3g}. Give "
        "σ to stop at the noise level instead.",
        kind="cross_validation",
        number=best,
        rms=steps[best].rms,
    )


def _cross_validated(descent: Descent, step: Step) -> float:
    """The root of GCV: about how well a pick would be predicted if it were left out."""
    fitted = step._linearised().fitted_parameters() / step.used.sum()
    return descent.level(step.predicted) / max(1 - float(fitted), 1e-3)


def _is_at_noise(step: Step, is_slowing: bool) -> bool:
    """χ²/N of the true model scatters about 1 by √(2/N). Twice that is allowed, once a closer fit has become hard."""
    chance = 2 * np.sqrt(2 / step.used.sum()) if is_slowing else 0
    return step.misfit is not None and bool(step.misfit <= 1 + chance)


def _at_noise(step: Step) -> Note:
    return Note(
        "Reached the noise level at step {number}: χ²/N is {misfit:.3g}. A closer fit would fit the noise.",
        kind="discrepancy",
        number=step.number,
        misfit=step.misfit,
    )


def _above_noise(step: Step) -> Caution:
    assert step.sigma is not None
    return Caution(
        "An error of σ = {sigma:.3g} cannot be met: the misfit stopped falling at an RMS of {rms:.3g}, where χ²/N is "
        "{misfit:.3g}. Either σ is too small, or some picks are bad, or this grid and start do not suit the ground.",
        kind="noise_not_met",
        sigma=float(np.sqrt(np.mean(step.sigma[step.used] ** 2))),
        rms=step.rms,
        misfit=step.misfit,
    )
