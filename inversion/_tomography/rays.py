"""Exact lengths of straight rays in the cells of a grid."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .. import _checks as check
from .. import _threads
from .._checks import EPS, Array, Matrix
from .._errors import Caution, InversionError, InversionWarning
from .._grid import Grid

CHUNK_CROSSINGS = 2**16
"""Rays are traced in chunks with about this many candidate crossings, which stay in the cache."""


def ray_ends(sources: Any, receivers: Any) -> tuple[Array, Array]:
    ends = [
        np.atleast_2d(check.numbers(value, name)) for value, name in ((sources, "sources"), (receivers, "receivers"))
    ]
    if ends[0].shape != ends[1].shape or ends[0].shape[1:] != (2,) or not len(ends[0]):
        raise InversionError(
            f"sources and receivers must both have shape (N, 2), a row of x and z for each ray, but they have "
            f"{ends[0].shape} and {ends[1].shape}."
        )
    return check.finite(ends[0], "sources"), check.finite(ends[1], "receivers")


@dataclass(frozen=True, eq=False)
class _Axis:
    """The rays along one axis, measured from the grid's corner: position = start + t · step, for t in 0…1."""

    edges: Array
    start: Array
    step: Array
    on_edge: Any
    """Whether the ray runs along an inner edge."""
    rounding: float
    spacing: float | None
    """The width of a cell, when all are alike."""

    @classmethod
    def of(cls, edges: Array, start: Array, end: Array) -> "_Axis":
        rounding = 2 * EPS * np.abs(edges).max()
        edges, start, end = edges - edges[0], start - edges[0], end - edges[0]
        nearest = np.searchsorted(edges[:-1] + np.diff(edges) / 2, start)
        along = (np.abs(start - edges[nearest]) <= rounding) & (np.abs(end - edges[nearest]) <= rounding)
        inner = along & (nearest > 0) & (nearest < len(edges) - 1)
        # Move such a ray into the middle of the cell before its edge; _trace shares it with the one after.
        cell = np.maximum(nearest - 1, 0)
        start, step = np.where(along, (edges[cell] + edges[cell + 1]) / 2, start), np.where(along, 0, end - start)
        spacing = edges[-1] / (len(edges) - 1)
        even = np.abs(edges - spacing * np.arange(len(edges))).max() <= 4 * EPS * edges[-1]
        return cls(edges, start, step, inner, rounding, spacing if even else None)

    def span(self) -> tuple[Array, Array]:
        """The t at which each ray enters and leaves the grid's extent."""
        moving = self.step != 0
        ends = (self.edges[[0, -1], None] - self.start) / np.where(moving, self.step, 1)
        parked = np.where((self.start >= 0) & (self.start <= self.edges[-1]), 1.0, -1.0)
        return np.where(moving, ends.min(axis=0), 0), np.where(moving, ends.max(axis=0), parked)

    def most_crossings(self) -> Any:
        ends = np.sort([self.start, self.start + self.step], axis=0)
        return np.searchsorted(self.edges, ends[1] + self.rounding, "right") - np.searchsorted(
            self.edges, ends[0] - self.rounding
        )

    def crossings(self, rays: slice, out: Array) -> None:
        np.subtract(self.edges[1:-1], self.start[rays, None], out=out)
        out /= np.where(self.step[rays] == 0, np.inf, self.step[rays])[:, None]

    def cells(self, rays: slice, counts: Any, t: Array) -> Any:
        scale = self.spacing or 1.0
        position = np.repeat(self.step[rays] / scale, counts)
        position *= t
        position += np.repeat(self.start[rays] / scale, counts)
        cells = position if self.spacing else np.searchsorted(self.edges, position, "right") - 1
        return np.clip(cells.astype(np.int32), 0, len(self.edges) - 2)


def ray_matrix(grid: Grid, sources: Any, receivers: Any) -> Matrix:
    """G of straight-ray tomography, as a csr_array: entry (i, j) is the length of ray i in cell j.

    A ray along an inner edge is shared equally by the cells on its two sides, and one along the border belongs to
    the cells inside. A ray of no length or outside the grid keeps its row, empty, and raises an `InversionWarning`.

    Examples
    --------
    >>> ray_matrix(Grid([0, 1, 3], [0, 1]), [[0, 0.5]], [[3, 0.5]]).toarray()
    array([[1., 2.]])
    """
    sources, receivers = ray_ends(sources, receivers)
    G = trace(grid, sources, receivers)
    for note in empty_ray_notes(G, sources, receivers):
        warnings.warn(note, InversionWarning, stacklevel=2)
    return G


