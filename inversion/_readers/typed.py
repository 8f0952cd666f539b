"""A matrix as a person types it. The text is matched against patterns and never evaluated."""

import re

import numpy as np

from .._errors import InversionError
from .._types import Array

MOST_CHARACTERS = 1_000_000
_NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[ed][-+]?[0-9]+)?"
_ENTRY = re.compile(rf"({_NUMBER})(?:/({_NUMBER}))?", re.IGNORECASE)
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "½": "1/2", "¼": "1/4", "¾": "3/4", "(": "[", ")": "]", "\r": "\n"})


def parse_matrix(text: str) -> Array:
    """Read MATLAB's `1 0; 5 -1`, Python's `[[1/2, 1/2]]`, or one row a line.

    Commas separate entries, except where spaces do: `0,5 1,5` is two numbers.

    Parameters
    ----------
    text
        The matrix, with or without brackets. An entry is a number or a fraction.

    Examples
    --------
    >>> parse_matrix("1 0; 5 -1/2").tolist()
    [[1.0, 0.0], [5.0, -0.5]]
    """
    if not isinstance(text, str) or len(text) > MOST_CHARACTERS:
        raise InversionError(
            "text must be a typed matrix of at most {most:,} characters. Use a file instead.",
            kind="not_text",
            most=MOST_CHARACTERS,
        )
    if re.search(r"[0-9][½¼¾]|[0-9.]\s*[\[(]|[\])]\s*[0-9]", re.sub(r"^\s*\w+\s*=", "", text).replace("\n", ";")):
        raise InversionError(
            "A number stands against a bracket or a fraction. Write each entry as one number.", kind="typed"
        )
    text = re.sub(r"(?<=[0-9])[\u00a0\u202f\u2009](?=[0-9]{3}\b)", "", text)
    lines = [line.strip(" ;\r") for line in text.strip().split("\n")]
    if len(lines) > 1 and "[" not in text and all(re.fullmatch(r"[^\s;]+(?: *; *[^\s;]+)+", line) for line in lines):
        text = "\n".join(line.replace(",", ".").replace(";", " ") for line in lines)  # cells from a French CSV file
    text = "/".join(part.strip(" ") for part in text.translate(_SPELLINGS).split("/"))
    text = re.sub(r"^\s*(?:\w+\s*=\s*)?(?:(?:np\.)?array(?=\[))?", "", text)
    if text.count("[") != text.count("]"):
        raise InversionError("The brackets do not match. Close each one that is opened.", kind="typed")
    rows = [row.strip(" \t,") for row in re.split(r"[;\n\[\]]", text)]
    rows = [row for row in rows if row]
    if not rows:
        raise InversionError("The matrix is empty. Type rows such as 1 0; 5 -1.", kind="typed")
    spaced = any(re.search(r"[^,\s]\s+[^,\s]", row) for row in rows)
    if spaced and not any(re.search(r",\s|\s,", row) for row in rows):
        cells = [row.replace(",", ".").split() for row in rows]
    elif spaced and any(re.search("[0-9],[0-9]", row) for row in rows):
        raise InversionError(
            "Commas seem to mark decimals and also to separate entries. Use points for decimals.", kind="typed"
        )
    else:
        cells = [" ".join(part.strip() or "?" for part in row.split(",")).split() for row in rows]
    for number, row in enumerate(cells, 1):
        if len(row) != len(cells[0]):
            raise InversionError(
                "Row {row} has {count} entries, but row 1 has {width}. Make them equal.",
                kind="ragged",
                row=number,
                count=len(row),
                width=len(cells[0]),
            )
    return np.array([[_entry(cell, number) for cell in row] for number, row in enumerate(cells, 1)])


def _entry(cell: str, row: int) -> float:
    if match := _ENTRY.fullmatch(cell):
        top, bottom = (float(part.lower().replace("d", "e")) for part in match.groups("1"))
        if bottom and np.isfinite(top / bottom):
            return top / bottom
    if cell == "?":
        raise InversionError(
            "An entry is missing in row {row}. Write entries such as 2, -0.5, 1e-3 or 1/3.", kind="typed", row=row
        )
    raise InversionError(
        "{text!r:.40} is not a finite number or a fraction in row {row}. Write entries such as 2, -0.5, 1e-3 or 1/3.",
        kind="typed",
        text=cell,
        row=row,
    )


def is_typed(text: str) -> bool:
    """Whether the text is a matrix as MATLAB or Python write it, rather than a table."""
    if re.match(r"(?:\w+\s*=\s*)?(?:(?:np\.)?array\()?\[[\s\[]*[-+−.0-9½]", text):
        return True
    if not re.fullmatch(r"[-+−0-9.,;/eE\s]*", text):
        return False
    first_line = text.partition("\n")[0].rstrip()
    ends_rows = first_line.endswith(";") and text.count(";") <= text.count("\n") + 1
    has_spaced_entries = bool(re.search(r"[0-9] +[-+−.0-9]", first_line))
    return "/" in text or (ends_rows and has_spaced_entries) or (";" in text and "\n" not in text)
