"""A seismic trace: a few reflections, convolved with a wavelet."""

import numpy as np
from scipy import linalg

from .. import _checks as check
from .._errors import Note
from .._problem import Problem
from .._types import Array

DURATION = 400.0
REFLECTIONS = {48: 0.2, 104: -0.15, 168: 0.18, 184: 0.12, 256: -0.2, 272: 0.14, 336: 0.08}
"""The reflection coefficient at each time, in ms."""


def ricker(lag: Array, width: float) -> Array:
    squared = (np.pi * lag / width) ** 2
    return np.asarray((1 - 2 * squared) * np.exp(-squared))


def ringing(lag: Array, width: float, decay: float) -> Array:
    since = np.maximum(lag, 0)
    return np.asarray(np.exp(-since / decay) * np.sin(2 * np.pi * since / width))


def trace(size: int = 100, wavelet: str = "ricker", width: float = 40.0, decay: float = 30.0) -> Problem:
    """Seven reflections in 400 ms, each of which returns a copy of a wavelet w: dᵢ = Σⱼ w(tᵢ − tⱼ) mⱼ.

    Parameters
    ----------
    size
        The number of samples, at least 25. Each reflection lies on the sample nearest to it.
    wavelet
        "ricker" is centred on time zero: w = (1 − 2u²) exp(−u²), with u = πt / width.
        "ringing" starts there: w = exp(−t / decay) sin(2πt / width).
    width
        The wavelet's main period, in ms.
    decay
        The time in which the ringing falls by a factor e, in ms.

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> problem = trace()
    >>> problem, int(np.count_nonzero(problem.truth))
    (Problem(100 data, 100 parameters), 7)
    """
    size, wavelet = check.integer(size, "size", 25), check.one_of(wavelet, "wavelet", ("ricker", "ringing"))
    width, decay = check.amount(width, "width", zero=False), check.amount(decay, "decay", zero=False)
    step = DURATION / size
    t = step * np.arange(size, dtype=np.float64)
    if wavelet == "ricker":
        G = linalg.toeplitz(ricker(t, width))
    else:
        G = linalg.toeplitz(ringing(t, width, decay), np.zeros(size))
    G[np.abs(G) < check.EPS * np.abs(G).max()] = 0  # the far tails are below rounding, and would only underflow
    truth = np.zeros(size)
    for time, coefficient in REFLECTIONS.items():
        truth[int(time / step + 0.5)] = coefficient
    labels = {"x": Note("Time (ms)"), "z": Note("Time (ms)"), "d": Note("Amplitude"), "m": Note("Reflectivity")}
    return Problem(G, G @ truth, truth=truth, x=t, z=t, labels=labels)
