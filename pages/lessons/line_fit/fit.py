"""The least-squares curve with its bands and residuals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inversion import Estimate
from inversion._estimate_parts import Prediction
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, MORE, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import patterns
from pages.lessons.shared.fits import across, error_bars, true_line, x_of
from pages.text.findings import Finding, notes
from pages.text.translation import N_, _, ngettext

from .model import Model, choose_model, doubts_about

TITLE = N_("Fit")


@dataclass(frozen=True)
class Result:
    model: Model
    fit: Estimate
    x: Array | None = None  # where the curve is drawn, if the model is one
    curve: Prediction | None = None


def settings(controls: Controls, case: Case) -> Call[Result]:
    return Call(compute, choose_model(controls, case.build(controls).problem))


def compute(model: Model) -> Result:
    fit = model.fit()
    if model.degree is None:
        return Result(model, fit)
    x, points = across(model.problem), x_of(model.problem)
    if model.degree > 2:  # it wiggles most among the points, however close they are
        x = np.union1d(x, np.linspace(points.min(), points.max(), 100))
    return Result(model, fit, x, fit.predict(x))


def numbers(result: Result) -> Numbers:
    yield from result.model.first_two(result.fit.model, result.fit.std)


def print_parameters(result: Result) -> None:
    print("All parameters", result.fit.model.tolist(), "±", result.fit.std.tolist())


def _runs_off(result: Result) -> bool:
    """Whether the curve swings so far that a chart of all of it would flatten the data."""
    if result.curve is None:
        return False
    return bool(np.ptp(result.curve.value) > 20 * np.ptp(result.model.problem.d) > 0)


def findings(result: Result) -> Iterator[Finding]:
    fit = result.fit
    yield Finding(
        "{points} and {parameters}.",
        points=ngettext("{count:,} point", "{count:,} points", len(fit.residuals)),
        parameters=ngettext("{count:,} parameter", "{count:,} parameters", len(fit.model)),
    )
    yield from error_bars(fit)
    if fit.a_priori and fit.degrees_of_freedom:
        yield Finding.plural(
            "χ² = {chi2:.4g} on {count} degree of freedom.",
            "χ² = {chi2:.4g} on {count} degrees of freedom.",
            round(fit.degrees_of_freedom),
            chi2=fit.chi2,
        )
    if fit.a_priori:
        yield Finding.quote(fit.verdict)
    doubts = doubts_about(result.model, fit)
    yield from patterns(doubts)
    if doubts.correlation > 0 and len(fit.model) > 1:
        yield Finding("The Uncertainty view can allow for that.")
    if result.curve is not None and fit.a_priori and not result.model.problem.noise:
        yield Finding("The prediction band is for a new measurement with the median σ.")
    if _runs_off(result):
        yield Finding("**Away from the points the curve runs off the chart**: no data hold it there.")
    yield from notes(fit.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, fit, names = result.model.problem, result.fit, result.model.names
    along, upward = figures.data_axes(problem)
    shared_axis = None
    if result.x is None or result.curve is None:
        ends = [problem.d.min(), problem.d.max()]
        drawn = [layers.line(ends, ends, _("Perfect fit")), layers.points(fit.predicted, problem.d, _("Data"))]
        screen.plot(plots.plot(drawn, Axis(_("Predicted")), upward, _("Observed against predicted data")))
    else:
        drawn = [
            layers.band(result.x, result.curve.value, result.curve.prediction, _("95 % prediction"), MORE[0], 0.18),
            layers.band(result.x, result.curve.value, result.curve.confidence, _("95 % confidence"), ESTIMATE, 0.3),
            *true_line(problem, result.x),
            layers.line(result.x, result.curve.value, _("Estimate")),
            *figures.observed(problem),
        ]
        span = plots.span(drawn, "y", upward)
        if _runs_off(result):
            reach = 2 * np.ptp(problem.d)
            span = problem.d.min() - reach, problem.d.max() + reach
        shared_axis = replace(along, span=plots.span(drawn, "x", along))
        alt_text = _("The data, the fitted curve, and its confidence and prediction bands")
        screen.plot(plots.plot(drawn, shared_axis, replace(upward, span=span, steady=True), alt_text))
    screen.report(problem, fit, names, also_print=print_parameters)
    if len(fit.model) > 2:
        parameters = result.model.quantities(fit.model, fit.std)
        screen.table([_("Parameter"), _("Estimate ± σ")], zip(names, parameters, strict=False))
    screen.plot(figures.residuals(problem, fit.residuals, height=110, under=shared_axis))
