"""The root of any penalty: B is the pseudo-inverse of D, applied by solving with DᵀD + δ²I and refining.

The shift δ makes the system regular whatever the rank of D. The columns of D are scaled to unit length first, so that
nothing depends on the units of the parameters.
"""

import threading
from collections.abc import Callable
from typing import Self, TypeAlias

import numpy as np
from propcache import cached_property
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from ..._iterative.products import Products, products
from ..._types import Array, Sparse
from .root import Root

Solve: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]
"""Takes (y, g) to the (r, m) of r + Dm = y and Dᵀr − δ²m = g."""

MOST_ROUNDS = 12
NULL = 1e-12
"""A model of unit length with a smaller penalty has none."""


def _through_normal_equations(D: Products, solve: Callable[[Array], Array]) -> Solve:
    def both(y: Array, g: Array) -> tuple[Array, Array]:
        model = solve(D.adjoint(y) - g)
        return y - D.forward(model), model

    return both


def _normal(D: Sparse) -> Solve:
    """Sparse LU of DᵀD, which has the least fill."""
    shifted = sparse.csc_array(D.T @ D + 1e-14 * sparse.eye_array(D.shape[1]))
    factors = splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return _through_normal_equations(products(D), lambda values: np.asarray(factors.solve(values), dtype=np.float64))


def _augmented(D: Sparse) -> Solve:
    """Sparse LU of both equations together, which does not square the condition number of D."""
    rows, columns = D.shape
    balance, shift = 1e-6, 1e-11
    corner = -(shift**2) / balance * sparse.eye_array(columns)
    factors = splu(sparse.block_array([[balance * sparse.eye_array(rows), D], [D.T, corner]], format="csc"))

    def both(y: Array, g: Array) -> tuple[Array, Array]:
        solved = np.asarray(factors.solve(np.r_[y, g / balance]), dtype=np.float64)
        return balance * solved[:rows], solved[rows:]

    return both


def _iterated(D: Products) -> Solve:
    """Conjugate gradients, for an operator whose entries are out of reach."""
    columns = D.shape[1]
    normal = LinearOperator((columns, columns), lambda m: D.adjoint(D.forward(m)) + 1e-14 * m, dtype=np.float64)
    return _through_normal_equations(D, lambda values: np.asarray(cg(normal, values, rtol=1e-8)[0], dtype=np.float64))


def _suits_normal_equations(D: Sparse) -> bool:
    """A long profile is too ill-conditioned for them, a full row would fill DᵀD, and a small D gains nothing."""
    counts = np.diff(D.indptr)
    width = (D.indices[D.indptr[1:] - 1] - D.indices[D.indptr[:-1]]).max()
    has_full_row = counts.max() ** 2.0 > 100 * D.nnz
    return bool(D.shape[1] > 500 and width > 8 and not has_full_row)


class General(Root):
    """Takes D as a matrix without empty rows, or as an operator. Columns of zeros are set aside as free parameters."""

    def __init__(self, D: "Sparse | Products") -> None:
        self._given, self._lock = D, threading.Lock()
        self.size, self._columns = D.shape
        self._matrix: Sparse | None = None
        if isinstance(D, Products):
            probe = np.random.default_rng(0).standard_normal(self._columns)
            lengths = np.full(self._columns, np.sqrt(np.sum(D.forward(probe) ** 2) / self._columns))
        else:
            lengths = np.sqrt(np.bincount(D.indices, D.data**2, self._columns))
        self._used = np.flatnonzero(lengths)
        self._lengths = lengths[self._used]
        self.units = np.where(lengths > 0, lengths, np.median(self._lengths))
        if not isinstance(D, Products):
            self._matrix = sparse.csr_array(D[:, self._used] @ sparse.diags_array(1 / self._lengths))
            self._matrix.sort_indices()

        self._null = self._find_null()
        spread = np.zeros((self._columns, self._null.shape[1]))
        spread[self._used] = self._null / self._lengths[:, None]
        unused = sparse.eye_array(self._columns, format="csr")[:, np.flatnonzero(lengths == 0)]
        self.null = sparse.csr_array(sparse.hstack([sparse.csr_array(spread), unused]))
        self._settle_rounds(D if isinstance(D, Products) else products(D))

    def __reduce__(self) -> tuple[type[Self], tuple["Sparse | Products"]]:
        """LU factors do not pickle, so they are made again."""
        return type(self), (self._given,)

    @cached_property
    def _scaled(self) -> Products:
        D, length = self._given, self._lengths[0]
        if isinstance(D, Products):
            return Products(D.shape, lambda m: D.forward(m) / length, lambda y: D.adjoint(y) / length)
        return products(self._matrix)

    @cached_property
    def _solver(self) -> Solve:
        if self._matrix is None:
            return _iterated(self._scaled)
        return _normal(self._matrix) if _suits_normal_equations(self._matrix) else _augmented(self._matrix)

    def _toward_null(self, model: Array) -> Array:
        """One step of inverse iteration, written as a correction so that the errors of the solver die out too."""
        return model - self._solver(self._scaled.forward(model), np.zeros(len(model)))[1]

    def _find_null(self) -> Array:
        """An orthonormal basis of the null space, from random vectors, in blocks that double until one falls short."""
        random, cells = np.random.default_rng(0), len(self._used)
        null = np.empty((cells, 0))
        while null.shape[1] < cells:
            count = min(null.shape[1] + 2, cells - null.shape[1])
            block = random.standard_normal((cells, count))
            for _ in range(4):
                block = np.column_stack([self._toward_null(model) for model in block.T])
                block = np.linalg.qr(np.hstack([null, block]))[0][:, null.shape[1] :]
            images = np.column_stack([self._scaled.forward(model) for model in block.T])
            _, values, mixes = linalg.svd(images, full_matrices=len(images) < count)
            rank = int(np.sum(values > NULL))
            null = np.hstack([null, block @ mixes[rank:].T])
            if rank:
                break
        return null

    def _settle_rounds(self, D: Products) -> None:
        """Refine for as long as it pays. The count is then fixed, which keeps B linear."""
        self._rounds = 1
        self.defect = self.measure_defect(D)
        while self.defect > 1e-12 and self._rounds < MOST_ROUNDS:
            self._rounds += 1
            defect = self.measure_defect(D)
            if defect > self.defect / 2:
                self._rounds -= 1
                return
            self.defect = defect

    def _penalised(self, model: Array) -> Array:
        return model - self._null @ (model @ self._null)

    def _solve(self, y: Array, g: Array) -> tuple[Array, Array]:
        D, r, model = self._scaled, np.zeros(len(y)), np.zeros(len(g))
        for _ in range(self._rounds):
            with self._lock:
                more_r, more_model = self._solver(y - r - D.forward(model), self._penalised(g - D.adjoint(r)))
            r += more_r
            model += self._penalised(more_model)
        return r, model

    def forward(self, x: Array) -> Array:
        model = np.zeros(self._columns)
        model[self._used] = self._solve(x, np.zeros(len(self._used)))[1] / self._lengths
        return model

    def adjoint(self, model: Array) -> Array:
        return self._solve(np.zeros(self.size), model[self._used] / self._lengths)[0]
