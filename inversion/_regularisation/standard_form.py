"""The one factorisation behind every damping: Eldén's transformation to standard form, then an SVD.

With B a right inverse of D and N a basis of its null space, m = By + Nw has ‖Dm‖ = ‖y‖. The unpenalised w is
fitted outright, and what remains is ordinary damping of y. Its singular values are the generalised singular
values of (A, D).
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import norm as sparse_norm

from .._checks import EPS, Array, Matrix, dense
from .._errors import InversionError
from .._svd.decomposition import decompose
from .banded import Banded, triangulate


class Transform:
    """B and N for an operator D, within the span of the orthonormal `basis` where one is given.

    D, with its columns in `order`, is brought to [T, T₂] with T upper triangular and regular. B applies T⁻¹ and then
    removes what lies in the null space, which keeps it as small as it can be.
    """

    def __init__(self, D: Matrix, columns: int, basis: Array | None) -> None:
        self._basis = basis
        self._banded: Banded | None = None
        self._triangle: Array | None = None
        self._order = np.arange(columns if basis is None else basis.shape[1])
        self._rank: int | None = None
        self._null = np.empty((len(self._order), 0))
        if D is not None:
            self._reduce(D)
        self.null = self._null if basis is None else basis @ self._null

    def _reduce(self, D: Matrix) -> None:
        columns = len(self._order)
        scale = float((sparse_norm if sparse.issparse(D) else np.linalg.norm)(D, axis=0).max())
        negligible = 10 * columns * EPS * scale
        self._banded = triangulate(D, scale, negligible) if self._basis is None else None
        if self._banded:
            rest = self._banded.rest
        else:
            D = _at_most_square(D)
            D = D if self._basis is None else D @ self._basis
            R, self._order = linalg.qr(D, mode="r", pivoting=True, check_finite=False)
            rank = int(np.sum(np.abs(np.diag(R)) > negligible))
            self._triangle, rest = R[:rank, :rank].copy(), R[:rank, rank:]
        self._rank, free = rest.shape
        null = np.empty((columns, free))
        null[self._order] = np.vstack([-self._solve(rest, "N"), np.eye(free)])
        self._null = np.linalg.qr(null)[0]

    def _solve(self, values: Array, trans: str) -> Array:
        if not values.size:
            return values
        if self._banded:
            return self._banded.solve(values, trans)
        return linalg.solve_triangular(self._triangle, values, trans=trans, check_finite=False)

    def after(self, A: Array) -> Array:
        """AB."""
        A = A if self._basis is None else A @ self._basis
        if self._rank is None:
            return A
        kept = self._order[: self._rank]
        return self._solve((A.take(kept, axis=1) - (A @ self._null) @ self._null[kept].T).T, "T").T

    def times(self, Y: Array) -> Array:
        """BY."""
        if self._rank is not None:
            solved, Y = self._solve(Y, "N"), np.zeros((len(self._order), Y.shape[1]))
            Y[self._order[: len(solved)]] = solved
            Y -= self._null @ (self._null.T @ Y)
        return Y if self._basis is None else self._basis @ Y


def _at_most_square(D: Matrix) -> Array:
    """A dense matrix with the same ‖Dm‖. A tall D is folded into a triangle some rows at a time, to save memory."""
    rows, columns = D.shape
    if rows <= columns:
        return dense(D)
    R = np.zeros((columns, columns), order="F")
    for first in range(0, rows, 512):
        R = linalg.lapack.dtpqrt(0, min(32, columns), R, dense(D[first : first + 512]), overwrite_a=True)[0]
    return R


@dataclass(frozen=True, eq=False)
class StandardForm:
    """The damped solution is X · (filters · Uᵀb), and A X = U. The first `free` columns are never damped."""

    U: Array
    X: Array
    values: Array
    free: int
    V: Array
    transform: Transform


def factorise(A: Array, D: Matrix, basis: Array | None = None) -> StandardForm:
    """Factorise ‖Am − b‖² + ε²‖Dm‖², for m in the span of the orthonormal `basis` where one is given."""
    rounding, size = max(A.shape) * EPS, float(np.linalg.norm(A))
    transform = Transform(D, A.shape[1], basis)
    N, reduced = transform.null, transform.after(A)

    U0, seen, V0 = decompose(A @ N)
    shared = N.shape[1] - int(np.sum(seen > 10 * rounding * size))
    if shared:
        raise InversionError(
            f"G and the operator D share a null space of dimension {shared}: some change of the model alters neither "
            "the data nor the penalty, so no damping makes the answer unique. Add some length to the penalty, use a "
            "lower derivative, or fix a cell."
        )
    overlap = U0.T @ reduced
    U, values, V = decompose(reduced - U0 @ overlap if len(seen) else reduced)
    X = transform.times(V)
    # Rounding scales with the matrices as they were before anything was projected out of them.
    largest = max(values.max(initial=0), float(np.linalg.norm(overlap)))
    if X.size and (len(seen) or basis is not None):
        largest = max(largest, np.abs(A).max() * np.abs(X[:, 0]).max())
    rank = min(int(np.sum(values > rounding * largest)), len(A) - len(seen))
    U, values, V, X = U[:, :rank], values[:rank], V[:, :rank], X[:, :rank]
    if not len(seen):
        return StandardForm(U, X / values, values, 0, V, transform)
    X0 = N @ V0 / seen
    X -= X0 @ (overlap @ V)
    X /= values
    # Vectors of tiny values pick up a little of U0, which holds the largest part of the data.
    U -= U0 @ (U0.T @ U)
    return StandardForm(np.hstack([U0, U]), np.hstack([X0, X]), values, len(seen), V, transform)
