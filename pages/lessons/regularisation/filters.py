"""Tikhonov beside truncated SVD, with their filter factors."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import Estimate, Problem, Tikhonov
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, OTHER, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.exact_data import inverse_crime
from pages.lessons.shared.units import in_data_units, in_model_units
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .setup import linear_only, set_up

TITLE = N_("Filters")
COMMITS = N_("You commit to the Tikhonov solution.")


@dataclass(frozen=True)
class Result:
    problem: Problem
    family: Tikhonov
    damping: float
    kept: int
    damped: Estimate
    truncated: Estimate


def _matching_cut(family: Tikhonov, damping: float) -> int:
    """How many of Tikhonov's filter factors are at least one half."""
    return int(np.sum(family.singular_values >= damping))


def settings(controls: Controls, case: Case) -> Call[Result]:
    setup = linear_only(set_up(controls, case))
    count, matching = len(setup.family.singular_values), _matching_cut(setup.family, setup.damping)
    kept = controls.slider("truncation", _("Truncation (values kept)"), 0, count, matching, where=controls.top)
    return Call(compute, setup.data.problem, setup.family, setup.damping, kept)


def compute(problem: Problem, family: Tikhonov, damping: float, kept: int) -> Result:
    return Result(problem, family, damping, kept, damped=family.solve(damping), truncated=family.truncate(kept))


def numbers(result: Result) -> Numbers:
    problem, truth = result.problem, result.problem.truth
    if truth is None:
        yield _("Misfit, Tikhonov"), in_data_units(problem, inversion.distance(result.damped.residuals))
        yield _("Misfit, truncated"), in_data_units(problem, inversion.distance(result.truncated.residuals))
    else:
        yield _("RMS error, Tikhonov"), in_model_units(problem, inversion.rms(result.damped.model, truth))
        yield _("RMS error, truncated"), in_model_units(problem, inversion.rms(result.truncated.model, truth))


def _cut(kept: int, count: int) -> Finding:
    if kept == count:
        return Finding("Truncation keeps every value here.")
    if not kept:
        return Finding("Truncation keeps no value here.")
    return Finding.plural(
        "Truncation cuts sharply after {count} value.", "Truncation cuts sharply after {count} values.", kept
    )


def _filters(result: Result) -> Iterator[Finding]:
    values, matching = result.family.singular_values, _matching_cut(result.family, result.damping)
    yield _cut(result.kept, len(values))
    if (values > result.damping).all():
        yield Finding(
            "Tikhonov fades out gently, passing one half where s = ε, "
            "but this ε is below every s, so all its factors are above one half."
        )
    elif matching:
        yield Finding(
            "Tikhonov fades out gently, passing one half where s = ε, which is after value **{number:d}**.",
            number=matching,
        )
    else:
        yield Finding(
            "Tikhonov fades out gently, passing one half where s = ε, "
            "but this ε is above every s, so all its factors are below one half."
        )


def findings(result: Result) -> Iterator[Finding]:
    if len(result.family.singular_values):
        yield from _filters(result)
    else:
        yield Finding("There is nothing to filter: the data see no part of the model that is penalised.")
    yield from inverse_crime(result.problem)
    yield from cautions(result.damped.notes, result.truncated.notes)


def _solutions(result: Result) -> list[Chart]:
    problem, damped, truncated = result.problem, result.damped.model, result.truncated.model
    if problem.grid:
        colours = figures.scale(problem, damped, truncated)
        return [
            figures.model(problem, damped, _("Tikhonov"), colours=colours, height=340),
            figures.model(problem, truncated, _("Truncated SVD"), colours=colours, height=340),
        ]
    drawn = [
        *figures.truth(problem),
        figures.profile(problem, truncated, _("Truncated SVD"), OTHER),
        figures.profile(problem, damped, _("Tikhonov"), ESTIMATE),
    ]
    return [plots.plot(drawn, *figures.model_axes(problem), _("The two solutions"))]


def _factors(result: Result) -> Chart:
    sharp = result.family.curves([result.kept], truncation=True).filters[0]
    gentle = result.family.curves([result.damping]).filters[0]
    counts = np.arange(1, len(gentle) + 1)
    drawn = [
        layers.line(counts, sharp, _("Truncated SVD"), OTHER, interpolate="step"),
        layers.line(counts, gentle, _("Tikhonov"), point=len(counts) <= 30),
    ]
    x, y = Axis(_("Number of the singular value"), whole=True), Axis(_("Filter factor"), span=(-0.04, 1.04))
    return plots.plot(drawn, x, y, _("The filter factors"))


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    columns = st.columns(3 if problem.grid else [3, 2])
    for column, chart in zip(columns, [*_solutions(result), _factors(result)], strict=True):
        with column:
            screen.plot(chart)
    screen.report(problem, result.damped)
    if figures.shows_data(problem):
        sharp = figures.predicted(problem, result.truncated.predicted, _("Truncated SVD"), OTHER)
        gentle = figures.predicted(problem, result.damped.predicted, _("Tikhonov"))
        screen.plot(figures.data_fit(problem, sharp, gentle))
