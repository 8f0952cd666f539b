"""A synthetic case that can be a mystery: the same experiment and σ, with a new truth that the views are not given."""

from dataclasses import replace
from zlib import crc32

import numpy as np

from inversion import Problem, _mystery
from inversion._bent import mystery as bent
from inversion._mystery import Mystery
from pages.frame import mystery
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls

from . import presets


def draw(usual: Problem, kind: str, controls: Controls, random: np.random.Generator) -> Mystery:
    """Call it once the case's own controls are drawn, and before any others."""
    if kind in bent.KINDS:
        return bent.draw(usual, kind, random)
    correlation, outliers = float(controls.shown.get("correlation", 0)), int(controls.shown.get("outliers", 0))
    return _mystery.draw(usual, kind, random, correlation, outliers)


def experiment(usual: Problem, controls: Controls) -> int:
    """A number that changes with the survey and its noise, and so changes the truth.

    Otherwise turning the noise down, or adding data, would give the truth away. It is the same on every page.
    """
    return crc32(f"{usual.G.shape} {np.abs(usual.d).sum():.8e} {controls.seed}".encode())


def _in_disguise(controls: Controls, case: Case, number: int) -> Data:
    earlier = len(controls.steps.taken)
    usual = presets.add_noise(controls, case.build(controls))
    del controls.steps.taken[earlier:]  # so the script reads the problem from its download, as it does an upload
    seeds = number, experiment(usual.problem, controls)
    drawn = draw(usual.problem, case.mystery, controls, np.random.default_rng(seeds))
    key = case.label, usual.key, seeds
    controls.mystery = key, drawn
    is_revealed = mystery.committed(key) is not None
    problem = drawn.problem if is_revealed else drawn.problem._with(truth=None)
    # Defaults are read from `before_noise`, so it must keep the noise too.
    return Data(problem, (key, is_revealed), before_noise=problem._with(sigma=usual.base.sigma))


def synthetic(case: Case, kind: str = "smooth") -> Case:
    """The case with the switch. `kind` is that of its truths, as `inversion._mystery.draw` takes it."""
    plain = replace(case, mystery=kind)

    def build(controls: Controls) -> Data:
        if number := mystery.switch(controls):
            return _in_disguise(controls, plain, number)
        return plain.build(controls)

    return replace(plain, build=build)
