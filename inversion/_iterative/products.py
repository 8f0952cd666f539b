"""Products with G and Gᵀ, on several threads when G is large."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from .. import _checks as check
from .. import _threads
from .._checks import EPS, Array, Matrix
from .._errors import InversionError


@dataclass(frozen=True, eq=False)
class Products:
    shape: tuple[int, int]
    forward: Callable[[Array], Array]
    adjoint: Callable[[Array], Array]
    rounding: float = EPS
    """The precision of the products."""


def dot(a: Array, b: Array) -> float:
    """BLAS would thread a long inner product, and its threads then spin on the cores that the products need."""
    return float(a @ b if len(a) < 8192 else np.einsum("i,i", a, b))


def norm(a: Array) -> float:
    return dot(a, a) ** 0.5


def is_operator(G: Any) -> bool:
    return hasattr(G, "matvec")


def entries(G: Matrix, method: str) -> Matrix:
    """G as a csr_array with one entry for each cell of a row."""
    if is_operator(G):
        raise InversionError(f"{method} needs the entries of G, not an operator. Use cgls or lsqr, or pass a matrix.")
    G = sparse.csr_array(check.matrix(G))
    if not G.has_canonical_format:
        G = G.copy()
        G.sum_duplicates()
    return G


def row_block(G: Matrix, rows: slice) -> tuple[Matrix, Matrix]:
    """Some rows of a csr_array and their transpose, sharing its memory (slicing, and .T of a slice, would copy)."""
    pointers = G.indptr[rows.start : rows.stop + 1]
    shape = len(pointers) - 1, G.shape[1]
    views = sparse.csr_array(shape), sparse.csc_array(shape[::-1])
    for view in views:
        view.data, view.indices = G.data[pointers[0] : pointers[-1]], G.indices[pointers[0] : pointers[-1]]
        view.indptr = pointers - pointers[0]
    return views


def products(G: Any, name: str = "G") -> Products:
    if is_operator(G):
        operator = aslinearoperator(G)

        def adjoint(values: Array) -> Array:
            try:
                return check.numbers(operator.rmatvec(values), name)
            except NotImplementedError as error:
                raise InversionError(f"The operator {name} has no transpose. Give it an rmatvec.") from error

        rounding = float(np.finfo(np.float32).eps) if operator.dtype == np.float32 else EPS
        return Products(operator.shape, lambda values: check.numbers(operator.matvec(values), name), adjoint, rounding)

    G = check.matrix(G, name)
    if not sparse.issparse(G) or G.nnz < _threads.WORTH_THREADS:
        return Products(G.shape, G.__matmul__, G.T.__matmul__)
    cuts = [0, *np.searchsorted(G.indptr, np.linspace(0, G.nnz, _threads.CORES + 1)[1:-1]), G.shape[0]]
    blocks = [(slice(*ends), *row_block(G, slice(*ends))) for ends in pairwise(cuts)]

    def transposed(values: Array) -> Array:
        total, *rest = _threads.each(lambda block: block[2] @ values[block[0]], blocks, G.nnz)
        for part in rest:
            total += part
        return total

    return Products(
        G.shape,
        lambda values: np.concatenate(_threads.each(lambda block: block[1] @ values, blocks, G.nnz)),
        transposed,
    )
