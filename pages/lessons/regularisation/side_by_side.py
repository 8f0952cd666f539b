"""Several dampings side by side, each beside what the normal equations make of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import Estimate, Problem, Tikhonov
from inversion._teaching import NormalEquations
from inversion._types import Array
from pages.charts import figures, plots
from pages.charts.layers import ESTIMATE, FOURTH, MORE, OTHER, THIRD
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.exact_data import inverse_crime
from pages.lessons.shared.large import Family
from pages.lessons.shared.priors import Prior, is_weighted
from pages.lessons.shared.units import in_data_units, in_model_units
from pages.server import sizes
from pages.text import rounding
from pages.text.findings import Finding, cautions
from pages.text.markup import Number
from pages.text.translation import N_, _, decimals

from .drawing import sampled_data
from .non_linear import NonLinear, solve
from .setup import set_up_any

TITLE = N_("Side by side")
COMMITS = N_("You commit to the middle damping of the list, or the later of the middle two.")
COLOURS = (OTHER, ESTIMATE, THIRD, FOURTH, *MORE)
IN_THE_GAP = 25
"""The z at which the table reads off the models of a case that fills gaps."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    prior: Prior
    dampings: list[float]
    listed: bool  # whether the dampings were typed, or follow the slider
    non_linear: NonLinear | None
    fits: list[Estimate]
    normal: list[NormalEquations]  # one for each damping, or none


def settings(controls: Controls, case: Case) -> Call[Result]:
    listed = bool(controls.peek("dampings", "", str).strip())
    setup = set_up_any(controls, case, damped=not listed)
    problem = setup.data.problem
    hint = _("Up to six. Leave it empty for a tenth, once and ten times the slider's ε.")
    entry = controls.text("dampings", _("Dampings to compare"), where=controls.top, help=hint)
    if listed:
        dampings = inversion.parse_matrix(entry).ravel().tolist()[:6]
    else:
        dampings = [factor * setup.damping for factor in (0.1, 1, 10)]
    is_small = problem.G.shape[1] <= 100 and isinstance(setup.family, Tikhonov)
    with_normal = setup.prior == Prior() and setup.non_linear is None and is_small
    if with_normal:
        sizes.require_dense(controls.turn, problem, side=problem.G.shape[1])
    return Call(compute, problem, setup.prior, setup.family, dampings, setup.non_linear, listed, with_normal)


def compute(
    problem: Problem,
    prior: Prior,
    family: Family,
    dampings: list[float],
    non_linear: NonLinear | None,
    listed: bool,
    with_normal: bool,
) -> Result:
    fits = [solve(problem, family, damping, non_linear) for damping in dampings]
    normal = []
    if with_normal:
        normal = [inversion.normal_equations(problem.G, problem.d, damping=damping) for damping in dampings]
    return Result(problem, prior, dampings, listed, non_linear, fits, normal)


def _size(problem: Problem, model: Array) -> float:
    """The model's error if the truth is known, and otherwise its length."""
    return in_model_units(problem, inversion.distance(model, 0.0 if problem.truth is None else problem.truth))


def numbers(result: Result) -> Numbers:
    for damping, fit in zip(result.dampings, result.fits, strict=True):
        if result.problem.truth is None:
            yield _("Length at ε = {damping:g}", damping=damping), _size(result.problem, fit.model)
        else:
            yield _("Error at ε = {damping:g}", damping=damping), _size(result.problem, fit.model)


def _trades_misfit_alone(result: Result) -> bool:
    """Whether the penalty is traded against ‖e‖ and nothing else. Otherwise ‖e‖ can fall as ε grows."""
    problem, prior = result.problem, result.prior
    has_unequal_weights = is_weighted(problem, prior) and not problem.noise
    has_soft_constraints = prior.has_constraints and prior.softness is not None
    has_variation = result.non_linear is not None and result.non_linear.total_variation is not None
    return not (has_unequal_weights or has_soft_constraints or has_variation)


def _normal_equations(result: Result) -> Finding:
    singular = [damping for damping, normal in zip(result.dampings, result.normal, strict=True) if normal.singular]
    if not singular:
        return Finding("The normal equations lose digits as their condition number grows.")
    return Finding(
        "At ε = {damping:g}, GᵀG + ε²I is singular in floating point, so the normal equations cannot be trusted. "
        "The models shown come from the SVD, which never forms GᵀG.",
        damping=max(singular),
    )


