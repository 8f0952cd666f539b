"""One point has endless exact lines; a prior picks one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import Estimate, Problem
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import DATA, ESTIMATE, OTHER, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.fits import across, curve, require_line, x_of
from pages.lessons.shared.measures import is_fitted_exactly
from pages.lessons.shared.units import coefficient_unit
from pages.text.findings import Finding, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _, term

from .model import Model

TITLE = N_("One point")
COMMITS = N_("You commit to the line of minimum length.")


@dataclass(frozen=True)
class Result:
    problem: Problem
    x: Array  # the ends of the lines as drawn
    parts: inversion.SVD
    shortest: Estimate
    through_origin: Array | None
    exact: bool  # whether some line passes through all the points


def settings(controls: Controls, case: Case) -> Call[Result]:
    whole = case.build(controls).problem
    require_line(whole)
    used = controls.slider("used", _("Points to use"), 1, min(len(whole.d), 5), 1, where=controls.top)
    problem = controls.steps.run("problem", Call(last_points, whole, used))
    return Call(compute, problem, across(whole, 0, count=2))


def last_points(whole: Problem, count: int) -> Problem:
    names = term("Intercept"), term("Slope")
    return Problem(whole.G[-count:], whole.d[-count:], x=x_of(whole)[-count:], labels=whole.labels, names=names)


def compute(problem: Problem, x: Array) -> Result:
    parts = inversion.svd(problem.G)
    shortest = inversion.minimum_length(problem.G, problem.d)
    through_origin = None
    if parts.rank == 1 and x_of(problem)[0] != 0:
        through_origin = inversion.least_squares(problem.G, problem.d, equality=([1, 0], 0)).model
    return Result(problem, x, parts, shortest, through_origin, is_fitted_exactly(parts, problem.d))


def numbers(result: Result) -> Numbers:
    for power, name in enumerate(result.problem.names):
        unit = coefficient_unit(result.problem, power)
        yield _("{name}, minimum length", name=name), Quantity(result.shortest.model[power], unit)


def _endless(result: Result) -> Iterator[Finding]:
    if result.exact:
        yield Finding("Endless lines pass exactly through one point.")
    else:
        yield Finding("These points share one z, so no line fits them exactly, and all through their mean fit best.")
    if result.through_origin is None:
        yield Finding("Only a prior, such as *shortest*, picks one. At z = 0, *through the origin* cannot.")
    else:
        yield Finding("Only a prior, such as *shortest* or *through the origin*, picks one.")


def findings(result: Result) -> Iterator[Finding]:
    parts, used = result.parts, len(result.problem.d)
    yield Finding.plural(
        "G has rank {rank}, from {count} point.", "G has rank {rank}, from {count} points.", used, rank=parts.rank
    )
    yield from cautions(parts.notes)
    if parts.rank == 1:
        yield from _endless(result)
    elif used == 2:
        yield Finding("Two points at different z fix the line, so no prior is needed. The fit is exact.")
    elif result.exact:
        yield Finding.plural(
            "Two points at different z fix the line, so {count} of these {used} is redundant. The fit is exact.",
            "Two points at different z fix the line, so {count} of these {used} are redundant. The fit is exact.",
            used - 2,
            used=used,
        )
    else:
        yield Finding(
            "Two points at different z would fix a line, but these {used} disagree, and no line fits exactly. "
            "Least squares picks one, with equal weights and no need of a prior.",
            used=used,
        )


def draw(screen: Screen, result: Result) -> None:
    problem, x, shortest = result.problem, result.x, result.shortest.model
    lines, points = [], []
    if result.parts.rank == 1:
        z, d = x_of(problem)[0], problem.d.mean()
        slopes = shortest[1] + (abs(shortest[1]) or 1) * np.linspace(-1.5, 1.5, 11)
        name = _("Exact answers") if result.exact else _("Best fits")
        lines.append(layers.lines(x, d + np.outer(slopes, x - z), name, DATA))
        points.append(layers.line(d - slopes * z, slopes, name, DATA))
    # The two priors can pick nearly one line, so the dashes lie over a wider stroke.
    lines.append(layers.line(x, curve(problem, shortest, x), _("Minimum length"), strokeWidth=5))
    if result.through_origin is not None:
        name = _("Through the origin")
        lines.append(layers.line(x, curve(problem, result.through_origin, x), name, OTHER, dashed=True))
        points.append(layers.points(*layers.xy(result.through_origin), name, OTHER, size=300, filled=False))
    lines.append(layers.points(x_of(problem), problem.d, _("Data"), size=120))
    points.append(layers.points(*layers.xy(shortest), _("Minimum length"), ESTIMATE, size=50))

    left, right = st.columns([3, 2])
    with left:
        screen.plot(plots.plot(lines, *figures.data_axes(problem), _("Lines that fit the points"), height=280))
    with right:
        alt_text = _("The same lines as points in the plane of the parameters")
        first, second = Model(problem, 1, weighted=False).axis_titles
        screen.plot(plots.plot(points, Axis(first), Axis(second), alt_text, height=280))
    screen.report(problem, result.shortest)
