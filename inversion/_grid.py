"""A grid of rectangular cells."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._errors import InversionError
from ._types import Array


def increasing(values: object, name: str, least: int) -> Array:
    """A read-only copy of at least `least` positions."""
    positions = check.vector(values, name)
    if len(positions) < least or (np.diff(positions) <= 0).any():
        raise InversionError(
            "{name} must be {least} or more numbers, in strictly increasing order.",
            kind="not_increasing",
            name=name,
            least=least,
        )
    positions.flags.writeable = False
    return positions


@dataclass(frozen=True, eq=False, init=False)
class Grid:
    """Rectangular cells between edges; x runs right and z down. Cell (ix, iz) is parameter ix × nz + iz.

    Parameters
    ----------
    x_edges, z_edges
        The positions of the edges, in increasing order. They need not be evenly spaced.

    Attributes
    ----------
    x_edges, z_edges
        Read-only copies of the edges.

    Examples
    --------
    >>> grid = Grid([0, 1, 3], [0, 2])
    >>> grid.shape, grid.centres.tolist()
    ((2, 1), [[0.5, 1.0], [2.0, 1.0]])
    """

    x_edges: Array
    z_edges: Array

    def __init__(self, x_edges: ArrayLike, z_edges: ArrayLike) -> None:
        object.__setattr__(self, "x_edges", increasing(x_edges, "x_edges", 2))
        object.__setattr__(self, "z_edges", increasing(z_edges, "z_edges", 2))

    def __reduce__(self) -> tuple[type[Self], tuple[Array, Array]]:
        """Unpickle through `__init__`, so that the edges are read-only again."""
        return type(self), (self.x_edges, self.z_edges)

    @property
    def shape(self) -> tuple[int, int]:
        """(nx, nz); `model.reshape(grid.shape)` is indexed [ix, iz]."""
        return len(self.x_edges) - 1, len(self.z_edges) - 1

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.shape[0] * self.shape[1]

    @property
    def centres(self) -> Array:
        """x and z of the middle of each cell, in parameter order: shape (size, 2)."""
        x, z = np.meshgrid(_middles(self.x_edges), _middles(self.z_edges), indexing="ij")
        return np.column_stack([x.ravel(), z.ravel()])


def _middles(edges: Array) -> Array:
    return edges[:-1] + np.diff(edges) / 2


def hung_from(surface: object, grid: Grid | None) -> Array | None:
    """A checked copy of the surface that a grid hangs from, as rows of x and z."""
    if surface is None:
        return None
    points = check.numbers(surface, "surface")
    is_line = points.ndim == 2 and points.shape[1] == 2 and len(points) >= 2
    if not is_line or (np.diff(check.finite(points, "surface")[:, 0]) <= 0).any():
        raise InversionError(
            "{name} must be two or more rows of x and z, with x strictly increasing.",
            kind="not_surface",
            name="surface",
        )
    if grid is not None and grid.z_edges[0] != 0:
        raise InversionError(
            "The grid hangs from the {name}, so its z_edges are depths below it and must begin at 0, not at {top:g}.",
            kind="not_hung",
            name="surface",
            top=grid.z_edges[0],
        )
    return points.copy()


def surface_at(surface: Array | None, x: Array) -> Array:
    """The z of the ground at each x; 0 without a surface."""
    if surface is None:
        return np.zeros(len(x))
    return np.interp(x, surface[:, 0], surface[:, 1])
