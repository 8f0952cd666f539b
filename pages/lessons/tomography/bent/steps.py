"""A nonlinear problem as a sequence of linear ones: the model, the rays and the misfit at each step."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pages.charts import layers, plots
from pages.charts.layers import ESTIMATE, FOURTH, Axis
from pages.charts.plots import Chart
from pages.frame import page
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import with_unit
from pages.sources import refraction
from pages.sources.refraction import Run
from pages.text.findings import Finding, Paragraph
from pages.text.translation import N_, _

from .shared import as_time, build_run, download, misfit_numbers, section_chart, time_unit, why_it_stopped

TITLE = N_("Steps")
ONWARD = {"svd_analysis": N_("This step's G in the SVD"), "regularisation": N_("This step's G in regularisation")}


@dataclass(frozen=True)
class Result:
    run: Run
    promised: float | None  # the RMS residual of this model along the rays of the step before


def settings(controls: Controls, case: Case) -> Call[Result]:
    run = build_run(controls, case, any_step=True)
    shown = controls.shown
    address = {name: shown[name] for name in (*refraction.CONTROLS, "noise", "seed", "mystery") if name in shown}
    address |= {"case": "survey", "survey": shown["case"]}
    for name, label in ONWARD.items():
        controls.top.page_link(page.path(name), label=_(label), icon=":material/arrow_forward:", query_params=address)
    return Call(compute, run)


def compute(run: Run) -> Result:
    if run.number == 0:
        return Result(run, None)
    residuals = run.problem.d - run.section.steps[run.number - 1].G @ run.step.slowness
    return Result(run, float(np.sqrt(np.mean(residuals[run.step.used] ** 2))))


def numbers(result: Result) -> Numbers:
    run = result.run
    yield from misfit_numbers(run)
    if result.promised is not None:
        yield _("Damping ε of this step"), run.step.damping
        if run.tracing.rays == "bent":
            yield _("RMS along the rays of the step before"), as_time(run.problem, result.promised)


def findings(result: Result) -> Iterator[Finding]:
    run = result.run
    if run.number == 0 and run.problem.surface is not None:
        yield Finding("This is the start: a velocity that rises evenly with depth, so that rays dive.")
    elif run.number == 0:
        yield Finding("This is the start: a uniform velocity, through which rays are straight.")
    elif run.tracing.rays == "bent":
        yield Finding(
            "Step {number} solved a linear problem with the rays of step {before}, and then traced these new ones.",
            number=run.number,
            before=run.number - 1,
        )
    else:
        yield Finding("Straight rays stay where they are, so every step has the same G.")
    yield Paragraph("**Why the run stopped.**")
    yield from why_it_stopped(run)


def _misfits(run: Run) -> Chart:
    factor, unit = time_unit(run.problem)
    section = run.section
    misfits = factor * np.array([step.rms for step in section.steps])
    counts = np.arange(len(misfits))
    noise = [] if section.sigma is None else [factor * np.sqrt(np.mean(section.sigma[section.used] ** 2))]
    marks = [
        layers.level(noise, _("Noise σ")),
        layers.line(counts, misfits),
        layers.points(counts, misfits, "", ESTIMATE),
        layers.marker(run.number, misfits[run.number], "", FOURTH),
    ]
    upward = Axis(with_unit(_("RMS"), unit), span=(0, 1.2 * max(*misfits, *noise, 1e-300)))
    height = 250 if run.problem.surface is None else 70
    return plots.plot(marks, Axis(_("Step"), whole=True), upward, _("The misfit at each step"), height=height)


def draw(screen: Screen, result: Result) -> None:
    run = result.run
    charts = section_chart(run, _("The model and its rays"), run.step.paths), _misfits(run)
    if run.problem.surface is None:
        screen.row(*charts)
    else:
        for chart in reversed(charts):
            screen.plot(chart)
    screen.report(run.problem, download(run))
