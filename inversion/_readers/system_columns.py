"""Which columns of a table are G, and which are d and sigma."""

import re

import numpy as np

from .._checks import listing
from .._errors import AmbiguityError, Caution, InversionError, Note, kind_of
from .._types import Matrix
from .frame import Table
from .text.cells import SIGMA_WORDS, words

LAST_COLUMN = "last column"
_D_COLUMNS = {"d", "data", "obs", "dobs", "observed", "rhs", "dados", "donnees"}
_BESIDE_G = set(
    "weight weights poids peso pesos pred predicted dpred calc dcalc residual residuals residu residuo "
    "id index row station datum variance".split()
)
"""Names of columns that belong with the data, and are no part of G."""


def matrix_columns(table: Table, notes: list[str]) -> list[str]:
    """The columns of numbers, checked to be whole."""
    for note in table.notes:
        if kind_of(note) in ("dropped_rows", "numbers_as_names"):
            raise InversionError("{cause} A matrix needs every entry.", kind="incomplete", cause=note)
    notes += [note for note in table.notes if kind_of(note) != "no_names"]
    names = table.numeric
    if (gaps := np.isnan(table.frame[names].to_numpy()).any(axis=1)).any():
        raise InversionError(
            "Line {lines} lacks a number. A matrix needs every entry.",
            kind="incomplete",
            lines=listing(table.lines[gaps]),
        )
    for name in table.frame.columns[1:].difference(names):
        if table.frame[name].str.match(r"\W*[0-9]").any():
            raise InversionError(
                "Some entries of {name!r} are not plain numbers. A matrix needs every entry.",
                kind="incomplete",
                name=name,
            )
    is_unnamed = len(names) > 1 and names[0] in ("column 1", "row") and names[1] != "column 2"
    if is_unnamed and len(table.frame) > 1 and (np.diff(table.frame[names[0]]) == 1).all():
        notes.append(
            Note("The first column only counts the rows, and was left out ({name!r}).", kind="unused", name=names[0])
        )
        return names[1:]
    return names


def split(table: Table, names: list[str], given: dict[str, str | None], notes: list[str]) -> dict[str, Matrix]:
    """G, and every other column as an array of its own; nothing when no column is d.

    `given` holds what the caller said of "G", "d" and "sigma".
    """
    data = [name for name in names if name == given["d"]] or [name for name in names if _is_data(name)]
    if not data or len(names) == 1 or given["d"] == LAST_COLUMN:
        return {}
    apart = {*data, given["sigma"], *filter(_is_data, names)}
    apart |= {name for name in names if set(words(name)) & (SIGMA_WORDS | _BESIDE_G)}
    matrix = [name for name in names if name not in apart]
    listed = [name.strip() for name in (given["G"] or "").split(",")]
    if set(listed) <= set(names):
        matrix = listed
    else:
        matrix = _in_order(_either_side(matrix, set(names[: names.index(data[0])])), notes)
    others = set(names) - set(matrix)
    found: dict[str, Matrix] = {name: table.frame[[name]].to_numpy() for name in names if name in others}
    if not matrix:
        return found
    notes.append(Note("The columns of G are {names}.", kind="columns", names=listing(map(repr, matrix))))
    return {given["G"] if given["G"] and matrix == listed else "G": table.frame[matrix].to_numpy(), **found}


def _is_data(name: str) -> bool:
    return bool(words(name)) and set(words(name)) <= _D_COLUMNS


def _family(name: str) -> str:
    """What g1, g2 and g3 share."""
    return re.sub("[0-9]+", "#", name.lower())


def _either_side(matrix: list[str], before_d: set[str]) -> list[str]:
    """Numbered columns before d go on after it under like names. Of any others, the caller must say which are G."""
    before = [name for name in matrix if name in before_d]
    after = [name for name in matrix if name not in before_d]
    if not before or not after:
        return matrix
    families = set(map(_family, before))
    if len(families) == 1 and "#" in _family(before[0]):
        return [name for name in matrix if _family(name) in families]
    choices = [", ".join(columns) for columns in (before, matrix, after)]
    raise AmbiguityError(Note("Which columns make G?", kind="columns"), "G", choices)


def _in_order(matrix: list[str], notes: list[str]) -> list[str]:
    """g1 is the first column of G wherever it stands. Other numbers in names, such as powers, need not mean that."""
    numbers = [re.findall("[0-9]{1,9}", name) for name in matrix]
    if len(set(map(_family, matrix))) != 1 or any(len(found) != 1 for found in numbers):
        return matrix
    by_number = [name for _, name in sorted(zip((int(found[0]) for found in numbers), matrix, strict=True))]
    if by_number == matrix:
        return matrix
    ordered = by_number if words(matrix[0])[:1] == ["g"] else matrix
    names = listing(map(repr, ordered))
    notes.append(Caution("The parameters are in the order of the columns {names}.", kind="column_order", names=names))
    return ordered
