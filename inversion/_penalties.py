"""The operators that measure how plain a model is, on a grid or along a profile."""

from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from . import _checks as check
from ._checks import EPS
from ._errors import InversionError
from ._grid import Grid, increasing
from ._types import Array, Sparse


def _means(values: Array) -> Array:
    """The mean of each value and the next."""
    return values[:-1] / 2 + values[1:] / 2


class _Axis(NamedTuple):
    """The parameters along one direction."""

    widths: Array
    """The length that each parameter stands for."""
    steps: Array
    """The distances between neighbours."""
    usual: float | None
    """The mean spacing; None when the spacing is even."""

    def differences(self, order: int) -> Sparse:
        if len(self.widths) <= order:
            return sparse.csr_array((0, len(self.widths)), dtype=np.float64)
        if order == 1:
            return _slopes(self.steps)
        return _slopes(_means(self.steps)) @ _slopes(self.steps)

    def shares(self, order: int) -> Array:
        """The length that each difference of this order stands for, over the mean spacing."""
        lengths = (self.widths, self.steps, _means(self.steps))[order]
        if self.usual is None:
            return np.ones(len(lengths))
        return lengths / self.usual


def _slopes(steps: Array) -> Sparse:
    shape = len(steps), len(steps) + 1
    return sparse.diags_array(np.stack([-1 / steps, 1 / steps]), offsets=[0, 1], shape=shape, format="csr")


def _usual(positions: Array) -> float | None:
    """The mean spacing, unless the spacing varies by no more than the rounding of the positions."""
    gaps = np.diff(positions)
    if len(gaps) == 0 or np.ptp(gaps) <= 8 * EPS * np.abs(positions).max():
        return None
    return float(gaps.mean())


def _of_cells(edges: Array) -> _Axis:
    widths = np.diff(edges)
    return _Axis(widths, _means(widths), _usual(edges))


def _of_points(positions: Array) -> _Axis:
    """A point stands for the stretch halfway to its neighbours. One at an end reaches as far outward as inward."""
    steps = np.diff(positions)
    if len(steps) == 0:
        return _Axis(np.ones(1), steps, None)
    return _Axis(_means(np.pad(steps, 1, mode="edge")), steps, _usual(positions))


def _axes(grid: Grid | ArrayLike) -> list[_Axis]:
    if isinstance(grid, Grid):
        return [_of_cells(grid.x_edges), _of_cells(grid.z_edges)]
    if isinstance(grid, Integral):
        return [_of_points(np.arange(check.integer(grid, "grid", 1), dtype=np.float64))]
    return [_of_points(increasing(grid, "grid", 1))]


def _directions(weights: ArrayLike) -> tuple[float, float]:
    across, down = check.vector(weights, "weights", 2).tolist()
    return check.amount(across, "weights"), check.amount(down, "weights")


def _derivative(axes: list[_Axis], order: int, weights: tuple[float, float], name: str) -> Sparse:
    counts = [len(axis.widths) for axis in axes]
    if order == 0:
        return sparse.eye_array(int(np.prod(counts)), dtype=np.float64, format="csr")
    if max(counts) <= order:
        raise InversionError(
            "Differences of order {order} need at least {least} cells in a row. Use a lower order.",
            kind="too_few_cells",
            name=name,
            order=order,
            least=order + 1,
        )
    if len(axes) == 1:
        return axes[0].differences(order)
    (x, z), (nx, nz) = axes, counts
    across = sparse.kron(x.differences(order), sparse.eye_array(nz), format="csr")
    down = sparse.kron(sparse.eye_array(nx), z.differences(order), format="csr")
    return sparse.csr_array(sparse.vstack([weights[0] * across, weights[1] * down]))


def _shares(axes: list[_Axis], order: int) -> Array:
    """The length or area that each row of a derivative stands for, over that of the mean cell."""
    if len(axes) == 1:
        return axes[0].shares(order)
    x, z = axes
    across = np.outer(x.shares(order), z.shares(0)).ravel()
    if order == 0:
        return across
    down = np.outer(x.shares(0), z.shares(order)).ravel()
    return np.concatenate([across, down])


def derivative(grid: Grid | ArrayLike, order: int, *, weights: ArrayLike = (1.0, 1.0)) -> Sparse:
    """The identity, or first or second differences over the spacing: (Dm)ᵢ = (mᵢ₊₁ − mᵢ)/(zᵢ₊₁ − zᵢ) for order 1.

    Every row counts alike, however large its cell. To regularise on uneven spacing, use `penalty`.

    Parameters
    ----------
    grid
        A `Grid`, or the positions along a profile, or a number of unit-spaced points.
    order
        0, 1 or 2.
    weights
        On a grid, the factors of the x differences and of the z differences.

    Returns
    -------
    csr_array
        D. On a grid the x differences are stacked on the z differences.

    Examples
    --------
    >>> derivative([0, 2, 4], 1).toarray()
    array([[-0.5,  0.5,  0. ],
           [ 0. , -0.5,  0.5]])
    """
    return _derivative(_axes(grid), check.integer(order, "order", 0, 2), _directions(weights), "order")


def penalty(
    grid: Grid | ArrayLike,
    *,
    length: float = 0.0,
    steepness: float = 0.0,
    roughness: float = 0.0,
    weights: ArrayLike = (1.0, 1.0),
    norm: int = 2,
) -> Sparse:
    """A mix of priors as one operator D, whose norm approximates an integral on any spacing.

    ‖Dm‖² ≈ (1/h) ∫ length² m² + steepness² m′² + roughness² m″², where h is the mean spacing, or on a grid the mean
    area of a cell. The rows are those of `derivative`, each times its factor and the root of its cell's size over h.
    On even spacing that last factor is 1.

    Parameters
    ----------
    grid
        A `Grid`, or the positions along a profile, or a number of unit-spaced points.
    length, steepness, roughness
        The factors of the derivatives of order 0, 1 and 2. At least one must be above zero.
    weights
        On a grid, further factors for the derivatives along x and along z.
    norm
        The norm that D is meant for: 2 as an `operator`, or 1 as a `total_variation`. With 1,
        ‖Dm‖₁ ≈ (1/h) ∫ length |m| + steepness |m′| + roughness |m″|.

    Returns
    -------
    csr_array
        D.

    Examples
    --------
    A step of 1 has the same total variation wherever it lies:

    >>> T = penalty([0, 0.5, 2], steepness=1, norm=1)
    >>> T @ [0, 1, 1], T @ [0, 0, 1]
    (array([1., 0.]), array([0., 1.]))
    """
    axes, directions = _axes(grid), _directions(weights)
    power = 1 / check.integer(norm, "norm", 1, 2)
    even = all(axis.usual is None for axis in axes)
    parts = []
    for order, (name, value) in enumerate({"length": length, "steepness": steepness, "roughness": roughness}.items()):
        factor = check.amount(value, name)
        if factor == 0:
            continue
        part = factor * _derivative(axes, order, directions, name)
        if not even:
            part.data *= np.repeat(_shares(axes, order) ** power, np.diff(part.indptr))
        parts.append(part)
    if not parts:
        raise InversionError(
            "The penalty is empty. Give length, steepness or roughness a weight above zero.", kind="empty_penalty"
        )
    return sparse.csr_array(sparse.vstack(parts))
