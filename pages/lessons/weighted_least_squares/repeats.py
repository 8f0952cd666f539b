"""The experiment repeated thousands of times."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import InversionError
from inversion._types import Array
from pages.charts import figures, layers, maps, plots
from pages.charts.layers import ESTIMATE, OTHER, TRUTH, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import warnings
from pages.server import limits
from pages.text.findings import Finding, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from .fits import Fits, axis_titles, doubts_about, instability, model_covariance, names_of, quantities
from .weights import fit_both

TITLE = N_("Repeats")
COMMITS = N_("You commit to the weighted fit.")
PALE_OTHER, PALE_ESTIMATE = "#f0c05a", "#8cc6f0"


@dataclass(frozen=True)
class Result:
    fits: Fits
    name: str  # of the second parameter
    plain_errors: Array  # a row for each repeat, and a column for each of the first two parameters
    weighted_errors: Array


def settings(controls: Controls, case: Case) -> Call[Result]:
    fits = fit_both(controls, case)
    count = controls.slider("repeats", _("Repeats"), 100, 10000, 3000, 100)
    if not fits.noise_is_stated:
        raise InversionError("Repeats need the σ of the data. Give one, or raise the noise.", kind="no_sigma")
    if len(fits.weighted.model) < 2:
        raise InversionError("A cloud of estimates needs two parameters.", kind="no_cloud")
    draws = count * len(fits.problem.d)
    too_many = N_("This needs {amount} random numbers, and this server allows {limit}.")
    limits.require(draws, limits.FIT_ENTRIES, too_many, N_("Ask for fewer repeats."))
    controls.turn.take(draws)
    return Call(compute, fits, names_of(fits.problem)[1], count, controls.seed)


def compute(fits: Fits, name: str, count: int, seed: int) -> Result:
    # With one seed, both estimates meet the same noise.
    plain = inversion.simulate(fits.plain, fits.sigma, covariance=fits.covariance, count=count, seed=seed)
    weighted = inversion.simulate(fits.weighted, fits.sigma, covariance=fits.covariance, count=count, seed=seed)
    return Result(fits, name, plain[:, :2], weighted[:, :2])


def numbers(result: Result) -> Numbers:
    name, plain, weighted = result.name, result.plain_errors[:, 1], result.weighted_errors[:, 1]
    unit = quantities(result.fits.problem, result.fits.weighted.model)[1].unit
    yield _("{name}: mean error, unweighted", name=name), Quantity(plain.mean(), unit)
    yield _("Its spread, unweighted"), Quantity(plain.std(), unit)
    yield _("{name}: mean error, weighted", name=name), Quantity(weighted.mean(), unit)
    yield _("Its spread, weighted"), Quantity(weighted.std(), unit)


def findings(result: Result) -> Iterator[Finding]:
    yield Finding(
        "Each dot is one of {count} experiments with the stated noise; the ellipses are the predicted 95 % regions.",
        count=len(result.plain_errors),
    )
    if result.fits.problem.truth is None:
        yield Finding("The truth is unknown, so the weighted estimate stands in for it.")
    yield Finding("That noise has zero mean and G is taken as exact, so both estimates are unbiased.")
    yield Finding(
        "In {name}, the weighted cloud is **{ratio:.3n} times** as wide.",
        name=result.name,
        ratio=result.weighted_errors[:, 1].std() / result.plain_errors[:, 1].std(),
    )
    yield from warnings(doubts_about(result.fits))
    yield from instability(result.fits)
    yield from cautions(result.fits.weighted.notes, result.fits.plain.notes)


def draw(screen: Screen, result: Result) -> None:
    fits, problem = result.fits, result.fits.problem
    if problem.truth is None:
        centre, centre_name = fits.weighted.model[:2], _("Assumed truth")
    else:
        centre, centre_name = problem.truth[:2], _("Truth")

    widest = np.maximum(result.plain_errors.std(axis=0), result.weighted_errors.std(axis=0))
    reach = np.maximum(4 * widest, 1e-9 * np.abs(centre))
    x_span, y_span = zip(centre - reach, centre + reach, strict=True)
    clouds = [(centre + result.plain_errors, PALE_OTHER), (centre + result.weighted_errors, PALE_ESTIMATE)]
    drawn = [maps.cloud(clouds, x_span, y_span)]
    for fit, name, colour in (fits.plain, _("Unweighted"), OTHER), (fits.weighted, _("Weighted"), ESTIMATE):
        drawn.append(figures.ellipse(centre, model_covariance(fits, fit), name, colour))
    drawn.append(layers.marker(*layers.xy(centre), centre_name, TRUTH))

    first, second = axis_titles(problem)
    axes = Axis(first, span=x_span), Axis(second, span=y_span)
    alt_text = _("Estimates from repeated experiments, with the predicted 95 % ellipses")
    screen.plot(plots.plot(drawn, *axes, alt_text, height=300))
    screen.report(problem, fits.weighted)
