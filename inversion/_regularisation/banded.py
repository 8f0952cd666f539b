"""QR of a narrow matrix, such as differences on a grid, in memory that grows with its columns and not their square."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import linalg, sparse

from .._types import Array, Indices, Matrix, Sparse

WORST_CONDITION = 1e8


@dataclass(frozen=True, eq=False)
class Banded:
    """[T, T₂], with the same ‖Dm‖ as D. T is upper triangular and far from singular."""

    band: Array
    """T, in LAPACK's band storage."""
    rest: Array

    def solve(self, values: Array, trans: Literal["N", "T"]) -> Array:
        return np.asarray(linalg.lapack.dtbtrs(self.band, values, trans=trans)[0])


def triangulate(D: Matrix, scale: float, negligible: float) -> Banded | None:
    """None when D is too wide, or when only pivoting could reveal its rank. `scale` is its largest column norm."""
    entries = _compressed(D)
    entries = entries[np.flatnonzero(np.diff(entries.indptr))]
    if not entries.nnz:
        return None
    first = np.minimum.reduceat(entries.indices, entries.indptr[:-1])
    last = np.maximum.reduceat(entries.indices, entries.indptr[:-1])
    columns, width = D.shape[1], int((last - first).max())
    if width > max(columns // 2, 2):
        return None
    order = np.argsort(first, kind="stable")
    rows = _fold(entries[order], first[order], width)
    rank = int(np.sum(np.abs(rows[:, 0]) > negligible))
    if not rank or columns - rank > width or np.abs(rows[rank:]).max(initial=0) > negligible:
        return None
    band, rest = np.zeros((width + 1, rank), order="F"), np.zeros((rank, columns - rank))
    for offset in range(width + 1):
        band[width - offset, offset:] = rows[: max(rank - offset, 0), offset]
        beyond = np.arange(max(rank - offset, 0), min(rank, columns - offset))
        rest[beyond, beyond + offset - rank] = rows[beyond, offset]
    found = Banded(band, rest)
    return found if _condition(found, scale) < WORST_CONDITION else None


def _compressed(D: Matrix) -> Sparse:
    if not isinstance(D, np.ndarray):
        return D
    # Several times as quick as SciPy's own conversion.
    places = np.divmod(np.flatnonzero(D != 0), D.shape[1])
    return sparse.csr_array((D[places], places), shape=D.shape)


def _fold(D: Sparse, first: Indices, width: int) -> Array:
    """Each row of R from its diagonal on. A window slides down the band, taking in the rows that begin there."""
    columns, step = D.shape[1], max(width, 64)
    rows, R = np.empty((columns, width + 1)), np.zeros((step + width, step + width), order="F")
    for start in range(0, columns, step):
        low, high = np.searchsorted(first, [start, start + step])
        if high > low:
            block, entries = np.zeros((high - low, len(R))), D[low:high, start : start + len(R)].toarray()
            block[:, : entries.shape[1]] = entries
            R = linalg.lapack.dtpqrt(0, 32, R, block)[0]
        done = np.arange(min(step, columns - start))[:, None]
        rows[start : start + step] = R[done, done + np.arange(width + 1)]
        R = np.pad(R[step:, step:], (0, step))
    return rows


def _condition(T: Banded, scale: float) -> float:
    """An estimate of the condition number, from one round of inverse iteration."""
    start = 1 + np.sin(np.arange(T.band.shape[1])[:, None] ** 2.0)
    with np.errstate(all="ignore"):
        halfway = T.solve(scale * start / np.linalg.norm(start), "T")
        growth = float(np.linalg.norm(T.solve(scale * halfway / np.linalg.norm(halfway), "N")))
    return growth or np.inf
