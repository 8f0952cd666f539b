"""A priori, a posteriori, and the general formula."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, layers, report, state, text
from pages.ui.layers import ESTIMATE, OTHER, THIRD, Axis
from pages.ui.report import Number

from . import Fits

TITLE = "Covariances"


def show(both: Fits) -> None:
    fit = both.weighted
    hint = "W = σ₀² cov(d)⁻¹. It scales the variance factor, and never moves the estimate."
    unit_variance = controls.log_slider(
        "variance", "Variance of unit weight σ₀²", (-4, 4), 1.0, steps=(1, 2, 5), where=state.now().top, help=hint
    )
    scale = unit_variance if fit.a_priori else 1.0  # W over the weights that the fit used; explicit ones are W itself
    factor, inverse = scale * fit.variance_factor, fit.cofactor / scale
    matrices = {"A priori": (r"\sigma_0^2 (G^T W G)^{-1}", unit_variance * inverse, ESTIMATE)}
    if fit.degrees_of_freedom:
        matrices["A posteriori"] = (r"\hat\sigma_0^2 (G^T W G)^{-1}", factor * inverse, OTHER)
    if both.noise:
        matrices["General formula"] = (r"K\,\mathrm{cov}(d)\,K^T", both.covariance(fit), THIRD)
    left, right = st.columns([3, 2]) if len(fit.model) <= 2 else (st.container(), st.container())
    with left:
        for name, (formula, values, _) in matrices.items():
            text.equations(rf"\text{{{name}: }} {formula}", f"= {text.matrix(values, most=6)}")
    with right:
        if len(fit.model) > 1:
            drawn = [
                layers.line(
                    *layers.xy(inversion.ellipse(fit.model[:2], values[:2, :2])), name, colour, dashed=colour == THIRD
                )
                for name, (_, values, colour) in matrices.items()
            ]
            charts.plot(
                drawn,
                Axis(both.names[0]),
                Axis(both.names[1]),
                "The 95 % ellipse of each covariance",
                title="95 % ellipses",
                height=250,
            )

    if not fit.degrees_of_freedom:
        reading = (
            "With N = M the residuals are zero, "
            "so the noise cannot be estimated and there is no a posteriori covariance."
        )
    else:
        reading = f"The residuals put σ₀² at {text.number(factor, 4)}; you stated {text.number(unit_variance)}."
    if both.noise and np.allclose(matrices["A priori"][1], matrices["General formula"][1], rtol=1e-6, atol=0):
        reading += (
            " W is σ₀² times the inverse covariance of the data, so the general formula shrinks to the a priori one."
        )
    elif both.noise:
        reading += " W is **not** σ₀² times the inverse covariance of the data, so only the general formula is right."
    numbers = [
        Number("Variance factor", factor, f"{scale!r} * weighted.variance_factor"),
        Number(
            "First variance, a priori",
            unit_variance * inverse[0, 0],
            f"{unit_variance / scale!r} * weighted.cofactor[0, 0]",
        ),
        Number(
            "First variance, a posteriori", factor * inverse[0, 0], "weighted.variance_factor * weighted.cofactor[0, 0]"
        ),
    ]
    report.show(both.data, reading, both.code, numbers, fit)
