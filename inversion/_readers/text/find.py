"""Where the table is among the rows of a file: preamble, names, units, data and footer."""

import re
from collections.abc import Iterator
from itertools import chain, groupby

from ..._checks import listing
from ..._errors import Caution, InversionError, Note
from ..limits import Limits
from . import cells, header
from .cells import classify, is_unit
from .layout import Layout, collect, pad, ragged, second_table
from .records import SPACES, Record, Sheet, trim

HEAD_CELLS = 20_000
"""The layout is judged from about this many cells at the top, and from at least 100 rows."""
_SUMMARY = re.compile(
    r"(?:(?:grand |sous-|sub)?(?:totals?|totaux|sum|somme|soma|mean|average|moyenne|m[ée]dia)(?: g[ée]n?[ée]?ral)?"
    r"|min(?:imum)?|max(?:imum)?|std|stdev|standard deviation|[ée]cart[- ]type|desvio[- ]padr[ãa]o)\s*:?",
    re.IGNORECASE,
)


def layout(sheet: Sheet, limits: Limits, notes: list[str], expected_rows: int = 0) -> Layout:
    """`expected_rows`, when it is known, lets a table with too many entries be refused before they are gathered."""
    records = ((number, row) for number, row in sheet.records if trim(row))
    head = _head(records, limits)
    sheet.keeps_lines = False
    if sheet.delimiter == "\t" and _tabs_only_align(sheet, head):
        notes.append(Note("Runs of tabs were read as one separator.", kind="delimiter"))
        head = [(number, [cell for cell in row if cell.strip()]) for number, row in head]
        records = ((number, [cell for cell in row if cell.strip()]) for number, row in records)

    spaced = sheet.delimiter == SPACES
    kinds = [cells.kinds(row) for _, row in head]
    if _numbers_its_columns(head, notes):
        kinds[0] = "t" * len(kinds[0])
    pattern, start = _locate(kinds, spaced)
    start = _first_row(head, kinds, pattern, start, notes)
    if spaced and pattern[0] == "t":
        # In "NGC 598 0.26 -70" the names above tell whether 598 is a column or part of the first cell.
        shorter = sorted({row for row in kinds[start:] if row[0] == "t" and "v" in row and pattern.endswith(row[1:])})
        named = (row for row in [pattern, *shorter] if header.read(sheet, head[:start], head[start], len(row), [])[0])
        pattern = next(named, pattern)
    names, units, used = _names(sheet, head, start, len(pattern), notes)

    # A row with more cells than the others and the names has a stray separator in it.
    width = max(len(names), len(pattern))
    if not names and not spaced:
        width = max(width, *(row.rfind("v") + 1 for row in kinds[start:]))
    limits.check("entries", expected_rows * width)
    if 0 < len(names) < width:
        notes.append(
            Caution(
                "There are {names} names for {width} columns. Check that they stand above the right ones.",
                kind="few_names",
                names=len(names),
                width=width,
            )
        )
    if skipped := [number for number, _ in head[: start - used]]:
        notes.append(Note("Skipped a title or preamble: line {lines}.", kind="skipped", lines=listing(skipped, 4)))

    titles = head[start - used][1] if used else None
    rows = _body(chain(head[start:], records), pattern.ljust(width, "-"), sheet.delimiter, titles, notes)
    found = collect(rows, pad(names, width), units[:width], limits)
    if inside := [number for number in sheet.comments if number > head[start][0]]:
        notes.append(Note("Skipped comments among the data: line {lines}.", kind="skipped", lines=listing(inside)))
    return found


def _head(records: Iterator[Record], limits: Limits) -> list[Record]:
    head: list[Record] = []
    seen = 0
    for record in records:
        head.append(record)
        seen += len(record[1])
        limits.check("columns", len(record[1]))
        if seen > HEAD_CELLS and len(head) >= 100:
            break
    return head


def _numbers_its_columns(head: list[Record], notes: list[str]) -> bool:
    """Whether the first row is the 0, 1, 2… that pandas writes above columns that have no names."""
    if len(head) < 2:
        return False
    number, row = head[0]
    has_index = not row[0].strip()
    labels = [cell.strip() for cell in (row[1:] if has_index else row)]
    if len(labels) < 2 or labels != [str(place) for place in range(len(labels))]:
        return False
    if has_index and all(below[0].strip() == str(count) for count, (_, below) in enumerate(head[1:])):
        return True
    if len(labels) > 2 and not all(cell.strip().lstrip("-").isdigit() for cell in head[1][1]):
        notes.append(
            Caution(
                "Line {line} counts 0, 1, 2…, and was read as data. If it only numbers the columns, remove it.",
                kind="maybe_names",
                line=number,
            )
        )
    return False


