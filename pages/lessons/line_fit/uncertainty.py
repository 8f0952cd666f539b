"""The covariance ellipse, and what the spread of z does to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

import inversion
from inversion import Estimate, InversionError, Note
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, OTHER, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.frame.steps import Call
from pages.frame.view import Numbers
from pages.lessons.shared.fits import across, error_bars, true_line, x_of
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .model import Model, choose_model

TITLE = N_("Uncertainty")


@dataclass(frozen=True)
class Result:
    model: Model
    fit: Estimate
    spread: float | None  # of z, in a case that has a slider for it
    wide: Estimate | None  # the fit that z spread over 0…10 would give, if it is clustered


def settings(controls: Controls, case: Case) -> Call[Result]:
    model = choose_model(controls, case.build(controls).problem)
    spread = float(controls.shown["spread"]) if "spread" in controls.shown else None
    return Call(compute, model, spread)


def compute(model: Model, spread: float | None) -> Result:
    fit = model.fit()
    if len(fit.model) < 2:
        raise InversionError(
            "An ellipse needs two parameters. Raise the degree, or fit an intercept.", kind="no_ellipse"
        )
    for note in fit.notes:
        if isinstance(note, Note) and note.kind == "no_freedom":
            raise InversionError(note)
    wide = None
    if spread is not None and spread < 10:
        stretched = replace(model.problem, x=5 + (x_of(model.problem) - 5) * 10 / spread)
        wide = replace(model, problem=stretched).fit()
    return Result(model, fit, spread, wide)


def numbers(result: Result) -> Numbers:
    parameters = result.model.quantities(result.fit.model, result.fit.std)
    yield from zip(result.model.names[:2], parameters, strict=False)


def findings(result: Result) -> Iterator[Finding]:
    fit, C = result.fit, result.fit.cofactor
    yield Finding(
        "The errors of the two parameters have a correlation of {correlation:.3f}: it is what tilts the ellipse.",
        correlation=C[0, 1] / np.sqrt(C[0, 0] * C[1, 1]),
    )
    if result.wide is not None and fit.std[1]:
        yield Finding(
            "Clustering z makes the slope **{ratio:.3g} times** as uncertain as spreading it would.",
            ratio=fit.std[1] / result.wide.std[1],
        )
    elif result.spread is not None:
        yield Finding("Narrow the spread of z to see both figures widen.")
    yield from error_bars(fit)
    yield from cautions(fit.notes)


def _designs(result: Result) -> Iterator[tuple[Estimate, str, str]]:
    yield result.fit, _("Current z"), ESTIMATE
    if result.wide is not None:
        yield result.wide, _("z spread over 0…10"), OTHER


def _bands(result: Result) -> Chart:
    problem = result.model.problem
    x = across(problem)
    middle = result.fit.predict(x).value
    drawn = [layers.band(x, middle, fit.predict(x).std, name, colour, 0.4) for fit, name, colour in _designs(result)]
    drawn += [*true_line(problem, x), layers.points(x_of(problem), problem.d, _("Data"), size=25)]
    alt_text = _("The one-sigma band of the fitted curve")
    return plots.plot(drawn, *figures.data_axes(problem), alt_text, title=_("The 1σ band of the curve"), height=280)


def _ellipses(result: Result) -> Chart:
    centre, truth, names = result.fit.model[:2], result.model.problem.truth, result.model.names
    drawn = [
        layers.line(*layers.xy(inversion.ellipse(centre, fit.covariance[:2, :2])), name, colour)
        for fit, name, colour in _designs(result)
    ]
    drawn.append(layers.points(*layers.xy(centre), "", ESTIMATE))
    if truth is not None:
        drawn.append(layers.marker(*layers.xy(truth[:2]), _("Truth"), TRUTH))
    alt_text = _("The covariance ellipse of two parameters")
    return plots.plot(drawn, Axis(names[0]), Axis(names[1]), alt_text, title=_("The 95 % ellipse"), height=280)


def draw(screen: Screen, result: Result) -> None:
    problem = result.model.problem
    if result.model.degree is None:
        screen.row(figures.residuals(problem, result.fit.residuals, height=280), _ellipses(result))
    else:
        screen.row(_bands(result), _ellipses(result))
    screen.report(problem, result.fit, result.model.names)
