"""Ill-conditioned cases whose model is a profile, and two-parameter cases that fit in a plane."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from .. import _checks as check
from .._penalties import derivative
from .._problem import Problem
from .._types import Array


def gaps() -> Problem:
    """R1: the sine m = sin(3πz/100), sampled at 11 of 101 points.

    Returns
    -------
    Problem
        With exact data. Its `operator` is roughness, with steepness in the two end rows.

    Examples
    --------
    >>> gaps()
    Problem(11 data, 101 parameters)
    """
    z = np.linspace(0, 100, 101)
    sampled = [0, 8, 14, 16, 36, 48, 60, 72, 84, 90, 100]
    truth = np.sin(3 * np.pi * z / 100)
    slopes = derivative(z, 1)
    D = sparse.vstack([slopes[:1], derivative(z, 2), slopes[-1:]])
    labels = {"x": "z", "z": "z", "d": "d", "m": "m"}
    return Problem(np.eye(101)[sampled], truth[sampled], truth=truth, x=z[sampled], z=z, operator=D, labels=labels)


def seismometer() -> Problem:
    """R2: two pulses of ground motion, convolved with a seismometer's slow response (t/10) exp(1 − t/10).

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> seismometer()
    Problem(210 data, 210 parameters)
    """
    t = np.linspace(-5, 100, 211)
    lag = np.maximum(t[1:, None] - t[:-1], 0)
    G = 0.5 * lag * np.exp(-lag / 10) / (10 / np.e)
    truth = np.exp(-((t[:-1] - 8) ** 2) / 8) + 0.5 * np.exp(-((t[:-1] - 25) ** 2) / 8)
    labels = {"x": "Time (s)", "z": "Time (s)", "d": "Output (V)", "m": "Ground acceleration (m/s²)"}
    return Problem(G, G @ truth, truth=truth, x=t[1:], z=t[:-1], labels=labels)


def _integral(
    size: int, low: float, high: float, kernel: Callable[[Array, Array], Array], model: Callable[[Array], Array]
) -> Problem:
    """The midpoint rule for an integral equation of the first kind."""
    size = check.integer(size, "size", 2)
    step = (high - low) / size
    t = low + step * (np.arange(size, dtype=np.float64) + 0.5)
    G, truth = step * kernel(t[:, None], t), model(t)
    return Problem(G, G @ truth, truth=truth, x=t, z=t, labels={"x": "s", "z": "t", "d": "d(s)", "m": "m(t)"})


def gravity(size: int = 64, depth: float = 0.25) -> Problem:
    """R3: the vertical pull of a buried line of mass, d(s) = ∫ h (h² + (s − t)²)^(−3/2) m(t) dt over 0…1.

    Parameters
    ----------
    size
        The number of data, and of parameters.
    depth
        h.

    Returns
    -------
    Problem
        With exact data, by the midpoint rule.

    Examples
    --------
    >>> gravity(size=2, depth=0.5).G.diagonal()
    array([2., 2.])
    """
    depth = check.amount(depth, "depth", zero=False)

    def kernel(s: Array, t: Array) -> Array:
        return depth * (depth**2 + (s - t) ** 2) ** -1.5

    def model(t: Array) -> Array:
        return np.sin(np.pi * t) + np.sin(2 * np.pi * t) / 2

    return _integral(size, 0, 1, kernel, model)


def shaw(size: int = 64) -> Problem:
    """R3: light through a slit, d(s) = ∫ (cos s + cos t)² sinc²(sin s + sin t) m(t) dt over −π/2…π/2.

    Parameters
    ----------
    size
        The number of data, and of parameters.

    Returns
    -------
    Problem
        With exact data, by the midpoint rule.

    Examples
    --------
    >>> shaw(20)
    Problem(20 data, 20 parameters)
    """

    def kernel(s: Array, t: Array) -> Array:
        amplitude: Array = (np.cos(s) + np.cos(t)) * np.sinc(np.sin(s) + np.sin(t))
        return amplitude**2

    def model(t: Array) -> Array:
        return np.asarray(2 * np.exp(-6 * (t - 0.8) ** 2) + np.exp(-2 * (t + 0.5) ** 2))

    problem = _integral(size, -np.pi / 2, np.pi / 2, kernel, model)
    return replace(problem, labels={**problem.labels, "x": "Angle s (rad)", "z": "Angle t (rad)"})


def foxgood(size: int = 64) -> Problem:
    """R3: Fox and Goodwin's severely ill-posed equation, d(s) = ∫ √(s² + t²) m(t) dt over 0…1, with m(t) = t.

    Parameters
    ----------
    size
        The number of data, and of parameters.

    Returns
    -------
    Problem
        With exact data, by the midpoint rule.

    Examples
    --------
    >>> foxgood(2).truth
    array([0.25, 0.75])
    """
    return _integral(size, 0, 1, np.hypot, lambda t: t)


def borehole() -> Problem:
    """Vertical traveltimes, d(x) = ∫ m(z) dz over 0…x, through 50 cells that make five sharp layers.

    Returns
    -------
    Problem
        With exact data, from a receiver under each cell.

    Examples
    --------
    >>> borehole().d[:2]
    array([3.6, 7.2])
    """
    z = np.arange(2.0, 200, 4)
    layer = np.searchsorted([32, 76, 112, 160], z)
    truth = np.array([0.9, 0.5, 0.7, 0.3, 0.45])[layer]
    G = 4 * np.tri(50)
    labels = {"x": "Depth (m)", "z": "Depth (m)", "d": "Traveltime (ms)", "m": "Slowness (ms/m)"}
    return Problem(G, G @ truth, truth=truth, x=z + 2, z=z, labels=labels)


def valley(second: float = 0.3) -> Problem:
    """Two parameters, with G = diag(1, second) times a turn by 30°.

    Parameters
    ----------
    second
        The second singular value.

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> np.linalg.svdvals(valley().G).round(12)
    array([1. , 0.3])
    """
    cos, sin = np.cos(np.pi / 6), np.sin(np.pi / 6)
    G = np.diag([1, check.amount(second, "second")]) @ [[cos, sin], [-sin, cos]]
    truth = np.array([1.0, 1.5])
    return Problem(G, G @ truth, truth=truth)


def two_lines(angle: float = 25.0, *, third: bool = False) -> Problem:
    """I1: two lines gᵢ·m = dᵢ, with ‖gᵢ‖ = 1, that cross at (2, 1).

    Parameters
    ----------
    angle
        The angle between them, in degrees.
    third
        Whether to add a line that misses the crossing by 1.5.

    Returns
    -------
    Problem
        With the crossing as its truth.

    Examples
    --------
    >>> two_lines(third=True)
    Problem(3 data, 2 parameters)
    """
    degrees = [100, 100 + check.amount(angle, "angle")]
    misses = [0.0, 0.0]
    if check.flag(third, "third"):
        degrees.append(40)
        misses.append(1.5)
    turns = np.radians(degrees)
    G = np.column_stack([np.cos(turns), np.sin(turns)])
    truth = np.array([2.0, 1.0])
    return Problem(G, G @ truth - misses, truth=truth)
