"""The matrix of straight rays, and what to say about rays that miss the grid."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Caution, InversionError, InversionWarning
from .._grid import Grid
from .._labels import same_order
from .._types import Array, Sparse
from .tracing import trace

FAULTS = {
    "ray_without_length": "Ray {rays} (counting from 1) has no length, so its row of G is empty.",
    "ray_outside": "Ray {rays} (counting from 1) lies outside the grid, so its row of G is empty.",
    "ray_clipped": "Ray {rays} runs partly outside the grid; only the part inside is in G.",
}


def _points(values: object, name: str) -> Array:
    points = np.atleast_2d(check.numbers(values, name))
    if points.shape[1:] != (2,) or len(points) == 0:
        raise InversionError(
            "{name} must have shape (N, 2), a row of x and z for each ray, but its shape is {shape}.",
            kind="not_points",
            name=name,
            shape=points.shape,
        )
    return check.finite(points, name)


def ray_ends(sources: object, receivers: object) -> tuple[Array, Array]:
    starts, ends = _points(sources, "sources"), _points(receivers, "receivers")
    if len(starts) != len(ends):
        raise InversionError(
            "sources and {name} must both have shape (N, 2), a row of x and z for each ray, "
            "but they have {size} and {count} rows.",
            kind="length",
            name="receivers",
            size=len(starts),
            count=len(ends),
        )
    return starts, ends


def ray_notes(G: Sparse, sources: Array, receivers: Array) -> list[Caution]:
    """A caution for each way in which rays are not wholly in G."""
    lengths = np.hypot(*(receivers - sources).T)
    inside = np.asarray(G @ np.ones(G.shape[1]))
    affected = {
        "ray_without_length": lengths == 0,
        "ray_outside": (lengths > 0) & (inside == 0),
        "ray_clipped": (inside > 0) & (inside < (1 - 1e-6) * lengths),
    }
    return [
        Caution(FAULTS[kind], kind=kind, rays=check.listing(np.flatnonzero(rays) + 1))
        for kind, rays in affected.items()
        if rays.any()
    ]


def ray_matrix(grid: Grid, sources: ArrayLike, receivers: ArrayLike) -> Sparse:
    """G of straight-ray tomography: Gᵢⱼ is the length of ray i in cell j.

    A ray along an inner edge is shared equally by the cells on its two sides, and one along the border belongs to
    the cells inside.

    Parameters
    ----------
    grid
        The cells.
    sources, receivers
        The two ends of each ray, as rows of x and z: shape (N, 2).

    Returns
    -------
    csr_array
        G, with a row for each ray.

    Warns
    -----
    InversionWarning
        For a ray that runs partly outside the grid, and is cut at its border. Also for one that lies wholly outside
        or has no length, whose row is empty.

    Examples
    --------
    >>> ray_matrix(Grid([0, 1, 3], [0, 1]), [[0, 0.5]], [[3, 0.5]]).toarray()
    array([[1., 2.]])
    """
    same_order({"sources": sources, "receivers": receivers})
    starts, ends = ray_ends(sources, receivers)
    G = trace(check.instance(grid, "grid", Grid), starts, ends)
    for note in ray_notes(G, starts, ends):
        warnings.warn(note, InversionWarning, stacklevel=2)
    return G
