"""Turning what a caller gives into real arrays and matrices. Use these through `_checks`."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ._errors import InversionError, Note
from ._types import Array, Indices, Matrix, Sparse


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    items = list(items)
    shown = ", ".join(str(item) for item in items[:most])
    if len(items) <= most:
        return shown
    return Note("{items} and {count} more", kind="listing", items=shown, count=len(items) - most)


def is_operator(value: object) -> bool:
    """Whether this is a LinearOperator, of SciPy or of another library."""
    return callable(getattr(value, "matvec", None))


def _has_mask(values: object) -> bool:
    """Whether any entry is masked. NumPy drops the masks of arrays that stand in a list, so those count too."""
    if isinstance(values, np.ma.MaskedArray):
        return bool(np.ma.is_masked(values))
    if not isinstance(values, list | tuple):
        return False
    if set(map(type, values)) <= {float, int, np.float64}:
        return False
    return any(_has_mask(item) for item in values)


def refuse_mask(values: Any, name: str) -> None:
    if not _has_mask(values):
        return
    rows = [values] if getattr(values, "ndim", 1) == 0 else values
    raise InversionError(
        "{name} has masked entries in row {rows} (counting from 1), and masks are not applied. "
        "Remove those rows from every argument, or fill them in.",
        kind="masked",
        name=name,
        rows=listing(place for place, row in enumerate(rows, 1) if _has_mask(row)),
    )


def _not_real(name: str) -> InversionError:
    return InversionError(
        "{name} holds complex numbers or dates. Convert it to real numbers first.", kind="not_real", name=name
    )


def numbers(values: object, name: str) -> Array:
    """A real array of any shape. It may share the caller's memory, and may hold NaN."""
    if values is None:
        raise InversionError("{name} is None, but it must hold numbers.", kind="missing", name=name)
    if is_operator(values):
        raise InversionError(
            "{name} is an operator, but its entries are needed here. Give an array or a sparse matrix.",
            kind="operator",
            name=name,
        )
    refuse_mask(values, name)
    try:
        array = np.asarray(_unpacked(values))
        if array.dtype.kind not in "cmM":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InversionError(
            "{name} must hold numbers only, in rows of equal length.", kind="not_numbers", name=name
        ) from error
    raise _not_real(name)


def _unpacked(values: Any) -> object:
    if hasattr(values, "toarray"):
        return values.toarray()
    return values


def finite(array: Array, name: str) -> Array:
    good = np.isfinite(array)
    if not good.all():
        good = np.atleast_1d(good)
        raise _not_finite(name, np.flatnonzero(~good.reshape(len(good), -1).all(axis=1)))
    return array


def _not_finite(name: str, rows: Indices) -> InversionError:
    return InversionError(
        "{name} has NaN or infinity in row {rows} (counting from 1). Correct or remove those rows.",
        kind="not_finite",
        name=name,
        rows=listing(rows + 1),
    )


def _two_axes(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or 0 in shape:
        raise InversionError(
            "{name} must be a matrix with rows and columns, but its shape is {shape}.",
            kind="not_matrix",
            name=name,
            shape=shape,
        )


def _compressed(values: Any, name: str) -> Sparse:
    """Any of SciPy's sparse formats as a csr_array, with sorted indices and no duplicates.

    SciPy sorts a matrix in place whenever it sees fit. One that is sorted already is safe to share with the caller.
    """
    _two_axes(values.shape, name)
    if values.dtype.kind == "c":
        raise _not_real(name)
    array: Sparse = sparse.csr_array(values, dtype=np.float64)
    if not array.has_canonical_format:
        array = array.copy()
        array.sum_duplicates()
    # min and max need no temporary array, which matters when G fills most of the memory.
    if array.nnz and not np.isfinite([array.data.min(), array.data.max()]).all():
        entries = np.flatnonzero(~np.isfinite(array.data))
        raise _not_finite(name, np.unique(np.searchsorted(array.indptr, entries, side="right") - 1))
    return array


def matrix(values: object, name: str = "G", *, copy: bool = False) -> Matrix:
    """A finite matrix: a canonical csr_array when it came sparse, else a dense array.

    It may share the caller's memory, so ask for a `copy` of one that is to be kept or changed.
    """
    array: Matrix
    if sparse.issparse(values):
        array = _compressed(values, name)
    else:
        array = numbers(values, name)
        _two_axes(array.shape, name)
        finite(array, name)
    return array.copy() if copy else array


def dense(values: object, name: str = "G", *, copy: bool = False) -> Array:
    """`matrix`, as a dense array."""
    array = matrix(values, name)
    if not isinstance(array, np.ndarray):
        return array.toarray()
    return array.copy() if copy else array
