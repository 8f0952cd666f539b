"""A trend, periodic terms and steps, with error bars that allow for correlated residuals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

import inversion
from inversion import Note, Problem
from inversion._fitting.curves import CurveFit
from inversion._fitting.serial import SerialErrors
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import OTHER, TRUTH
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import Doubts, examine, warnings
from pages.lessons.shared.fits import error_bars, x_letter, x_of
from pages.lessons.shared.units import coefficient_unit, in_data_units, unit_of
from pages.text.findings import Finding, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from .correlation import allowance, serial_or_reason
from .terms import Terms, choose_terms

TITLE = N_("Seasons")


@dataclass(frozen=True)
class Result:
    problem: Problem
    terms: Terms
    fit: CurveFit
    serial: SerialErrors | Note
    doubts: Doubts


def settings(controls: Controls, case: Case) -> Call[Result]:
    problem = case.build(controls).problem
    return Call(compute, problem, *choose_terms(controls, problem))


def compute(problem: Problem, terms: Terms, sigma: Array | None) -> Result:
    fit, x = terms.fit(problem, sigma), x_of(problem)
    fitted = Problem(terms.matrix(x, fit.origin), problem.d, x=x)
    doubts = examine(fitted, fit.estimate.residuals, sigma, degree=None)
    return Result(problem, terms, fit, serial_or_reason(fit.estimate, x), doubts)


def parameters(result: Result, covariance: Array) -> dict[str, Quantity]:
    """With an amplitude and a phase in place of each cosine and sine."""
    fit, unit = result.fit, unit_of(result.problem, "d")
    names, model, std = result.terms.names(fit.origin), fit.estimate.model, np.sqrt(np.diag(covariance))
    found = {}
    for power in range(fit.degree + 1):
        found[names[power]] = Quantity(model[power], coefficient_unit(result.problem, power), std[power])
    for period, amplitude, amplitude_std, phase, phase_std in fit.waves(covariance):
        found[_("Amplitude, period {period:.7g}", period=period)] = Quantity(amplitude, unit, amplitude_std)
        found[_("Phase, period {period:.7g}", period=period)] = Quantity(phase, "°", phase_std)
    for at in range(len(model) - len(fit.steps), len(model)):
        found[names[at]] = Quantity(model[at], unit, std[at])
    return found


def _with_each_sigma(result: Result) -> list[dict[str, Quantity]]:
    """The parameters with the usual σ, and if it can be had, with the σ that allows for correlation."""
    usual = parameters(result, result.fit.estimate.covariance)
    return [usual] if isinstance(result.serial, Note) else [usual, parameters(result, result.serial.covariance)]


def numbers(result: Result) -> Numbers:
    usual, *allowing = _with_each_sigma(result)
    name = list(usual)[min(result.terms.degree, 1)]
    yield name, usual[name]
    for column in allowing:
        yield _("{name}, allowing for correlation", name=name), column[name]
    yield _("RMS residual"), in_data_units(result.problem, inversion.rms(result.fit.estimate.residuals))


def print_parameters(result: Result) -> None:
    columns = _with_each_sigma(result)
    for name in columns[0]:
        print(name, "=", " or, allowing for correlation, ".join(str(column[name]) for column in columns))


def findings(result: Result) -> Iterator[Finding]:
    fit, columns = result.fit, _with_each_sigma(result)
    if not result.terms.periods and not result.terms.steps:
        yield Finding("This is a polynomial alone: add periods or steps in the sidebar.")
    usual = np.array([value.sigma for value in columns[0].values()])
    best = np.array([value.sigma for value in columns[-1].values()])
    ratios = np.divide(best, usual, out=np.ones(len(usual)), where=usual > 0)
    yield from allowance(result.serial, bool(result.doubts.correlation), list(columns[0]), ratios)
    yield from warnings(replace(result.doubts, correlation=0.0))
    for wave in fit.waves(None if isinstance(result.serial, Note) else result.serial.covariance):
        if wave.amplitude < 3 * wave.amplitude_std:
            yield Finding(
                "The amplitude of period {period} is under 3σ: noise inflates it, and its phase means little.",
                period=wave.period,
            )
    if isinstance(result.serial, Note):
        yield from error_bars(fit.estimate)
    if fit.origin:
        yield Finding("Powers and phases count {x} from {origin:.15g}.", x=x_letter(result.problem), origin=fit.origin)
    yield from cautions(fit.estimate.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, terms, fit = result.problem, result.terms, result.fit
    x, (along, upward) = x_of(problem), figures.data_axes(problem)
    wanted = 12 * np.ptp(x) / min(terms.periods, default=np.inf)
    at = np.linspace(x.min(), x.max(), int(np.clip(wanted, 300, layers.MOST_DRAWN)))
    rows, model = terms.matrix(at, fit.origin), fit.estimate.model
    waves = slice(terms.degree + 1, terms.size - len(terms.steps))
    curve = rows @ model
    if wanted > 3 * layers.MOST_DRAWN:  # a line through so few points of each cycle would show false beats
        estimate = layers.points(x, fit.estimate.predicted, _("Estimate"), layers.ESTIMATE, size=8)
    else:
        estimate = layers.line(at, curve, _("Estimate"), strokeWidth=1.4)
    drawn = [layers.points(x, problem.d, _("Data"), size=45 if len(x) <= 100 else 14), estimate]
    if problem.truth is not None:
        order = np.argsort(x)
        true = np.asarray(problem.G @ problem.truth)[order]
        drawn.insert(1, layers.line(x[order], true, _("Truth"), TRUTH, dashed=True, strokeWidth=1.2))
    if terms.periods:
        drawn.append(layers.line(at, curve - rows[:, waves] @ model[waves], _("Without the waves"), OTHER))
    along = replace(along, span=plots.span(drawn, "x", along))
    alt_text = _("The data, and the fitted trend with its waves and steps")
    screen.plot(plots.plot(drawn, along, replace(upward, steady=True), alt_text, height=230))
    screen.plot(figures.residuals(problem, fit.estimate.residuals, height=80, under=along))
    screen.report(problem, fit.estimate, terms.names(fit.origin), also_print=print_parameters)
    columns = _with_each_sigma(result)
    header = [_("Parameter"), _("With the usual σ"), _("Allowing for correlation")][: len(columns) + 1]
    screen.table(header, ([name, *(column[name] for column in columns)] for name in columns[0]))
