"""The section under its topography, with its rays, and beside the truth where that is known."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.charts import ground, layers, plots
from pages.charts.layers import DATA, ESTIMATE, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.scoring import cells_at
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.sources.refraction import Run
from pages.text.findings import Finding
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from .shared import (
    build_run,
    doubts,
    download,
    misfit_numbers,
    section_chart,
    speed_unit,
    velocities,
    velocity_scale,
    why_it_stopped,
    without_rays,
)

TITLE = N_("Section")


@dataclass(frozen=True)
class Result:
    run: Run
    with_rays: bool
    crossed: Array  # the velocities of the cells that rays cross
    error: float | None  # their RMS departure from the truth, in per cent


def settings(controls: Controls, case: Case) -> Call[Result]:
    run = build_run(controls, case)
    return Call(compute, run, controls.toggle("drawn", _("Draw the rays"), True, where=controls.top))


def true_slowness(known: Problem, points: Array) -> Array:
    """At these rows of x and depth. Beyond the true grid, that of its nearest cell."""
    assert known.grid is not None and known.truth is not None
    return known.truth[cells_at(known.grid, points)]


def compute(run: Run, with_rays: bool) -> Result:
    step, error = run.step, None
    is_crossed = step.coverage > 0
    if run.known is not None:
        ratios = true_slowness(run.known, step.grid.centres) / step.slowness
        error = 100 * float(np.sqrt(np.mean((ratios[is_crossed] - 1) ** 2)))
    return Result(run, with_rays, velocities(run, step.slowness[is_crossed]), error)


def numbers(result: Result) -> Numbers:
    unit = speed_unit(result.run.problem)[1]
    yield from misfit_numbers(result.run)
    yield _("Lowest velocity on a ray"), Quantity(result.crossed.min(), unit)
    yield _("Highest velocity on a ray"), Quantity(result.crossed.max(), unit)
    if result.error is not None:
        yield _("RMS error of velocity on the rays"), Quantity(result.error, "%")


def findings(result: Result) -> Iterator[Finding]:
    run = result.run
    yield from why_it_stopped(run)
    if missed := run.step.grid.size - len(result.crossed):
        yield Finding.plural(
            "{count} of {cells} cells has no ray, so only the start and the smoothing speak there.",
            "{count} of {cells} cells have no ray, so only the start and the smoothing speak there.",
            missed,
            cells=run.step.grid.size,
        )
    if without_rays(run).any():
        yield Finding("Ground without rays is faded, apart from small gaps between them.")
    if run.known is not None and run.tracing.rays == "straight":
        yield Finding("**These times came along bent rays,** so straight ones put the velocities in the wrong places.")
    if result.with_rays and len(run.problem.d) > ground.MOST_RAYS:
        yield Finding("{drawn} of the {count} rays are drawn.", drawn=ground.MOST_RAYS, count=len(run.problem.d))
    yield from doubts(run)


def _profile(run: Run, known: Problem) -> Chart:
    """Velocity against depth under the middle of the line."""
    grid, drawn = run.step.grid, []
    depths = np.linspace(0, grid.z_edges[-1], 300)
    middle = np.column_stack([np.full(len(depths), grid.x_edges.mean()), depths])
    drawn.append(layers.line(velocities(run, true_slowness(known, middle)), depths, _("Truth"), TRUTH))
    for step, name, colour in ((run.section.steps[0], _("Start"), DATA), (run.step, _("Estimate"), ESTIMATE)):
        column = velocities(run, step.slowness).reshape(grid.shape)[grid.shape[0] // 2]
        edges = np.repeat(grid.z_edges, 2)[1:-1]
        drawn.append(layers.line(np.repeat(column, 2), edges, name, colour, dashed=colour == DATA))
    down = Axis(_("Depth ({unit})", unit=known.labels["length"]), down=True, span=(0, depths[-1]))
    title = _("Under the middle of the line")
    return plots.plot(drawn, Axis(velocity_scale(run).title), down, title, title=title, height=200)


def draw(screen: Screen, result: Result) -> None:
    run, known = result.run, result.run.known
    estimate = section_chart(run, _("Estimate"), run.step.paths if result.with_rays else [])
    if known is None or known.truth is None:
        screen.plot(estimate)
        screen.report(run.problem, download(run))
        return
    frame = ground.Frame.of(run.problem)
    truth = ground.section(known, velocities(run, known.truth), velocity_scale(run), _("Truth"), frame=frame)
    if known.surface is None:
        screen.row(truth, estimate, truth_first=True)
        screen.report(run.problem, download(run))
    else:
        screen.plot(estimate)
        screen.report(run.problem, download(run))
        screen.row(truth, _profile(run, known))
