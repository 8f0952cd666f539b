"""Where the parameters lie, for the methods that measure distances between them."""

import numpy as np

from . import _checks as check
from ._errors import InversionError
from ._grid import Grid
from ._types import Array


def positions(where: object, name: str) -> Array:
    """A row of coordinates for each parameter, from a `Grid`, a vector, or such rows."""
    if isinstance(where, Grid):
        return where.centres
    points = check.numbers(where, name)
    if points.ndim != 2 or 1 in points.shape:
        return check.vector(points, name)[:, None]
    if points.shape[1] > 3:
        raise InversionError(
            "{name} must have a row of up to 3 coordinates for each parameter, but its shape is {shape}.",
            kind="not_positions",
            name=name,
            shape=points.shape,
        )
    return check.dense(points, name, copy=True)


def cell_sizes(where: object, points: Array) -> Array:
    """The length or area that each parameter stands for, over their mean. Scattered points count alike.

    A point of a profile reaches halfway to its neighbours, and one at an end as far outward as inward.
    """
    sizes = np.ones(len(points))
    if isinstance(where, Grid):
        sizes = np.outer(np.diff(where.x_edges), np.diff(where.z_edges)).ravel()
    elif points.shape[1] == 1 and len(points) > 1:
        order = np.argsort(points[:, 0])
        steps = np.pad(np.diff(points[order, 0]), 1, mode="edge")
        sizes[order] = steps[:-1] + steps[1:]
    return np.asarray(sizes / sizes.mean())
