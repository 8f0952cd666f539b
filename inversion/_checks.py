"""Input checks shared by every estimator. None of them changes the caller's array."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._errors import InversionError

Array = NDArray[np.float64]
Matrix = Any
"""An array-like or a SciPy sparse matrix."""

EPS = float(np.finfo(float).eps)


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    items = list(items)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(str(item) for item in items[:most]) + rest


def numbers(values: Any, name: str) -> Array:
    """A real array of any shape; masked entries become NaN."""
    if sparse.issparse(values):
        values = values.toarray()
    try:
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(float), np.nan)
        array = np.asarray(values)
        if array.dtype.kind not in "cmM":
            return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InversionError(f"{name} must hold numbers only, in rows of equal length.") from error
    raise InversionError(f"{name} holds complex numbers or dates. Convert it to real numbers first.")


def finite(array: Array, name: str) -> Array:
    if not np.isfinite(array).all():
        rows = np.flatnonzero(~np.isfinite(array).reshape(len(array), -1).all(axis=1))
        raise _not_finite(name, rows)
    return array


def _not_finite(name: str, rows: NDArray[np.intp]) -> InversionError:
    return InversionError(
        f"{name} has NaN or infinity in row {listing(rows + 1)} (counting from 1). Correct or remove those rows."
    )


def vector(values: Any, name: str, size: int | None = None, because: str = "") -> Array:
    """A finite vector; a single row or column counts as one. `because` says where `size` comes from."""
    array = numbers(values, name)
    if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
        raise InversionError(f"{name} must be one column of numbers, but its shape is {array.shape}.")
    array = array.reshape(-1)
    if size is not None and len(array) != size:
        raise InversionError(f"{name} has {len(array)} values, but {because}. The lengths must match.")
    if not len(array):
        raise InversionError(f"{name} is empty. Give at least one value.")
    return finite(array, name)


def data(values: Any, rows: int, name: str = "d") -> Array:
    return vector(values, name, rows, f"G has {rows} rows")


def model(values: Any, columns: int, name: str) -> Array:
    """A model-sized vector; None is zero and one number is a uniform model."""
    array = numbers(0.0 if values is None else values, name)
    if array.ndim == 0:
        array = np.full(columns, array)
    return vector(array, name, columns, f"G has {columns} columns")


def matrix(values: Matrix, name: str = "G") -> Matrix:
    """A finite matrix: a csr_array when it came sparse, else a dense array."""
    array = values if sparse.issparse(values) else numbers(values, name)
    if array.ndim != 2 or 0 in array.shape:
        raise InversionError(f"{name} must be a matrix with rows and columns, but its shape is {array.shape}.")
    if not sparse.issparse(array):
        return finite(array, name)
    if array.dtype.kind == "c":
        raise InversionError(f"{name} holds complex numbers. Convert it to real numbers first.")
    array = sparse.csr_array(array, dtype=float)
    # min and max need no temporary array, which matters when G fills most of the memory.
    if array.nnz and not np.isfinite([array.data.min(), array.data.max()]).all():
        entries = np.flatnonzero(~np.isfinite(array.data))
        raise _not_finite(name, np.unique(np.searchsorted(array.indptr, entries, side="right") - 1))
    return array


def dense(values: Matrix, name: str = "G") -> Array:
    array = matrix(values, name)
    return array.toarray() if sparse.issparse(array) else array


def same_columns(other: Matrix, columns: int, name: str) -> Matrix:
    if other.shape[1] != columns:
        raise InversionError(f"{name} has {other.shape[1]} columns, but G has {columns}. Give one for each parameter.")
    return other


def integer(value: Any, name: str, low: int = 0, high: int | None = None) -> int:
    if isinstance(value, Integral) and low <= int(value) and (high is None or int(value) <= high):
        return int(value)
    span = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise InversionError(f"{name} must be a whole number {span}, not {value!r}.")


def amount(value: Any, name: str, *, zero: bool = True) -> float:
    """A finite number that is positive, or zero where that is allowed."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real) and np.isfinite(float(value)) and (float(value) > 0 or (zero and value == 0)):
        return float(value)
    raise InversionError(f"{name} must be a finite number {'of at least' if zero else 'above'} 0, not {value!r}.")


def one_of(value: Any, name: str, options: Iterable[str]) -> str:
    options = list(options)
    if isinstance(value, str) and value in options:
        return value
    raise InversionError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")


def generator(seed: Any) -> np.random.Generator:
    return np.random.default_rng(integer(seed, "seed"))


def _pair(value: Any, complaint: str) -> tuple[Any, Any]:
    try:
        first, second = value
    except (TypeError, ValueError) as error:
        raise InversionError(complaint) from error
    return first, second


def equality(pair: Any, columns: int) -> tuple[Array, Array]:
    H, h = _pair(pair, "equality must be a pair (H, h) that stands for Hm = h.")
    H = same_columns(dense(np.atleast_2d(numbers(H, "H")), "H"), columns, "H")
    return H, vector(h, "h", len(H), f"H has {len(H)} rows")


def points(pair: Any, name: str) -> tuple[Array, Array]:
    x, d = _pair(pair, f"{name} must be a pair (x, d).")
    x = vector(x, f"The x of {name}")
    return x, vector(d, f"The d of {name}", len(x), f"its x has {len(x)}")


def bounds(pair: Any, columns: int) -> tuple[Array, Array]:
    """Lower and upper bounds for every parameter; None or infinity leaves a side open."""
    sides = []
    given = _pair(pair, "bounds must be a pair (low, high); use None for an open side.")
    for side, open_end in zip(given, (-np.inf, np.inf), strict=True):
        array = numbers(open_end if side is None else side, "bounds")
        if array.shape not in ((), (1,), (columns,)) or np.isnan(array).any():
            raise InversionError(f"Each side of bounds must be one number or {columns} numbers, with no NaN.")
        sides.append(np.broadcast_to(array, columns))
    low, high = sides
    crossed = np.flatnonzero((low > high) | (low == np.inf) | (high == -np.inf))
    if len(crossed):
        raise InversionError(
            f"The bounds contradict each other: low is above high for parameter {listing(crossed + 1)}. Swap them."
        )
    return low, high
