"""The downward pull of rectangular cells that are endless along strike."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._errors import InversionError
from ._grid import Grid
from ._types import Array

GRAVITATIONAL_CONSTANT = 6.6743e-11
MILLIGAL = 1e-5
ENTRIES_AT_ONCE = 30_000


def _across(edges: Array, x: Array) -> tuple[Array, Array, Array]:
    """The nearer and the farther side of each cell, seen from each x, and its width.

    A cell to the left is mirrored to the right, where it pulls the same. A cell underfoot has a negative side.
    """
    left, right = edges[:-1] - x[:, None], edges[1:] - x[:, None]
    mirrored = left + right < 0
    return np.where(mirrored, -right, left), np.where(mirrored, -left, right), np.diff(edges)


def _down(edges: Array, z: Array) -> tuple[Array, Array, Array]:
    """The nearer and the farther face of each cell, seen from each z, and its thickness, negative for a cell overhead.

    Of a cell that reaches both above and below z, the parts that mirror each other cancel. The rest is described.
    """
    top, bottom = edges[:-1] - z[:, None], edges[1:] - z[:, None]
    thickness = np.where(top >= 0, np.diff(edges), -np.diff(edges))
    thickness = np.where((top < 0) & (bottom > 0), top + bottom, thickness)
    return np.minimum(np.abs(top), np.abs(bottom)), np.maximum(np.abs(top), np.abs(bottom)), thickness


def _integral(x1: Array, x2: Array, width: Array, z1: Array, z2: Array, height: Array) -> Array:
    """∬ z/(x² + z²) dx dz over a rectangle with |x1| ≤ x2 and 0 ≤ z1 ≤ z2.

    It is x ln r + z atan(x/z), added with alternate signs over the corners. Far away those four values agree in most
    of their digits, so each difference is taken in the algebra, as the logarithm of a ratio or as one angle.
    """
    unit = np.hypot(x2, z2)  # keeps fourth powers in range
    x1, x2, width, z1, z2, height = (length / unit for length in (x1, x2, width, z1, z2, height))
    x_squares, z_squares = width * (x1 + x2), height * (z1 + z2)
    log_far = np.log1p(z_squares / (x2**2 + z1**2)) / 2

    crossed = (x2**2 + z1**2) * (x1**2 + z2**2)
    ratio = (x1**2 + z1**2) / crossed
    ratio_less_one = np.maximum(-x_squares * z_squares / crossed, -0.5)
    near_corner = np.log(np.maximum(ratio, np.finfo(float).tiny))  # at the corner itself x1 = 0 multiplies it
    log_change = np.where(ratio < 0.5, near_corner, np.log1p(ratio_less_one)) / 2

    product = x1 * x2
    angle_far = np.arctan2(z2 * width, z2**2 + product)
    cosine = (z1**2 + product) * (z2**2 + product) + z1 * z2 * width**2
    angle_change = np.arctan2(width * height * (product - z1 * z2), cosine)
    return np.asarray(unit * (width * log_far + x1 * log_change + height * angle_far + z1 * angle_change))


def _rows(grid: Grid, stations: Array) -> Array:
    x1, x2, width = (side[..., None] for side in _across(grid.x_edges, stations[:, 0]))
    z1, z2, thickness = (side[:, None, :] for side in _down(grid.z_edges, stations[:, 1]))
    integrals = np.sign(thickness) * _integral(x1, x2, width, z1, z2, np.abs(thickness))
    return np.asarray(2 * GRAVITATIONAL_CONSTANT / MILLIGAL * integrals.reshape(len(stations), grid.size))


def gravity_matrix(grid: Grid, stations: ArrayLike) -> Array:
    """G of a gravity profile: Gᵢⱼ = 2γ ∬ z/(x² + z²) dx dz over cell j, with x and z measured from station i.

    Each cell is endless along strike, and γ = 6.6743e-11 m³/(kg s²). The integral is in closed form, and keeps its
    digits far from a cell. A station may be anywhere: in the air, on an edge or a corner, or inside a cell.

    Parameters
    ----------
    grid
        The cells, in metres.
    stations
        Rows of x and z in metres: shape (N, 2). z runs down, so a station above z = 0 has a negative z.

    Returns
    -------
    ndarray
        G, in mGal for each kg/m³. The pull is positive downward, so a cell above a station has a negative entry.

    Examples
    --------
    >>> G = gravity_matrix(Grid([-50, 50], [20, 70]), [[0, 0], [50, 0], [100, 0]])
    >>> (G @ [500]).round(6)
    array([0.574402, 0.385205, 0.140504])
    """
    grid = check.instance(grid, "grid", Grid)
    points = np.atleast_2d(check.numbers(stations, "stations"))
    if points.shape[1:] != (2,) or len(points) == 0:
        raise InversionError(
            "{name} must have shape (N, 2), a row of x and z for each station, but its shape is {shape}.",
            kind="not_points",
            name="stations",
            shape=points.shape,
        )
    points = check.finite(points, "stations")
    G = np.empty((len(points), grid.size))
    step = max(ENTRIES_AT_ONCE // grid.size, 1)
    for first in range(0, len(points), step):
        G[first : first + step] = _rows(grid, points[first : first + step])
    return G