def empty_ray_notes(G: Matrix, sources: Array, receivers: Array) -> list[str]:
    empty, points = np.diff(G.indptr) == 0, (sources == receivers).all(axis=1)
    return [
        Caution(f"Ray {check.listing(np.flatnonzero(rays) + 1)} (counting from 1) {fault}, so its row of G is empty.")
        for rays, fault in ((points, "has no length"), (empty & ~points, "lies outside the grid"))
        if rays.any()
    ]


def trace(grid: Grid, sources: Array, receivers: Array) -> Matrix:
    if not isinstance(grid, Grid):
        raise InversionError("grid must be an inversion.Grid. Build one with Grid(x_edges, z_edges).")
    # Tracing every ray left to right (or downward) makes a reversed ray give the very same row.
    gap = receivers - sources
    flip = ((gap[:, 0] < 0) | ((gap[:, 0] == 0) & (gap[:, 1] < 0)))[:, None]
    start, end = np.where(flip, receivers, sources), np.where(flip, sources, receivers)
    x, z = _Axis.of(grid.x_edges, start[:, 0], end[:, 0]), _Axis.of(grid.z_edges, start[:, 1], end[:, 1])
    lengths = np.hypot(x.step, z.step)
    (x_in, x_out), (z_in, z_out) = x.span(), z.span()
    enter = np.clip(np.maximum(x_in, z_in), 0, 1)
    leave = np.where(lengths > 0, np.clip(np.minimum(x_out, z_out), enter, 1), enter)

    # Each chunk writes into its own stretch of the final arrays, so that G is never held twice.
    room = np.r_[0, np.cumsum((x.most_crossings() + z.most_crossings() + 1) * (1 + (x.on_edge | z.on_edge)))]
    index = np.int32 if max(room[-1], grid.size) < 2**31 else np.int64
    data, columns, counts = np.empty(room[-1]), np.empty(room[-1], index), np.empty(len(start), index)
    size = max(CHUNK_CROSSINGS // sum(grid.shape), 1)
    chunks = [slice(first, min(first + size, len(start))) for first in range(0, len(start), size)]

    def fill(rays: slice) -> slice:
        block = _trace_chunk(x, z, rays, enter[rays, None], leave[rays, None], lengths[rays], index)
        stretch = slice(room[rays.start], room[rays.start] + len(block[0]))
        data[stretch], columns[stretch], counts[rays] = block
        return stretch

    used = 0
    for stretch in _threads.each(fill, chunks, room[-1]):
        packed = slice(used, used + stretch.stop - stretch.start)
        data[packed], columns[packed], used = data[stretch], columns[stretch], packed.stop
    pointers = np.r_[0, np.cumsum(counts)].astype(index)
    return sparse.csr_array((data[:used], columns[:used], pointers), shape=(len(start), grid.size))


def _trace_chunk(
    x: _Axis, z: _Axis, rays: slice, enter: Array, leave: Array, lengths: Array, index: Any
) -> tuple[Array, Any, Any]:
    """Sort all the crossings of each ray, and give each segment to the cell that holds its middle."""
    nx, nz = len(x.edges) - 1, len(z.edges) - 1
    t = np.empty((len(lengths), nx + nz))
    x.crossings(rays, t[:, : nx - 1])
    z.crossings(rays, t[:, nx - 1 : -2])
    t[:, -2:] = 0, 1
    np.maximum(t, enter, out=t)
    np.minimum(t, leave, out=t)
    t.sort(axis=1)

    # At a corner two crossings differ by rounding alone. The sliver between them joins the next segment.
    blur = sum(axis.rounding / np.where(axis.step[rays] == 0, np.inf, np.abs(axis.step[rays])) for axis in (x, z))
    kept = t[:, 1:] - t[:, :-1] > np.minimum(blur + 4 * EPS, 1e-4 / (nx + nz))[:, None]
    counts = np.count_nonzero(kept, axis=1)
    ends, last = t[:, 1:][kept], np.cumsum(counts)
    ends[last[counts > 0] - 1] = leave[counts > 0, 0]
    widths = np.empty(len(ends))
    widths[1:] = ends[:-1]
    widths[(last - counts)[counts > 0]] = enter[counts > 0, 0]
    np.subtract(ends, widths, out=widths)
    ends -= widths / 2
    cells = x.cells(rays, counts, ends).astype(index, copy=False) * nz + z.cells(rays, counts, ends)
    widths *= np.repeat(lengths, counts)

    block = sparse.csr_array((widths, cells, np.r_[0, last].astype(index)), shape=(len(counts), nx * nz))
    neighbour = nz * x.on_edge[rays] + z.on_edge[rays]
    if neighbour.any():
        shift = np.repeat(neighbour, counts).astype(index)
        block = (block + sparse.csr_array((widths, cells + shift, block.indptr), shape=block.shape)) / 2
    block.sum_duplicates()
    return block.data, block.indices, np.diff(block.indptr)
