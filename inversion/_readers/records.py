"""Text or a worksheet, as numbered rows of cells."""

import csv
import datetime
import io
import re
import statistics
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from .._checks import listing
from .._errors import AmbiguityError, InversionError
from .cells import SPREADSHEET_ERRORS, classify
from .source import Limits, damaged

Record = tuple[int, list[str]]
"""A line number, counting from 1, and its cells."""

SPACES = " "
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
_COMMENT = re.compile(rf'\s*(?!{SPREADSHEET_ERRORS})(?:[#%!]|//|"#)', re.IGNORECASE)
_REMARK = re.compile(rf'(?<=[0-9.])[ \t]+(?!{SPREADSHEET_ERRORS})(?:#|%\s*[^\W\d])[^"]*$', re.IGNORECASE)
_TOKEN = re.compile(r'"([^"]*)"|([0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9:.]+|(?:[^\s]|[\u00a0\u202f\u2009])+)')
_SUBTLE = re.compile('[":\u00a0\u202f\u2009]')


@dataclass
class Sheet:
    records: Iterator[Record]
    delimiter: str | None = None
    lines: list[str] = field(default_factory=list)
    comments: list[int] = field(default_factory=list)
    """The numbers of the comment lines met so far."""
    names: list[str] | None = None
    """Column names that the format itself states."""


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [quoted or plain for quoted, plain in _TOKEN.findall(line)] if _SUBTLE.search(line) else line.split()
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InversionError(f"A quoted cell cannot be read ({error}). Check the quotation marks.") from error


def trim(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def from_text(text: str, delimiter: str | None, limits: Limits, notes: list[str]) -> Sheet:
    limits.check("rows", text.count("\n") // 2)
    lines = text.split("\n")
    limits.check("columns", max(map(len, lines)) // 100)
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0].strip(" "), re.IGNORECASE):
        delimiter, lines[0] = delimiter or declared[1], ""
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\n'):
        raise InversionError(f"delimiter must be one character, such as ',' or ' ', not {delimiter!r}.")
    names, first = _gslib_header(lines)
    if names:
        notes.append(f"Read as GSLIB/EAS, with {len(names)} column names.")
    delimiter = delimiter or _sniff(lines[first:])
    sheet = Sheet(iter(()), delimiter, lines, names=names)
    sheet.records = _text_records(sheet, first, delimiter, notes)
    return sheet


def _gslib_header(lines: list[str]) -> tuple[list[str] | None, int]:
    """A title, a count, and one name a line; returns the names and where the rows begin."""
    filled = list(islice(((at, line.strip()) for at, line in enumerate(lines) if line.strip()), 2000))
    for place, (_, line) in enumerate(filled[:20]):
        if count := re.fullmatch(r"([0-9]{1,4})(?:\s+[-+0-9.eE]+)*", line):
            block = [entry for entry in filled[place + 1 :] if not _COMMENT.match(entry[1])][: int(count[1]) + 1]
            names = [name for _, name in block[:-1]]
            textual = len(names) > 1 and all(classify(name.split()[0]) != "v" for name in names)
            if textual and len(names) == int(count[1]) == len(split(block[-1][1], SPACES)):
                return names, block[-1][0]
    return None, 0


def _sniff(lines: list[str]) -> str:
    """The delimiter that leaves the digits inside cells that read as values, and gives as many names as columns."""
    sample = [line for line in lines[:300] + lines[300:][-100:] if not _COMMENT.match(line)]
    sample = [_REMARK.sub("", line[:2000]).strip() for line in sample]
    sample = [line for line in sample if 4 * sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))][-100:] or sample
    share, agrees = {}, set()
    for delimiter in DELIMITERS:
        rows = [split(line, delimiter) for line in sample]
        divided = [row for row in rows if len(row) > 1]
        if 2 * len(divided) >= len(rows) > 0:
            digits = [(sum(map(str.isdigit, cell)), classify(cell)) for row in divided for cell in row]
            share[delimiter] = sum(n for n, kind in digits if kind == "v") / max(sum(n for n, _ in digits), 1)
            width = statistics.mode(map(len, divided))
            tops = (split(line[:2000].strip().lstrip("#%").strip(), delimiter) for line in lines[:100])
            if share[delimiter] and any(len(row) == width and "v" not in map(classify, row) for row in tops):
                agrees.add(delimiter)
    clean = {delimiter for delimiter in share if share[delimiter] >= 0.98}
    if clean == {",", SPACES} and len(clean & agrees) != 1:
        raise AmbiguityError(f"In {sample[-1]!r:.40}, do commas or spaces separate the columns?", "delimiter", ", ")
    unmistakable = {delimiter for delimiter in share if delimiter in "\t;|"}
    for candidates in (
        clean & agrees,
        clean & unmistakable,
        agrees - {SPACES},
        clean,
        {d for d in unmistakable if share[d] > 0.3},
    ):
        if candidates:
            return min(candidates, key=list(DELIMITERS).index)
    best = max(share, key=lambda delimiter: share[delimiter], default=None)
    return best if best and share[best] else ";"


