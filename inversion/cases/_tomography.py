"""Straight-ray cases."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import InversionError, Note
from .._grid import Grid
from .._problem import Problem
from .._types import Array

LABELS = {"d": Note("Traveltime (ms)"), "m": Note("Slowness (ms/m)"), "length": "m"}
LAYOUTS = ("crosshole", "surface", "four-sided", "random")
MODELS = ("layers", "block", "fault", "checkerboard", "blobs", "spike")

_BLOCKS: dict[str, tuple[tuple[int, int], list[tuple[float, ...]], list[float]]] = {
    "S1": ((2, 1), [(0.5, 0, 0.5, 1)], [1.0, 1.5]),
    "S2": ((2, 2), [(1.5, 0, 1.5, 2), (0.5, 0, 0.5, 2)], [0.10, 0.14, 0.11, 0.13]),
    "S3": ((3, 1), [(0, 0.2, 2, 0.2), (0, 0.8, 2, 0.8)], [1.0, 1.5, 2.0]),
    "S4": ((2, 1), [(0.5, 0.75, 1.5, 0.75)], [1.0, 1.5]),
    "S5": ((2, 1), [(0, z, 2, z) for z in (0.15, 0.7, 0.85)], [1.0, 1.5]),
}


def _on_squares(
    shape: tuple[int, int], rays: ArrayLike, size: float, truth: list[float], cells: list[int] | None = None
) -> Problem:
    """The rays are rows of source x, source z, receiver x, receiver z, counted in cells."""
    nx, nz = shape
    grid = Grid(size * np.arange(nx + 1), size * np.arange(nz + 1))
    ends = size * np.array(rays, dtype=float)
    return Problem.from_rays(grid, ends[:, :2], ends[:, 2:], truth=truth, cells=cells, labels=LABELS)


def blocks(name: str, cell_size: float = 1.0) -> Problem:
    """S1 to S5: up to four blocks and three rays, with d = Σ slowness × length in a block.

    Parameters
    ----------
    name
        "S1", "S2", "S3", "S4" or "S5". The blocks of S2 are numbered clockwise from the top left.
    cell_size
        The side of a block.

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> blocks("S4").G.toarray()
    array([[0.5, 0.5]])
    """
    shape, rays, truth = _BLOCKS[check.one_of(name, "name", _BLOCKS)]
    size = check.amount(cell_size, "cell_size", zero=False)
    return _on_squares(shape, rays, size, truth=truth, cells=[0, 2, 3, 1] if name == "S2" else None)


def four_by_four(name: str = "T1") -> Problem:
    """T1 to T3: rays through 4 × 4 cells of size 2, with d = Σ slowness × length in a cell.

    Parameters
    ----------
    name
        "T1", "T2" or "T3", for 16, 10 or 32 rays.

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> four_by_four("T2")
    Problem(10 data, 16 parameters)
    """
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


def _layout(layout: str, sensors: int, random: np.random.Generator) -> Array:
    """Ray ends on the unit square, one ray a row."""
    places = (np.arange(sensors) + 0.5) / sensors
    a, b = np.repeat(places, sensors), np.tile(places, sensors)
    zero, one = np.zeros(len(a)), np.ones(len(a))
    across = np.column_stack([zero, a, one, b])
    if layout == "crosshole":
        return across
    if layout == "surface":
        return np.column_stack([zero, a, b, zero])
    if layout == "four-sided":
        return np.vstack([across, np.column_stack([a, zero, b, one])])
    first = random.integers(4, size=len(a))
    second = (first + random.integers(1, 4, size=len(a))) % 4
    ends = []
    for side in (first, second):
        along = random.random(len(a))
        ends += [np.choose(side, [zero, along, one, along]), np.choose(side, [along, zero, along, one])]
    return np.column_stack(ends)


def _anomaly(model: str, shape: tuple[int, int], x: Array, z: Array) -> Array:
    """A pattern within −1…1 on the unit square."""
    if model == "fault":
        z = np.where(x > 0.3 + 0.4 * z, z - 0.18, z)
    if model in ("layers", "fault"):
        return np.array([1, 0.2, -0.9, -0.3])[np.searchsorted([0.22, 0.47, 0.72], z)]
    if model == "block":
        return np.where((np.abs(x - 0.45) < 0.19) & (np.abs(z - 0.45) < 0.19), 1.0, 0.0)
    if model == "checkerboard":
        odd = (np.floor(4 * x) + np.floor(4 * z)) % 2 == 1
        return np.where(odd, -1.0, 1.0)
    if model == "blobs":
        return np.exp(-30 * ((x - 0.35) ** 2 + (z - 0.35) ** 2)) - np.exp(-30 * ((x - 0.68) ** 2 + (z - 0.68) ** 2))
    spike = np.zeros(shape)
    spike[shape[0] // 2, shape[1] // 2] = 1
    return spike.ravel()


def _own_rays(layout: ArrayLike) -> Array:
    rays = check.dense(layout, "layout")
    if rays.shape[1] != 4:
        raise InversionError(
            "Each ray of the {name} needs four numbers: source x, source z, receiver x, receiver z.",
            kind="not_rays",
            name="layout",
        )
    return rays


def survey(
    layout: str | ArrayLike = "crosshole",
    model: str = "block",
    shape: tuple[int, int] = (16, 16),
    *,
    sensors: int = 16,
    size: tuple[float, float] = (100.0, 100.0),
    seed: int = 0,
) -> Problem:
    """A designed survey with slownesses of 0.4 to 0.6 ms/m, and d = Σ slowness × length in a cell.

    Parameters
    ----------
    layout
        "crosshole", "surface" (borehole to surface), "four-sided" or "random". Or the rays themselves, as rows of
        source x, source z, receiver x, receiver z.
    model
        "layers", "block", "fault", "checkerboard", "blobs" or "spike".
    shape
        The numbers of cells across and down.
    sensors
        The sensors on a side. Each pair of sides gives sensors² rays.
    size
        The width and the depth, in metres.
    seed
        The seed of the random layout.

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> survey("four-sided", shape=(8, 6), sensors=5)
    Problem(50 data, 48 parameters)
    """
    model = check.one_of(model, "model", MODELS)
    nx, nz = (check.integer(count, "shape", 1) for count in check.pair(shape, "shape"))
    width, depth = (check.amount(side, "size", zero=False) for side in check.vector(size, "size", 2).tolist())
    sensors, random = check.integer(sensors, "sensors", 1), check.generator(seed)
    if isinstance(layout, str):
        rays = _layout(check.one_of(layout, "layout", LAYOUTS), sensors, random) * [width, depth, width, depth]
    else:
        rays = _own_rays(layout)
    grid = Grid(np.linspace(0, width, nx + 1), np.linspace(0, depth, nz + 1))
    x, z = grid.centres.T
    truth = 0.5 + 0.1 * _anomaly(model, grid.shape, x / width, z / depth)
    return Problem.from_rays(grid, rays[:, :2], rays[:, 2:], truth=truth, labels=LABELS)
