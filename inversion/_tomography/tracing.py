"""Exact lengths of straight rays in the cells of a grid."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import _threads
from .._checks import EPS
from .._grid import Grid
from .._types import Array, Indices, Mask, Sparse

CHUNK_CROSSINGS = 2**16
"""Rays are traced in chunks with about this many candidate crossings, which stay in the cache."""

IndexType = type[np.int32] | type[np.int64]


@dataclass(frozen=True, eq=False)
class _Axis:
    """The rays along one axis, measured from the grid's corner: position = start + t · step, for t in 0…1."""

    edges: Array
    start: Array
    step: Array
    on_edge: Mask
    """Whether the ray runs along an inner edge."""
    rounding: float
    spacing: float | None
    """The width of a cell, when all are alike."""

    @classmethod
    def of(cls, edges: Array, start: Array, end: Array) -> Self:
        rounding = 2 * EPS * float(np.abs(edges).max())
        corner = edges[0]
        edges, start, end = edges - corner, start - corner, end - corner
        nearest = np.searchsorted(edges[:-1] + np.diff(edges) / 2, start)
        along = (np.abs(start - edges[nearest]) <= rounding) & (np.abs(end - edges[nearest]) <= rounding)
        inner = along & (nearest > 0) & (nearest < len(edges) - 1)

        # Move such a ray into the middle of the cell before its edge; _trace_chunk shares it with the one after.
        cell = np.maximum(nearest - 1, 0)
        step = np.where(along, 0, end - start)
        start = np.where(along, (edges[cell] + edges[cell + 1]) / 2, start)

        spacing = float(edges[-1]) / (len(edges) - 1)
        even = np.abs(edges - spacing * np.arange(len(edges))).max() <= 4 * EPS * edges[-1]
        return cls(edges, start, step, inner, rounding, spacing if even else None)

    def span(self) -> tuple[Array, Array]:
        """The t at which each ray enters and leaves the grid's extent."""
        moving = self.step != 0
        ends = (self.edges[[0, -1], None] - self.start) / np.where(moving, self.step, 1)
        within = (self.start >= 0) & (self.start <= self.edges[-1])
        parked = np.where(within, 1.0, -1.0)
        return np.where(moving, ends.min(axis=0), 0), np.where(moving, ends.max(axis=0), parked)

    def most_crossings(self) -> Indices:
        end = self.start + self.step
        first = np.searchsorted(self.edges, np.minimum(self.start, end) - self.rounding)
        last = np.searchsorted(self.edges, np.maximum(self.start, end) + self.rounding, "right")
        return np.asarray(last - first)

    def _divisors(self, rays: slice) -> Array:
        """The steps, with infinity for a ray that does not move, so that its crossings all fall on t = 0."""
        return np.where(self.step[rays] == 0, np.inf, self.step[rays])

    def crossings(self, rays: slice, out: Array) -> None:
        np.subtract(self.edges[1:-1], self.start[rays, None], out=out)
        out /= self._divisors(rays)[:, None]

    def blur(self, rays: slice) -> Array:
        """The rounding error of a crossing's t."""
        return self.rounding / np.abs(self._divisors(rays))

    def cells(self, rays: slice, counts: Indices, t: Array) -> NDArray[np.int32]:
        """The cell along this axis at each t, of which `counts` belong to each ray in turn."""
        scale = 1.0 if self.spacing is None else self.spacing
        position = np.repeat(self.step[rays] / scale, counts)
        position *= t
        position += np.repeat(self.start[rays] / scale, counts)
        if self.spacing is None:
            cells = (np.searchsorted(self.edges, position, "right") - 1).astype(np.int32)
        else:
            cells = position.astype(np.int32)
        return np.clip(cells, 0, len(self.edges) - 2)


class _Rays(NamedTuple):
    x: _Axis
    z: _Axis
    lengths: Array
    enter: Array
    leave: Array
    """The part of each ray from t = enter to t = leave is in the grid."""


def _rays(grid: Grid, sources: Array, receivers: Array) -> _Rays:
    # Tracing every ray left to right (or downward) makes a reversed ray give the very same row.
    across, down = (receivers - sources).T
    backward = (across < 0) | ((across == 0) & (down < 0))
    start = np.where(backward[:, None], receivers, sources)
    end = np.where(backward[:, None], sources, receivers)

    x = _Axis.of(grid.x_edges, start[:, 0], end[:, 0])
    z = _Axis.of(grid.z_edges, start[:, 1], end[:, 1])
    lengths = np.hypot(x.step, z.step)
    (x_in, x_out), (z_in, z_out) = x.span(), z.span()
    enter = np.clip(np.maximum(x_in, z_in), 0, 1)
    leave = np.clip(np.minimum(x_out, z_out), enter, 1)
    return _Rays(x, z, lengths, enter, np.where(lengths > 0, leave, enter))


