"""A checkshot's slownesses and interval velocities against depth, with and without a prior."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Estimate, InversionError, Problem, Tikhonov
from inversion._types import Array
from pages.charts import figures, layers, logs, plots
from pages.charts.layers import TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.view import Advice, Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import in_model_units, unit_of, velocity_unit
from pages.text.findings import Finding, Markdown, Paragraph, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from .intervals import Intervals, Log, differenced, layer_edges
from .non_linear import NonLinear, solve
from .remarks import missing_noise, needs_noise
from .setup import set_up

TITLE = N_("Velocities")
CASES = ("checkshot", "borehole", "f8", "measured")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    estimate: Intervals
    plain: Intervals  # from differences alone
    layer: int  # counted from 0
    is_linear: bool
    no_band: InversionError | None
    is_heavy: bool  # whether ε is well above the choice of GCV or, without one, at the discrepancy principle's


def settings(controls: Controls, case: Case) -> Call[Result]:
    setup = set_up(controls, case)
    problem = setup.data.problem
    if layer_edges(problem) is None:
        raise Advice(
            "Only a checkshot has interval velocities. Choose that physics, or another view.", kind="no_layers"
        )
    count = problem.G.shape[1]
    layer = controls.slider("cell", _("Layer to read"), 1, count, (count + 1) // 2, where=controls.top)
    return Call(compute, problem, setup.family, setup.damping, setup.non_linear, layer - 1)


def compute(problem: Problem, family: Tikhonov, damping: float, non_linear: NonLinear | None, layer: int) -> Result:
    edges = layer_edges(problem)
    assert edges is not None and problem.x is not None
    fit = solve(problem, family, damping, non_linear)
    is_linear = non_linear is None
    std, no_band = np.full(len(fit.model), np.nan), None
    if is_linear:
        try:
            std = family.posterior(damping).std
        except InversionError as error:
            no_band = error
    plain = differenced(problem.x, problem.d, problem.sigma)
    gcv, discrepancy = family.choose("gcv").value, family.choose("discrepancy").value
    is_heavy = damping > 2 * gcv if gcv else damping >= (discrepancy or np.inf)
    return Result(problem, fit, Intervals(edges, fit.model, std), plain, layer, is_linear, no_band, is_heavy)


def speed_unit(problem: Problem) -> str:
    return {"m/ms": "km/s"}.get(velocity_unit(problem), velocity_unit(problem))


def numbers(result: Result) -> Numbers:
    problem, estimate, at = result.problem, result.estimate, result.layer
    slowness, std = estimate.slowness[at], estimate.std[at]
    yield _("Top of layer {number}", number=at + 1), Quantity(estimate.edges[at], unit_of(problem, "z"))
    yield _("Its bottom"), Quantity(estimate.edges[at + 1], unit_of(problem, "z"))
    yield _("Its slowness"), in_model_units(problem, slowness, std)
    if slowness > 0:
        first_order = std / slowness**2 if std < 0.15 * slowness else None  # beyond that, the range is too lopsided
        yield _("Its velocity"), Quantity(1 / slowness, speed_unit(problem), first_order)
    if result.fit.a_priori:
        yield _("χ² (N = {count})", count=len(problem.d)), result.fit.chi2


def _the_band(result: Result) -> Iterator[Finding]:
    estimate, truth = result.estimate, result.problem.truth
    if not result.is_linear:
        yield Finding("With bounds or total variation the estimate is not linear in the data, so it has no band.")
    elif result.no_band is not None and needs_noise(result.no_band.note):
        yield Finding("The band needs a noise level. {remedy}", remedy=Markdown(missing_noise(result.problem)))
    elif result.no_band is not None:
        yield Finding("There is no band. {reason}", reason=result.no_band.note)
    else:
        yield Finding("The band is the posterior's ± 2σ: it covers noise and smoothing, **if the prior is right**.")
        if result.fit.p_value < 0.001:
            yield Finding(
                "This model misses the data by more than their σ allows, so **the band is too narrow**. Lower ε, use "
                "more layers, or check σ."
            )
        elif result.is_heavy:
            yield Finding("At an ε this large the band tends to be too narrow.")
        if truth is not None:
            inside = np.abs(estimate.slowness - truth) <= 2 * estimate.std
            yield Finding("It holds the truth in {share:.0%} of the layers.", share=inside.mean())


def findings(result: Result) -> Iterator[Finding]:
    yield from _the_band(result)
    if result.problem.sigma is None:
        yield Paragraph("The grey points are differences of neighbouring times, which need no prior.")
    else:
        yield Paragraph(
            "The grey points are differences of neighbouring times. Their bars, of ± 2σ, need no prior: each holds "
            "the mean between its two receivers 95 % of the time."
        )
    if stopped := int((result.estimate.slowness <= 0).sum()):
        yield Finding.plural(
            "**{count} layer has no velocity**: its slowness is not positive. Raise ε, or set a lower bound.",
            "**{count} layers have no velocity**: their slowness is not positive. Raise ε, or set a lower bound.",
            stopped,
        )
    if np.isinf(result.estimate.velocity_limits[1]).any() or np.isinf(result.plain.velocity_limits[1]).any():
        yield Finding("Where a slowness is within 2σ of zero, the velocity has no upper limit.")
    yield from cautions([note for note in result.fit.notes if not needs_noise(note)])


def _log(result: Result, title: str, label: str, *, as_velocity: bool) -> Chart:
    def shown(slowness: Array) -> Array:
        return inversion.velocity(slowness)[0] if as_velocity else slowness

    estimate, plain, edges = result.estimate, result.plain, result.estimate.edges
    band, bars = (each.velocity_limits if as_velocity else each.limits for each in (estimate, plain))
    truths = [] if result.problem.truth is None else [shown(result.problem.truth)]
    axis = logs.value_axis(label, shown(estimate.slowness), shown(plain.slowness), *band, *bars, *truths)
    drawn = [
        logs.boxes(edges, band, axis, "± 2σ"),
        logs.bars(plain.middles, bars, axis),
        layers.points(shown(plain.slowness), plain.middles, _("Differences"), size=18),
        *(logs.steps(edges, truth, _("Truth"), TRUTH, strokeWidth=1.5) for truth in truths),
        logs.steps(edges, shown(estimate.slowness), _("Estimate")),
        layers.level(estimate.middles[result.layer]),
    ]
    depth = Axis(result.problem.labels["z"], down=True, span=(0.0, edges[-1]))
    return plots.plot(drawn, axis, depth, _("{title} against depth", title=title), title=title, height=330)


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    velocity = _("Velocity ({unit})", unit=speed_unit(problem))
    screen.row(
        _log(result, _("Slowness"), figures.model_label(problem), as_velocity=False),
        _log(result, _("Interval velocity"), velocity, as_velocity=True),
    )
    screen.report(problem, Log(result.fit.model, result.fit.predicted, result.fit.residuals, result.estimate.columns))
    screen.plot(figures.residuals(problem, result.fit.residuals, height=150))
