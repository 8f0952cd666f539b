"""The χ² test, standardised residuals and leverage."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import Estimate, Problem
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, Axis
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.frame.steps import Call
from pages.frame.view import Numbers
from pages.lessons.shared.units import in_data_units
from pages.text.findings import Finding, notes
from pages.text.translation import N_, _

from .weights import fit_both

TITLE = N_("χ² and residuals")
MOST_LISTED = 6


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    noise_is_stated: bool
    beyond: int  # how many standardised residuals lie beyond ±2
    strongest: int  # the datum with the most leverage


def settings(controls: Controls, case: Case) -> Call[Result]:
    fits = fit_both(controls, case)
    return Call(compute, fits.problem, fits.weighted, fits.noise_is_stated)


def compute(problem: Problem, fit: Estimate, noise_is_stated: bool) -> Result:
    beyond = int(np.sum(np.abs(fit.standardised_residuals) > 2))
    strongest = int(np.argmax(fit.leverage))
    return Result(problem, fit, noise_is_stated, beyond, strongest)


def numbers(result: Result) -> Numbers:
    fit = result.fit
    yield "χ²" if fit.a_priori else "eᵀWe", fit.chi2
    yield _("Degrees of freedom"), fit.degrees_of_freedom
    yield _("p-value"), fit.p_value


def findings(result: Result) -> Iterator[Finding]:
    fit = result.fit
    if result.noise_is_stated and not fit.a_priori:
        yield Finding("**The χ² test needs inverse variances as weights: take the weights from σ to run it.**")
    else:
        yield Finding.quote(fit.verdict, bold=True)
    yield Finding(
        "{beyond} of {data} standardised residuals lie beyond ±2, where about 5 % should.",
        beyond=result.beyond,
        data=len(fit.residuals),
    )
    yield Finding(
        "Datum {datum:d} has the most leverage, {leverage:.2f}.",
        datum=result.strongest + 1,
        leverage=fit.leverage[result.strongest],
    )
    yield from notes(fit.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, fit = result.problem, result.fit
    x, along = figures.data_axis(problem)
    size = 45 if len(x) <= 100 else 12

    drawn = [
        layers.level([-2, 2], _("95 % limits")),
        layers.points(x, fit.standardised_residuals, "", ESTIMATE, size=size),
    ]
    title = _("Standardised residuals")
    standardised = plots.plot(drawn, along, Axis(_("Residual over its own σ")), title, title=title, height=250)

    drawn = [
        layers.level(len(fit.model) / len(x), _("Mean, M/N")),
        layers.points(x, fit.leverage, "", ESTIMATE, size=size),
    ]
    alt_text = _("The leverage of each datum")
    leverage = plots.plot(drawn, along, Axis(_("Diagonal of GK")), alt_text, title=_("Leverage"), height=250)

    screen.row(standardised, leverage)
    screen.report(problem, fit)
    if len(x) <= MOST_LISTED:
        header = [_("Datum"), "d", "Gm", "d − Gm", _("Standardised"), _("Leverage")]
        measured = [
            [in_data_units(problem, value) for value in column] for column in (problem.d, fit.predicted, fit.residuals)
        ]
        columns = *measured, fit.standardised_residuals, fit.leverage
        screen.table(header, zip(range(1, len(x) + 1), *columns, strict=True))
