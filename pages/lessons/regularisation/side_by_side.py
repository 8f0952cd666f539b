"""Several dampings side by side, each beside what the normal equations make of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import Estimate, Problem, Tikhonov
from inversion._teaching import NormalEquations
from inversion._types import Array, Bounds, Matrix
from pages.charts import figures, plots
from pages.charts.layers import ESTIMATE, FOURTH, MORE, OTHER, THIRD
from pages.charts.plots import Chart
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.frame.steps import Call
from pages.frame.view import Numbers
from pages.lessons.shared.exact_data import inverse_crime
from pages.lessons.shared.large import Family
from pages.lessons.shared.priors import Prior, is_weighted
from pages.lessons.shared.units import in_data_units, in_model_units
from pages.server import sizes
from pages.text import rounding
from pages.text.findings import Finding, cautions
from pages.text.markup import Number
from pages.text.translation import N_, _, decimals

from .compactness import Compact
from .drawing import sampled_data
from .families import estimate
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
    has_variation: bool
    fits: list[Estimate]
    normal: list[NormalEquations]  # one for each damping, or none
    is_compact: bool = False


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
    with_normal = setup.prior == Prior() and setup.is_linear and is_small
    if with_normal:
        sizes.require_dense(controls.turn, problem, side=problem.G.shape[1])
    return Call(
        compute,
        problem,
        setup.prior,
        setup.family,
        dampings,
        setup.bounds,
        setup.total_variation,
        listed,
        with_normal,
        setup.compact,
    )


def compute(
    problem: Problem,
    prior: Prior,
    family: Family,
    dampings: list[float],
    bounds: Bounds | None,
    total_variation: Matrix | None,
    listed: bool,
    with_normal: bool,
    compact: Compact | None = None,
) -> Result:
    if compact is None:
        fits = [estimate(family, damping, bounds, total_variation) for damping in dampings]
    else:
        fits = [compact.solve(problem, damping, bounds) for damping in dampings]
    normal = []
    if with_normal:
        normal = [inversion.normal_equations(problem.G, problem.d, damping=damping) for damping in dampings]
    return Result(problem, prior, dampings, listed, total_variation is not None, fits, normal, compact is not None)


def numbers(result: Result) -> Numbers:
    truth = result.problem.truth
    for damping, fit in zip(result.dampings, result.fits, strict=True):
        if truth is None:
            length = inversion.distance(fit.model)
            yield _("Length at ε = {damping:g}", damping=damping), in_model_units(result.problem, length)
        else:
            error = inversion.distance(fit.model, truth)
            yield _("Error at ε = {damping:g}", damping=damping), in_model_units(result.problem, error)


def _trades_misfit_alone(result: Result) -> bool:
    """Whether the penalty is traded against ‖e‖ and nothing else. Otherwise ‖e‖ can fall as ε grows."""
    problem, prior = result.problem, result.prior
    has_unequal_weights = is_weighted(problem, prior) and not problem.noise
    has_constraints = bool(prior.known_cells) or prior.known_mean is not None
    has_soft_constraints = has_constraints and prior.softness is not None
    return not (has_unequal_weights or has_soft_constraints or result.has_variation)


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
    if result.is_compact:
        yield Finding("The compact prior has many minima, so ‖e‖ need not rise steadily with the damping.")
    elif _trades_misfit_alone(result):
        yield Finding("More damping never lowers the misfit.")
    else:
        yield Finding(
            "With unequal weights, a soft constraint, total variation or sparsity, the penalty is traded against more "
            "than ‖e‖, so ‖e‖ need not rise with the damping."
        )
    if result.problem.truth is not None and len(result.fits) > 1:
        errors = [inversion.distance(fit.model, result.problem.truth) for fit in result.fits]
        closest = result.dampings[np.argmin(errors)]
        yield Finding("Of these, none comes closer to the truth than ε = {damping:g}.", damping=closest)
    if result.normal:
        yield _normal_equations(result)
    yield from inverse_crime(result.problem)
    yield from cautions(dict.fromkeys(note for fit in result.fits for note in fit.notes))


def _normal_cells(problem: Problem, normal: NormalEquations, origin: Array | float) -> list[str | Number]:
    condition = rounding.alone(normal.condition_number, 2)
    if normal.singular:
        condition = _("{condition} (singular)", condition=condition)
    if normal.model is None:
        return [_("breaks down"), condition]
    return [in_model_units(problem, inversion.distance(normal.model, origin)), condition]


def table(result: Result) -> tuple[list[str], list[list[str | Number]]]:
    """The header, and a row for each damping."""
    problem = result.problem
    origin: Array | float
    if problem.truth is None:
        origin, size, size_by_normal = 0.0, _("Length ‖m‖"), _("Length by the normal equations")
    else:
        origin, size, size_by_normal = problem.truth, _("Error ‖m − truth‖"), _("Error by the normal equations")
    header = ["ε", _("Misfit ‖e‖"), size, _("The same, RMS")]
    rows: list[list[str | Number]] = [
        [
            e,
            in_data_units(problem, inversion.distance(fit.residuals)),
            in_model_units(problem, inversion.distance(fit.model, origin)),
            in_model_units(problem, inversion.rms(fit.model, origin)),
        ]
        for e, fit in zip(result.dampings, result.fits, strict=True)
    ]
    if problem.operator is not None and problem.z is not None and IN_THE_GAP in problem.z:
        header.append(_("m at z = {z}", z=IN_THE_GAP))
        cell = list(problem.z).index(IN_THE_GAP)
        for row, fit in zip(rows, result.fits, strict=True):
            row.append(in_model_units(problem, fit.model[cell]))
    if result.normal:
        header += [size_by_normal, _("Their condition number")]
        for row, normal in zip(rows, result.normal, strict=True):
            row.extend(_normal_cells(problem, normal, origin))
    return header, rows


def _maps(result: Result) -> list[Chart]:
    titles = [decimals(f"ε = {damping:g}") for damping in result.dampings]
    models = [fit.model for fit in result.fits]
    return figures.against_truth(result.problem, list(zip(titles, models, strict=True)))


def _names(result: Result) -> list[str]:
    if result.listed:
        return [decimals(f"ε = {damping:.3g}") for damping in result.dampings]
    return ["ε / 10", "ε", "10 ε"]


def _data_fit(result: Result) -> Chart:
    predictions = [
        figures.predicted(result.problem, fit.predicted, name, colour)
        for fit, name, colour in zip(result.fits, _names(result), COLOURS, strict=False)
    ]
    return figures.data_fit(result.problem, *predictions)


def _profiles(result: Result) -> Chart:
    problem, names = result.problem, _names(result)
    estimates = [
        figures.profile(problem, fit.model, name, colour)
        for fit, name, colour in zip(result.fits, names, COLOURS, strict=False)
    ]
    drawn = [*figures.truth(problem), *estimates, *sampled_data(problem)]
    return plots.plot(drawn, *figures.model_axes(problem)[1:], _("The solution for several dampings"), height=250)


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    above = st.container()
    if problem.grid:
        maps = _maps(result)
        screen.row(*maps, across=3 if len(maps) <= 3 else 4, truth_first=problem.truth is not None)
    else:
        screen.plot(_profiles(result))
    if result.listed:
        st.caption(_("These are the dampings listed in the sidebar. Empty that list to follow the slider instead."))
    with above if problem.grid else st.container():
        screen.table(*table(result))
    screen.report(problem, result.fits[len(result.fits) // 2])
    if figures.shows_data(problem):
        screen.plot(_data_fit(result))
