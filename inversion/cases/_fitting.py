"""Overdetermined cases."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Note
from .._fitting.curves import basis
from .._problem import Problem
from .._teaching import checked_correlation, correlated
from .._types import Array

LINE_TRUTH = (2.0, 1.0)


def _errors(pattern: Array, noise: float, correlation: float, seed: int) -> tuple[Array, Array | None]:
    """A draw of errors with neighbours' correlation as given, and their standard deviations, noise × pattern."""
    noise, correlation = check.amount(noise, "noise"), checked_correlation(correlation)
    draws = check.generator(seed).standard_normal(len(pattern))
    if noise == 0:
        return np.zeros(len(pattern)), None
    if correlation == 0:
        return noise * (pattern * draws), noise * pattern
    factor = np.linalg.cholesky(correlated(pattern, correlation))
    return np.asarray(noise * (factor @ draws), dtype=np.float64), noise * pattern


def _line(z: Array, errors: Array, sigma: ArrayLike | None) -> Problem:
    G = np.column_stack([np.ones(len(z)), z])
    d = G @ LINE_TRUTH + errors
    labels = {"x": Note("Time z (s)"), "d": Note("Distance d (m)")}
    return Problem(G, d, sigma, truth=LINE_TRUTH, x=z, labels=labels, names=(Note("Intercept"), Note("Slope")))


def line(points: int = 30, noise: float = 0.5, *, spread: float = 10.0, outliers: int = 0, seed: int = 0) -> Problem:
    """F1, F2 and F5: the line d = 2 + z at random z.

    Parameters
    ----------
    points
        The number of data.
    noise
        Their standard deviation.
    spread
        z is uniform over this width, about 5.
    outliers
        How many of the data are 5 to 10 too high.
    seed
        The seed of the draws.

    Returns
    -------
    Problem
        With z, in increasing order, as its `x`.

    Examples
    --------
    >>> line(points=8)
    Problem(8 data, 2 parameters)
    """
    points, outliers = check.integer(points, "points", 1), check.integer(outliers, "outliers")
    noise, spread = check.amount(noise, "noise"), check.amount(spread, "spread")
    place, error, blunder = check.generator(seed).spawn(3)
    z = 5 + spread * (place.random(points) - 0.5)
    errors = noise * error.standard_normal(points)
    errors[:outliers] += blunder.uniform(5, 10, min(outliers, points))
    order = np.argsort(z, kind="stable")
    return _line(z[order], errors[order], noise if noise > 0 else None)


def unequal_errors(noise: float = 0.3, *, contrast: float = 8.0, correlation: float = 0.0, seed: int = 0) -> Problem:
    """The line d = 2 + z at 24 points, of which every third is more precise than the rest.

    Parameters
    ----------
    noise
        The standard deviation of the precise data.
    contrast
        How many times larger that of the rest is.
    correlation
        The correlation of neighbouring errors. They are drawn with it, but the problem states only their σ.
    seed
        The seed of the draws.

    Returns
    -------
    Problem
        With z as its `x`.

    Examples
    --------
    >>> unequal_errors(noise=1).sigma[:4]
    array([8., 1., 8., 8.])
    """
    pattern = np.full(24, check.amount(contrast, "contrast", zero=False))
    pattern[1::3] = 1
    return _line(np.linspace(0, 10, 24), *_errors(pattern, noise, correlation, seed))


def five_data(noise: float = 0.5, *, correlation: float = 0.0, seed: int = 0) -> Problem:
    """F7: five points on d = 2 + z. The third has half the variance of the others, and so a weight of 2.

    Parameters
    ----------
    noise
        The standard deviation of the other four.
    correlation
        The correlation of neighbouring errors. They are drawn with it, but the problem states only their σ.
    seed
        The seed of the draws.

    Returns
    -------
    Problem
        With z as its `x`.

    Examples
    --------
    >>> five_data(noise=0).d
    array([ 3.,  5.,  7.,  9., 11.])
    """
    pattern = np.array([1, 1, 2, 1, 1]) ** -0.5
    return _line(np.linspace(1, 9, 5), *_errors(pattern, noise, correlation, seed))


def collinear(noise: float = 0.1, *, gap: float = 0.01, correlation: float = 0.0, seed: int = 0) -> Problem:
    """Two nearly equal columns: d = m₁ x + m₂ (x + gap cos 5x). No weights make the estimate stable.

    Parameters
    ----------
    noise
        The smallest standard deviation. The data have 1, 2 and 3 times it in turn.
    gap
        The most by which the columns differ.
    correlation
        The correlation of neighbouring errors. They are drawn with it, but the problem states only their σ.
    seed
        The seed of the draws.

    Returns
    -------
    Problem
        With the truth (1, 2).

    Examples
    --------
    >>> collinear()
    Problem(12 data, 2 parameters)
    """
    x = np.linspace(1, 2, 12)
    G = np.column_stack([x, x + check.amount(gap, "gap") * np.cos(5 * x)])
    truth = np.array([1.0, 2.0])
    errors, sigma = _errors(np.tile([1.0, 2.0, 3.0], 4), noise, correlation, seed)
    return Problem(G, G @ truth + errors, sigma, truth=truth)


