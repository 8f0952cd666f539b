"""A traveltime survey once it has been read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ... import _checks as check
from ..._errors import Note
from ..._grid import Grid
from ..._problem import Problem
from ..._types import Array
from ..frame import Table

MOST_DEFAULT_CELLS = 1000


@dataclass(frozen=True, eq=False)
class Survey:
    """Rays with their times, as `read_survey` gives them.

    Parameters
    ----------
    sources, receivers
        The ends of the rays, as (N, 2) arrays of x and depth.
    times, sigma
        The traveltimes, and their standard deviations or None.
    notes
        What was guessed or skipped.
    columns
        The column that each role was read from.
    table
        The columns as the file has them.

    Examples
    --------
    >>> from inversion import read_survey
    >>> survey = read_survey(b"sx,sz,rx,rz,t\\n0,1,4,1,4\\n0,1,4,4,5")
    >>> survey.problem()
    Problem(2 data, 2 parameters)
    """

    sources: Array = field(repr=False)
    receivers: Array = field(repr=False)
    times: Array = field(repr=False)
    sigma: Array | None = field(repr=False)
    notes: tuple[str, ...]
    columns: Mapping[str, str]
    table: Table = field(repr=False)

    def grid(self) -> Grid:
        """A grid round the sensors, with cells as large as their spacing, or larger to keep to about 1000 cells."""
        ends = np.vstack([self.sources, self.receivers])
        levels = [np.unique(ends[:, axis]) for axis in (0, 1)]
        along = int(len(levels[1]) >= len(levels[0]))
        low, high = ends.min(axis=0), ends.max(axis=0)
        spacing = float(np.median(np.diff(levels[along]))) if len(levels[along]) > 1 else 1.0
        # Half a cell more at the ends of a borehole puts each sensor in the middle of a row.
        margin = np.where(high - low < spacing, spacing / 2, [0, spacing / 2 if along else 0])
        low, high = low - margin, high + margin
        cell = max(spacing, np.sqrt(np.prod(high - low) / MOST_DEFAULT_CELLS))
        counts = np.clip(np.round((high - low) / cell), 1, 100).astype(int)
        return Grid(*(np.linspace(low[axis], high[axis], counts[axis] + 1) for axis in (0, 1)))

    def problem(self, grid: Grid | None = None, *, length: str = "m", time: str = "") -> Problem:
        """The straight-ray problem t = Gs, for the slowness s of each cell.

        Parameters
        ----------
        grid
            The cells; by default those of `grid()`.
        length, time
            The units. They only label the problem; nothing is converted.
        """
        labels = self._labels_in(check.text(length, "length"), check.text(time or "", "time"))
        grid = self.grid() if grid is None else grid
        return Problem.from_rays(grid, self.sources, self.receivers, self.times, self.sigma, labels=labels)

    def _labels_in(self, length: str, time: str) -> dict[str, str]:
        time = time or unit_of(self.table, self.columns["time"]) or Note("time unit")
        return {
            "d": Note("Traveltime ({time})", time=time),
            "m": Note("Slowness ({time}/{length})", time=time, length=length),
            "length": length,
        }


def unit_of(table: Table, name: str) -> str:
    """The unit that the file states for a column, under its name or in it."""
    stated = re.search(r"[(\[]([^)\]]{1,12})[)\]]|[_ /]([nuµm]s|km|cm|ft|m|s)$", name)
    return table.units.get(name) or (stated[1] or stated[2] if stated else "")


def are_residuals(times: Array) -> bool:
    """Whether so many times are negative that they must be differences from those of a reference model."""
    return bool((times < 0).mean() > 0.1)
