"""Point-spread functions, the resolution diagonal and the standard deviation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inversion import Estimate, Problem, SparseTikhonov
from inversion._types import Array
from pages.charts import layers, maps
from pages.charts.plots import Chart
from pages.charts.scales import Scale
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.frame.steps import Call
from pages.frame.view import Numbers
from pages.lessons.shared import priors
from pages.lessons.shared.units import in_model_units
from pages.text.findings import Finding, cautions, notes
from pages.text.translation import N_, _

from .inverting import build_survey, invert
from .sections import choose_mask, crossed_only, slowness_label

TITLE = N_("Resolution")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    cell: int  # counted from 0
    spread: Array  # what the estimate makes of a unit spike in that cell
    spike_fit: Estimate | None  # the sparse solver has no resolution matrix, so it inverts the spike's times
    masked: bool  # whether cells without a ray are grey


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = build_survey(controls, case)
    problem, inverted = data.problem, invert(controls, data)
    assert problem.grid is not None
    across, down = problem.grid.shape
    middle = across // 2 * down + down // 2
    label = _("Cell (or click the first map)")
    cell = controls.slider("cell", label, 1, problem.G.shape[1], middle + 1, where=controls.top) - 1
    masked = choose_mask(controls, problem)
    spike_fit = None
    if isinstance(inverted.family, SparseTikhonov):
        times = controls.steps.run("times", Call(spike_times, problem, cell))
        solver = priors.sparse_family(controls, data, replace(inverted.prior, reference=0.0), d=times)
        spike_fit = controls.steps.run("spike_fit", Call(solver.solve, inverted.method.damping))
    return Call(compute, problem, inverted.fit, cell, spike_fit, masked)


def spike_times(problem: Problem, cell: int) -> Array:
    spike = np.zeros(problem.G.shape[1])
    spike[cell] = 1
    return np.asarray(problem.G @ spike)


def compute(problem: Problem, fit: Estimate, cell: int, spike_fit: Estimate | None, masked: bool) -> Result:
    spread = fit.point_spread(cell) if spike_fit is None else spike_fit.model
    return Result(problem, fit, cell, spread, spike_fit, masked)


def numbers(result: Result) -> Numbers:
    yield _("Resolution of this cell"), result.spread[result.cell]
    if result.spike_fit is None:
        yield _("Its standard deviation"), in_model_units(result.problem, result.fit.std[result.cell])
        yield _("Trace of the resolution"), result.fit.resolution_diagonal.sum()


def findings(result: Result) -> Iterator[Finding]:
    yield Finding(
        "A spike in cell {cell:d} comes back with **{share:.3n} %** of its height in place.",
        cell=result.cell + 1,
        share=round(100 * result.spread[result.cell], 6),
    )
    if result.spike_fit is not None:
        yield Finding("The sparse solver gives one point spread at a time; the other two maps need a coarser grid.")
        yield from cautions(result.spike_fit.notes)
        return
    yield Finding("Resolution depends on the rays and the prior, never on the times.")
    if result.fit.a_priori:
        yield Finding("The standard deviation is a priori, and leaves out the blurring.")
    else:
        yield Finding("The standard deviation is a posteriori, and leaves out the blurring.")
    yield from notes(result.fit.notes)


def _point_spread(result: Result) -> Chart:
    problem, grid = result.problem, result.problem.grid
    assert grid is not None
    place = result.cell if problem.cells is None else problem.cells[result.cell]
    ix, iz = np.unravel_index(place, grid.shape)
    x, z = grid.x_edges[ix + np.array([0, 1, 1, 0, 0])], grid.z_edges[iz + np.array([0, 0, 1, 1, 0])]
    outline = layers.line(x, z, "", "#111111")
    scale = Scale.over(_("Image of a unit spike"), result.spread, signed=True)
    return maps.section(problem, result.spread, scale, _("Point spread (click a cell)"), outline, pick="cell")


def _diagonal(result: Result) -> Chart:
    diagonal = result.fit.resolution_diagonal
    scale = Scale.over(_("Resolution (1 is perfect)"), diagonal, amount=True)
    shown = crossed_only(result.problem, diagonal, result.masked)
    return maps.section(result.problem, shown, scale, _("Resolution diagonal"))


def _standard_deviation(result: Result) -> Chart:
    shown = crossed_only(result.problem, result.fit.std, result.masked)
    scale = Scale.over(slowness_label(result.problem), shown, amount=True)
    return maps.section(result.problem, shown, scale, _("Standard deviation"))


def draw(screen: Screen, result: Result) -> None:
    if result.spike_fit is None:
        screen.row(_point_spread(result), _diagonal(result), _standard_deviation(result))
    else:
        screen.row(_point_spread(result), across=3)
    screen.report(result.problem, result.fit)
