"""Products with G and Gᵀ, on several threads when G is large."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from operator import matmul
from typing import Any, TypeAlias

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import aslinearoperator

from .. import _checks as check
from .. import _threads
from .._checks import EPS
from .._checks import is_operator as is_operator
from .._errors import InversionError
from .._types import Array, Sparse
from .._weighting import Weighting

Transposed: TypeAlias = "sparse.csc_array[np.float64]"


@dataclass(frozen=True, eq=False)
class Products:
    """All that a method may ask of a matrix that it never looks into."""

    shape: tuple[int, int]
    forward: Callable[[Array], Array]
    adjoint: Callable[[Array], Array]
    rounding: float = EPS
    """The precision of the products."""


def dot(a: Array, b: Array) -> float:
    """BLAS would thread a long inner product, and its threads then spin on the cores that the products need."""
    return float(a.dot(b) if len(a) < 8192 else np.einsum("i,i", a, b))


def norm(a: Array) -> float:
    square = dot(a, a)
    if 1e-280 < square < math.inf or len(a) == 0:
        return math.sqrt(square)
    return float(linalg.norm(a, check_finite=False))  # slower, but safe from underflow and overflow


def reciprocal(values: Array) -> Array:
    """1/values, and 0 for an empty row or an uncrossed cell."""
    return np.divide(1, values, out=np.zeros(len(values)), where=values != 0)


def inverse_squares(G: Sparse) -> Array:
    """1/‖gᵢ‖² for each row."""
    squares = sparse.csr_array((G.data**2, G.indices, G.indptr), shape=G.shape)
    return reciprocal(np.asarray(squares @ np.ones(G.shape[1])))


def whitened(A: Products, noise: Weighting) -> Products:
    """√W A."""
    if noise.cholesky is None:
        return scaled_rows(A, noise.root)
    return Products(
        A.shape,
        lambda model: noise.whiten(A.forward(model)),
        lambda values: A.adjoint(noise.whiten(values, transpose=True)),
        A.rounding,
    )


def scaled_rows(A: Products, factors: Array) -> Products:
    if (factors == 1).all():
        return A
    return Products(A.shape, lambda m: factors * A.forward(m), lambda e: A.adjoint(factors * e), A.rounding)


def entries(G: object, method: str) -> Sparse:
    """G as a csr_array with one entry for each cell of a row."""
    if is_operator(G):
        raise InversionError(
            "{method} needs the entries of {name}, not an operator. Use cgls or lsqr, or pass a matrix.",
            kind="operator",
            name="G",
            method=method,
        )
    checked = check.matrix(G)
    return sparse.csr_array(checked) if isinstance(checked, np.ndarray) else checked


def row_block(G: Sparse, rows: slice) -> tuple[Sparse, Transposed]:
    """Some rows of a csr_array and their transpose, sharing its memory (slicing, and .T of a slice, would copy)."""
    pointers = G.indptr[rows.start : rows.stop + 1]
    stretch = slice(pointers[0], pointers[-1])
    height, width = len(pointers) - 1, G.shape[1]
    block = sparse.csr_array((height, width), dtype=np.float64)
    transposed = sparse.csc_array((width, height), dtype=np.float64)
    for view in (block, transposed):
        view.data = G.data[stretch]
        view.indices = G.indices[stretch]
        view.indptr = pointers - pointers[0]
    return block, transposed


class _Operator:
    """A caller's operator. It gets and gives copies, since it may work in place or hand out one buffer each time."""

    def __init__(self, operator: Any, name: str) -> None:
        self.operator, self.name = aslinearoperator(operator), name

    def _apply(self, product: Callable[[Array], object], values: Array) -> Array:
        try:
            answer = product(values.copy())
        except ValueError as error:
            raise InversionError(
                "A product with the operator {name} failed. Check that it has the shape {shape} that it states.",
                kind="operator_failed",
                name=self.name,
                shape=self.operator.shape,
            ) from error
        result = check.numbers(answer, self.name).copy()
        if np.isnan(result).any() and np.abs(values).max() < 1e30:  # with more, it is the method that has diverged
            raise InversionError(
                "The operator {name} returns NaN. Check its entries.", kind="not_finite", name=self.name
            )
        return result

    def forward(self, values: Array) -> Array:
        return self._apply(self.operator.matvec, values)

    def adjoint(self, values: Array) -> Array:
        try:
            return self._apply(self.operator.rmatvec, values)
        except NotImplementedError as error:
            raise InversionError(
                "The operator {name} has no transpose. Give it an rmatvec.", kind="no_transpose", name=self.name
            ) from error


class _Threaded:
    """A large matrix cut into one block of rows for each core, with equal numbers of non-zeros."""

    def __init__(self, G: Sparse) -> None:
        shares = np.linspace(0, G.nnz, _threads.CORES + 1)[1:-1]
        cuts = [0, *np.searchsorted(G.indptr, shares), G.shape[0]]
        self.G = G
        self.rows = [slice(first, last) for first, last in pairwise(cuts)]
        self.blocks = [row_block(G, rows) for rows in self.rows]

    def __reduce__(self) -> tuple[type["_Threaded"], tuple[Sparse]]:
        return _Threaded, (self.G,)

    def forward(self, values: Array) -> Array:
        return np.concatenate(_threads.each(lambda block: block[0] @ values, self.blocks, self.G.nnz))

    def adjoint(self, values: Array) -> Array:
        def share(place: int) -> Array:
            return np.asarray(self.blocks[place][1] @ values[self.rows[place]])

        total, *rest = _threads.each(share, range(len(self.blocks)), self.G.nnz)
        for part in rest:
            total += part
        return total


def products(G: object, name: str = "G") -> Products:
    """The products of a matrix or an operator. They share its memory, and pickle if it does."""
    if is_operator(G):
        wrapped = _Operator(G, name)
        single = wrapped.operator.dtype == np.float32
        rounding = float(np.finfo(np.float32).eps) if single else EPS
        rows, columns = wrapped.operator.shape
        return Products((int(rows), int(columns)), wrapped.forward, wrapped.adjoint, rounding)

    matrix = check.matrix(G, name)
    shape = matrix.shape[0], matrix.shape[1]
    if isinstance(matrix, np.ndarray) or matrix.nnz < _threads.WORTH_THREADS:
        return Products(shape, partial(matmul, matrix), partial(matmul, matrix.T))
    threaded = _Threaded(matrix)
    return Products(shape, threaded.forward, threaded.adjoint)
