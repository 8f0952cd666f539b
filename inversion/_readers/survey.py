"""Traveltime surveys."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import Array, listing
from .._errors import Caution, InversionError
from .._grid import Grid
from .._problem import Problem
from . import archive, arrays, roles, sgt, table
from .cells import words
from .source import DEFAULT_LIMITS, File, Source, decode
from .table import ReadOptions, Table

MOST_DEFAULT_CELLS = 1000


@dataclass(frozen=True, eq=False)
class Survey:
    """Ray ends as (N, 2) arrays of x and depth, with their times."""

    sources: Array = field(repr=False)
    receivers: Array = field(repr=False)
    times: Array = field(repr=False)
    sigma: Array | None = field(repr=False)
    notes: tuple[str, ...]
    columns: Mapping[str, str]
    """The column that each role was read from."""
    table: Table = field(repr=False)

    def grid(self) -> Grid:
        """A grid round the sensors, with cells as large as their spacing, or larger to keep to about 1000 cells."""
        ends = np.vstack([self.sources, self.receivers])
        levels = [np.unique(ends[:, axis]) for axis in (0, 1)]
        along = int(len(levels[1]) >= len(levels[0]))
        low, high = ends.min(axis=0), ends.max(axis=0)
        spacing = float(np.median(np.diff(levels[along]))) if len(levels[along]) > 1 else 1.0
        # Half a cell more at the ends of a borehole puts each sensor in the middle of a row.
        margin = np.where(high - low < spacing, spacing / 2, [0, spacing / 2 * along])
        low, high = low - margin, high + margin
        cell = max(spacing, np.sqrt(np.prod(high - low) / MOST_DEFAULT_CELLS))
        counts = np.clip(np.round((high - low) / cell), 1, 100).astype(int)
        return Grid(*(np.linspace(low[axis], high[axis], counts[axis] + 1) for axis in (0, 1)))

    def problem(self, grid: Grid | None = None, *, length: str = "m", time: str = "") -> Problem:
        """The straight-ray problem on `grid`. The units only label it; nothing is converted."""
        time = time or self._unit("time") or "time unit"
        labels = {"d": f"Traveltime ({time})", "m": f"Slowness ({time}/{length})", "length": length}
        return Problem.from_rays(
            grid or self.grid(), self.sources, self.receivers, self.times, self.sigma, labels=labels
        )

    def _unit(self, role: str) -> str:
        return _unit(self.table, self.columns[role])


def _unit(read: Table, name: str) -> str:
    stated = re.search(r"[(\[]([^)\]]{1,12})[)\]]|[_ /]([nuµm]s|km|cm|ft|m|s)$", name)
    return read.units.get(name) or (stated[1] or stated[2] if stated else "")


def _plain_unit(unit: str) -> str:
    """ "m NGF", "M" and "± msec" as "m" and "ms"; empty for what is no known unit of length or time."""
    known = re.match(r"\W*(ft|[kcm]?m|[num]?s)(?:ec)?\b", re.sub("[µμ]", "u", unit.lower()))
    return known[1] if known else ""


def read_survey(
    source: Source,
    *,
    columns: Mapping[str, str | int] | None = None,
    vertical: str | None = None,
    **options: Unpack[ReadOptions],
) -> Survey:
    """Read ray ends and times from a table, a pyGIMLi .sgt file or a .mat file.

    The header is trusted only where times grow with distance under it. `columns` overrides the guess: it maps
    source_x, source_z, receiver_x, receiver_z, time, and optionally source_y, receiver_y and sigma, to names or to
    positions from 0. `vertical` is "depth" or "elevation". The other options are those of `read_table`.
    """
    read = _as_table(table.open_file(source, options), options)
    remarks: list[str] = []
    chosen = roles.guess(read, remarks) if columns is None else roles.given(read, columns)
    if roles.scatter(read, chosen) > 1.5:
        remarks.append(Caution("The times do not grow with distance as traveltimes do. Check which column is which."))
    read = read.complete(list(chosen.values()))
    for kind in (["time", "sigma"], [role for role in chosen if "_" in role]):
        if len(units := {_plain_unit(_unit(read, chosen[role])) for role in kind if role in chosen} - {""}) > 1:
            raise InversionError(
                f"Columns that belong together are in different units ({listing(sorted(units))}). Convert them."
            )
    values = {role: read.frame[name].to_numpy() for role, name in chosen.items()}
    x, z = (np.r_[values[f"source_{axis}"], values[f"receiver_{axis}"]] for axis in "xz")
    if max(np.abs(column).max() for column in values.values()) > 1e100:
        raise InversionError("Some values are too large to be coordinates or times. List them as missing.")
    if "source_y" in values:
        x = _along_plane(x, np.r_[values["source_y"], values["receiver_y"]], remarks)
    if _is_elevation(z, [chosen["source_z"], chosen["receiver_z"]], vertical, remarks):
        z = 0.0 - z
    if (values["time"] <= 0).any():
        remarks.append(Caution(f"The time is zero or negative on line {listing(read.lines[values['time'] <= 0])}."))
    if _on_surface(x, z):
        remarks.append(
            Caution(
                "All sensors lie along one surface, as in a refraction survey. Straight rays do not describe surface "
                "refraction, whose rays dive and bend, so a section made from them is not valid."
            )
        )
    sources, receivers = np.split(np.column_stack([x, z]), 2)
    notes = (*remarks, *read.notes)
    return Survey(sources, receivers, values["time"], read.sigma(chosen.get("sigma")), notes, chosen, read)


def _as_table(file: File, options: ReadOptions) -> Table:
    notes: list[str] = []
    limits = options.get("limits", DEFAULT_LIMITS)
    if file.kind == "text" and sgt.recognise(file.name, text := decode(file.content, options.get("encoding"), notes)):
        limits.check("rows", text.count("\n") // 2)
        return sgt.read(text, options, notes)
    if file.kind in ("text", "xlsx"):
        return table.from_file(file, options)
    if problem := archive.from_file(file, limits):
        if problem.sources is None:
            raise InversionError("This saved problem has no rays.")
        found = {"sources": problem.sources, "receivers": problem.receivers, "time": problem.d[:, None]}
        found |= {} if problem.sigma is None else {"sigma": problem.sigma[:, None]}
    else:
        found = arrays.read(file, limits, notes)
    ends = [name for name, array in found.items() if array.shape[1] in (2, 3) and isinstance(array, np.ndarray)]
    if "variable" in options or len(ends) < 2:
        return table.from_arrays(found, options, notes)
    count = len(found[ends[0]])
    values: dict[str, Any] = {}
    for name, array in found.items():
        if name in ends and len(array) == count:
            axes = "xz" if array.shape[1] == 2 else "xyz"
            values |= {f"{name} {axis}": column for axis, column in zip(axes, array.T, strict=True)}
        elif sorted(array.shape) == [1, count] or array.shape == (1, 1):
            values[name] = np.resize(check.numbers(array, name), count)
        else:
            notes.append(f"{name!r} was not used.")
    frame = pd.DataFrame(values)
    return Table(frame.where(np.isfinite(frame)), tuple(notes), np.arange(count) + 1)


def _along_plane(x: Array, y: Array, notes: list[str]) -> Array:
    if not np.ptp(y):
        return x
    points = np.column_stack([x - x.mean(), y - y.mean()])
    directions = np.linalg.svd(points, full_matrices=False)[2]
    along, off = (points @ directions.T).T
    if np.abs(off).max() > 0.02 * np.ptp(along):
        raise InversionError(
            f"The sensors do not lie in one vertical plane: one is {np.abs(off).max():.3g} from the best plane, over a "
            f"length of {np.ptp(along):.3g}. Keep the rays of one pair of boreholes."
        )
    along = along if along[0] <= 0 else -along
    notes.append(
        f"The 3-D coordinates lie within {np.abs(off).max():.2g} of one vertical plane; x is the distance along it."
    )
    return along - along.min()


def _is_elevation(z: Array, names: list[str], vertical: Any, notes: list[str]) -> bool:
    if vertical is not None:
        return check.one_of(vertical, "vertical", ["depth", "elevation"]) == "elevation"
    named = [set(words(name, brackets=True)) for name in names]
    upward = any(found & roles.ELEVATION_WORDS for found in named)
    if upward and any(found & {"depth", "profondeur", "profundidade"} for found in named):
        raise InversionError(f"{names[0]!r} and {names[1]!r} mix depth with elevation. Convert one of them.")
    if upward or z.max() <= 0 > z.min():
        why = "Its name says so" if upward else "It is never positive"
        notes.append(f"The vertical coordinate was read as elevation, and negated to give depth. {why}.")
        return True
    notes.append("The vertical coordinate was read as depth, increasing downward.")
    return False


def _on_surface(x: Array, z: Array) -> bool:
    """Whether the sensors trace one gentle profile, with none below another."""
    sensors = np.unique(np.column_stack([x, z]), axis=0)
    steps = np.abs(np.diff(sensors, axis=0))
    return len(sensors) > 2 and bool((steps[:, 0] > 0).all()) and steps[:, 1].sum() < steps[:, 0].sum()
