"""Surveys that are inverted in steps, with the rays traced again or the picks weighted again at each."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import streamlit as st

import inversion
from inversion import InversionError, Problem, Section, Step, Survey
from pages.frame.cases import Data
from pages.frame.controls import Controls, among, within
from pages.frame.steps import Call
from pages.server.cache import fingerprint
from pages.server.progress import Progress, silent
from pages.text.translation import N_, _

Picks = TypeVar("Picks", Survey, Problem)

PATHS = {"straight": N_("Straight"), "bent": N_("Bent")}
CONTROLS = ("paths", "robust", "error", "relative", "step")
"""Those that decide which linear problem another page gets."""


@dataclass(frozen=True)
class Tracing:
    rays: str = "bent"
    robust: bool = False

    @property
    def goes_in_steps(self) -> bool:
        return self.rays == "bent" or self.robust


@dataclass(frozen=True, kw_only=True)
class Picked(Data):
    """A survey for `invert_traveltimes`. Its problem has the true rays if those are known, and else the last ones."""

    tracing: Tracing
    section: Section | None = None
    """Measured picks have no G until they are inverted, so they come with their section."""
    by_line: bool = False


@dataclass(frozen=True)
class Run:
    """An inversion, and the step of it that is shown."""

    problem: Problem  # t = Gs for the rays of that step, with all the picks
    section: Section
    number: int
    tracing: Tracing
    key: str = ""  # names the section in the cache
    by_line: bool = False  # whether its notes count the lines of a file
    known: Problem | None = None  # the true ground, on a grid of its own

    @property
    def step(self) -> Step:
        return self.section.steps[self.number]


def invert_picks(picks: Survey | Problem, tracing: Tracing, progress: Progress = silent) -> Section:
    def report(step: Step) -> None:
        # The number of steps is not known in advance, so the bar slows down as it goes.
        note = N_("Step {step}: tracing the rays and solving a linear problem…")
        progress(1 - 0.85 ** (step.number + 1), note, step=step.number + 1)

    return inversion.invert_traveltimes(picks, rays=tracing.rays, robust=tracing.robust, callback=report)


def linearised(picks: Survey | Problem, labels: dict[str, str], section: Section, number: int) -> Problem:
    """The rays of one step, held still. Unlike `Step.problem` it keeps every pick, so it can be inverted again."""
    step = section.steps[number]
    return Problem(
        step.G,
        picks.d if isinstance(picks, Problem) else picks.times,
        picks.sigma,
        grid=step.grid,
        surface=step.surface,
        sources=picks.sources,
        receivers=picks.receivers,
        labels=labels,
    )


def peek_tracing(controls: Controls, usual: str) -> Tracing:
    """What `choose_tracing` will give."""
    return Tracing(controls.peek("paths", usual, among(PATHS)), controls.peek("robust", 0, within(0, 1)) == 1)


def choose_tracing(controls: Controls, usual: str, *, may_be_straight: bool = True) -> Tracing:
    rays = "bent"
    if may_be_straight:
        hint = _("Real rays bend toward fast ground. Bent ones are traced again after each step of the inversion.")
        rays = controls.choice("paths", _("Paths of the rays"), {usual: PATHS[usual]} | PATHS, help=hint)
    hint = _("Picks that disagree with the rest lose their weight, step by step. The views then follow those steps.")
    return Tracing(rays, controls.toggle("robust", _("Robust misfit, for bad picks"), help=hint))


def with_errors(controls: Controls, picks: Picks, *, states_sigma: bool) -> tuple[Picks, str]:
    """The picks with the σ that the visitor asks for, and a key for that."""
    times = np.abs(picks.d if isinstance(picks, Problem) else picks.times)
    sigma, absolute = picks.sigma, 0.0
    if states_sigma:
        hint = _("One σ for every pick, in the unit of the times. 0 keeps what the file states.")
        absolute = controls.real("error", _("Absolute error"), 0.0, help=hint)
    if absolute < 0:
        raise InversionError("The absolute error cannot be negative.", kind="negative_error")
    if absolute:
        sigma = np.full(len(times), absolute)
    hint = _("This share of each time is added to its σ, since late arrivals are harder to pick.")
    percent = controls.slider("relative", _("Relative error (%)"), 0.0, 10.0, 0.0, 0.5, help=hint)
    if percent:
        share = percent / 100 * np.where(times > 0, times, times.max())
        sigma = share if sigma is None else sigma + share
    if absolute or percent:
        picks = replace(picks, sigma=sigma)
    return picks, fingerprint(absolute, percent)


def _inversion(controls: Controls, picks: Survey | Problem, key: object, tracing: Tracing) -> Call[Section]:
    assert picks.sources is not None
    controls.turn.take(200 * len(picks.sources))
    return Call(invert_picks, picks, tracing).watched().shared(("section", key, tracing))


def _labelled(labels: dict[str, str], tracing: Tracing) -> dict[str, str]:
    others = {name: label for name, label in labels.items() if name != "rays"}
    return others | {"rays": "bent"} if tracing.rays == "bent" else others


def measured(controls: Controls, picks: Survey | Problem, labels: dict[str, str], key: str, tracing: Tracing) -> Picked:
    """`labels` are those of a problem."""
    key = fingerprint(key, labels)
    section = _inversion(controls, picks, key, tracing).evaluate()
    last = Call(linearised, picks, _labelled(labels, tracing), section, section.number)
    problem = last.shared(("linearised", key, tracing, section.number)).evaluate()
    return Picked(
        problem, key, before_noise=problem, tracing=tracing, section=section, by_line=isinstance(picks, Survey)
    )


def run_of(controls: Controls, data: Data, *, any_step: bool = False) -> Run:
    """The inversion at its last step, or with a slider for `any_step`."""
    if not isinstance(data, Picked):
        raise InversionError(
            "Its rays are straight and it is solved at once, so this view has no steps to show.", kind="no_steps"
        )
    picks, tracing = data.problem, data.tracing
    section = data.section or controls.steps.run("section", _inversion(controls, picks, data.key, tracing))
    number = section.number
    if any_step:
        hint = _("0 is the starting model. Each step solves one linear problem, with the rays of the step before.")
        number = controls.slider("step", _("Step"), 0, number, number, where=controls.top, help=hint)
    call = Call(linearised, picks, _labelled(dict(picks.labels), tracing), section, number)
    call = call.shared(("linearised", data.key, tracing, number))
    key = fingerprint(data.key, tracing)
    if data.section is None:
        return Run(controls.steps.run("linear", call), section, number, tracing, key, known=picks)
    problem = call.evaluate()  # a script reads this from the download, and inverts its picks again
    controls.steps.run("section", Call(invert_picks, problem, tracing).known(section))
    return Run(problem, section, number, tracing, key, data.by_line)


def one_step(controls: Controls, data: Picked) -> Data:
    """For the other pages, which get the linear problem of a step."""
    run = run_of(controls, data, any_step=True)
    if run.tracing.rays == "bent":
        st.caption(_("This page is linearised: its G holds the bent rays of one step, which do not follow the model."))
    if run.tracing.robust:
        st.caption(_("The robust weights stay on the tomography page: here every pick counts."))
    # Rays that graze a cell leave singular values near zero, so keeping them all would show only noise.
    controls.defaults = {**controls.defaults, "truncation": max(min(run.problem.G.shape) // 8, 1)}
    return Data(run.problem, (data.key, run.tracing, run.number), before_noise=run.problem)
