"""Ill-conditioned cases whose model is a profile, and two-parameter cases that fit in a plane."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from .. import _checks as check
from .._errors import Note
from .._kernels import depth_matrix, discretise
from .._penalties import derivative
from .._problem import Problem
from .._types import Array

FIRST_SAMPLES = (0, 100, 48, 16, 72, 36, 90, 8, 60, 84, 14)


def gaps(size: int = 101, *, data: int = 11) -> Problem:
    """R1: the sine m = sin(3πz/100) over 0…100, sampled at a few whole values of z.

    Parameters
    ----------
    size
        The number of evenly spaced places at which m is sought. Between them it is taken to be straight.
    data
        The number of samples, at most 101. A larger number keeps the samples of a smaller one.

    Returns
    -------
    Problem
        With exact data. Its `operator` is roughness, with steepness in the two end rows.

    Examples
    --------
    >>> gaps()
    Problem(11 data, 101 parameters)
    """
    z = np.linspace(0, 100, check.integer(size, "size", 3))
    later = check.generator(0).permutation(np.setdiff1d(np.arange(101), FIRST_SAMPLES))
    x = np.sort([*FIRST_SAMPLES, *later][: check.integer(data, "data", 2, 101)])
    G = np.column_stack([np.interp(x, z, spike) for spike in np.eye(len(z))])
    truth = np.sin(3 * np.pi * z / 100)
    slopes = derivative(z, 1)
    D = sparse.vstack([slopes[:1], derivative(z, 2), slopes[-1:]])
    labels = {"x": "z", "z": "z", "d": "d", "m": "m"}
    return Problem(G, G @ truth, truth=truth, x=x, z=z, operator=D, labels=labels)


def _counts(size: int, data: int | None) -> tuple[int, int]:
    size = check.integer(size, "size", 2)
    return size, size if data is None else check.integer(data, "data", 2)


def seismometer(size: int = 210, *, decay: float = 10.0, data: int | None = None) -> Problem:
    """R2: two pulses of ground motion, convolved with a seismometer's slow response (t/T) exp(1 − t/T).

    Parameters
    ----------
    size
        The number of parameters, over 105 s.
    decay
        T, in seconds. The response is greatest after T, and then dies away.
    data
        The number of data; by default `size`.

    Returns
    -------
    Problem
        With exact data, by the midpoint rule.

    Examples
    --------
    >>> seismometer()
    Problem(210 data, 210 parameters)
    """
    size, data = _counts(size, data)
    decay = check.amount(decay, "decay", zero=False)

    def kernel(recorded: Array, shaken: Array) -> Array:
        lag = np.maximum(recorded - shaken, 0)
        return np.asarray(lag * np.exp(-lag / decay) / (decay / np.e))

    x, t = np.linspace(-5, 100, data + 1)[1:], np.linspace(-5, 100, size + 1)
    G, z = discretise(kernel, x, t - 105 / size / 2), t[:-1]
    truth = np.exp(-((z - 8) ** 2) / 8) + 0.5 * np.exp(-((z - 25) ** 2) / 8)
    labels = {
        "x": Note("Time (s)"),
        "z": Note("Time (s)"),
        "d": Note("Output (V)"),
        "m": Note("Ground acceleration (m/s²)"),
    }
    return Problem(G, G @ truth, truth=truth, x=x, z=z, labels=labels)


def _integral(
    size: int,
    data: int | None,
    span: tuple[float, float],
    kernel: Callable[[Array, Array], Array],
    model: Callable[[Array], Array],
) -> Problem:
    """The midpoint rule for an integral equation of the first kind."""
    size, data = _counts(size, data)
    low, high = span
    step = (high - low) / size
    s = low + (high - low) / data * (np.arange(data) + 0.5)
    t = low + step * (np.arange(size) + 0.5)
    # Measured in cells, the edges are whole numbers, so that rounding leaves all cells equally wide.
    G = step * discretise(lambda x, cells: kernel(x, low + step * cells), s, np.arange(size + 1))
    truth = model(t)
    return Problem(G, G @ truth, truth=truth, x=s, z=t, labels={"x": "s", "z": "t", "d": "d(s)", "m": "m(t)"})


def gravity(size: int = 64, depth: float = 0.25, *, data: int | None = None) -> Problem:
    """R3: the vertical pull of a buried line of mass, d(s) = ∫ h (h² + (s − t)²)^(−3/2) m(t) dt over 0…1.

    Parameters
    ----------
    size
        The number of parameters.
    depth
        h.
    data
        The number of data; by default `size`.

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

    return _integral(size, data, (0, 1), kernel, model)


