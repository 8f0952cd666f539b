"""Dates as decimal years, so that they can serve as x."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .._checks import Array
from .._errors import AmbiguityError
from . import cells
from .columns import Column, matches

_MONTHS = "jan|feb fev fév|mar|apr avr abr|may mai|jun juin|jul juil|aug aou aoû ago|sep set|oct out|nov|dec déc dez"


def to_years(column: Column, day_first: bool | None, notes: list[str]) -> Array | None:
    """The column as decimal years, or None when it does not hold dates."""
    pattern = next((pattern for pattern in cells.DATES if column.mostly(matches(column.text, pattern))), None)
    if pattern is None:
        return None
    found = pc.extract_regex(column.text, f"^{pattern}$")
    text = {part.name: values for part, values in zip(found.type, found.flatten(), strict=True)}

    def number(name: str, default: float) -> Array:
        if name not in text:
            return np.full(len(column.text), default)
        filled = pc.if_else(pc.equal(text[name], ""), str(default), text[name])
        return pc.cast(filled, pa.float64()).to_numpy(zero_copy_only=False)

    def has(name: str, form: str) -> Any:
        return matches(pc.fill_null(text[name], ""), form, ignore_case=True) if name in text else False

    year, month, day = number("year", 0), number("month", np.nan), number("day", 1)
    if "a" in text:
        a, b = number("a", 0), number("b", 0)
        if day_first is None:
            if (a > 12).any() == (b > 12).any() and (np.abs(a - b) > 0).any():
                example = column.quote(np.abs(a - b) > 0)
                raise AmbiguityError(f"Does the day come first in {example}?", "day_first", [True, False])
            day_first = bool((a > 12).any())
        day, month = (a, b) if day_first else (b, a)
    for index, names in enumerate(_MONTHS.split("|") if "name" in text else (), 1):
        month[has("name", f"(?:{names.replace(' ', '|')}).*")] = index
    if (year < 100).any():
        year = year + np.where(year < 69, 2000, np.where(year < 100, 1900, 0))
        notes.append(f"Two-digit years in {column.name!r} were placed in 1969 to 2068.")

    hour = np.where(has("half", "[ap]"), number("hour", 0) % 12 + 12 * has("half", "p"), number("hour", 0))
    seconds = 3600 * hour + 60 * number("minute", 0) + number("second", 0)
    for zone in set(pc.unique(text["zone"]).to_pylist()) - {None, "", "Z"} if "zone" in text else ():
        seconds -= has("zone", zone.replace("+", "[+]")) * int(zone[0] + "60") * (60 * int(zone[1:3]) + int(zone[-2:]))
    parts = pd.DataFrame({"year": year, "month": month, "day": day}).fillna(0).astype(int)
    dates = pd.to_datetime(parts, errors="coerce").dt
    years = year + (dates.day_of_year.to_numpy(float) - 1 + seconds / 86400) / (
        365 + dates.is_leap_year.to_numpy(float)
    )
    notes.append(f"The dates in {column.name!r} were turned into decimal years.")
    column.report_unread(np.isnan(years) & ~column.missing, "date", notes)
    return years
