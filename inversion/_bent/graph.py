"""Shortest paths between nodes on the edges of the cells (Moser 1991), which find the way that each ray takes."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.ndimage import uniform_filter1d
from scipy.sparse.csgraph import dijkstra

from .._errors import Caution, InversionError
from .._types import Array, Indices
from .mesh import Mesh, Pieces, Points, count_up

Compact: TypeAlias = NDArray[np.int32]
"""Indices of which there are many."""

FINENESS = 4
"""Nodes are this many times closer than their cell is thick, so that links differ in direction by 14° at most."""
STEPS = np.array([2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 26, 32, 40, 52, 64, 80, 100, 128, 160, 200, 256])
"""The numbers of steps that an edge may be divided into. They are few, so that many cells are linked alike."""
REACHES = [0, 1, 2, 3, 4, 5, 6, 8, 11, 16, 24, 40, 80]
"""Across a thin cell, only links that advance by these numbers of steps differ enough in direction to be kept."""

MANY_NODES = 200_000
"""Beyond this, the long edges of thin cells get fewer nodes than they ask for, and more is left to the bending."""
MOST_NODES = 1_000_000
MOST_WORK = 200_000_000
"""Shots times nodes."""
AT_ONCE = 2_000_000
"""Shots times nodes in one search, which bounds its memory."""

FEW_NODES = Caution(
    "Some thin or steep cells got fewer nodes than they need, so some times may be too long. Use fewer cells, or cells "
    "that are nearer to square.",
    kind="few_nodes",
)


def check_nodes(nodes: int) -> None:
    if nodes > MOST_NODES:
        raise InversionError(
            "This {name} needs at least {nodes:,} nodes for its rays, and the limit is {most:,}. Use fewer cells, "
            "cells that are nearer to square, or a surface of fewer points.",
            kind="too_large",
            name="grid",
            nodes=nodes,
            most=MOST_NODES,
        )


def _thickness(sizes: Array) -> Array:
    """The size of the thinner cell at each edge. A lone sliver holds little of any ray, and does not count."""
    usual = np.maximum(sizes, uniform_filter1d(sizes, 5, mode="nearest") / 1.5)
    padded = np.pad(usual, 1, mode="edge")
    return np.asarray(np.minimum(padded[:-1], padded[1:]))


def _pattern(top: int, right: int, bottom: int, left: int) -> tuple[Indices, Indices]:
    """The pairs of nodes to link across a cell whose sides have these steps. Nodes count clockwise from top left."""
    steps = np.array([top, right, bottom, left])
    side, place = count_up(steps)
    one, other = np.triu_indices(len(side), 1)
    is_corner = place == 0
    along = side[one] == side[other]
    along |= is_corner[other] & (side[other] == side[one] + 1)
    along |= (one == 0) & (side[other] == 3)
    share = place / steps[side]
    fewer = np.minimum(steps[side[one]], steps[side[other]])
    reach = np.floor(np.abs(1 - share[one] - share[other]) * fewer + 0.499)
    is_spare = (side[other] == side[one] + 2) & ~is_corner[one] & ~is_corner[other] & ~np.isin(reach, REACHES)
    kept = ~along & ~is_spare
    return one[kept], other[kept]


class Graph:
    """The nodes and links of a mesh, with a node for each sensor. It is built once, and serves every slowness."""

    def __init__(self, mesh: Mesh, sensors: Points, shots: int) -> None:
        self.mesh = mesh
        check_nodes(3 * mesh.columns * mesh.rows)
        self._divide_edges()
        self.first_sensor = self._corners + int((self._steps - 1).sum())
        count = self.first_sensor + len(sensors)
        check_nodes(count)
        if shots * count > MOST_WORK:
            raise InversionError(
                "{shots:,} shots on a {name} of {nodes:,} nodes are too many: the limit is {most:,} for shots times "
                "nodes. Use fewer cells, or take the line in parts.",
                kind="too_large",
                name="grid",
                shots=shots,
                nodes=count,
                most=MOST_WORK,
            )
        self.points = np.concatenate([self._edge_points(), sensors])
        parts = [*self._links_across(), self._with_sides(*self._links_along()), self._with_sides(*self._of(sensors))]
        columns = zip(*parts, strict=True)
        one, other, self._cell, self._beside = (np.concatenate(part, dtype=np.int32) for part in columns)
        del parts, columns
        order = np.argsort(one, kind="stable")
        self._cell, self._beside, self._targets = self._cell[order], self._beside[order], other[order]
        self._offsets = np.r_[0, np.cumsum(np.bincount(one, minlength=count))].astype(np.int32)
        one = one[order]
        x, z = self.points.real, self.points.imag
        self._lengths = np.hypot(x[one] - x[self._targets], z[one] - z[self._targets])

    def _divide_edges(self) -> None:
        """Number the corners, then the level edges and the upright ones, and choose the steps along each."""
        mesh = self.mesh
        self._corners = (mesh.columns + 1) * (mesh.rows + 1)
        corner = np.arange(self._corners).reshape(mesh.columns + 1, mesh.rows + 1)
        self._from = np.r_[corner[:-1].ravel(), corner[:, :-1].ravel()]
        self._to = np.r_[corner[1:].ravel(), corner[:, 1:].ravel()]
        widths, heights = np.diff(mesh.x), np.diff(mesh.depths)
        slant = np.hypot(widths, np.diff(mesh.top))
        level = (slant**2 / widths)[:, None] / _thickness(heights)
        upright = heights / _thickness(widths)[:, None]
        wanted = FINENESS * np.r_[level.ravel(), upright.ravel()] - 0.123  # round ratios must not fall on a boundary
        self._steps = STEPS[np.searchsorted(STEPS[:-1], wanted)]
        for most in STEPS[STEPS >= 16][::-1]:
            if self._steps.sum() > MANY_NODES:
                self._steps = np.minimum(self._steps, most)
        self.notes = [FEW_NODES] if (wanted > 1.25 * self._steps).any() else []
        self._first = self._corners + np.cumsum(self._steps - 1) - (self._steps - 1)
        levels = np.arange(level.size).reshape(level.shape)
        uprights = level.size + np.arange(upright.size).reshape(upright.shape)
        clockwise = (levels[:, :-1], uprights[1:], levels[:, 1:], uprights[:-1])
        self._edges = np.column_stack([side.ravel() for side in clockwise])

    def _node(self, edge: Indices, place: Indices) -> Indices:
        """The node that is `place` steps along an edge."""
        node = np.where(place == 0, self._from[edge], self._first[edge] + place - 1)
        return np.asarray(np.where(place == self._steps[edge], self._to[edge], node))

    def _edge_points(self) -> Points:
        corners = self.mesh.corner(*np.divmod(np.arange(self._corners), self.mesh.rows + 1))
        edge, place = count_up(self._steps - 1)
        start, end = corners[self._from[edge]], corners[self._to[edge]]
        return np.concatenate([corners, start + (end - start) * (place + 1) / self._steps[edge]])

    def _rings(self, cells: Indices) -> tuple[Indices, Indices]:
        """The nodes round each of these cells, clockwise, and the place in `cells` that each belongs to."""
        edges = self._edges[cells].ravel()
        side, place = count_up(self._steps[edges])
        edge = edges[side]
        runs_back = side % 4 >= 2
        return self._node(edge, np.where(runs_back, self._steps[edge] - place, place)), side // 4

    def _links_across(self) -> Iterator[tuple[Compact, Compact, Compact, Compact]]:
        patterns, kind = np.unique(self._steps[self._edges], axis=0, return_inverse=True)
        for number, steps in enumerate(patterns):
            cells = np.flatnonzero(kind.ravel() == number)
            rings = self._rings(cells)[0].reshape(len(cells), -1).astype(np.int32)
            one, other = _pattern(*steps)
            cell = np.repeat(cells.astype(np.int32), len(one))
            yield rings[:, one].ravel(), rings[:, other].ravel(), cell, cell

    def _links_along(self) -> tuple[Indices, Indices]:
        edge, place = count_up(self._steps)
        return self._node(edge, place), self._node(edge, place + 1)

    def _of(self, sensors: Points) -> tuple[Indices, Indices]:
        """Links from each sensor to the nodes of every cell that it touches."""
        left, right, upper, lower = self.mesh.around(sensors)
        cells = np.column_stack([column * self.mesh.rows + row for column in (left, right) for row in (upper, lower)])
        nodes, owner = self._rings(cells.ravel())
        sensor, node = np.divmod(np.unique(owner // 4 * self.first_sensor + nodes), self.first_sensor)
        return self.first_sensor + sensor, node

    def _with_sides(self, one: Indices, other: Indices) -> tuple[Indices, Indices, Indices, Indices]:
        return one, other, *self.mesh.sides(self.points[one], self.points[other])

    def paths(self, slowness: Array, shots: Indices, receivers: Indices) -> Iterator[Pieces]:
        """The shortest path from each receiver back to its shot, a few shots at a time. Both are numbers of sensors."""
        weights = self._lengths * np.minimum(slowness[self._cell], slowness[self._beside])
        # Whole numbers add exactly, so that equal paths are told apart in the same way in any units.
        # The fastest cell sets the unit, or a void of huge slowness would round all other links to nothing.
        weights = np.rint(weights * (1e7 / (self._lengths.mean() * slowness.min()))) + 1
        count = len(self.points)
        links = sparse.csr_array((weights, self._targets, self._offsets), shape=(count, count))
        origins, tree = np.unique(shots, return_inverse=True)
        batch = max(AT_ONCE // count, 1)
        for first in range(0, len(origins), batch):
            roots = self.first_sensor + origins[first : first + batch]
            before = dijkstra(links, directed=False, indices=roots, return_predecessors=True)[1]
            rays = np.flatnonzero((tree >= first) & (tree < first + batch))
            start, end, ray = _walk(before, rays, tree[rays] - first, self.first_sensor + receivers[rays])
            yield self.mesh.pieces(self.points[start], self.points[end], ray, slowness)


def _walk(before: Compact, rays: Indices, tree: Indices, node: Indices) -> tuple[Indices, Indices, Indices]:
    """Follow all the rays back together. Gives the two nodes and the ray of each link, ray by ray."""
    links = []
    while len(rays):
        following = before[tree, node]
        goes_on = following >= 0
        rays, tree = rays[goes_on], tree[goes_on]
        links.append((node[goes_on], following[goes_on], rays))
        node = following[goes_on].astype(np.intp)
    start, end, ray = (np.concatenate(part) for part in zip(*links, strict=True))
    order = np.argsort(ray, kind="stable")
    return start[order], end[order], ray[order]
