"""The SVD routines themselves."""

import numpy as np
from scipy import linalg

from .._types import Array

MOST_CAREFUL_WORK = 2e8
"""The largest N · M · min(N, M) for which the slower methods for graded matrices are used: a few seconds."""


def affordable(shape: tuple[int, ...]) -> bool:
    """Whether a matrix is small enough for the methods that keep the digits of small rows and columns."""
    return shape[0] * shape[1] * min(shape) <= MOST_CAREFUL_WORK


def decompose(A: Array) -> tuple[Array, Array, Array]:
    """The thin U, s and V, accurate beside the largest singular value."""
    try:
        # NumPy and SciPy each ship a BLAS, whose threads compete. NumPy's also does the products around this.
        U, values, Vt = np.linalg.svd(A, full_matrices=False)
    except linalg.LinAlgError:  # the fast driver, rarely, does not converge
        U, values, Vt = linalg.svd(A, full_matrices=False, lapack_driver="gesvd")
    return U, np.asarray(values), Vt.T


def decompose_graded(A: Array) -> tuple[Array, Array, Array]:
    """The thin U, s and V by Jacobi's method, in which the scales of rows and columns cost small values no digits."""
    if not A.any():
        return decompose(A)
    if len(A) < A.shape[1]:
        V, values, U = decompose_graded(A.T)
        return U, values, V
    values, U, V, scaling, _, failed = linalg.lapack.dgejsv(A, joba=2, jobp=0)
    if failed:
        return decompose(A)
    return _restored(U), values * (scaling[0] / scaling[1]), _restored(V)


def _restored(vectors: Array) -> Array:
    """LAPACK leaves out entries under 1e-16, though they count in a heavy row. Orthogonality brings them back."""
    return vectors - vectors @ np.triu(vectors.T @ vectors, 1)


def complement(basis: Array) -> Array:
    """Orthonormal columns that complete `basis`."""
    rows, columns = basis.shape
    if rows == columns:
        return np.empty((rows, 0))
    return np.asarray(linalg.qr(basis)[0][:, columns:])


def triangle(A: Array) -> Array:
    """The R of a QR factorisation."""
    return np.asarray(np.linalg.qr(A, mode="r"))
