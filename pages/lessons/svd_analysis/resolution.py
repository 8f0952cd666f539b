"""What a truncation gives in resolution, and costs in variance."""

import numpy as np

from pages.ui import charts, controls, figures, layers, maps, report, state
from pages.ui.data import require_dense
from pages.ui.layers import DATA, ESTIMATE, TRUTH, Axis
from pages.ui.report import Number

from . import Analysis

TITLE = "Resolution"


def show(analysis: Analysis) -> None:
    problem, parts, fit, kept = analysis.data.problem, analysis.parts, analysis.fit, analysis.kept
    size = len(fit.model)
    require_dense(problem, side=max(problem.G.shape))
    spike = controls.slider("cell", "Parameter of the spike test", 1, size, size // 2 + 1, where=state.now().top) - 1
    spreads, variances = parts.trade_off()
    unit = parts.solve(problem.d, kept, noise=problem.noise or 1.0)
    with charts.row(3):
        maps.matrix(fit.model_resolution, "Model resolution", "Estimated parameter", "True parameter", height=210)
        maps.matrix(fit.data_resolution, "Data resolution", "Predicted datum", "Observed datum", height=210)
        now = layers.marker(spreads[kept - 1 : kept], variances[kept - 1 : kept], "This cut", ESTIMATE)
        axes = Axis("Spread of resolution ‖R − I‖²"), Axis("Total variance over σ²", log=True)
        charts.plot(
            [layers.line(spreads, variances, "", DATA), now],
            *axes,
            "Variance against spread",
            title="The trade",
            height=210,
        )
    reading = (
        f"With {kept} values, a spike in parameter {spike + 1} keeps "
        f"**{100 * fit.resolution_diagonal[spike]:.3g} %** of its height. "
        "Every value that is kept sharpens the resolution, and adds σ²/s² to the variance."
    )
    reading += report.cautions(fit)
    numbers = [
        Number("Resolution there", fit.resolution_diagonal[spike], f"fit.resolution_diagonal[{spike}]"),
        Number("Total variance over σ²", np.trace(unit.cofactor), "np.trace(fit.cofactor)"),
    ]
    report.show(analysis.data, reading, analysis.code, numbers, fit)
    with charts.row(3):
        figures.model(problem, fit.model, "Solution", height=210)
        place = layers.upright(figures.model_axes(problem)[0][spike], "Spike", TRUTH)
        figures.pattern(problem, fit.point_spread(spike), "Spike test", "Image of a unit spike", place, height=210)
        figures.pattern(
            problem,
            unit.std**2,
            "Variances",
            "Variance, a priori" if problem.noise else "Variance for σ = 1",
            signed=False,
            height=210,
        )
