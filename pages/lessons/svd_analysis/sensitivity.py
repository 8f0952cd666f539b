"""The condition-number bound beside the worst and random changes of the data."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import SVD, Estimate, InversionError, Problem
from inversion._svd.verdicts import Sensitivity
from pages.charts import layers, plots
from pages.charts.layers import ESTIMATE, FOURTH, OTHER, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .analysis import analyse, choose_truncation
from .remarks import is_one

TITLE = N_("Sensitivity")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    growth: Sensitivity


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, parts = analyse(controls, case.build(controls))
    return Call(compute, data.problem, parts, choose_truncation(controls, parts), controls.seed)


def compute(problem: Problem, parts: SVD, kept: int, seed: int) -> Result:
    fit = parts.solve(problem.d, kept, noise=problem.noise)
    if inversion.distance(fit.predicted) <= 1e-14 * inversion.distance(problem.d):
        raise InversionError(
            "The model is zero, so a relative change has no meaning. Keep more values, or change d.", kind="zero_model"
        )
    return Result(problem, fit, parts.sensitivity(problem.d, kept, seed=seed))


def numbers(result: Result) -> Numbers:
    yield _("Bound"), result.growth.bound
    yield _("Worst"), result.growth.worst
    yield _("Median of random"), np.median(result.growth.random)


def findings(result: Result) -> Iterator[Finding]:
    growth = result.growth
    # `growth` measures a change against the part of d within the kept vectors, which is the part that the model fits.
    fitted_share = inversion.distance(result.fit.predicted) / inversion.distance(result.problem.d)
    worst = growth.worst / fitted_share
    yield Finding("A 1 % change of these data moves the model by **{worst:.3n} % at worst**.", worst=worst)
    if f"{worst:.3g}" != f"{growth.worst:.3g}":
        yield Finding(
            "The chart and the numbers measure changes against the fitted part of d, which has {share:.4n} % of its "
            "length. A 1 % change of that part moves the model by {worst:.3n} % at worst.",
            share=100 * fitted_share,
            worst=growth.worst,
        )
    if is_one(growth.bound):
        yield Finding("Here s₁ = sₚ, so every change along the kept vectors is magnified alike.")
    else:
        yield Finding(
            "A random change of that size along the kept vectors typically moves it by {typical:.3n} %. "
            "The bound of {bound:.4n} % is reached when d lies along u₁ and its change along uₚ.",
            typical=np.median(growth.random),
            bound=growth.bound,
        )
    yield from cautions(result.fit.notes)


def draw(screen: Screen, result: Result) -> None:
    growth = result.growth
    draws = np.arange(1, len(growth.random) + 1)
    drawn = [
        layers.level(growth.bound, _("Bound s₁/sₚ"), FOURTH),
        layers.level(growth.worst, _("Worst, along uₚ"), OTHER),
        layers.points(draws, growth.random, _("Random changes"), ESTIMATE, size=20),
    ]
    axes = Axis(_("Random change of the data"), whole=True), Axis(_("Relative change: m over fitted d"), log=True)
    screen.plot(plots.plot(drawn, *axes, _("How much changes of the data are magnified"), height=290))
    screen.report(result.problem, result.fit)
