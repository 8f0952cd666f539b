"""Several methods on one problem."""

import numpy as np

import inversion
from pages.ui import charts, controls, figures, layers, report, state
from pages.ui.data import Data
from pages.ui.layers import Axis
from pages.ui.report import Number

from . import METHODS, iteration_count, latest, noise_level, run, starting_value, suitable

TITLE = "Race"
ACROSS = {"iterations": "Iterations", "work": "Work (passes over G)"}


def show(data: Data) -> None:
    problem = data.problem
    names = controls.several("methods", "Methods", suitable(data), ["kaczmarz", "cgls"])
    across = controls.choice("across", "Plot against", ACROSS)
    drawer = controls.drawer("Iterations, relaxation and start")
    iterations = iteration_count(data, 30, drawer)
    shown = controls.slider("iteration", "Iteration shown", 0, iterations, 10, where=state.now().top)
    relaxation = controls.slider(
        "relaxation",
        "Relaxation ω",
        0.05,
        2.2,
        0.5,
        0.05,
        where=drawer,
        help="For Kaczmarz, ART and SIRT. They converge below 2.",
    )
    start = starting_value(data, drawer)
    if not names:
        raise inversion.InversionError("Choose at least one method in the sidebar.")
    runs, calls = zip(*(run(data, name, iterations, relaxation, start) for name in names), strict=True)
    methods, counts = [METHODS[name] for name in names], [latest(found, shown) for found in runs]
    models = [found.iterates[count] for found, count in zip(runs, counts, strict=True)]

    if problem.grid:
        figures.against_truth(problem, [(method.label, model) for method, model in zip(methods, models, strict=True)])
    else:
        drawn = [
            figures.profile(problem, model, method.label, method.colour, dashed=method.dashed)
            for method, model in zip(methods, models, strict=True)
        ]
        charts.plot(
            [*figures.truth(problem), *drawn],
            *figures.model_axes(problem)[1:],
            "The model of each method at this iteration",
            height=190,
        )

    misfits = [found.residual_norms[count] for found, count in zip(runs, counts, strict=True)]
    errors = [] if problem.truth is None else [inversion.distance(model, problem.truth) for model in models]
    now = {"Misfit ‖e‖": misfits, "Error ‖m − truth‖": errors}
    positions = [found.work if across == "work" else np.arange(found.iterations + 1) for found in runs]
    curves = {"Misfit ‖e‖": [(x, found.residual_norms) for x, found in zip(positions, runs, strict=True)]}
    if problem.truth is not None:
        curves["Error ‖m − truth‖"] = [
            (x[list(found.iterates)], found.errors(problem.truth)) for x, found in zip(positions, runs, strict=True)
        ]
    place = charts.row(len(curves))
    for label, pairs in curves.items():
        drawn = [
            layers.line(x, y, method.label, method.colour, dashed=method.dashed)
            for (x, y), method in zip(pairs, methods, strict=True)
        ]
        drawn.append(
            layers.points(
                [x[at] for x, at in zip(positions, counts, strict=True)],
                now[label],
                "Shown above",
                layers.DATA,
                size=60,
            )
        )
        drawn += [layers.level(noise_level(data), "Noise level")] * label.startswith("Misfit")
        with place:
            charts.plot(
                drawn,
                Axis(ACROSS[across], whole=True),
                Axis(label, log=True),
                f"{label} as the methods iterate",
                height=130 if len(methods) < 4 else 280,
            )

    reading = "At iteration 0 every method holds the start."
    if shown:
        reading = f"At iteration {shown}, **{methods[int(np.argmin(misfits))].label}** fits best."
        reading += f" **{methods[int(np.argmin(errors))].label}** is closest to the truth." if errors else ""
    reading += " CGLS and LSQR take the same steps, so their curves coincide." * ({"cgls", "lsqr"} <= set(names))
    reading += "".join(
        f" {m.label}: {found.stop_reason}"
        for m, found in zip(methods, runs, strict=True)
        if not found.stop_reason.endswith(("iterations.", "iteration.")) or found.iterations < iterations
    )
    reading += "".join(
        f" {m.label} ends with a worse fit than its start: its steps do not suit this problem."
        for m, found in zip(methods, runs, strict=True)
        if found.residual_norms[-1] > 1.01 * found.residual_norms[0] and found.iterations == iterations
    )
    code = "runs = [\n" + "".join(f"    {call},\n" for call in calls) + "]"
    numbers = [
        Number(f"Misfit, {m.label}", misfits[at], f"runs[{at}].residual_norms[{counts[at]}]")
        for at, m in enumerate(methods)
    ]
    report.show(data, reading, code, numbers, models[-1])