def trace(grid: Grid, sources: Array, receivers: Array) -> Sparse:
    """G for rays that have been checked."""
    rays, count = _rays(grid, sources, receivers), len(sources)

    # Each chunk writes into its own stretch of the final arrays, so that G is never held twice.
    most_cells = rays.x.most_crossings() + rays.z.most_crossings() + 1
    most_cells[rays.x.on_edge | rays.z.on_edge] *= 2
    room = np.r_[0, np.cumsum(most_cells)]
    total = int(room[-1])
    index: IndexType = np.int32 if max(total, grid.size) < 2**31 else np.int64
    data, columns, counts = np.empty(total), np.empty(total, index), np.empty(count, index)
    size = max(CHUNK_CROSSINGS // sum(grid.shape), 1)
    chunks = [slice(first, min(first + size, count)) for first in range(0, count, size)]

    def fill(chunk: slice) -> slice:
        block = _trace_chunk(rays, chunk, index)
        stretch = slice(room[chunk.start], room[chunk.start] + len(block.data))
        data[stretch] = block.data
        columns[stretch] = block.indices
        counts[chunk] = np.diff(block.indptr)
        return stretch

    used = 0
    for stretch in _threads.each(fill, chunks, total):
        packed = slice(used, used + stretch.stop - stretch.start)
        data[packed] = data[stretch]
        columns[packed] = columns[stretch]
        used = packed.stop
    pointers = np.r_[0, np.cumsum(counts)].astype(index)
    return sparse.csr_array((data[:used], columns[:used], pointers), shape=(count, grid.size))


def _segments(rays: _Rays, chunk: slice) -> tuple[Indices, Array, Array]:
    """Sort all the crossings of each ray. Gives its number of segments, and the middle and width in t of each."""
    x, z = rays.x, rays.z
    nx, nz = len(x.edges) - 1, len(z.edges) - 1
    enter, leave = rays.enter[chunk], rays.leave[chunk]
    t = np.empty((len(enter), nx + nz))
    x.crossings(chunk, t[:, : nx - 1])
    z.crossings(chunk, t[:, nx - 1 : -2])
    t[:, -2:] = 0, 1
    np.maximum(t, enter[:, None], out=t)
    np.minimum(t, leave[:, None], out=t)
    t.sort(axis=1)

    # At a corner two crossings differ by rounding alone. The sliver between them joins the next segment.
    sliver = np.minimum(x.blur(chunk) + z.blur(chunk) + 4 * EPS, 1e-4 / (nx + nz))
    kept = t[:, 1:] - t[:, :-1] > sliver[:, None]
    counts = np.count_nonzero(kept, axis=1)
    present = counts > 0
    after_last = np.cumsum(counts)
    first = after_last - counts

    ends = t[:, 1:][kept]
    ends[after_last[present] - 1] = leave[present]
    starts = np.empty(len(ends))
    starts[1:] = ends[:-1]
    starts[first[present]] = enter[present]
    widths = np.subtract(ends, starts, out=starts)
    middles = np.subtract(ends, widths / 2, out=ends)
    return counts, middles, widths


def _trace_chunk(rays: _Rays, chunk: slice, index: IndexType) -> Sparse:
    """Give each segment to the cell that holds its middle."""
    x, z = rays.x, rays.z
    nx, nz = len(x.edges) - 1, len(z.edges) - 1
    counts, middles, widths = _segments(rays, chunk)
    cells = np.multiply(x.cells(chunk, counts, middles), nz, dtype=index)
    cells += z.cells(chunk, counts, middles)
    widths *= np.repeat(rays.lengths[chunk], counts)
    pointers = np.r_[0, np.cumsum(counts)].astype(index)
    block: Sparse = sparse.csr_array((widths, cells, pointers), shape=(len(counts), nx * nz))

    to_neighbour = np.where(x.on_edge[chunk], nz, 0) + np.where(z.on_edge[chunk], 1, 0)
    if to_neighbour.any():
        neighbours = cells + np.repeat(to_neighbour, counts).astype(index)
        block = sparse.csr_array(block + sparse.csr_array((widths, neighbours, pointers), shape=block.shape))
        block.data /= 2
    block.sum_duplicates()
    return block
