"""What the two fitting pages share."""

from typing import Any

import numpy as np

from inversion import Problem

from . import data, layers, settings
from .layers import TRUTH, Layer


def is_curve(problem: Problem) -> bool:
    """Whether the problem is a line in x, with or without an intercept."""
    if problem.x is None or not isinstance(problem.G, np.ndarray) or problem.G.shape[1] > 2:
        return False
    return bool((problem.G[:, -1] == problem.x).all() and (problem.G[:, :-1] == 1).all())


def require_size(problem: Problem, columns: int = 0) -> None:
    entries = len(problem.d) * (columns := columns or problem.G.shape[1])
    settings.require(entries, settings.FIT_ENTRIES, "entries in G", "Use fewer rows, or fewer parameters.")
    settings.require(columns, settings.DENSE_SIDE, "parameters", "Use fewer.")
    data.take_turn(entries)


def across(problem: Problem, *more: float, count: int = 60) -> Any:
    """Where to draw a curve: over the data, and over all of 0…10 for the lessons' own line."""
    ends = [problem.x.min(), problem.x.max(), *more, *((0, 10) if problem.truth is not None else ())]
    margin = 0 if np.ptp(ends) else 0.5 * abs(ends[0]) or 1
    return np.linspace(min(ends) - margin, max(ends) + margin, count)


def curve(problem: Problem, model: Any, x: Any) -> Any:
    return np.polyval(model[::-1], x) * (x if problem.G.shape[1] == 1 else 1)


def true_line(problem: Problem, x: Any) -> list[Layer]:
    if problem.truth is None:
        return []
    return [layers.line(x[[0, -1]], curve(problem, problem.truth, x[[0, -1]]), "Truth", TRUTH, dashed=True)]


def basis(fit: Any) -> str:
    """Which covariance the error bars come from."""
    if fit.a_priori:
        return "Error bars are a priori: they come from the stated σ."
    return "Error bars are a posteriori: the noise is estimated from the residuals." if fit.degrees_of_freedom else ""
