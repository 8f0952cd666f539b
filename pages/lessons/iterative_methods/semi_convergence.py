"""Stopping early regularises."""

import numpy as np

import inversion
from pages.ui import charts, controls, figures, layers, priors, report
from pages.ui.data import Data, factorisable
from pages.ui.layers import ESTIMATE, FOURTH, THIRD, TRUTH, Axis
from pages.ui.report import Number

from . import LABELS, iteration_count, latest, noise_level, run, starting_value, suitable

TITLE = "When to stop"


def show(data: Data) -> None:
    problem = data.problem
    name = controls.choice("method", "Method", {"cgls": LABELS["cgls"], **suitable(data)})
    iterations, start = iteration_count(data, 80), starting_value(data)
    found, call = run(data, name, iterations, 1.0, start)
    level, code = noise_level(data), f"run = {call}"
    fitting = np.flatnonzero(found.residual_norms <= level[0]) if level else np.empty(0, int)
    stops, numbers = {}, []
    if problem.truth is not None:
        counts, values = np.array(list(found.iterates)), found.errors(problem.truth)
        stops["Best stop"] = int(counts[np.argmin(values)])
        numbers.append(Number("Error at the best stop", values.min(), "run.errors(problem.truth).min()"))
    if len(fitting):
        stops["Discrepancy stop"] = int(fitting[0])
        numbers.append(Number("Discrepancy stop", int(fitting[0]), f"np.argmax(run.residual_norms <= {level[0]!r})"))
    numbers.append(Number("Last misfit", found.residual_norms[-1], "run.residual_norms[-1]"))
    models = {title: found.iterates[latest(found, count)] for title, count in stops.items()} | {
        "Last iterate": found.model
    }
    rule = ""

    damped = []
    if factorisable(problem, square=False):
        family, family_code = priors.family(data, priors.Prior(reference=start, weighted=not problem.noise))
        choice = next((c for c in map(family.choose, ("discrepancy", "gcv")) if c.value), None)
        damping = choice.value if choice else 0.0
        rule = f" For Tikhonov, {choice.message}" if choice else " No rule gives Tikhonov an ε, so it is undamped."
        models["Tikhonov"] = family.solve(damping).model
        if problem.truth is not None:
            damped = [inversion.distance(models["Tikhonov"], problem.truth)]
            code += f"\n{family_code}"
            numbers.append(
                Number(
                    "Error of Tikhonov",
                    damped[0],
                    f"inversion.distance(family.solve({damping!r}).model, problem.truth)",
                )
            )
    across, stop = Axis("Iteration", whole=True), layers.upright(fitting[:1], "Discrepancy stop", FOURTH)
    with charts.row(1 + (problem.truth is not None)):
        drawn = [
            layers.line(np.arange(found.iterations + 1), found.residual_norms),
            stop,
            layers.level(level, "Noise level"),
        ]
        charts.plot(drawn, across, Axis("Misfit ‖e‖", log=True), "The misfit after each iteration", height=160)
        if problem.truth is not None:
            drawn = [
                layers.line(counts, values),
                layers.upright(stops["Best stop"], "Best stop", TRUTH),
                layers.level(damped, "Tikhonov", THIRD),
            ]
            charts.plot(
                drawn, across, Axis("Error ‖m − truth‖", log=True), "The error after each iteration", height=160
            )
    if found.residual_norms[-1] > found.residual_norms[0]:
        reading = "This method ends with a worse fit than it began with, so its trouble is not the noise. "
    elif problem.truth is None:
        reading = "The truth is unknown, so only the misfit can say when to stop. "
    elif len(fitting) and stops["Best stop"] < counts[-1] and values[-1] > 1.01 * values.min():
        reading = (
            f"The error is least at iteration **{stops['Best stop']}**, "
            f"then grows {values[-1] / values.min():.3g} times as the method fits the noise. "
        )
    elif stops["Best stop"] == iterations:
        reading = "The error is **still falling** at the last iteration: run more to look for its turn. "
    else:
        reading = f"The error is least at iteration **{stops['Best stop']}** of {counts[-1]}. "
    if len(fitting):
        reading += f"The discrepancy principle needs no truth, and stops at {fitting[0]}."
    else:
        reading += (
            "The misfit never reaches the noise level."
            if level
            else "Without a noise level there is no discrepancy stop."
        )
    report.show(data, reading + rule, code, numbers, models.get("Discrepancy stop", found.model))
    scale = figures.scale(problem, *(model for title, model in models.items() if title != "Last iterate"))
    with charts.row(len(models)):
        for title, model in models.items():
            figures.model(problem, model, title, colours=scale, colour=ESTIMATE, height=210)
