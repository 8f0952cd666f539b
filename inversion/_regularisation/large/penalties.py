"""Finds the quickest root that a penalty allows."""

import numpy as np
from scipy import sparse

from ..._iterative.products import Products, norm, products
from ..._types import Array, Matrix, Sparse
from .general import General
from .root import Identity, Root
from .separable import separable

PERIODS = (7, 19, 61, 181, 499)
"""Primes, so that the neighbours of a cell seldom share a remainder."""


class Diagonal(Identity):
    """A weight for each parameter. Those of weight 0 are free."""

    def __init__(self, weights: Array) -> None:
        self.size = len(weights)
        self._inverse = np.divide(1, weights, out=np.zeros(self.size), where=weights > 0)
        self.null = sparse.eye_array(self.size, format="csr")[:, np.flatnonzero(weights == 0)]
        if weights.all():
            self.units = weights

    def forward(self, x: Array) -> Array:
        return x * self._inverse

    def adjoint(self, model: Array) -> Array:
        return model * self._inverse


def _comb(D: Products, period: int) -> "Sparse | None":
    """The entries of D, if no row has two that lie a multiple of `period` apart.

    A comb of ones then meets one entry of each row, and a comb of column numbers says which.
    """
    columns = D.shape[1]
    rows, places, entries = [], [], []
    for start in range(period):
        comb = np.zeros(columns)
        comb[start::period] = 1
        met = D.forward(comb)
        found = np.flatnonzero(met)
        place = np.rint(D.forward(comb * np.arange(columns))[found] / met[found])
        if (place % period != start).any() or (place < 0).any() or (place >= columns).any():
            return None
        rows.append(found)
        places.append(place.astype(np.intp))
        entries.append(met[found])
    return sparse.csr_array((np.concatenate(entries), (np.concatenate(rows), np.concatenate(places))), shape=D.shape)


def entries_of(D: Products) -> "Sparse | None":
    """The matrix behind an operator, where that is sparse or small."""
    rows, columns = D.shape
    if rows * columns <= 2**20:
        return sparse.csr_array(np.column_stack([D.forward(np.eye(1, columns, j)[0]) for j in range(columns)]))
    probe = np.random.default_rng(0).standard_normal(columns)
    image = D.forward(probe)
    for period in PERIODS:
        matrix = _comb(D, period)
        if matrix is not None and norm(matrix @ probe - image) <= 100 * D.rounding * norm(image):
            return matrix
    return None


def root_of(D: "Matrix | Products") -> Root:
    """A diagonal, a transform of the grid, a sparse factorisation or, failing all those, inner iterations."""
    if isinstance(D, Products):
        found = entries_of(D)
        if found is None:
            return General(D)
        D = found
    matrix = sparse.csr_array(D, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    matrix = matrix[np.flatnonzero(np.diff(matrix.indptr))]
    if matrix.nnz == matrix.shape[0]:
        return Diagonal(np.sqrt(np.bincount(matrix.indices, matrix.data**2, matrix.shape[1]).astype(float)))
    guess = separable(matrix)
    if guess is not None:
        guess.defect = guess.measure_defect(products(matrix))
        if guess.defect < 1e-9:
            return guess
    return General(matrix)
