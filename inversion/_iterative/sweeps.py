"""One Kaczmarz sweep through the rows of a matrix. Both ways of making it equal the plain row-by-row loop."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.linalg import blas

from .. import _threads
from .._types import Array, Matrix, Sparse
from .products import Transposed, inverse_squares, row_block

BLOCK = 128
NARROW = 600
"""Up to this many columns, BBᵀ is quicker from a dense copy of the rows B."""


def nearly_full(G: Sparse) -> bool:
    """Whether dense products are quicker, and a dense copy too small to matter."""
    return G.shape[0] * G.shape[1] < min(4 * G.nnz, 1_000_000)


class _Rows(Protocol):
    def sweep(self, model: Array, backward: bool) -> None:
        """Change the model in place."""


class _FreeRows:
    """Rows B, without bounds. A sweep over them is exactly m += Bᵀ T⁻¹ (d − Bm).

    T is the lower triangle of BBᵀ, with its diagonal divided by the relaxation. The backward sweep uses Tᵀ.
    """

    def __init__(self, G: Sparse, d: Array, rows: slice, relaxation: float) -> None:
        self.rows: Matrix
        self.transposed: Array | Transposed
        block, transposed = row_block(G, rows)
        self.rows, self.transposed = block, transposed
        if nearly_full(G) or G.shape[1] <= NARROW:
            filled = block.toarray()
            gram = filled @ filled.T
            if nearly_full(G):
                self.rows, self.transposed = filled, filled.T
        else:
            gram = (block @ transposed).toarray()
        squares = np.diag(gram)
        np.fill_diagonal(gram, np.where(squares > 0, squares / relaxation, np.inf))
        self.packed = gram[np.tri(len(gram), dtype=bool)]  # as BLAS reads it: the columns of Tᵀ
        self.d = d[rows]

    def sweep(self, model: Array, backward: bool) -> None:
        residuals = self.d - self.rows @ model
        gains = blas.dtpsv(len(self.d), self.packed, residuals, trans=not backward, overwrite_x=True)
        model += np.asarray(self.transposed @ gains)


class _Side:
    """One side of the bounds, in the form that is quickest to apply."""

    def __init__(self, values: Array, clip: np.ufunc) -> None:
        self.clip = clip
        self.uniform = bool((values == values[0]).all())
        self.values = np.array(values[0]) if self.uniform else values


class _BoundedRows:
    """Rows with a clip after each. That is not linear, so they go one by one, with as few calls as can be."""

    def __init__(self, G: Sparse, d: Array, rows: slice, relaxation: float, sides: list[_Side]) -> None:
        self.rows, _ = row_block(G, rows)
        self.sides = sides
        pointers = self.rows.indptr.tolist()
        factors = relaxation * inverse_squares(self.rows)
        table = zip(pointers[:-1], pointers[1:], d[rows].tolist(), factors.tolist(), strict=True)
        self.table = [(first, last, datum, factor) for first, last, datum, factor in table if factor > 0]

    def sweep(self, model: Array, backward: bool) -> None:
        # NumPy would convert the indices anew for every row, and is slower than BLAS to start on a short one.
        indices, lengths = self.rows.indices.astype(np.intp), self.rows.data
        for first, last, datum, factor in reversed(self.table) if backward else self.table:
            cells, row = indices[first:last], lengths[first:last]
            values = model[cells]
            gain = factor * (datum - blas.ddot(row, values))
            values = blas.daxpy(row, values, last - first, gain)
            for side in self.sides:
                side.clip(values, side.values if side.uniform else side.values[cells], out=values)
            model[cells] = values


class Sweeper:
    """All the rows, in blocks."""

    def __init__(self, blocks: Sequence[_Rows]) -> None:
        self.blocks = blocks

    def sweep(self, model: Array, backward: bool) -> None:
        for block in reversed(self.blocks) if backward else self.blocks:
            block.sweep(model, backward)


def sweeper(G: Sparse, d: Array, relaxation: float, limits: tuple[Array, Array] | None) -> Sweeper:
    # A block without bounds costs a pass over the whole model, so a wide G takes taller ones.
    height = BLOCK if G.shape[1] < 100 * BLOCK else 2 * BLOCK
    blocks = [slice(first, first + height) for first in range(0, len(d), height)]
    sides = []
    if limits is not None:
        for values, clip in zip(limits, (np.maximum, np.minimum), strict=True):
            if np.isfinite(values).any():
                sides.append(_Side(values, clip))
    if sides:
        return Sweeper([_BoundedRows(G, d, rows, relaxation, sides) for rows in blocks])
    return Sweeper(_threads.each(lambda rows: _FreeRows(G, d, rows, relaxation), blocks, G.nnz))
