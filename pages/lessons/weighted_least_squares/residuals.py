"""The χ² test, standardised residuals and leverage."""

import numpy as np

from pages.ui import charts, figures, layers, report, text
from pages.ui.layers import ESTIMATE, Axis
from pages.ui.report import Number

from . import Fits

TITLE = "χ² and residuals"


def show(both: Fits) -> None:
    problem, fit = both.data.problem, both.weighted
    x, axis = figures.data_axis(problem)
    size = 45 if len(x) <= 100 else 12
    with charts.row(2):
        drawn = [
            layers.level([-2, 2], "95 % limits"),
            layers.points(x, fit.standardised_residuals, "", ESTIMATE, size=size),
        ]
        charts.plot(
            drawn,
            axis,
            Axis("Residual over its own σ"),
            "Standardised residuals",
            title="Standardised residuals",
            height=250,
        )
        drawn = [
            layers.level(len(fit.model) / len(x), "Mean, M/N"),
            layers.points(x, fit.leverage, "", ESTIMATE, size=size),
        ]
        charts.plot(drawn, axis, Axis("Diagonal of GK"), "The leverage of each datum", title="Leverage", height=250)
    beyond, strongest = int(np.sum(np.abs(fit.standardised_residuals) > 2)), int(np.argmax(fit.leverage))
    verdict = fit.verdict
    if both.noise and not fit.a_priori:
        verdict = "The χ² test needs inverse variances as weights: take the weights from σ to run it."
    reading = (
        f"**{verdict}** {beyond:,} of {len(x):,} standardised residuals lie beyond ±2, where about 5 % should. "
        f"Datum {strongest + 1} has the most leverage, {fit.leverage[strongest]:.2f}.{report.notes(fit)}"
    )
    numbers = [
        Number("χ²" if fit.a_priori else "eᵀWe", fit.chi2, "weighted.chi2"),
        Number("Degrees of freedom", fit.degrees_of_freedom, "weighted.degrees_of_freedom"),
        Number("p-value", fit.p_value, "weighted.p_value"),
    ]
    report.show(both.data, reading, both.code, numbers, fit)
    if len(x) <= 6:
        columns = problem.d, fit.predicted, fit.residuals, fit.standardised_residuals, fit.leverage
        text.table(["Datum", "d", "Gm", "d − Gm", "Standardised", "Leverage"], zip(range(1, 7), *columns, strict=False))
