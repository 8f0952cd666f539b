"""What the last rays could resolve: a checkerboard test and the resolution diagonal, both linearised."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import Section
from inversion._types import Array
from pages.charts import ground
from pages.charts.scales import BLUE_RED, Scale
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.sources.refraction import Run
from pages.text.findings import Finding
from pages.text.translation import N_, _

from .shared import build_run, download, without_rays

TITLE = N_("Linearised resolution")
MOST_CELLS = 2000
"""For the diagonal, which needs a dense inverse."""


@dataclass(frozen=True)
class Result:
    run: Run
    pattern: Array
    recovered: Array
    diagonal: Array | None


def resolution_of(section: Section) -> Array:
    return section.resolution_diagonal


def settings(controls: Controls, case: Case) -> Call[Result]:
    run = build_run(controls, case)
    usual = 5 if run.problem.surface is None else 10
    squares = controls.slider("squares", _("Squares across"), 2, 24, usual, where=controls.top)
    cells, diagonal = run.step.grid.size, None
    if cells <= MOST_CELLS:
        controls.turn.take(cells**2 // 4)
        diagonal = controls.steps.run("diagonal", Call(resolution_of, run.section).shared(("diagonal", run.key)))
    return Call(compute, run, squares, diagonal)


def compute(run: Run, squares: int, diagonal: Array | None) -> Result:
    pattern, recovered = run.step.checkerboard(float(np.ptp(run.step.grid.x_edges)) / squares)
    return Result(run, pattern, recovered, diagonal)


def numbers(result: Result) -> Numbers:
    yield _("Cells"), len(result.pattern)
    if result.diagonal is not None:
        yield _("Parameters resolved (trace of R)"), float(result.diagonal.sum())


def findings(result: Result) -> Iterator[Finding]:
    is_crossed = result.run.step.coverage > 0
    is_recovered = (result.pattern * result.recovered)[is_crossed] > 0.5
    yield Finding(
        "The pattern comes back with its sign and over half its size in **{count} of the {crossed} cells** that rays "
        "cross.",
        count=int(is_recovered.sum()),
        crossed=int(is_crossed.sum()),
    )
    if is_recovered.mean() < 0.1:
        yield Finding("At the damping where the run stopped, these rays hardly resolve squares of this size.")
    yield Finding(
        "**This is linearised:** it keeps the rays and the damping of the last step, and adds no noise. It holds for "
        "small changes of this model, and cannot show what another start would have found."
    )
    if result.diagonal is None:
        yield Finding("The resolution of each cell is drawn only for up to {count} cells.", count=MOST_CELLS)


def draw(screen: Screen, result: Result) -> None:
    run = result.run
    problem, missed = run.problem, without_rays(run)
    scale = Scale(_("Change of slowness, as a share of the pattern's"), BLUE_RED, (-1.0, 1.0))
    recovered = ground.section(problem, result.recovered, scale, _("Recovered (linearised)"), faded=missed)
    others = [ground.section(problem, result.pattern, scale, _("Checkerboard"))]
    if result.diagonal is not None:
        shares = Scale.over(_("Diagonal of R"), result.diagonal, amount=True)
        others.append(ground.section(problem, result.diagonal, shares, _("Resolution (linearised)"), faded=missed))
    if problem.surface is None:
        screen.row(others[0], recovered, *others[1:])
        screen.report(problem, download(run))
    else:
        screen.plot(recovered)
        screen.report(problem, download(run))
        screen.row(*others)
