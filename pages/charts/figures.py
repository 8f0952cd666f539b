"""Figures that several pages draw from a problem."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from inversion import Problem, describe

from . import charts, layers, maps
from .explorer import Panel
from .layers import DATA, ESTIMATE, TRUTH, Axis, Layer

FEW = 12
"""Up to this many values with no positions are drawn as points, not as a curve."""


def names(problem: Problem) -> list[str]:
    count = problem.G.shape[1]
    return list(problem.names) or [describe(np.eye(1, count, at)) for at in range(min(count, 200))]


def model_axes(problem: Problem) -> tuple[Any, Axis, Axis]:
    """The positions of the parameters, and the two axes of a profile."""
    value = Axis(problem.labels.get("m", "Value"))
    if problem.z is None:
        return np.arange(1.0, problem.G.shape[1] + 1), Axis("Parameter", whole=True), value
    return problem.z, Axis(problem.labels.get("z", "z")), value


def data_axis(problem: Problem) -> tuple[Any, Axis]:
    if problem.x is None:
        return np.arange(1.0, len(problem.d) + 1), Axis("Datum" if problem.sources is None else "Ray", whole=True)
    return problem.x, Axis(problem.labels.get("x", "x"))


def profile(problem: Problem, values: Any, name: str, colour: str, **options: Any) -> Layer:
    z = model_axes(problem)[0]
    if problem.z is None and len(z) <= FEW:
        return layers.points(z, values, name, colour, size=260 if colour == TRUTH else 70, filled=colour != TRUTH)
    return layers.line(z, values, name, colour, **options)


def truth(problem: Problem) -> list[Layer]:
    return [] if problem.truth is None else [profile(problem, problem.truth, "Truth", TRUTH, dashed=True)]


def scale(problem: Problem, *models: Any) -> maps.Scale:
    return maps.Scale.around(problem.labels.get("m", "Value"), problem.truth, *models)


def model(
    problem: Problem,
    values: Any,
    title: str,
    *,
    colours: maps.Scale | None = None,
    colour: str = ESTIMATE,
    height: int = 280,
) -> None:
    """A model as a map or, against the truth, as a profile."""
    if problem.grid:
        maps.section(problem, values, colours or scale(problem, values), title, height=height)
    else:
        drawn = [*truth(problem), profile(problem, values, "Estimate", colour)]
        charts.plot(drawn, *model_axes(problem)[1:], f"{title}: the estimated model", title=title, height=height - 40)


def beside_curve(
    problem: Problem, values: Any, curve: Panel, title: str, members: dict[str, Any], on_pick: Callable[[float], None]
) -> None:
    """The model, with the truth where that needs a map of its own, and the curve of its family.

    A click on the curve picks the nearest of `members`, as in `explorer.show`.
    """
    models = (
        {"Estimate": values}
        if problem.truth is None or not problem.grid
        else {"Truth": problem.truth, "Estimate": values}
    )
    with charts.row(len(models) + 1, truth_first=len(models) > 1):
        for name, shown in models.items():
            model(problem, shown, name, colours=scale(problem, values), height=340)
        drawn = [*curve.layers, layers.choices(**members)]
        charts.plot(drawn, curve.x, curve.y, f"The {title}", title=title, height=240, on_pick=on_pick)


def against_truth(problem: Problem, models: Sequence[tuple[str, Any]]) -> None:
    """Maps of these titled models on one colour scale, after the truth where that is known."""
    colours = scale(problem, *(values for _, values in models))
    panels = [("Truth", problem.truth)] * (problem.truth is not None) + list(models)
    with charts.row(3 if len(panels) <= 3 else 4, truth_first=problem.truth is not None):
        for title, values in panels:
            maps.section(problem, values, colours, title)


def pattern(
    problem: Problem, values: Any, title: str, unit: str, *over: Layer, signed: bool = True, height: int = 250
) -> None:
    """Something other than a model that has a value for each parameter."""
    if problem.grid:
        maps.section(problem, values, maps.Scale.over(unit, values, signed=signed, amount=True), title, height=height)
    else:
        drawn = [layers.level(0), *over, profile(problem, values, "", ESTIMATE)]
        charts.plot(
            drawn, model_axes(problem)[1], Axis(unit), f"{title}, for each parameter", title=title, height=height - 40
        )


def observed(problem: Problem, size: int = 45) -> list[Layer]:
    """The data, with error bars when there are few."""
    x = data_axis(problem)[0]
    few = len(x) <= 100
    sigma = np.zeros(len(x)) if problem.sigma is None else problem.sigma
    bars = [layers.error_bars(x, problem.d, sigma)] if few else []
    return [*bars, layers.points(x, problem.d, "Data", DATA, size=size if few else 12)]


def residuals(
    problem: Problem, values: Any, title: str = "Residuals", height: int = 200, under: Axis | None = None
) -> None:
    """`under` is the x axis of a chart above, to line up with."""
    x, axis = data_axis(problem)
    noise = problem.noise
    values = np.where(np.abs(values) < 1e-14 * np.abs(problem.d).max(), 0, values)  # rounding is not worth an axis
    limits = layers.level([-noise, noise] if noise else [0], "±σ" if noise else "")
    drawn = [limits, layers.points(x, values, "", ESTIMATE, size=40 if len(x) <= 100 else 10)]
    charts.plot(
        drawn,
        under or axis,
        Axis(residual_label(problem), steady=bool(under)),
        "The residual of each datum",
        title=title,
        height=height,
    )


def residual_label(problem: Problem) -> str:
    label = problem.labels.get("d", "")
    return "d − Gm" + (f" {label[label.rindex('(') :]}" if " (" in label else "")
