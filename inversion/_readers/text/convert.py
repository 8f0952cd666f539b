"""From cells of text to a table of numbers, dates and words."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._checks import listing
from ..._errors import Caution, Note
from ..._types import Array, Mask
from .. import finish
from ..frame import Table
from ..options import ReadOptions
from . import columns, dates
from .columns import Block
from .layout import Layout
from .records import MIXED, SPACES

_SEPARATED = {
    "\t": Note("Columns are separated by tabs.", kind="delimiter"),
    ";": Note("Columns are separated by semicolons.", kind="delimiter"),
    "|": Note("Columns are separated by bars.", kind="delimiter"),
    ",": Note("Columns are separated by commas.", kind="delimiter"),
    SPACES: Note("Columns are separated by spaces.", kind="delimiter"),
    MIXED: Caution("Both commas and tabs were read as separating the columns.", kind="delimiter"),
}


def to_table(
    layout: Layout, delimiter: str | None, options: ReadOptions, notes: list[str], *, has_rules: bool = False
) -> Table:
    """A format that `has_rules` never groups thousands, so a comma in a number can only be its decimal mark."""
    block = Block(layout.names, layout.text, layout.lines)
    is_filled = np.asarray(~block.find("", block.missing).all(axis=0))
    used = [at for at, name in enumerate(layout.names) if name or is_filled[at]]
    names = dict(zip(used, _unique([layout.names[at] for at in used], notes), strict=True))
    block.names = [names.get(at, "") for at in range(len(layout.names))]

    numeric = block.mostly(block.valid["."] | block.valid[","])
    numeric[list(layout.numeric)] = True
    numeric[list(layout.textual)] = False
    if options.get("decimal") is not None:
        commas = numeric & (check.one_of(options["decimal"], "decimal", ".,") == ",")
    elif has_rules:
        commas = numeric & block.find("[^.]*,[^.]*", block.valid[","] & ~block.plain).any(axis=0)
    else:
        commas = columns.decimal_commas(block, numeric, delimiter, notes)
    if commas.any():
        notes.insert(0, Note("The decimal mark is a comma.", kind="decimal"))
    if delimiter in _SEPARATED and len(used) > 1:
        notes.insert(0, _SEPARATED[delimiter])

    values = columns.to_numbers(block, numeric, commas, notes)
    is_text = ~numeric & ~block.missing.all(axis=0)
    dated = dates.to_years(block, is_text, values, options.get("day_first"), notes)
    is_text &= ~dated
    notes += _unread(block, np.isnan(values) & ~block.missing & ~is_text, dated)
    found: dict[str, Array | pd.Series[str]] = {}
    for at, name in names.items():
        if is_text[at]:
            found[name] = layout.text.take(np.arange(at, len(layout.text), len(layout.names))).to_pandas()
        else:
            found[name] = values[:, at]
    units = {name: layout.units[at] for at, name in names.items() if layout.units[at].strip("-–—")}
    return finish.table(found, layout.lines, units, options, notes, layout.missing)


def _unique(names: list[str], notes: list[str]) -> list[str]:
    result: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for place, name in enumerate(names, 1):
        name = wanted = name or f"column {place}"
        while name in result:
            copies[wanted] += 1
            name = f"{wanted} ({copies[wanted] + 1})"
        result[name] = None
    if copies:
        notes.append(Note("Repeated column names were numbered: {names}.", kind="names", names=listing(copies)))
    return list(result)


def _unread(block: Block, unread: Mask, dated: Mask) -> Iterator[Caution]:
    """Cautions on the cells that are neither what their column holds nor marked as missing."""
    flawed = np.flatnonzero(unread.any(axis=0))
    for column in flawed[: finish.MOST_ALIKE]:
        text, _ = block.first(unread, column)
        name, lines = block.names[column], listing(block.lines[unread[:, column]])
        if dated[column]:
            yield Caution(
                "In {name!r}, what is not a date, such as {text!r:.40}, counts as missing: line {lines}.",
                kind="unread_cell",
                name=name,
                text=text,
                lines=lines,
            )
        else:
            yield Caution(
                "In {name!r}, what is not a number, such as {text!r:.40}, counts as missing: line {lines}.",
                kind="unread_cell",
                name=name,
                text=text,
                lines=lines,
            )
    if rest := [repr(block.names[column]) for column in flawed[finish.MOST_ALIKE :]]:
        yield Caution(
            "Cells that cannot be read count as missing in {names} too.", kind="unread_cell", names=listing(rest)
        )
