"""Where the rays go, and how well the times are fitted."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

import inversion
from inversion import Estimate, Problem
from pages.charts import figures, layers, plots
from pages.charts.layers import Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import in_data_units
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .inverting import build_survey, invert
from .sections import coverage_map, missed_cells

TITLE = N_("Coverage and fit")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    misfit: float


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = build_survey(controls, case)
    return Call(compute, data.problem, invert(controls, data).fit)


def misfit_of(problem: Problem, fit: Estimate) -> float:
    """χ², or the RMS residual where σ is unknown."""
    if problem.sigma is None:
        return in_data_units(problem, inversion.rms(fit.residuals))
    return inversion.distance(fit.residuals / problem.sigma) ** 2


def misfit_label(problem: Problem) -> str:
    if problem.sigma is None:
        return _("RMS residual")
    return _("χ² (N = {count})", count=len(problem.d))


def compute(problem: Problem, fit: Estimate) -> Result:
    return Result(problem, fit, misfit_of(problem, fit))


def numbers(result: Result) -> Numbers:
    yield misfit_label(result.problem), result.misfit


def findings(result: Result) -> Iterator[Finding]:
    missed, cells = missed_cells(result.problem), len(result.fit.model)
    if not missed:
        yield Finding("Every cell is crossed by a ray.")
    elif missed == cells:
        yield Finding("No ray crosses the grid.")
    else:
        yield Finding.plural(
            "{count} of {cells} cells has no ray (grey).",
            "{count} of {cells} cells have no ray (grey).",
            missed,
            cells=cells,
        )
    if result.problem.sigma is not None:
        yield _against_noise(result)
    yield from _one_sign(result)
    yield from cautions(result.fit.notes)


def _against_noise(result: Result) -> Finding:
    """The residuals of the true model are the noise itself, so its χ² has N degrees of freedom."""
    count = len(result.problem.d)
    ratio = result.misfit / count
    if result.problem.covariance is not None:
        return Finding("χ² is **{ratio:.3g} times N**, leaving out any correlation of the errors.", ratio=ratio)
    low, high = special.chdtri(count, [0.975, 0.025]) / count
    if ratio > high:
        template = N_(
            "χ² is **{ratio:.3g} times N**, above the {low:.3g} to {high:.3g} that noise alone gives 95 % of the time. "
            "Probably the model leaves signal unexplained, or σ is too small."
        )
    elif ratio < low:
        template = N_(
            "χ² is **{ratio:.3g} times N**, below the {low:.3g} to {high:.3g} that noise alone gives 95 % of the time. "
            "Probably the model fits some of the noise, or σ is too large."
        )
    else:
        template = N_(
            "χ² is **{ratio:.3g} times N**, within the {low:.3g} to {high:.3g} that noise alone gives 95 % of the time."
        )
    return Finding(template, ratio=ratio, low=low, high=high)


def _one_sign(result: Result) -> Iterator[Finding]:
    residuals = result.fit.residuals
    if len(residuals) < 10:
        return
    rounding = 1e-9 * np.abs(result.problem.d).max()
    if np.mean(residuals > rounding) > 0.925:
        yield Finding("Nearly all the residuals have **one sign**: the model is too fast along those rays.")
    elif np.mean(residuals < -rounding) > 0.925:
        yield Finding("Nearly all the residuals have **one sign**: the model is too slow along those rays.")


def _times(problem: Problem, fit: Estimate) -> Chart:
    ends = [problem.d.min(), problem.d.max()]
    drawn = [layers.line(ends, ends, _("Perfect fit")), layers.points(problem.d, fit.predicted, _("Rays"), size=20)]
    label = problem.labels.get("d", _("Time"))
    axes = Axis(_("{time}, observed", time=label)), Axis(_("{time}, predicted", time=label))
    return plots.plot(drawn, *axes, _("Predicted against observed times"), title=_("Data fit"), height=250)


def draw(screen: Screen, result: Result) -> None:
    problem, fit = result.problem, result.fit
    screen.row(coverage_map(problem), _times(problem, fit), figures.residuals(problem, fit.residuals, height=250))
    screen.report(problem, fit)
