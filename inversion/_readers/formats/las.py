"""LAS well logs. lasio reads the header; the rows are counted off here, so that a short one is caught by its line."""

import io
import re
from collections.abc import Iterator

from ..._errors import InversionError, Note
from ..limits import Limits, damaged
from ..text.layout import Layout, collect
from ..text.records import SPACES, Record, numbered_lines, split

MOST_HEADER_LINES = 1000
"""Of the three sections that are used. lasio's time grows with the square of their length."""
_SECTION = re.compile(r"(?m)^[ \t]*~(.*)\n?")


def read(text: str, limits: Limits, notes: list[str]) -> Layout:
    import lasio

    header, data_start, data_end = _sections(text)
    with damaged("LAS"):
        # Given a string, lasio would take it for a path or an address.
        log = lasio.read(io.StringIO(header), ignore_data=True, mnemonic_case="preserve")
        facts = {item.mnemonic.upper(): item.value for item in (*log.version, *log.well)}
        # Without a ~Well section, lasio supplies a NULL of its own.
        has_null = re.search(r"(?im)^\s*NULL\s*\.", header) and facts.get("NULL", "") != ""
        missing = (float(str(facts["NULL"]).replace(",", ".")),) if has_null else ()
    names, units = [curve.original_mnemonic for curve in log.curves], [curve.unit for curve in log.curves]
    if not names:
        raise InversionError("This LAS file names no curves. It needs a ~Curve section.", kind="damaged")
    delimiter = {"COMMA": ",", "TAB": "\t"}.get(str(facts.get("DLM")).upper(), SPACES)
    lines = numbered_lines(text[data_start:data_end], text.count("\n", 0, data_start) + 1)
    rows = _rows(lines, len(names), delimiter, str(facts.get("WRAP")).upper() == "YES")
    notes.append(Note("Read as a LAS well log. Curves: {count}.", kind="format", count=len(names)))
    if missing:
        notes.append(Note("{null:g} is the file's NULL, and counts as missing.", kind="null", null=missing[0]))
    return collect(rows, names, units, limits, missing=missing)


def _sections(text: str) -> tuple[str, int, int]:
    """The version, well and curve sections, and where the log's rows begin and end."""
    starts = list(_SECTION.finditer(text))
    ends = [start.start() for start in starts[1:]] + [len(text)]
    header, data = [], []
    for start, end in zip(starts, ends, strict=False):
        title = re.split(r"[\s|\[]", start[1].upper() + " ")[0]
        if title == "LOG_DATA" or (title.startswith("A") and "_" not in title):
            data.append((start.end(), end))
        elif title == "LOG_DEFINITION" or (title.startswith(("V", "W", "C")) and "_" not in title):
            lines = [line.strip() for line in text[start.end() : end].split("\n")]
            header += ["~C" if title == "LOG_DEFINITION" else f"~{title[0]}"]
            header += [line[:500] for line in lines if "." in line and not line.startswith("#")]
    if len(data) != 1:
        raise InversionError(
            "A LAS file needs one ~A section of rows, and this one has {count}.", kind="damaged", count=len(data)
        )
    if len(header) > MOST_HEADER_LINES:
        raise InversionError(
            "The header of this LAS file has more than {most} lines. Export fewer curves.",
            kind="too_large",
            most=MOST_HEADER_LINES,
        )
    return "\n".join([*header, "~A", ""]), *data[0]


def _rows(lines: Iterator[tuple[int, str]], width: int, delimiter: str, is_wrapped: bool) -> Iterator[Record]:
    row: list[str] = []
    first = 0
    for number, line in lines:
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        if delimiter == SPACES:  # a wide negative number may touch the one before it
            line = re.sub(r"(\.[0-9]+)-(?=[0-9]*\.[0-9])", r"\1 -", line)
        first = first if row else number
        row += split(line, delimiter)
        if len(row) > width or (len(row) < width and not is_wrapped):
            break
        if len(row) == width:
            yield first, row
            row = []
    if row:
        raise InversionError(
            "The row that begins on line {line} does not have one value for each of the {width} curves. "
            "Complete or remove it.",
            kind="ragged",
            line=first,
            width=width,
        )
