"""How well each prior foresaw the data, how the posterior fits them, and the Tikhonov problem that is the same."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import BayesianPosterior, Problem, Tikhonov
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import DATA, ESTIMATE, OTHER, Axis
from pages.charts.plots import Chart
from pages.charts.scales import round_values
from pages.frame.downloads import WithErrors
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.places import distance_unit, spacing_and_extent
from pages.lessons.shared.units import in_data_units, unit_of, with_unit
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _, decimals

from .beliefs import Belief, Forecasts, forecast, log_evidences
from .same_tikhonov import damped_model, penalised, sameness
from .stating import remembered, state

TITLE = N_("Evidence")
STEPS = (1, 1.5, 2, 3, 5, 8)
DEEPEST = 60
"""The chart leaves out what lies this far under the present prior and the best."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    belief: Belief
    posterior: BayesianPosterior
    damped: Array  # the same model, from Tikhonov
    tried: Array  # correlation lengths, or prior σ if there is no length; none for an improper prior
    evidence: Array


def _lengths(problem: Problem) -> list[float]:
    """From under one cell to over the whole model. Each takes a factorisation, so a large problem gets few."""
    spacing, extent = spacing_and_extent(problem)
    side = min(problem.G.shape)
    if side > 800:
        return round_values(spacing / 2, 3 * extent, (1, 3))
    return round_values(max(spacing / 4, extent / 1000), 5 * extent, (1, 2, 5) if side > 250 else STEPS)


def settings(controls: Controls, case: Case) -> Call[Result]:
    stated = state(controls, case)
    problem, belief, key = stated.problem, stated.belief, (stated.key, stated.belief.kind)
    call = Call(penalised, problem, belief.kind, belief.length)
    call = remembered(call, "same Tikhonov", (key, belief.length), problem)
    family, forecasts = controls.steps.run("family", call), None
    if belief.is_proper:
        lengths = [None] if belief.length is None else _lengths(problem)
        tries = remembered(Call(forecast, problem, belief.kind, lengths), "forecasts", key, problem)
        forecasts = controls.steps.run("forecasts", tries)
    return Call(compute, problem, belief, stated.posterior, family, forecasts)


def compute(
    problem: Problem, belief: Belief, posterior: BayesianPosterior, family: Tikhonov, forecasts: Forecasts | None
) -> Result:
    damped = damped_model(problem, belief, family)
    if forecasts is None:
        return Result(problem, belief, posterior, damped, np.empty(0), np.empty(0))
    tried = stds = np.array(round_values(belief.std / 100, belief.std * 100, STEPS))
    if belief.length is not None:
        tried, stds = np.array(forecasts.lengths), np.array([belief.std])
    evidence = log_evidences(problem, forecasts, belief.mean, stds).ravel()
    known = np.isfinite(evidence)
    return Result(problem, belief, posterior, damped, tried[known], evidence[known])


def numbers(result: Result) -> Numbers:
    if result.belief.is_proper:
        yield _("Log evidence"), result.posterior.log_evidence
    yield _("RMS residual"), in_data_units(result.problem, np.sqrt(np.mean(result.posterior.residuals**2)))


def _verdict(result: Result) -> Iterator[Finding]:
    best = int(np.argmax(result.evidence))
    value, gain = result.tried[best], result.evidence[best] - result.posterior.log_evidence
    if np.ptp(result.evidence) < 1 and abs(gain) < 1:
        yield Finding("These priors all foresaw the data about equally well, so the data **cannot choose** one.")
        return
    if result.belief.length is None:
        std = decimals(f"{value:g} {unit_of(result.problem, 'm')}").strip()
        yield Finding("Of those tried with this mean, the data favour a prior σ of **{std}**.", std=std)
    else:
        length = decimals(f"{value:g} {distance_unit(result.problem)}").strip()
        yield Finding("Of those tried with this mean and σ, the data favour a length of **{length}**.", length=length)
    if best in (0, len(result.tried) - 1):
        yield Finding("That is the end of the range, and no peak.")
    if gain > 1:
        yield Finding("Its log evidence is {gain:,.1f} above this prior's.", gain=gain)
    else:
        yield Finding("This prior does about as well, or better.")


def findings(result: Result) -> Iterator[Finding]:
    posterior = result.posterior
    yield from cautions(posterior.notes)
    if len(result.tried):
        yield from _verdict(result)
    elif result.belief.is_proper:
        yield Finding("The errors of the data are too small beside this prior to draw the evidence of others.")
    else:
        yield Finding("An improper prior predicts no data, so it has **no evidence**.")
    yield from sameness(result.problem, result.belief, np.max(np.abs(result.damped - posterior.mean) / posterior.std))


def _curve(result: Result) -> Chart:
    problem, belief, now = result.problem, result.belief, result.posterior.log_evidence
    place, control, label = belief.std, "prior_std", with_unit(_("Prior σ"), unit_of(problem, "m"))
    if belief.length is not None:
        place, control = belief.length, "prior_length"
        label = with_unit(_("Correlation length"), distance_unit(problem))
    top = max(result.evidence.max(), now)
    bottom = min(max(result.evidence.min(), top - DEEPEST), now, top - 3)
    margin = (top - bottom) / 12
    drawn = [
        layers.line(result.tried, result.evidence, "", DATA),
        layers.marker(place, now, _("This prior"), ESTIMATE),
        layers.choices(result.tried, result.evidence, result.tried, [decimals(f"{value:g}") for value in result.tried]),
    ]
    axes = Axis(label, log=True), Axis(_("Log evidence"), span=(bottom - margin, top + margin))
    return plots.plot(drawn, *axes, _("The evidence of each prior"), title=_("Evidence"), height=240, pick=control)


def _both_models(result: Result) -> Chart:
    problem, mean, title = result.problem, result.posterior.mean, _("Posterior mean")
    if problem.grid:
        return figures.model(problem, mean, title)
    drawn = [
        *figures.truth(problem),
        figures.profile(problem, mean, title, ESTIMATE, strokeWidth=3),
        figures.profile(problem, result.damped, _("Tikhonov"), OTHER, dashed=True),
    ]
    title = _("One model, found twice")
    return plots.plot(drawn, *figures.model_axes(problem), title, title=title, height=240)


def draw(screen: Screen, result: Result) -> None:
    problem, posterior = result.problem, result.posterior
    curve = [_curve(result)] if len(result.tried) else []
    screen.row(*curve, _both_models(result))
    screen.report(problem, WithErrors(posterior.mean, posterior.predicted, posterior.residuals, posterior.std))
    screen.plot(figures.data_fit(problem, posterior.predicted))