def findings(result: Result) -> Iterator[Finding]:
    if result.non_linear is not None and result.non_linear.compact is not None:
        yield Finding("The compact prior has many minima, so ‖e‖ need not rise steadily with the damping.")
    elif _trades_misfit_alone(result):
        yield Finding("More damping never lowers the misfit.")
    else:
        yield Finding(
            "With unequal weights, a soft constraint, total variation or sparsity, the penalty is traded against more "
            "than ‖e‖, so ‖e‖ need not rise with the damping."
        )
    if result.problem.truth is not None and len(result.fits) > 1:
        errors = [_size(result.problem, fit.model) for fit in result.fits]
        closest = result.dampings[np.argmin(errors)]
        yield Finding("Of these, none comes closer to the truth than ε = {damping:g}.", damping=closest)
    if result.normal:
        yield _normal_equations(result)
    yield from inverse_crime(result.problem)
    yield from cautions(note for fit in result.fits for note in fit.notes)


def table_row(result: Result, at: int) -> dict[str, str | Number]:
    """That of one damping, by the heading of each column."""
    problem, fit = result.problem, result.fits[at]
    size = _size(problem, fit.model)
    if problem.truth is None:
        heading, normal_heading = _("Length ‖m‖"), _("Length by the normal equations")
    else:
        heading, normal_heading = _("Error ‖m − truth‖"), _("Error by the normal equations")
    row: dict[str, str | Number] = {
        "ε": result.dampings[at],
        _("Misfit ‖e‖"): in_data_units(problem, inversion.distance(fit.residuals)),
        heading: size,
        _("The same, RMS"): in_model_units(problem, size / len(fit.model) ** 0.5),
    }
    if problem.operator is not None and problem.z is not None and IN_THE_GAP in problem.z:
        cell = list(problem.z).index(IN_THE_GAP)
        row[_("m at z = {z}", z=IN_THE_GAP)] = in_model_units(problem, fit.model[cell])
    if result.normal:
        normal = result.normal[at]
        row[normal_heading] = _("breaks down") if normal.model is None else _size(problem, normal.model)
        condition = rounding.alone(normal.condition_number, 2)
        if normal.singular:
            condition = _("{condition} (singular)", condition=condition)
        row[_("Their condition number")] = condition
    return row


def _named(result: Result) -> Iterator[tuple[Estimate, str, str]]:
    """Each estimate, with its name and its colour in a chart."""
    names = ["ε / 10", "ε", "10 ε"]
    if result.listed:
        names = [decimals(f"ε = {damping:.3g}") for damping in result.dampings]
    return zip(result.fits, names, COLOURS, strict=False)


def _draw_models(screen: Screen, result: Result) -> None:
    problem = result.problem
    if problem.grid:
        titles = [decimals(f"ε = {damping:g}") for damping in result.dampings]
        models = [fit.model for fit in result.fits]
        maps = figures.against_truth(problem, list(zip(titles, models, strict=True)))
        screen.row(*maps, across=3 if len(maps) <= 3 else 4, truth_first=problem.truth is not None)
    else:
        profiles = [figures.profile(problem, fit.model, name, colour) for fit, name, colour in _named(result)]
        drawn = [*figures.truth(problem), *profiles, *sampled_data(problem)]
        screen.plot(plots.plot(drawn, *figures.model_axes(problem), _("The solution for several dampings"), height=250))


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    above = st.container()
    _draw_models(screen, result)
    if result.listed:
        st.caption(_("These are the dampings listed in the sidebar. Empty that list to follow the slider instead."))
    rows = [table_row(result, at) for at in range(len(result.fits))]
    with above if problem.grid else st.container():
        screen.table(list(rows[0]), [list(row.values()) for row in rows])
    screen.report(problem, result.fits[len(result.fits) // 2])
    if figures.shows_data(problem):
        predictions = [figures.predicted(problem, fit.predicted, name, colour) for fit, name, colour in _named(result)]
        screen.plot(figures.data_fit(problem, *predictions))
