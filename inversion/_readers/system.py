"""Matrices, and systems of G, d and sigma."""

import re
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from scipy import sparse

from .. import _checks as check
from .._checks import Matrix, listing
from .._errors import AmbiguityError, InversionError
from .._problem import Problem
from . import archive, arrays, table
from .cells import words
from .layout import NUMBERS_AS_NAMES
from .roles import SIGMA_WORDS
from .source import DEFAULT_LIMITS, File, Source, decode
from .table import ReadOptions, choose_variable
from .typed import parse_matrix

LAST_COLUMN, SIMULATE, NO_SIGMA = "last column", "simulate", "none"
_G_WORDS = {"g", "a"}
_D_COLUMNS = {"d", "data", "obs", "dobs", "rhs", "dados", "donnees"}
_D_WORDS = {"d", "dn", "b", "y", "t", "data", "rhs", "obs", "dobs", "dados", "donnees"}


def _named_arrays(file: File, options: ReadOptions, notes: list[str], *, split: bool) -> dict[str, Matrix]:
    """With `split`, the columns of a table that are named like d or sigma become arrays of their own."""
    if file.kind not in ("text", "xlsx"):
        return arrays.read(file, options.get("limits", DEFAULT_LIMITS), notes)
    stem = file.name.split(".")[0] or "array"
    if file.kind == "text" and "delimiter" not in options and "decimal" not in options:
        text = re.sub(r"(?m)^[ \t]*[#%].*", "", decode(file.content, options.get("encoding"), [])).strip()
        if _is_typed(text):
            return {stem: parse_matrix(text)}
    read = table.from_file(file, options)
    if lost := [note for note in read.notes if note.startswith("Dropped") or note.endswith(NUMBERS_AS_NAMES)]:
        raise InversionError(f"{lost[0].replace('Dropped line', 'Line')} A matrix needs every entry.")
    notes += [note for note in read.notes if not note.startswith("No column names")]
    frame = read.frame[read.numeric]
    if (gaps := frame.isna().to_numpy().any(axis=1)).any():
        raise InversionError(f"Line {listing(read.lines[gaps])} lacks a number. A matrix needs every entry.")
    for name in read.frame.columns[1:]:
        if name not in frame and read.frame[name].str.match(r"\W*[0-9]").any():
            raise InversionError(f"Some entries of {name!r} are not plain numbers. A matrix needs every entry.")
    names = list(frame)
    counts = len(names) > 1 and len(frame) > 1 and (np.diff(frame[names[0]]) == 1).all()
    if counts and names[0] in ("column 1", "row") and names[1] != "column 2":
        notes.append(f"The first column only counts the rows, and was left out ({names.pop(0)!r}).")
    data = [at for at, name in enumerate(names) if split and words(name) and set(words(name)) <= _D_COLUMNS]
    if not data or len(names) == 1:
        return {stem: frame[names].to_numpy()}
    # G is what stands before d, or after it when d comes first; every other column is an array of its own.
    matrix = [name for name in names[: data[0]] or names[1:] if not set(words(name)) & SIGMA_WORDS]
    found = {name: frame[[name]].to_numpy() for name in names if name not in matrix}
    return {"G": frame[matrix].to_numpy(), **found} if matrix else found


def _is_typed(text: str) -> bool:
    """Whether the text is a matrix as MATLAB or Python write it, rather than a table."""
    if re.match(r"(?:\w+\s*=\s*)?(?:(?:np\.)?array\()?\[[\s\[]*[-+−.0-9½]", text):
        return True
    rows_by_semicolon = (
        re.search(r"[0-9] +[-+−.0-9][^;\n]*;\s*$", text.partition("\n")[0]) and text.count(";") <= text.count("\n") + 1
    )
    return bool(
        re.fullmatch(r"[-+−0-9.,;/eE\s]*", text)
        and ("/" in text or rows_by_semicolon or (";" in text and "\n" not in text))
    )


