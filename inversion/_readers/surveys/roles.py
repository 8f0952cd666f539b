"""A reading of a survey says which column plays each role."""

from collections.abc import Mapping
from numbers import Integral

from ..._checks import listing
from ..._errors import InversionError
from ..frame import Table

ROLES = ("source_x", "source_y", "source_z", "receiver_x", "receiver_y", "receiver_z", "time", "sigma")
ENDS = ("source", "receiver")
PLANE = ("source_x", "source_z", "receiver_x", "receiver_z")
Reading = dict[str, str]


def has_both_ends(reading: Reading) -> bool:
    return set(PLANE) <= set(reading) and ("source_y" in reading) == ("receiver_y" in reading)


def end_columns(reading: Reading, end: str) -> tuple[str, ...]:
    return tuple(reading[f"{end}_{axis}"] for axis in "xyz" if f"{end}_{axis}" in reading)


def coordinates(reading: Reading) -> tuple[str, ...]:
    return end_columns(reading, "source") + end_columns(reading, "receiver")


def in_order(reading: Reading) -> Reading:
    return {role: reading[role] for role in ROLES if role in reading}


def spell(reading: Reading) -> str:
    """The reading in symbols, to stand inside a sentence of any language."""
    source, receiver = (", ".join(map(repr, end_columns(reading, end))) for end in ENDS)
    sigma = f", σ = {reading['sigma']!r}" if "sigma" in reading else ""
    return f"({source}) → ({receiver}), t = {reading['time']!r}{sigma}"


def given(table: Table, columns: Mapping[str, str | int]) -> Reading:
    """Check the caller's own reading; a column is a name, or a position counting from 0."""
    if not isinstance(columns, Mapping):
        raise InversionError("columns must map roles to columns, as in {'time': 't', …}.", kind="columns")
    reading, names = {}, list(table.frame.columns)
    for role, column in columns.items():
        if role not in ROLES:
            raise InversionError(
                "In columns, {role!r} is not a role. Use {roles}.", kind="columns", role=role, roles=listing(ROLES)
            )
        is_position = isinstance(column, Integral) and 0 <= int(column) < len(names)
        reading[role] = names[int(column)] if is_position else str(column)
    if not has_both_ends(reading) or "time" not in reading:
        raise InversionError(
            "columns must assign source_x, source_z, receiver_x, receiver_z and time, and both y or neither.",
            kind="columns",
        )
    for name in reading.values():
        if len(shared := [role for role in reading if reading[role] == name]) > 1:
            raise InversionError(
                "{name!r} is both {first} and {second}. Give each role a column of its own.",
                kind="columns",
                name=name,
                first=shared[0].replace("_", " "),
                second=shared[1].replace("_", " "),
            )
    table.complete(list(reading.values()))
    return reading
