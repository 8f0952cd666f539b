"""pyGIMLi's unified data format: a counted list of sensors, then a counted list of picks that index them from 1."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._checks import listing
from ..._errors import Caution, InversionError, Note, kind_of
from ..._types import Array
from ..frame import Table
from ..options import ReadOptions, limits_of
from ..text import convert
from ..text.layout import collect
from ..text.records import Record

_COUNT = re.compile(r"\s*([0-9]{1,12})\s*(?:#.*)?")


def recognise(name: str, text: str) -> bool:
    if name.lower().endswith(".sgt"):
        return True
    sensors = re.search(r"(?im)^[ \t]*#[ \t]*x[ \t]+[yz]\b", text[:10_000])
    return bool(sensors and re.search(r"(?im)^[ \t]*#[ \t]*(?:(?:[sgt]|err|valid)(?:[ \t]+|$)){3}", text))


def _block(lines: list[str], at: int, default: str, options: ReadOptions) -> tuple[Table, int]:
    """The counted block that begins at or after line index `at`, and where it ends."""
    while at < len(lines) and not lines[at].split("#")[0].strip():
        at += 1
    announced = _COUNT.fullmatch(lines[at]) if at < len(lines) else None
    if not announced or not (count := int(announced[1])):
        raise InversionError(
            "Line {line} of an .sgt file should give the number of sensors or picks.", kind="damaged", line=at + 1
        )
    names = default.split()
    rows: list[Record] = []
    while len(rows) < count and (at := at + 1) < len(lines):
        row, _, comment = lines[at].partition("#")
        if row.strip():
            rows.append((at + 1, row.split()))
        elif not rows and {"x", "s"} & set(given := re.sub(r"/\S*", "", comment.lower()).split()):
            names = given
    odd = [number for number, cells in rows if len(cells) != len(rows[0][1]) or len(cells) > len(names)]
    if odd or len(rows) < count:
        raise InversionError(
            "The file announces a list of {count}, but it breaks off or changes at line {line}.",
            kind="damaged",
            count=count,
            line=odd[0] if odd else at,
        )
    names = names[: len(rows[0][1])]
    read = convert.to_table(collect(iter(rows), names, [], limits_of(options)), None, options, [], has_rules=True)
    if read.numeric != names:
        raise InversionError(
            "The list from line {line} holds something other than numbers.", kind="damaged", line=rows[0][0]
        )
    return read, at + 1


def read(text: str, options: ReadOptions, notes: list[str]) -> Table:
    """The picks, with the coordinates of their sensors."""
    limits_of(options).check("rows", text.count("\n") // 2)
    lines = text.split("\n")
    sensors, at = _block(lines, 0, "x y z", options)
    picks, _ = _block(lines, at, "s g t err", options)
    places = sensors.frame
    if not {"s", "g", "t"} <= set(picks.frame) or "x" not in places or not {"y", "z"} & set(places):
        raise InversionError(
            "An .sgt file needs the sensor columns x and y (or z), and the pick columns s, g and t.", kind="damaged"
        )
    picks = _valid(picks.complete(["s", "g"]), notes)
    if "y" in places and _is_northing(places):
        places = places.assign(z=0.0)
        vertical = "z"
        notes.append(
            Caution(
                "y is too large for an elevation, so x and y were read as map coordinates on level ground.",
                kind="map_coordinates",
            )
        )
    else:
        vertical = "z" if "z" in places and ("y" not in places or _holds_elevation(places)) else "y"
    axes = ["x", "y", "z"] if vertical == "z" and "y" in places else ["x", vertical]
    values: dict[str, Array] = {}
    for end, column in (("source", "s"), ("receiver", "g")):
        index = picks.frame[column].to_numpy(float)
        if (wrong := (index < 1) | (index > len(places)) | (index % 1 != 0)).any():
            raise InversionError(
                "Line {line} names sensor {sensor:g}, but they run from 1 to {count}.",
                kind="damaged",
                line=picks.lines[wrong][0],
                sensor=index[wrong][0],
                count=len(places),
            )
        for axis in axes:
            name = "elevation" if axis == vertical else axis
            values[f"{end} {name}"] = places[axis].to_numpy(float)[index.astype(int) - 1]
    values["time"] = picks.frame["t"].to_numpy(float)
    if "err" in picks.frame and picks.frame["err"].any():
        values["sigma"] = picks.frame["err"].to_numpy(float)
    notes.append(
        Note(
            "Read as pyGIMLi .sgt: {sensors} sensors and {picks} picks.",
            kind="format",
            sensors=len(places),
            picks=len(picks.lines),
        )
    )
    notes += [note for note in picks.notes if kind_of(note) in ("dropped_rows", "unread_cell")]
    return Table(pd.DataFrame(values), tuple(notes), picks.lines)


def _holds_elevation(places: pd.DataFrame) -> bool:
    """Whether z is the vertical. pyGIMLi writes a section as x and y, with a z of zeros."""
    return bool(places["z"].any())


def _is_northing(places: pd.DataFrame) -> bool:
    """Whether y is higher than any ground, even in feet, with no z to give the elevation."""
    has_z = "z" in places and _holds_elevation(places)
    is_far = places["y"].abs().min() > max(30_000, 10 * np.ptp(places["x"]))
    return bool(is_far and not has_z)


def _valid(picks: Table, notes: list[str]) -> Table:
    if "valid" not in picks.frame or not (invalid := picks.frame["valid"].to_numpy(float) == 0).any():
        return picks
    if invalid.all():
        raise InversionError("Every pick in the file is marked as not valid.", kind="no_numbers")
    notes.append(
        Caution(
            "Dropped the picks marked as not valid: line {lines}.",
            kind="dropped_rows",
            lines=listing(picks.lines[invalid]),
        )
    )
    return replace(picks, frame=picks.frame[~invalid], lines=picks.lines[~invalid])
