"""Two parameters: the misfit valley, its axes, and the cloud of noisy estimates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import SVD, Estimate, Problem
from inversion._types import Array
from pages.charts import layers, maps
from pages.charts.layers import ESTIMATE, FOURTH, THIRD, TRUTH
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.measures import misfit_label
from pages.lessons.shared.units import in_model_units
from pages.sources.catalogue import VALLEY
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .analysis import analyse
from .remarks import is_one, set_to_zero

TITLE = N_("Valley")


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    fit: Estimate
    errors: Array  # a row for each repeat with new noise; no rows if the noise is zero or unknown


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = case.build(controls)
    if data.problem.G.shape[1] != 2:
        st.caption(_("This case does not have two parameters, so a two-parameter one stands in for it here."))
        controls.defaults = VALLEY.defaults
        data = VALLEY.build(controls)
    data, parts = analyse(controls, data)
    return Call(compute, data.problem, parts, controls.seed)


def compute(problem: Problem, parts: SVD, seed: int) -> Result:
    fit = parts.solve(problem.d, noise=problem.noise)
    errors = np.empty((0, 2))
    if problem.noise:
        errors = inversion.simulate(fit, problem.noise, count=200, seed=seed)
    return Result(problem, parts, fit, errors)


def numbers(result: Result) -> Numbers:
    values = result.parts.singular_values
    yield "s₁", values[0]
    yield "s₂", values[1] if result.parts.rank == 2 else 0.0
    if result.problem.noise:
        for name, value, std in zip(("m₁", "m₂"), result.fit.model, result.fit.std, strict=True):
            yield name, in_model_units(result.problem, value, std)


def findings(result: Result) -> Iterator[Finding]:
    problem, parts = result.problem, result.parts
    if parts.rank == 1:
        yield Finding(
            "With s₂ = 0 the floor of the valley is **flat**: every model along v₂ fits alike, "
            "and the estimate has no part along it."
        )
    elif is_one(parts.condition_number):
        yield Finding(
            "With s₁ = s₂ the valley is a **round** bowl, and noise moves the estimate alike in all directions."
        )
    else:
        yield Finding(
            "The valley is **{ratio:.4n} times** as long, along v₂, as it is wide. "
            "Noise gives the estimate a standard deviation of σ/s along each axis, so its cloud has that shape too.",
            ratio=parts.condition_number,
        )
    yield Finding("The map is the misfit to the exact data of the model at its centre.")
    if not problem.noise and problem.truth is None:
        yield Finding("The cloud needs the σ of the data, which is not given.")
    elif not problem.noise:
        yield Finding("Raise the noise to see the cloud.")
    yield from cautions(parts.notes, result.fit.notes)
    yield from set_to_zero(parts)


def _centre(result: Result) -> Array:
    """Where repeats without noise would land: on the visible part of the truth."""
    truth = result.problem.truth
    if truth is None:
        return result.fit.model
    return truth - result.parts.invisible(truth)


def _reach(centre: Array, errors: Array) -> float:
    """Half the side of a square that holds the origin and the cloud."""
    reach = 1.2 * np.abs(centre).max()
    if len(errors):
        reach = max(reach, 4 * errors.std(axis=0).max())
    return float(reach) or 1.0


def _valley(result: Result) -> Chart:
    problem, parts, centre = result.problem, result.parts, _centre(result)
    reach = _reach(centre, result.errors)
    v1, v2 = np.hstack([parts.V[:, : parts.rank], parts.model_null_space]).T
    drawn = [
        layers.segments(*layers.xy(centre), *layers.xy(centre + 0.8 * reach * v1), "v₁", FOURTH, strokeWidth=3),
        layers.segments(*layers.xy(centre), *layers.xy(centre + 0.8 * reach * v2), "v₂", THIRD, strokeWidth=3),
        layers.points(*layers.xy(centre + result.errors), _("Noisy estimates"), ESTIMATE, size=12),
    ]
    if problem.truth is not None:
        drawn.append(layers.marker(*layers.xy(problem.truth), _("Truth"), TRUTH))
    m1, m2 = np.linspace(centre - reach, centre + reach, 120).T
    misfit = inversion.misfit_surface(problem.G, np.asarray(problem.G @ centre), m1, m2)
    alt_text = _("The misfit valley and its axes")
    return maps.surface(m1, m2, misfit, misfit_label(problem), drawn, "m₁", "m₂", alt_text, aspect=1, height=340)


def draw(screen: Screen, result: Result) -> None:
    left, right = st.columns(2)
    with left:
        screen.plot(_valley(result))
    with right:
        screen.report(result.problem, result.fit)
