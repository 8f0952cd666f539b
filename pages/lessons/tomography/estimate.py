"""The estimate: beside the truth where that is known, else beside coverage and residuals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import Estimate, Problem, Tikhonov
from inversion._types import Array
from pages.charts import figures, maps
from pages.charts.scales import Scale, tame
from pages.frame.cases import has_residual_times
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.large import Family
from pages.lessons.shared.units import in_model_units, velocity_unit
from pages.server import sizes
from pages.text.findings import Finding, cautions, reading
from pages.text.quantity import Quantity
from pages.text.translation import N_, _, told

from .blame import blame
from .fit import misfit_label, misfit_of
from .inverting import Method, build_survey, invert
from .sections import choose_mask, coverage_map, crossed_only, missed_cells, slowness_label

TITLE = N_("Estimate")
QUANTITIES = {"slowness": N_("Slowness"), "velocity": N_("Velocity")}


@dataclass(frozen=True)
class Result:
    problem: Problem
    family: Family
    fit: Estimate
    method: Method
    quantity: str
    masked: bool  # whether cells without a ray are grey
    velocities: Array | None  # None for residual times, whose model is a change of slowness


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = build_survey(controls, case)
    problem, residual_times = data.problem, has_residual_times(data.base)
    inverted = invert(controls, data, allow_failure=True)
    if residual_times:
        hint = _("Many times are negative, so the model is taken to be a change of slowness, which has no velocity.")
        quantity = controls.choice("quantity", _("Show"), {"slowness": QUANTITIES["slowness"]}, help=hint)
    else:
        quantity = controls.choice("quantity", _("Show"), QUANTITIES)
    masked = choose_mask(controls, problem)
    if inverted.method.name == "ordinary" and isinstance(inverted.family, Tikhonov):
        rank, cells = len(inverted.family.singular_values), problem.G.shape[1]
        if rank < cells:
            sizes.require_dense(controls.turn, problem, side=cells)
            st.warning(reading(failure(problem, rank)))
    return Call(compute, problem, inverted.family, inverted.fit, inverted.method, quantity, masked, residual_times)


def compute(
    problem: Problem, family: Family, fit: Estimate, method: Method, quantity: str, masked: bool, residual_times: bool
) -> Result:
    velocities = None if residual_times else inversion.velocity(fit.model)[0]
    return Result(problem, family, fit, method, quantity, masked, velocities)


def numbers(result: Result) -> Numbers:
    problem, fit = result.problem, result.fit
    if result.method.damping and problem.truth is None:
        yield _("Damping ε"), result.method.damping
    yield misfit_label(problem), misfit_of(problem, fit)
    if problem.truth is not None:
        yield _("Error ‖m − truth‖"), in_model_units(problem, inversion.distance(fit.model, problem.truth))
    elif result.velocities is not None and (fit.model > 0).any():
        yield _("Lowest velocity"), Quantity(np.nanmin(result.velocities), velocity_unit(problem))
        yield _("Highest velocity"), Quantity(np.nanmax(result.velocities), velocity_unit(problem))


def failure(problem: Problem, rank: int) -> Iterator[Finding]:
    """What becomes of ordinary least squares when G has a null space."""
    yield Finding(
        "Ordinary least squares fails: G has rank {rank:d} but {cells:d} columns, so GᵀG has no inverse.",
        rank=rank,
        cells=problem.G.shape[1],
    )
    model = inversion.normal_equations(problem.G, problem.d).model
    if model is None:
        yield Finding("Solving it anyway breaks down.")
    else:
        yield Finding(
            "Solving it anyway returns slownesses from {low:.3g} to {high:.3g}: rounding sets the invisible part.",
            low=model.min(),
            high=model.max(),
        )
    yield Finding("The minimum-length model is shown instead: of the best fits, the nearest to the reference.")


def findings(result: Result) -> Iterator[Finding]:
    yield from _seen(result)
    if result.problem.truth is not None and isinstance(result.family, Tikhonov):
        yield from blame(result.problem, result.family, result.method)
    yield from cautions(result.fit.notes)
    _truth, estimate, scale = _as_drawn(result)
    if scale.exceeded_by(estimate):
        yield Finding("Over a fifth of the estimate is beyond its colour scale.")
    yield from _without_rays(result)
    yield from _not_positive(result)


def _seen(result: Result) -> Iterator[Finding]:
    if not isinstance(result.family, Tikhonov):
        yield Finding("This survey is too large for a quick factorisation, so a sparse solver is used.")
        return
    cells = len(result.fit.model)
    hidden = cells - len(result.family.singular_values)
    if result.method.name == "smoothed":  # it has no singular value for the uniform model, which the rays always see
        hidden -= 1
    if not hidden:
        yield Finding("The rays see every combination of cells.")
    elif hidden == cells:
        yield Finding("**These rays see nothing** of the grid.")
    else:
        yield Finding.plural(
            "**{count} of {cells} combinations of cells is invisible** to these rays.",
            "**{count} of {cells} combinations of cells are invisible** to these rays.",
            hidden,
            cells=cells,
        )


def _without_rays(result: Result) -> Iterator[Finding]:
    missed = missed_cells(result.problem)
    if missed and result.masked:
        yield Finding.plural(
            "{count} cell (grey) has no ray: only the prior speaks there.",
            "{count} cells (grey) have no ray: only the prior speaks there.",
            missed,
        )
    elif missed:
        yield Finding.plural(
            "{count} cell has no ray: only the prior speaks there.",
            "{count} cells have no ray: only the prior speaks there.",
            missed,
        )


def _not_positive(result: Result) -> Iterator[Finding]:
    if result.velocities is None:  # a change of slowness may have either sign
        return
    count = int(np.sum(crossed_only(result.problem, result.fit.model, result.masked) <= 0))
    if count:
        yield Finding.plural(
            "The slowness is not positive in {count} cell, which no rock allows.",
            "The slowness is not positive in {count} cells, which no rock allows.",
            count,
        )
    if count and result.quantity == "velocity":
        yield Finding.plural("Having no velocity, it is grey.", "Having no velocity, they are grey.", count)


def _velocity_label(problem: Problem) -> str:
    """With the unit of the slowness upside down."""
    unit = told(slowness_label(problem)).partition("(")[2].rstrip(")")
    time, _slash, length = unit.rpartition("/")
    if not time:
        return _("Velocity")
    return _("Velocity ({length}/{time})", length=length, time=time)


def _as_drawn(result: Result) -> tuple[Array | None, Array, Scale]:
    """The truth and the estimate in the chosen quantity, and the colours that they share."""
    problem = result.problem
    truth, estimate, label = problem.truth, result.fit.model, slowness_label(problem)
    if result.quantity == "velocity" and result.velocities is not None:
        estimate, label = result.velocities, _velocity_label(problem)
        truth = None if truth is None else inversion.velocity(truth)[0]
    estimate = crossed_only(problem, estimate, result.masked)
    return truth, estimate, Scale.around(label, truth, tame(estimate))


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    truth, estimate, scale = _as_drawn(result)
    estimate_map = maps.section(problem, estimate, scale, _("Estimate"))
    if truth is None:
        screen.row(estimate_map, coverage_map(problem), figures.residuals(problem, result.fit.residuals, height=300))
    else:
        gap = estimate - truth
        gap[np.abs(gap) < 1e-11 * np.abs(truth)] = 0  # rounding is not worth a colour
        screen.row(
            maps.section(problem, truth, scale, _("Truth and rays"), maps.rays(problem)),
            estimate_map,
            maps.section(problem, gap, scale.of_differences(tame(gap)), _("Estimate − truth")),
            truth_first=True,
        )
    screen.report(problem, result.fit)
