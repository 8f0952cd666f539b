"""How the starting model survives in the null space."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import SVD, Problem, Run
from inversion._types import Array
from pages.charts import figures, maps
from pages.charts.layers import OTHER
from pages.charts.scales import Scale
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.measures import is_fitted_exactly
from pages.lessons.shared.priors import decomposed
from pages.lessons.shared.units import in_model_units
from pages.sources import presets
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .methods import LABELS, ROUNDING, iterate, iteration_count

TITLE = N_("The start")
OFFERED = {name: LABELS[name] for name in ("cgls", "kaczmarz", "lsqr", "landweber", "cimmino")}
"""The methods whose steps are sums of rows of G."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    method: str
    run: Run
    from_zero: Run
    start: Array
    hidden: Array  # the part of the start in the null space
    gap: Array  # between the results of the two runs


def pattern(height: float, cells: int) -> Array:
    """Plus or minus `height` in each cell, at random."""
    signs: Array = np.random.default_rng(0).choice([-1.0, 1.0], cells)
    return height * signs


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = presets.add_noise(controls, case.build(controls))
    problem = data.problem
    strength = controls.slider("pattern", _("Pattern in the start"), 0.0, 1.0, 0.3, 0.05, where=controls.top)
    method = controls.choice("method", _("Method"), OFFERED)
    iterations = iteration_count(controls, problem, 60)
    parts = decomposed(controls, data)

    typical = abs(data.base.uniform) or 1
    height = float(f"{strength * typical:.4g}")
    start = controls.steps.run("start", Call(pattern, height, problem.G.shape[1]))
    run = controls.steps.run("run", iterate(data, method, iterations, start, purpose="pattern"))
    from_zero = controls.steps.run("from_zero", iterate(data, method, iterations, 0.0))
    return Call(compute, problem, parts, method, run, from_zero)


def compute(problem: Problem, parts: SVD, method: str, run: Run, from_zero: Run) -> Result:
    start = run.iterates[0]
    hidden = parts.invisible(start)
    gap = run.model - from_zero.model
    return Result(problem, parts, method, run, from_zero, start, hidden, gap)


def numbers(result: Result) -> Numbers:
    yield _("Invisible part of the start"), in_model_units(result.problem, inversion.distance(result.hidden))
    invisible = result.parts.invisible(result.run.model)
    yield _("Invisible part of the result"), in_model_units(result.problem, inversion.distance(invisible))
    yield _("Gap between the results"), in_model_units(result.problem, inversion.distance(result.gap))


def _limit_from_zero(result: Result) -> Finding:
    """Where no model fits the data, two of the methods do not tend to least squares."""
    if is_fitted_exactly(result.parts, result.problem.d):
        return Finding("These data can be fitted exactly, so from zero the limit is the minimum-length model.")
    if result.method == "kaczmarz":
        return Finding(
            "No model fits these data exactly, so Kaczmarz ends in a cycle, which need not pass through "
            "any least-squares model."
        )
    if result.method == "cimmino":
        return Finding(
            "No model fits these data exactly. From zero, the limit is the shortest model that minimises "
            "Cimmino's own misfit, in which each residual is divided by the length of its row of G."
        )
    return Finding("No model fits these data exactly. From zero, the limit is the shortest least-squares model.")


def findings(result: Result) -> Iterator[Finding]:
    if result.parts.rank == len(result.start):
        yield Finding(
            "This G has no null space, so the start is forgotten in the end, though a small singular value "
            "can make that slow."
        )
    else:
        yield Finding(
            "The method is run from this start and from zero. Every step adds multiples of rows of G, so it never "
            "touches the null space."
        )
        if inversion.distance(result.hidden) > ROUNDING * inversion.distance(result.start):
            yield Finding(
                "The **invisible part of the start survives** whole, and as the rest converges the last two "
                "pictures of the row become alike."
            )
        else:
            yield Finding("This start has **no invisible part**, so the difference between the results tends to zero.")
        yield _limit_from_zero(result)
    values = result.parts.singular_values[: result.parts.rank]
    if len(values) and values[0] > 1e8 * values[-1]:
        yield Finding(
            "The singular values that count span a factor of {condition:.1n}, so a run may end far from its limit.",
            condition=values[0] / values[-1],
        )
    yield from cautions(result.parts.notes, [result.run.stop_reason, result.from_zero.stop_reason])


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    panels = {
        _("The start"): result.start,
        _("Its invisible part"): result.hidden,
        _("Difference between the results"): result.gap,
    }
    unit = figures.model_label(problem)
    if problem.grid:
        scale = Scale.over(unit, *panels.values(), signed=True)
        screen.row(*(maps.section(problem, values, scale, title, height=300) for title, values in panels.items()))
    else:
        screen.row(*(figures.pattern(problem, values, title, unit, height=300) for title, values in panels.items()))
    screen.report(problem, result.run.model)
    if figures.shows_data(problem):
        from_start = figures.predicted(problem, np.asarray(problem.G @ result.run.model), _("From this start"))
        from_zero = figures.predicted(problem, np.asarray(problem.G @ result.from_zero.model), _("From zero"), OTHER)
        screen.plot(figures.data_fit(problem, from_start, from_zero))
