"""The least-squares curve with its bands and residuals."""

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
    if chosen.degree is None:
        ends = [problem.d.min(), problem.d.max()]
        drawn = [layers.line(ends, ends, "Perfect fit"), layers.points(fit.predicted, problem.d, "Data")]
        charts.plot(drawn, Axis("Predicted"), chosen.axes[1], "Observed against predicted data")
    else:
        x = fits.across(problem)
        curve = fit.predict(x)
        drawn = [
            layers.band(x, curve.value, curve.prediction, "95 % prediction", layers.MORE[0], 0.18),
            layers.band(x, curve.value, curve.confidence, "95 % confidence", layers.ESTIMATE, 0.3),
            *fits.true_line(problem, x),
            layers.line(x, curve.value, "Estimate"),
            *figures.observed(problem),
        ]
        charts.plot(drawn, *chosen.axes, "The data, the fitted curve, and its confidence and prediction bands")

    numbers = []
    for at, number in enumerate(chosen.numbers(fit)):
        numbers += [number, Number(f"± σ of {number.label}", fit.std[at], f"fit.std[{at}]")]
    reading = f"{text.count(len(problem.d), 'point')} and {text.count(len(fit.model), 'parameter')}. {fits.basis(fit)}"
    if fit.a_priori:
        reading += f" χ² = {fit.chi2:.4g} on {fit.degrees_of_freedom:,.0f} degrees of freedom. {fit.verdict}"
    code = f'fit = {call}\nprint("All parameters", fit.model.tolist(), "±", fit.std.tolist())'
    report.show(data, reading + report.notes(fit), code, numbers, fit, chosen.names)
    if len(fit.model) > 2:
        text.table(["Parameter", "Estimate", "± σ"], zip(chosen.names, fit.model, fit.std, strict=False))
    figures.residuals(problem, fit.residuals, height=110)
