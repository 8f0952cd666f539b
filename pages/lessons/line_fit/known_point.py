"""A curve through a known point, exactly and softly."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import Estimate, Problem
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, FOURTH, OTHER, THIRD
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.fits import across, is_curve, x_of
from pages.lessons.shared.units import in_data_units
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .model import Model, choose_model

TITLE = N_("Known point")
COMMITS = N_("You commit to the exact fit.")


@dataclass(frozen=True)
class Result:
    model: Model
    point: tuple[float, float]
    gamma: float
    is_example: bool  # the point is only a placeholder among the visitor's own data
    free: Estimate | None
    exact: Estimate
    soft: Estimate
    miss: float  # the soft curve less the point


def _usual_point(problem: Problem) -> tuple[float, float]:
    if problem.truth is not None:
        return 8.0, 6.0
    if is_curve(problem):
        return float(x_of(problem).min()), float(problem.d.mean())
    return 0.0, 0.0


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, top = case.build(controls), controls.top
    hint = _("The larger γ, the harder the pull to the point.")
    gamma = controls.log_slider("gamma", _("Weight γ of the soft constraint"), (-2, 4), 5.0, where=top, help=hint)
    usual = _usual_point(data.base)
    point = (
        controls.real("z0", _("z of the known point"), usual[0], where=top),
        controls.real("d0", _("d of the known point"), usual[1], where=top),
    )
    model = choose_model(controls, data.problem, needs_curve=True)
    return Call(compute, model, point, gamma, is_example=data.problem.truth is None and point == usual)


def compute(model: Model, point: tuple[float, float], gamma: float, is_example: bool) -> Result:
    exact = model.fit(through=point)
    soft = model.fit(through=point, weight=gamma)
    distinct = len(np.unique(x_of(model.problem)[:1000]))
    free = model.fit() if distinct > len(exact.model) else None
    miss = soft.predict([point[0]]).value[0] - point[1]
    return Result(model, point, gamma, is_example, free, exact, soft, miss)


def numbers(result: Result) -> Numbers:
    for name, parameter in result.model.first_two(result.exact.model):
        yield _("{name}, exact", name=name), parameter
    assert result.exact.multipliers is not None
    yield _("Multiplier λ"), result.exact.multipliers[0]
    yield _("Soft curve − point"), in_data_units(result.model.problem, result.miss)


def findings(result: Result) -> Iterator[Finding]:
    yield Finding(
        "With γ = {gamma} the soft curve misses the point by {miss:.3n}; as γ grows it tends to the exact one.",
        gamma=result.gamma,
        miss=abs(result.miss),
    )
    yield Finding(
        "The multiplier λ is the force with which the data pull the exact curve off the point: upward if positive."
    )
    if result.is_example:
        yield Finding("This point is only an example: set yours in the sidebar.")
    yield from cautions(result.exact.notes, result.soft.notes)


def draw(screen: Screen, result: Result) -> None:
    problem = result.model.problem
    x = across(problem, result.point[0])
    fits = (result.free, _("Free"), THIRD), (result.soft, _("Soft"), OTHER), (result.exact, _("Exact"), ESTIMATE)
    drawn = [layers.line(x, fit.predict(x).value, name, colour) for fit, name, colour in fits if fit is not None]
    drawn.append(layers.points(x_of(problem), problem.d, _("Data")))
    drawn.append(layers.marker(*result.point, _("Known point"), FOURTH))
    alt_text = _("The free, soft and exact fits with the known point")
    screen.plot(plots.plot(drawn, *figures.data_axes(problem), alt_text, height=290))
    screen.report(problem, result.exact, result.model.names)
