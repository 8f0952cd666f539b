"""Penalties on a grid, diagonalised one direction at a time.

What `derivative` and `penalty` build has DᵀD = Lx ⊗ Mz + Mx ⊗ Lz + c Mx ⊗ Mz, where the diagonal Mx and Mz hold the
sizes of the cells. Its eigenvectors are products of those of Lx and Lz, which are cosines for first differences on even
spacing. The structure is guessed from the entries of D, so the caller must measure the defect of the result.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, linalg, sparse

from ..._checks import EPS
from ..._types import Array, Indices, Mask, Sparse
from .root import Root

LONGEST_AXIS = 1500
"""The most cells in one direction for which a dense SVD is worth its time."""


@dataclass(frozen=True, eq=False)
class Axis:
    """The singular values of the penalty along one direction, and its right singular vectors."""

    values: Array
    null: Sparse
    vectors: Array | None = None
    """None stands for the cosines."""

    def synthesise(self, coefficients: Array) -> Array:
        """Add up the vectors, along the last axis of `coefficients`."""
        if self.vectors is None:
            return np.asarray(fft.idct(coefficients, norm="ortho"), dtype=np.float64)
        return coefficients @ self.vectors.T

    def analyse(self, cells: Array) -> Array:
        """Undo `synthesise`."""
        if self.vectors is None:
            return np.asarray(fft.dct(cells, norm="ortho"), dtype=np.float64)
        return cells @ self.vectors


class Separable(Root):
    """B divides each mode of the grid by its singular value. The places of the null modes in x stay empty."""

    def __init__(self, across: Axis, down: Axis, length: float, areas: Array) -> None:
        self._across, self._down = across, down
        values = np.sqrt(across.values[:, None] ** 2 + down.values**2 + length**2)
        self._inverse = np.divide(1, values, out=np.zeros_like(values), where=values > 0)
        self._scale = 1 / np.sqrt(areas)
        self.size = values.size
        if length:
            self.null = sparse.csr_array((self.size, 0), dtype=np.float64)
        else:
            modes = sparse.kron(across.null, down.null, format="csr")
            self.null = sparse.csr_array(sparse.diags_array(self._scale.ravel()) @ modes)

    def forward(self, x: Array) -> Array:
        modes = x.reshape(self._inverse.shape) * self._inverse
        cells = self._down.synthesise(self._across.synthesise(modes.T).T)
        return (cells * self._scale).ravel()

    def adjoint(self, model: Array) -> Array:
        cells = model.reshape(self._scale.shape) * self._scale
        modes = self._down.analyse(self._across.analyse(cells.T).T)
        return (modes * self._inverse).ravel()


def _even_step(line: Sparse) -> float | None:
    """The weight of each difference, if these rows are first differences of equal weight."""
    cells = line.shape[1]
    if line.shape[0] != cells - 1 or line.nnz != 2 * (cells - 1):
        return None
    pairs, places = line.data.reshape(-1, 2), line.indices.reshape(-1, 2)
    if (places != np.arange(cells - 1)[:, None] + [0, 1]).any() or (pairs[:, 0] != -pairs[:, 1]).any():
        return None
    weights = np.abs(pairs[:, 0])
    # Edges that are evenly spaced still differ by their own rounding.
    return float(weights.mean()) if np.ptp(weights) <= 1e-11 * weights.max() else None


def _axis(line: Sparse, sizes: Array) -> Axis | None:
    """Diagonalise the rows of D that lie along one line of cells."""
    cells = len(sizes)
    if not line.shape[0]:
        return Axis(np.zeros(cells), sparse.eye_array(cells, format="csr"))
    step = _even_step(line)
    if step is not None and np.ptp(sizes) <= 1e-11:
        values = 2 * step * np.sin(np.pi * np.arange(cells) / (2 * cells))
        return Axis(values, sparse.csr_array(np.full((cells, 1), cells**-0.5)))
    if cells > LONGEST_AXIS or line.shape[0] > 4 * LONGEST_AXIS:
        return None
    _, found, vectors = linalg.svd(line.toarray() / np.sqrt(sizes), full_matrices=line.shape[0] < cells)
    rank = int(np.sum(found > cells * EPS * found[0]))
    values = np.r_[found[:rank], np.zeros(cells - rank)]
    return Axis(values, sparse.csr_array(vectors[rank:].T), vectors.T)


def _depth(first: Indices, second: Indices, last: Indices, columns: int) -> int:
    """nz: how far apart the cells of an x difference are, or else where the chain of z differences first breaks."""
    stride = int((second - first).max())
    if stride > 1:
        return stride
    spanning = np.cumsum(np.bincount(first, minlength=columns) - np.bincount(last, minlength=columns))
    return int(np.argmax(spanning == 0)) + 1


def _sizes(squares: Array, places: Indices, count: int, rows: Mask, otherwise: Mask) -> Array:
    """The relative size of each line of cells, from the weight of the rows that lie in it."""
    chosen = rows if rows.any() else otherwise
    if not chosen.any():
        return np.ones(count)
    totals = np.bincount(places[chosen], squares[chosen], count).astype(float)
    return totals / totals[0] if totals.all() else np.ones(count)


def separable(D: Sparse) -> Separable | None:
    """The root that D has if it is a penalty on a grid or a profile. D has no empty row and no stored zero."""
    columns = D.shape[1]
    first, last = D.indices[D.indptr[:-1]].astype(np.intp), D.indices[D.indptr[1:] - 1].astype(np.intp)
    single = first == last
    if single.all():
        return None
    second = D.indices[D.indptr[:-1][~single] + 1].astype(np.intp)
    nz = _depth(first[~single], second, last[~single], columns)
    nx, left_over = divmod(columns, nz)
    if left_over:
        return None

    ix, iz = np.divmod(first, nz)
    along_z = ~single & (last // nz == ix)
    along_x = ~single & ~along_z
    squares = np.add.reduceat(D.data**2, D.indptr[:-1])
    widths = _sizes(squares, ix, nx, along_z, single)
    heights = _sizes(squares, iz, nz, along_x, single)
    across = _axis(D[np.flatnonzero(along_x & (iz == 0))][:, ::nz], widths)
    down = _axis(D[np.flatnonzero(along_z & (ix == 0))][:, :nz], heights)
    if across is None or down is None:
        return None
    length = float(np.sqrt(squares[single & (first == 0)].sum()))
    return Separable(across, down, length, np.outer(widths, heights))
