"""The least-squares curve with its bands and residuals."""

from dataclasses import replace

import numpy as np

from pages.ui import charts, figures, fits, layers, report, text
from pages.ui.data import Data
from pages.ui.layers import Axis
from pages.ui.report import Number

from . import model

TITLE = "Fit"


def show(data: Data) -> None:
    problem = data.problem
    chosen = model(problem)
    fit, call = chosen.fit()
    along, warning = None, ""
    if chosen.degree is None:
        ends = [problem.d.min(), problem.d.max()]
        drawn = [layers.line(ends, ends, "Perfect fit"), layers.points(fit.predicted, problem.d, "Data")]
        charts.plot(drawn, Axis("Predicted"), chosen.axes[1], "Observed against predicted data")
    else:
        x = fits.across(problem)
        if chosen.degree > 2:  # it wiggles most among the points, however close they are
            x = np.union1d(x, np.linspace(problem.x.min(), problem.x.max(), 100))
        curve = fit.predict(x)
        drawn = [
            layers.band(x, curve.value, curve.prediction, "95 % prediction", layers.MORE[0], 0.18),
            layers.band(x, curve.value, curve.confidence, "95 % confidence", layers.ESTIMATE, 0.3),
            *fits.true_line(problem, x),
            layers.line(x, curve.value, "Estimate"),
            *figures.observed(problem),
        ]
        along, upward = (
            replace(of, span=charts.span(drawn, name, of)) for name, of in zip("xy", chosen.axes, strict=True)
        )
        reach = 2 * np.ptp(problem.d)
        if np.ptp(curve.value) > 10 * reach > 0:
            upward = replace(upward, span=(problem.d.min() - reach, problem.d.max() + reach))
            warning = " **Away from the points the curve runs off the chart**: no data hold it there."
        alt = "The data, the fitted curve, and its confidence and prediction bands"
        charts.plot(drawn, along, replace(upward, steady=True), alt)

    numbers = []
    for at, number in enumerate(chosen.numbers(fit)):
        numbers += [number, Number(f"± σ of {number.label}", fit.std[at], f"fit.std[{at}]")]
    reading = f"{text.count(len(problem.d), 'point')} and {text.count(len(fit.model), 'parameter')}. {fits.basis(fit)}"
    if fit.a_priori:
        reading += f" χ² = {fit.chi2:.4g} on {fit.degrees_of_freedom:,.0f} degrees of freedom. {fit.verdict}"
    code = f'fit = {call}\nprint("All parameters", fit.model.tolist(), "±", fit.std.tolist())'
    report.show(data, reading + warning + report.notes(fit), code, numbers, fit, chosen.names)
    if len(fit.model) > 2:
        text.table(["Parameter", "Estimate", "± σ"], zip(chosen.names, fit.model, fit.std, strict=False))
    figures.residuals(problem, fit.residuals, height=110, under=along)
