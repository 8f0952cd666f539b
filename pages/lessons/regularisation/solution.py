"""The solution beside its L-curve."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import Choice, Curves, Estimate, Problem, Tikhonov
from inversion._types import Array
from pages.charts import explorer, figures, layers
from pages.charts.explorer import Members, Panel
from pages.charts.layers import DATA, ESTIMATE, Axis, Layer
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.exact_data import inverse_crime
from pages.lessons.shared.large import Family
from pages.lessons.shared.measures import misfit, quality
from pages.lessons.shared.prior_controls import RULES
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from . import compactness, sparsity
from .drawing import (
    RULE_STYLES,
    chosen_point,
    l_curve_dampings,
    misfit_axis,
    offer_choices,
    sampled_data,
    sparse_remarks,
)
from .families import choices_of
from .non_linear import NonLinear, solve
from .setup import kept_choices, set_up_any

TITLE = N_("Solution")
PIN_STEP = 13
"""In pixels, both across and up."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    family: Family
    damping: float
    fit: Estimate
    non_linear: NonLinear | None
    choices: dict[str, Choice]  # the damping that each rule picks
    weighted: bool


def settings(controls: Controls, case: Case) -> Call[Result]:
    setup = set_up_any(controls, case)
    choices = kept_choices(controls, setup)
    return Call(compute, setup.data.problem, setup.family, setup.damping, setup.non_linear, setup.is_weighted, choices)


def compute(
    problem: Problem,
    family: Family,
    damping: float,
    non_linear: NonLinear | None,
    weighted: bool,
    choices: dict[str, Choice] | None = None,
) -> Result:
    fit = solve(problem, family, damping, non_linear)
    return Result(problem, family, damping, fit, non_linear, choices or choices_of(family), weighted)


def numbers(result: Result) -> Numbers:
    yield _("Damping ε"), result.damping
    yield misfit(result.problem, result.fit)
    if result.fit.a_priori:
        yield _("χ² (N = {count})", count=len(result.problem.d)), result.fit.chi2
    yield from quality(result.problem, result.fit)


def _is_on_curve(damping: float, drawn: Array) -> bool:
    return bool(drawn[0] / 1.4 <= damping <= 1.4 * drawn[-1])


def _decided(result: Result) -> Iterator[Finding]:
    family = result.family
    N, M = result.problem.G.shape
    if isinstance(family, Tikhonov):
        yield Finding.plural(
            "In effect the data decide **{decided:.1f} of {count}** parameter, and the prior the rest.",
            "In effect the data decide **{decided:.1f} of {count}** parameters, and the prior the rest.",
            M,
            decided=max(N - result.fit.degrees_of_freedom, 0),
        )
        if family.curves([result.damping]).filters.min() > 0.9999:
            yield Finding("That is the limit of small ε: less damping would hardly change the model.")
    elif np.isfinite(freedom := family.freedom(result.damping)):
        yield Finding(
            "In effect the data decide **about {decided:,.0f} of {count:,}** parameters, and the prior the rest.",
            decided=float(f"{max(N - freedom, 0):.2g}"),
            count=M,
        )


def findings(result: Result) -> Iterator[Finding]:
    drawn = l_curve_dampings(result.family, result.damping)
    if result.non_linear is None:
        yield from _decided(result)
        if isinstance(result.family, Tikhonov) and figures.can_preview(result.problem):
            yield Finding("Point at the L-curve to preview another ε, and click to take it.")
        else:
            yield Finding("Click the L-curve to take another ε.")
    elif result.non_linear.compact is not None:
        yield from compactness.support(result.non_linear.compact, result.fit.model, result.non_linear.bounds)
        yield Finding("The L-curve and the rules are those of the linear problem, without compactness or bounds.")
    else:
        yield from sparsity.zeros(result.problem, result.fit.model)
        yield Finding(
            "Bounds, total variation and sparsity act on the estimate alone. "
            "The L-curve and the rules are those of the linear problem, without them."
        )
    if not _is_on_curve(result.damping, drawn):
        yield Finding("This ε lies beyond the drawn part of the curve.")
    yield from sparse_remarks(result.family, result.choices)
    yield from inverse_crime(result.problem)
    yield from cautions(result.fit.notes)


def _room_for_pins(feet: Array, curves: Curves) -> Array:
    """A pin of no length, which stretches the logarithmic axes until a quarter of each lies beyond the other pins."""
    if not len(feet):
        return feet
    places = np.column_stack([curves.misfit, curves.penalty])
    farthest = feet[:, :2].max(axis=0)
    nearest = np.where(places > 0, places, np.inf).min(axis=0)
    return np.append(farthest * (farthest / nearest) ** (1 / 3), 0)


def _rule_marks(result: Result, curves: Curves) -> list[Layer]:
    """Pins that stand out from the curve. Each rule's has its own length, so that rules that agree stay apart."""
    heads, feet = [], []
    for number, (rule, choice) in enumerate(result.choices.items(), start=1):
        point, shown = chosen_point(result.family, choice)
        colour, shape = RULE_STYLES[rule]
        x, y, reach = point.misfit[shown], point.penalty[shown], PIN_STEP * number
        heads.append(layers.points(x, y, _(RULES[rule]), colour, size=110, shape=shape, xOffset=reach, yOffset=-reach))
        feet.append(np.column_stack([x, y, np.full(len(x), reach)]))
    feet.append(_room_for_pins(np.vstack(feet), curves))
    return [layers.pins(*np.vstack(feet).T), *heads]


def _l_curve(result: Result, curves: Curves) -> Panel:
    here = result.family.curves([result.damping])
    shown = [_is_on_curve(result.damping, curves.parameter)]
    drawn = [
        layers.line(curves.misfit, curves.penalty, "", DATA),
        *_rule_marks(result, curves),
        layers.points(here.misfit[shown], here.penalty[shown], _("This ε"), ESTIMATE, size=80),
    ]
    return Panel(drawn, misfit_axis(result.problem, result.weighted), Axis(_("Penalty ‖D(m − reference)‖"), log=True))


def draw(screen: Screen, result: Result) -> None:
    problem, family, model = result.problem, result.family, result.fit.model
    curves = family.curves(l_curve_dampings(family, result.damping))
    curve = _l_curve(result, curves)
    labels = [_("Click for ε = {damping:g}", damping=damping) for damping in curves.parameter]
    members = Members(curves.misfit, curves.penalty, curves.parameter, labels)
    if isinstance(family, Tikhonov) and figures.can_preview(problem):
        solution = figures.solution_panel(problem, model, *sampled_data(problem))
        z, models = figures.positions(problem), family.models(curves)
        alt_text = _("The regularised solution, and the L-curve")
        screen.plot(explorer.plot(solution, curve, z, models, members, result.damping, "damping", alt_text))
    else:
        charts = figures.beside_curve(problem, model, curve, _("L-curve"), members, "damping", _("The L-curve"))
        screen.row(*charts, truth_first=len(charts) == 3)
    screen.report(problem, result.fit)
    offer_choices(screen, result.choices)
    if figures.shows_data(problem):
        screen.plot(figures.data_fit(problem, result.fit.predicted))
