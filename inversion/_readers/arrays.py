"""Named arrays from NumPy, MATLAB and Matrix Market files. Sizes are checked first, and nothing is unpickled."""

import io
import re
import zipfile
from typing import IO, Any

import numpy as np
from scipy import sparse

from .._checks import Matrix, listing
from .._errors import InversionError
from . import matlab
from .source import File, Limits, damaged, decode

SPARSE_PARTS = ("data", "indices", "indptr", "shape")


def read(file: File, limits: Limits, notes: list[str]) -> dict[str, Matrix]:
    """Every real vector and matrix in the file, by name."""
    stem = file.name.split(".")[0] or "array"
    if file.kind == "mtx":
        found = {stem: _matrix_market(file.content, limits)}
    elif file.kind == "mat":
        found = matlab.read(file.content, limits, notes)
    elif file.kind == "npy":
        with damaged("a .npy file"):
            found = {stem: _npy(io.BytesIO(file.content), len(file.content), limits)}
    else:
        found = members(file.content, limits)
        if {"format", "shape", "data"} <= set(found):
            found = {stem: _saved_by_scipy(found, limits)}
    usable = {
        name: _as_float(array, limits)
        for name, array in found.items()
        if array.dtype.kind in "biuf" and array.ndim <= 2 and 0 not in array.shape
    }
    if skipped := [name for name in found if name not in usable]:
        notes.append(f"Skipped what is not a real vector or matrix: {listing(skipped)}.")
    if not usable:
        raise InversionError("The file holds no vector or matrix of real numbers.")
    return usable


def _as_float(array: Matrix, limits: Limits) -> Matrix:
    if not sparse.issparse(array):
        with np.errstate(invalid="ignore", over="ignore"):
            return array.astype(float, copy=False).reshape(len(array) if array.ndim else 1, -1)
    limits.check_shape(array.shape, array.nnz)
    with damaged("a valid sparse matrix"):
        if hasattr(array, "check_format"):
            array.check_format(full_check=True)
            if (np.diff(array.indptr) < 0).any():
                raise ValueError("its index pointers decrease")
        return sparse.csr_array(array, dtype=float)


def _npy(stream: IO[bytes], size: int, limits: Limits) -> Any:
    old = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(stream)
    if dtype.hasobject:
        raise InversionError("The file holds pickled Python objects, which are never loaded. Save plain numbers.")
    limits.check("entries", entries := int(np.prod(shape, dtype=object)))
    if entries * dtype.itemsize > size:
        raise ValueError("it is shorter than its header says")
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)


def members(content: bytes, limits: Limits) -> dict[str, Any]:
    """The arrays of an .npz file, as they were stored."""
    found = {}
    with damaged("an .npz file"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                with archive.open(member) as stream:
                    found[member.filename.removesuffix(".npy")] = _npy(stream, member.file_size, limits)
    return found


def compressed(parts: dict[str, Any], limits: Limits, kind: Any = sparse.csr_array) -> Matrix:
    """A checked sparse matrix from its `SPARSE_PARTS`."""
    shape = tuple(int(length) for length in parts["shape"])
    limits.check_shape(shape, len(parts["data"]))
    return _as_float(kind((parts["data"], parts["indices"], parts["indptr"]), shape=shape), limits)


def _saved_by_scipy(parts: dict[str, Any], limits: Limits) -> Matrix:
    with damaged("a sparse matrix saved by SciPy"):
        form = parts["format"].astype(str).item()
        if parts["data"].dtype.kind not in "biuf":
            raise InversionError("The sparse matrix does not hold real numbers.")
        if form in ("csr", "csc", "bsr"):
            return compressed(parts, limits, getattr(sparse, f"{form}_array"))
        shape = tuple(int(length) for length in parts["shape"])
        limits.check_shape(shape, parts["data"].size)
        if form == "dia":
            return sparse.dia_array((parts["data"], parts["offsets"]), shape=shape)
        places = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
        return sparse.coo_array((parts["data"], places), shape=shape)


def _matrix_market(content: bytes, limits: Limits) -> Matrix:
    from scipy.io import mmread

    banner, _, rest = decode(content, None, []).lstrip().partition("\n")
    kind = banner.lower().split()[1:]
    if len(kind) != 4 or kind[0] != "matrix" or kind[2] not in ("real", "double", "integer", "pattern"):
        raise InversionError("Only Matrix Market files that hold a real, integer or pattern matrix can be read.")
    sizes, _, body = re.sub(r"(?m)^[ \t]*(?:%.*)?\n", "", rest + "\n").partition("\n")
    with damaged("a Matrix Market file"):
        rows, columns, *stored = (int(size) for size in sizes.split())
        limits.check_shape((rows, columns), stored[0] if stored else None)
        if kind[3] != "general" and rows != columns:
            raise ValueError("a symmetric matrix must be square")
        if not rows or not columns or (stored[0] if stored else rows * columns // 4) > len(body):
            raise ValueError("it is shorter than its header says")
        # SciPy's parser stops quietly at a character that it does not expect, so each line is vetted first.
        number = r"[ \t]*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
        entry = (r"[ \t]*[0-9]+[ \t]+[0-9]+\b" if stored else "") + ("" if kind[2] == "pattern" else number)
        if odd := re.search(rf"(?m)^(?!{entry}[ \t]*$).+", body):
            raise ValueError(f"it has the entry {odd[0]!r:.40}")
        field = "pattern" if kind[2] == "pattern" else "real"
        body = body.translate(str.maketrans("dD", "ee", "+"))
        return mmread(io.BytesIO(f"%%MatrixMarket matrix {kind[1]} {field} {kind[3]}\n{sizes}\n{body}".encode()))
