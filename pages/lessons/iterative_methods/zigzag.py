"""Kaczmarz between lines in a plane."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import Estimate, InversionError, Problem
from inversion._types import Array
from pages.charts import layers, plots
from pages.charts.layers import DATA, ESTIMATE, OTHER, THIRD, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.cases import Data
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.sources import presets
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

TITLE = N_("Zigzag")
WIDE = 1.4
"""The width of the picture of the plane, over its height."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    relaxation: float
    path: Array  # the start, then the point after each step
    lines_meet: bool  # whether some point lies on all of them
    best: Estimate  # the least-squares point nearest the start
    errors: list[float]  # the distance from it of each point of the path


def _typed_lines(controls: Controls) -> Data:
    entry = controls.text("lines", _("a b d, for each line a m₁ + b m₂ = d"), "1 4 6\n1 2 4", lines=True)
    rows = inversion.parse_matrix(entry)
    if rows.shape not in ((2, 3), (3, 3)) or not rows[:, :2].any(axis=1).all() or np.abs(rows).max() > 1e12:
        raise InversionError(
            "Give two or three lines, each as three numbers a b d of at most 1e12, with a and b not both zero.",
            kind="not_lines",
        )
    if np.abs(rows[:, :2]).max(axis=1).min() < 1e-50:
        raise InversionError("In one line both a and b are below 1e-50. Multiply that line up.", kind="tiny_line")
    return presets.made(controls, Call(Problem, rows[:, :2].tolist(), rows[:, 2].tolist()))


def _lines(controls: Controls) -> Data:
    if controls.toggle("edit", _("Type the lines")):
        return _typed_lines(controls)
    angle = controls.slider("angle", _("Angle between the lines (°)"), 2.0, 90.0, 25.0, 1.0, where=controls.top)
    third = controls.toggle("third", _("Add a third line that disagrees"), where=controls.top)
    return presets.made(controls, Call(inversion.cases.two_lines, angle, third=third))


def settings(controls: Controls, _case: Case) -> Call[Result]:
    noise, seed = controls.noise(0.0, 1.0, help=_("Shifts the lines."))
    steps = controls.slider("steps", _("Steps taken"), 0, 100, 12, where=controls.top)
    relaxation = controls.slider("omega", _("Relaxation ω"), 0.05, 2.0, 1.0, 0.05)
    start = [
        controls.slider("start1", _("Start m₁"), -5.0, 5.0, -3.0, 0.25),
        controls.slider("start2", _("Start m₂"), -5.0, 5.0, 3.0, 0.25),
    ]
    data = presets.noisy(controls, _lines(controls), noise, seed)
    return Call(compute, data.problem, steps, start, relaxation)


def row_lengths(problem: Problem) -> Array:
    lengths: Array = np.hypot(*np.asarray(problem.G).T)
    return lengths


def compute(problem: Problem, steps: int, start: list[float], relaxation: float) -> Result:
    path = inversion.kaczmarz_path(problem.G, problem.d, steps, start=start, relaxation=relaxation)
    # Whether lines meet does not depend on how their equations are scaled, so judge it with rows of length 1.
    lengths = row_lengths(problem)
    offsets = problem.d / lengths
    best = inversion.minimum_length(np.asarray(problem.G) / lengths[:, None], offsets, reference=start)
    size = inversion.distance(offsets) + inversion.distance(best.model) + inversion.distance(start)
    lines_meet = inversion.distance(best.residuals) <= 1e-13 * size
    if not lines_meet:
        best = inversion.minimum_length(problem.G, problem.d, reference=start)
    errors = [inversion.distance(point, best.model) for point in path]
    return Result(problem, relaxation, path, lines_meet, best, errors)


def numbers(result: Result) -> Numbers:
    yield from zip(("m₁", "m₂"), result.path[-1], strict=True)


def _never_settling(result: Result) -> Finding:
    if result.relaxation >= 2:
        return Finding(
            "No point lies on all the lines, so the path **never settles**. "
            "At ω = 2 each step mirrors the point in a line, and nothing draws it in."
        )
    lengths = row_lengths(result.problem)
    if lengths.max() > (1 + 1e-9) * lengths.min():
        return Finding(
            "No point lies on all the lines, so the path **never settles**: it ends in a cycle. "
            "As ω tends to 0, that shrinks onto the point with the least squared distances to the lines. "
            "Least squares can differ, as it gives more weight to a line with larger a and b."
        )
    return Finding(
        "No point lies on all the lines, so the path **never settles**: it ends in a cycle. "
        "As ω tends to 0, that shrinks onto the least-squares point."
    )


def _closing_in(result: Result) -> Iterator[Finding]:
    errors = result.errors
    if errors[0] <= 1e-12 * inversion.distance(result.path[0]):
        yield Finding("The start lies on all the lines, so no step moves it.")
        return
    if result.relaxation == 1:
        yield Finding("Each step heads straight for the next line, and lands on it.")
    elif result.relaxation < 1:
        yield Finding("Each step heads straight for the next line, and stops short of it.")
    elif result.relaxation < 2:
        yield Finding("Each step heads straight for the next line, and overshoots it.")
    else:
        yield Finding("At ω = 2 each step mirrors the point in a line, so it comes no closer.")
    yield Finding.plural(
        "After {count} step, **{left:.3n} %** of the first error is left.",
        "After {count} steps, **{left:.3n} %** of the first error is left.",
        len(errors) - 1,
        left=100 * errors[-1] / errors[0],
    )


def findings(result: Result) -> Iterator[Finding]:
    if result.lines_meet:
        yield from _closing_in(result)
    else:
        yield _never_settling(result)
    yield from cautions(result.best.notes)


def _plane(result: Result) -> Chart:
    problem, path, best = result.problem, result.path, result.best.model
    seen = np.vstack([path, best, best - 1, best + 1])
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
    width, height = np.ptp(seen, axis=0)
    reach = 0.58 * max(width, WIDE * height)

    drawn = []
    for at, (row, datum) in enumerate(zip(np.asarray(problem.G), problem.d, strict=True)):
        foot = inversion.minimum_length([row], [datum], reference=middle).model
        along = 3 * reach * np.array([-row[1], row[0]]) / inversion.distance(row)
        name, colour = _("Line {number}", number=at + 1), (DATA, OTHER, THIRD)[at]
        drawn.append(layers.segments(*layers.xy(foot - along), *layers.xy(foot + along), name, colour, strokeWidth=2))
    drawn.append(layers.marker(*layers.xy(best), _("Least squares"), TRUTH))
    drawn.append(layers.line(*layers.xy(path), _("Path"), ESTIMATE, point=True, strokeWidth=1.5))

    across = Axis("m₁", span=(middle[0] - reach, middle[0] + reach))
    upward = Axis("m₂", span=(middle[1] - reach / WIDE, middle[1] + reach / WIDE))
    return plots.plot(drawn, across, upward, _("The path of Kaczmarz between the lines"), aspect=1 / WIDE, height=330)


def _errors(result: Result) -> Chart:
    line = layers.line(np.arange(len(result.errors)), result.errors, point=True)
    axes = Axis(_("Steps taken"), whole=True), Axis(_("Distance from least squares"), log=True)
    return plots.plot([line], *axes, _("The error after each step"), height=300)


def draw(screen: Screen, result: Result) -> None:
    left, right = st.columns([3, 2])
    with left:
        screen.plot(_plane(result))
    with right:
        screen.plot(_errors(result))
    screen.report(result.problem, result.path[-1])
