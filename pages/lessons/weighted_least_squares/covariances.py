"""A priori, a posteriori, and the general formula."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion._types import Array
from pages.charts import layers, plots
from pages.charts.layers import ESTIMATE, OTHER, THIRD, Axis
from pages.charts.plots import Chart
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.frame.steps import Call
from pages.frame.view import Numbers
from pages.text import markup
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .fits import Fits, model_covariance, names_of
from .weights import fit_both

TITLE = N_("Covariances")


@dataclass(frozen=True)
class Result:
    fits: Fits
    unit_variance: float  # σ₀² as stated
    variance_factor: float  # σ₀² from the residuals; NaN with no degrees of freedom
    a_priori: Array
    a_posteriori: Array
    general: Array | None  # it needs the stated noise


def settings(controls: Controls, case: Case) -> Call[Result]:
    fits = fit_both(controls, case)
    hint = _("W = σ₀² cov(d)⁻¹. It scales the variance factor, and never moves the estimate.")
    unit_variance = controls.log_slider(
        "variance", _("Variance of unit weight σ₀²"), (-4, 4), 1.0, steps=(1, 2, 5), where=controls.top, help=hint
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


def _agree(first: Array, second: Array) -> bool:
    """Each entry is judged against its two standard deviations, since one that should be zero holds only rounding."""
    std = np.sqrt(np.diag(second))
    return bool(np.all(np.abs(first - second) <= 1e-6 * np.outer(std, std)))


def findings(result: Result) -> Iterator[Finding]:
    fit = result.fits.weighted
    if fit.degrees_of_freedom:
        yield Finding(
            "The residuals put σ₀² at {found:.4n}; you stated {stated}.",
            found=result.variance_factor,
            stated=result.unit_variance,
        )
    else:
        yield Finding(
            "With N = M the residuals are zero, "
            "so the noise cannot be estimated and there is no a posteriori covariance."
        )
    if result.general is not None:
        if fit.a_priori or _agree(result.a_priori, result.general):
            yield Finding(
                "W is σ₀² times the inverse covariance of the data, so the general formula shrinks to the a priori one."
            )
        else:
            yield Finding(
                "W is **not** σ₀² times the inverse covariance of the data, so only the general formula is right."
            )
    yield from cautions(fit.notes)


def _covariances(result: Result) -> Iterator[tuple[str, str, Array, str]]:
    """The name, formula, matrix and colour of each that exists."""
    yield _("A priori"), r"\sigma_0^2 (G^T W G)^{-1}", result.a_priori, ESTIMATE
    if result.fits.weighted.degrees_of_freedom:
        yield _("A posteriori"), r"\hat\sigma_0^2 (G^T W G)^{-1}", result.a_posteriori, OTHER
    if result.general is not None:
        yield _("General formula"), r"K\,\mathrm{cov}(d)\,K^T", result.general, THIRD


def _ellipses(result: Result) -> Chart:
    centre, names = result.fits.weighted.model[:2], names_of(result.fits.problem)
    drawn = []
    for name, _formula, matrix, colour in _covariances(result):
        rim = inversion.ellipse(centre, matrix[:2, :2])
        drawn.append(layers.line(*layers.xy(rim), name, colour, dashed=matrix is result.general))
    alt_text = _("The 95 % ellipse of each covariance")
    return plots.plot(drawn, Axis(names[0]), Axis(names[1]), alt_text, title=_("95 % ellipses"), height=250)


def draw(screen: Screen, result: Result) -> None:
    fit = result.fits.weighted
    if len(fit.model) <= 2:
        for_matrices, for_chart = st.columns([3, 2])
    else:
        for_matrices, for_chart = st.container(), st.container()
    with for_matrices:
        for name, formula, matrix, _colour in _covariances(result):
            screen.equations(rf"\text{{{name}: }} {formula}", f"= {markup.matrix(matrix, most=6)}")
    if len(fit.model) > 1:
        with for_chart:
            screen.plot(_ellipses(result))
    screen.report(result.fits.problem, fit)
