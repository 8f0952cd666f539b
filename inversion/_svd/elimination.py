"""Gaussian elimination that tells rounding from small numbers, at any scale of rows and columns.

Each entry is compared with the terms that were added up to make it, and never with another row or column. What is left
of a cancellation becomes an exact zero, so dependent rows vanish and small independent ones stay.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from .._types import Array, Indices, Mask

CANCELLED = 1e-14
"""A sum this small beside its terms is taken for zero."""


@dataclass(frozen=True, eq=False)
class Elimination:
    """A = L U + rest. L[rows] is lower triangular with a unit diagonal, and U[:, columns] is upper triangular."""

    L: Array
    U: Array
    rows: Indices
    columns: Indices
    rest: Array
    gross: Array
    """For each entry of `rest`, the summed sizes of the terms that made it."""


def cleaned(values: Array, gross: Array, tolerance: float = CANCELLED) -> Array:
    """The values, with zero for those that are only what rounding left of terms of size `gross`."""
    return np.where(np.abs(values) > tolerance * gross, values, 0.0)


def eliminate(
    A: Array,
    gross: Array | None = None,
    stages: tuple[Mask, ...] = (),
    most: int | None = None,
    tolerance: float = CANCELLED,
) -> Elimination:
    """Eliminate by complete pivoting, until only zeros are left or `most` pivots are taken.

    `gross` is the size of the terms that made A. Each of the `stages` marks the columns that may give pivots, and is
    used up before the next.
    """
    gross = np.abs(A) if gross is None else gross.copy()
    rest = cleaned(A, gross, tolerance)
    most = min(A.shape) if most is None else most
    if len(stages) <= 1 and (found := _already_eliminated(rest, gross, stages, most)) is not None:
        return found
    L, U = np.zeros((len(A), most)), np.zeros((most, A.shape[1]))
    rows: list[int] = []
    columns: list[int] = []
    for eligible in stages or (np.ones(A.shape[1], dtype=bool),):
        tops = np.abs(rest).max(axis=1, initial=0, where=eligible)
        while len(rows) < most and tops.any():
            row = int(tops.argmax())
            column = int(np.where(eligible, np.abs(rest[row]), 0).argmax())
            L[:, len(rows)], U[len(rows)] = rest[:, column] / rest[row, column], rest[row]
            changed = _subtract_row(rest, gross, row, column, tolerance)
            tops[changed] = np.abs(rest[changed]).max(axis=1, initial=0, where=eligible)
            rows.append(row)
            columns.append(column)
    rank = len(rows)
    return Elimination(L[:, :rank], U[:rank], np.array(rows, np.intp), np.array(columns, np.intp), rest, gross)


def _already_eliminated(A: Array, gross: Array, stages: tuple[Mask, ...], most: int) -> Elimination | None:
    """If no two rows share a column that may give a pivot, as when each fixes one parameter, they are only sorted."""
    sizes = np.abs(A) * stages[0] if stages else np.abs(A)
    if not A.size or np.count_nonzero(sizes, axis=0).max() > 1:
        return None
    tops = sizes.max(axis=1)
    rows = np.argsort(-tops, kind="stable")[: min(most, int(np.count_nonzero(tops)))]
    L, rest = np.zeros((len(A), len(rows))), A.copy()
    L[rows, np.arange(len(rows))], rest[rows] = 1, 0
    return Elimination(L, A[rows], rows, sizes[rows].argmax(axis=1), rest, gross)


def _subtract_row(rest: Array, gross: Array, row: int, column: int, tolerance: float) -> Indices:
    """Clear `column` with multiples of `row`, in place, and return the rows that changed."""
    changed, touched = rest[:, column].nonzero()[0], rest[row].nonzero()[0]
    if len(changed) > 1:
        down = changed[:, None]
        pivot = rest[row, column]
        factors, entries = rest[down, column] / pivot, rest[row, touched]
        update = factors * entries
        # The pivot's row and column bring their own rounding with them.
        inherited = np.maximum(np.abs(factors) * gross[row, touched], gross[down, column] * np.abs(entries / pivot))
        summed = gross[down, touched] + np.abs(update)
        rest[down, touched] = cleaned(rest[down, touched] - update, summed + inherited, tolerance)
        gross[down, touched] = summed
    rest[row], rest[changed, column] = 0, 0
    return changed


def inverse_triangle(T: Array, *, lower: bool = False) -> Array:
    """The inverse of a triangular matrix, which may be empty."""
    return np.asarray(linalg.solve_triangular(T, np.eye(len(T)), lower=lower, check_finite=False))


def null_basis(U: Array, pivots: Indices) -> Array:
    """A basis of the null space of U, with a 1 for each column that is no pivot, in their order."""
    others = np.delete(np.arange(U.shape[1]), pivots)
    basis = np.zeros((U.shape[1], len(others)))
    basis[others, np.arange(len(others))] = 1
    basis[pivots] = -back_substitute(U[:, pivots], U[:, others])
    return basis


def back_substitute(T: Array, values: Array) -> Array:
    """T⁻¹ · values for an upper triangular T, with exact zeros where terms cancel."""
    solved = values / np.diag(T)[:, None]
    coupled = np.triu(T, 1) != 0
    for row in np.flatnonzero(coupled.any(axis=1))[::-1]:
        later = coupled[row].nonzero()[0]
        factors, known = T[row, later], solved[later]
        gross = np.abs(values[row]) + np.abs(factors) @ np.abs(known)
        solved[row] = cleaned(values[row] - factors @ known, gross) / T[row, row]
    return solved


def orthogonalise(found: Elimination) -> tuple[Array, Array]:
    """Q and R with L = QR. The pivot rows lead, so that heavy rows do not drown light ones."""
    order = np.r_[found.rows, np.delete(np.arange(len(found.L)), found.rows)]
    sorted_Q, R = np.linalg.qr(found.L[order])
    Q = np.empty(sorted_Q.shape)
    Q[order] = sorted_Q
    return Q, np.asarray(R)
