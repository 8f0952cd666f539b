"""The weighted estimate beside the unweighted one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Problem
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, OTHER, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import warnings
from pages.lessons.shared.fits import across, curve, error_bars, is_curve, true_line
from pages.text.findings import Finding, cautions, notes
from pages.text.translation import N_, _

from .fits import Fits, doubts_about, instability, model_covariance, names_of, quantities
from .weights import fit_both

TITLE = N_("Compare")
COMMITS = N_("You commit to the weighted fit.")
BOREHOLE_KERNEL = np.asarray(inversion.cases.layers().G)


@dataclass(frozen=True)
class Result:
    fits: Fits
    names: list[str]
    plain_std: Array
    weighted_std: Array
    change: float  # the largest |log| of the ratio of the two
    lead: int  # the parameter to report


def settings(controls: Controls, case: Case) -> Call[Result]:
    fits = fit_both(controls, case)
    return Call(compute, fits, names_of(fits.problem))


def compute(fits: Fits, names: list[str]) -> Result:
    plain_std = np.sqrt(np.diag(model_covariance(fits, fits.plain)))
    weighted_std = np.sqrt(np.diag(model_covariance(fits, fits.weighted)))

    # Lead with the parameter whose error the weights change most, or the last of those that come close.
    tiny = 1e-300  # stands in for an error that is zero or unknown
    ratios = np.fmax(weighted_std, tiny) / np.fmax(plain_std, tiny)
    changes = np.abs(np.log(ratios[: len(names)]))
    close = np.flatnonzero(changes >= 0.8 * changes.max() - 1e-9)
    return Result(fits, names, plain_std, weighted_std, changes.max(), int(close[-1]))


def numbers(result: Result) -> Numbers:
    at, fits = result.lead, result.fits
    plain = quantities(fits.problem, fits.plain.model, result.plain_std)
    weighted = quantities(fits.problem, fits.weighted.model, result.weighted_std)
    yield _("{name}, unweighted", name=result.names[at]), plain[at]
    yield _("{name}, weighted", name=result.names[at]), weighted[at]


def _is_layered(problem: Problem) -> bool:
    """Whether the parameters are the slownesses of the borehole's layers, in its units."""
    if problem.z is None or not isinstance(problem.G, np.ndarray):
        return False
    return np.array_equal(problem.G, BOREHOLE_KERNEL)


def _velocities(result: Result) -> Iterator[Finding]:
    yield Finding(
        "Times are linear in slowness s. The velocities follow as 1/s, with errors σ/s² to first order: "
        "the same error in slowness matters more in a fast layer."
    )
    slowness = np.concatenate([result.fits.plain.model, result.fits.weighted.model])
    std = np.concatenate([result.plain_std, result.weighted_std])
    if np.any(std > 0.2 * slowness):
        yield Finding(
            "**Where σ is over a fifth of the slowness, that is a poor guide**: the velocity's error is skewed upward."
        )
    if np.any(slowness <= 0):
        yield Finding("A slowness that is not positive has no velocity, and none is drawn.")


def _gain(result: Result) -> Finding:
    plain, weighted, at = result.fits.plain.model, result.fits.weighted.model, result.lead
    # Explicit weights can leave the errors as they are, and still move the estimate.
    negligible = 1e-6 * (np.abs(plain) + result.plain_std)
    if result.change < 1e-9 and np.all(np.abs(weighted - plain) <= negligible):
        return Finding("These weights change nothing: both estimates are the same.")
    return Finding(
        "With the weights, the standard deviation of {name} is **{ratio:.3g} times** what it is without.",
        name=result.names[at],
        ratio=result.weighted_std[at] / result.plain_std[at],
    )


def findings(result: Result) -> Iterator[Finding]:
    fits = result.fits
    if fits.noise_is_stated:
        yield _gain(result)
        yield Finding("Error bars are a priori.")
        yield from cautions(fits.weighted.notes, fits.plain.notes)
    else:
        yield Finding("No σ is stated, so only explicit weights can make the two differ.")
        yield from error_bars(fits.weighted)
        unequal = fits.weights is not None and np.ptp(fits.weights[fits.weights > 0]) > 0
        if unequal and fits.weighted.degrees_of_freedom:
            yield Finding("Each fit takes its own weights to match the noise, so at most one has the right error bars.")
        yield from notes(fits.weighted.notes, fits.plain.notes)
    yield from warnings(doubts_about(fits))
    if _is_layered(fits.problem):
        yield from _velocities(result)
    yield from instability(fits)


def _data(fits: Fits) -> Chart:
    problem = fits.problem
    if is_curve(problem):
        x = across(problem, count=2)
        drawn = true_line(problem, x)
        plain, weighted = curve(problem, fits.plain.model, x), curve(problem, fits.weighted.model, x)
    else:
        x = figures.data_axis(problem)[0]
        drawn = []
        plain, weighted = fits.plain.predicted, fits.weighted.predicted
    drawn += [
        layers.line(x, plain, _("Unweighted"), OTHER),
        layers.line(x, weighted, _("Weighted"), ESTIMATE),
        *figures.observed(problem),
    ]
    alt_text = _("The data with the weighted and unweighted fits")
    return plots.plot(drawn, *figures.data_axes(problem), alt_text, height=250)


def _parameters(
    problem: Problem, plain: tuple[Array, Array], weighted: tuple[Array, Array], truth: Array | None, label: str
) -> Chart:
    """`plain` and `weighted` are values with their standard deviations."""
    count = problem.G.shape[1]
    z = np.arange(1.0, count + 1)
    drawn = []
    if truth is not None:
        drawn.append(layers.segments(z - 0.35, truth, z + 0.35, truth, _("Truth"), TRUTH, strokeWidth=2))
    estimates = (z - 0.12, plain, _("Unweighted"), OTHER), (z + 0.12, weighted, _("Weighted"), ESTIMATE)
    for x, (values, std), name, colour in estimates:
        drawn.append(layers.error_bars(x, values, std, colour, strokeWidth=2))
        drawn.append(layers.points(x, values, name, colour, size=60))
    along = Axis(_("Parameter") if problem.z is None else _("Layer"), whole=True, span=(0.5, count + 0.5))
    return plots.plot(drawn, along, Axis(label), _("{label} with one-sigma error bars", label=label), height=250)


def draw(screen: Screen, result: Result) -> None:
    fits, problem = result.fits, result.fits.problem
    plain, weighted = (fits.plain.model, result.plain_std), (fits.weighted.model, result.weighted_std)
    charts = [_data(fits)]
    if not is_curve(problem):
        charts.append(_parameters(problem, plain, weighted, problem.truth, problem.labels.get("m", _("Estimate"))))
    if _is_layered(problem):
        truth = None if problem.truth is None else inversion.velocity(problem.truth)[0]
        velocities = inversion.velocity(*plain), inversion.velocity(*weighted)
        charts.append(_parameters(problem, *velocities, truth, _("Velocity (m/ms)")))
    screen.row(*charts)
    screen.report(problem, fits.weighted)
    header = [_("Parameter"), _("Unweighted ± σ"), _("Weighted ± σ")]
    columns = quantities(problem, *plain), quantities(problem, *weighted)
    screen.table(header, zip(result.names, *columns, strict=False))
