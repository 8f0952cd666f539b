"""Input checks shared by every estimator. Each complains under the name of the argument that it is given.

None changes the caller's array. Vectors, bounds and constraints come back as copies. A matrix may share the caller's
memory unless `copy=True`.
"""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, Protocol, TypeVar

import numpy as np

from ._arrays import dense as dense
from ._arrays import finite as finite
from ._arrays import is_operator as is_operator
from ._arrays import listing as listing
from ._arrays import matrix as matrix
from ._arrays import numbers as numbers
from ._arrays import refuse_mask
from ._errors import InversionError
from ._types import Array, Matrix

EPS = float(np.finfo(float).eps)


class _Shaped(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...


Shaped = TypeVar("Shaped", bound=_Shaped)
Wanted = TypeVar("Wanted")


def _column(values: object, name: str) -> Array:
    array = numbers(values, name)
    if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
        raise InversionError(
            "{name} must be one column of numbers, but its shape is {shape}.",
            kind="not_vector",
            name=name,
            shape=array.shape,
        )
    return array.flatten()


def _sized(values: object, name: str, size: int, complaint: str, **known: object) -> Array:
    array = _column(values, name)
    if len(array) != size:
        raise InversionError(complaint, kind="length", name=name, count=len(array), size=size, **known)
    return finite(array, name)


def vector(values: object, name: str, size: int | None = None) -> Array:
    """A finite vector; a single row or column counts as one. `matching`, `data` and `model` also explain its size."""
    if size is not None:
        return _sized(values, name, size, "{name} has {count} values, but it must have {size}.")
    array = _column(values, name)
    if not len(array):
        raise InversionError("{name} is empty. Give at least one value.", kind="empty", name=name)
    return finite(array, name)


def matching(values: object, name: str, size: int, other: str) -> Array:
    """A vector as long as the argument named `other`, which has `size` values."""
    complaint = "{name} has {count} values, but {other} has {size}. The lengths must match."
    return _sized(values, name, size, complaint, other=other)


def data(values: object, rows: int, name: str = "d", *, of: str = "G") -> Array:
    """A vector with one value for each row of the matrix named `of`."""
    complaint = "{name} has {count} values, but {other} has {size} rows. The lengths must match."
    return _sized(values, name, rows, complaint, other=of)


def _spread(values: object, size: int, name: str) -> Array:
    array = numbers(values, name)
    return np.full(size, array) if array.ndim == 0 else array


def per_datum(values: object, size: int, name: str) -> Array:
    """A value for each datum; one number stands for all."""
    complaint = "{name} has {count} values, but there are {size} data. The lengths must match."
    return _sized(_spread(values, size, name), name, size, complaint)


def model(values: object, columns: int, name: str) -> Array:
    """A model-sized vector; None is zero and one number is a uniform model."""
    if values is None:
        return np.zeros(columns)
    complaint = "{name} has {count} values, but G has {size} columns. The lengths must match."
    return _sized(_spread(values, columns, name), name, columns, complaint)


def same_columns(other: Shaped, columns: int, name: str) -> Shaped:
    if other.shape[1] != columns:
        raise InversionError(
            "{name} has {count} columns, but G has {size}. Give one for each parameter.",
            kind="columns",
            name=name,
            count=other.shape[1],
            size=columns,
        )
    return other


def _shown(value: object) -> str:
    """A value as a message quotes it: on one line, and short."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:59] + "…"


def _scalar(value: object, name: str) -> object:
    refuse_mask(value, name)
    if isinstance(value, np.ndarray | np.bool_) and value.ndim == 0:
        return value.item()
    return value


def integer(value: object, name: str, low: int = 0, high: int | None = None) -> int:
    value = _scalar(value, name)
    if isinstance(value, Integral) and low <= int(value) and (high is None or int(value) <= high):
        return int(value)
    if high is None:
        complaint = "{name} must be a whole number of at least {low}, not {value}."
    else:
        complaint = "{name} must be a whole number from {low} to {high}, not {value}."
    raise InversionError(complaint, kind="not_integer", name=name, low=low, high=high, value=_shown(value))


def _real(value: object, name: str) -> float:
    """The value as a float; NaN when it is not one real number."""
    value = _scalar(value, name)
    try:
        return float(value) if isinstance(value, Real) else math.nan
    except OverflowError:
        return math.nan


def number(value: object, name: str) -> float:
    """A finite number of either sign."""
    real = _real(value, name)
    if math.isfinite(real):
        return real
    raise InversionError(
        "{name} must be a finite number, not {value}.", kind="not_number", name=name, value=_shown(value)
    )


def amount(value: object, name: str, *, zero: bool = True) -> float:
    """A finite number that is positive, or zero where that is allowed."""
    real = _real(value, name)
    if 0 < real < math.inf or (zero and real == 0):
        return real
    if zero:
        complaint = "{name} must be a finite number of at least 0, not {value}."
    else:
        complaint = "{name} must be a finite number above 0, not {value}."
    raise InversionError(complaint, kind="not_amount", name=name, value=_shown(value))


def flag(value: object, name: str) -> bool:
    """True or False; 1, 0 and None pass for them."""
    value = _scalar(value, name)
    if value is None or (isinstance(value, Integral) and int(value) in (0, 1)):
        return bool(value)
    raise InversionError("{name} must be True or False, not {value}.", kind="not_flag", name=name, value=_shown(value))


def text(value: object, name: str) -> str:
    if isinstance(value, str):
        return value
    raise InversionError("{name} must be text, not {value}.", kind="not_text", name=name, value=_shown(value))


def texts(value: object, name: str) -> list[str]:
    """Several texts; one alone counts as a list of one."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [text(item, name) for item in value]
    return [text(value, name)]


def one_of(value: object, name: str, options: Iterable[str]) -> str:
    options = list(options)
    if isinstance(value, str) and value in options:
        return value
    raise InversionError(
        "{name} must be one of {options}, not {value}.",
        kind="not_option",
        name=name,
        options=", ".join(map(repr, options)),
        value=_shown(value),
    )


def instance(value: object, name: str, wanted: type[Wanted]) -> Wanted:
    """An object of one of the package's own classes."""
    if isinstance(value, wanted):
        return value
    raise InversionError(
        "{name} must be an inversion.{wanted}, but its type is {found}.",
        kind="wrong_type",
        name=name,
        wanted=wanted.__name__,
        found=type(value).__name__,
    )


def generator(seed: object) -> np.random.Generator:
    return np.random.default_rng(integer(seed, "seed"))


def pair(value: Any, name: str, complaint: str = "{name} must be a pair of values.") -> tuple[object, object]:
    try:
        first, second = value
    except (TypeError, ValueError) as error:
        raise InversionError(complaint, kind="not_pair", name=name) from error
    return first, second


def equality_as_given(value: object, columns: int) -> tuple[Matrix, Array]:
    """H and h of Hm = h, where a sparse H stays sparse. One row of H may be given as a vector."""
    rows, targets = pair(value, "equality", "{name} must be a pair (H, h) that stands for Hm = h.")
    if getattr(rows, "ndim", 1) != 2:
        rows = np.atleast_2d(numbers(rows, "equality[0]"))
    H = matrix(rows, "equality[0]", copy=True)
    same_columns(H, columns, "equality[0]")
    return H, data(targets, H.shape[0], "equality[1]", of="equality[0]")


def equality(value: object, columns: int) -> tuple[Array, Array]:
    """H and h of Hm = h, with H dense."""
    H, h = equality_as_given(value, columns)
    return dense(H), h


def points(value: object, name: str) -> tuple[Array, Array]:
    positions, heights = pair(value, name, "{name} must be a pair (x, d).")
    x = vector(positions, f"{name}[0]")
    return x, matching(heights, f"{name}[1]", len(x), f"{name}[0]")


def _side(side: object, open_end: float, columns: int) -> Array:
    array = numbers(open_end if side is None else side, "bounds")
    if array.shape not in ((), (1,), (columns,)) or np.isnan(array).any():
        raise InversionError(
            "Each side of {name} must be one number or {size} numbers, with no NaN.",
            kind="bounds_shape",
            name="bounds",
            size=columns,
        )
    return np.broadcast_to(array.copy(), columns)


def bounds(value: object, columns: int) -> tuple[Array, Array]:
    """Lower and upper bounds for every parameter; None or infinity leaves a side open."""
    below, above = pair(value, "bounds", "{name} must be a pair (low, high); use None for an open side.")
    low, high = _side(below, -np.inf, columns), _side(above, np.inf, columns)
    crossed = np.flatnonzero((low > high) | (low == np.inf) | (high == -np.inf))
    if len(crossed):
        raise InversionError(
            "The {name} contradict each other: low is above high for parameter {parameters}. Swap them.",
            kind="bounds_crossed",
            name="bounds",
            parameters=listing(crossed + 1),
        )
    return low, high
