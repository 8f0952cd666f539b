"""The cells of a table, still as text, with the names above them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import InversionError
from ..._types import Indices
from ..limits import Limits
from .records import Record


@dataclass(frozen=True)
class Layout:
    names: list[str]
    """One for each column; empty where the file gives none."""
    units: list[str]
    text: pa.Array
    """Every cell, row after row. One array for the whole table lets each pattern be matched once."""
    lines: Indices
    missing: Collection[float] = ()
    """The values that the format declares to be missing."""
    textual: Collection[int] = ()
    numeric: Collection[int] = ()
    """The columns that the format declares to be text, and to be numbers."""


def collect(
    rows: Iterator[Record],
    names: list[str],
    units: list[str],
    limits: Limits,
    *,
    missing: Collection[float] = (),
    textual: Collection[int] = (),
    numeric: Collection[int] = (),
) -> Layout:
    """Gather rows that each have one cell for each of the `names`."""
    width = len(names)
    limits.check("columns", width)
    chunks, lines, count = [], [], 0
    # Short chunks die young, before the garbage collector starts to walk them again and again.
    while chunk := list(islice(rows, 250)):
        count += len(chunk)
        limits.check("rows", count)
        limits.check("entries", count * width)
        numbers, cells = zip(*chunk, strict=True)
        lines.append(np.array(numbers))
        chunks.append(pc.utf8_trim_whitespace(pa.array(list(chain.from_iterable(cells)), pa.large_string())))
    if not count:
        raise InversionError("No complete row of numbers was found.", kind="no_numbers")
    text = pa.concat_arrays(chunks)
    return Layout(pad(names, width), pad(units, width), text, np.concatenate(lines), missing, textual, numeric)


def pad(cells: list[str], width: int) -> list[str]:
    return [" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells))


def ragged(line: int, cells: int, width: int) -> InversionError:
    return InversionError(
        "Line {line} has {cells} cells, but the table has {width} columns. "
        "Look there for a missing value, a stray separator, or a decimal comma in a comma-separated file.",
        kind="ragged",
        line=line,
        cells=cells,
        width=width,
    )


def second_table(line: int) -> InversionError:
    return InversionError(
        "Line {line} looks like the names of a second table. Keep one table in a file.", kind="second_table", line=line
    )
