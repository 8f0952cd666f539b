"""Gauss–Newton in log slowness: trace the rays, solve a linear problem, and trace again."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._errors import Caution, Note
from .._types import Array, Mask
from .arrivals import Arrivals
from .linear import Linearised, jacobian
from .section import Setting, Step

import os
P = lambda k, d: float(os.environ.get(k, d))
LONGEST_STEP = P("LS", 0.7)
"""In log slowness: no velocity more than doubles or halves at once."""
COOLING = P("CO", 0.5)
"""What a chosen damping is multiplied by after each step."""
SMALL_GAIN = P("SG", 0.02)
"""The share of the RMS that a step must gain to count as progress."""
CAUCHY = 2.385
"""The width of the robust weights in standard deviations, which loses 5 % of the efficiency on normal errors."""
OUTLYING = 3.5


@dataclass(frozen=True, eq=False)
class Descent:
    """One inversion, from its `start`, which is also the reference of the smoothing."""

    setting: Setting
    trace: Callable[[Array], Arrivals]
    start: Array
    robust: bool

    def _standardised(self, predicted: Array) -> tuple[Array, float]:
        """The residuals over their errors, and a spread of them that outliers do not move."""
        picks = self.setting.picks
        scaled = picks.weights * (picks.times - predicted)
        spread = 1.4826 * float(np.median(np.abs(scaled[picks.used])))
        return scaled, max(spread, 1e-3 if picks.sigma is None else 1.0)

    def outliers(self, predicted: Array) -> Mask:
        scaled, spread = self._standardised(predicted)
        return self.robust & (np.abs(scaled) > OUTLYING * spread)

    def _level(self, predicted: Array) -> float:
        """The root of χ²/N, without the outliers of a robust misfit."""
        counted = self.setting.picks.used & ~self.outliers(predicted)
        return float(np.sqrt(np.mean(self._standardised(predicted)[0][counted] ** 2)))

    def _step(self, number: int, slowness: Array, damping: float) -> Step:
        picks, arrivals = self.setting.picks, self.trace(slowness)
        weights = picks.weights
        if self.robust:
            scaled, spread = self._standardised(arrivals.times)
            weights = weights / np.hypot(1, scaled / (CAUCHY * spread))
        misfit = None if picks.sigma is None else self._level(arrivals.times) ** 2
        rms = float(np.sqrt(np.mean((picks.times - arrivals.times)[picks.used] ** 2)))
        return Step(number, slowness, damping, misfit, rms, weights, arrivals, self.setting)

    def _objective(self, step: Step, weights: Array, damping: float) -> float:
        rough = self.setting.D @ np.log(step.slowness / self.start)
        return float(np.sum((weights * step.residuals) ** 2) + damping**2 * np.sum(rough**2))

    def _first_damping(self, step: Step) -> float:
        """A damping at which only the broadest features can change."""
        J, D = jacobian(step.G, step.slowness, step.weights), self.setting.D
        if not D.nnz:
            return 1.0
        return float(P("D0", 3) * np.linalg.norm(J.data) / np.linalg.norm(D.data))

    def _advance(self, step: Step, damping: float, restraint: float, aims: bool) -> tuple[Step | None, float]:
        """The next step, or None if no change helps, and the restraint for the one after it."""
        J = jacobian(step.G, step.slowness, step.weights)
        linear = Linearised(J, self.setting.D, damping)
        residuals, departure = step.weights * step.residuals, np.log(step.slowness / self.start)
        before = self._objective(step, step.weights, damping)
        for _ in range(4):
            change = linear.change(residuals, departure, restraint, P("TOL", 1e-4))
            change *= LONGEST_STEP / max(np.abs(change).max(), LONGEST_STEP)
            if aims:
                change *= self._enough(step, change)
            trial = self._step(step.number + 1, step.slowness * np.exp(change), damping)
            hoped = np.sum((residuals - J @ change) ** 2) + np.sum((damping * (linear.D @ (departure + change))) ** 2)
            gain = before - self._objective(trial, step.weights, damping)
            if P("V", 0): print(f"   eps {damping:.3g} res {restraint:.3g} max {np.abs(change).max():.2f} rho {gain/(before-hoped):.2f} rms {trial.rms:.4g} {trial.misfit}")
            if gain > P("HI", 0.6) * (before - hoped):
                restraint /= 2
            elif gain < P("LO", 0.4) * (before - hoped):
                restraint = 2 * max(restraint, damping)
            if gain > 0:
                return trial, restraint
            restraint *= 2
        return None, restraint

    def _enough(self, step: Step, change: Array) -> float:
        """The share of a change that should bring the misfit just under the noise level. More would fit the noise."""
        for share in np.arange(0.2, 1, 0.05):
            if self._level(step.G @ (step.slowness * np.exp(share * change))) < 0.96:
                return float(share)
        return 1.0

    def run(
        self, damping: float | None, iterations: int, callback: Callable[[Step], object] | None
    ) -> tuple[list[Step], Note]:
        first = self._step(0, self.start, 0.0)
        steps = [replace(first, damping=self._first_damping(first) if damping is None else damping)]
        present, restraint, idle = steps[0].damping, 0.0, 0
        while True:
            step = steps[-1]
            is_stopped = callback is not None and callback(step)
            if damping is None and step.misfit is not None and step.misfit <= 1:
                return steps, _at_noise_level(step)
            if idle >= 2:
                return steps, _no_progress(step, damping is None)
            if is_stopped:
                return steps, Note("Stopped on request at step {number}.", kind="callback", number=step.number)
            if step.number >= iterations:
                return steps, Caution(
                    "Reached the limit of {count} steps before the misfit had settled.", kind="limit", count=iterations
                )
            following, restraint = self._advance(step, present, restraint, damping is None and step.misfit is not None)
            if following is None:
                return steps, _no_progress(step, damping is None)
            steps.append(following)
            if damping is None:
                is_idle = self._level(following.predicted) > (1 - SMALL_GAIN) * self._level(step.predicted)
                present *= COOLING
            else:
                before, after = (self._objective(one, step.weights, damping) for one in (step, following))
                is_idle = after > 0.995 * before
            idle = idle + 1 if is_idle else 0


def _at_noise_level(step: Step) -> Note:
    return Note(
        "Reached the noise level at step {number}: χ²/N is {misfit:.3g}. A closer fit would fit the noise.",
        kind="discrepancy",
        number=step.number,
        misfit=step.misfit,
    )


def _no_progress(step: Step, was_cooled: bool) -> Note:
    if not was_cooled:
        return Note("Converged at the given damping, with an RMS of {rms:.3g}.", kind="converged", rms=step.rms)
    if step.misfit is None or step.sigma is None:
        return Note(
            "The errors are unknown, so it stopped where less damping gained little, at an RMS of {rms:.3g}.",
            kind="levelled",
            rms=step.rms,
        )
    return Caution(
        "An error of σ = {sigma:.3g} cannot be met: the misfit stopped falling at an RMS of {rms:.3g}, where χ²/N is "
        "{misfit:.3g}. Either σ is too small, or some picks are bad, or these rays and cells cannot describe the ground.",
        kind="noise_not_met",
        sigma=float(np.sqrt(np.mean(step.sigma[step.used] ** 2))),
        rms=step.rms,
        misfit=step.misfit,
    )
