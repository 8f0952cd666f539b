"""Dates as decimal years, so that they can serve as x."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..._errors import AmbiguityError, Note
from ..._types import Array, Mask
from . import cells
from .columns import Block, matches

_MONTHS = "jan|feb fev fév|mar|apr avr abr|may mai|jun juin|jul juil|aug aou aoû ago|sep set|oct out|nov|dec déc dez"
_SECONDS_A_DAY = 86400


def decimal_years(year: Array, month: Array, day: Array, seconds: Array) -> Array:
    """The year, plus the share of it that has gone by; NaN for a date that does not exist."""
    exists = (month >= 1) & (month <= 12) & (day >= 1) & np.isfinite(year)
    new_year = (np.where(exists, year, 1970) - 1970).astype(int).astype("datetime64[Y]")
    first_of_month = new_year.astype("datetime64[M]") + np.where(exists, month - 1, 0).astype(int)

    def days_since_new_year(date: NDArray[np.datetime64]) -> Array:
        return np.asarray(date.astype("datetime64[D]") - new_year.astype("datetime64[D]"), dtype=float)

    days = days_since_new_year(first_of_month) + day - 1
    exists &= days < days_since_new_year(first_of_month + 1)
    return np.where(exists, year + (days + seconds / _SECONDS_A_DAY) / days_since_new_year(new_year + 1), np.nan)


def compact_to_years(values: Array) -> Array | None:
    """Decimal years, if every whole number is a date YYYYMMDD, with or without hours, minutes and seconds."""
    digits = len(f"{np.nanmax(values):.0f}")
    if digits not in (8, 10, 12, 14):
        return None
    date, time = np.divmod(np.nan_to_num(values) * 10.0 ** (14 - digits), 1e6)
    year, month, day = date // 10000, date // 100 % 100, date % 100
    hour, minute, second = time // 10000, time // 100 % 100, time % 100
    years = decimal_years(year, month, day, 3600 * hour + 60 * minute + second)
    is_date = (years >= 1700) & (years < 2200) & (hour <= 24) & (minute < 60) & (second <= 60)
    return years if (is_date | np.isnan(values)).all() else None


def to_years(block: Block, candidates: Mask, values: Array, day_first: bool | None, notes: list[str]) -> Mask:
    """Find the columns of dates among the `candidates`, and write their decimal years into `values`."""
    dated = np.zeros_like(candidates)
    candidates = candidates & block.find(cells.ANY_DATE, candidates).any(axis=0)
    for pattern in cells.DATES:
        columns = block.mostly(block.find(pattern, candidates & ~dated))
        if columns.any():
            values[:, columns] = _years(block, columns, pattern, day_first, notes)
            dated |= columns
    if dated.any():
        notes.append(
            Note("The dates in {names} were turned into decimal years.", kind="dates", names=block.listing(dated))
        )
    return dated


def _years(block: Block, columns: Mask, pattern: str, day_first: bool | None, notes: list[str]) -> Array:
    found = pc.extract_regex(block.pick(columns), f"^{pattern}$")
    text = {part.name: values for part, values in zip(found.type, found.flatten(), strict=True)}
    shape = len(block.lines), int(columns.sum())

    def number(name: str, default: float) -> Array:
        if name not in text:
            return np.full(shape, default, dtype=float)
        filled = pc.if_else(pc.equal(text[name], ""), str(default), text[name])
        return np.array(pc.cast(filled, pa.float64()), dtype=float).reshape(shape)

    def has(name: str, form: str) -> Mask:
        if name not in text:
            return np.zeros(shape, dtype=bool)
        return matches(pc.fill_null(text[name], ""), form, ignore_case=True).reshape(shape)

    year, month, day = number("year", 0), number("month", np.nan), number("day", 1)
    if "a" in text:
        a, b = number("a", 0), number("b", 0)
        is_day_first = _day_comes_first(block, columns, a, b) if day_first is None else day_first
        day, month = np.where(is_day_first, a, b), np.where(is_day_first, b, a)
    if "name" in text:
        for index, names in enumerate(_MONTHS.split("|"), 1):
            month[has("name", f"(?:{names.replace(' ', '|')}).*")] = index
    if (year < 100).any():
        year = np.select([year < 69, year < 100], [year + 2000, year + 1900], year)
        notes.append(
            Note("Two-digit years in {names} were placed in 1969 to 2068.", kind="dates", names=block.listing(columns))
        )

    hour = number("hour", 0)
    hour = np.select([has("half", "a"), has("half", "p")], [hour % 12, hour % 12 + 12], hour)
    seconds = 3600 * hour + 60 * number("minute", 0) + number("second", 0)
    zones = set(pc.unique(text["zone"]).to_pylist()) if "zone" in text else set()
    for zone in zones - {None, "", "Z"}:
        ahead = 3600 * int(zone[1:3]) + 60 * int(zone[-2:])
        seconds[has("zone", zone.replace("+", "[+]"))] -= ahead if zone[0] == "+" else -ahead
    return decimal_years(year, month, day, seconds)


def _day_comes_first(block: Block, columns: Mask, a: Array, b: Array) -> Mask:
    """For each column of dates a/b/year: a number above 12 is no month."""
    a_is_day, b_is_day = (a > 12).any(axis=0), (b > 12).any(axis=0)
    doubtful = np.zeros(block.plain.shape, dtype=bool)
    doubtful[:, columns] = (a_is_day == b_is_day) & (np.abs(a - b) > 0)
    if doubtful.any():
        text, line = block.first(doubtful, int(np.argmax(doubtful.any(axis=0))))
        question = Note(
            "Does the day come first in {text!r:.40} on line {line}?", kind="day_first", text=text, line=line
        )
        raise AmbiguityError(question, "day_first", [True, False])
    return np.asarray(a_is_day)
