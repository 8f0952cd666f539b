"""Several methods on one problem."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import InversionError, Problem, Run
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import DATA, Axis, Layer
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.measures import error_label
from pages.lessons.shared.units import in_data_units
from pages.sources import presets
from pages.text.findings import Finding
from pages.text.translation import N_, _

from .methods import (
    LABELS,
    METHODS,
    ROUNDING,
    ends_worse,
    errors_along,
    is_thinned,
    iterate,
    iteration_count,
    kept_iterations,
    known_models,
    misfit_title,
    noise_level,
    size_of_the_data,
    starting_value,
    suitable,
)

TITLE = N_("Race")
COMMITS = N_("You commit to the model of the last method listed.")
ACROSS = {"iterations": N_("Iterations"), "work": N_("Work (passes over G)")}
TWINS = {LABELS["cgls"], LABELS["lsqr"]}
BY_LABEL = {method.label: method for method in METHODS.values()}


@dataclass(frozen=True)
class Runner:
    """A method, and where it stands at the iteration shown."""

    label: str
    run: Run
    count: int  # that iteration, or an earlier one if the run has ended
    model: Array
    misfit: float


@dataclass(frozen=True)
class Result:
    problem: Problem
    runners: list[Runner]
    shown: int
    across: str  # what the curves are plotted against


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = presets.add_noise(controls, case.build(controls))
    problem = data.problem
    names = controls.several("methods", _("Methods"), suitable(problem), ["kaczmarz", "cgls"])
    across = controls.choice("across", _("Plot against"), ACROSS)
    drawer = controls.drawer(_("Iterations, relaxation and start"))
    iterations = iteration_count(controls, problem, 30, drawer)
    asked = controls.slider("iteration", _("Iteration shown"), 0, iterations, 10, where=controls.top)
    hint = _("For Kaczmarz, ART and SIRT. Below 2 none diverges, but Kaczmarz and ART need not settle.")
    relaxation = controls.slider("relaxation", _("Relaxation ω"), 0.05, 2.2, 0.5, 0.05, where=drawer, help=hint)
    start = starting_value(controls, data, drawer)
    if not names:
        raise InversionError("Choose at least one method in the sidebar.", kind="no_method")

    runs = {}
    for name in names:
        variable = name.replace("-", "_")
        runs[LABELS[name]] = controls.steps.run(variable, iterate(data, name, iterations, start, relaxation))
    shown = max(count for count in kept_iterations(problem, iterations) if count <= asked)
    return Call(compute, problem, runs, shown, across)


def compute(problem: Problem, runs: dict[str, Run], shown: int, across: str) -> Result:
    runners = []
    for label, run in runs.items():
        models = known_models(run)
        count = max(count for count in models if count <= shown)
        runners.append(Runner(label, run, count, models[count], run.residual_norms[count]))
    return Result(problem, runners, shown, across)


def numbers(result: Result) -> Numbers:
    for runner in result.runners:
        yield _("Misfit, {method}", method=_(runner.label)), in_data_units(result.problem, runner.misfit)


def _in_front(scores: dict[str, float], rounding: float) -> list[str]:
    """The labels with the least score, and those that only rounding puts behind them."""
    least = min(scores.values())
    front = {label for label, score in scores.items() if score <= least + rounding}
    if front & TWINS:  # they take the same steps in exact arithmetic, however far apart they have drifted
        front |= TWINS
    return [_(label) for label in scores if label in front]


def _best_fit(result: Result) -> Finding:
    misfits = {runner.label: runner.misfit for runner in result.runners}
    front = _in_front(misfits, ROUNDING * _size_of_the_misfit(result))
    if len(front) == 1:
        return Finding("At iteration {count}, **{method}** fits best.", count=result.shown, method=front[0])
    return Finding(
        "At iteration {count}, the best fit is a tie but for rounding: **{methods}**.",
        count=result.shown,
        methods="; ".join(front),
    )


def _size_of_the_misfit(result: Result) -> float:
    """That of the start or of a model of zeros, whichever is larger."""
    return max(result.runners[0].run.residual_norms[0], size_of_the_data(result.problem))


def _closest(result: Result, truth: Array) -> Finding:
    errors = {runner.label: inversion.distance(runner.model, truth) for runner in result.runners}
    front = _in_front(errors, ROUNDING * inversion.distance(truth))
    if len(front) == 1:
        return Finding("**{method}** is closest to the truth.", method=front[0])
    return Finding("Closest to the truth is a tie but for rounding: **{methods}**.", methods="; ".join(front))


def _leaders(result: Result) -> Iterator[Finding]:
    if result.shown == 0:
        yield Finding("At iteration 0 every method holds the start.")
    elif len(result.runners) == 1:
        yield Finding("At iteration {count}, this method has no rival: add one in the sidebar.", count=result.shown)
    else:
        yield _best_fit(result)
        if result.problem.truth is not None:
            yield _closest(result, result.problem.truth)
    if any(is_thinned(runner.run) for runner in result.runners):
        yield Finding("There is room for only some of the iterates, so the one shown may be earlier than the slider's.")


def _twins(cgls: Run, lsqr: Run) -> Finding:
    both = min(cgls.iterations, lsqr.iterations) + 1
    rounding = 1e-12 * cgls.residual_norms[0]
    if np.allclose(cgls.residual_norms[:both], lsqr.residual_norms[:both], rtol=0.01, atol=rounding):
        return Finding("CGLS and LSQR take the same steps, so their misfit curves coincide.")
    return Finding("CGLS and LSQR take the same steps in theory, so the gaps between their curves are rounding error.")


def findings(result: Result) -> Iterator[Finding]:
    yield from _leaders(result)
    runs = {runner.label: runner.run for runner in result.runners}
    if LABELS["cgls"] in runs and LABELS["lsqr"] in runs:
        yield _twins(runs[LABELS["cgls"]], runs[LABELS["lsqr"]])
    for label, run in runs.items():
        if run.stop_reason.kind != "limit":
            yield Finding("{method}: {reason}", method=_(label), reason=run.stop_reason)
    for label, run in runs.items():
        if run.stop_reason.kind in ("limit", "diverging") and ends_worse(run, result.problem):
            yield Finding("{method} ends with a worse fit than its start.", method=_(label))


def _data_fit(result: Result) -> Chart:
    problem, predictions = result.problem, []
    for runner in result.runners:
        method = BY_LABEL[runner.label]
        predicted = np.asarray(problem.G @ runner.model)
        predictions.append(figures.predicted(problem, predicted, _(method.label), method.colour, dashed=method.dashed))
    return figures.data_fit(problem, *predictions)


def _draw_models(screen: Screen, result: Result) -> None:
    problem = result.problem
    if problem.grid:
        maps = figures.against_truth(problem, [(_(runner.label), runner.model) for runner in result.runners])
        screen.row(*maps, across=3 if len(maps) <= 3 else 4, truth_first=problem.truth is not None)
        return
    drawn = figures.truth(problem)
    for runner in result.runners:
        method = BY_LABEL[runner.label]
        drawn.append(figures.profile(problem, runner.model, _(method.label), method.colour, dashed=method.dashed))
    alt_text = _("The model of each method at this iteration")
    models = plots.plot(drawn, *figures.model_axes(problem), alt_text, title=_("Models"), height=170)
    screen.row(models, _data_fit(result))


def _positions(result: Result, run: Run) -> Array:
    """Where each iteration stands on the horizontal axis."""
    if result.across == "work":
        return run.work
    return np.arange(run.iterations + 1, dtype=np.float64)


def _curve(runner: Runner, x: Array, y: Array) -> Layer:
    method = BY_LABEL[runner.label]
    return layers.line(x, y, _(method.label), method.colour, dashed=method.dashed)


def _dots(result: Result, values: list[float]) -> Layer:
    x = [_positions(result, runner.run)[runner.count] for runner in result.runners]
    return layers.points(x, values, _("Shown above"), DATA, size=60)


def _chart(result: Result, drawn: list[Layer], title: str, alt_text: str) -> Chart:
    height = 160 if len(result.runners) < 4 else 280
    return plots.plot(drawn, Axis(_(ACROSS[result.across]), whole=True), Axis(title, log=True), alt_text, height=height)


def _misfits(result: Result) -> Chart:
    drawn = [_curve(each, _positions(result, each.run), each.run.residual_norms) for each in result.runners]
    drawn.append(_dots(result, [runner.misfit for runner in result.runners]))
    drawn.append(layers.level(noise_level(result.problem) or [], _("Noise level")))
    return _chart(result, drawn, misfit_title(result.problem), _("The misfit as the methods iterate"))


def _errors(result: Result, truth: Array) -> Chart:
    drawn = []
    for runner in result.runners:
        counts, errors = errors_along(runner.run, truth)
        drawn.append(_curve(runner, _positions(result, runner.run)[counts], errors))
    drawn.append(_dots(result, [inversion.distance(runner.model, truth) for runner in result.runners]))
    return _chart(result, drawn, error_label(result.problem), _("Error ‖m − truth‖ as the methods iterate"))


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    _draw_models(screen, result)
    if problem.truth is None:
        screen.row(_misfits(result))
    else:
        screen.row(_misfits(result), _errors(result, problem.truth))
    screen.report(problem, result.runners[-1].model)
    if figures.is_section(problem):
        screen.plot(_data_fit(result))
