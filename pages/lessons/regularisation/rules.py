"""Four rules on their own curves, against the best possible value."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

from inversion import Choice, Curves, Estimate, Problem, Tikhonov
from inversion._types import Array
from pages.charts import layers, plots
from pages.charts.layers import DATA, ESTIMATE, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.controls import among
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared import large
from pages.lessons.shared.large import Family
from pages.lessons.shared.prior_controls import RULES
from pages.lessons.shared.units import unit_of
from pages.text.findings import Bullet, Finding, Markdown, Paragraph, cautions
from pages.text.markup import Number
from pages.text.translation import N_, _

from .drawing import RULE_STYLES, chosen_point, l_curve_dampings, misfit_axis, offer_choices, sparse_remarks
from .families import choices_of, closest, curves_of, errors_of
from .remarks import missing_noise, needs_noise
from .setup import Setup, kept_choices, linear_only, set_up_any

TITLE = N_("Rules")
DRAWS = 30
CHOSEN = {"damping": N_("The damping"), "truncation": N_("The truncation")}
HEIGHTS = {
    "lcurve": N_("Penalty"),
    "gcv": N_("GCV"),
    "whiteness": N_("Distance from white"),
}


@dataclass(frozen=True)
class Result:
    problem: Problem
    family: Family
    truncation: bool  # whether the rules choose how many singular values to keep, or else the damping
    value: float  # of the slider
    fit: Estimate
    choices: dict[str, Choice]
    best: Choice | None  # it takes a known truth
    noise_misfit: float | None  # the misfit that the noise explains
    trial: dict[str, Array] | None  # each rule's error over the least possible, in each noise draw
    weighted: bool


def _trial(controls: Controls, setup: Setup[Family], truncation: bool) -> dict[str, Array] | None:
    problem = setup.data.problem
    if problem.truth is None:
        return None
    wanted = controls.toggle("trial", _("Try the rules on {count} noise draws", count=DRAWS), where=controls.top)
    if not wanted:
        return None
    if not isinstance(setup.family, Tikhonov):
        controls.top.caption(_("This G is too large for a trial: each draw would need a solve of its own."))
        return None
    if problem.sigma is None or not (setup.is_weighted or problem.noise):
        controls.top.caption(str(missing_noise(problem)))
        return None
    rows, columns = problem.G.shape
    controls.turn.take(DRAWS * rows * columns / 10)
    key = (setup.data.key, setup.prior, problem.sigma.tobytes(), controls.seed, truncation)
    call = Call(setup.family.trial, problem.truth, draws=DRAWS, seed=controls.seed, truncation=truncation)
    return controls.steps.run("trial", call.latest("trial", key))


def settings(controls: Controls, case: Case) -> Call[Result]:
    truncation = controls.peek("choose", "damping", among(CHOSEN)) == "truncation"
    setup = linear_only(set_up_any(controls, case, damped=not truncation))
    problem = setup.data.problem
    controls.choice("choose", _("Let the rules choose"), CHOSEN, where=controls.side)
    value = setup.damping
    if truncation:
        large.refuse(problem, setup.prior, N_("A truncation needs every singular value. Let the rules choose ε."))
        assert isinstance(setup.family, Tikhonov)
        count = len(setup.family.singular_values)
        value = controls.slider("truncation", _("Truncation (values kept)"), 0, count, count // 2, where=controls.top)
    trial = _trial(controls, setup, truncation)
    choices = kept_choices(controls, setup, truncation)
    return Call(compute, problem, setup.family, truncation, value, setup.is_weighted, trial, choices)


def compute(
    problem: Problem,
    family: Family,
    truncation: bool,
    value: float,
    weighted: bool,
    trial: dict[str, Array] | None,
    choices: dict[str, Choice] | None = None,
) -> Result:
    fit = family.truncate(int(value)) if truncation and isinstance(family, Tikhonov) else family.solve(value)
    choices = choices or choices_of(family, truncation)
    best = None
    if problem.truth is not None:
        best = closest(family, problem.truth, truncation)
    noise = 1.0 if weighted else problem.noise
    noise_misfit = noise * len(problem.d) ** 0.5 if noise else None
    return Result(problem, family, truncation, value, fit, choices, best, noise_misfit, trial, weighted)


def labelled_choices(result: Result) -> dict[str, Choice]:
    choices = {_(RULES[rule]): choice for rule, choice in result.choices.items()}
    if result.best is not None:
        choices[_("Best possible")] = result.best
    return choices


def numbers(result: Result) -> Numbers:
    for label, choice in labelled_choices(result).items():
        if choice.value is None:
            continue
        if result.truncation:
            yield label, choice.value
        else:
            yield f"ε, {label}", choice.value


def _best_value(result: Result) -> list[float]:
    """One value, or none."""
    if result.best is None or result.best.value is None:
        return []
    return [result.best.value]


def _errors(result: Result) -> Iterator[Finding]:
    family, truth = result.family, result.problem.truth
    picked = {label: choice.value for label, choice in labelled_choices(result).items() if choice.value is not None}
    if truth is None or not picked:
        return
    lengths = errors_of(family, truth, curves_of(family, list(picked.values()), result.truncation)).total
    sizes = zip(picked, lengths / len(truth) ** 0.5, strict=True)
    errors = [_("{size:.3g} ({label})", size=size, label=label) for label, size in sizes if np.isfinite(size)]
    listed = Markdown(", ".join(errors))
    if unit := unit_of(result.problem, "m"):
        yield Paragraph("In {unit}, the RMS error of the model is {errors}.", unit=unit, errors=listed)
    else:
        yield Paragraph("The RMS error of the model is {errors}.", errors=listed)


def findings(result: Result) -> Iterator[Finding]:
    if np.isfinite(curves_of(result.family, [result.value], result.truncation).misfit[0]):
        yield Finding("The blue dot is the slider's value.")
    else:
        yield Finding("The slider's value lies beyond these curves.")
    if any(choice.value is not None for choice in result.choices.values()):
        yield Finding("A larger mark is a rule's choice.")
    if _best_value(result):
        yield Finding("The green line is the value that comes closest to the truth, with this prior and these data.")
    if result.noise_misfit is not None:
        yield Finding("The grey dashes are the misfit that the noise explains, at χ² = N.")
    if result.choices["whiteness"].value is not None and result.problem.x is None:
        yield Finding("Whiteness takes the data in the order of their rows, which may mean nothing here.")
    yield from sparse_remarks(result.family, result.choices)
    yield from cautions(result.fit.notes)
    yield from _errors(result)
    for label, choice in labelled_choices(result).items():
        if needs_noise(choice.message):
            remedy = Markdown(missing_noise(result.problem))
            yield Bullet("**{rule}.** This rule needs a noise level. {remedy}", rule=label, remedy=remedy)
        elif choice.value is None:
            yield Bullet("**{rule}.** {reason}", rule=label, reason=choice.message)


def _coordinates(rule: str, curves: Curves) -> tuple[Array, Array]:
    """What the rule looks at."""
    if rule == "lcurve":
        return curves.misfit, curves.penalty
    if rule == "discrepancy":
        return curves.parameter, curves.misfit
    if rule == "gcv":
        return curves.parameter, curves.gcv
    return curves.parameter, curves.whiteness


def _rule_chart(result: Result, rule: str, curves: Curves, here: Curves) -> Chart:
    point, shown = chosen_point(result.family, result.choices[rule], truncation=result.truncation)
    x, y = _coordinates(rule, point)
    drawn = [
        layers.line(*_coordinates(rule, curves), "", DATA),
        layers.marker(x[shown], y[shown], "", *RULE_STYLES[rule]),
        layers.points(*_coordinates(rule, here), "", ESTIMATE),
    ]
    if rule == "lcurve":
        across = misfit_axis(result.problem, result.weighted)
    else:
        across = Axis(_("Values kept"), whole=True) if result.truncation else Axis(_("Damping ε"), log=True)
        drawn.append(layers.upright(_best_value(result), "", TRUTH))
    if rule == "discrepancy":
        drawn.append(layers.level([] if result.noise_misfit is None else [result.noise_misfit]))
        upward = misfit_axis(result.problem, result.weighted)
    else:
        upward = Axis(_(HEIGHTS[rule]), log=rule != "whiteness")
    name = _(RULES[rule])
    return plots.plot(drawn, across, upward, _("The curve of the {rule} rule", rule=name), title=name, height=220)


def _rule_charts(result: Result) -> Iterator[Chart]:
    family, truncation = result.family, result.truncation
    whole, here = curves_of(family, None, truncation), curves_of(family, [result.value], truncation)
    bend = whole if truncation else family.curves(l_curve_dampings(family, result.value))
    for rule in result.choices:
        yield _rule_chart(result, rule, bend if rule == "lcurve" else whole, here)


def _trial_chart(trial: dict[str, Array]) -> Chart:
    drawn = [layers.level(1, _("Best possible"), TRUTH)]
    for rule, ratios in trial.items():
        colour, shape = RULE_STYLES[rule]
        drawn.append(layers.points(np.arange(1, DRAWS + 1), ratios, _(RULES[rule]), colour, shape=shape))
    x, y = Axis(_("Noise draw"), whole=True), Axis(_("Error over the least possible"), log=True)
    title = _("{count} noise draws", count=DRAWS)
    return plots.plot(drawn, x, y, _("Each rule over many noise draws"), title=title, height=180)


def trial_table(trial: dict[str, Array]) -> tuple[list[str], list[list[str | Number]]]:
    """The header, and a row for each rule."""
    rows: list[list[str | Number]] = []
    for rule, ratios in trial.items():
        answered = ratios[~np.isnan(ratios)]
        median: str | float = float(np.median(answered)) if len(answered) else _("none")
        rows.append([_(RULES[rule]), len(ratios) - len(answered), int(np.sum(answered > 2)), median])
    return [_("Rule"), _("No answer"), _("Over twice the best error"), _("Median ratio")], rows


def draw(screen: Screen, result: Result) -> None:
    if result.trial is not None:
        with st.container():
            screen.plot(_trial_chart(result.trial))
            screen.table(*trial_table(result.trial))
    screen.row(*_rule_charts(result))
    screen.report(result.problem, result.fit)
    offer_choices(screen, result.choices, truncation=result.truncation)
