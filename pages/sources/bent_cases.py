"""The synthetic surveys whose rays bend, and their mysteries."""

from dataclasses import replace

import numpy as np

import inversion
from inversion import Problem
from inversion._bent.mystery import draw
from inversion._mystery import Mystery
from inversion._types import Array
from pages.frame import mystery
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server.cache import fingerprint
from pages.text.translation import N_

from . import mysteries, presets
from .refraction import CONTROLS, Picked, choose_tracing, measured


def bent_preset(name: str) -> Problem:
    problem = inversion.cases.bent_rays(name)
    return replace(problem, labels={**problem.labels, "rays": "bent"})


def other_ground(name: str, truth: Array, times: Array, sigma: float | None) -> Problem:
    """The sensors of a preset, with the rays through another truth and the times that were picked there."""
    usual = bent_preset(name)
    assert usual.grid is not None and usual.sources is not None and usual.receivers is not None
    rays = inversion.first_arrivals(usual.grid, truth, usual.sources, usual.receivers, surface=usual.surface)
    errors = None if sigma is None else np.full(len(times), sigma)
    return replace(usual, G=rays.G, d=times, sigma=errors, truth=truth)


def _drawn(usual: Problem, name: str, seeds: tuple[int, int]) -> Mystery:
    return draw(usual, name, np.random.default_rng(seeds))


def _in_disguise(controls: Controls, name: str, usual: Picked, number: int) -> Picked:
    """The true rays would betray the truth as well, so until the commitment the picks are treated as measured ones."""
    seeds = number, mysteries.experiment(usual.problem, controls)
    key = fingerprint(name, usual.key, seeds)
    drawn = Call(_drawn, usual.problem, name, seeds).shared(("mystery", key)).evaluate()
    controls.mystery = key, drawn
    problem = drawn.problem
    if not mystery.committed(key):
        return measured(controls, problem._with(truth=None), dict(problem.labels), key, usual.tracing)
    assert problem.truth is not None
    controls.steps.run("problem", Call(other_ground, name, problem.truth, problem.d, problem.noise).known(problem))
    return Picked(problem, key, before_noise=problem, tracing=usual.tracing)


def _preset(label: str, about: str, name: str, noise: float) -> Case:
    def build(controls: Controls) -> Data:
        number, earlier = mystery.switch(controls), len(controls.steps.taken)
        exact = presets.made(controls, Call(bent_preset, name), cached=True)
        data = presets.add_noise(controls, exact)
        tracing = choose_tracing(controls, "bent", may_be_straight=exact.problem.surface is None)
        key = fingerprint(data.key, controls.shown["noise"], controls.seed)
        usual = Picked(data.problem, key, before_noise=exact.problem, tracing=tracing)
        if not number:
            return usual
        del controls.steps.taken[earlier:]
        return _in_disguise(controls, name, usual, number)

    defaults = {"noise": noise, "most_noise": 4 * noise, "method": "smoothed", "prior": "steepness"}
    return Case(label, build, defaults, about, N_("Bent rays"), defined_by=CONTROLS, mystery=name)


PRESETS = {
    "gradient": _preset(
        N_("A velocity gradient"),
        N_("Seven shots are timed along a line, over ground that gets faster with depth, to find its velocity."),
        "gradient",
        0.5,
    ),
    "head-wave": _preset(
        N_("A head wave"),
        N_("Seven shots are timed along a line, over soil on bedrock, to find the velocity of both."),
        "head wave",
        0.5,
    ),
    "hidden-layer": _preset(
        N_("A hidden slow layer"),
        N_("Seven shots are timed along a line, over a slow layer between two faster ones, to find the velocities."),
        "hidden layer",
        0.5,
    ),
    "contrast": _preset(
        N_("A fast block"),
        N_("256 first arrivals are timed between two boreholes, to find a block much faster than the rock round it."),
        "crosshole",
        0.05,
    ),
}
