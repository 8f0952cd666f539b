"""The last step of every table, whatever its format: numbers that stand for something else are found."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import listing
from .._errors import Caution, InversionError, Note
from .._types import Array, Indices
from .frame import Table
from .options import ReadOptions
from .text.cells import words
from .text.dates import compact_to_years

MOST_ALIKE = 20
"""A wide table may deserve the same caution for every column. This many are enough to make the point."""
_DATE_WORDS = set("date dates datetime timestamp day jour dia fecha month mois mes ymd yyyymmdd aaaammjj".split())
_TIME_WORDS = set("time temps tempo data epoch utc".split())


def table(
    columns: Mapping[str, "Array | pd.Series[str]"],
    lines: Indices,
    units: Mapping[str, str],
    options: ReadOptions,
    notes: list[str],
    declared_missing: Iterable[float] = (),
) -> Table:
    placeholders = [*declared_missing, *check.numbers(options.get("missing", ()), "missing").ravel()]
    finished = dict(columns)
    doubts: list[Caution] = []
    dates: list[str] = []
    textual: list[str] = []
    has_numbers = False
    for name, values in columns.items():
        if not isinstance(values, np.ndarray):
            textual.append(name)
            continue
        is_missing = ~np.isfinite(values)
        for placeholder in placeholders:
            is_missing |= values == placeholder
        finished[name] = values = np.where(is_missing, np.nan, values)
        if is_missing.all():
            continue
        has_numbers = True
        if (years := _as_dates(name, values, doubts)) is not None:
            finished[name] = years
            dates.append(name)
        elif len(doubts) < MOST_ALIKE:
            doubts += _placeholders(name, values, lines)
    if not has_numbers:
        raise InversionError(
            "No column of numbers was found. Check the separator and the decimal mark.", kind="no_numbers"
        )
    if dates:
        notes.append(
            Note("The dates in {names} were turned into decimal years.", kind="dates", names=listing(map(repr, dates)))
        )
    notes += doubts[:MOST_ALIKE]
    if textual:
        notes.append(Note("Kept as text, not numbers: {names}.", kind="text", names=listing(map(repr, textual))))
    return Table(pd.DataFrame(finished), tuple(notes), lines, units)


def _as_dates(name: str, values: Array, doubts: list[Caution]) -> Array | None:
    """Decimal years for numbers such as 20191230, when the name of their column says that they are dates."""
    known = values[~np.isnan(values)]
    if known.min() < 1e4 or known.max() >= 1e14 or (known % 1).any():
        return None
    years = compact_to_years(values)
    named = set(words(name, brackets=True))
    if years is not None and named & (_DATE_WORDS | _TIME_WORDS):
        return years
    if years is not None or (named & _DATE_WORDS and 1e5 <= known.max() < 1e8):
        doubts.append(
            Caution(
                "{name!r} may hold dates, such as {example:.0f}, but was read as plain numbers, which would jump "
                "between months or years. To have dates, write them as 2020-07-31.",
                kind="maybe_dates",
                name=name,
                example=known[0],
            )
        )
    return None


def _placeholders(name: str, values: Array, lines: Indices) -> list[Caution]:
    """Point out values such as −99.99 that stand apart at one end of a column."""
    known = values[~np.isnan(values)]
    if len(known) < 3:
        return []
    found = []
    for end in sorted({float(known.min()), float(known.max())}):
        digits = f"{abs(end):.10g}".replace(".", "").strip("0")
        is_usual = bool(re.fullmatch("99+|99925|32768", digits)) or abs(end) >= 1e30
        if (not is_usual and end != -1) or not len(others := known[known != end]):
            continue
        with np.errstate(over="ignore"):
            stands_apart = np.abs(others - end).min() > np.ptp(others)
        has_odd_sign = end < 0 <= others.min()
        is_repeated = len(known) - len(others) > 2
        if (is_usual and (stands_apart or has_odd_sign)) or (has_odd_sign and is_repeated):
            found.append(
                Caution(
                    "{value:g} in {name!r} looks like a placeholder for a missing value (line {lines}). "
                    "It was kept; list it as missing to drop it.",
                    kind="placeholder",
                    value=end,
                    name=name,
                    lines=listing(lines[values == end], 4),
                )
            )
    return found
