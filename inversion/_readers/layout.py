"""Where the table is among the rows of a file: preamble, names, units, data and footer."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, groupby, islice
from typing import Any

import numpy as np
import pyarrow as pa

from .._checks import listing
from .._errors import AmbiguityError, InversionError
from .cells import classify, is_unit
from .records import SPACES, Record, Sheet, split
from .source import Limits

HEAD_CELLS = 20_000
"""The layout is judged from about this many cells at the top, and from at least 100 rows."""
NUMBERS_AS_NAMES = "holds numbers as well as text, and was read as names."
_SUMMARY = re.compile(r"(?:grand )?(?:totals?|totaux|sum|somme|soma|mean|average|moyenne|m[ée]dia)\s*:?", re.IGNORECASE)


@dataclass
class Layout:
    names: list[str]
    """Empty where the file gives none."""
    units: list[str]
    columns: list[Any]
    """Arrow arrays of text."""
    lines: Any


def _trim(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def _kinds(cells: list[str]) -> str:
    return "".join(map(classify, cells))


def find(sheet: Sheet, limits: Limits, notes: list[str]) -> Layout:
    records = ((number, cells) for number, cells in sheet.records if _trim(cells))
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
    if start and len(above := kinds[start - 1]) == len(pattern) and 2 * above.count("v") >= pattern.count("v") > 1:
        # A first row that is mostly numbers is flawed data, unless it reads like "station, 2019, 2020".
        row = zip(head[start - 1][1], above, pattern, strict=True)
        if any(re.search(r"\d" if kind == "t" else r"\D", cell.strip()) for cell, kind, usual in row if usual == "v"):
            start -= 1
        else:
            notes.append(f"Line {head[start - 1][0]} {NUMBERS_AS_NAMES}")
    if spaced and pattern[0] == "t":
        # In "NGC 598 0.26 -70" the names above tell whether 598 is a column or part of the first cell.
        shorter = sorted({row for row in kinds[start:] if row[0] == "t" and "v" in row and pattern.endswith(row[1:])})
        named = (row for row in [pattern, *shorter] if _header(sheet, head[:start], head[start], len(row), [])[0])
        pattern = next(named, pattern)
    width = len(pattern) if spaced else max(len(row) for row in kinds[start:] if "v" in row)
    names, units, used = (
        (sheet.names, [], 0) if sheet.names else _header(sheet, head[:start], head[start], width, notes)
    )
    if not spaced:
        # A row with more cells than the others and the header has a stray separator in it.
        width = max(len(names), len(pattern)) if names else width
    if skipped := [number for number, _ in head[: start - used]]:
        notes.append(f"Skipped a title or preamble: line {listing(skipped, 4)}.")
    if sheet.delimiter == "," and len(pattern) == 2 and start and len(head[start - 1][1]) == 1 and not names:
        _ask_if_one_column(head[start:])

    header = head[start - used][1] if used else None
    rows = _body(chain(head[start:], records), pattern.ljust(width, "-"), spaced, header, notes)
    chunks, lines, count = [], [], 0
    # Short chunks die young, before the garbage collector starts to walk them again and again.
    while chunk := list(islice(rows, 250)):
        count += len(chunk)
        limits.check_shape((count, width))
        numbers, cells = zip(*chunk, strict=True)
        lines.append(np.array(numbers))
        chunks.append(pa.array(list(chain.from_iterable(cells)), pa.large_string()))
    if not count:
        raise InversionError("No complete row of numbers was found.")
    if inside := [number for number in sheet.comments if number > head[start][0]]:
        notes.append(f"Skipped comments among the data: line {listing(inside)}.")
    flat = pa.concat_arrays(chunks)
    columns = [flat[column::width] for column in range(width)]
    return Layout(_pad(names, width), _pad(units, width), columns, np.concatenate(lines))


def _pad(cells: list[str], width: int) -> list[str]:
    return [" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells))


def _ask_if_one_column(rows: list[Record]) -> None:
    if all(re.fullmatch(r"[-+]?[0-9]+(?:,[0-9]+)?", ",".join(cells)) for _, cells in rows):
        raise AmbiguityError(
            f"Is {','.join(rows[0][1])} on line {rows[0][0]} two columns (delimiter ',') or one number "
            "(delimiter ';')?",
            "delimiter",
            [",", ";"],
        )


def _tabs_only_align(sheet: Sheet, head: list[Record]) -> bool:
    """Whether empty cells between tabs are padding, not missing values: every row has as many filled ones."""
    counts = [(sum(bool(cell.strip()) for cell in cells), len(cells), "v" in _kinds(cells)) for _, cells in head]
    data = [(filled, width) for filled, width, numeric in counts if numeric]
    if not data or len({filled for filled, _ in data}) > 1 or all(filled == width for filled, width in data):
        return False
    header = next((filled for filled, _, numeric in reversed(counts) if not numeric and filled > 1), None)
    if header is None and sheet.comments and "\t" in (comment := sheet.lines[sheet.comments[-1] - 1]):
        header = len([cell for cell in comment.lstrip("#%!/").split("\t") if cell.strip()])
    return header == data[0][0] if header else len({width for _, width in data}) > 1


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

    # Walk up from the anchor. A flawed row is still data if sound data, or the names, stand above it.
    start = anchor
    for index in range(anchor - 1, -1, -1):
        row = kinds[index]
        values, texts = tally(row)
        if texts and not values:
            sound_above = [above == pattern for above in kinds[max(index - 2, 0) : index]]
            if sum(sound_above) < 2:
                flawed = kinds[index + 1 : start]
                under_names = len(row) >= len(pattern) and all("v" in r and len(r) == len(pattern) for r in flawed)
                return pattern, index + 1 if under_names else start
        elif values and not texts and (len(row) > 1 or len(pattern) == 1 or (start == index + 1 and index > 0)):
            start = index
    return pattern, start


def _header(
    sheet: Sheet, above: list[Record], first: Record, width: int, notes: list[str]
) -> tuple[list[str], list[str], int]:
    """Names, units, and how many of the rows above the data they took."""
    candidates = [(number, cells) for number, cells in above[-2:]]
    commented = [number for number in sheet.comments if number < first[0]][-2:]
    delimiter = sheet.delimiter or SPACES
    if not any(_names(sheet, record, width) for record in candidates[-1:]):
        candidates, above = [], []
        for number in commented:
            line = sheet.lines[number - 1]
            bare = split(line.strip().lstrip("#%!/").strip(" "), delimiter)
            if delimiter == "\t" and len(bare) != width:
                bare = [cell for cell in bare if cell.strip()]
            candidates.append((number, _trim(bare)))
    fitting = [_names(sheet, record, width) for record in candidates]
    if len(fitting) == 2 and all(fitting) and _are_units(fitting[1]) and not _are_units(fitting[0]):
        notes.append(f"Line {candidates[1][0]} was read as units.")
        return fitting[0], [unit.strip().strip("()[]") for unit in fitting[1]], 2 if above else 0
    if fitting and fitting[-1]:
        if not above:
            notes.append(f"Column names were taken from the comment on line {candidates[-1][0]}.")
        return fitting[-1], [], 1 if above else 0
    if delimiter == SPACES and candidates and (names := _aligned_names(sheet, commented, first, width)):
        notes.append("Column names were pieced together from the comments above the columns.")
        return names, [], 0
    notes.append("No column names were found, so the columns are numbered.")
    return [], [], 0


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return 3 * sum(map(is_unit, filled)) >= 2 * len(filled) > 0


def _names(sheet: Sheet, record: Record, width: int) -> list[str]:
    """The row as column names, or nothing when it does not fit the columns."""
    number, cells = record
    if sheet.delimiter != SPACES:
        filled = sum(bool(cell.strip()) for cell in cells)
        return cells if (filled > 1 and 2 * len(cells) > width) or len(cells) == width else []
    joined: list[str] = []
    for cell in cells:
        if joined and cell.startswith(("(", "[")) and not joined[-1].endswith((")", "]")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    if len(joined) != width and _are_units(cells):
        joined = cells
    wide = re.split(r"\s{2,}|\t", sheet.lines[number - 1].lstrip("#%!/ \t").strip())
    labelled = cells[1:] if cells and cells[0].endswith(":") else []
    return next((names for names in (joined, wide, labelled) if len(names) == width), [])


def _aligned_names(sheet: Sheet, commented: list[int], first: Record, width: int) -> list[str]:
    """Names spread over comment lines, each word above its column."""
    spans = np.array([token.span() for token in re.finditer(r"\S+", sheet.lines[first[0] - 1])])
    lines = [" " + sheet.lines[number - 1][1:] for number in commented]
    names = [""] * width
    if len(spans) != width:
        return []
    for line in lines:
        if len(re.findall(r"\S {2,}(?=\S)", line)) >= width // 2:
            for word in re.finditer(r"\S+(?: \S+)*", line):
                overlap = np.minimum(spans[:, 1], word.end()) - np.maximum(spans[:, 0], word.start())
                names[int(np.argmax(overlap))] += f" {word[0]}"
    return names if 2 * sum(map(bool, names)) >= width else []


def _body(
    records: Iterator[Record], pattern: str, spaced: bool, header: list[str] | None, notes: list[str]
) -> Iterator[Record]:
    """The data rows, each with one cell a column."""
    width, key = len(pattern), pattern.index("v")
    numeric = [column for column, kind in enumerate(pattern) if kind == "v"]
    skipped: list[int] = []
    short: list[int] = []
    heading = 0
    for number, cells in records:
        if len(cells) != width or not cells[key][:1].isdigit() or key:
            if cells == header or _SUMMARY.fullmatch(cells[0].strip()):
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
    if short:
        notes.append(f"Dropped line {listing(short)}: a value is missing, and spaces do not show which.")
