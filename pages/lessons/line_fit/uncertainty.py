"""The covariance ellipse, and what the spread of z does to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from scipy import special

from inversion import Estimate, InversionError, Note
from inversion._fitting.serial import SerialErrors
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, OTHER, THIRD, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import is_rounding, warnings
from pages.lessons.shared.fits import across, correlation_of, error_bars, freedom_of, true_line, wider_ellipse, x_of
from pages.server import limits
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .correlation import allowance, serial_or_reason
from .model import Model, choose_model, doubts_about

TITLE = N_("Uncertainty")


@dataclass(frozen=True)
class Result:
    model: Model
    fit: Estimate
    spread: float | None  # of z, in a case that has a slider for it
    wide: Estimate | None  # the fit that z spread over 0…10 would give, if it is clustered
    serial: SerialErrors | None = None  # if it was asked for, and can be had
    unmeasured: str = ""  # why it cannot


def settings(controls: Controls, case: Case) -> Call[Result]:
    model = choose_model(controls, case.build(controls).problem)
    spread = float(controls.shown["spread"]) if "spread" in controls.shown else None
    hint = _("Estimates from the residuals how far each error resembles its neighbours.")
    if not controls.toggle("serial", _("Allow for correlated residuals"), help=hint):
        return Call(compute, model, spread)
    controls.turn.take(500 * model.size**2)
    limits.require(
        model.size, 100, N_("This needs {amount} parameters, and this server allows {limit}."), N_("Use fewer.")
    )
    return Call(compute, model, spread, serial=True)


def compute(model: Model, spread: float | None, serial: bool = False) -> Result:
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
    errors = serial_or_reason(fit, model.problem.x) if serial else None
    if isinstance(errors, Note):
        return Result(model, fit, spread, wide, unmeasured=errors)
    return Result(model, fit, spread, wide, errors)


def numbers(result: Result) -> Numbers:
    yield from result.model.first_two(result.fit.model, result.fit.std)
    if result.serial is not None:
        for name, parameter in result.model.first_two(result.fit.model, result.serial.std):
            yield _("{name}, allowing for correlation", name=name), parameter


def _tilt(correlation: float, **names: str) -> Finding:
    if abs(correlation) < 5e-4:
        return Finding("The errors of {first} and {second} are uncorrelated, so the ellipse has no tilt.", **names)
    return Finding(
        "The errors of {first} and {second} have a correlation of {correlation:.3n}: it is what tilts the ellipse.",
        correlation=correlation,
        **names,
    )


def _spread(result: Result) -> Iterator[Finding]:
    fit = result.fit
    if not fit.a_priori and is_rounding(result.model.problem, fit.residuals):
        yield Finding("The points lie on the curve, so the band and the ellipse have no width.")
    elif result.wide is not None:
        yield Finding(
            "Clustering z makes the slope **{ratio:.3g} times** as uncertain as spreading it would. "
            "Both designs are drawn round the current estimate, to compare their sizes.",
            ratio=fit.std[1] / result.wide.std[1],
        )
    elif result.spread is not None:
        yield Finding("Narrow the spread of z to see the slope grow less certain.")


def findings(result: Result) -> Iterator[Finding]:
    fit, names = result.fit, result.model.names
    yield _tilt(correlation_of(fit.cofactor), first=names[0], second=names[1])
    yield from _spread(result)
    yield from error_bars(fit)
    if not fit.a_priori and fit.degrees_of_freedom < 100:
        yield wider_ellipse(fit.degrees_of_freedom)
    if not fit.a_priori and fit.degrees_of_freedom < 10 and result.model.degree is not None:
        yield Finding(
            "Likewise the 1σ band holds the true curve, at any one point, {share:.0f} % of the time and not 68 %.",
            share=100 * (2 * special.stdtr(fit.degrees_of_freedom, 1) - 1),
        )
    doubts = doubts_about(result.model, fit)
    if result.serial is not None:
        yield from allowance(result.serial, bool(doubts.correlation), names, result.serial.std / fit.std)
        doubts = replace(doubts, correlation=0.0)
    elif result.unmeasured:
        yield Finding.quote(result.unmeasured)
    yield from warnings(doubts)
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
    centre, truth, names = result.fit.model[:2], result.model.problem.truth, result.model.axis_titles
    drawn = []
    for fit, name, colour in _designs(result):
        drawn.append(figures.ellipse(centre, fit.covariance, name, colour, freedom_of(fit)))
    if result.serial is not None:
        drawn.append(figures.ellipse(centre, result.serial.covariance, _("Allowing for correlation"), THIRD))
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
