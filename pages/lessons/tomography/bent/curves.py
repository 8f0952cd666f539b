"""Traveltime curves by shot, observed and predicted, and the rays of one shot."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion._types import Array, Indices
from pages.charts import layers, plots
from pages.charts.layers import DATA, ESTIMATE, FOURTH, Axis, Layer
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import with_unit
from pages.sources.refraction import Run
from pages.text.findings import Finding
from pages.text.translation import N_, _

from .shared import as_time, build_run, doubts, download, misfit_numbers, section_chart, time_unit, why_it_stopped

TITLE = N_("Traveltime curves")


@dataclass(frozen=True)
class Result:
    run: Run
    shots: Indices  # that of each pick, counted from 0 by x and then by z
    picks: Indices  # those of the chosen shot which are used


def shots_of(run: Run) -> Indices:
    assert run.problem.sources is not None
    return np.unique(run.problem.sources, axis=0, return_inverse=True)[1].ravel()


def settings(controls: Controls, case: Case) -> Call[Result]:
    run = build_run(controls, case)
    number = controls.slider("shot", _("Shot"), 1, int(shots_of(run).max()) + 1, 1, where=controls.top)
    return Call(compute, run, number - 1)


def compute(run: Run, shot: int) -> Result:
    shots = shots_of(run)
    return Result(run, shots, np.flatnonzero((shots == shot) & run.step.used))


def numbers(result: Result) -> Numbers:
    run = result.run
    yield from misfit_numbers(run)
    if len(result.picks):
        yield _("RMS residual of this shot"), as_time(run.problem, inversion.rms(run.step.residuals[result.picks]))


def _every(result: Result) -> int:
    """Every how many shots a curve is drawn."""
    return -(-2 * len(result.shots) // (2 * layers.MOST_DRAWN - 400))


def findings(result: Result) -> Iterator[Finding]:
    residuals = result.run.step.residuals[result.picks]
    yield from why_it_stopped(result.run)
    if len(residuals) >= 10 and abs(np.sign(residuals).mean()) > 0.85:
        yield Finding("Nearly all the residuals of this shot have **one sign**. Check its trigger time and position.")
    if _every(result) > 1:
        yield Finding("One shot in {count} is drawn; the slider reaches them all.", count=_every(result))
    yield from doubts(result.run)


def _places(run: Run) -> tuple[Array, Axis]:
    """Where each receiver is: along the line, or down the borehole."""
    receivers, unit = run.problem.receivers, run.problem.labels.get("length", "m")
    assert receivers is not None
    if run.problem.surface is not None or np.ptp(receivers[:, 0]) > np.ptp(receivers[:, 1]):
        return receivers[:, 0], Axis(_("x of the receiver ({unit})", unit=unit))
    return receivers[:, 1], Axis(_("Depth of the receiver ({unit})", unit=unit))


def _predicted(result: Result, picks: Indices, name: str, colour: str, width: float) -> Layer:
    """A curve for each shot among these picks. On a line, it passes through zero at the shot."""
    run, sources = result.run, result.run.problem.sources
    assert sources is not None
    rows = np.column_stack([result.shots, _places(run)[0], time_unit(run.problem)[0] * run.step.predicted])[picks]
    if run.problem.surface is not None:
        rows = np.vstack([rows, np.column_stack([result.shots, sources[:, 0], np.zeros(len(sources))])[picks]])
    shot, x, time = np.unique(rows, axis=0).T
    left = np.flatnonzero(np.diff(shot) == 0)
    return layers.segments(x[left], time[left], x[left + 1], time[left + 1], name, colour, strokeWidth=width)


def _curves(result: Result) -> Chart:
    run, own = result.run, result.picks
    (factor, unit), (x, across) = time_unit(run.problem), _places(run)
    times = factor * run.problem.d
    drawn = np.flatnonzero(run.step.used & (result.shots % _every(result) == 0))
    marks = [
        layers.points(x[drawn], times[drawn], _("Observed"), DATA, size=16),
        _predicted(result, drawn, _("Predicted"), ESTIMATE, 1.1),
        _predicted(result, own, _("This shot"), FOURTH, 2.4),
        layers.points(x[own], times[own], "", FOURTH, size=36),
    ]
    alt_text = _("Observed and predicted traveltimes, with a curve for each shot")
    return plots.plot(marks, across, Axis(with_unit(_("Time"), unit)), alt_text, height=270)


def _residuals(result: Result) -> Chart:
    run, own = result.run, result.picks
    (factor, unit), (x, across) = time_unit(run.problem), _places(run)
    residuals, used = factor * run.step.residuals, run.step.used
    marks = [
        layers.level(0),
        layers.points(x[used], residuals[used], size=12, opacity=0.5),
        layers.points(x[own], residuals[own], "", FOURTH, size=30),
    ]
    upward = Axis(with_unit(_("Residual"), unit))
    return plots.plot(marks, across, upward, _("Observed less predicted times"), title=_("Residuals"), height=170)


def draw(screen: Screen, result: Result) -> None:
    run = result.run
    screen.plot(_curves(result))
    screen.report(run.problem, download(run))
    rays = section_chart(run, _("The rays of this shot"), [run.step.paths[at] for at in result.picks])
    screen.row(rays, _residuals(result))