def layers(noise: float = 0.3, *, correlation: float = 0.0, seed: int = 0) -> Problem:
    """F8: vertical traveltimes to 20 receivers through four layers, each 25 m thick.

    A traveltime is Σ slowness × thickness above the receiver.

    Parameters
    ----------
    noise
        The standard deviation at the surface, in ms. It grows by that much every 50 m.
    correlation
        The correlation of neighbouring errors. They are drawn with it, but the problem states only their σ.
    seed
        The seed of the draws.

    Returns
    -------
    Problem
        With the depths of the receivers as `x`, and those of the layers' middles as `z`.

    Examples
    --------
    >>> layers().G[6]
    array([25., 10.,  0.,  0.])
    """
    depths, tops = np.linspace(5, 100, 20), np.arange(0.0, 100, 25)
    G = np.clip(depths[:, None] - tops, 0, 25)
    labels = {
        "x": Note("Depth (m)"),
        "d": Note("Traveltime (ms)"),
        "z": Note("Depth (m)"),
        "m": Note("Slowness (ms/m)"),
    }
    names = tuple(Note("Layer {number} slowness", number=number) for number in range(1, 5))
    truth = 1 / np.array([0.8, 1.6, 2.5, 4.0])
    errors, sigma = _errors(1 + depths / 50, noise, correlation, seed)
    return Problem(G, G @ truth + errors, sigma, truth=truth, x=depths, z=tops + 12.5, labels=labels, names=names)


def seasons(noise: float = 2.0, *, correlation: float = 0.7, seed: int = 0) -> Problem:
    """Twenty years of a station's monthly height, in mm: a trend, two seasonal waves and a step.

    From 10 in the year 2000 it rises by 1.5 a year. The yearly wave has an amplitude of 5 and a phase of 120°, the
    half-yearly one 2 and 60°, and a new antenna adds 8 from 2012.5 on.

    Parameters
    ----------
    noise
        The standard deviation of the data.
    correlation
        The correlation of neighbouring errors. They are drawn with it, but the problem states only their σ.
    seed
        The seed of the draws.

    Returns
    -------
    Problem
        With the decimal years as `x`, and the `basis` of the years since 2000 as G.

    Examples
    --------
    >>> seasons()
    Problem(240 data, 7 parameters)
    """
    elapsed = np.arange(240) / 12
    G = basis(elapsed, 1, periods=[1, 0.5], steps=[12.5])
    truth = np.array([10, 1.5, -2.5, 2.5 * 3**0.5, 1, 3**0.5, 8])
    errors, sigma = _errors(np.ones(len(G)), noise, correlation, seed)
    labels = {"x": Note("Date (yr)"), "d": Note("Height (mm)")}
    names = (
        Note("Height in 2000 (mm)"),
        Note("Rate (mm/yr)"),
        Note("Yearly cosine (mm)"),
        Note("Yearly sine (mm)"),
        Note("Half-yearly cosine (mm)"),
        Note("Half-yearly sine (mm)"),
        Note("Step (mm)"),
    )
    return Problem(G, G @ truth + errors, sigma, truth=truth, x=2000 + elapsed, labels=labels, names=names)


def three_equations(weighted: bool = True) -> Problem:
    """F6: the three equations m₁ = 1, 5m₁ − m₂ = 2 and −3m₁ + m₂ = 1.

    Parameters
    ----------
    weighted
        Whether the errors are unequal, or all 1.

    Returns
    -------
    Problem
        With no truth, since the equations contradict each other.

    Examples
    --------
    >>> three_equations().sigma
    array([0.01, 0.02, 0.01])
    """
    sigma = [0.01, 0.02, 0.01] if check.flag(weighted, "weighted") else [1.0, 1.0, 1.0]
    return Problem([[1, 0], [5, -1], [-3, 1]], [1, 2, 1], sigma)


def forward_and_back(model: ArrayLike = (1, 2, 3)) -> Problem:
    """F9: two data from three parameters, d₁ = 2m₁ − 4m₃ and d₂ = m₁ + 2m₂ + 3m₃.

    Parameters
    ----------
    model
        The three true parameters.

    Returns
    -------
    Problem
        With exact data.

    Examples
    --------
    >>> forward_and_back().d
    array([-10.,  14.])
    """
    G = np.array([[2.0, 0, -4], [1, 2, 3]])
    truth = check.model(model, 3, "model")
    return Problem(G, G @ truth, truth=truth)
