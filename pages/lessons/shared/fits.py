"""What the two fitting pages share."""

from collections.abc import Iterator

import numpy as np

import inversion
from inversion import Estimate, InversionError, Problem
from inversion._types import Array
from pages.charts import layers
from pages.charts.layers import TRUTH, Layer
from pages.text.findings import Finding
from pages.text.translation import _


def is_curve(problem: Problem) -> bool:
    """Whether the problem is a line in x, with or without an intercept."""
    if problem.x is None or not isinstance(problem.G, np.ndarray) or problem.G.shape[1] > 2:
        return False
    return bool((problem.G[:, -1] == problem.x).all() and (problem.G[:, :-1] == 1).all())


def require_line(problem: Problem) -> None:
    if not is_curve(problem) or problem.G.shape[1] != 2:
        raise InversionError("This view needs a line with an intercept and one x column.", kind="no_line")


def x_of(problem: Problem) -> Array:
    """The x of a problem that is a curve."""
    assert problem.x is not None
    return np.asarray(problem.x)


def x_letter(problem: Problem) -> str:
    """What a sentence calls the horizontal coordinate: z where the axis does, as for the lessons' own line."""
    return "z" if "z" in problem.labels.get("x", "").split() else "x"


def across(problem: Problem, *more: float, count: int = 60) -> Array:
    """Where to draw a curve: over the data, and over all of 0…10 for the lessons' own line."""
    ends = [x_of(problem).min(), x_of(problem).max(), *more]
    if problem.truth is not None:
        ends += [0, 10]
    low, high = float(min(ends)), float(max(ends))
    if low == high:
        margin = 0.5 * abs(low) or 1
        low, high = low - margin, high + margin
    return np.linspace(low, high, count)


def curve(problem: Problem, model: Array, x: Array) -> Array:
    """The polynomial of `model` at x. Its powers start from 1 where the problem has no intercept."""
    values = np.asarray(np.polyval(model[::-1], x), dtype=np.float64)
    return values * x if problem.G.shape[1] == 1 else values


def true_line(problem: Problem, x: Array) -> list[Layer]:
    if problem.truth is None:
        return []
    ends = x[[0, -1]]
    return [layers.line(ends, curve(problem, problem.truth, ends), _("Truth"), TRUTH, dashed=True)]


def require_in_range(variances: Array) -> None:
    """Squares leave the range of floating point long before the numbers themselves do."""
    if not np.all((variances > 1e-290) & (variances < 1e290)):
        raise InversionError(
            "The variances are too large or too small for floating point. Change the units of σ, the weights or G.",
            kind="variance_range",
        )


def correlation_of(covariance: Array) -> float:
    """That of the first two parameters."""
    return float(covariance[0, 1] / np.sqrt(covariance[0, 0]) / np.sqrt(covariance[1, 1]))


def freedom_of(fit: Estimate) -> float | None:
    """The degrees of freedom with which the size of the noise was estimated; None if it was stated."""
    return None if fit.a_priori else fit.degrees_of_freedom


def ellipse_reach(freedom: float | None) -> float:
    """The radius of a 95 % ellipse, in standard deviations."""
    return float(inversion.ellipse([0, 0], np.eye(2), degrees_of_freedom=freedom).max())


def wider_ellipse(freedom: float) -> Finding:
    return Finding.plural(
        "With the noise estimated on {count} degree of freedom, a 95 % ellipse must reach {reach:.3n} standard "
        "deviations (by F), where 2.45 would do for known noise (by χ²).",
        "With the noise estimated on {count} degrees of freedom, a 95 % ellipse must reach {reach:.3n} standard "
        "deviations (by F), where 2.45 would do for known noise (by χ²).",
        round(freedom),
        reach=ellipse_reach(freedom),
    )


def error_bars(fit: Estimate) -> Iterator[Finding]:
    """Which covariance the error bars come from."""
    if fit.a_priori:
        yield Finding("Error bars are a priori: they come from the stated σ.")
    elif fit.degrees_of_freedom:
        yield Finding("Error bars are a posteriori: the noise is estimated from the residuals.")
