"""Stopping early regularises."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Choice, Estimate, Problem, Run, Tikhonov
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, FOURTH, OTHER, THIRD, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.measures import error_label
from pages.lessons.shared.priors import Prior, dense_family
from pages.lessons.shared.units import in_data_units, in_model_units
from pages.server import sizes
from pages.sources import presets
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .methods import (
    LABELS,
    ROUNDING,
    ends_worse,
    errors_along,
    is_thinned,
    iterate,
    iteration_count,
    known_models,
    misfit_of,
    misfit_title,
    noise_level,
    size_of_the_data,
    starting_value,
    suitable,
)

TITLE = N_("When to stop")
COMMITS = N_("You commit to the model at the discrepancy stop, or to the last one if there is no such stop.")


@dataclass(frozen=True)
class Errors:
    """How far the models are from the truth."""

    counts: list[int]  # the iterations that were kept
    values: Array
    best_stop: int
    of_tikhonov: float | None


@dataclass(frozen=True)
class Result:
    problem: Problem
    run: Run
    discrepancy_stop: int | None
    stopped: Array  # the model at that stop, or the last one if there is none
    errors: Errors | None  # None if the truth is unknown
    damped: Estimate | None  # Tikhonov's answer; None if G is too large to factorise
    choice: Choice | None  # its damping, if a rule gives one


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = presets.add_noise(controls, case.build(controls))
    problem = data.problem
    name = controls.choice("method", _("Method"), {"cgls": LABELS["cgls"], **suitable(problem)})
    iterations = iteration_count(controls, problem, 80)
    start = starting_value(controls, data)
    run = controls.steps.run("run", iterate(data, name, iterations, start))
    stop, shorter = first_to_fit(run, noise_level(problem)), None
    if stop is not None and stop not in known_models(run):
        shorter = controls.steps.run("shorter", iterate(data, name, stop, start, purpose="stop"))
    family = None
    if sizes.factorisable(problem, square=False):
        family = dense_family(controls, data, Prior(reference=start, weighted=not problem.noise))
    return Call(compute, problem, run, family, shorter)


def first_to_fit(run: Run, level: float | None) -> int | None:
    """The discrepancy principle stops at the first iteration whose misfit is down to the noise level."""
    if level is None or run.residual_norms.min() > level:
        return None
    return int(np.argmax(run.residual_norms <= level))


def damp_by_rule(family: Tikhonov) -> tuple[Estimate, Choice | None]:
    for rule in ("discrepancy", "gcv"):
        choice = family.choose(rule)
        if choice.value:
            return family.solve(choice.value), choice
    return family.solve(0.0), None


def compute(problem: Problem, run: Run, family: Tikhonov | None, shorter: Run | None = None) -> Result:
    """`shorter` ends at the discrepancy stop. It is needed if `run` had no room to keep that iterate."""
    damped = choice = errors = None
    if family is not None:
        damped, choice = damp_by_rule(family)
    if problem.truth is not None:
        counts, values = errors_along(run, problem.truth)
        of_tikhonov = None if damped is None else inversion.distance(damped.model, problem.truth)
        errors = Errors(counts, values, counts[np.argmin(values)], of_tikhonov)
    stop = first_to_fit(run, noise_level(problem))
    stopped = run.model if stop is None else known_models(shorter or run)[stop]
    return Result(problem, run, stop, stopped, errors, damped, choice)


def numbers(result: Result) -> Numbers:
    if result.errors is not None:
        yield _("Error at the best stop"), in_model_units(result.problem, result.errors.values.min())
    if result.discrepancy_stop is not None:
        yield _("Discrepancy stop"), result.discrepancy_stop
    yield _("Last misfit"), in_data_units(result.problem, result.run.residual_norms[-1])
    if result.errors is not None and result.errors.of_tikhonov is not None:
        yield _("Error of Tikhonov"), in_model_units(result.problem, result.errors.of_tikhonov)


def _course_of_the_error(result: Result, errors: Errors, truth: Array) -> Finding:
    problem, run = result.problem, result.run
    least, last = errors.values.min(), errors.values[-1]
    rounding = ROUNDING * max(inversion.distance(truth), errors.values[0])
    if last <= 1.01 * least + rounding:
        could_go_on = run.stop_reason.kind == "limit"
        if could_go_on and last < (1 - 1e-6) * errors.values[-2] - rounding:
            return Finding("The error is **still falling** at the last iteration: if it turns, it does so later.")
        return Finding("Stopping early gains **next to nothing** here: the last error is about the least.")

    # A model can fit the data better than the truth does only by fitting their noise.
    misfit_of_the_truth = misfit_of(problem, np.asarray(problem.G @ truth))
    fits_noise = run.residual_norms[-1] < misfit_of_the_truth - ROUNDING * size_of_the_data(problem)
    if fits_noise and least > rounding:
        return Finding(
            "The error is least at iteration **{best}**, then grows {growth:.3g} times as the method fits the noise.",
            best=errors.best_stop,
            growth=last / least,
        )
    return Finding(
        "The error is least at iteration **{best}** of {count}.", best=errors.best_stop, count=errors.counts[-1]
    )


def findings(result: Result) -> Iterator[Finding]:
    if ends_worse(result.run, result.problem):
        yield Finding("This method ends with a worse fit than it began with.")
    if result.errors is None or result.problem.truth is None:
        yield Finding("The truth is unknown, so the error cannot say when to stop.")
    else:
        yield _course_of_the_error(result, result.errors, result.problem.truth)
        if is_thinned(result.run):
            yield Finding(
                "There is room for only {kept} of the iterates, and the error is known for those alone.",
                kept=len(result.errors.counts),
            )
    if result.discrepancy_stop is not None:
        yield Finding("The discrepancy principle needs no truth, and stops at {count}.", count=result.discrepancy_stop)
    elif noise_level(result.problem) is None:
        yield Finding("Without a noise level there is no discrepancy stop.")
    else:
        yield Finding("The misfit does not reach the noise level in this run.")
    yield from cautions([result.run.stop_reason])

    if result.damped is None:
        return
    if result.choice is None:
        yield Finding("Neither the discrepancy principle nor GCV gives Tikhonov an ε, so it is undamped.")
    else:
        yield Finding("For Tikhonov, {message}", message=result.choice.message)
    yield from cautions(result.damped.notes)


def _misfits(result: Result) -> Chart:
    run, stop = result.run, result.discrepancy_stop
    drawn = [
        layers.line(np.arange(run.iterations + 1), run.residual_norms),
        layers.upright([] if stop is None else stop, _("Discrepancy stop"), FOURTH),
        layers.level(noise_level(result.problem) or [], _("Noise level")),
    ]
    axes = Axis(_("Iteration"), whole=True), Axis(misfit_title(result.problem), log=True)
    return plots.plot(drawn, *axes, _("The misfit after each iteration"), height=160)


def _errors(result: Result, errors: Errors) -> Chart:
    drawn = [
        layers.line(errors.counts, errors.values),
        layers.upright(errors.best_stop, _("Best stop"), TRUTH),
        layers.level([] if errors.of_tikhonov is None else errors.of_tikhonov, _("Tikhonov"), THIRD),
    ]
    axes = Axis(_("Iteration"), whole=True), Axis(error_label(result.problem), log=True)
    return plots.plot(drawn, *axes, _("The error after each iteration"), height=160)


def _models(result: Result) -> Iterator[tuple[str, Array, str]]:
    """Each with its title and its colour."""
    if result.errors is not None:
        yield _("Best stop"), known_models(result.run)[result.errors.best_stop], ESTIMATE
    if result.discrepancy_stop is not None:
        yield _("Discrepancy stop"), result.stopped, FOURTH
    yield _("Last iterate"), result.run.model, OTHER
    if result.damped is not None:
        yield _("Tikhonov"), result.damped.model, THIRD


def draw(screen: Screen, result: Result) -> None:
    problem, models = result.problem, list(_models(result))
    if result.errors is None:
        screen.row(_misfits(result))
    else:
        screen.row(_misfits(result), _errors(result, result.errors))
    screen.report(problem, result.stopped)

    # The last iterate may be wild, and would wash out the others if it set the scale.
    calm = [model for title, model, _colour in models if title != _("Last iterate")]
    colours = figures.scale(problem, *(calm or [result.run.model]))
    charts, predictions = [], []
    for title, model, colour in models:
        charts.append(figures.model(problem, model, title, colours=colours, colour=colour, height=210))
        if figures.shows_data(problem):
            predictions.append(figures.predicted(problem, np.asarray(problem.G @ model), title, colour))
    screen.row(*charts)
    if predictions:
        screen.plot(figures.data_fit(problem, *predictions))
