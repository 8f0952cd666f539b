"""Cases whose rays bend."""

import numpy as np

from .. import _checks as check
from .._bent.arrivals import first_arrivals
from .._grid import Grid
from .._problem import Problem
from .._types import Array
from ._tomography import LABELS

NAMES = ("gradient", "head wave", "hidden layer", "crosshole")


def _velocity(name: str, x: Array, z: Array) -> Array:
    """In m/ms."""
    if name == "gradient":
        return 0.5 + 0.04 * z
    if name == "head wave":
        return np.where(z < 6, 0.6, 2.0)
    if name == "hidden layer":
        return np.array([0.9, 0.45, 2.4])[np.searchsorted([4, 8], z)]
    return np.where((np.abs(x - 15) < 8) & (np.abs(z - 20) < 4), 5.0, 2.0)


def bent_rays(name: str = "gradient") -> Problem:
    """A survey of first arrivals, in metres and milliseconds, with d = Gs for the rays through the true slowness s.

    Parameters
    ----------
    name
        Three are lines of 96 m on level ground, with 7 shots into 33 geophones. "gradient" has v = 500 m/s + 40 z/s.
        "head wave" has 6 m of 600 m/s over 2000 m/s. "hidden layer" has 4 m of 900 m/s and 4 m of 450 m/s over
        2400 m/s; no first arrival shows the slow layer. "crosshole" has 16 sensors in each of two boreholes, 30 m
        apart in rock of 2000 m/s, round a block of 5000 m/s, which straight rays smear into a bed.

    Returns
    -------
    Problem
        With exact data. Give it to `invert_traveltimes`, which uses neither its G nor its grid.

    Examples
    --------
    >>> bent_rays("head wave")
    Problem(224 data, 1536 parameters)
    """
    name = check.one_of(name, "name", NAMES)
    if name == "crosshole":
        grid, surface = Grid(np.arange(31), np.arange(41)), None
        shots = np.column_stack([np.zeros(16), 1.25 + 2.5 * np.arange(16)])
        stations = shots + np.array([30, 0])
    else:
        grid = Grid(np.linspace(0, 96, 49), np.r_[0:8:0.5, 8:16:1, 16:33:2])
        surface = np.array([[0.0, 0], [96, 0]])
        stations = np.column_stack([np.linspace(0, 96, 33), np.zeros(33)])
        shots = stations[[0, 5, 11, 16, 21, 27, 32]]
    sources, receivers = np.repeat(shots, len(stations), axis=0), np.tile(stations, (len(shots), 1))
    is_apart = (sources != receivers).any(axis=1)
    sources, receivers = sources[is_apart], receivers[is_apart]
    truth = 1 / _velocity(name, *grid.centres.T)
    rays = first_arrivals(grid, truth, sources, receivers, surface=surface)
    return Problem(
        rays.G, rays.times, truth=truth, grid=grid, surface=surface, sources=sources, receivers=receivers, labels=LABELS
    )
