"""Ill-conditioned cases whose model is a profile, and two-parameter cases that fit in a plane."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from .. import _checks as check
from .._checks import Array
from .._grid import derivative
from .._problem import Problem


def _exact(G: Array, truth: Array, **known: Any) -> Problem:
    return Problem(G, G @ truth, truth=truth, **known)


def gaps() -> Problem:
    """R1: a sine sampled at 11 of 101 points. Its operator is roughness, with steepness in the two end rows."""
    z, at = np.arange(101.0), [0, 8, 14, 16, 36, 48, 60, 72, 84, 90, 100]
    slopes = derivative(z, 1)
    D = sparse.vstack([slopes[:1], derivative(z, 2), slopes[-1:]])
    labels = {"x": "z", "z": "z", "d": "d", "m": "m"}
    return _exact(np.eye(101)[at], np.sin(3 * np.pi * z / 100), x=z[at], z=z, operator=D, labels=labels)


def seismometer() -> Problem:
    """R2: two pulses of ground motion, seen through a seismometer's slow response."""
    t = np.linspace(-5, 100, 211)
    lag = np.maximum(t[1:, None] - t[:-1], 0)
    truth = np.exp(-((t[:-1] - 8) ** 2) / 8) + 0.5 * np.exp(-((t[:-1] - 25) ** 2) / 8)
    labels = {"x": "Time (s)", "z": "Time (s)", "d": "Output (V)", "m": "Ground acceleration (m/s²)"}
    return _exact(0.5 * lag * np.exp(-lag / 10) / (10 / np.e), truth, x=t[1:], z=t[:-1], labels=labels)


def _integral(
    size: int, low: float, high: float, kernel: Callable[[Array, Array], Array], truth: Callable[[Array], Array]
) -> Problem:
    """The midpoint rule for an integral equation of the first kind."""
    step = (high - low) / check.integer(size, "size", 2)
    t = low + step * (np.arange(size) + 0.5)
    return _exact(
        step * kernel(t[:, None], t), truth(t), x=t, z=t, labels={"x": "s", "z": "t", "d": "d(s)", "m": "m(t)"}
    )


def gravity(size: int = 64, depth: float = 0.25) -> Problem:
    """R3: the vertical pull of a buried line of mass."""
    depth = check.amount(depth, "depth", zero=False)
    return _integral(
        size,
        0,
        1,
        lambda s, t: depth * (depth**2 + (s - t) ** 2) ** -1.5,
        lambda t: np.sin(np.pi * t) + np.sin(2 * np.pi * t) / 2,
    )


def shaw(size: int = 64) -> Problem:
    """R3: light through a slit."""
    return _integral(
        size,
        -np.pi / 2,
        np.pi / 2,
        lambda s, t: ((np.cos(s) + np.cos(t)) * np.sinc(np.sin(s) + np.sin(t))) ** 2,
        lambda t: 2 * np.exp(-6 * (t - 0.8) ** 2) + np.exp(-2 * (t + 0.5) ** 2),
    )


def foxgood(size: int = 64) -> Problem:
    """R3: Fox and Goodwin's severely ill-posed equation."""
    return _integral(size, 0, 1, np.hypot, lambda t: t)


def borehole() -> Problem:
    """Vertical traveltimes to 50 receivers, through 50 cells that make five sharp layers."""
    z = np.arange(2.0, 200, 4)
    truth = np.array([0.9, 0.5, 0.7, 0.3, 0.45])[np.searchsorted([32, 76, 112, 160], z)]
    labels = {"x": "Depth (m)", "z": "Depth (m)", "d": "Traveltime (ms)", "m": "Slowness (ms/m)"}
    return _exact(4 * np.tri(50), truth, x=z + 2, z=z, labels=labels)


def valley(second: float = 0.3) -> Problem:
    """Two parameters, with singular values 1 and `second` along axes turned by 30°."""
    cos, sin = np.cos(np.pi / 6), np.sin(np.pi / 6)
    return _exact(np.diag([1, check.amount(second, "second")]) @ [[cos, sin], [-sin, cos]], np.array([1.0, 1.5]))


def two_lines(angle: float = 25.0, *, third: bool = False) -> Problem:
    """I1: two lines that cross at (2, 1), `angle` degrees apart. A third line misses the crossing."""
    turns = np.radians([100, 100 + check.amount(angle, "angle"), 40][: 2 + third])
    G, truth = np.column_stack([np.cos(turns), np.sin(turns)]), np.array([2.0, 1.0])
    return Problem(G, G @ truth - np.array([0, 0, 1.5])[: len(G)], truth=truth)
