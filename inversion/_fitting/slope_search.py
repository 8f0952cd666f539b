"""The slope of least χ², for points with errors in both coordinates and a range of about 1 in each.

Slopes from −1 to 1 are searched as they are, and steeper ones with the axes swapped. An interval of slopes is cut in
four until a lower bound shows that it holds nothing better than the best so far.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from .._errors import InversionError
from .._types import Array

EDGES = np.linspace(-1, 1, 17)
MOST_INTERVALS = 2048
"""More stay open only where χ² is all but level."""


@dataclass(frozen=True, eq=False)
class Points:
    x: Array
    d: Array
    sigma_x: Array
    sigma: Array
    correlation: Array

    def swapped(self) -> Points:
        return Points(self.d, self.x, self.sigma, self.sigma_x, self.correlation)

    def variances(self, slopes: Array) -> Array:
        """Of d − slope × x, with a row for each slope."""
        shared = slopes[:, None] * self.sigma_x - self.correlation * self.sigma
        return np.asarray(shared**2 + (1 - self.correlation**2) * self.sigma**2)

    def half_rate(self, slope: float) -> Array:
        """Half the derivative of each variance by the slope."""
        return self.sigma_x * (slope * self.sigma_x - self.correlation * self.sigma)

    def misses(self, slopes: Array) -> tuple[Array, Array]:
        """The weights, and the residuals about the best intercept, with a row for each slope."""
        weights = 1 / np.maximum(self.variances(slopes), 1e-140)
        heaviest = weights.argmax(axis=1)[:, None]  # measured from itself, its small residual keeps its digits
        heights = (self.d - self.d[heaviest]) - slopes[:, None] * (self.x - self.x[heaviest])
        mean = np.sum(weights * heights, axis=1) / weights.sum(axis=1)
        return weights, heights - mean[:, None]

    def gradient(self, slope: float) -> float:
        """Half the derivative of χ² by the slope."""
        weights, residuals = (row[0] for row in self.misses(np.array([slope])))
        pulls = weights * residuals
        return -float(pulls @ (self.x - self.x[weights.argmax()] + pulls * self.half_rate(slope)))

    def bounded(self, middles: Array, halves: Array) -> Array:
        """Two rows: χ² in the middle of each interval of slopes, and a value below which it stays nowhere in it.

        For any λ that add up to 0, χ² ≥ (Σλe)² / Σλ²v by Cauchy and Schwarz, whatever the intercept. The root of that
        is a linear function of the slope over a convex one, so it is least at an end. The weighted residuals in the
        middle are the λ that make it exact there.
        """
        weights, residuals = self.misses(middles)
        pulls = weights * residuals
        chi2 = np.sum(pulls * residuals, axis=1)
        tilt = np.sum(pulls * (self.x - self.x[weights.argmax(axis=1)][:, None]), axis=1)
        ends = []
        for move in (-halves, halves):
            spread = np.sqrt(np.sum(pulls**2 * self.variances(middles + move), axis=1))
            ends.append(np.maximum(chi2 - move * tilt, 0) / np.maximum(spread, 1e-140))
        return np.array([chi2, np.minimum(*ends) ** 2])


class Found(NamedTuple):
    chi2: float
    slope: float


def _search(points: Points, low: Array, high: Array, ceiling: float, tolerance: float) -> Found:
    """The least χ² in these intervals, to a relative `tolerance`, if it is under the `ceiling`; else a NaN slope."""
    found = Found(ceiling, np.nan)
    middles, halves = (low + high) / 2, (high - low) / 2
    rows = max(1, 200_000 // len(points.x))
    negligible = None
    for _ in range(60):
        if not len(middles):
            break
        chunks = (slice(start, start + rows) for start in range(0, len(middles), rows))
        chi2, bounds = np.hstack([points.bounded(middles[chunk], halves[chunk]) for chunk in chunks])
        if negligible is None:
            negligible = 1e-12 * min(1.0, chi2.min())
        if chi2.min() < found.chi2:
            found = Found(float(chi2.min()), float(middles[chi2.argmin()]))
        is_open = (bounds < found.chi2 * (1 - tolerance) - negligible) & (halves > 1e-16 * np.abs(middles))
        kept = np.flatnonzero(is_open)[np.argsort(bounds[is_open])[:MOST_INTERVALS]]
        middles, halves = middles[kept], halves[kept] / 4
        middles, halves = np.concatenate([middles + step * halves for step in (-3, -1, 1, 3)]), np.tile(halves, 4)
    return found


def _polished(points: Points, slope: float) -> float:
    """The nearest minimum downhill, to the last digit: χ² itself is too flat there to give more than half of them."""
    downhill = -np.sign(points.gradient(slope))
    step = 1e-7 * abs(slope)
    while downhill and step < 4:
        beyond = slope + downhill * step
        if points.gradient(beyond) * downhill >= 0:
            return float(optimize.brentq(points.gradient, slope, beyond, xtol=1e-16 * step, rtol=1e-15, disp=False))
        step *= 4
    return slope


def best(points: Points) -> float:
    gentle = _search(points, EDGES[:-1], EDGES[1:], np.inf, 1e-9)
    steep = _search(points.swapped(), EDGES[:-1], EDGES[1:], gentle.chi2, 1e-9)
    if np.isnan(steep.slope):
        return _polished(points, gentle.slope)
    inverse = _polished(points.swapped(), steep.slope)
    if abs(inverse) < 1e-13:
        raise InversionError(
            "The best line is vertical, so it has no slope. Swap x and d, or check {name}.",
            kind="vertical",
            name="sigma_x",
        )
    return 1 / inverse


def has_rival(points: Points, low: float, high: float, ceiling: float) -> bool:
    """Whether a slope outside `low` to `high` has a χ² under the `ceiling`."""
    if high - low < 1e-12 * abs(high):  # errors so small that rounding would decide
        return False
    for frame, power in ((points, 1), (points.swapped(), -1)):
        ends = np.array([end**power for end in (low, high) if end])
        edges = np.union1d(EDGES, ends[np.abs(ends) < 1])
        slopes = ((edges[:-1] + edges[1:]) / 2) ** power
        outside = (slopes < low) | (slopes > high)
        if _search(frame, edges[:-1][outside], edges[1:][outside], ceiling, 1e-4).chi2 < ceiling:
            return True
    return False
