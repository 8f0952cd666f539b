"""Gauss–Newton in log slowness: trace the rays, solve a linear problem, and trace again."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._types import Array, Mask
from .arrivals import Arrivals
from .linear import Linearised, jacobian
from .section import Setting, Step

LONGEST_STEP = 0.7
"""In log slowness: no velocity more than doubles or halves at once."""
AIM = 0.96
"""The root of χ²/N that a step aims no lower than. It is under 1 because rays that move undo some of the gain."""
CAUCHY = 2.385
"""The width of the robust weights in standard deviations, which loses 5 % of the efficiency on normal errors."""
OUTLYING = 3.5


@dataclass(frozen=True, eq=False)
class Descent:
    """The steps of one inversion, from its `start`, which is also the reference of the smoothing."""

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

    def level(self, predicted: Array) -> float:
        """The root of χ²/N, without the outliers of a robust misfit."""
        counted = self.setting.picks.used & ~self.outliers(predicted)
        return float(np.sqrt(np.mean(self._standardised(predicted)[0][counted] ** 2)))

    def objective(self, step: Step, weights: Array, damping: float) -> float:
        rough = self.setting.D @ np.log(step.slowness / self.start)
        return float(np.sum((weights * step.residuals) ** 2) + damping**2 * np.sum(rough**2))

    def _step(self, number: int, slowness: Array, damping: float) -> Step:
        picks, arrivals = self.setting.picks, self.trace(slowness)
        weights = picks.weights
        if self.robust:
            scaled, spread = self._standardised(arrivals.times)
            weights = weights / np.hypot(1, scaled / (CAUCHY * spread))
        misfit = None if picks.sigma is None else self.level(arrivals.times) ** 2
        rms = float(np.sqrt(np.mean((picks.times - arrivals.times)[picks.used] ** 2)))
        return Step(number, slowness, damping, misfit, rms, weights, arrivals, self.setting)

    def first(self, damping: float | None) -> Step:
        """The start. Unless it is given, its damping is one at which the smoothing outweighs the data."""
        step = self._step(0, self.start, 1.0 if damping is None else damping)
        if damping is not None or not self.setting.D.nnz:
            return step
        J = jacobian(step.G, step.slowness, step.weights)
        return replace(step, damping=float(3 * np.linalg.norm(J.data) / np.linalg.norm(self.setting.D.data)))

    def advance(self, step: Step, damping: float, restraint: float, aims: bool) -> tuple[Step | None, float]:
        """The next step, or None if no change helps, and the restraint for the one after it.

        The restraint rises when a step gains much less than its linear problem promised (Levenberg–Marquardt).
        With `aims`, a step that would fit the noise is cut short, and the first also gets more damping.
        """
        linear = Linearised(jacobian(step.G, step.slowness, step.weights), self.setting.D, damping)
        residuals, departure = step.weights * step.residuals, np.log(step.slowness / self.start)
        for _ in range(4):
            change = linear.change(residuals, departure, restraint, 1e-4)
            for _ in range(10 if aims and step.number == 0 and self._overshoots(step, change) else 0):
                smoother = replace(linear, damping=1.5 * linear.damping)
                smaller = smoother.change(residuals, departure, restraint, 1e-4)
                if not self._overshoots(step, smaller):
                    break
                linear, change = smoother, smaller
            change *= LONGEST_STEP / max(np.abs(change).max(), LONGEST_STEP)
            if aims:
                change *= next((part for part in np.arange(0.1, 1, 0.02) if self._overshoots(step, part * change)), 1)
            trial = self._step(step.number + 1, step.slowness * np.exp(change), linear.damping)
            before = self.objective(step, step.weights, linear.damping)
            promised = before - linear.objective(change, residuals, departure)
            gain = before - self.objective(trial, step.weights, linear.damping)
            if gain > 0.6 * promised:
                restraint /= 2
            elif gain < 0.4 * promised:
                restraint = 2 * max(restraint, damping)
            if gain > 0:
                return trial, restraint
            restraint *= 2
        return None, restraint

    def _overshoots(self, step: Step, change: Array) -> bool:
        """Whether this change would take the misfit below the aim, if the rays stayed where they are."""
        slowness = step.slowness * np.exp(np.clip(change, -20, 20))
        return self.level(np.asarray(step.G @ slowness)) < AIM