def read_matrix(source: Source, **options: Unpack[ReadOptions]) -> Matrix:
    """One matrix from text, .xlsx, .npy, .npz, .mat or Matrix Market (gzipped too); `variable` picks among several.

    The result is two-dimensional, and a csr_array when the file is sparse. The options are those of `read_table`.
    """
    file = table.open_file(source, options)
    if problem := archive.from_file(file, options.get("limits", DEFAULT_LIMITS)):
        found = {"G": problem.G, "d": problem.d[:, None]}
    else:
        found = _named_arrays(file, options, [], split=False)
    matrices = [name for name, array in found.items() if min(array.shape) > 1]
    return check.matrix(
        choose_variable(found, options.get("variable"), matrices or list(found), "variable"), "The matrix"
    )


def _prefer(names: list[str], known: set[str]) -> list[str]:
    return [name for name in names if set(words(name)) & known] or names


def read_system(
    *sources: Source,
    G: str | None = None,
    d: str | None = None,
    sigma: str | None = None,
    **options: Unpack[ReadOptions],
) -> Problem:
    """G, d and sigma from one file or several, in the formats of `read_matrix`.

    `G`, `d` and `sigma` name the arrays where shapes and usual names do not tell; a file with one array gives it its
    own name, without the ending. `d` may also be "last column" of the matrix, or "simulate" for the data of a smooth
    model; `sigma` may be "none".
    """
    notes: list[str] = []
    found: dict[str, Matrix] = {}
    for source in sources:
        file = table.open_file(source, options)
        if problem := archive.from_file(file, options.get("limits", DEFAULT_LIMITS)):
            if len(sources) > 1:
                raise InversionError("A saved problem is complete in itself. Open it alone.")
            return problem
        for name, array in _named_arrays(file, options, notes, split=True).items():
            found[f"{name} ({len(found) + 1})" if name in found else name] = array
    if not found:
        raise InversionError("Give at least one file.")

    matrices = [name for name, array in found.items() if min(array.shape) > 1]
    matrix = choose_variable(found, G, _prefer(matrices or list(found), _G_WORDS), "G")
    rows, used = matrix.shape[0], {"G": next(name for name in found if found[name] is matrix)}
    others = [name for name, array in found.items() if array is not matrix and min(array.shape) == 1]
    errors = [name for name in others if set(words(name)) & SIGMA_WORDS and max(found[name].shape) in (1, rows)]
    vectors = [name for name in others if max(found[name].shape) == rows and name not in errors and name != sigma]
    truth = None
    if d == SIMULATE:
        truth = np.sin(np.pi * (np.arange(matrix.shape[1]) + 0.5) / matrix.shape[1]) ** 2
        data = check.matrix(matrix) @ truth
        notes.append("d was simulated from a smooth model.")
    elif d == LAST_COLUMN:
        matrix, data = matrix[:, :-1], matrix[:, [-1]]
        notes.append("The last column was read as d.")
    elif d is None and not vectors:
        if wrong := [name for name in others if name not in errors and max(found[name].shape) > 1]:
            raise InversionError(
                f"G has {rows} rows, but {wrong[0]!r} has {max(found[wrong[0]].shape)} values. They must match."
            )
        raise AmbiguityError("There is a matrix but no d. Where should d come from?", "d", [LAST_COLUMN, SIMULATE])
    else:
        data = choose_variable(found, d, _prefer(vectors, _D_WORDS), "d")
        used["d"] = next(name for name in found if found[name] is data)
    spread: Any = None
    if sigma != NO_SIGMA and (sigma or errors):
        spread = choose_variable(found, sigma, errors, "sigma")
        used["sigma"] = next(name for name in found if found[name] is spread)
        spread = np.squeeze(spread.toarray() if sparse.issparse(spread) else spread)
    notes.append("Read " + ", ".join(f"{name!r} as {role}" for role, name in used.items()) + ".")
    if unused := [name for name in found if name not in used.values()]:
        notes.append(f"Not used: {listing(map(repr, unused))}.")
    return replace(Problem(matrix, data, spread, truth=truth), notes=tuple(notes))
