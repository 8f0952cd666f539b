"""Text as numbered rows of cells."""

import csv
import re
from array import array
from collections.abc import Iterator, MutableSequence
from dataclasses import dataclass, field
from itertools import islice

from ..._checks import listing
from ..._errors import InversionError, Note
from ..limits import Limits
from .cells import SPREADSHEET_ERRORS

Record = tuple[int, list[str]]
"""A line number, counting from 1, and its cells."""
Line = tuple[int, str]

SPACES = " "
MIXED = ",\t"
"""The delimiter of a file that uses both commas and tabs."""
COMMENT = re.compile(rf'\s*(?!{SPREADSHEET_ERRORS})(?:[#%!]|//|"#)', re.IGNORECASE)
REMARK = re.compile(rf'(?<=[0-9.])[ \t]+(?!{SPREADSHEET_ERRORS})(?:#|%\s*[^\W\d])[^"]*$', re.IGNORECASE)
_TOKEN = re.compile(r'"([^"]*)"|([0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9:.]+|(?:[^\s]|[\u00a0\u202f\u2009])+)')
_SUBTLE = re.compile('[":\u00a0\u202f\u2009]')
_PIECE = 2**18


@dataclass
class Sheet:
    """The rows of a text or a worksheet, which can be gone through once."""

    records: Iterator[Record]
    delimiter: str | None = None
    names: list[str] | None = None
    """Column names that the format itself states."""
    comments: MutableSequence[int] = field(default_factory=lambda: array("q"))
    """The numbers of the comment lines met so far."""
    lines: dict[int, str] = field(default_factory=dict)
    """While `keeps_lines` is set: the text of each row, and of the two comments above it."""
    keeps_lines: bool = True


def numbered_lines(text: str, first: int = 1) -> Iterator[Line]:
    """The lines that are not blank, without holding them all in memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE)
        end = len(text) if end < 0 else end
        piece = text[start:end]
        if not piece.isspace():
            for number, line in enumerate(piece.split("\n"), first):
                if line and not line.isspace():
                    yield number, line
        first, start = first + piece.count("\n") + 1, end + 1


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [quoted or plain for quoted, plain in _TOKEN.findall(line)] if _SUBTLE.search(line) else line.split()
    if delimiter == MIXED:
        line, delimiter = re.sub(r"\t?,\t?|\t", ",", line), ","
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InversionError(
            "A quoted cell cannot be read ({cause}). Check the quotation marks.", kind="quotes", cause=str(error)
        ) from error


def trim(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def sheet_of(lines: Iterator[Line], delimiter: str, names: list[str] | None, limits: Limits, notes: list[str]) -> Sheet:
    sheet = Sheet(iter(()), delimiter, names)
    sheet.records = _records(sheet, lines, delimiter, limits, notes)
    return sheet


def _records(sheet: Sheet, lines: Iterator[Line], delimiter: str, limits: Limits, notes: list[str]) -> Iterator[Record]:
    open_quote = re.compile(rf'(?:^|[{re.escape(delimiter)}])"(?:[^"]|"")*$')
    last_comments: list[Line] = []
    joined = []
    for number, line in lines:
        if len(line) > 1000:
            limits.check("columns", len(line) // 100)
        if not line[0].isdigit() and COMMENT.match(line):
            sheet.comments.append(number)
            limits.check("rows", len(sheet.comments) // 1000)
            last_comments = [*last_comments[-1:], (number, line)]
            continue
        if sheet.keeps_lines:
            sheet.lines.update([*last_comments, (number, line)])
        remark = REMARK.search(line) if "#" in line or "%" in line else None
        if remark and (delimiter == SPACES or delimiter not in remark[0].lstrip()):
            line = line[: remark.start()]
        if line.count('"') % 2 and delimiter != SPACES and open_quote.search(line):
            line = _to_closing_quote(number, line, lines)
            joined.append(number)
        yield number, split(line, delimiter)
    if joined:
        notes.append(
            Note("A quoted cell runs over several lines from line {lines}.", kind="quotes", lines=listing(joined))
        )


def _to_closing_quote(number: int, line: str, lines: Iterator[Line]) -> str:
    """A quoted cell may hold a few line breaks."""
    for _, following in islice(lines, 5):
        line += f" {following}"
        if following.count('"') % 2:
            return line
    raise InversionError(
        "Line {line} opens a quotation mark that is never closed. Remove or close it.", kind="quotes", line=number
    )
