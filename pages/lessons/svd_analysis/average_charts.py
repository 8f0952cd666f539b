"""The pictures of the Averages view."""

import numpy as np

from pages.charts import draws, figures, layers, maps, plots
from pages.charts.layers import DATA, ESTIMATE, OTHER, Axis
from pages.charts.plots import Chart
from pages.charts.scales import Scale
from pages.frame.downloads import WithErrors
from pages.lessons.shared.places import distance_unit
from pages.lessons.shared.units import with_unit
from pages.text.translation import _

from .kernels import Average


def trade_chart(result: Average) -> Chart:
    total = result.row.sum()
    scaled = [total] if abs(total) > 0.01 else []
    spreads, gains = result.trade
    drawn = [
        layers.line(spreads, gains**2, "", DATA),
        layers.marker(result.spread(result.kernel), result.gain**2, _("This kernel"), ESTIMATE),
        layers.marker(
            [result.spread(result.row / each) for each in scaled],
            [(result.row_gain / each) ** 2 for each in scaled],
            _("The row, scaled to sum to 1"),
            OTHER,
            "square",
        ),
    ]
    reaches_zero = spreads.min() <= 1e-4 * spreads.max()
    x = Axis(with_unit(_("Spread"), distance_unit(result.problem)), log=not reaches_zero)
    y = Axis(_("Variance over σ²"), log=True)
    return plots.plot(drawn, x, y, _("Variance against spread"), title=_("The trade"), height=230)


def kernel_charts(result: Average) -> list[Chart]:
    problem, ours, theirs = result.problem, _("Backus–Gilbert"), _("Row of the resolution")
    if problem.grid:
        ring = draws.ring(problem, result.cell)
        own, other = (Scale.over(_("Weight"), each, signed=True) for each in (result.kernel, result.row))
        return [
            maps.section(problem, result.kernel, own, ours, ring, pick="cell"),
            maps.section(problem, result.row, other, theirs, ring),
        ]
    z = figures.positions(problem)
    x, _y = figures.model_axes(problem)
    drawn = [
        layers.level(0),
        layers.upright(z[result.cell]),
        figures.profile(problem, result.row, theirs, OTHER),
        figures.profile(problem, result.kernel, ours, ESTIMATE),
    ]
    title = _("Averaging kernels")
    return [plots.plot(drawn, x, Axis(_("Weight of each parameter")), title, title=title, height=230)]


def models_chart(result: Average, averages: WithErrors | None) -> Chart:
    problem = result.problem
    z = figures.positions(problem)
    x, y = figures.model_axes(problem)
    drawn = [*figures.truth(problem), figures.profile(problem, result.truncated.model, _("Truncated SVD"), OTHER)]
    if averages is not None:
        drawn.append(layers.band(z, averages.model, 2 * averages.std, "± 2σ"))
        drawn.append(figures.profile(problem, averages.model, _("Averages"), ESTIMATE))
    here, half = np.array([result.average]), np.array([2 * result.gain * (problem.noise or 0)])
    drawn.append(layers.marker(z[result.cell], here, _("This average, ± 2σ"), ESTIMATE))
    drawn.append(layers.error_bars(z[result.cell], here, half, ESTIMATE, strokeWidth=2))
    return plots.plot(drawn, x, y, _("The averages beside the truncated solution"), title=_("Estimate"), height=200)


def data_chart(result: Average, averages: WithErrors | None) -> Chart:
    """Averages are not made to fit the data, and need not."""
    problem = result.problem
    predictions = [figures.predicted(problem, result.truncated.predicted, _("Truncated SVD"), OTHER)]
    if averages is not None:
        predictions.append(figures.predicted(problem, averages.predicted, _("Averages"), ESTIMATE))
    return figures.data_fit(problem, *predictions, height=200)
