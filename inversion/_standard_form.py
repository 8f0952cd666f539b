"""The one factorisation behind every damping: Eldén's transformation to standard form, then an SVD.

With B a right inverse of D and N a basis of its null space, m = By + Nw has ‖Dm‖ = ‖y‖. The unpenalised w is
fitted outright, and what remains is ordinary damping of y. Its singular values are the generalised singular
values of (A, D).
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ._checks import EPS, Array, Matrix, dense
from ._errors import InversionError
from ._svd import decompose

WIDEST_BAND = 8


class Transform:
    """B and N for an operator D, within the span of the orthonormal `basis` where one is given.

    D, with its columns in `order`, is brought to [T, T₂] with T upper triangular and regular. B applies T⁻¹ and then
    removes what lies in the null space, which keeps it as small as it can be.
    """

    def __init__(self, D: Matrix, columns: int, basis: Array | None) -> None:
        self._basis = basis
        self._band: Array | None = None
        self._triangle: Array | None = None
        self._null = np.empty((columns if basis is None else basis.shape[1], 0))
        if D is not None:
            D = _at_most_square(D)
            scale = np.linalg.norm(D, axis=0).max()
            self._reduce(D if basis is None else D @ basis, scale)
        self.null = self._null if basis is None else basis @ self._null

    def _reduce(self, D: Array, scale: float) -> None:
        rows, columns = D.shape
        self._order, rank = np.arange(columns), rows
        # Differences along a profile are triangular as they stand. Otherwise QR with pivoting reveals the rank.
        self._band = _safe_band(D[:, :rows], scale) if rows <= columns else None
        if self._band is None:
            D, self._order = linalg.qr(D, mode="r", pivoting=True, check_finite=False)
            rank = int(np.sum(np.abs(np.diag(D)) > 10 * columns * EPS * scale))
        self._triangle = D[:rank, :rank].copy()
        null = np.empty((columns, columns - rank))
        null[self._order] = np.vstack([-self._solve(D[:rank, rank:], "N"), np.eye(columns - rank)])
        self._null = np.linalg.qr(null)[0]

    def _solve(self, values: Array, trans: str) -> Array:
        if not values.size:
            return values
        if self._band is not None:
            return linalg.lapack.dtbtrs(self._band, values, trans=trans)[0]
        return linalg.solve_triangular(self._triangle, values, trans=trans, check_finite=False)

    def after(self, A: Array) -> Array:
        """AB."""
        A = A if self._basis is None else A @ self._basis
        if self._triangle is None:
            return A
        kept = self._order[: len(self._triangle)]
        return self._solve((A.take(kept, axis=1) - (A @ self._null) @ self._null[kept].T).T, "T").T

    def times(self, Y: Array) -> Array:
        """BY."""
        if self._triangle is not None:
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


def _safe_band(square: Array, scale: float) -> Array | None:
    """The matrix in LAPACK's band storage, if it is upper triangular, narrow and far from singular."""
    below, above = linalg.bandwidth(square)
    if below or above > WIDEST_BAND:
        return None
    band = np.array([np.r_[np.zeros(offset), np.diag(square, offset)] for offset in range(above, -1, -1)])
    probe, singular = linalg.lapack.dtbtrs(band, 1 + np.sin(np.arange(len(square))[:, None] ** 2.0))
    return band if not singular and np.abs(probe).max() < 1e7 / scale else None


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
