"""A line with errors in both coordinates, beside the one that ignores those in x."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

import inversion
from inversion import Estimate, Problem
from inversion._fitting.both_errors import LineFit
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import OTHER
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.fits import across, curve, require_line, true_line, x_letter, x_of
from pages.lessons.shared.units import coefficient_unit
from pages.server import sizes
from pages.text.findings import Finding, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

TITLE = N_("Errors in both")
COMMITS = N_("You commit to the line with errors in both.")


@dataclass(frozen=True)
class Result:
    problem: Problem
    sigma_x: Array
    sigma: Array
    assumed: bool  # whether a σ comes from the sidebar, and not with the data
    both: LineFit
    ignoring: Estimate


def blurred(problem: Problem, sigma_x: float, seed: int) -> Problem:
    """The same d, at x that are measured with this error."""
    x = x_of(problem) + sigma_x * np.random.default_rng([seed, 1]).standard_normal(len(problem.d))
    return replace(problem, G=np.vander(x, 2, increasing=True), x=x)


def _example(values: Array) -> float:
    return float(f"{np.std(values) / 10:.0e}") or 1.0


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, top = case.build(controls), controls.top
    problem, assumed = data.problem, False
    require_line(problem)
    sigma_x: Array | float
    correlation: Array | float = 0.0
    if data.x_errors is not None:
        sigma_x, correlation = data.x_errors.sigma, data.x_errors.correlation
    elif problem.truth is not None or "mystery" in controls.shown:
        sigma_x = controls.slider("sigma_x", _("Noise σ in z"), 0.0, 3.0, 1.0, 0.05, where=top)
        problem = controls.steps.run("problem", Call(blurred, problem, sigma_x, controls.seed))
    else:
        label = _("σ of every {x}", x=x_letter(problem))
        sigma_x, assumed = controls.real("sigma_x", label, _example(x_of(problem)), where=top), True
    sigma: Array | float | None = problem.sigma
    if sigma is None:
        sigma, assumed = controls.real("sigma_d", _("σ of every d"), _example(data.base.d), where=top), True
    sizes.require_fit(controls.turn, len(problem.d), 50)  # the search goes over the data many times
    return Call(compute, problem, sigma_x, sigma, correlation, assumed)


def compute(
    problem: Problem, sigma_x: Array | float, sigma: Array | float, correlation: Array | float, assumed: bool
) -> Result:
    x, each = x_of(problem), np.ones(len(problem.d))
    both = inversion.fit_line(x, problem.d, sigma_x, sigma, correlation)
    ignoring = inversion.fit_polynomial(x, problem.d, 1, sigma if np.all(sigma) else None)
    return Result(problem, sigma_x * each, sigma * each, assumed, both, ignoring)


def numbers(result: Result) -> Numbers:
    both, ignoring, unit = result.both, result.ignoring, coefficient_unit(result.problem, 1)
    yield _("Intercept"), Quantity(both.model[0], coefficient_unit(result.problem, 0), both.std[0])
    yield _("Slope"), Quantity(both.model[1], unit, both.std[1])
    yield (
        _("Slope with {x} taken as exact", x=x_letter(result.problem)),
        Quantity(ignoring.model[1], unit, ignoring.std[1]),
    )
    yield "χ²", both.chi2


def findings(result: Result) -> Iterator[Finding]:
    both, ignoring, letter = result.both, result.ignoring, x_letter(result.problem)
    if result.assumed:
        yield Finding("**The data do not state both errors**, so all this rests on the σ that you set in the sidebar.")
    if not result.sigma_x.any():
        yield Finding("With no error in {x}, the two lines are one.", x=letter)
    else:
        yield Finding(
            "Taking {x} as exact moves the slope by **{shift:.2f}** of its standard deviations.",
            x=letter,
            shift=abs(ignoring.model[1] - both.model[1]) / both.std[1],
        )
    if result.sigma_x.any() and ignoring.std[1] < both.std[1] / 1.1:
        yield Finding("It also makes its error bar {ratio:.1f} times too small.", ratio=both.std[1] / ignoring.std[1])
    if not both.degrees_of_freedom:
        yield Finding("The fit is exact by construction, so χ² cannot test it.")
    elif both.p_value < 0.01:
        yield Finding("**The residuals are too large for the stated σ**, so do not trust errors that rest on it.")
    elif both.p_value > 0.99:
        yield Finding("The fit is too good to be true: the stated uncertainties are probably too large.")
    else:
        yield Finding("The residuals are as large as the stated uncertainties predict.")
    yield from cautions(both.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, letter = result.problem, x_letter(result.problem)
    x, d, ends = x_of(problem), problem.d, across(problem, count=2)
    barred = slice(None) if len(x) <= 200 else slice(0)
    drawn = [
        layers.error_bars(x[barred], d[barred], result.sigma[barred]),
        layers.segments((x - result.sigma_x)[barred], d[barred], (x + result.sigma_x)[barred], d[barred]),
        layers.points(x, d, _("Data ± σ"), size=45 if len(x) <= 200 else 12),
        *true_line(problem, ends),
        layers.line(ends, curve(problem, result.ignoring.model, ends), _("{x} taken as exact", x=letter), OTHER),
        layers.line(ends, curve(problem, result.both.model, ends), _("Errors in both")),
    ]
    alt_text = _("The points with both error bars, and the lines that heed and ignore the errors in {x}", x=letter)
    screen.plot(plots.plot(drawn, *figures.data_axes(problem), alt_text, height=320))
    screen.report(problem, result.both, [_("Intercept"), _("Slope")])