def _text_records(sheet: Sheet, first: int, delimiter: str, notes: list[str]) -> Iterator[Record]:
    lines, resume, joined = sheet.lines, 0, []
    for index in range(first, len(lines)):
        line = lines[index]
        if index < resume or not line or line.isspace():
            continue
        if not line[0].isdigit() and _COMMENT.match(line):
            sheet.comments.append(index + 1)
            continue
        remark = _REMARK.search(line) if "#" in line or "%" in line else None
        if remark and (delimiter == SPACES or delimiter not in remark[0].lstrip()):
            line = line[: remark.start()]
        if (
            line.count('"') % 2
            and re.search(rf'(?:^|{re.escape(delimiter)})"(?:[^"]|"")*$', line)
            and delimiter != SPACES
        ):
            # A quoted cell may hold line breaks.
            closing = next(
                (at for at in range(index + 1, min(index + 6, len(lines))) if lines[at].count('"') % 2), None
            )
            if closing is None:
                raise InversionError(
                    f"Line {index + 1} opens a quotation mark that is never closed. Remove or close it."
                )
            line, resume = " ".join(lines[index : closing + 1]), closing + 1
            joined.append(index + 1)
        yield index + 1, split(line, delimiter)
    if joined:
        notes.append(f"A quoted cell runs over several lines from line {listing(joined)}.")


def _spell(value: Any) -> str:
    """A worksheet's value as text. A number gets no decimal mark, so that it reads alike in every country."""
    if isinstance(value, float) and value - value == 0:
        sign, digits, power = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{power}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "" if value is None else str(value)


def from_workbook(content: bytes, sheet: str | None, limits: Limits, notes: list[str]) -> Sheet:
    import openpyxl  # slow to import, and most visitors never need it

    def records(name: str) -> Iterator[Record]:
        with damaged("an .xlsx workbook"):
            page, cells = book[name], 0
            page.reset_dimensions()
            for number, row in enumerate(page.iter_rows(values_only=True), 1):
                cells += len(row)
                limits.check("rows", number // 2)
                limits.check("entries", cells)
                yield number, [_spell(value) for value in row]

    with damaged("an .xlsx workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        names = [page.title for page in book.worksheets]
    if sheet is None:
        filled = [n for n in names if any(classify(c) == "v" for _, row in islice(records(n), 200) for c in row)]
        if len(filled) > 1:
            raise AmbiguityError("Several sheets hold numbers. Which one is meant?", "sheet", filled)
        if not filled:
            raise InversionError(
                "No sheet of this workbook holds numbers. If it holds formulas, open and save it first."
            )
        sheet = filled[0]
    if sheet not in names:
        raise InversionError(f"There is no sheet {sheet!r}. The sheets are {listing(names)}.")
    if len(names) > 1:
        notes.append(f"Read the sheet {sheet!r}.")
    return Sheet(records(sheet))
