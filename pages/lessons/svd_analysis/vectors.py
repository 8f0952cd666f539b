"""The Picard plot, a browser for singular and null vectors, and the part of d that no model reaches."""

import numpy as np

import inversion
from pages.ui import charts, controls, figures, layers, report, state
from pages.ui.data import require_dense
from pages.ui.layers import DATA, ESTIMATE, FOURTH, MORE, OTHER, Axis
from pages.ui.report import Number

from . import Analysis

TITLE = "Vectors"


def show(analysis: Analysis) -> None:
    problem, parts = analysis.data.problem, analysis.parts
    (N, M), r = problem.G.shape, parts.rank
    at = (
        controls.slider(
            "vector", "Vector", 1, max(N, M), 1, where=state.now().top, help="Past the rank come the null vectors."
        )
        - 1
    )
    if at >= r:
        require_dense(problem, side=max(N, M))
    numbers, values, beta = analysis.numbers[:r], parts.singular_values[:r], np.abs(parts.coefficients(problem.d)[:r])
    x, axis = figures.data_axis(problem)
    drawn = [
        layers.line(numbers, values, "s", DATA),
        layers.line(numbers, beta, "|u·d|", OTHER, strokeWidth=1, point=r <= 30),
        layers.line(numbers, beta / values, "|u·d| / s", MORE[1], strokeWidth=1, point=r <= 30),
        layers.level([problem.noise] if problem.noise else [], "Noise σ", FOURTH),
        layers.upright(analysis.kept, "Cut", ESTIMATE),
        layers.marker(numbers[at : at + 1], values[at : at + 1], "Vectors below", ESTIMATE),
    ]
    axes = Axis("Number", whole=True), Axis("Magnitude", log=True)
    charts.plot(drawn, *axes, "The Picard plot", title="Picard plot", height=150)
    outside = parts.unreachable(problem.d) * (r < N)
    with charts.row(3):
        if at < M:
            vector = parts.V[:, at] if at < r else parts.model_null_space[:, at - r]
            figures.pattern(
                problem, vector, "Model vector v" if at < r else "Null vector of the model", "Component", height=190
            )
        if at < N:
            vector = parts.U[:, at] if at < r else parts.data_null_space[:, at - r]
            title = "Data vector u" if at < r else "Null vector of the data"
            charts.plot(
                [layers.level(0), layers.line(x, vector, point=N <= 30)],
                axis,
                Axis("Component"),
                title,
                title=title,
                height=150,
            )
        drawn = [
            layers.line(x, analysis.fit.residuals, "Residual", strokeWidth=1.2),
            layers.line(x, outside, "U₀U₀ᵀd", OTHER, dashed=True),
        ]
        alt = "With every value kept, the residual is the part of d in U₀"
        charts.plot(drawn, axis, Axis(figures.residual_label(problem)), alt, title="Residual, and d in U₀", height=125)

    if at < r:
        reading = f"For pair {at + 1}, Gv = {values[at]:.4g} u. "
    else:
        reading = f"Number {at + 1} is past the rank, {r}: no datum sees such a v, and no model makes such a u. "
    if problem.noise:
        reading += (
            f"Of the {r} coefficients |u·d|, {np.sum(beta > 3 * problem.noise)} stand above 3σ; "
            "dividing the others by s only magnifies noise."
        )
    shown = [
        report.misfit(analysis.fit),
        Number("Part of d in U₀", inversion.distance(outside), "inversion.distance(parts.unreachable(problem.d))"),
    ]
    report.show(analysis.data, reading, analysis.code, shown, analysis.fit)
