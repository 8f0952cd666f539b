"""Where a problem's parameters lie, for the views that measure distances. It goes into scripts."""

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.lessons.shared.units import unit_of


def places(problem: Problem) -> Array:
    """A row of coordinates for each parameter. Without positions, its number stands for one."""
    if problem.grid is not None:
        return problem.grid.centres if problem.cells is None else problem.grid.centres[problem.cells]
    if problem.z is not None:
        return problem.z[:, None]
    return np.arange(1.0, problem.G.shape[1] + 1)[:, None]


def spacing_and_extent(problem: Problem) -> tuple[float, float]:
    """The mean distance between neighbours and that from end to end, along the longest side."""
    points = places(problem)
    longest = points[:, np.argmax(np.ptp(points, axis=0))]
    extent = float(np.ptp(longest)) or 1.0
    return extent / max(len(np.unique(longest)) - 1, 1), extent


def middle(problem: Problem) -> int:
    """The number, from 1, of the parameter nearest the middle."""
    points = places(problem)
    return int(np.argmin(np.linalg.norm(points - points.mean(axis=0), axis=1))) + 1


def distance_unit(problem: Problem) -> str:
    if problem.grid is not None:
        return problem.labels.get("length", "")
    return unit_of(problem, "z")
