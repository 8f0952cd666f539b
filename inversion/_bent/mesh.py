"""The cells of a grid as they hang from a surface, and straight lines cut into a piece for each cell."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _checks as check
from .._errors import InversionError
from .._grid import Grid, surface_at
from .._types import Array, Indices, Mask

Points: TypeAlias = NDArray[np.complex128]
"""A point is the complex number x + iz, so that `abs` of a difference is a distance."""


class Pieces(NamedTuple):
    """Straight pieces of rays, in order along each ray. A piece lies in one cell of the mesh."""

    start: Points
    end: Points
    cell: Indices
    ray: Indices

    def take(self, chosen: Indices | Mask) -> "Pieces":
        return Pieces(self.start[chosen], self.end[chosen], self.cell[chosen], self.ray[chosen])

    def times(self, slowness: Array) -> Array:
        return np.abs(self.end - self.start) * slowness[self.cell]

    def firsts(self) -> Mask:
        """Whether each piece is the first of its ray."""
        return changes(self.ray)


def changes(labels: Indices) -> Mask:
    """Whether each label differs from the one before."""
    differs = np.ones(len(labels), dtype=bool)
    differs[1:] = labels[1:] != labels[:-1]
    return differs


def lasts_of(firsts: Mask) -> Mask:
    """The last member of each run, from the first members."""
    lasts = np.ones(len(firsts), dtype=bool)
    lasts[:-1] = firsts[1:]
    return lasts


def count_up(counts: Indices) -> tuple[Indices, Indices]:
    """For counts of 2 and 3: the owners 0 0 1 1 1, and the places 0 1 0 1 2."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


class Mesh:
    """A grid whose columns are also cut where the surface bends, so that every cell is a parallelogram.

    Positions are measured from `origin`, the top left corner, which saves the digits of map coordinates.
    """

    def __init__(self, grid: Grid, surface: Array | None) -> None:
        self.grid = grid
        extent = max(np.ptp(grid.x_edges), np.ptp(grid.z_edges))
        largest = max(np.abs(part).max() for part in (grid.x_edges, grid.z_edges, surface) if part is not None)
        self.tolerance = float(1e-11 * extent + 8 * check.EPS * largest)
        x = np.union1d(grid.x_edges, _bends(surface, grid.x_edges, 100 * self.tolerance))
        top = grid.z_edges[0] + surface_at(surface, x)
        self.origin = complex(x[0], top[0])
        self.x, self.top, self.depths = x - x[0], top - top[0], grid.z_edges - grid.z_edges[0]
        self.columns, self.rows = len(x) - 1, len(self.depths) - 1
        column = np.searchsorted(grid.x_edges, x[:-1], side="right") - 1
        self.parent: Indices = (column[:, None] * self.rows + np.arange(self.rows)).ravel()
        """The cell of the grid that each cell of the mesh is a part of."""

    def corner(self, column: Indices, row: Indices) -> Points:
        return np.asarray(self.x[column] + 1j * (self.top[column] + self.depths[row]))

    def depth(self, points: Points) -> Array:
        return np.asarray(points.imag - np.interp(points.real, self.x, self.top))

    def nearest(self, points: Points) -> Points:
        """The points, with those outside moved onto the border."""
        x = np.clip(points.real, 0, self.x[-1])
        depth = np.clip(self.depth(points), 0, self.depths[-1])
        return np.asarray(x + 1j * (depth + np.interp(x, self.x, self.top)))

    def place(self, sensors: Array, name: str) -> Points:
        """Rows of x and z as points of the mesh. One that is outside by more than rounding is refused."""
        points = sensors[:, 0] + 1j * sensors[:, 1] - self.origin
        inside = self.nearest(points)
        outside = np.abs(inside - points) > 1e4 * self.tolerance
        if outside.any():
            raise InversionError(
                "In {name}, row {rows} (counting from 1) is above the surface or outside the grid. Remember that z "
                "runs down, or give a larger grid.",
                kind="sensor_outside",
                name=name,
                rows=check.listing(np.flatnonzero(outside) + 1),
            )
        return inside

    def around(self, points: Points) -> tuple[Indices, Indices, Indices, Indices]:
        """The first and last column, and the first and last row, that each point touches."""
        x, depth, near = points.real, self.depth(points), self.tolerance
        across, down = self.x[1:-1], self.depths[1:-1]
        left, right = np.searchsorted(across, x - near), np.searchsorted(across, x + near)
        return left, right, np.searchsorted(down, depth - near), np.searchsorted(down, depth + near)

    def sides(self, start: Points, end: Points) -> tuple[Indices, Indices]:
        """The cells on the two sides of each piece. They are the same unless it runs along an edge."""
        left, right, upper, lower = self.around((start + end) / 2)
        return left * self.rows + upper, right * self.rows + lower

    def pieces(self, start: Points, end: Points, ray: Indices, slowness: Array) -> Pieces:
        """Lines that each lie in one cell. Along an edge a wave takes the faster side; no length is no piece."""
        real = np.abs(end - start) > self.tolerance
        start, end = start[real], end[real]
        one, other = self.sides(start, end)
        is_faster = slowness[other] < (1 - 1e-12) * slowness[one]
        return Pieces(start, end, np.where(is_faster, other, one), ray[real])

    def cut(self, start: Points, end: Points, slowness: Array) -> tuple[Pieces, Mask]:
        """Any lines as pieces, whose `ray` is the number of their line, and whether each line leaves the mesh."""
        first, last, line = self._split(start, end, start.real, end.real, self.x)
        above, below = self.depth(first), self.depth(last)
        leaves = np.zeros(len(start), dtype=bool)
        leaves[line[(below < -self.tolerance) | (below > self.depths[-1] + self.tolerance)]] = True
        first, last, part = self._split(first, last, above, below, self.depths)
        return self.pieces(first, last, line[part], slowness), leaves

    def _split(self, start: Points, end: Points, a: Array, b: Array, edges: Array) -> tuple[Points, Points, Indices]:
        """Split each line where a coordinate, which runs evenly from a to b along it, passes an edge."""
        low = np.searchsorted(edges, np.minimum(a, b) + self.tolerance)
        high = np.searchsorted(edges, np.maximum(a, b) - self.tolerance)
        line, place = count_up(np.maximum(high - low, 0) + 1)
        inner = np.flatnonzero(place)
        of = line[inner]
        edge = np.where((b > a)[of], low[of] + place[inner] - 1, high[of] - place[inner])
        share = (edges[edge] - a[of]) / (b - a)[of]
        first, last = start[line], end[line]
        first[inner] += share * (end - start)[of]
        last[inner - 1] = first[inner]
        return first, last, line


def _bends(surface: Array | None, edges: Array, near: float) -> Array:
    """The x at which the surface changes its slope inside a column."""
    if surface is None:
        return np.empty(0)
    x = surface[:, 0]
    slopes = np.r_[0, np.diff(surface[:, 1]) / np.diff(x), 0]
    x = x[(np.abs(np.diff(slopes)) > 1e-9) & (x > edges[0]) & (x < edges[-1])]
    after = np.searchsorted(edges, x)
    return np.asarray(x[np.minimum(edges[after] - x, x - edges[after - 1]) > near])
