"""The keywords that every reader takes."""

from collections.abc import Iterable
from typing import TypedDict

from .. import _checks as check
from .._errors import InversionError
from .limits import DEFAULT_LIMITS, Limits


class ReadOptions(TypedDict, total=False):
    """Each one settles something that is otherwise guessed, or asked. `read_table` describes them."""

    delimiter: str
    decimal: str
    day_first: bool
    encoding: str
    sheet: str
    variable: str
    missing: Iterable[float]
    limits: Limits


def check_options(options: ReadOptions) -> None:
    if unknown := set(options) - set(ReadOptions.__annotations__):
        raise TypeError(f"Unexpected keyword argument {sorted(unknown)[0]!r}")
    for name in ("delimiter", "decimal", "encoding", "sheet", "variable"):
        if (value := options.get(name)) is not None:
            check.text(value, name)
    if (day_first := options.get("day_first")) not in (True, False, None):
        raise InversionError("day_first must be True or False, not {value!r:.40}.", kind="not_bool", value=day_first)


def limits_of(options: ReadOptions) -> Limits:
    limits = options.get("limits", DEFAULT_LIMITS)
    if not isinstance(limits, Limits):
        raise InversionError("limits must be an inversion.Limits, such as Limits(rows=1000).", kind="not_limits")
    return limits
