"""The estimate: beside the truth where that is known, else beside coverage and residuals."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, figures, maps, report, text
from pages.ui.data import require_dense
from pages.ui.maps import Scale
from pages.ui.report import Number

from . import Inverted, crossed_only, quantity
from .fit import coverage, misfit

TITLE = "Estimate"


def _seen(result: Inverted) -> str:
    cells = result.data.problem.G.shape[1]
    if result.sparse:
        return "This grid is too large for a quick factorisation, so a sparse solver is used."
    if result.method == "smoothed":
        return "Smoothing fills in what the rays cannot see."
    hidden = cells - len(result.family.singular_values)
    if not hidden:
        return f"The rays see all {cells:,} combinations of cells."
    return (
        f"**{hidden:,} of {cells:,} combinations of cells {'is' if hidden == 1 else 'are'} invisible** to these rays."
    )


def _blame(result: Inverted) -> str:
    """Where the error comes from, when the truth is known."""
    problem, family = result.data.problem, result.family
    if problem.truth is None or result.sparse:
        return ""
    cut = result.kept is not None
    split = family.errors(problem.truth, family.curves([result.kept if cut else result.damping], truncation=cut))
    if split.total[0] <= 1e-9 * inversion.distance(problem.truth):
        return " The truth is recovered exactly."
    if split.noise[0] > split.bias[0]:
        cure = "keep fewer values" if cut else "raise ε" if result.damping else "damp it"
        return f" Most of the error is **magnified noise**; to calm it, {cure}."
    cause = "what the rays cannot see"
    if cut:
        cause += " or the cut leaves out"
    elif result.method == "smoothed":
        cause = "smoothing"
    elif result.damping:
        cause += f", and the pull of the damping toward a slowness of {text.number(result.prior.reference)}"
    share = "Most" if split.noise[0] > 1e-9 * split.total[0] else "There is no noise, so all"
    return f" {share} of the error is **bias**, from {cause}."


def show(result: Inverted) -> None:
    problem, fit = result.data.problem, result.fit
    convert, label = quantity(problem)
    mask, missed = crossed_only(problem)
    estimate = convert(fit.model) * mask
    truth = None if problem.truth is None else convert(problem.truth)
    scale = Scale.around(label, truth, maps.tame(estimate))
    if result.failure:
        require_dense(problem, side=len(fit.model))
        normal = inversion.normal_equations(problem.G, problem.d)
        outcome = (
            "breaks down"
            if normal.model is None
            else f"returns slownesses from {normal.model.min():.3g} to {normal.model.max():.3g}, set by rounding"
        )
        st.warning(f"{result.failure} Solving it anyway {outcome}. The minimum-length model is shown instead.")

    with charts.row(3, truth_first=truth is not None):
        if truth is None:
            maps.section(problem, estimate, scale, "Estimate")
            coverage(problem)
            figures.residuals(problem, fit.residuals, height=300)
        else:
            maps.section(problem, truth, scale, "Truth and rays", maps.rays(problem))
            maps.section(problem, estimate, scale, "Estimate")
            gap = np.where(np.abs(estimate - truth) < 1e-11 * np.abs(truth), 0, estimate - truth)
            maps.section(problem, gap, Scale.over(label, maps.tame(gap), signed=True), "Estimate − truth")

    reading = _seen(result) + _blame(result) + report.cautions(fit)
    reading += " Many cells of the estimate are beyond its colour scale." * scale.exceeded_by(estimate)
    if missed:
        reading += (
            f" {text.count(missed, 'cell')}{' (grey)' * bool(np.isnan(mask).any())} "
            f"{'has' if missed == 1 else 'have'} no ray: "
            "only the prior speaks there."
        )
    if negative := int(np.sum((fit.model <= 0) & (problem.coverage > 0))):
        reading += f" The slowness is not positive in {text.count(negative, 'cell')}, which no rock allows."
        reading += " Having no velocity, they are grey too." * label.startswith("Velocity")
    numbers = [Number("Damping ε", result.damping, repr(result.damping))] if result.damping and truth is None else []
    numbers.append(misfit(result))
    if problem.truth is not None:
        numbers.append(
            Number(
                "Error ‖m − truth‖",
                inversion.distance(fit.model, problem.truth),
                "inversion.distance(fit.model, problem.truth)",
            )
        )
    elif (fit.model > 0).any():
        speeds = inversion.velocity(fit.model)[0]
        numbers.append(Number("Lowest velocity", np.nanmin(speeds), "np.nanmin(inversion.velocity(fit.model)[0])"))
        numbers.append(Number("Highest velocity", np.nanmax(speeds), "np.nanmax(inversion.velocity(fit.model)[0])"))
    report.show(result.data, reading, result.code, numbers, fit)
