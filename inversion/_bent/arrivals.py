"""First arrivals through a grid of slownesses."""

import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from propcache import cached_property
from scipy import sparse

from .. import _checks as check
from .._errors import InversionError, InversionWarning
from .._grid import Grid, hung_from
from .._labels import same_order
from .._tomography.rays import ray_ends
from .._types import Array, Indices, Sparse
from .bending import bend, joined
from .graph import Graph
from .mesh import Mesh, Pieces, count_up

MOST_CROSSINGS = 10_000_000
"""Of cells by rays, counted as if the rays were straight."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The quickest way from each source to its receiver, as `first_arrivals` gives it.

    Attributes
    ----------
    times
        The traveltimes, which equal `G @ slowness`.
    G
        The length of each ray in each cell. By Fermat's principle it is also the derivative of the times.

    Examples
    --------
    >>> first_arrivals(Grid([0, 1, 3], [0, 1]), [1, 2], [[0, 0.5]], [[3, 0.5]]).G.toarray()
    array([[1., 2.]])
    """

    times: Array
    G: Sparse = field(repr=False)
    _points: Array = field(repr=False)
    _counts: Indices = field(repr=False)

    @cached_property
    def paths(self) -> list[Array]:
        """For each ray, the points from its source to its receiver, as rows of x and z."""
        return np.split(self._points, np.cumsum(self._counts)[:-1])


class Tracer:
    """The rays of one survey on one grid, for any slowness."""

    def __init__(self, grid: Grid, surface: Array | None, sources: Array, receivers: Array) -> None:
        self.mesh = Mesh(grid, surface)
        self.sources, self.receivers = sources.copy(), receivers.copy()
        ends = np.r_[self.mesh.place(sources, "sources"), self.mesh.place(receivers, "receivers")]
        sensors, number = np.unique(ends, return_inverse=True)
        source, receiver = np.split(number, 2)
        # A pair of sensors is traced once, from its busier end, whichever was the source. So times are reciprocal.
        both = np.minimum(source, receiver) * len(sensors) + np.maximum(source, receiver)
        pairs, self._pair = np.unique(both, return_inverse=True)
        one, other = np.divmod(pairs, len(sensors))
        uses = np.bincount(np.r_[one, other])
        is_busier = uses[other] > uses[one]
        self._shots, self._ends = np.where(is_busier, other, one), np.where(is_busier, one, other)
        self._is_reversed = source == self._shots[self._pair]
        column, _, row, _ = self.mesh.around(sensors)
        crossings = int((np.abs(column[source] - column[receiver]) + np.abs(row[source] - row[receiver]) + 1).sum())
        if crossings > MOST_CROSSINGS:
            raise InversionError(
                "The rays cross about {count:,} cells of the {name} in all, and the limit is {most:,}. Use fewer "
                "cells or fewer rays.",
                kind="too_large",
                name="grid",
                count=crossings,
                most=MOST_CROSSINGS,
            )
        self.graph = Graph(self.mesh, sensors, len(np.unique(self._shots)))

    def __call__(self, slowness: Array) -> Arrivals:
        mesh = self.mesh
        relative = slowness[mesh.parent] / slowness.max()
        rays = joined([bend(mesh, path, relative) for path in self.graph.paths(relative, self._shots, self._ends)])
        rays = rays.take(np.argsort(rays.ray, kind="stable"))
        entries = np.abs(rays.end - rays.start), (rays.ray, mesh.parent[rays.cell])
        G = sparse.csr_array(entries, shape=(len(self._shots), mesh.grid.size))[self._pair]
        return Arrivals(np.asarray(G @ slowness), G, *self._points(rays))

    def _points(self, rays: Pieces) -> tuple[Array, Indices]:
        """The points of all the paths, each from its source to its receiver, and how many each has."""
        pieces = np.bincount(rays.ray, minlength=len(self._shots))
        first = (np.cumsum(pieces) - pieces)[self._pair]
        counts = np.maximum(pieces[self._pair], 1) + 1
        ray, place = count_up(counts)
        is_inner = (place > 0) & (place < counts[ray] - 1)
        piece = first[ray] + np.where(self._is_reversed[ray], counts[ray] - 1 - place, place)
        inner = rays.start[piece[is_inner]] + self.mesh.origin
        points = np.where((place == 0)[:, None], self.sources[ray], self.receivers[ray])
        points[is_inner] = np.column_stack([inner.real, inner.imag])
        return points, counts


def positive_slowness(values: object, grid: Grid, name: str) -> Array:
    """A slowness for each cell, from one number, a vector, or an array of the grid's shape."""
    array = check.numbers(values, name)
    if array.ndim == 0 or array.shape == grid.shape:
        array = np.broadcast_to(array, grid.shape).ravel()
    slowness = check.vector(array, name, grid.size)
    if (slowness <= 0).any():
        raise InversionError(
            "{name} must be above zero, but is not in cell {cells} (counting from 1).",
            kind="not_positive",
            name=name,
            cells=check.listing(np.flatnonzero(slowness <= 0) + 1),
        )
    return slowness


def first_arrivals(
    grid: Grid, slowness: ArrayLike, sources: ArrayLike, receivers: ArrayLike, *, surface: ArrayLike | None = None
) -> Arrivals:
    """The first arrivals through cells of constant slowness: t = min over all paths of ∫ s dl.

    Rays refract, dive and run along interfaces as head waves. They stay inside the grid, and so below the surface.

    Parameters
    ----------
    grid
        The cells. With a `surface` the grid hangs from it: its `z_edges` are depths below the surface, from 0.
    slowness
        Of each cell, in parameter order or in the shape of the grid. One number stands for all.
    sources, receivers
        The two ends of each ray, as rows of x and z. They may be anywhere in the grid or on its border.
    surface
        The ground, as rows of x and z with x increasing. As for the sensors, z runs down: it is minus the elevation.
        The ground is straight between these points, and level beyond them.

    Returns
    -------
    Arrivals
        With `times`, `G` and `paths`.

    Warns
    -----
    InversionWarning
        If cells are too thin or steep, or thin ones too many, to be traced at full accuracy.

    Examples
    --------
    A head wave under a layer 3 thick takes x/v₂ + 2h √(1/v₁² − 1/v₂²) = 12 + 4.8:

    >>> arrivals = first_arrivals(Grid([0, 20], [0, 3, 5]), [1, 0.6], [[0, 0]], [[20, 0]])
    >>> arrivals.times.round(4), arrivals.paths[0].round(2).tolist()
    (array([16.8]), [[0.0, 0.0], [2.25, 3.0], [17.75, 3.0], [20.0, 0.0]])
    """
    same_order({"sources": sources, "receivers": receivers, "surface": surface})
    grid = check.instance(grid, "grid", Grid)
    cells = positive_slowness(slowness, grid, "slowness")
    tracer = Tracer(grid, hung_from(surface, grid), *ray_ends(sources, receivers))
    for caution in tracer.graph.notes:
        warnings.warn(InversionWarning(caution), stacklevel=2)
    return tracer(cells)
