"""Matrices, and systems of G, d and sigma."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from .. import _checks as check
from .._errors import AmbiguityError, InversionError, Note
from .._problem import Problem
from .._types import Matrix
from . import archive, arrays, system_columns, table, typed
from .encoding import decode
from .options import ReadOptions, limits_of
from .source import File, Source
from .system_columns import LAST_COLUMN
from .text.cells import SIGMA_WORDS, words
from .unused import note_unused

SIMULATE, NO_SIGMA = "simulate", "none"
_G_WORDS = {"g", "a"}
_D_WORDS = {"d", "dn", "b", "y", "t", "data", "rhs", "obs", "dobs", "observed", "dados", "donnees"}


def named_arrays(
    file: File, options: ReadOptions, notes: list[str], given: dict[str, str | None] | None = None
) -> dict[str, Matrix]:
    """The arrays of any file; a table is one. With what was `given` of G, d and sigma, it is split into those."""
    if file.kind in arrays.FORMATS:
        return arrays.read(file, limits_of(options), notes)
    may_be_typed = file.kind == "text" and not {"delimiter", "decimal"} & set(options)
    if may_be_typed and len(file.content) <= 4 * typed.MOST_CHARACTERS:
        text = re.sub(r"(?m)^[ \t]*[#%].*", "", decode(file.content, options.get("encoding"), [])).strip()
        if typed.is_typed(text):
            return {file.stem: typed.parse_matrix(text)}
    read = table.from_file(file, options)
    names = system_columns.matrix_columns(read, notes)
    if given and (found := system_columns.split(read, names, given, notes)):
        return found
    return {file.stem: read.frame[names].to_numpy()}


def read_matrix(source: Source, **options: Unpack[ReadOptions]) -> Matrix:
    """Read one matrix from text, a workbook, .npy, .npz, .mat or Matrix Market.

    Parameters
    ----------
    source
        A path, bytes or an open file.
    **options
        Those of `read_table`. `variable` picks among several arrays.

    Returns
    -------
    ndarray or csr_array
        It has two dimensions, and is sparse when the file is.

    Examples
    --------
    >>> read_matrix(b"1;0\\n5;-1,5").tolist()
    [[1.0, 0.0], [5.0, -1.5]]
    """
    file = table.open_file(source, options)
    if problem := archive.from_file(file, limits_of(options)):
        found = {"G": problem.G, "d": problem.d[:, None]}
    else:
        found = named_arrays(file, options, [])
    name = arrays.choose(found, options.get("variable"), _matrices(found), "variable")
    return check.matrix(found[name], Note("The matrix"))


def read_system(
    *sources: Source,
    G: str | None = None,
    d: str | None = None,
    sigma: str | None = None,
    **options: Unpack[ReadOptions],
) -> Problem:
    """Read the system d = Gm, with its uncertainty, from one file or several.

    Parameters
    ----------
    *sources
        Paths, bytes or open files, in the formats of `read_matrix`. A table may hold G, d and sigma in any order.
    G, d, sigma
        The names of the arrays or columns, where shapes and usual names do not tell. A file with one array gives it its
        own name, without the ending. `G` may list columns, as in "a, b". `d` may also be "last column" of the matrix,
        or "simulate" for the data of a smooth model. `sigma` may be "none".
    **options
        Those of `read_table`.

    Returns
    -------
    Problem

    Examples
    --------
    >>> problem = read_system(b"d,g1,g2\\n1.5,1,0\\n4.5,0,2\\n3.5,1,1")
    >>> problem, problem.d
    (Problem(3 data, 2 parameters), array([1.5, 4.5, 3.5]))
    """
    given = {"G": G, "d": d, "sigma": sigma}
    for role, name in given.items():
        if name is not None:
            check.text(name, role)
    notes: list[str] = []
    found: dict[str, Matrix] = {}
    for source in sources:
        file = table.open_file(source, options)
        if problem := archive.from_file(file, limits_of(options)):
            if len(sources) > 1:
                raise InversionError("A saved problem is complete in itself. Open it alone.", kind="not_alone")
            return problem
        for name, array in named_arrays(file, options, notes, given).items():
            found[f"{name} ({len(found) + 1})" if name in found else name] = array
    if not found:
        raise InversionError("Give at least one file.", kind="no_file")
    return _assemble(found, G, d, sigma, options, notes)


def _matrices(found: Mapping[str, Matrix]) -> list[str]:
    for names in (arrays.outermost(found), list(found)):
        if matrices := [name for name in names if min(found[name].shape) > 1]:
            return matrices
    return arrays.outermost(found)


def _prefer(names: Sequence[str], known: set[str]) -> list[str]:
    """The names that hold a known word; among those, the arrays that stand outside any structure."""
    named = [name for name in names if set(words(name.rpartition(".")[2])) & known] or list(names)
    return [name for name in named if "." not in name] or named


def _assemble(
    found: Mapping[str, Matrix], G: str | None, d: str | None, sigma: str | None, options: ReadOptions, notes: list[str]
) -> Problem:
    used = {"G": arrays.choose(found, G, _prefer(_matrices(found), _G_WORDS), "G")}
    matrix = found[used["G"]]
    rows, columns = matrix.shape
    lengths = {name: max(array.shape) for name, array in found.items() if name != used["G"] and min(array.shape) == 1}
    errors = [name for name in lengths if set(words(name)) & SIGMA_WORDS and lengths[name] in (1, rows)]
    vectors = [name for name in lengths if lengths[name] == rows and name not in errors and name != sigma]
    truth = None
    data: Matrix
    if d == SIMULATE:
        truth = np.sin(np.pi * (np.arange(columns) + 0.5) / columns) ** 2
        data = check.matrix(matrix) @ truth
        notes.append(Note("d was simulated from a smooth model.", kind="simulated"))
    elif d == LAST_COLUMN:
        matrix, data = matrix[:, :-1], matrix[:, -1:]
        notes.append(Note("The last column was read as d.", kind="columns"))
    elif d is None and not vectors:
        raise _no_data({name: length for name, length in lengths.items() if name not in errors}, rows)
    else:
        used["d"] = arrays.choose(found, d, _prefer(vectors, _D_WORDS), "d")
        data = found[used["d"]]
    notes += [Note("Read {name!r} as {role}.", kind="columns", name=name, role=role) for role, name in used.items()]

    spread = None
    # A setting called "err" in a structure says nothing of a d that stands outside it.
    errors = [name for name in errors if "." not in name or "." in used.get("d", "")]
    if sigma != NO_SIGMA and (sigma or errors):
        used["sigma"] = arrays.choose(found, sigma, errors, "sigma")
        spread = np.squeeze(arrays.dense(found[used["sigma"]], limits_of(options)))
        notes.append(Note("Read {name!r} as {role}.", kind="columns", name=used["sigma"], role="sigma"))
    note_unused(found, used.values(), notes)
    return replace(Problem(matrix, check.numbers(data, "d"), spread, truth=truth), notes=tuple(notes))


def _no_data(lengths: Mapping[str, int], rows: int) -> InversionError:
    for name, length in lengths.items():
        if length > 1:
            return InversionError(
                "G has {rows} rows, but {name!r} has {length} values. They must match.",
                kind="shape",
                rows=rows,
                name=name,
                length=length,
            )
    question = Note("There is a matrix but no d. Where should d come from?", kind="no_data")
    return AmbiguityError(question, "d", [LAST_COLUMN, SIMULATE])
