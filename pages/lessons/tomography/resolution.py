"""Point-spread functions, the resolution diagonal and the standard deviation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import Estimate, Problem, Tikhonov
from inversion._errors import kind_of
from inversion._regularisation.large.appraisal import FEW_DATA
from inversion._regularisation.large.sweep import Maps
from inversion._types import Array
from pages.charts import layers, maps
from pages.charts.plots import Chart
from pages.charts.scales import Scale
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared import large
from pages.lessons.shared.units import in_model_units
from pages.text.findings import Finding, cautions, notes
from pages.text.translation import N_, _

from .blame import has_exact_times
from .inverting import build_survey, invert
from .sections import choose_mask, crossed_only, slowness_label

TITLE = N_("Resolution")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    cell: int  # counted from 0
    spread: Array  # what the estimate makes of a unit spike in that cell
    spread_notes: tuple[str, ...]
    masked: bool  # whether cells without a ray are grey
    diagonal: Array | None  # of the resolution matrix. The sparse solver has this and `std` only when asked
    std: Array | None
    sampled: Maps | None


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = build_survey(controls, case)
    problem, inverted = data.problem, invert(controls, data)
    assert problem.grid is not None
    across, down = problem.grid.shape
    middle = across // 2 * down + down // 2
    label = _("Cell (or click the first map)")
    cell = controls.slider("cell", label, 1, problem.G.shape[1], middle + 1, where=controls.top) - 1
    masked = choose_mask(controls, problem)
    spike, sampled = None, None
    if not isinstance(inverted.family, Tikhonov):
        solved = controls, data, inverted.prior, inverted.family, inverted.method.damping
        spike = large.point_spread(*solved, cell)
        label = _("Find the other two maps")
        hint = _("The resolution diagonal and the standard deviation take many more solves at first.")
        if controls.toggle("sampled", label, len(problem.d) <= FEW_DATA, where=controls.top, help=hint):
            sampled = large.appraised(*solved, inverted.fit)
    return Call(compute, problem, inverted.fit, cell, spike, masked, sampled)


def is_noise_free(problem: Problem) -> bool:
    return problem.truth is not None and problem.sigma is None


def compute(
    problem: Problem,
    fit: Estimate,
    cell: int,
    spike: tuple[Array, tuple[str, ...]] | None,
    masked: bool,
    sampled: Maps | None = None,
) -> Result:
    """The sparse solver has no resolution matrix, so it gives the image of the `spike` itself, with its notes."""
    spread, spread_notes = spike or (fit.point_spread(cell), ())
    diagonal, std = None, None
    if spike is None:
        diagonal, std = fit.resolution_diagonal, fit.std
    elif sampled is not None:
        diagonal, std = sampled.resolution_diagonal, sampled.std
    if std is not None and is_noise_free(problem):  # the residuals are then bias, and no measure of noise
        std = np.zeros(len(std))
    return Result(problem, fit, cell, spread, spread_notes, masked, diagonal, std, sampled)


def numbers(result: Result) -> Numbers:
    yield _("Resolution of this cell"), result.spread[result.cell]
    if result.diagonal is not None and result.std is not None:
        yield _("Its standard deviation"), in_model_units(result.problem, result.std[result.cell])
        yield _("Trace of the resolution"), result.diagonal.sum()


def findings(result: Result) -> Iterator[Finding]:
    yield Finding(
        "A spike in cell {cell:d} comes back with **{share:.3n} %** of its height in place.",
        cell=result.cell + 1,
        share=round(100 * result.spread[result.cell], 6),
    )
    yield Finding(
        "Resolution depends on the rays, their weights and the prior. "
        "The times enter only when a rule picks ε from them."
    )
    remarks = [*result.spread_notes, *result.fit.notes]
    if result.std is None:
        yield Finding("The sparse solver gives one point spread at a time; the sidebar can find the other two maps.")
        yield from cautions(remarks)
        return
    if result.sampled is not None:
        remarks += result.sampled.notes
        yield from large.how_sure(result.sampled)
    yield from _meaning_of_the_std(result, result.std)
    if is_noise_free(result.problem):
        remarks = [note for note in remarks if kind_of(note) != "no_freedom"]
    yield from notes(remarks)


def _meaning_of_the_std(result: Result, std: Array) -> Iterator[Finding]:
    if is_noise_free(result.problem) and has_exact_times(result.problem):
        yield Finding("There is no noise, so the standard deviation is zero, however blurred the estimate is.")
    elif is_noise_free(result.problem):
        yield Finding(
            "No noise is stated or added, so the standard deviation is zero. "
            "It leaves out the blurring, and the gap between these times and those that the truth predicts."
        )
    elif result.fit.a_priori:
        yield Finding("The standard deviation is a priori, from the stated σ, and leaves out the blurring.")
    elif np.isfinite(std).all():
        yield Finding(
            "The standard deviation is a posteriori: it takes the residuals for noise of one size on every ray, "
            "though damping adds to them. It leaves out the blurring."
        )


def _point_spread(result: Result) -> Chart:
    problem, grid = result.problem, result.problem.grid
    assert grid is not None
    place = result.cell if problem.cells is None else problem.cells[result.cell]
    ix, iz = np.unravel_index(place, grid.shape)
    x, z = grid.x_edges[ix + np.array([0, 1, 1, 0, 0])], grid.z_edges[iz + np.array([0, 0, 1, 1, 0])]
    outline = layers.line(x, z, "", "#111111")
    scale = Scale.over(_("Image of a unit spike"), result.spread, signed=True)
    return maps.section(problem, result.spread, scale, _("Point spread (click a cell)"), outline, pick="cell")


def draw(screen: Screen, result: Result) -> None:
    problem, charts = result.problem, [_point_spread(result)]
    if result.diagonal is not None and result.std is not None:
        diagonal = crossed_only(problem, result.diagonal, result.masked)
        scale = Scale.over(_("Resolution (1 if perfect)"), result.diagonal, amount=True)
        charts.append(maps.section(problem, diagonal, scale, _("Resolution diagonal")))
        std = crossed_only(problem, result.std, result.masked)
        scale = Scale.over(slowness_label(problem), std, amount=True)
        charts.append(maps.section(problem, std, scale, _("Standard deviation")))
    screen.row(*charts, across=3)
    screen.report(problem, result.fit)
