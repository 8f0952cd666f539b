"""Where the rays go, and how well the times are fitted."""

import numpy as np

import inversion
from pages.ui import charts, figures, layers, maps, report
from pages.ui.layers import Axis
from pages.ui.maps import Scale
from pages.ui.report import Number

from . import Inverted

TITLE = "Coverage and fit"


def coverage(problem: inversion.Problem) -> None:
    lengths = problem.coverage
    scale = Scale.over(f"Length of ray ({problem.labels.get('length', 'm')})", lengths, amount=True)
    maps.section(problem, np.where(lengths > 0, lengths, np.nan), scale, "Ray coverage", maps.rays(problem))


def misfit(result: Inverted) -> Number:
    problem, residuals = result.data.problem, result.fit.residuals
    if problem.sigma is None:
        return Number("RMS residual", inversion.rms(residuals), "inversion.rms(fit.residuals)")
    chi2 = inversion.distance(residuals / problem.sigma) ** 2
    return Number(f"χ² (N = {len(problem.d)})", chi2, "inversion.distance(fit.residuals / problem.sigma) ** 2")


def show(result: Inverted) -> None:
    problem, fit = result.data.problem, result.fit
    ends = [problem.d.min(), problem.d.max()]
    with charts.row(3):
        coverage(problem)
        drawn = [layers.line(ends, ends, "Perfect fit"), layers.points(problem.d, fit.predicted, "Rays", size=20)]
        label = problem.labels.get("d", "Time")
        axes = Axis(f"{label}, observed"), Axis(f"{label}, predicted")
        charts.plot(drawn, *axes, "Predicted against observed times", title="Data fit", height=250)
        figures.residuals(problem, fit.residuals, height=250)
    number, missed = misfit(result), int(np.sum(problem.coverage == 0))
    reading = f"{missed:,} of {len(fit.model):,} cells have no ray" + (" (grey)." if missed else ".")
    if problem.sigma is not None:
        ratio = number.value / len(problem.d)
        meaning = "the model fits some of the noise" if ratio < 0.7 else "the fit is about as good as the noise allows"
        reading += (
            f" χ² is **{ratio:.3g} times N**: {'the model leaves signal unexplained' if ratio > 1.4 else meaning}."
        )
        if len(problem.d) >= 10 and abs(np.sign(fit.residuals).mean()) > 0.85:
            reading += (
                " Nearly all the residuals have **one sign**, which noise would not give: that is the prior's bias."
            )
    report.show(result.data, reading, result.code, [number], fit)