def shaw(size: int = 64, *, width: float = 1.0, data: int | None = None) -> Problem:
    """R3: light through a slit, d(s) = ∫ (cos s + cos t)² sinc²(w (sin s + sin t)) m(t) dt over −π/2…π/2.

    Parameters
    ----------
    size
        The number of parameters.
    width
        w, the width of the slit in wavelengths. A narrower slit blurs more.
    data
        The number of data; by default `size`.

    Returns
    -------
    Problem
        With exact data, by the midpoint rule.

    Examples
    --------
    >>> shaw(20)
    Problem(20 data, 20 parameters)
    """
    width = check.amount(width, "width", zero=False)

    def kernel(s: Array, t: Array) -> Array:
        amplitude: Array = (np.cos(s) + np.cos(t)) * np.sinc(width * (np.sin(s) + np.sin(t)))
        return amplitude**2

    def model(t: Array) -> Array:
        return np.asarray(2 * np.exp(-6 * (t - 0.8) ** 2) + np.exp(-2 * (t + 0.5) ** 2))

    problem = _integral(size, data, (-np.pi / 2, np.pi / 2), kernel, model)
    return replace(problem, labels={**problem.labels, "x": Note("Angle s (rad)"), "z": Note("Angle t (rad)")})


def foxgood(size: int = 64, *, data: int | None = None) -> Problem:
    """R3: Fox and Goodwin's severely ill-posed equation, d(s) = ∫ √(s² + t²) m(t) dt over 0…1, with m(t) = t.

    Parameters
    ----------
    size
        The number of parameters.
    data
        The number of data; by default `size`.

    Returns
    -------
    Problem
        With exact data, by the midpoint rule.

    Examples
    --------
    >>> foxgood(2).truth
    array([0.25, 0.75])
    """
    return _integral(size, data, (0, 1), np.hypot, lambda t: t)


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
    G = depth_matrix(np.arange(0, 201, 4), z + 2)
    labels = {
        "x": Note("Depth (m)"),
        "z": Note("Depth (m)"),
        "d": Note("Traveltime (ms)"),
        "m": Note("Slowness (ms/m)"),
    }
    return Problem(G, G @ truth, truth=truth, x=z + 2, z=z, labels=labels)


def checkshot(size: int = 50, *, data: int = 50) -> Problem:
    """Times straight down a well 1000 m deep, in rock that gets faster with depth but for one slow bed.

    Parameters
    ----------
    size
        The number of layers, of equal thickness.
    data
        The number of receivers, evenly spaced down to the bottom.

    Returns
    -------
    Problem
        Its truth is the mean slowness of each layer, which gives its exact data.

    Examples
    --------
    >>> checkshot(10, data=20)
    Problem(20 data, 10 parameters)
    """

    def slowness(_x: Array, z: Array) -> Array:
        return np.asarray(1 / (2.2 + z / 600 - 0.7 * np.exp(-(((z - 560) / 80) ** 2))))

    size, data = _counts(size, data)
    edges, depths = np.linspace(0, 1000, size + 1), np.linspace(0, 1000, data + 1)[1:]
    truth = discretise(slowness, [0], edges, points=20)[0] / np.diff(edges)
    G = depth_matrix(edges, depths)
    labels = {
        "x": Note("Depth (m)"),
        "z": Note("Depth (m)"),
        "d": Note("Traveltime (ms)"),
        "m": Note("Slowness (ms/m)"),
    }
    return Problem(G, G @ truth, truth=truth, x=depths, z=(edges[:-1] + edges[1:]) / 2, labels=labels)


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
