"""Where the table is among the rows of a file: preamble, names, units, data and footer."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, groupby, islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._checks import listing
from .._errors import Caution, InversionError
from . import header
from .cells import classify
from .records import SPACES, Record, Sheet, trim
from .source import Limits

HEAD_CELLS = 20_000
"""The layout is judged from about this many cells at the top, and from at least 100 rows."""
NUMBERS_AS_NAMES = "holds numbers as well as text, and was read as names."
_SUMMARY = re.compile(
    r"(?:(?:grand |sous-|sub)?(?:totals?|totaux|sum|somme|soma|mean|average|moyenne|m[ée]dia)(?: g[ée]n?[ée]?ral)?"
    r"|min(?:imum)?|max(?:imum)?|std|stdev|standard deviation|[ée]cart[- ]type|desvio[- ]padr[ãa]o)\s*:?",
    re.IGNORECASE,
)


@dataclass
class Layout:
    names: list[str]
    """Empty where the file gives none."""
    units: list[str]
    columns: list[Any]
    """Arrow arrays of trimmed text."""
    lines: Any


def _kinds(cells: list[str]) -> str:
    return "".join(map(classify, cells))


def find(sheet: Sheet, limits: Limits, notes: list[str]) -> Layout:
    records = ((number, cells) for number, cells in sheet.records if trim(cells))
    head: list[Record] = []
    cells_seen = 0
    for record in records:
        head.append(record)
        cells_seen += len(record[1])
        limits.check("columns", len(record[1]))
        if cells_seen > HEAD_CELLS and len(head) >= 100:
            break
    if sheet.delimiter == "\t" and _tabs_only_align(sheet, head):
        notes.append("Runs of tabs were read as one separator.")
        head = [(number, [cell for cell in cells if cell.strip()]) for number, cells in head]
        records = ((number, [cell for cell in cells if cell.strip()]) for number, cells in records)

    spaced = sheet.delimiter == SPACES
    kinds = [_kinds(cells) for _, cells in head]
    pattern, start = _locate(kinds, spaced)
    if start and len(first := kinds[start - 1]) == len(pattern) and 2 * first.count("v") >= pattern.count("v") > 1:
        # A first row that is mostly numbers is flawed data, unless it reads like "station, 2019, 2020".
        row = zip(head[start - 1][1], first, pattern, strict=True)
        if any(re.search(r"\d" if kind == "t" else r"\D", cell.strip()) for cell, kind, usual in row if usual == "v"):
            start -= 1
        else:
            notes.append(f"Line {head[start - 1][0]} {NUMBERS_AS_NAMES}")
    if spaced and pattern[0] == "t":
        # In "NGC 598 0.26 -70" the names above tell whether 598 is a column or part of the first cell.
        shorter = sorted({row for row in kinds[start:] if row[0] == "t" and "v" in row and pattern.endswith(row[1:])})
        named = (row for row in [pattern, *shorter] if header.read(sheet, head[:start], head[start], len(row), [])[0])
        pattern = next(named, pattern)
    above = head[start - 1][1] if start and not sheet.names else []
    names, used = sheet.names or [], 0
    units: list[str] = []
    if not names and (
        names := header.check_short(sheet, above, [r for r in head[start:] if len(r[1]) == len(pattern)], len(pattern))
    ):
        used = 1
    elif not names:
        names, units, used = header.read(sheet, head[:start], head[start], len(pattern), notes)
    # A row with more cells than the others and the names has a stray separator in it.
    width = max(len(names), len(pattern)) if names or spaced else max(row.rfind("v") + 1 for row in kinds[start:])
    width = max(width, len(pattern))
    if 0 < len(names) < width:
        notes.append(
            Caution(f"There are {len(names)} names for {width} columns. Check that they stand above the right ones.")
        )
    if skipped := [number for number, _ in head[: start - used]]:
        notes.append(f"Skipped a title or preamble: line {listing(skipped, 4)}.")

    titles = head[start - used][1] if used else None
    rows = _body(chain(head[start:], records), pattern.ljust(width, "-"), sheet.delimiter, titles, notes)
    chunks, lines, count = [], [], 0
    # Short chunks die young, before the garbage collector starts to walk them again and again.
    while chunk := list(islice(rows, 250)):
        count += len(chunk)
        limits.check_shape((count, width))
        numbers, cells = zip(*chunk, strict=True)
        lines.append(np.array(numbers))
        chunks.append(pa.array(list(chain.from_iterable(cells)), pa.string()))
    if not count:
        raise InversionError("No complete row of numbers was found.")
    if inside := [number for number in sheet.comments if number > head[start][0]]:
        notes.append(f"Skipped comments among the data: line {listing(inside)}.")
    sheet.lines.clear()  # the largest thing in memory, and no longer needed
    columns = [
        pa.concat_arrays([pc.utf8_trim_whitespace(part[column::width]) for part in chunks]) for column in range(width)
    ]
    return Layout(_pad(names, width), _pad(units, width), columns, np.concatenate(lines))


def _pad(cells: list[str], width: int) -> list[str]:
    return [" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells))


def _tabs_only_align(sheet: Sheet, head: list[Record]) -> bool:
    """Whether empty cells between tabs are padding, not missing values: every row has as many filled ones."""
    counts = [(sum(bool(cell.strip()) for cell in cells), len(cells), "v" in _kinds(cells)) for _, cells in head]
    data = [(filled, width) for filled, width, numeric in counts if numeric]
    if not data or len({filled for filled, _ in data}) > 1 or all(filled == width for filled, width in data):
        return False
    named = next((filled for filled, _, numeric in reversed(counts) if not numeric and filled > 1), None)
    if named is None and sheet.comments and "\t" in (comment := sheet.lines[sheet.comments[-1] - 1]):
        named = len([cell for cell in comment.lstrip("#%!/").split("\t") if cell.strip()])
    return named == data[0][0] if named else len({width for _, width in data}) > 1


def _locate(kinds: list[str], spaced: bool) -> tuple[str, int]:
    """The pattern of a data row, taken from the rows that hold the most values, and the first data row."""
    runs, at = [], 0
    for row, group in groupby(kinds):
        length = len(list(group))
        runs.append((length * row.count("v") * (1 if 2 * row.count("v") >= row.count("t") else 0.3), at, row))
        at += length
    weight, anchor, pattern = max(runs, default=(0, 0, ""))
    if not weight:
        raise InversionError("No numbers were found. The file should hold columns of numbers, with or without names.")
    numeric = [column for column, kind in enumerate(pattern) if kind == "v"]

    def tally(row: str) -> tuple[int, int]:
        if spaced and pattern[0] == "t" and len(row) > len(pattern):
            row = row[len(row) - len(pattern) :]
        found = [row[column : column + 1] for column in numeric]
        return found.count("v"), found.count("t")

    # Remarks may part the data into blocks: begin with the first that stands under names, or is several rows long.
    for index in range(anchor if len(numeric) > 1 or pattern[0] == "v" else 0):
        named = index and len(kinds[index - 1]) == len(pattern) > 1 and tally(kinds[index - 1]) == (0, len(numeric))
        if kinds[index] == pattern and (named or kinds[index : index + 3] == [pattern] * 3):
            anchor = index
            break

    # Walk up from there. A flawed row is still data if sound data, or the names, stand above it.
    start = anchor
    for index in range(anchor - 1, -1, -1):
        row = kinds[index]
        values, texts = tally(row)
        if texts and not values:
            flawed = kinds[index + 1 : start]
            under_names = len(row) >= len(pattern) and all("v" in r and len(r) == len(pattern) for r in flawed)
            return pattern, index + 1 if under_names else start
        if values and not texts and (len(row) > 1 or len(pattern) == 1 or (start == index + 1 and index > 0)):
            start = index
    return pattern, start


def _body(
    records: Iterator[Record], pattern: str, delimiter: str | None, titles: list[str] | None, notes: list[str]
) -> Iterator[Record]:
    """The data rows, each with one cell a column."""
    width, key = len(pattern), pattern.index("v")
    numeric = [column for column, kind in enumerate(pattern) if kind == "v"]
    skipped: list[int] = []
    short: list[int] = []
    remarks: list[int] = []
    heading, spaced = 0, delimiter == SPACES
    for number, cells in records:
        if len(cells) != width or not cells[key][:1].isdigit() or key:
            if cells == titles or _SUMMARY.fullmatch(next(filter(str.strip, cells)).strip()):
                skipped.append(number)
                continue
            sound = len(cells) == width and classify(cells[key]) == "v"
            if not sound and "v" not in (kinds := _kinds(cells)) and "t" in kinds:
                if len(cells) == width > 1 and all(kinds[column] == "t" for column in numeric) and len(numeric) > 1:
                    heading = number
                skipped.append(number)
                continue
            if spaced and len(cells) > width and "t" in (pattern[0], pattern[-1]):
                at = 0 if pattern[0] == "t" else width - 1
                cells[at : at + len(cells) - width + 1] = [" ".join(cells[at : at + len(cells) - width + 1])]
            if len(cells) > width and classify(cells[0]) == "t" == _kinds(cells[1:2]) and pattern[0] == "v":
                skipped.append(number)
                continue
            if len(cells) > width and (delimiter is None or (not spaced and classify(cells[width]) != "v")):
                remarks.append(number)
                del cells[width:]
            if len(cells) > width:
                raise InversionError(
                    f"Line {number} has {len(cells)} cells, but the table has {width} columns. "
                    "Look there for a stray separator, or a decimal comma in a comma-separated file."
                )
            if spaced and len(cells) < width:
                short.append(number)
                continue
            cells += [""] * (width - len(cells))
        if heading:
            raise InversionError(f"Line {heading} looks like the names of a second table. Keep one table in a file.")
        yield number, cells
    if skipped:
        notes.append(f"Skipped text or totals among or after the data: line {listing(skipped)}.")
    if remarks:
        notes.append(f"Ignored remarks to the right of the table: line {listing(remarks)}.")
    if short:
        notes.append(Caution(f"Dropped line {listing(short)}: a value is missing, and spaces do not show which."))
