"""A grid of cells, and the operators that measure how plain a model on it is."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from . import _checks as check
from ._checks import Array, Matrix
from ._errors import InversionError


def _increasing(values: Any, name: str, least: int) -> Array:
    values = check.vector(values, name).copy()
    if len(values) < least or (np.diff(values) <= 0).any():
        raise InversionError(f"{name} must be at least {least} numbers, in strictly increasing order.")
    values.flags.writeable = False
    return values


@dataclass(frozen=True, eq=False, init=False)
class Grid:
    """Rectangular cells between edges; x runs right and z down. Cell (ix, iz) is parameter ix * nz + iz."""

    x_edges: Array
    z_edges: Array

    def __init__(self, x_edges: Any, z_edges: Any) -> None:
        object.__setattr__(self, "x_edges", _increasing(x_edges, "x_edges", 2))
        object.__setattr__(self, "z_edges", _increasing(z_edges, "z_edges", 2))

    @property
    def shape(self) -> tuple[int, int]:
        """(nx, nz); `model.reshape(grid.shape)` is indexed [ix, iz]."""
        return len(self.x_edges) - 1, len(self.z_edges) - 1

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def centres(self) -> Array:
        """x and z of the middle of each cell, in parameter order: shape (size, 2)."""
        x, z = np.meshgrid(_middles(self.x_edges), _middles(self.z_edges), indexing="ij")
        return np.column_stack([x.ravel(), z.ravel()])


def _middles(edges: Array) -> Array:
    return edges[:-1] + np.diff(edges) / 2


def _differences(steps: Array, order: int) -> Matrix:
    size = len(steps) + 1
    if size <= order:
        return sparse.csr_array((0, size))
    slopes = sparse.diags_array([-1 / steps, 1 / steps], offsets=[0, 1], shape=(size - 1, size))
    return slopes if order == 1 else _differences(steps[:-1] / 2 + steps[1:] / 2, 1) @ slopes


def derivative(grid: Any, order: int, *, weights: tuple[float, float] = (1.0, 1.0)) -> Matrix:
    """The identity (order 0), or first or second differences over the spacing, as a csr_array.

    `grid` is a `Grid`, for which the x differences are stacked on the z differences, each times its entry of
    `weights`; or the positions along a profile; or a number of unit-spaced points.

    Examples
    --------
    >>> derivative([0, 2, 4], 1).toarray()
    array([[-0.5,  0.5,  0. ],
           [ 0. , -0.5,  0.5]])
    """
    order = check.integer(order, "order", 0, 2)
    if isinstance(grid, Grid):
        widths = [np.diff(edges) for edges in (grid.x_edges, grid.z_edges)]
        steps, size = [width[:-1] / 2 + width[1:] / 2 for width in widths], grid.size
    else:
        positions = np.arange(check.integer(grid, "grid", 1)) if isinstance(grid, Integral) else grid
        steps = [np.diff(_increasing(positions, "The positions", 1))]
        size = len(steps[0]) + 1
    if order == 0:
        return sparse.eye_array(size, format="csr")
    parts = [_differences(step, order) for step in steps]
    if isinstance(grid, Grid):
        across, down = (
            check.amount(w, "weights") for w in check.vector(weights, "weights", 2, "a grid has 2 directions")
        )
        nx, nz = grid.shape
        parts = [
            across * sparse.kron(parts[0], sparse.eye_array(nz), format="csr"),
            down * sparse.kron(sparse.eye_array(nx), parts[1], format="csr"),
        ]
    stacked = sparse.csr_array(sparse.vstack(parts))
    if not stacked.shape[0]:
        raise InversionError(
            f"Differences of order {order} need at least {order + 1} cells in a row. Use a lower order."
        )
    return stacked


def penalty(
    grid: Any,
    *,
    length: float = 0.0,
    steepness: float = 0.0,
    roughness: float = 0.0,
    weights: tuple[float, float] = (1.0, 1.0),
) -> Matrix:
    """A mix of priors: the derivatives of order 0, 1 and 2, each times its factor, stacked into one operator."""
    factors = {"length": length, "steepness": steepness, "roughness": roughness}
    parts = [
        factor * derivative(grid, order, weights=weights)
        for order, (name, factor) in enumerate(factors.items())
        if check.amount(factor, name)
    ]
    if not parts:
        raise InversionError("The penalty is empty. Give length, steepness or roughness a weight above zero.")
    return sparse.csr_array(sparse.vstack(parts))
