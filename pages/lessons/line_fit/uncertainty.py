"""The covariance ellipse, and what the spread of z does to it."""

from dataclasses import replace

import numpy as np

import inversion
from pages.ui import charts, figures, fits, layers, report, state
from pages.ui.data import Data
from pages.ui.layers import ESTIMATE, OTHER, TRUTH, Axis
from pages.ui.report import Number

from . import model

TITLE = "Uncertainty"


def show(data: Data) -> None:
    problem = data.problem
    chosen = model(problem)
    fit, call = chosen.fit()
    if len(fit.model) < 2:
        raise inversion.InversionError("An ellipse needs two parameters. Raise the degree, or fit an intercept.")
    if fit.notes:
        raise inversion.InversionError(fit.notes[0])
    designs = {"Current z": (fit, ESTIMATE)}
    spread = float(state.now().shown.get("spread", 10))
    if spread < 10:
        wide = replace(problem, x=5 + (problem.x - 5) * 10 / spread)
        designs["z spread over 0…10"] = replace(chosen, problem=wide).fit()[0], OTHER

    with charts.row(2):
        if chosen.degree is None:
            figures.residuals(problem, fit.residuals, height=280)
        else:
            x = fits.across(problem)
            middle = fit.predict(x).value
            bands = [
                layers.band(x, middle, each.predict(x).std, name, colour, 0.4)
                for name, (each, colour) in designs.items()
            ]
            drawn = [*bands, *fits.true_line(problem, x), layers.points(problem.x, problem.d, "Data", size=25)]
            charts.plot(
                drawn,
                *chosen.axes,
                "The one-sigma band of the fitted curve",
                title="The 1σ band of the curve",
                height=280,
            )
        drawn = [
            layers.line(*layers.xy(inversion.ellipse(fit.model[:2], each.covariance[:2, :2])), name, colour)
            for name, (each, colour) in designs.items()
        ]
        drawn.append(layers.points(*layers.xy(fit.model[:2]), "", ESTIMATE))
        if problem.truth is not None:
            drawn.append(layers.marker(*layers.xy(problem.truth[:2]), "Truth", TRUTH))
        axes = [Axis(name) for name in chosen.names[:2]]
        charts.plot(
            drawn, axes[0], axes[1], "The covariance ellipse of two parameters", title="The 95 % ellipse", height=280
        )

    correlation = fit.cofactor[0, 1] / np.sqrt(fit.cofactor[0, 0] * fit.cofactor[1, 1])
    reading = (
        f"The errors of the two parameters have a correlation of {correlation:.3f}: it is what tilts the ellipse. "
    )
    if spread < 10 and fit.std[1]:
        ratio = fit.std[1] / designs["z spread over 0…10"][0].std[1]
        reading += f"Clustering z makes the slope **{ratio:.3g} times** as uncertain as spreading it would. "
    elif "spread" in state.now().shown:
        reading += "Narrow the spread of z to see both figures widen. "
    numbers = [Number(f"± σ of {name}", fit.std[at], f"fit.std[{at}]") for at, name in enumerate(chosen.names[:2])]
    report.show(data, reading + fits.basis(fit), f"fit = {call}", numbers, fit, chosen.names)
