"""What these views share: the run, its units, its picture, and why it stopped."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from inversion import Problem
from inversion._types import Array, Mask
from pages.charts import ground
from pages.charts.plots import Chart
from pages.charts.scales import Scale
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.view import Numbers
from pages.lessons.shared.units import unit_of, velocity_unit, with_unit
from pages.sources import refraction, surveys
from pages.sources.refraction import Run
from pages.text import markup
from pages.text.findings import Finding, Markdown, Paragraph, cautions
from pages.text.quantity import Quantity
from pages.text.translation import _


@dataclass(frozen=True)
class Download:
    """The model of a step, as `Screen.report` takes it."""

    model: Array
    predicted: Array
    residuals: Array
    columns: dict[str, Array]


def download(run: Run) -> Download:
    """Under a surface, the z of a cell is its depth below that, so its elevation is added."""
    step = run.step
    columns = {} if step.surface is None else {"elevation": -step.centres[:, 1]}
    return Download(step.slowness, step.predicted, step.residuals, columns)


def build_run(controls: Controls, case: Case, *, any_step: bool = False) -> Run:
    run = refraction.run_of(controls, case.build(controls), any_step=any_step)
    surveys.remember(controls)
    return run


def time_unit(problem: Problem) -> tuple[float, str]:
    """What to multiply a time by, and the unit that it then has. Seconds are shown as milliseconds."""
    unit = unit_of(problem, "d")
    return (1000.0, "ms") if unit == "s" else (1.0, unit)


def speed_unit(problem: Problem) -> tuple[float, str]:
    """The same for a velocity, which is per second rather than per millisecond."""
    unit = velocity_unit(problem)
    return (1000.0, unit.removesuffix("ms") + "s") if unit.endswith("/ms") else (1.0, unit)


def as_time(problem: Problem, value: float) -> Quantity:
    factor, unit = time_unit(problem)
    return Quantity(factor * value, unit)


def _written(problem: Problem, time: float, digits: int = 3) -> Markdown:
    """A time in a sentence, with its unit if that is known."""
    factor, unit = time_unit(problem)
    return Markdown(f"{markup.number(factor * time, digits)} {markup.plain(unit)}".strip())


def velocities(run: Run, slowness: Array) -> Array:
    return speed_unit(run.problem)[0] / slowness


def velocity_scale(run: Run) -> Scale:
    """One for all the steps. It spans the truth, and all but the extremes of the cells that the last rays cross."""
    crossed = velocities(run, run.section.slowness[run.section.coverage > 0])
    truth = None if run.known is None or run.known.truth is None else velocities(run, run.known.truth)
    label = with_unit(_("Velocity"), speed_unit(run.problem)[1])
    return Scale.over(label, np.percentile(crossed, [1, 99]), truth)


def without_rays(run: Run) -> Mask:
    """The cells to fade. Gaps of a cell or two between rays are left out, as they would only speckle the picture."""
    crossed = (run.step.coverage > 0).reshape(run.step.grid.shape)
    return np.asarray(~ndimage.grey_closing(crossed, size=(3, 3), mode="mirror")).ravel()


def section_chart(run: Run, title: str, paths: Sequence[Array]) -> Chart:
    values, missed = velocities(run, run.step.slowness), without_rays(run)
    return ground.section(run.problem, values, velocity_scale(run), title, faded=missed, paths=paths)


def misfit_numbers(run: Run) -> Numbers:
    yield _("RMS residual"), as_time(run.problem, run.step.rms)
    if run.step.misfit is not None:
        yield _("χ²/N"), run.step.misfit


def why_it_stopped(run: Run) -> Iterator[Finding]:
    reason, rms = run.section.stop_reason, _written(run.problem, run.section.rms)
    if reason.kind == "noise_not_met":
        assert run.section.sigma is not None
        yield Finding(
            "**An error of σ = {sigma} cannot be met:** the misfit stopped falling at an RMS of "
            "{rms}. Either σ is too small, or some picks are bad, or these rays and cells do not suit the "
            "ground. The last steps may have fitted noise.",
            sigma=_written(run.problem, float(np.sqrt(np.mean(run.section.sigma[run.section.used] ** 2)))),
            rms=rms,
        )
    elif reason.kind == "cross_validation":
        yield Finding(
            "No σ is known, so cross-validation chose step {number}, with an RMS of {rms}. To stop at the noise "
            "level instead, give σ in the sidebar, in the unit that the file uses for its times.",
            number=run.section.number,
            rms=rms,
        )
    else:
        yield Finding.quote(reason, bold=reason.kind == "limit")


def doubts(run: Run) -> Iterator[Finding]:
    """The picks in doubt, by line."""
    remarks = run.section.notes
    if any("every" in note.values for note in remarks):
        if run.by_line:
            yield Paragraph("Some picks are in doubt.")
        else:
            yield Paragraph("Some picks are in doubt. Their lines are those of the data's download, counted from 1.")
    yield from cautions(remarks)
    for note in remarks:
        if note.kind == "reciprocal_scatter":
            yield Finding(
                "Picks whose source and receiver change places suggest an error of {sigma}.",
                sigma=_written(run.problem, float(str(note.values["sigma"])), 2),
            )
