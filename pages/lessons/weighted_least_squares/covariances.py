"""A priori, a posteriori, and the general formula."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

from inversion._types import Array
from pages.charts import figures, plots
from pages.charts.layers import ESTIMATE, OTHER, THIRD, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import warnings
from pages.lessons.shared.fits import wider_ellipse
from pages.text import markup
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .fits import Fits, axis_titles, doubts_about, model_covariance
from .weights import fit_both

TITLE = N_("Covariances")
ROUNDED = 0.01
"""Typed weights may be this far, relatively, from those that are meant."""
SHRINKS = N_("W is σ₀² times the inverse covariance of the data, so the general formula shrinks to the a priori one.")


@dataclass(frozen=True)
class Result:
    fits: Fits
    unit_variance: float  # σ₀² as stated
    variance_factor: float  # σ₀² from the residuals; NaN with no degrees of freedom
    a_priori: Array
    a_posteriori: Array
    general: Array | None  # it needs the stated noise


def _implied_variances(fits: Fits) -> Array | None:
    """The σ₀² that each explicit weight above 0 implies; None unless W is one multiple of the inverse covariance."""
    if fits.weights is None:
        return None
    kept = fits.weights > 0
    if fits.covariance is not None:
        covariance = fits.covariance[np.ix_(kept, kept)]
        if np.count_nonzero(covariance) > len(covariance):  # no list of weights matches correlated data
            return None
        variances = np.diag(covariance)
    elif fits.sigma is not None:
        variances = fits.sigma[kept] ** 2
    else:
        return None
    implied: Array = fits.weights[kept] * variances
    return implied if np.ptp(implied) <= ROUNDED * implied.min() else None


def settings(controls: Controls, case: Case) -> Call[Result]:
    fits = fit_both(controls, case)
    if fits.weighted.a_priori:
        hint = _("Here W = σ₀² cov(d)⁻¹, so σ₀² scales the variance factor, and neither the estimate nor its errors.")
    else:
        hint = _("The variance that you claim for a datum of weight 1. Here it scales only the a priori covariance.")
    implied = _implied_variances(fits)
    marks = [] if implied is None else [float(f"{implied.mean():.4g}")]
    label = _("Variance of unit weight σ₀²")
    unit_variance = controls.log_slider(
        "variance", label, (-4, 4), 1.0, also=marks, steps=(1, 2, 5), where=controls.top, help=hint
    )
    return Call(compute, fits, unit_variance)


def compute(fits: Fits, unit_variance: float) -> Result:
    fit = fits.weighted
    # A fit to the stated noise used cov(d)⁻¹, and W is σ₀² times that. Explicit weights are W itself.
    scale = unit_variance if fit.a_priori else 1.0
    inverse = fit.cofactor / scale  # (GᵀWG)⁻¹
    variance_factor = scale * fit.variance_factor
    general = model_covariance(fits, fit) if fits.noise_is_stated else None
    return Result(fits, unit_variance, variance_factor, unit_variance * inverse, variance_factor * inverse, general)


def numbers(result: Result) -> Numbers:
    yield _("Variance factor"), result.variance_factor
    yield _("First variance, a priori"), result.a_priori[0, 0]
    yield _("First variance, a posteriori"), result.a_posteriori[0, 0]


def _explicit_weights(result: Result, weights: Array) -> Iterator[Finding]:
    """How they stand to the stated noise, and so which formulas hold."""
    implied = _implied_variances(result.fits)
    if implied is None:
        yield Finding(
            "W is **not** σ₀² times the inverse covariance of the data, for any σ₀². The general formula holds for "
            "any weights, given the stated noise; the others need not, and their ellipses need not cover 95 %."
        )
        return
    unit = float(implied.mean())
    ratio = result.unit_variance / unit
    if abs(ratio - 1) <= ROUNDED:
        yield Finding(SHRINKS)
        mismatch = np.abs(implied / result.unit_variance - 1).max()
    else:
        yield Finding(
            "W is σ₀² times the inverse covariance of the data, but with **σ₀² = {unit:.4n}**. So the a priori "
            "covariance is {ratio:.3n} times what it should be; set σ₀² to {unit:.4n} and it meets the general one.",
            unit=unit,
            ratio=ratio,
        )
        mismatch = np.abs(implied / unit - 1).max()
    if mismatch > 1e-6:
        yield Finding("The weights match to about {percent:.1n} %.", percent=100 * mismatch)
    if not weights.all():
        yield Finding("Data of weight 0 are left out.")


def findings(result: Result) -> Iterator[Finding]:
    fits, fit = result.fits, result.fits.weighted
    if fit.degrees_of_freedom:
        yield Finding(
            "The residuals put σ₀² at {found:.4n}; you stated {stated}.",
            found=result.variance_factor,
            stated=result.unit_variance,
        )
    else:
        yield Finding(
            "No degrees of freedom are left, so the noise cannot be estimated and there is no a posteriori covariance."
        )
    if not fits.noise_is_stated:
        yield Finding("No σ is stated, so each datum is taken to have the variance σ₀² over its weight.")
    elif fits.weights is None:
        yield Finding(SHRINKS)
    else:
        yield from _explicit_weights(result, fits.weights)
    if 0 < fit.degrees_of_freedom < 100 and len(fit.model) > 1:
        yield wider_ellipse(fit.degrees_of_freedom)
    yield from warnings(doubts_about(fits))
    yield from cautions(fit.notes)


def _covariances(result: Result) -> Iterator[tuple[str, str, Array, str]]:
    """The name, formula, matrix and colour of each that exists."""
    yield _("A priori"), r"\sigma_0^2 (G^T W G)^{-1}", result.a_priori, ESTIMATE
    if result.fits.weighted.degrees_of_freedom:
        yield _("A posteriori"), r"\hat\sigma_0^2 (G^T W G)^{-1}", result.a_posteriori, OTHER
    if result.general is not None:
        yield _("General formula"), r"K\,\mathrm{cov}(d)\,K^T", result.general, THIRD


def _ellipses(result: Result) -> Chart:
    fit, names = result.fits.weighted, axis_titles(result.fits.problem)
    drawn = []
    for name, _formula, matrix, colour in _covariances(result):
        freedom = fit.degrees_of_freedom if matrix is result.a_posteriori else None
        drawn.append(figures.ellipse(fit.model, matrix, name, colour, freedom, dashed=matrix is result.general))
    alt_text = _("The ellipse of each covariance: 95 % if its assumptions hold")
    return plots.plot(drawn, Axis(names[0]), Axis(names[1]), alt_text, title=_("Nominal 95 % ellipses"), height=250)


def draw(screen: Screen, result: Result) -> None:
    fit = result.fits.weighted
    if len(fit.model) <= 2:
        for_matrices, for_chart = st.columns([3, 2])
    else:
        for_matrices, for_chart = st.container(), st.container()
    with for_matrices:
        for name, formula, matrix, _colour in _covariances(result):
            screen.equations(rf"\text{{{name}}} \quad {formula}", f"= {markup.matrix(matrix, most=6)}")
    if len(fit.model) > 1:
        with for_chart:
            screen.plot(_ellipses(result))
    screen.report(result.fits.problem, fit)
