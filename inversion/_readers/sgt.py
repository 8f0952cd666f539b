"""pyGIMLi's unified data format: a counted list of sensors, then a counted list of picks that index them from 1."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import listing
from .._errors import Caution, InversionError
from . import table
from .source import File
from .table import ReadOptions, Table

_COUNT = re.compile(r"\s*([0-9]{1,12})\s*(?:#.*)?")


def recognise(name: str, text: str) -> bool:
    columns = re.search(r"(?im)^[ \t]*#[ \t]*(?:(?:[sgt]|err|valid)(?:[ \t]+|$)){3}", text)
    return name.lower().endswith(".sgt") or bool(columns and re.search(r"(?im)^[ \t]*#[ \t]*x[ \t]+[yz]\b", text))


def _block(lines: list[str], at: int, what: str, default: str, options: ReadOptions) -> tuple[Table, int]:
    """The counted block that begins at or after line index `at`, and where it ends."""
    while at < len(lines) and not lines[at].split("#")[0].strip():
        at += 1
    count = _COUNT.fullmatch(lines[at]) if at < len(lines) else None
    if not count or not int(count[1]):
        raise InversionError(f"Line {at + 1} of an .sgt file should give the number of {what}.")
    names, numbers = default.split(), []
    rows: list[str] = []
    while len(rows) < int(count[1]) and (at := at + 1) < len(lines):
        row, _, comment = lines[at].partition("#")
        if row.strip():
            rows.append(row)
            numbers.append(at + 1)
        elif not rows and {"x", "s"} & set(given := re.sub(r"/\S*", "", comment.lower()).split()):
            names = given
    widths = [len(row.split()) for row in rows]
    if len(rows) < int(count[1]) or len(set(widths)) > 1 or widths[0] > len(names):
        odd = next((number for number, width in zip(numbers, widths, strict=True) if width != widths[0]), at)
        raise InversionError(f"The file announces {count[1]} {what}, but the list breaks off or changes at line {odd}.")
    read = table.from_file(
        File("", "\n".join(rows).encode(), "text"), {**options, "delimiter": " ", "encoding": "utf-8"}
    )
    if read.frame.shape != (len(rows), widths[0]) or len(read.numeric) < widths[0] or len(set(names)) < len(names):
        raise InversionError(f"The list of {what} from line {numbers[0]} holds something other than numbers.")
    return replace(read, frame=read.frame.set_axis(names[: widths[0]], axis=1), lines=np.array(numbers)), at + 1


def read(text: str, options: ReadOptions, notes: list[str]) -> Table:
    """The picks, with the coordinates of their sensors."""
    lines = text.split("\n")
    sensors, at = _block(lines, 0, "sensors", "x y z", options)
    picks, _ = _block(lines, at, "picks", "s g t err", options)
    if not {"s", "g", "t"} <= set(picks.frame) or "x" not in sensors.frame or not {"y", "z"} & set(sensors.frame):
        raise InversionError("An .sgt file needs the sensor columns x and y (or z), and the pick columns s, g and t.")
    picks = picks.complete(["s", "g"])
    if "valid" in picks.frame and (invalid := picks.frame["valid"].to_numpy() == 0).any():
        notes.append(Caution(f"Dropped the picks marked as not valid: line {listing(picks.lines[invalid])}."))
        picks = replace(picks, frame=picks.frame[~invalid], lines=picks.lines[~invalid])
    places = sensors.frame
    vertical = "z" if "z" in places and ("y" not in places or places["z"].nunique() > 1) else "y"
    axes = {"x": "x", **({"y": "y"} if vertical == "z" and "y" in places else {}), "elevation": vertical}
    values: dict[str, Any] = {}
    for end, column in (("source", "s"), ("receiver", "g")):
        index = picks.frame[column].to_numpy()
        if (wrong := (index < 1) | (index > len(places)) | (index % 1 != 0)).any():
            raise InversionError(
                f"Line {picks.lines[wrong][0]} names sensor {index[wrong][0]:g}, but they run from 1 to {len(places)}."
            )
        values |= {f"{end} {axis}": places[name].to_numpy()[index.astype(int) - 1] for axis, name in axes.items()}
    values["time"] = picks.frame["t"].to_numpy()
    if "err" in picks.frame and picks.frame["err"].any():
        values["sigma"] = picks.frame["err"].to_numpy()
    if not len(picks.lines):
        raise InversionError("Every pick in the file is marked as not valid.")
    notes += [
        f"Read as pyGIMLi .sgt: {len(places)} sensors and {len(picks.lines)} picks.",
        *(n for n in picks.notes if "ropped" in n),
    ]
    return Table(pd.DataFrame(values), tuple(notes), picks.lines)
