"""Backus and Gilbert's kernels about one parameter, for every damping at once. It goes into scripts.

They are one row of `inversion.backus_gilbert`, which takes a factorisation for each parameter and damping.
"""

from dataclasses import dataclass

import numpy as np

from inversion import SVD, Estimate, InversionError, Problem
from inversion._types import Array
from pages.lessons.shared.places import places


@dataclass(frozen=True)
class Kernels:
    """Each direction is a combination of the data of variance σ². Their spreads add up, as their variances do."""

    combinations: Array  # of the data, one a column
    shapes: Array  # the kernel of each
    stiffness: Array  # the root of the spread of each
    penalties: Array  # the spread of a kernel, as a width, is penalties @ kernel²

    def amounts(self, dampings: Array) -> Array:
        """Of each direction, a row for each ε."""
        sums = self.shapes.sum(axis=0)
        amounts = sums / (self.stiffness**2 + dampings[:, None] ** 2)
        return np.asarray(amounts / (amounts @ sums)[:, None])


def cell_sizes(problem: Problem) -> Array:
    """Lengths or areas. A point of a profile reaches halfway to its neighbours."""
    points = places(problem)
    if problem.grid is not None:
        widths = [np.diff(edges) for edges in (problem.grid.x_edges, problem.grid.z_edges)]
        across, down = (each if len(each) > 1 else np.ones(1) for each in widths)
        sizes = np.outer(across, down).ravel()
        return sizes if problem.cells is None else sizes[problem.cells]
    if len(points) == 1:
        return np.ones(1)
    order = np.argsort(points[:, 0])
    steps = np.pad(np.diff(points[order, 0]), 1, mode="edge")
    return np.asarray((steps[:-1] + steps[1:])[np.argsort(order)] / 2)


def kernels_about(problem: Problem, parts: SVD, cell: int) -> Kernels:
    points, sizes = places(problem), cell_sizes(problem)
    if len(np.unique(points, axis=0)) < len(points):
        raise InversionError("Two parameters lie in one place, so a kernel has no width.", kind="same_position")
    rank = parts.rank
    seen = parts.V[:, :rank] * parts.singular_values[:rank]
    sums = seen.sum(axis=0)
    if np.linalg.norm(sums) <= 1e-12 * parts.singular_values[0] * np.sqrt(len(points)):
        raise InversionError("The data cannot see a uniform model, so they give no average of it.", kind="no_average")
    is_area = np.count_nonzero(np.ptp(points, axis=0)) == 2
    weights = np.linalg.norm(points - points[cell], axis=1) ** (3 if is_area else 2) * sizes.mean() / sizes
    nearest = np.min(weights, where=weights > 0, initial=weights.max() or 1.0)
    # The last row adds the same to every kernel that sums to 1, and keeps one of no spread from being singular.
    stacked = np.vstack([np.sqrt(weights)[:, None] * seen, np.sqrt(nearest / len(points)) * sums])
    _left, stiffness, turn = np.linalg.svd(stacked, full_matrices=False)
    as_width = (5 * np.pi if is_area else 12) / sizes.mean()  # a uniform disc or box then gets its own width
    return Kernels(parts.U[:, :rank] @ turn.T, seen @ turn.T, stiffness, as_width * weights)


@dataclass(frozen=True)
class Average:
    problem: Problem
    cell: int  # counted from 0
    kernel: Array
    average: float
    gain: float  # its σ over that of the data
    penalties: Array  # the spread of a kernel is penalties @ kernel²
    trade: tuple[Array, Array]  # the spreads and gains of all dampings
    truncated: Estimate
    row: Array  # of its resolution matrix
    row_gain: float
    everywhere: Estimate | None  # the averages about every parameter; only its inverse is used, so any noise will do
    notes: tuple[str, ...] = ()  # of the SVD, on whose rank the kernels rest

    def spread(self, kernel: Array) -> float:
        """As a width, without what is only rounding."""
        return float(self.penalties @ np.where(np.abs(kernel) < 1e-9, 0, kernel) ** 2)
