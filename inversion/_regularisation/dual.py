"""Damped least squares within bounds, solved among the data, which is quick when they are fewer than the parameters.

The minimiser of ‖b − Ax‖² + α Σ xⱼ²/cⱼ within bounds is x = clip(c Aᵀλ), where λ = (b − Ax)/α. That λ maximises a
concave function, which Newton's method climbs. For a given misfit τ instead of a given α, α is τ/‖λ‖.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack

from .._types import Array, Mask

HOPEFUL_STEPS, MOST_STEPS = 20, 100
TOLERANCE, ROUNDING = 1e-9, 1e-5
"""Errors in the predicted data: what is sought, and what is accepted when rounding allows no better."""


@dataclass(frozen=True, eq=False)
class Point:
    multipliers: Array
    x: Array
    free: Mask
    """Whether each parameter is off its bounds."""
    alpha: float
    gradient: Array


@dataclass(frozen=True, eq=False)
class Dual:
    A: Array
    b: Array
    low: Array
    high: Array
    variances: Array
    """c."""
    least_alpha: float
    misfit: float
    """α is raised above `least_alpha` until the misfit is this. At zero, it stays there."""

    def at(self, multipliers: Array) -> Point:
        wanted = self.variances * (multipliers @ self.A)
        x = np.minimum(np.maximum(wanted, self.low), self.high)
        alpha = self.least_alpha
        if self.misfit:
            alpha = max(alpha, self.misfit / float(np.sqrt(multipliers @ multipliers)))
        return Point(multipliers, x, x == wanted, alpha, self.b - self.A @ x - alpha * multipliers)

    def _direction(self, point: Point) -> Array | None:
        """Newton's step, or None if rounding has lost the curvature."""
        columns = self.A[:, point.free] * np.sqrt(self.variances[point.free])
        curvature = columns @ columns.T
        curvature.flat[:: len(curvature) + 1] += point.alpha
        if point.alpha > self.least_alpha:  # α falls as λ grows; a little is kept, in case no parameter is free
            along = point.multipliers / np.linalg.norm(point.multipliers)
            curvature -= 0.9999 * point.alpha * np.outer(along, along)
        _factor, step, failed = lapack.dposv(curvature, point.gradient)
        return None if failed else np.asarray(step)

    def _climb(self, start: Point, direction: Array) -> Point:
        """The whole step if the function still rises at its end, and otherwise nearly to the top on the way."""
        first_slope = start.gradient @ direction
        short, long, short_slope = 0.0, 1.0, first_slope
        point = self.at(start.multipliers + direction)
        long_slope = point.gradient @ direction
        if long_slope >= -1e-3 * first_slope:
            return point
        for _ in range(60):
            share = float(np.clip(short_slope / (short_slope - long_slope), 0.1, 0.9))
            length = short + share * (long - short)
            point = self.at(start.multipliers + length * direction)
            slope = point.gradient @ direction
            if -1e-3 * first_slope <= slope <= 0.5 * first_slope:
                break
            if slope > 0:
                short, short_slope = length, slope
            else:
                long, long_slope = length, slope
        return point

    def _newton(self, multipliers: Array, steps: int) -> tuple[Point, bool]:
        point = self.at(multipliers)
        nearest = np.clip(0.0, self.low, self.high)
        size = float(np.linalg.norm(self.b) + np.linalg.norm(self.A @ nearest))
        tolerance = TOLERANCE * (self.misfit or size)
        for _ in range(steps):
            error = np.linalg.norm(point.gradient)
            if error <= tolerance:
                return point, True
            direction = self._direction(point)
            if direction is None:
                break
            before, point = point, self._climb(point, direction)
            stalled = np.linalg.norm(point.gradient) > error / 2 and np.array_equal(before.free, point.free)
            misfit = float(np.linalg.norm(self.b - self.A @ before.x))
            if stalled and error <= ROUNDING * max(self.misfit or size, misfit):
                return before, True
        return point, False

    def solve(self, guess: Array) -> tuple[Point, bool]:
        """The top, from a guess at λ, and whether it was reached."""
        point, solved = self._newton(guess, HOPEFUL_STEPS)
        if solved:
            return point, True
        # Under faint damping, steps change few bounds at a time. Lowering it in stages keeps each start close.
        alpha = float(np.sum(self.A**2 * self.variances))
        multipliers = (self.b - self.A @ np.clip(0.0, self.low, self.high)) / alpha
        while True:
            alpha = max(alpha / 10, self.least_alpha)
            point, solved = replace(self, least_alpha=alpha)._newton(multipliers, MOST_STEPS)
            if not solved or point.alpha > alpha or alpha == self.least_alpha:
                return point, solved
            multipliers = point.multipliers
