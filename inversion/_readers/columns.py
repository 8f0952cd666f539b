"""Columns of text to numbers, with one decimal mark decided on the evidence of the whole table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from propcache import cached_property

from .._checks import Array, listing
from .._errors import AmbiguityError, Caution
from . import cells


def matches(column: Any, pattern: str, ignore_case: bool = False) -> Any:
    return pc.match_substring_regex(column, f"^(?:{pattern})$", ignore_case=ignore_case).to_numpy(zero_copy_only=False)


@dataclass
class Column:
    name: str
    text: Any
    lines: Any

    @cached_property
    def missing(self) -> Any:
        return matches(self.text, cells.MISSING, ignore_case=True)

    @cached_property
    def valid(self) -> dict[str, Any]:
        """For each decimal mark, the cells that read as numbers with it."""
        return {mark: matches(self.text, cells.number_pattern(mark)) for mark in ".,"}

    def mostly(self, chosen: Any) -> bool:
        return bool(chosen.any() and 2 * chosen.sum() >= (~self.missing).sum())

    @property
    def numeric(self) -> bool:
        return self.mostly(self.valid["."] | self.valid[","])

    def proof(self, mark: str) -> Any:
        """The cells that are numbers with this decimal mark only."""
        return self.valid[mark] & ~self.valid["," if mark == "." else "."]

    @cached_property
    def doubtful(self) -> Any:
        """The cells, like 1,250, that are different numbers under the two marks."""
        return self.valid["."] & self.valid[","] & matches(self.text, ".*[.,].*")

    def quote(self, chosen: Any) -> str:
        row = int(np.argmax(chosen))
        return f"{self.text[row].as_py()!r:.40} on line {self.lines[row]}"

    def report_unread(self, unread: Any, what: str, notes: list[str]) -> None:
        if unread.any():
            notes.append(
                Caution(
                    f"In {self.name!r}, {self.quote(unread)} is not a {what} and counts as missing"
                    + (f"; likewise line {listing(self.lines[unread][1:])}." if unread.sum() > 1 else ".")
                )
            )


def decimal_marks(columns: list[Column], delimiter: str | None, notes: list[str]) -> list[str]:
    """The decimal mark of each column: its own evidence first, then that of the other columns."""
    proven = [{mark for mark in ".," if column.proof(mark).any()} for column in columns]
    for column, marks in zip(columns, proven, strict=True):
        if len(marks) > 1:
            raise AmbiguityError(
                f"Column {column.name!r} has both {column.quote(column.proof('.'))} and "
                f"{column.quote(column.proof(','))}. Which is the decimal mark? The other cells will count as missing.",
                "decimal",
                ".,",
            )
    shared = set().union(*proven)
    doubtful = [column for column, marks in zip(columns, proven, strict=True) if not marks and column.doubtful.any()]
    common = next(iter(shared)) if len(shared) == 1 else "."
    if doubtful and len(shared) != 1:
        custom = None if shared else _customary(doubtful, delimiter)
        example = doubtful[0].quote(doubtful[0].doubtful)
        if custom is None:
            raise AmbiguityError(f"{example} has decimals or thousands. Which is the decimal mark?", "decimal", ".,")
        common = custom
        if delimiter != ",":
            notes.append(f"{example} was read as having decimals, not thousands.")
    return [next(iter(marks), common) for marks in proven]


def _customary(doubtful: list[Column], delimiter: str | None) -> str | None:
    """The mark that custom settles when no cell does, or None when the file is truly ambiguous."""
    signs = {mark for mark in ".," for c in doubtful if (c.doubtful & matches(c.text, f".*[{mark}].*")).any()}
    if signs == {","}:
        return "," if delimiter == ";" else None
    if signs != {"."} or delimiter == ";":
        return None
    # No program writes 950 beside 1.200 unless the point groups thousands.
    grouped = any(
        matches(c.text, "-?[1-9][0-9]*").any() and (c.doubtful & matches(c.text, ".*0")).any() for c in doubtful
    )
    return None if grouped and delimiter != "," else "."


def to_numbers(column: Column, mark: str, notes: list[str]) -> Array:
    valid = column.valid[mark]
    text = pc.if_else(pa.array(valid), column.text, None)
    grouping = f"[{cells.GAPS}{',' if mark == '.' else '.'}]"
    if pc.any(pc.match_substring_regex(text, grouping)).as_py():
        notes.append(Caution(f"Thousands separators were removed from {column.name!r}."))
    if pc.any(pc.match_substring_regex(text, "[^-0-9.eE]" if mark == "." else "[^-0-9eE]")).as_py():
        for pattern, plain in ((f"{grouping}|^[+]", ""), (f"[{cells.MINUSES}]", "-"), ("[dD]", "e"), (",", ".")):
            text = pc.replace_substring_regex(text, pattern, plain)
    values = np.array(pc.cast(text, pa.float64()).to_numpy(zero_copy_only=False))
    values[np.isinf(values)] = np.nan
    column.report_unread(np.isnan(values) & ~column.missing, "number", notes)
    return values


def placeholder_note(name: str, values: Array, lines: Any) -> list[str]:
    """Point out values such as −99.99 that stand apart at one end of a column."""
    known = values[~np.isnan(values)]
    notes: list[str] = []
    for end in {known.min(), known.max()} if len(known) > 2 else ():
        others, digits = known[known != end], f"{abs(end):.10g}".replace(".", "").strip("0")
        if not len(others):
            continue
        apart = np.abs(others - end).min() > np.ptp(others)
        odd_sign = end < 0 <= others.min()
        nines = digits in ("99925", "32768") or (len(digits) > 1 and set(digits) == {"9"}) or abs(end) >= 1e30
        if (nines and (apart or odd_sign)) or (end == -1 and odd_sign and len(known) - len(others) > 2):
            notes.append(
                Caution(
                    f"{end:g} in {name!r} looks like a placeholder for a missing value (line "
                    f"{listing(lines[values == end], 4)})."
                    " It was kept; list it as missing to drop it."
                )
            )
    return notes
