"""Draws from a stated prior beside draws from its posterior, and how much the data narrowed each parameter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import BayesianPosterior, Problem
from inversion._types import Array
from pages.charts import draws, figures, maps
from pages.charts.plots import Chart
from pages.charts.scales import Scale
from pages.frame.downloads import WithErrors
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.places import middle
from pages.lessons.shared.units import in_model_units
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .beliefs import Belief
from .stating import state

TITLE = N_("Bayes")
COMMITS = N_("You commit to the mean of the posterior.")
MAPS = {"draws": N_("Draws"), "errors": N_("Mean and errors")}


@dataclass(frozen=True)
class Result:
    problem: Problem
    belief: Belief
    posterior: BayesianPosterior
    cell: int  # the parameter whose numbers are shown, counted from 0
    shown: str  # which maps, on a grid
    after: Array  # draws from the posterior
    before: Array | None = None  # and from the prior; an improper one has none
    narrowed: Array | None = None  # the share of each parameter's prior σ that the data removed


def settings(controls: Controls, case: Case) -> Call[Result]:
    stated = state(controls, case)
    size = stated.problem.G.shape[1]
    cell = controls.slider("cell", _("Parameter to read off"), 1, size, middle(stated.problem))
    shown = controls.tabs("maps", _("Maps"), MAPS) if stated.problem.grid else "draws"
    return Call(compute, stated.problem, stated.belief, stated.posterior, cell - 1, shown, controls.seed)


def compute(problem: Problem, belief: Belief, posterior: BayesianPosterior, cell: int, shown: str, seed: int) -> Result:
    seed += 1  # the noise was drawn with this seed, and draws must not repeat its numbers
    after = posterior.sample(4, seed)
    if not belief.is_proper:
        return Result(problem, belief, posterior, cell, shown, after)
    narrowed = np.maximum(1 - posterior.std / belief.std, 0)
    return Result(problem, belief, posterior, cell, shown, after, posterior.sample_prior(4, seed), narrowed)


def numbers(result: Result) -> Numbers:
    problem, posterior, cell = result.problem, result.posterior, result.cell
    value = in_model_units(problem, posterior.mean[cell], posterior.std[cell])
    yield _("Parameter {number}", number=cell + 1), value
    yield _("Mean σ of the posterior"), in_model_units(problem, posterior.std.mean())
    if result.belief.is_proper:
        yield _("Log evidence"), posterior.log_evidence


def findings(result: Result) -> Iterator[Finding]:
    posterior, truth = result.posterior, result.problem.truth
    yield from cautions(posterior.notes)
    if result.narrowed is None:
        yield Finding(
            "This prior is **improper**: it says nothing of the model's level, so it has no draws and no evidence. "
            "The data fix what it leaves free, so there is a posterior."
        )
    else:
        least, most = np.floor(1000 * result.narrowed.min()) / 10, np.floor(1000 * result.narrowed.max()) / 10
        if least == most:
            yield Finding("The data removed **{share:g} %** of the prior's σ.", share=most)
        else:
            yield Finding("The data removed **{least:g} to {most:g} %** of the prior's σ.", least=least, most=most)
    if result.belief.kind != "independent" and result.problem.z is None and result.problem.grid is None:
        yield Finding("These parameters have no positions, so their numbers stand in.")
    if not posterior.notes:
        yield Finding("If the prior is right, each parameter lies in its band with a probability of 95 %.")
    if truth is not None and len(truth) > 1:
        misses = np.abs(posterior.mean - truth) / posterior.std
        inside = int(np.sum(misses <= draws.CREDIBLE))
        yield Finding("The band holds the truth for {count} of the {all} parameters.", count=inside, all=len(truth))
        if misses.max() > 5 and not posterior.notes:
            yield Finding(
                "It misses by up to {miss:.0f} σ: **this prior does not suit the truth**, and the data do not show it.",
                miss=misses.max(),
            )


def _narrowing(result: Result, height: int) -> Chart:
    if result.narrowed is None:
        label = figures.model_label(result.problem)
        return draws.amounts(result.problem, result.posterior.std, _("Posterior σ"), label, result.cell, height)
    title, label = _("How much the data narrowed it"), _("Prior σ removed (%)")
    return draws.amounts(result.problem, 100 * result.narrowed, title, label, result.cell, height, most=100)


def _maps(result: Result) -> list[Chart]:
    problem, mean = result.problem, result.posterior.mean
    if result.shown == "errors":
        return [
            maps.section(problem, mean, figures.scale(problem, mean), _("Posterior mean")),
            _narrowing(result, 0),
            draws.down_a_column(problem, mean, result.posterior.std, result.cell),
        ]
    models = {} if result.before is None else {_("A draw from the prior"): result.before[0]}
    models |= {_("A draw from the posterior"): result.after[0], _("Another from the posterior"): result.after[1]}
    colours = Scale.over(figures.model_label(problem), *models.values(), signed=figures.is_section(problem))
    return [maps.section(problem, values, colours, title) for title, values in models.items()]


def draw(screen: Screen, result: Result) -> None:
    problem, posterior, belief = result.problem, result.posterior, result.belief
    fit = WithErrors(posterior.mean, posterior.predicted, posterior.residuals, posterior.std)
    if problem.grid:
        screen.row(*_maps(result))
        screen.report(problem, fit)
        if figures.shows_data(problem):
            screen.plot(figures.data_fit(problem, posterior.predicted))
        return
    bands = {}
    if result.before is not None:
        ones = np.ones(len(posterior.mean))
        bands[_("Prior")] = draws.Band(belief.mean * ones, belief.std * ones, result.before, before=True)
    bands[_("Posterior")] = draws.Band(posterior.mean, posterior.std, result.after)
    screen.row(*draws.profiles(problem, bands))
    screen.report(problem, fit)
    screen.row(_narrowing(result, 170), figures.data_fit(problem, posterior.predicted))
