"""The names and units above the data."""

import re

import numpy as np

from ..._errors import AmbiguityError, InversionError, Note
from .cells import classify, is_unit
from .records import SPACES, Record, Sheet, split, trim


def read(
    sheet: Sheet, above: list[Record], first: Record, width: int, notes: list[str]
) -> tuple[list[str], list[str], int]:
    """Names, units, and how many of the rows above the data they took."""
    candidates = above[-2:]
    commented = [number for number in sheet.comments if number < first[0]][-2:]
    delimiter = sheet.delimiter or SPACES
    if not any(_names(sheet, record, width) for record in candidates[-1:]):
        candidates, above = [], []
        for number in commented:
            line = sheet.lines[number]
            bare = split(line.strip().lstrip("#%!/").strip(" "), delimiter)
            if delimiter == "\t" and len(bare) != width:
                bare = [cell for cell in bare if cell.strip()]
            candidates.append((number, trim(bare)))
    fitting = [_names(sheet, record, width) for record in candidates]
    if len(fitting) == 2 and all(fitting) and _units_below(*fitting):
        notes.append(Note("Line {line} was read as units.", kind="units", line=candidates[1][0]))
        return fitting[0], [unit.strip().strip("()[]") for unit in fitting[1]], 2 if above else 0
    if fitting and fitting[-1]:
        if not above:
            line_number = candidates[-1][0]
            notes.append(
                Note("Column names were taken from the comment on line {line}.", kind="names", line=line_number)
            )
        return fitting[-1], [], 1 if above else 0
    if delimiter == SPACES and candidates and (names := _aligned_names(sheet, commented, first, width)):
        notes.append(Note("Column names were pieced together from the comments above the columns.", kind="names"))
        return names, [], 0
    notes.append(Note("No column names were found, so the columns are numbered.", kind="no_names"))
    return [], [], 0


def _units_below(upper: list[str], lower: list[str]) -> bool:
    """A row such as "h T" could be hours and teslas, but is far more likely the names, under a title."""
    cells = [cell.strip() for cell in lower]
    if not _are_units(lower):
        return False
    filled = [cell for cell in cells if cell]
    if len(set(filled)) < len(filled) or "-" in cells or cells[-1].endswith((")", "]")):
        return True  # names are not repeated, left as a dash, or put in brackets
    are_symbols = all(len(cell) == 1 for cell in cells) and "m" not in cells
    return not are_symbols and (not _are_units(upper) or (all(map(is_unit, filled)) and not all(map(is_unit, upper))))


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
    wide = re.split(r"\s{2,}|\t", sheet.lines[number].lstrip("#%!/ \t").strip())
    labelled = cells[1:] if cells and cells[0].endswith(":") else []
    return next((names for names in (joined, wide, labelled) if len(names) == width), [])


def _aligned_names(sheet: Sheet, commented: list[int], first: Record, width: int) -> list[str]:
    """Names spread over comment lines, each word above its column."""
    spans = np.array([token.span() for token in re.finditer(r"\S+", sheet.lines[first[0]])])
    lines = [" " + sheet.lines[number][1:] for number in commented]
    names = [""] * width
    if len(spans) != width:
        return []
    starts, ends = np.array(spans.T)
    for line in lines:
        if len(re.findall(r"\S {2,}(?=\S)", line)) >= width // 2:
            for word in re.finditer(r"\S+(?: \S+)*", line):
                low, high = np.searchsorted(starts, word.span())
                near = slice(max(low - 1, 0), high + 1)
                overlap = np.minimum(ends[near], word.end()) - np.maximum(starts[near], word.start())
                names[near.start + int(np.argmax(overlap))] += f" {word[0]}"
    return names if 2 * sum(map(bool, names)) >= width else []


def check_short(sheet: Sheet, above: list[str], rows: list[Record], width: int) -> list[str]:
    """A row of names with fewer cells than the data is R's layout, a title, or the sign of a misreading.

    Returns the names in the first case.
    """
    digits = [",".join(cells) for _, cells in rows]
    one_name = sheet.delimiter == "," and width == 2 and len(above) == 1
    if one_name and all(re.fullmatch(r"[-+]?[0-9]+,[0-9]+", row) for row in digits):
        question = Note(
            "Is {text} on line {line} two columns (delimiter ',') or one number (';')?",
            kind="delimiter",
            text=digits[0],
            line=rows[0][0],
        )
        raise AmbiguityError(question, "delimiter", ",;")
    if not 1 < len(above) < width:
        return []
    counted = all(cells[0].strip() == str(count) for count, (_, cells) in enumerate(rows, 1))
    if sheet.delimiter == "," and all(
        re.search(r"(?:^|,)[-+]?[0-9]+,[0-9]+$", row) and "." not in row for row in digits
    ):
        raise InversionError(
            "Line {line} has {width} cells under {names} names, as if commas marked decimals too. "
            "Save the file with semicolons, or name every column.",
            kind="ragged",
            line=rows[0][0],
            width=width,
            names=len(above),
        )
    grouped = r"(?<![0-9.,])[1-9][0-9]{0,2} (?=[0-9]{3}(?![0-9]))"
    if sheet.delimiter == SPACES and all(
        len(cells) - len(re.findall(grouped, " ".join(cells))) == len(above) for _, cells in rows
    ):
        raise InversionError(
            "Line {line} has {width} cells under {names} names, as if spaces grouped thousands too. "
            "Save the file with tabs or semicolons, or name every column.",
            kind="ragged",
            line=rows[0][0],
            width=width,
            names=len(above),
        )
    if len(above) == width - 1 and (counted or classify(rows[0][1][0]) == "t"):
        return ["row", *above]
    return []
