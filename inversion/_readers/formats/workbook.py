"""Workbooks: .xlsx, .xls, .xlsb and .ods."""

import io
import json
import zipfile

from ..._checks import listing
from ..._errors import AmbiguityError, InversionError, Note
from ..limits import Limits, damaged
from ..text.records import Sheet
from .apart import process

NAME = ".xlsx, .xls or .ods"


def read(content: bytes, sheet: str | None, limits: Limits, notes: list[str]) -> Sheet:
    size = len(content)
    if content.startswith(b"PK"):
        with damaged(NAME), zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    lines = io.BytesIO(process.run("spreadsheet", NAME, content, limits, 20 * size, sheet=sheet))
    book = json.loads(lines.readline())
    names, filled = book["names"], book["filled"]
    if sheet is not None and sheet not in names:
        raise InversionError(
            "There is no sheet {sheet!r}. The sheets are {names}.", kind="no_sheet", sheet=sheet, names=listing(names)
        )
    if not filled:
        raise InversionError(
            "No sheet of this workbook holds numbers. If it holds formulas, open and save it first.", kind="no_numbers"
        )
    if len(filled) > 1:
        raise AmbiguityError(Note("Several sheets hold numbers. Which one is meant?", kind="sheet"), "sheet", filled)
    if len(names) > 1:
        notes.append(Note("Read the sheet {sheet!r}.", kind="sheet", sheet=filled[0]))
    return Sheet((number, cells) for number, cells in map(json.loads, lines))
