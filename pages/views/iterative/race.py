"""Several methods on one problem."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, figures, layers, report, state
from pages.ui.data import Data
from pages.ui.layers import Axis
from pages.ui.report import Number

from . import LABELS, METHODS, iteration_count, latest, noise_level, run, starting_value

TITLE = "Race"
ACROSS = {"iterations": "Iterations", "work": "Work (passes over G)"}


def show(data: Data) -> None:
    problem = data.problem
    names = controls.several("methods", "Methods", LABELS, ["kaczmarz", "cgls"])
    iterations = iteration_count(data, 30)
    shown = controls.slider("iteration", "Iteration shown", 0, iterations, 10, where=state.now().top)
    relaxation = controls.slider(
        "relaxation", "Relaxation ω", 0.05, 2.2, 0.5, 0.05, help="For Kaczmarz, ART and SIRT. They converge below 2."
    )
    across, start = controls.choice("across", "Plot against", ACROSS), starting_value(data)
    if not names:
        raise inversion.InversionError("Choose at least one method in the sidebar.")
    runs, calls = zip(*(run(data, name, iterations, relaxation, start) for name in names), strict=True)
    methods, counts = [METHODS[name] for name in names], [latest(found, shown) for found in runs]
    models = [found.iterates[count] for found, count in zip(runs, counts, strict=True)]

    if problem.grid:
        scale = figures.scale(problem, *models)
        panels = [("Truth", problem.truth)] * (problem.truth is not None) + [
            (m.label, model) for m, model in zip(methods, models, strict=True)
        ]
        row = st.container(horizontal=True)
        for title, values in panels:
            with row:
                figures.model(problem, values, title, colours=scale, height=200)
    else:
        drawn = [
            figures.profile(problem, model, method.label, method.colour)
            for method, model in zip(methods, models, strict=True)
        ]
        charts.plot(
            [*figures.truth(problem), *drawn],
            *figures.model_axes(problem)[1:],
            "The model of each method at this iteration",
            height=190,
        )

    positions = [found.work if across == "work" else np.arange(found.iterations + 1) for found in runs]
    curves = {"Misfit ‖e‖": [(x, found.residual_norms) for x, found in zip(positions, runs, strict=True)]}
    if problem.truth is not None:
        curves["Error ‖m − m_true‖"] = [
            (x[list(found.iterates)], found.errors(problem.truth)) for x, found in zip(positions, runs, strict=True)
        ]
    for place, (label, pairs) in zip(st.columns(len(curves)), curves.items(), strict=True):
        drawn = [layers.line(x, y, method.label, method.colour) for (x, y), method in zip(pairs, methods, strict=True)]
        drawn.append(layers.upright(shown * (2 if across == "work" else 1)))
        drawn += [layers.level(noise_level(data), "Noise level")] * label.startswith("Misfit")
        with place:
            charts.plot(
                drawn,
                Axis(ACROSS[across], whole=True),
                Axis(label, log=True),
                f"{label} as the methods iterate",
                height=130,
            )

    misfits = [found.residual_norms[count] for found, count in zip(runs, counts, strict=True)]
    reading = f"At iteration {shown}, **{methods[int(np.argmin(misfits))].label}** fits best."
    if problem.truth is not None:
        reading += (
            f" **{methods[int(np.argmin([inversion.distance(m, problem.truth) for m in models]))].label}** is "
            "closest to the truth."
        )
    reading += "".join(
        f" {m.label}: {found.stop_reason}"
        for m, found in zip(methods, runs, strict=True)
        if not found.stop_reason.endswith(("iterations.", "iteration.")) or found.iterations < iterations
    )
    code = "runs = [\n" + "".join(f"    {call},\n" for call in calls) + "]"
    numbers = [
        Number(f"Misfit, {m.label}", misfits[at], f"runs[{at}].residual_norms[{counts[at]}]")
        for at, m in enumerate(methods)
    ]
    report.show(data, reading, code, numbers, models[-1])
