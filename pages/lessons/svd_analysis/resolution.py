"""What a truncation gives in resolution, and costs in variance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import SVD, Estimate, Problem
from pages.charts import figures, layers, maps, plots
from pages.charts.layers import DATA, ESTIMATE, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import squared, unit_of, with_unit
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .analysis import analyse, choose_truncation, require_squares

TITLE = N_("Resolution")
HEIGHT = 210


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    kept: int
    spike: int  # the parameter of the spike test, counted from 0
    fit: Estimate


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, parts = analyse(controls, case.build(controls))
    kept = choose_truncation(controls, parts)
    require_squares(controls, data)
    size = data.problem.G.shape[1]
    cell = controls.slider("cell", _("Parameter of the spike test"), 1, size, size // 2 + 1, where=controls.top)
    return Call(compute, data.problem, parts, kept, cell - 1)


def compute(problem: Problem, parts: SVD, kept: int, spike: int) -> Result:
    fit = parts.solve(problem.d, kept, noise=problem.noise)
    return Result(problem, parts, kept, spike, fit)


def numbers(result: Result) -> Numbers:
    yield _("Resolution there"), result.fit.resolution_diagonal[result.spike]
    yield _("Total variance over σ²"), np.trace(result.fit.cofactor)


def findings(result: Result) -> Iterator[Finding]:
    yield Finding.plural(
        "With {count:d} value, a spike in parameter {parameter:d} keeps **{percent:.3g} %** of its height.",
        "With {count:d} values, a spike in parameter {parameter:d} keeps **{percent:.3g} %** of its height.",
        result.kept,
        parameter=result.spike + 1,
        percent=round(100 * result.fit.resolution_diagonal[result.spike], 10),
    )
    yield Finding("Each value kept lowers the spread of the resolution by 1, and adds σ²/s² to the total variance.")
    yield from cautions(result.fit.notes)


def _trade(result: Result) -> Chart:
    spreads, variances = result.parts.trade_off()
    cut = slice(result.kept - 1, result.kept)
    drawn = [
        layers.line(spreads, variances, "", DATA),
        layers.marker(spreads[cut], variances[cut], _("This cut"), ESTIMATE),
    ]
    axes = Axis(_("Spread of resolution ‖R − I‖²")), Axis(_("Total variance over σ²"), log=True)
    return plots.plot(drawn, *axes, _("Variance against spread"), title=_("The trade"), height=HEIGHT)


def _spike_test(result: Result) -> Chart:
    positions = figures.positions(result.problem)
    place = layers.upright(positions[result.spike], _("Spike"), TRUTH)
    image = result.fit.point_spread(result.spike)
    return figures.pattern(result.problem, image, _("Spike test"), _("Image of a unit spike"), place, height=HEIGHT)


def _variances(result: Result) -> Chart:
    problem = result.problem
    if problem.noise:
        title, fit = _("Variance, a priori"), result.fit
    else:
        title, fit = _("Variance for σ = 1"), result.parts.solve(problem.d, result.kept, noise=1.0)
    quantity = with_unit(_("Variance"), squared(unit_of(problem, "m")))
    return figures.pattern(problem, fit.std**2, title, quantity, signed=False, height=HEIGHT)


def draw(screen: Screen, result: Result) -> None:
    problem, fit = result.problem, result.fit
    of_model = _("Model resolution"), _("Estimated parameter"), _("True parameter")
    of_data = _("Data resolution"), _("Predicted datum"), _("Observed datum")
    screen.row(
        maps.matrix(fit.model_resolution, *of_model, height=HEIGHT),
        maps.matrix(fit.data_resolution, *of_data, height=HEIGHT),
        _trade(result),
    )
    screen.report(problem, fit)
    screen.row(_spike_test(result), _variances(result), across=3 if problem.grid else 2)
