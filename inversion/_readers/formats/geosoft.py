"""Geosoft XYZ: comments that begin with /, headings such as "Line 10" between the rows, and * for a missing value."""

import re
from collections.abc import Iterator
from itertools import chain

from ..._checks import listing
from ..._errors import Caution, InversionError, Note
from ..limits import Limits
from ..text.cells import classify
from ..text.layout import Layout, collect, ragged
from ..text.records import Record, numbered_lines

_HEADING = re.compile(r"(?:line|tie|base|test|trend|random|special)\b", re.IGNORECASE)


def _cells(line: str) -> list[str]:
    """Blanks part the cells. Commas do where blanks cannot."""
    by_blanks = line.split()
    if "," in line and (len(by_blanks) == 1 or any(cell.endswith(",") for cell in by_blanks)):
        return [cell.strip() for cell in line.split(",")]
    return by_blanks


def read(text: str, limits: Limits, notes: list[str]) -> Layout:
    comments: list[str] = []
    headings: list[str] = []

    def records() -> Iterator[Record]:
        for number, line in numbered_lines(text):
            line = line.strip()
            if line.startswith("/"):
                comments.append(line)
            elif _HEADING.match(line):
                headings.append(line[:40])
            elif line and not line.startswith("#"):
                yield number, _cells(line)

    rows = records()
    if (first := next(rows, None)) is None:
        raise InversionError("No complete row of numbers was found.", kind="no_numbers")
    names = _names(comments, len(first[1]))
    notes.append(Note("Read as Geosoft XYZ.", kind="format"))
    if not any(names):
        notes.append(Note("No column names were found, so the columns are numbered.", kind="no_names"))
    layout = collect(_even(chain([first], rows), len(names)), names, [], limits)
    if len(headings) > 1:
        notes.append(
            Caution("These survey lines were joined into one table: {lines}.", kind="joined", lines=listing(headings))
        )
    return layout


def _names(comments: list[str], width: int) -> list[str]:
    """The comment that has a word for each column: the one above the rule of ====, or else the last."""
    rows = [_cells(comment[1:]) for comment in comments if not comment.startswith("//")]
    rules = [at for at, row in enumerate(rows) if row and not "".join(row).strip("=-")]
    above_rules = [rows[at - 1] for at in rules if at and len(rows[at]) == width]
    for row in (*above_rules, *reversed(rows)):
        if len(row) == width and all(classify(cell) == "t" and cell.strip("=-") for cell in row):
            return row
    return [""] * width


def _even(rows: Iterator[Record], width: int) -> Iterator[Record]:
    for number, cells in rows:
        if len(cells) != width:
            raise ragged(number, len(cells), width)
        yield number, cells
