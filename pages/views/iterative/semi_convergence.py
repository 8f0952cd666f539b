"""Stopping early regularises."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, figures, layers, priors, report
from pages.ui.data import Data, factorisable
from pages.ui.layers import ESTIMATE, FOURTH, THIRD, TRUTH, Axis
from pages.ui.report import Number

from . import LABELS, iteration_count, latest, noise_level, run, starting_value

TITLE = "When to stop"


def show(data: Data) -> None:
    problem = data.problem
    name = controls.choice("method", "Method", {"cgls": LABELS["cgls"], **LABELS})
    iterations, start = iteration_count(data, 80), starting_value(data)
    found, call = run(data, name, iterations, 0.5, start)
    level, code = noise_level(data), f"run = {call}"
    fitting = np.flatnonzero(found.residual_norms <= level[0]) if level else np.empty(0, int)
    stops, numbers = {}, []
    if problem.truth is not None:
        counts, values, label = np.array(list(found.iterates)), found.errors(problem.truth), "Error ‖m − m_true‖"
        stops["Best stop"] = int(counts[np.argmin(values)])
        numbers.append(Number("Error at the best stop", values.min(), "run.errors(problem.truth).min()"))
    else:
        counts, values, label = np.arange(found.iterations + 1), found.residual_norms, "Misfit ‖e‖"
    if len(fitting):
        stops["Discrepancy stop"] = int(fitting[0])
        numbers.append(Number("Discrepancy stop", int(fitting[0]), f"np.argmax(run.residual_norms <= {level[0]!r})"))
    numbers.append(Number("Last misfit", found.residual_norms[-1], "run.residual_norms[-1]"))
    stop = "Discrepancy stop" if len(fitting) else next(iter(stops), "Start")
    models = {stop: found.iterates[latest(found, stops.get(stop, 0))], "Last iterate": found.model}

    damped = []
    if factorisable(problem, square=False):
        family, family_code = priors.family(data, priors.Prior(reference=start, weighted=not problem.noise))
        damping = family.choose("discrepancy").value or family.choose("gcv").value or 0.0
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
    drawn = [
        layers.line(counts, values),
        layers.upright([stops["Best stop"]] if "Best stop" in stops else [], "Best stop", TRUTH),
        layers.upright(fitting[:1], "Discrepancy stop", FOURTH),
        layers.level(damped, "Tikhonov", THIRD) if problem.truth is not None else layers.level(level, "Noise level"),
    ]
    charts.plot(
        drawn,
        Axis("Iteration", whole=True),
        Axis(label, log=True),
        f"{label} after each iteration, with the stops",
        height=170,
    )
    if stops.get("Best stop", counts[-1]) < counts[-1] and values[-1] > 1.01 * values.min():
        reading = (
            f"The error is least at iteration **{stops['Best stop']}**, "
            f"then grows {values[-1] / values.min():.3g} times as the method fits the noise. "
        )
    else:
        reading = (
            "The error has not turned upward in this run. "
            if problem.truth is not None
            else "The truth is unknown, so only the misfit can say when to stop. "
        )
    if len(fitting):
        reading += f"The discrepancy principle needs no truth, and stops at {fitting[0]}."
    else:
        reading += (
            "The misfit never reaches the noise level."
            if level
            else "Without a noise level there is no discrepancy stop."
        )
    report.show(data, reading, code, numbers, models[stop])
    scale = figures.scale(problem, *(model for title, model in models.items() if title != "Last iterate"))
    for place, (title, model) in zip(st.columns(3), models.items(), strict=False):
        with place:
            figures.model(problem, model, title, colours=scale, colour=ESTIMATE, height=210)
