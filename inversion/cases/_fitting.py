"""Overdetermined cases."""

from typing import Any

import numpy as np

from .. import _checks as check
from .._checks import Array
from .._problem import Problem
from .._teaching import correlated

LINE: dict[str, Any] = {"labels": {"x": "z", "d": "d"}, "names": ("Intercept", "Slope")}
LINE_TRUTH = np.array([2.0, 1.0])


def _measure(
    G: Array, truth: Array, pattern: Array, noise: float, correlation: float, seed: int, **known: Any
) -> Problem:
    """Data whose errors have the standard deviations noise × pattern, and neighbours' correlation as given."""
    draws = check.generator(seed).standard_normal(len(G))
    if not check.amount(noise, "noise"):
        return Problem(G, G @ truth, truth=truth, **known)
    errors = np.linalg.cholesky(correlated(pattern, correlation)) @ draws if correlation else pattern * draws
    return Problem(G, G @ truth + noise * errors, noise * pattern, truth=truth, **known)


def _line(z: Array) -> Array:
    return np.column_stack([np.ones(len(z)), z])


def line(points: int = 30, noise: float = 0.5, *, spread: float = 10.0, outliers: int = 0, seed: int = 0) -> Problem:
    """F1, F2 and F5: d = 2 + z at random z, uniform over a width `spread` about 5. Outliers are 5 to 10 too high."""
    points, outliers = check.integer(points, "points", 1), check.integer(outliers, "outliers")
    place, error, blunder = check.generator(seed).spawn(3)
    z = 5 + check.amount(spread, "spread") * (place.random(points) - 0.5)
    d = 2 + z + check.amount(noise, "noise") * error.standard_normal(points)
    d[:outliers] += blunder.uniform(5, 10, min(outliers, points))
    order = np.argsort(z, kind="stable")
    return Problem(_line(z[order]), d[order], noise or None, truth=LINE_TRUTH, x=z[order], **LINE)


def unequal_errors(noise: float = 0.3, *, contrast: float = 8.0, correlation: float = 0.0, seed: int = 0) -> Problem:
    """The line of F1 at 24 points, of which every third has the error `noise` and the rest `contrast` times that."""
    z = np.linspace(0, 10, 24)
    pattern = np.where(np.arange(24) % 3 == 1, 1, check.amount(contrast, "contrast", zero=False))
    return _measure(_line(z), LINE_TRUTH, pattern, noise, correlation, seed, x=z, **LINE)


def five_data(noise: float = 0.5, *, correlation: float = 0.0, seed: int = 0) -> Problem:
    """F7: five points on the line of F1. The third has half the variance of the others, and so a weight of 2."""
    z = np.arange(1.0, 10, 2)
    return _measure(_line(z), LINE_TRUTH, np.array([1, 1, 2, 1, 1]) ** -0.5, noise, correlation, seed, x=z, **LINE)


def collinear(noise: float = 0.1, *, gap: float = 0.01, correlation: float = 0.0, seed: int = 0) -> Problem:
    """Two columns of G that differ by `gap` at most. No weights make the estimate stable."""
    x = np.linspace(1, 2, 12)
    G = np.column_stack([x, x + check.amount(gap, "gap") * np.cos(5 * x)])
    return _measure(G, np.array([1.0, 2.0]), 1 + np.arange(12.0) % 3, noise, correlation, seed)


def layers(noise: float = 0.3, *, correlation: float = 0.0, seed: int = 0) -> Problem:
    """F8: vertical traveltimes to 20 receivers through four layers, 25 m thick. Errors grow with depth."""
    depths, tops = np.linspace(5, 100, 20), np.arange(0.0, 100, 25)
    G = np.clip(depths[:, None] - tops, 0, 25)
    labels = {"x": "Depth (m)", "d": "Traveltime (ms)", "z": "Depth (m)", "m": "Slowness (ms/m)"}
    names = tuple(f"Layer {number} slowness" for number in range(1, 5))
    truth = 1 / np.array([0.8, 1.6, 2.5, 4.0])
    return _measure(
        G, truth, 1 + depths / 50, noise, correlation, seed, x=depths, z=tops + 12.5, labels=labels, names=names
    )


def three_equations(weighted: bool = True) -> Problem:
    """F6: three equations in two unknowns, with unequal or unit errors."""
    return Problem([[1, 0], [5, -1], [-3, 1]], [1, 2, 1], [0.01, 0.02, 0.01] if weighted else 1.0)


def forward_and_back(model: Any = (1, 2, 3)) -> Problem:
    """F9: two data from three parameters."""
    G, model = np.array([[2.0, 0, -4], [1, 2, 3]]), check.model(model, 3, "model")
    return Problem(G, G @ model, truth=model)
