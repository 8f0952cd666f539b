"""The scales of a matrix's rows and columns, which come from units and weights and should decide nothing."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from .._checks import EPS
from .._types import Array, Matrix

GRADED = 1e6
"""Beyond this spread of scales, methods that are accurate only beside the largest entry lose too many digits."""


def power_of_two(magnitudes: Array | float) -> Array:
    """The next power of two above each magnitude (1 for 0). Dividing by it is exact."""
    return np.asarray(np.ldexp(1.0, np.minimum(np.frexp(magnitudes)[1], 1023)))


def largest(A: Matrix, axis: int) -> Array:
    """The largest size of an entry in each column (axis 0) or row (axis 1)."""
    if isinstance(A, np.ndarray):
        return np.asarray(np.maximum(A.max(axis=axis, initial=0), -A.min(axis=axis, initial=0)))
    entries = sparse.coo_array(A)
    sizes = np.zeros(A.shape[1 - axis])
    np.maximum.at(sizes, entries.coords[1 - axis], np.abs(entries.data))
    return sizes


def spread(sizes: Array) -> float:
    """The largest size over the smallest that is not zero."""
    present = sizes[sizes > 0]
    if not len(present):
        return 1.0
    return float(present.max()) / float(present.min())


def is_graded(A: Array) -> bool:
    """Whether the rows or columns of A differ so much in size that the small ones need care."""
    return spread(largest(A, 0)) * spread(largest(A, 1)) > GRADED


def column_units(A: Matrix, *others: Matrix | None) -> Array:
    """A power of two for each parameter that follows its unit: the size of its column in A.

    A parameter that A does not see takes its size from the rows of the `others` that tie it to parameters that A does.
    """
    units = largest(A, 0)
    for other in others:
        if other is not None and not units.all():
            _extend(units, other)
    return power_of_two(units)


def _extend(units: Array, other: Matrix) -> None:
    entries = sparse.coo_array(other)
    present = entries.data != 0
    rows, columns = (index[present] for index in entries.coords)
    sizes = np.abs(entries.data[present])
    while not units[columns].all():
        known = units[columns] > 0
        row_sizes = np.zeros(other.shape[0])
        np.maximum.at(row_sizes, rows[known], sizes[known] / units[columns[known]])
        tied = ~known & (row_sizes[rows] > 0)
        if tied.any():
            np.maximum.at(units, columns[tied], sizes[tied] / row_sizes[rows[tied]])
        else:
            # Nothing ties the rest to A. Their rows count as much as the other rows do, or 1.
            typical = row_sizes.max() or 1.0
            np.maximum.at(units, columns[~known], sizes[~known] / typical)


def unit_columns(A: Array) -> Array:
    """A with every column that is not zero scaled to length 1."""
    scaled = A / power_of_two(largest(A, 0))
    lengths = np.linalg.norm(scaled, axis=0)
    return np.asarray(scaled / np.where(lengths > 0, lengths, 1))


def balanced(A: Array) -> Array:
    """A with rows and columns scaled so that its entries are as near to one size as they can be."""
    present = A != 0
    logarithms = np.log2(np.abs(A), out=np.zeros(A.shape), where=present)
    per_row, per_column = np.maximum(present.sum(axis=1), 1), np.maximum(present.sum(axis=0), 1)
    pattern = present.astype(float)
    row_sums, column_sums = logarithms.sum(axis=1), logarithms.sum(axis=0)
    row_powers = np.zeros(len(A))
    for _ in range(20):
        column_powers = (column_sums - row_powers @ pattern) / per_column
        row_powers = (row_sums - pattern @ column_powers) / per_row
    scaled = np.ldexp(A, -np.round(column_powers).astype(int))
    return unit_columns(unit_columns(scaled.T).T)


def scaled_values(A: Array) -> Array:
    """The singular values of A over the largest, with its rows and columns scaled to show the most of its rank."""
    if not A.any():
        return np.zeros(min(A.shape))
    by_columns = unit_columns(A)
    candidates = [by_columns]
    if spread(largest(by_columns, 1)) * spread(largest(A, 1)) > 1e3:
        candidates.append(balanced(A))
    spectra = [np.linalg.svd(candidate, compute_uv=False) for candidate in candidates]
    relative = [values / values[0] for values in spectra]
    return np.asarray(max(relative, key=lambda values: np.log(np.maximum(values, 100 * EPS)).sum()))


def scaled_rank(A: Array) -> int:
    """The rank of A, whatever the units of its columns and the weights of its rows."""
    return int(np.sum(scaled_values(A) > max(*A.shape, 4) * EPS))
