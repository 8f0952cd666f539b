"""Straight-ray cases."""

from itertools import product
from typing import Any

import numpy as np

from .. import _checks as check
from .._checks import Array
from .._errors import InversionError
from .._grid import Grid
from .._problem import Problem

LABELS = {"d": "Traveltime (ms)", "m": "Slowness (ms/m)", "length": "m"}

_BLOCKS: dict[str, tuple[tuple[int, int], list[tuple[float, ...]], list[float]]] = {
    "S1": ((2, 1), [(0.5, 0, 0.5, 1)], [1.0, 1.5]),
    "S2": ((2, 2), [(1.5, 0, 1.5, 2), (0.5, 0, 0.5, 2)], [0.10, 0.14, 0.11, 0.13]),
    "S3": ((3, 1), [(0, 0.2, 2, 0.2), (0, 0.8, 2, 0.8)], [1.0, 1.5, 2.0]),
    "S4": ((2, 1), [(0.5, 0.75, 1.5, 0.75)], [1.0, 1.5]),
    "S5": ((2, 1), [(0, z, 2, z) for z in (0.15, 0.7, 0.85)], [1.0, 1.5]),
}


def _on_squares(shape: tuple[int, int], rays: Any, size: float, **known: Any) -> Problem:
    grid, ends = Grid(*(size * np.arange(count + 1) for count in shape)), size * np.array(rays, dtype=float)
    return Problem.from_rays(grid, ends[:, :2], ends[:, 2:], labels=LABELS, **known)


def blocks(name: str, cell_size: float = 1.0) -> Problem:
    """ "S1" to "S5": up to four blocks and three rays. S2's blocks are numbered clockwise from the top left."""
    shape, rays, truth = _BLOCKS[check.one_of(name, "name", _BLOCKS)]
    size = check.amount(cell_size, "cell_size", zero=False)
    return _on_squares(shape, rays, size, truth=truth, cells=[0, 2, 3, 1] if name == "S2" else None)


def four_by_four(name: str = "T1") -> Problem:
    """ "T1", "T2" or "T3": 16, 10 or 32 rays through 4 × 4 cells of size 2."""
    middles = (0.5, 1.5, 2.5, 3.5)
    straight = [(0, z, 4, z) for z in middles] + [(x, 0, x, 4) for x in middles]
    diagonals = [(0, 3 - k, 1 + k, 4) for k in range(4)] + [(k, 0, 4, 4 - k) for k in (1, 2, 3)]
    pairs = list(product(middles, middles))
    rays = {
        "T1": [*straight, *diagonals, (0, 4, 4, 0)],
        "T2": [*straight, (0, 0, 4, 4), (3, 4, 4, 3)],
        "T3": [(0, a, 4, b) for a, b in pairs] + [(a, 0, b, 4) for a, b in pairs],
    }
    truth = [1.0, 1.1, 1.2, 1.4, 1.2, 1.3, 1.4, 1.5, 1.6, 1.6, 1.5, 1.8, 1.8, 1.9, 2.0, 2.1]
    return _on_squares((4, 4), rays[check.one_of(name, "name", rays)], 2.0, truth=truth)


def _layout(layout: str, sensors: int, seed: int) -> Array:
    """Ray ends on the unit square, one ray a row."""
    a, b = (np.array(np.meshgrid(*[np.arange(sensors)] * 2, indexing="ij")).reshape(2, -1) + 0.5) / sensors
    zero, one = np.zeros(len(a)), np.ones(len(a))
    across = np.column_stack([zero, a, one, b])
    if layout == "crosshole":
        return across
    if layout == "surface":
        return np.column_stack([zero, a, b, zero])
    if layout == "four-sided":
        return np.vstack([across, np.column_stack([a, zero, b, one])])
    random = check.generator(seed)
    first = random.integers(4, size=len(a))
    ends = []
    for side in (first, (first + random.integers(1, 4, size=len(a))) % 4):
        along = random.random(len(a))
        ends += [np.choose(side, [zero, along, one, along]), np.choose(side, [along, zero, along, one])]
    return np.column_stack(ends)


def _anomaly(model: str, shape: tuple[int, int], x: Array, z: Array) -> Array:
    """A pattern within −1…1 on the unit square."""
    if model in ("layers", "fault"):
        dropped = (x > 0.3 + 0.4 * z) * (0.18 if model == "fault" else 0)
        return np.array([1, 0.2, -0.9, -0.3])[np.searchsorted([0.22, 0.47, 0.72], z - dropped)]
    if model == "block":
        return np.where((np.abs(x - 0.45) < 0.19) & (np.abs(z - 0.45) < 0.19), 1.0, 0.0)
    if model == "checkerboard":
        return 1 - 2 * ((np.floor(4 * x) + np.floor(4 * z)) % 2)
    if model == "blobs":
        return np.exp(-30 * ((x - 0.35) ** 2 + (z - 0.35) ** 2)) - np.exp(-30 * ((x - 0.68) ** 2 + (z - 0.68) ** 2))
    return np.eye(1, len(x), shape[0] // 2 * shape[1] + shape[1] // 2)[0]


def survey(
    layout: Any = "crosshole",
    model: str = "block",
    shape: tuple[int, int] = (16, 16),
    *,
    sensors: int = 16,
    size: tuple[float, float] = (100.0, 100.0),
    seed: int = 0,
) -> Problem:
    """A designed survey over `size` metres, with slownesses of 0.4 to 0.6 ms/m.

    `layout` is "crosshole", "surface" (borehole to surface), "four-sided", "random", or the rays themselves as rows
    of source x, source z, receiver x, receiver z. Each pair of sides gives sensors² rays.
    `model` is "layers", "block", "fault", "checkerboard", "blobs" or "spike".
    """
    check.one_of(model, "model", ["layers", "block", "fault", "checkerboard", "blobs", "spike"])
    extent = check.vector(size, "size", 2, "a section has a width and a depth")
    grid = Grid(*(np.linspace(0, extent[axis], check.integer(shape[axis], "shape", 1) + 1) for axis in (0, 1)))
    if isinstance(layout, str):
        check.one_of(layout, "layout", ["crosshole", "surface", "four-sided", "random"])
        rays = _layout(layout, check.integer(sensors, "sensors", 1), seed) * np.tile(extent, 2)
    elif (rays := check.dense(layout, "The table of rays")).shape[1] != 4:
        raise InversionError("Each ray needs four numbers: source x, source z, receiver x, receiver z.")
    truth = 0.5 + 0.1 * _anomaly(model, grid.shape, *(grid.centres / extent).T)
    return Problem.from_rays(grid, rays[:, :2], rays[:, 2:], truth=truth, labels=LABELS)
