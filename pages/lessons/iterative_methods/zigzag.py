"""Kaczmarz between lines in a plane."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, layers, report, state, text
from pages.ui.data import Data, preset
from pages.ui.layers import DATA, ESTIMATE, OTHER, THIRD, TRUTH, Axis
from pages.ui.report import Number

TITLE = "Zigzag"
OWN_DEFAULTS = {"noise": 0.0}


def _lines() -> Data:
    if controls.toggle("edit", "Type the lines"):
        rows = inversion.parse_matrix(
            controls.text("lines", "a b d, for each line a m₁ + b m₂ = d", "1 4 6\n1 2 4", lines=True)
        )
        if rows.shape not in ((2, 3), (3, 3)) or not rows[:, :2].any(axis=1).all() or np.abs(rows).max() > 1e12:
            raise inversion.InversionError(
                "Give two or three lines, each as three numbers a b d below 1e12, with a and b not both zero."
            )
        code = f"inversion.Problem({rows[:, :2].tolist()}, {rows[:, 2].tolist()})"
        return Data(inversion.Problem(rows[:, :2], rows[:, 2]), code, code)
    angle = controls.slider("angle", "Angle between the lines (°)", 2.0, 90.0, 25.0, 1.0, where=state.now().top)
    return preset(
        "two_lines", angle, third=controls.toggle("third", "Add a third line that disagrees", where=state.now().top)
    )


def show() -> None:
    noise = controls.noise(0.0, 1.0, help="Shifts the lines.")
    steps = controls.slider("steps", "Steps", 0, 100, 12, where=state.now().top)
    relaxation = controls.slider("omega", "Relaxation ω", 0.05, 2.0, 1.0, 0.05)
    start = [
        controls.slider(f"start{at}", f"Start m{'₁₂'[at - 1]}", -5.0, 5.0, value, 0.25)
        for at, value in ((1, -3.0), (2, 3.0))
    ]
    data = _lines().noisy(*noise)
    problem = data.problem
    path = inversion.kaczmarz_path(problem.G, problem.d, steps, start=start, relaxation=relaxation)
    best, parts = inversion.minimum_length(problem.G, problem.d, reference=start).model, inversion.svd(problem.G)
    seen = np.vstack([path, best, best - 1, best + 1])
    middle, reach = (seen.min(axis=0) + seen.max(axis=0)) / 2, 0.58 * np.max(np.ptp(seen, axis=0) * [1, 1.4])
    drawn = []
    for at, (row, datum, colour) in enumerate(zip(problem.G, problem.d, (DATA, OTHER, THIRD), strict=False), 1):
        foot = inversion.minimum_length([row], [datum], reference=middle).model
        along = 3 * reach * np.array([-row[1], row[0]]) / inversion.distance(row)
        drawn.append(
            layers.segments(*layers.xy(foot - along), *layers.xy(foot + along), f"Line {at}", colour, strokeWidth=2)
        )
    drawn += [
        layers.marker(best[0], best[1], "Least squares", TRUTH),
        layers.line(path[:, 0], path[:, 1], "Path", ESTIMATE, point=True, strokeWidth=1.5),
    ]
    errors = [inversion.distance(point, best) for point in path]
    left, right = st.columns([3, 2])
    with left:
        axes = [
            Axis(name, span=(centre - half, centre + half))
            for name, centre, half in zip(("m₁", "m₂"), middle, (reach, reach / 1.4), strict=True)
        ]
        charts.plot(drawn, axes[0], axes[1], "The path of Kaczmarz between the lines", aspect=1 / 1.4, height=330)
    with right:
        line = layers.line(np.arange(steps + 1), errors, point=True)
        charts.plot(
            [line],
            Axis("Step", whole=True),
            Axis("Distance from least squares", log=True),
            "The error after each step",
            height=300,
        )
    if not parts.verdict(problem.d).fit.startswith("Exact"):
        reading = (
            "No point lies on all the lines, so the path **never settles**: "
            "it circles the least-squares point without coming closer. "
            "A smaller ω tightens the circle."
        )
    else:
        reading = (
            f"Each step heads straight for the next line{', and lands on it' * (relaxation == 1)}. "
            f"After {text.count(steps, 'step')}, **{errors[-1] / (errors[0] or 1):.1%}** of the first error is left."
        )
    code = f"path = inversion.kaczmarz_path(problem.G, problem.d, {steps}, start={start}, relaxation={relaxation!r})"
    report.show(
        data, reading, code, [Number(f"m{'₁₂'[at]}", path[-1, at], f"path[-1, {at}]") for at in (0, 1)], path[-1]
    )
