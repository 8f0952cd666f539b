"""G for a profile: from the depths of receivers, or from any kernel."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._errors import InversionError
from ._grid import increasing
from ._types import Array


def depth_matrix(edges: ArrayLike, depths: ArrayLike) -> Array:
    """G of a checkshot: Gᵢⱼ is the thickness of layer j that lies above receiver i.

    For slownesses m, Gm is the time that a wave takes straight down from the first edge to each receiver.

    Parameters
    ----------
    edges
        The M + 1 boundaries of the layers, from the top down. They need not be evenly spaced.
    depths
        The N receivers, in any order. Each must lie between the first edge and the last.

    Returns
    -------
    ndarray
        N × M, in the unit of the depths.

    Examples
    --------
    >>> depth_matrix([0, 10, 30], [4, 25]).tolist()
    [[4.0, 0.0], [10.0, 15.0]]
    """
    edges, depths = increasing(edges, "edges", 2), check.vector(depths, "depths")
    rounding = len(edges) * check.EPS * np.abs(edges).max()  # of edges that were summed from thicknesses
    outside = (depths < edges[0] - rounding) | (depths > edges[-1] + rounding)
    if outside.any():
        raise InversionError(
            "Some {name} are out of range: {values}. The layers reach from {top:.15g} to {bottom:.15g}.",
            kind="out_of_range",
            name="depths",
            values=check.listing([f"{depth:.15g}" for depth in depths[outside]]),
            top=edges[0],
            bottom=edges[-1],
        )
    return np.clip(depths[:, None] - edges[:-1], 0, np.diff(edges))


def discretise(
    kernel: Callable[[Array, Array], ArrayLike], x: ArrayLike, edges: ArrayLike, *, points: int = 1
) -> Array:
    """G of d(x) = ∫ k(x, z) m(z) dz, for a model that is constant in each cell: Gᵢⱼ ≈ ∫ k(xᵢ, z) dz over cell j.

    Parameters
    ----------
    kernel
        k(x, z). It is called with two arrays of N × M, and works element by element as NumPy's functions do.
        One that takes only numbers is called for each pair instead, which is slower.
    x
        The N positions of the data.
    edges
        The M + 1 boundaries of the cells, in increasing order. They need not be evenly spaced.
    points
        How many Gauss–Legendre points each cell gets. One is the midpoint rule: the kernel at the middle of the cell
        times its width. Use more where the kernel changes much within a cell.

    Returns
    -------
    ndarray
        N × M.

    Examples
    --------
    >>> discretise(lambda x, z: x * z, [1, 2], [0, 1, 3]).tolist()
    [[0.5, 4.0], [1.0, 8.0]]
    """
    if not callable(kernel):
        raise InversionError("{name} must be a function of x and z.", kind="not_callable", name="kernel")
    x, edges = check.vector(x, "x"), increasing(edges, "edges", 2)
    nodes, weights = np.polynomial.legendre.leggauss(check.integer(points, "points", 1, 100))
    halves = np.diff(edges) / 2
    middles = edges[:-1] + halves
    G = np.zeros((len(x), len(middles)))
    for node, weight in zip(nodes, weights, strict=True):
        G += weight * halves * _sampled(kernel, x, middles + node * halves)
    return G


def _sampled(kernel: Callable[[Array, Array], ArrayLike], x: Array, z: Array) -> Array:
    """The kernel at every pair of x and z."""
    every_x, every_z = np.meshgrid(x, z, indexing="ij")
    try:
        given = kernel(every_x, every_z)
    except (TypeError, ValueError):  # as from math.exp, or from an if
        given = 0.0
    values = check.numbers(given, "kernel")
    if values.ndim == 0:  # it may be a constant, but also a sum or a norm over all the pairs
        values = check.numbers([[kernel(place, depth) for depth in z] for place in x], "kernel")
    if values.shape != every_x.shape:
        raise InversionError(
            "{name} must give one value for each pair of x and z, in the shape {wanted}, but it gave {shape}.",
            kind="shape",
            name="kernel",
            wanted=every_x.shape,
            shape=values.shape,
        )
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InversionError(
            "{name} is not finite at x = {x:g} and z = {z:g}. Move the data or the edges away from there.",
            kind="not_finite",
            name="kernel",
            x=x[row],
            z=z[column],
        )
    return values