def _first_row(head: list[Record], kinds: list[str], pattern: str, start: int, notes: list[str]) -> int:
    """Settle a row at the top that holds both numbers and text. It may be flawed data, names, or units."""
    if not start:
        return start
    in_numeric_columns = [kind for kind, usual in zip(kinds[start], pattern, strict=False) if usual == "v"]
    if "t" in in_numeric_columns and all(map(is_unit, head[start][1])) and start + 1 < len(head):
        return start + 1  # units such as "m, 1, s"
    number, row = head[start - 1]
    above = kinds[start - 1]
    if len(above) != len(pattern) or not 2 * above.count("v") >= pattern.count("v") > 1:
        return start
    # A row that is mostly numbers is flawed data, unless it reads like "station, 2019, 2020".
    for cell, kind, usual in zip(row, above, pattern, strict=True):
        if usual == "v" and re.search(r"\d" if kind == "t" else r"\D", cell.strip()):
            return start - 1
    notes.append(
        Note("Line {line} holds numbers as well as text, and was read as names.", kind="numbers_as_names", line=number)
    )
    return start


def _names(
    sheet: Sheet, head: list[Record], start: int, width: int, notes: list[str]
) -> tuple[list[str], list[str], int]:
    """Names, units, and how many of the rows above the data they took."""
    if sheet.names:
        return sheet.names, [], 0
    above = head[start - 1][1] if start else []
    if names := header.check_short(sheet, above, [record for record in head[start:] if len(record[1]) == width], width):
        return names, [], 1
    return header.read(sheet, head[:start], head[start], width, notes)


def _tabs_only_align(sheet: Sheet, head: list[Record]) -> bool:
    """Whether empty cells between tabs are padding, not missing values: every row has as many filled ones."""
    counts = [(sum(bool(cell.strip()) for cell in row), len(row), "v" in cells.kinds(row)) for _, row in head]
    data = [(filled, width) for filled, width, numeric in counts if numeric]
    if not data or len({filled for filled, _ in data}) > 1 or all(filled == width for filled, width in data):
        return False
    named = next((filled for filled, _, numeric in reversed(counts) if not numeric and filled > 1), None)
    comments = [sheet.lines[number] for number in sheet.comments if number in sheet.lines]
    if named is None and comments and "\t" in comments[-1]:
        named = len([cell for cell in comments[-1].lstrip("#%!/").split("\t") if cell.strip()])
    return named == data[0][0] if named else len({width for _, width in data}) > 1


def _locate(kinds: list[str], spaced: bool) -> tuple[str, int]:
    """The pattern of a data row, taken from the rows that hold the most values, and the first data row."""
    runs, at = [], 0
    for row, group in groupby(kinds):
        length = len(list(group))
        trust = 1 if 2 * row.count("v") >= row.count("t") else 0.3
        runs.append((length * row.count("v") * trust, at, row))
        at += length
    weight, anchor, pattern = max(runs, default=(0, 0, ""))
    if not weight:
        raise InversionError(
            "No numbers were found. The file should hold columns of numbers, with or without names.", kind="no_numbers"
        )
    numeric = [column for column, kind in enumerate(pattern) if kind == "v"]

    def tally(row: str) -> tuple[int, int]:
        """How many values, and how many words, stand in the columns of numbers."""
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
    garbled: list[int] = []
    short: list[int] = []
    remarks: list[int] = []
    heading, spaced = 0, delimiter == SPACES
    for number, row in records:
        is_plain = len(row) == width and not key and row[0][:1].isdigit()
        if not is_plain:
            if row == titles or _SUMMARY.fullmatch(next(filter(str.strip, row)).strip()):
                skipped.append(number)
                continue
            is_sound = len(row) == width and classify(row[key]) == "v"
            if not is_sound and "v" not in (kinds := cells.kinds(row)) and "t" in kinds:
                if len(row) == width and len(numeric) > 1 and all(kinds[column] == "t" for column in numeric):
                    heading = number
                is_all_figures = re.fullmatch(r"[-+.,;|\s0-9eE]*[0-9][.,;|\s]*", "".join(row))
                (garbled if is_all_figures else skipped).append(number)
                continue
            if spaced and len(row) > width and "t" in (pattern[0], pattern[-1]):
                at = 0 if pattern[0] == "t" else width - 1
                row[at : at + len(row) - width + 1] = [" ".join(row[at : at + len(row) - width + 1])]
            if len(row) > width and cells.kinds(row[:2]) == "tt" and pattern[0] == "v":
                skipped.append(number)
                continue
            if len(row) > width and (delimiter is None or (not spaced and classify(row[width]) != "v")):
                remarks.append(number)
                del row[width:]
            if len(row) > width:
                raise ragged(number, len(row), width)
            if spaced and len(row) < width:
                short.append(number)
                continue
            row += [""] * (width - len(row))
        if heading:
            raise second_table(heading)
        yield number, row
    notes += _notes_on_body(skipped, remarks, short, garbled)


def _notes_on_body(skipped: list[int], remarks: list[int], short: list[int], garbled: list[int]) -> Iterator[Note]:
    if skipped:
        yield Note(
            "Skipped text or totals among or after the data: line {lines}.", kind="skipped", lines=listing(skipped)
        )
    if remarks:
        yield Note("Ignored remarks to the right of the table: line {lines}.", kind="skipped", lines=listing(remarks))
    if short:
        yield Caution(
            "Line {lines} was dropped: a value is missing, and spaces do not show which.",
            kind="dropped_rows",
            lines=listing(short),
        )
    if garbled:
        yield Caution(
            "Line {lines} was dropped: its numbers are not separated as those of the other rows are.",
            kind="dropped_rows",
            lines=listing(garbled),
        )
