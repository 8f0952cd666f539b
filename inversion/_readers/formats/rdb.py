"""The US Geological Survey's rdb: comments, a line of names, a line of widths and types, then rows parted by tabs."""

import re
from collections.abc import Iterator

from ..._errors import InversionError, Note
from ..limits import Limits
from ..text.layout import Layout, collect, ragged, second_table
from ..text.records import Record, numbered_lines, trim

_TYPE = re.compile(r"[0-9]*[sdn]", re.IGNORECASE)


def read(text: str, limits: Limits, notes: list[str]) -> Layout:
    records = (
        (number, line.split("\t")) for number, line in numbered_lines(text) if line.strip() and not line.startswith("#")
    )
    (_, names), (number, types) = next(records, (0, [])), next(records, (0, []))
    names, types = trim(names), trim(types)
    if len(names) != len(types) or not names:
        raise InversionError(
            "Line {line} of an rdb file should give the type of each named column.", kind="damaged", line=number
        )
    notes.append(Note("Read as USGS rdb.", kind="format"))
    # Some numbers are declared as strings too, so only the identifiers and codes are kept as text.
    codes = {at for at, name in enumerate(names) if types[at][-1:] in "sS" and name.endswith(("_no", "_cd"))}
    numbers = {at for at, declared in enumerate(types) if declared[-1:] in "nN"}
    return collect(_rows(records, names), names, [], limits, textual=codes, numeric=numbers)


def _rows(records: Iterator[Record], names: list[str]) -> Iterator[Record]:
    """A file for several sites repeats its two lines of names and types for each."""
    for number, cells in records:
        cells = trim(cells)
        if cells == names or all(_TYPE.fullmatch(cell.strip()) for cell in cells):
            continue
        if cells[:2] == names[:2]:
            raise second_table(number)
        if len(cells) > len(names):
            raise ragged(number, len(cells), len(names))
        yield number, cells + [""] * (len(names) - len(cells))
