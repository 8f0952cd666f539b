"""The χ² test, standardised residuals and leverage."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from inversion import Estimate
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import is_rounding, patterns
from pages.lessons.shared.units import in_data_units
from pages.text.findings import Finding, notes
from pages.text.translation import N_, _

from .fits import Fits, doubts_about
from .weights import fit_both

TITLE = N_("χ² and residuals")
MOST_LISTED = 6


@dataclass(frozen=True)
class Result:
    fits: Fits
    beyond: int  # how many standardised residuals lie beyond ±2
    strongest: int  # the datum with the most leverage


def settings(controls: Controls, case: Case) -> Call[Result]:
    return Call(compute, fit_both(controls, case))


def compute(fits: Fits) -> Result:
    fit = fits.weighted
    beyond = int(np.sum(np.abs(fit.standardised_residuals) > 2))
    strongest = int(np.argmax(fit.leverage))
    return Result(fits, beyond, strongest)


def numbers(result: Result) -> Numbers:
    fit = result.fits.weighted
    yield "χ²" if fit.a_priori else "eᵀWe", fit.chi2
    yield _("Degrees of freedom"), fit.degrees_of_freedom
    yield _("p-value"), fit.p_value


def error_factors(fit: Estimate) -> tuple[float, float]:
    """The 95 % interval of the factor by which the true errors exceed those stated."""
    low, high = np.sqrt(fit.chi2 / special.chdtri(fit.degrees_of_freedom, [0.025, 0.975]))
    return float(low), float(high)


def share_beyond_two(fit: Estimate) -> float:
    """For Gaussian noise. Scaled by the residuals' own size, none can pass √ν: its square over ν is Beta."""
    if fit.a_priori:
        return float(2 * special.ndtr(-2))
    freedom = fit.degrees_of_freedom
    if freedom <= 4:
        return 0.0
    return float(special.betainc((freedom - 1) / 2, 0.5, 1 - 4 / freedom))


def _sizes(result: Result) -> Iterator[Finding]:
    fit = result.fits.weighted
    if fit.a_priori:
        low, high = error_factors(fit)
        yield Finding(
            "If the model is right, the errors are {low:.3n} to {high:.3n} times those stated, with 95 % confidence.",
            low=low,
            high=high,
        )
    share = share_beyond_two(fit)
    if round(fit.degrees_of_freedom) == 1:
        yield Finding("With one degree of freedom the standardised residuals cannot single out a bad datum.")
    elif not share:
        yield Finding("With the noise estimated from so few residuals, none of those that count can lie beyond ±2.")
    else:
        yield Finding(
            "Standardised residuals beyond ±2: {beyond} of {data}, where Gaussian noise that matches the weights "
            "gives {share:.1f} % on average.",
            beyond=result.beyond,
            data=np.count_nonzero(fit.standardised_residuals),
            share=100 * share,
        )


def findings(result: Result) -> Iterator[Finding]:
    fits, fit = result.fits, result.fits.weighted
    if fits.noise_is_stated and not fit.a_priori:
        yield Finding("**Explicit weights are only relative: take the weights from σ to run the χ² test.**")
    else:
        yield Finding.quote(fit.verdict, bold=True)
    if fit.degrees_of_freedom and not is_rounding(fits.problem, fit.residuals):
        yield from _sizes(result)
    yield from patterns(doubts_about(fits))
    yield Finding(
        "No datum has more leverage than datum {datum:d}, with {leverage:.2f}.",
        datum=result.strongest + 1,
        leverage=fit.leverage[result.strongest],
    )
    yield from notes(fit.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, fit = result.fits.problem, result.fits.weighted
    x, along = figures.data_axis(problem)
    size = 45 if len(x) <= 100 else 12

    drawn = [
        layers.level([-2, 2], "±2"),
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
