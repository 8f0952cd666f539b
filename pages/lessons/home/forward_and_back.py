"""Two data from three parameters, and the way back."""

from collections.abc import Iterator
from dataclasses import dataclass

import streamlit as st

import inversion
from inversion import Estimate, Problem
from inversion._types import Array, Matrix
from pages.charts import figures, plots
from pages.charts.layers import ESTIMATE
from pages.frame.cases import Data
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.sources import presets
from pages.text import markup
from pages.text.findings import Finding
from pages.text.translation import N_, _

TITLE = N_("Try it: forward and back")


@dataclass(frozen=True)
class Result:
    problem: Problem
    truth: Array
    fit: Estimate
    hidden: float  # the length of the part of the truth that the data cannot see


def _chosen_model(controls: Controls) -> Data:
    level, seed = controls.noise(0.0, 5.0)
    model = [
        controls.slider(f"m{at}", _("True {name}", name=name), -5.0, 5.0, float(at), 0.1)
        for at, name in enumerate(("m₁", "m₂", "m₃"), 1)
    ]
    return presets.noisy(controls, presets.made(controls, Call(inversion.cases.forward_and_back, model)), level, seed)


CASE = Case(TITLE, _chosen_model)


def settings(controls: Controls, case: Case) -> Call[Result]:
    return Call(compute, case.build(controls).problem)


def compute(problem: Problem) -> Result:
    assert problem.truth is not None
    fit = inversion.minimum_length(problem.G, problem.d)
    hidden = inversion.distance(inversion.svd(problem.G).invisible(problem.truth))
    return Result(problem, problem.truth, fit, hidden)


def numbers(result: Result) -> Numbers:
    yield _("Error ‖m̂ − m‖"), round(inversion.distance(result.fit.model, result.truth), 12)


def findings(result: Result) -> Iterator[Finding]:
    yield Finding("Two data cannot fix three parameters, so the estimate m̂ is the shortest model that fits.")
    if result.hidden > 1e-9:
        yield Finding(
            "It misses a part of the truth, of length {length:.3g}, that these data cannot see.", length=result.hidden
        )
    elif result.problem.sigma is None:
        yield Finding(
            "By luck, this truth is that shortest model. Move **True m₁** in the sidebar, and see the luck end."
        )
    else:
        yield Finding("By luck, the data see all of this truth.")
    if result.problem.sigma is not None:
        seen = result.truth - inversion.svd(result.problem.G).invisible(result.truth)
        yield Finding(
            "The estimate fits the noise too, which moves it by {length:.3g}.",
            length=inversion.distance(result.fit.model, seen),
        )


def _named(values: Matrix, name: str) -> str:
    return rf"\underbrace{{{markup.matrix(values, clean=True)}}}_{{{name}}}"


def draw(screen: Screen, result: Result) -> None:
    problem, estimate = result.problem, result.fit.model
    forward, back, noise = _("Forward:"), _("Back:"), _("noise")
    added = "" if problem.sigma is None else rf" + \text{{{noise}}}"
    predicted = rf"\;\text{{{_('predicts')}}}\; " + _named(result.fit.predicted, r"G \hat m")
    left, right = st.columns([2, 1], vertical_alignment="center")
    with left:
        screen.equations(
            rf"\text{{{forward}}}\; {_named(problem.G, 'G')} {_named(result.truth, 'm')}",
            f"{added} = {_named(problem.d, 'd')}",
            rf"\text{{{back}}}\; " + _named(estimate, r"\hat m") + predicted,
        )
    with right:
        drawn = [*figures.truth(problem), figures.profile(problem, estimate, _("Estimate"), ESTIMATE)]
        screen.plot(plots.plot(drawn, *figures.model_axes(problem), _("True and estimated parameters"), height=120))
    screen.report(problem, result.fit)
