"""SeisImager's .vs picks: two lines of header, then for each shot its position and count, and that many picks in ms."""

import re
from itertools import islice

import numpy as np
import pandas as pd

from ..._errors import Caution, InversionError, Note
from ..frame import Table
from ..limits import Limits
from ..text.records import numbered_lines

_HEADER = re.compile(r"\s*1996 +0 +3\.0+ *\n *0 +([0-9]{1,6}) +[0-9.]+ *\n")
_TRIPLE = re.compile(r"\s*" + r"\s+".join([r"(-?[0-9]{1,15}(?:\.[0-9]*)?)"] * 3) + r"\s*")


def recognise(text: str) -> bool:
    return bool(_HEADER.match(text))


def read(text: str, limits: Limits, notes: list[str]) -> Table:
    lines = ((number, line) for number, line in numbered_lines(text) if line.strip())

    def triple() -> tuple[int, list[float]]:
        number, line = next(lines, (text.count("\n") + 1, ""))
        if not (found := _TRIPLE.fullmatch(line)):
            raise InversionError(
                "Line {line} of this SeisImager file should hold three numbers. Export the picks again.",
                kind="damaged",
                line=number,
            )
        return number, [float(value) for value in found.groups()]

    (_, _), (_, (_, shots, _)) = triple(), triple()
    picks: list[tuple[float, ...]] = []
    for _ in range(int(shots)):
        _, (shot, count, _) = triple()
        limits.check("rows", len(picks) + int(count))
        for _ in range(int(count)):
            number, (geophone, time, _) = triple()
            picks.append((number, shot, 0.0, geophone, 0.0, time))
    if not picks:
        raise InversionError("This SeisImager file holds no picks.", kind="no_numbers")
    notes.append(Note("Read as SeisImager picks, in ms, with every sensor at depth 0.", kind="format"))
    if rest := [number for number, line in islice(lines, 1000) if re.search("[1-9]", line)]:
        notes.append(
            Caution(
                "What follows the picks, from line {line}, was not read. It may hold elevations.",
                kind="skipped",
                line=rest[0],
            )
        )
    values = np.array(picks)
    frame = pd.DataFrame(values[:, 1:], columns=["source x", "source depth", "receiver x", "receiver depth", "time"])
    return Table(frame, tuple(notes), values[:, 0].astype(np.intp), {"time": "ms"})
