"""NumPy's .npy and .npz, and SciPy's sparse matrices inside them. Sizes are checked first, and nothing is unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Mapping
from typing import IO

import numpy as np
from scipy import sparse

from ..._errors import InversionError, Note
from ..._types import Sparse
from ..limits import Limits, damaged
from .variables import Stored

SPARSE_PARTS = ("data", "indices", "indptr", "shape")


def _declared_bytes(stream: IO[bytes], limits: Limits, *, is_sparse_part: bool = False) -> int:
    is_old = np.lib.format.read_magic(stream) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InversionError(
            "The file holds pickled Python objects, which are never loaded. Save plain numbers.", kind="pickled"
        )
    if is_sparse_part:  # as long as the matrix has values, which may be far more than it has rows
        limits.check("entries", max(shape, default=1))
        limits.check("entries", math.prod(shape) // 2)
    else:
        limits.check_shape(shape)
    return math.prod(shape) * dtype.itemsize


def check_header(head: bytes, limits: Limits) -> None:
    with damaged(".npy"), warnings.catch_warnings(action="ignore"):
        _declared_bytes(io.BytesIO(head), limits)


def _array(stream: IO[bytes], size: int, limits: Limits, *, is_sparse_part: bool = False) -> Stored:
    with warnings.catch_warnings(action="ignore"):
        if _declared_bytes(stream, limits, is_sparse_part=is_sparse_part) > size:
            raise ValueError(Note("it is shorter than its header says"))
        stream.seek(0)
        return np.lib.format.read_array(stream, allow_pickle=False)


def single(content: bytes, limits: Limits) -> Stored:
    with damaged(".npy"):
        return _array(io.BytesIO(content), len(content), limits)


def members(content: bytes, limits: Limits) -> dict[str, Stored]:
    """The arrays of an .npz file, as they were stored."""
    found = {}
    with damaged(".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = set(archive.namelist())
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                name = member.filename.removesuffix(".npy")
                matrix, underscore, _ = name.rpartition("_")
                is_sparse_part = f"{matrix}{underscore}shape.npy" in names
                with archive.open(member) as stream:
                    found[name] = _array(stream, member.file_size, limits, is_sparse_part=is_sparse_part)
    return found


def from_parts(parts: Mapping[str, Stored], form: str, limits: Limits) -> Sparse:
    """A checked sparse matrix from the arrays that SciPy stores for this `form` of it."""
    with damaged("sparse matrix"):
        values = parts["data"]
        if values.dtype.kind not in "biuf":
            raise InversionError("The sparse matrix does not hold real numbers.", kind="not_real")
        rows, columns = map(int, parts["shape"])
        limits.check_shape((rows, columns), values.size)
        build = {name: getattr(sparse, f"{name}_array") for name in ("csr", "csc", "bsr", "dia", "coo")}[form]
        if form == "dia":
            matrix = build((values, parts["offsets"]), shape=(rows, columns))
        elif form == "coo":
            places = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
            matrix = build((values, places), shape=(rows, columns))
        else:
            matrix = build((values, parts["indices"], parts["indptr"]), shape=(rows, columns))
            # SciPy's compiled code trusts the indices, and would read outside the arrays.
            matrix.check_format(full_check=True)
            if (np.diff(matrix.indptr) < 0).any():
                raise ValueError(Note("its index pointers decrease"))
        return sparse.csr_array(matrix, dtype=np.float64)
