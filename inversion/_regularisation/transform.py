"""The change of variables that turns the penalty ‖Dm‖ into a plain length.

With B a right inverse of D and N a basis of its null space, m = By + Nw has ‖Dm‖ = ‖y‖.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import linalg, sparse

from .._checks import EPS, dense
from .._svd.elimination import cleaned, eliminate, null_basis, orthogonalise
from .._svd.scaling import scaled_rank
from .._types import Array, Indices, Matrix
from .banded import Banded, triangulate

SMALL = 12_000
"""Up to this many entries, a dense matrix is quicker than a sparse or banded one."""


@dataclass(frozen=True, eq=False)
class Triangle:
    """A regular upper triangular matrix."""

    T: Array

    def solve(self, values: Array, trans: Literal["N", "T"]) -> Array:
        return np.asarray(linalg.solve_triangular(self.T, values, trans=trans, check_finite=False))


@dataclass(frozen=True, eq=False)
class Identity:
    """The transform for D = I."""

    null: Array

    def after(self, A: Array) -> Array:
        return A

    def times(self, Y: Array) -> Array:
        return Y

    def nearest(self, target: Array) -> Array:
        return target


@dataclass(frozen=True, eq=False)
class Triangular:
    """The transform for a D whose `kept` columns were brought to a regular triangle T.

    B applies T⁻¹ and then removes what lies along `removed`, which keeps it as small as it can be.
    """

    D: Matrix
    triangle: Banded | Triangle
    kept: Indices
    null: Array
    removed: Array
    Q: Array | None = None
    """DB, where the factorisation gave it."""

    def _solve(self, values: Array, trans: Literal["N", "T"]) -> Array:
        return self.triangle.solve(values, trans) if values.size else values

    def after(self, A: Array) -> Array:
        """AB."""
        projected = A.take(self.kept, axis=1) - (A @ self.removed) @ self.removed[self.kept].T
        return self._solve(projected.T, "T").T

    def times(self, Y: Array) -> Array:
        """BY."""
        models = np.zeros((len(self.null), Y.shape[1]))
        models[self.kept] = self._solve(Y, "N")
        models -= self.removed @ (self.removed.T @ models)
        return models

    def nearest(self, target: Array) -> Array:
        """A model m with the least ‖Dm − target‖."""
        if self.Q is not None:
            return self.times((target @ self.Q)[:, None])[:, 0]
        model = np.zeros(len(self.null))
        for _ in range(3):  # the first round is as inexact as the normal equations, and the others repair that
            gradient = np.asarray((target - self.D @ model) @ self.D)
            model += self.times(self.after(gradient[None]).T)[:, 0]
        return model


Transform = Identity | Triangular


def transform(D: Matrix | None, columns: int) -> Transform:
    """The transform for a D whose columns are of like size: within its band if it has one, else by pivoted QR."""
    if D is None or not columns:
        return Identity(np.empty((columns, 0)))
    scale = float(np.sqrt(_squared_lengths(D).max()))
    negligible = 10 * columns * EPS * scale
    triangle: Banded | Triangle | None = None
    if D.shape[0] * columns > SMALL:
        triangle = triangulate(D, scale, negligible)
    order = np.arange(columns)
    if isinstance(triangle, Banded):
        rest = triangle.rest
    else:
        R, pivots = linalg.qr(_at_most_square(D), mode="r", pivoting=True, check_finite=False)
        rank = int(np.sum(np.abs(np.diag(R)) > negligible))
        triangle, rest, order = Triangle(np.array(R[:rank, :rank])), np.asarray(R[:rank, rank:]), pivots.astype(np.intp)
    rank, free = rest.shape
    null = np.empty((columns, free))
    null[order] = np.vstack([-triangle.solve(rest, "N") if rest.size else rest, np.eye(free)])
    null = np.linalg.qr(null)[0]
    return Triangular(D, triangle, order[:rank], null, null)


def _squared_lengths(D: Matrix) -> Array:
    if isinstance(D, np.ndarray):
        return np.asarray(np.einsum("ij,ij->j", D, D))
    return np.asarray(np.bincount(D.indices, D.data**2, D.shape[1]))


def graded_transform(D: Array) -> Triangular:
    """The transform for a D with columns of any size. B never mixes a large column of D into a smaller one."""
    found = eliminate(D, most=scaled_rank(D))
    Q, R = orthogonalise(found)
    triangle = Triangle(R @ found.U[:, found.columns])
    return Triangular(D, triangle, found.columns, null_basis(found.U, found.columns), np.empty((D.shape[1], 0)), Q)


def _at_most_square(D: Matrix) -> Array:
    """A dense matrix with the same ‖Dm‖. A tall D is folded into a triangle some rows at a time, to save memory."""
    rows, columns = D.shape
    if rows <= columns:
        return dense(D)
    R = np.zeros((columns, columns), order="F")
    for first in range(0, rows, 512):
        R = linalg.lapack.dtpqrt(0, min(32, columns), R, dense(D[first : first + 512]), overwrite_a=True)[0]
    return R


def restricted(D: Matrix | None, basis: Array) -> Matrix:
    """D · basis, with exact zeros where terms cancel."""
    if D is None:
        return basis if basis.size <= SMALL else sparse.csr_array(basis)
    if D.shape[0] * D.shape[1] <= SMALL:
        entries = dense(D)
        return cleaned(entries @ basis, np.abs(entries) @ np.abs(basis), 1e-13)
    operator, directions = sparse.csr_array(D), sparse.csr_array(basis)
    product = operator @ directions
    significant = abs(product) > 1e-13 * (abs(operator) @ abs(directions))
    return sparse.csr_array(product.multiply(significant))
