"""One sheet of an .xlsx, .xls, .xlsb or .ods workbook, as lines of JSON: what the workbook holds, then the rows."""

import datetime
import io
import json
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import IO

LONGEST_CELL = 1000
_DIGITS_OR_DATE = re.compile(r"[^A-Za-z]*[0-9](?:[^A-Za-z]|[eEdDT][-+]?[0-9])*")


def _spell(value: object) -> str:
    """A cell as text. A number gets no decimal mark, so that it reads alike in every country."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, float) and math.isfinite(value):
        sign, digits, power = Decimal(repr(value)).as_tuple()
        return f"{'-' if sign else ''}{''.join(map(str, digits))}e{power}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value)[:LONGEST_CELL]


def parse(content: bytes, out: IO[bytes], check: Callable[[str, int], None], sheet: str | None) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [page.name for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    filled, chosen = [], None
    for name in names:
        if sheet in (None, name):
            page = book.get_sheet_by_name(name)
            top = (_spell(cell) for row in page.to_python(nrows=200) for cell in row if cell != "")
            if name == sheet or any(map(_DIGITS_OR_DATE.fullmatch, top)):
                filled.append(name)
                chosen = page
    out.write(json.dumps({"names": names, "filled": filled}).encode() + b"\n")
    if chosen is None or len(filled) > 1 or not chosen.height:
        return
    check("columns", chosen.width)
    check("entries", chosen.width * chosen.height)
    written = 0
    for number, row in enumerate(chosen.to_python(), 1 + (chosen.start or (0, 0))[0]):
        if any(cell != "" for cell in row):
            written += out.write(json.dumps([number, [_spell(cell) for cell in row]]).encode() + b"\n")
            check("unpacked_bytes", written // 4)
