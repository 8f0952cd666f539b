"""A gravity profile over a buried block."""

import numpy as np

from .. import _checks as check
from .._errors import InversionError, Note
from .._gravity import gravity_matrix
from .._grid import Grid
from .._problem import Problem
from .._types import Array

LABELS = {"x": "x (m)", "d": Note("Gravity anomaly (mGal)"), "m": Note("Density contrast (kg/m³)"), "length": "m"}
WIDTH, BOTTOM = 600.0, 240.0
BLOCK_SIDES, BLOCK_THICKNESS, BLOCK_DENSITY = (240.0, 360.0), 60.0, 500.0


def _share_within(edges: Array, low: float, high: float) -> Array:
    return np.diff(np.clip(edges, low, high)) / np.diff(edges)


def section(depth: float = 60.0, stations: int = 30, shape: tuple[int, int] = (30, 12)) -> Problem:
    """Gravity over a block of 500 kg/m³, 120 m wide and 60 m thick, in a section 600 m wide and 240 m deep.

    Parameters
    ----------
    depth
        That of the block's top, from 0 to 180 m.
    stations
        How many stations are spread evenly along the surface.
    shape
        The numbers of cells across and down. A cell that the block fills in part has that part of its density.

    Returns
    -------
    Problem
        With exact data, in mGal.

    Examples
    --------
    >>> section()
    Problem(30 data, 360 parameters)
    """
    depth, count = check.amount(depth, "depth"), check.integer(stations, "stations", 1)
    nx, nz = (check.integer(cells, "shape", 1) for cells in check.pair(shape, "shape"))
    if depth + BLOCK_THICKNESS > BOTTOM:
        raise InversionError(
            "{name} must be at most {most:g} m, or the block would reach below the section.",
            kind="out_of_range",
            name="depth",
            most=BOTTOM - BLOCK_THICKNESS,
        )
    grid = Grid(np.linspace(0, WIDTH, nx + 1), np.linspace(0, BOTTOM, nz + 1))
    across = _share_within(grid.x_edges, *BLOCK_SIDES)
    down = _share_within(grid.z_edges, depth, depth + BLOCK_THICKNESS)
    truth = BLOCK_DENSITY * np.outer(across, down).ravel()
    x = WIDTH * (np.arange(count) + 0.5) / count
    G = gravity_matrix(grid, np.column_stack([x, np.zeros(count)]))
    return Problem(G, G @ truth, truth=truth, x=x, grid=grid, labels=LABELS)
