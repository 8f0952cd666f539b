"""The weighted estimate beside the unweighted one."""

from typing import Any

import numpy as np

import inversion
from pages.ui import charts, figures, fits, layers, report, text
from pages.ui.layers import ESTIMATE, OTHER, TRUTH, Axis
from pages.ui.report import Number

from . import Fits

TITLE = "Compare"


def _parameters(both: Fits, estimates: dict[str, tuple[Any, Any, str]], truth: Any, label: str) -> None:
    z = np.arange(1.0, len(both.weighted.model) + 1)
    drawn = [] if truth is None else [layers.segments(z - 0.35, truth, z + 0.35, truth, "Truth", TRUTH, strokeWidth=2)]
    for shift, (name, (values, std, colour)) in zip((-0.12, 0.12), estimates.items(), strict=True):
        drawn += [
            layers.error_bars(z + shift, values, std, colour, strokeWidth=2),
            layers.points(z + shift, values, name, colour, size=60),
        ]
    x = Axis("Layer" if both.data.problem.z is not None else "Parameter", whole=True, span=(0.5, len(z) + 0.5))
    charts.plot(drawn, x, Axis(label), f"{label} with one-sigma error bars", height=250)


def show(both: Fits) -> None:
    problem = both.data.problem
    pairs = {"Unweighted": (both.plain, OTHER), "Weighted": (both.weighted, ESTIMATE)}
    estimates = {
        name: (fit.model, np.sqrt(np.diag(both.covariance(fit))), colour) for name, (fit, colour) in pairs.items()
    }
    x, axis = figures.data_axis(problem)
    layered, curve = "Slowness" in problem.labels.get("m", "") and problem.z is not None, fits.is_curve(problem)
    row = charts.row(3 if layered else 1 if curve else 2)
    with row:
        if curve:
            at = fits.across(problem, count=2)
            drawn = fits.true_line(problem, at)
            drawn += [
                layers.line(at, fits.curve(problem, fit.model, at), name, colour)
                for name, (fit, colour) in pairs.items()
            ]
        else:
            drawn = [layers.line(x, fit.predicted, name, colour) for name, (fit, colour) in pairs.items()]
        drawn += figures.observed(problem)
        charts.plot(
            drawn,
            axis,
            Axis(problem.labels.get("d", "d")),
            "The data with the weighted and unweighted fits",
            height=250,
        )
    if not curve:
        with row:
            _parameters(both, estimates, problem.truth, problem.labels.get("m", "Estimate"))
    reading = ""
    if layered:
        speeds = {name: (*inversion.velocity(values, std), colour) for name, (values, std, colour) in estimates.items()}
        with row:
            _parameters(
                both, speeds, None if problem.truth is None else inversion.velocity(problem.truth)[0], "Velocity (m/ms)"
            )
        reading = (
            " Times are linear in slowness. The velocities follow as 1/s, with errors σ/s², "
            "so fast layers are the least certain."
        )

    # Lead with the parameter that the weights change most, the slope on a tie.
    stds = [np.nan_to_num(std[: len(both.names)]) for _, std, _ in estimates.values()]
    changes = np.abs(np.log((stds[1] + 1e-300) / (stds[0] + 1e-300)))
    at = int(np.flatnonzero(changes >= 0.8 * changes.max() - 1e-9)[-1])
    name, plain_std, weighted_std = both.names[at], stds[0][at], stds[1][at]
    if not both.noise:
        reading = (
            "No σ is stated, so only explicit weights can make the two differ. "
            f"{fits.basis(both.weighted)}{report.notes(both.weighted)}{reading}"
        )
    elif changes.max() < 1e-9:
        reading = f"These weights change nothing: both estimates are the same. Error bars are a priori.{reading}"
    else:
        change = f"{weighted_std / plain_std:.3g} times"
        reading = (
            f"With the weights, the standard deviation of {text.plain(name)} is **{change}** what it is without. "
            f"Error bars are a priori.{reading}"
        )
    reading += both.instability
    numbers = []
    for (label, (values, std, _)), variable in zip(estimates.items(), ("plain", "weighted"), strict=True):
        numbers.append(Number(f"{name}, {label.lower()}", values[at], f"{variable}.model[{at}]"))
        numbers.append(Number(f"± σ, {label.lower()}", std[at], f"{both.covariance_code(variable)}[{at}, {at}] ** 0.5"))
    report.show(both.data, reading, both.code, numbers, both.weighted)
    columns = [column for values, std, _ in estimates.values() for column in (values, std)]
    text.table(["Parameter", "Unweighted", "± σ", "Weighted", "± σ"], zip(both.names, *columns, strict=False))
