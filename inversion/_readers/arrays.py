"""Named arrays, from the files of NumPy, SciPy, MATLAB and Octave, and from Matrix Market."""

from collections import Counter
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from .._checks import listing
from .._errors import AmbiguityError, InversionError, Note
from .._types import Array, Matrix
from .encoding import decode
from .formats import matlab, matrix_market, numpy_files, octave
from .formats.variables import Stored, Variable
from .limits import Limits, damaged
from .source import File

FORMATS = ("npy", "npz", "mat", "mat73", "octave", "mtx")
T = TypeVar("T")


def read(file: File, limits: Limits, notes: list[str]) -> dict[str, Matrix]:
    """Every real vector and matrix in the file, by name, with two dimensions."""
    usable: dict[str, Matrix] = {}
    skipped: list[str] = []
    size = 0
    for name, array in _shorten(_stored(file, limits)).items():
        if not isinstance(array, np.ndarray):
            usable[name] = array
        elif array.dtype.kind in "biuf" and array.ndim <= 2 and array.size:
            if array.dtype != np.float64:  # bytes grow eightfold as they become floats
                size += 8 * array.size
                limits.check("unpacked_bytes", size)
            with np.errstate(invalid="ignore", over="ignore"):
                usable[name] = array.astype(float, copy=False).reshape(len(array) if array.ndim else 1, -1)
        else:
            skipped.append(name)
    usable = {name: array for name, array in usable.items() if 0 not in array.shape}
    if skipped:
        notes.append(
            Note("Skipped what is not a real vector or matrix: {names}.", kind="skipped", names=listing(skipped))
        )
    if not usable:
        raise InversionError("The file holds no vector or matrix of real numbers.", kind="no_numbers")
    return usable


def _stored(file: File, limits: Limits) -> Mapping[str, Variable]:
    if file.kind == "mtx":
        return {file.stem: matrix_market.read(decode(file.content, None, []), limits)}
    if file.kind == "octave":
        return octave.read(decode(file.content, None, []), limits)
    if file.kind == "mat":
        return matlab.read(file.content, limits)
    if file.kind == "mat73":
        return matlab.read_hdf5(file.content, limits)
    if file.kind == "npy":
        return _fields(file.stem, numpy_files.single(file.content, limits))
    members = numpy_files.members(file.content, limits)
    if {"format", "shape", "data"} <= set(members):
        with damaged("sparse matrix"):
            return {file.stem: numpy_files.from_parts(members, members["format"].astype(str).item(), limits)}
    return {name: field for member, array in members.items() for name, field in _fields(member, array).items()}


def _fields(name: str, array: Stored) -> dict[str, Stored]:
    """NumPy's array of records, like a structure, holds one array in each field."""
    if not array.dtype.names:
        return {name: array}
    return {f"{name}.{field}": np.asarray(array.view(np.recarray)[field]) for field in array.dtype.names}


def _shorten(found: Mapping[str, T]) -> dict[str, T]:
    """When a file holds nothing but structures, their fields go by their own names wherever those are unique."""
    if not all("." in name for name in found):
        return dict(found)
    short = {name: name.rpartition(".")[2] for name in found}
    counts = Counter(short.values())
    return {short[name] if counts[short[name]] == 1 else name: array for name, array in found.items()}


def outermost(found: Mapping[str, Matrix]) -> list[str]:
    """The names to choose from unasked. Beside plain arrays, a structure usually holds settings."""
    plain = [name for name, array in found.items() if "." not in name and max(array.shape) > 1]
    return [name for name in found if "." not in name] if plain else list(found)


def dense(array: Matrix, limits: Limits) -> Array:
    if isinstance(array, np.ndarray):
        return array
    limits.check_shape(array.shape)
    return array.toarray()


def choose(found: Mapping[str, Matrix], name: str | None, candidates: list[str], argument: str) -> str:
    """The name that the caller gave as `argument`, or else the only candidate."""
    if name is None and len(candidates) == 1:
        return candidates[0]
    if name is None and argument == "variable":
        raise AmbiguityError(Note("There are several arrays. Which is meant?", kind="variable"), argument, candidates)
    if name is None:
        question = Note("There are several arrays. Which one is {role}?", kind="variable", role=argument)
        raise AmbiguityError(question, argument, candidates)
    if name in found:
        return name
    # A field of a structure may be named with or without it: "data.x" or "x".
    alike = [known for known in found if name.rpartition(".")[2] == known or known.rpartition(".")[2] == name]
    if len(alike) != 1:
        raise InversionError(
            "There is no array {name!r}. Choose from {names}.", kind="no_array", name=name, names=listing(found, 20)
        )
    return alike[0]
