"""Changing the model without changing the fit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Estimate, Problem
from inversion._types import Array
from pages.charts import figures, maps
from pages.charts.scales import Scale, tame
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared import priors
from pages.lessons.shared.units import in_data_units, in_model_units
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .inverting import build_survey, invert
from .sections import slowness_label

TITLE = N_("Null space")
COMMITS = N_("You commit to the estimate with the null vector added.")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    parts: inversion.SVD
    null_vector: Array
    amount: float
    changed: Array  # the estimate, with that amount of the null vector added
    residuals: Array  # of the changed model


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = build_survey(controls, case)
    inverted = invert(controls, data)
    amount = controls.slider("amount", _("Null-space amount"), -1.0, 1.0, 0.5, 0.05, where=controls.top)
    seed = controls.slider("pattern", _("Null-space pattern"), 1, 20, 1, where=controls.top)
    return Call(compute, data.problem, inverted.fit, priors.decomposed(controls, data), amount, seed)


def compute(problem: Problem, fit: Estimate, parts: inversion.SVD, amount: float, seed: int) -> Result:
    pattern = parts.invisible(np.random.default_rng(seed).standard_normal(len(fit.model)))
    # Make it vary about as much as the estimate does.
    variation = np.std(fit.model) or 0.1
    size = variation / (inversion.rms(pattern) or 1)
    null_vector = float(f"{size:.3g}") * pattern
    changed = fit.model + amount * null_vector
    residuals = problem.d - np.asarray(problem.G @ changed)
    return Result(problem, fit, parts, null_vector, amount, changed, residuals)


def numbers(result: Result) -> Numbers:
    yield _("Change of the model"), in_model_units(result.problem, inversion.distance(result.changed, result.fit.model))
    yield _("Misfit before"), in_data_units(result.problem, inversion.distance(result.fit.residuals))
    yield _("Misfit after"), in_data_units(result.problem, inversion.distance(result.residuals))


def findings(result: Result) -> Iterator[Finding]:
    dimensions = len(result.changed) - result.parts.rank
    if dimensions:
        yield Finding("Along every ray the middle map adds up to no time at all, so both models fit **exactly alike**.")
        yield Finding.plural(
            "The null space has {count} dimension.", "The null space has {count} dimensions.", dimensions
        )
    else:
        yield Finding(
            "These rays have no null space: every change of the model changes some time. "
            "A survey with fewer rays than cells always has one."
        )
    yield from cautions(result.parts.notes, result.fit.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, model, null_vector = result.problem, result.fit.model, result.null_vector
    # Neither scale depends on the amount, so the colours keep their meaning as its slider moves.
    label = slowness_label(problem)
    scale = Scale.over(label, model, tame(model - null_vector / 2), tame(model + null_vector / 2))
    signed = Scale.over(label, tame(null_vector), signed=True)
    screen.row(
        maps.section(problem, model, scale, _("Estimate")),
        maps.section(problem, result.amount * null_vector, signed, _("+ a null vector")),
        maps.section(problem, result.changed, scale, _("= another model")),
    )
    screen.report(problem, result.changed)
    screen.plot(figures.residuals(problem, result.residuals, _("Residuals of either model"), height=110))
