"""Columns of text to numbers, with the decimal mark decided on the evidence of the whole table.

A mask here has one entry for each cell, in rows and columns, or one for each column.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from propcache import cached_property

from ..._checks import listing
from ..._errors import AmbiguityError, Caution, Note
from ..._types import Array, Indices, Mask
from . import cells
from .records import MIXED


def matches(text: pa.Array, pattern: str, *, ignore_case: bool = False) -> Mask:
    return np.asarray(pc.match_substring_regex(text, f"^(?:{pattern})$", ignore_case=ignore_case), dtype=bool)


@dataclass
class Block:
    """The cells of a table, with what each of them can be."""

    names: list[str]
    text: pa.Array
    lines: Indices

    def find(self, pattern: str, among: Mask | None = None, *, ignore_case: bool = False) -> Mask:
        """The cells that match a pattern. Leaving out all but those `among` saves time."""
        if among is None:
            return matches(self.text, pattern, ignore_case=ignore_case).reshape(len(self.lines), len(self.names))
        found = np.zeros((len(self.lines), len(self.names)), dtype=bool)
        if (among := np.broadcast_to(among, found.shape)).any():
            found[among] = matches(self.pick(among), pattern, ignore_case=ignore_case)
        return found

    def pick(self, chosen: Mask) -> pa.Array:
        """The text of the chosen cells or columns, row after row."""
        return self.text.filter(pa.array(np.broadcast_to(chosen, (len(self.lines), len(self.names))).ravel()))

    def listing(self, columns: Mask) -> str:
        return listing(repr(self.names[column]) for column in np.flatnonzero(columns))

    def first(self, chosen: Mask, column: int) -> tuple[str, int]:
        """The text and the line of the first chosen cell of a column."""
        row = int(np.argmax(chosen[:, column]))
        return self.text[row * len(self.names) + int(column)].as_py(), int(self.lines[row])

    def mostly(self, chosen: Mask) -> Mask:
        """The columns in which at least half of the cells that are not missing are chosen."""
        return np.asarray(chosen.any(axis=0) & (2 * chosen.sum(axis=0) >= (~self.missing).sum(axis=0)))

    @cached_property
    def plain(self) -> Mask:
        """The cells that are plainly numbers, whatever the decimal mark."""
        return self.find("-?[0-9]+")

    @cached_property
    def _signed(self) -> dict[str, Mask]:
        return {mark: self.plain | self.find(cells.number_pattern(mark), ~self.plain) for mark in ".,"}

    @cached_property
    def missing(self) -> Mask:
        return self.find(cells.MISSING, ~(self._signed["."] | self._signed[","]), ignore_case=True)

    @cached_property
    def accounting(self) -> Mask:
        return self.find(cells.ACCOUNTING, ~(self._signed["."] | self._signed[","] | self.missing))

    @cached_property
    def valid(self) -> dict[str, Mask]:
        """For each decimal mark, the cells that read as numbers with it."""
        return {
            mark: signed | self.find(rf"\(?{cells.number_pattern(mark)}[-)]", self.accounting)
            for mark, signed in self._signed.items()
        }

    @cached_property
    def doubtful(self) -> Mask:
        """The cells, like 1,250, that are different numbers under the two marks."""
        return self.find(".*[.,].*", self.valid["."] & self.valid[","] & ~self.plain)


def decimal_commas(block: Block, numeric: Mask, delimiter: str | None, notes: list[str]) -> Mask:
    """The columns whose decimal mark is a comma: on their own evidence first, then on that of the other columns."""
    needs_point, needs_comma = block.valid["."] & ~block.valid[","], block.valid[","] & ~block.valid["."]
    has_points, has_commas = numeric & needs_point.any(axis=0), numeric & needs_comma.any(axis=0)
    for column in np.flatnonzero(has_points & has_commas).tolist():
        (point, point_line), (comma, comma_line) = block.first(needs_point, column), block.first(needs_comma, column)
        question = Note(
            "Column {name!r} has both {point!r:.40} on line {point_line} and {comma!r:.40} on line {comma_line}. "
            "Which is the decimal mark? The other cells will count as missing.",
            kind="decimal",
            name=block.names[column],
            point=point,
            point_line=point_line,
            comma=comma,
            comma_line=comma_line,
        )
        raise AmbiguityError(question, "decimal", ".,")
    unproven = numeric & ~has_points & ~has_commas
    if has_points.any() != has_commas.any():
        return numeric if has_commas.any() else has_commas
    doubtful = unproven & block.doubtful.any(axis=0)
    if not doubtful.any():
        return np.asarray(has_commas)

    mark = None if has_points.any() else _customary(block, doubtful, delimiter)
    text, line = block.first(block.doubtful, int(np.argmax(doubtful)))
    if mark is None:
        question = Note(
            "{text!r:.40} on line {line} has decimals or thousands. Which is the decimal mark?",
            kind="decimal",
            text=text,
            line=line,
        )
        raise AmbiguityError(question, "decimal", ".,")
    if delimiter not in (",", MIXED):
        notes.append(
            Note(
                "{text!r:.40} on line {line} was read as having decimals, not thousands.",
                kind="decimal",
                text=text,
                line=line,
            )
        )
    return numeric if mark == "," else np.zeros_like(numeric)


def _customary(block: Block, columns: Mask, delimiter: str | None) -> str | None:
    """The mark that custom settles when no cell does, or None when the file is truly ambiguous."""
    doubtful = block.doubtful & columns
    signs = {mark for mark in ".," if block.find(f".*[{mark}].*", doubtful).any()}
    if signs == {","}:
        return "," if delimiter == ";" else None
    if signs != {"."} or delimiter == ";":
        return None
    # No program writes 950 beside 1.200 unless the point groups thousands.
    seem_grouped = block.find("-?[1-9][0-9]*", columns).any(axis=0) & block.find(".*0", doubtful).any(axis=0)
    return None if seem_grouped.any() and delimiter not in (",", MIXED) else "."


def to_numbers(block: Block, numeric: Mask, commas: Mask, notes: list[str]) -> Array:
    """The value of each cell of the `numeric` columns, and NaN where there is none."""
    values = np.full(block.plain.shape, np.nan)
    grouped = np.zeros_like(numeric)
    for mark, other, columns in ((".", ",", numeric & ~commas), (",", ".", numeric & commas)):
        chosen = block.valid[mark] & columns
        if not chosen.any():
            continue
        text = block.pick(chosen)
        if pc.any(pc.match_substring_regex(text, "[^-0-9.eE]|-$" if mark == "." else "[^-0-9eE]|-$")).as_py():
            grouping = f"[{cells.GAPS}{other}]"
            grouped |= block.find(f".*{grouping}.*", chosen & ~block.plain).any(axis=0)
            spellings = {f"{grouping}|^[+]": "", f"[{cells.MINUSES}]": "-", "[dD]": "e", ",": "."}
            if block.accounting.any():
                spellings[r"^\(?(.*)[-)]$"] = r"-\1"
            for pattern, plain in spellings.items():
                text = pc.replace_substring_regex(text, pattern, plain)
        values[chosen] = np.asarray(pc.cast(text, pa.float64()))
    if grouped.any():
        notes.append(
            Caution("Thousands separators were removed from {names}.", kind="thousands", names=block.listing(grouped))
        )
    if (negated := numeric & block.accounting.any(axis=0)).any():
        notes.append(
            Caution(
                "In {names}, numbers written like {text!r:.40} were read as negative, as in accounts.",
                kind="accounting",
                names=block.listing(negated),
                text=block.first(block.accounting, int(np.argmax(negated)))[0],
            )
        )
    values[np.isinf(values)] = np.nan
    return values
