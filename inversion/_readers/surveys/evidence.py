"""How much a reading looks like a survey. Two things tell: rays share their sensors, and times grow with distance."""

from dataclasses import dataclass

import numpy as np

from ..._types import Array, Indices
from ..frame import Table
from .roles import ENDS, Reading, end_columns

MOST_ROWS = 1000
MOST_SPREAD = float(np.log(30))
"""Velocities in one survey seldom differ more."""


@dataclass(frozen=True)
class Evidence:
    reading: Reading
    is_possible: bool
    """A time cannot be constant, or depend on one end of the ray alone, where the distances differ."""
    rays: int
    """How many differ. A code that is taken for a coordinate makes rays repeat."""
    loops: int
    """Rays less sensors, plus one. It is large when many sources are each heard by many receivers."""
    spread: float
    """The spread of log(time / distance): 0 in a uniform medium, and infinite when many times are not positive."""
    is_convincing: bool
    """Distance explains most of the variation of the times."""

    @property
    def has_support(self) -> bool:
        return self.is_convincing or (self.loops > 0 and self.spread < MOST_SPREAD)

    def fits_far_better_than(self, other: "Evidence") -> bool:
        return self.is_convincing and other.spread > 3 * self.spread + 0.05

    def shares_more_than(self, other: "Evidence") -> bool:
        repeats_less = self.loops >= other.loops > 0 and self.rays > 1.1 * other.rays
        return repeats_less or self.loops > 1.5 * other.loops

    def beats(self, other: "Evidence") -> bool:
        """Clearly better by one measure, and not clearly worse by the other."""
        if self.shares_more_than(other):
            return not other.fits_far_better_than(self) and self.spread <= max(other.spread + 1, 2.5)
        return self.fits_far_better_than(other) and not other.shares_more_than(self)


def spread_of_logs(values: Array) -> float:
    """The range of the middle nine tenths of log(values)."""
    usable = np.sort(values[np.isfinite(values) & (values > 0)])
    if len(usable) <= 0.7 * len(values):
        return np.inf
    cut = len(usable) // 20
    return float(np.log(usable[-1 - cut]) - np.log(usable[cut]))


class Sample:
    """Some rows of a table, in their order, with what has been worked out about them so far."""

    def __init__(self, table: Table, names: list[str]) -> None:
        values = table.frame[names].to_numpy(float)
        gaps = np.isnan(values)
        whole = np.flatnonzero(~gaps[:, gaps.mean(axis=0) <= 0.5].any(axis=1))
        rows = whole if len(whole) else np.arange(len(values))
        self.first_rows = dict(zip(names, values[rows[:MOST_ROWS]].T, strict=True))
        if len(rows) > MOST_ROWS:  # every tenth row could be the same receiver each time
            rows = np.sort(np.random.default_rng(0).choice(rows, MOST_ROWS, replace=False))
        self.columns = dict(zip(names, np.clip(values[rows], -1e100, 1e100).T, strict=True))
        self._spreads = {name: spread_of_logs(column) for name, column in self.columns.items()}
        self._sensors: dict[tuple[str, ...], tuple[Indices, Indices]] = {}
        self._rays: dict[tuple[tuple[str, ...], ...], tuple[Array, int, int]] = {}

    def sensors(self, names: tuple[str, ...]) -> tuple[Indices, Indices]:
        """For each row, the number of its place in these coordinates, and the first row with that place."""
        if names not in self._sensors:
            places = np.nan_to_num(np.column_stack([self.columns[name] for name in names]))
            _, first, number = np.unique(places, axis=0, return_index=True, return_inverse=True)
            self._sensors[names] = number.ravel(), first[number.ravel()]
        return self._sensors[names]

    def rays(self, reading: Reading) -> tuple[Array, int, int]:
        """The distances, the number of different rays, and the number of loops."""
        source, receiver = ends = tuple(end_columns(reading, end) for end in ENDS)
        if ends not in self._rays:
            gaps = [self.columns[a] - self.columns[b] for a, b in zip(source, receiver, strict=True)]
            shots, stations = self.sensors(source)[0], self.sensors(receiver)[0]
            pairs = len(np.unique(shots * MOST_ROWS + stations))
            loops = max(pairs - int(shots.max() + 1) - int(stations.max() + 1) + 1, 0)
            self._rays[ends] = np.linalg.norm(gaps, axis=0), pairs, loops
        return self._rays[ends]

    def weigh(self, reading: Reading) -> Evidence:
        distances, rays, loops = self.rays(reading)
        times = self.columns[reading["time"]]
        with np.errstate(all="ignore"):
            spread = spread_of_logs(times / distances)
        is_convincing = len(times) > 4 and spread < min(0.5 * self._spreads[reading["time"]], 1.0)
        return Evidence(reading, self._is_possible(reading, times, distances), rays, loops, spread, is_convincing)

    def _is_possible(self, reading: Reading, times: Array, distances: Array) -> bool:
        if not (distances > 0).any():
            return False
        everywhere = np.zeros(len(times), dtype=np.intp)
        for first in (everywhere, *(self.sensors(end_columns(reading, end))[1] for end in ENDS)):
            if (times == times[first]).all():
                differ = np.abs(distances - distances[first]) > 1e-9 * distances
                # In a small survey, rounding alone could make a few times equal.
                if differ.sum() > 2 or (np.abs(distances - distances[first]) > 0.2 * distances).any():
                    return False
        return True

    def is_constant(self, name: str) -> bool:
        return not np.ptp(self.columns[name])

    def is_whole(self, name: str) -> bool:
        return not (self.columns[name] % 1).any()

    def is_counter(self, name: str) -> bool:
        """Whole numbers that rise from row to row in small steps, like those of rays or traces."""
        steps = np.diff(self.first_rows[name])
        return self.is_whole(name) and len(steps) > 1 and bool((steps > 0).all() and np.median(steps) < 2)

    def is_code(self, name: str) -> bool:
        """A few small whole numbers, each used again and again."""
        values = self.columns[name]
        count = len(np.unique(values))
        return self.is_whole(name) and np.abs(values).max() < 10 and count <= 5 and 2 * count < len(values)

    def extent(self, reading: Reading, end: str) -> tuple[float, float]:
        """The width and the height of the sources, or of the receivers."""
        *level, vertical = (float(np.ptp(self.columns[name])) for name in end_columns(reading, end))
        return float(np.linalg.norm(level)), vertical
