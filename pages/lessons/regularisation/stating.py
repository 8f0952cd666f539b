"""The controls of a prior that is stated outright, which the Bayes and Evidence views share."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from inversion import BayesianPosterior, Problem
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared.places import distance_unit, spacing_and_extent
from pages.lessons.shared.units import unit_of, with_unit
from pages.server import cache, sizes
from pages.sources import presets
from pages.text.translation import N_, _

from .beliefs import Belief, common_sigma, posterior_of, sigma_of, unit_posterior
from .first_guess import Guess, guess, rounded, with_sigma

Value = TypeVar("Value")
MOST_REMEMBERED = 400

KINDS = {
    "exponential": N_("Rough (exponential correlation)"),
    "gaussian": N_("Smooth (Gaussian correlation)"),
    "independent": N_("Independent parameters"),
    "steepness": N_("Steepness alone"),
    "roughness": N_("Roughness alone"),
}


@dataclass(frozen=True)
class Stated:
    problem: Problem
    """With the errors of its data."""
    belief: Belief
    posterior: BayesianPosterior
    key: Hashable
    """Names G and the relative errors, for the cache."""


def _around(controls: Controls, name: str, label: str, default: float, hint: str) -> float:
    centre = round(float(np.log10(default)))
    return controls.log_slider(name, label, (centre - 2, centre + 2), default, where=controls.top, help=hint)


def _belief(controls: Controls, problem: Problem, first: Guess) -> Belief:
    kinds = {first.kind: KINDS[first.kind]} | KINDS
    kind = controls.choice("belief", _("Prior"), kinds, where=controls.side)
    unit = unit_of(problem, "m")
    if kind in ("steepness", "roughness"):
        order = 1 if kind == "steepness" else 2
        step = rounded(first.std * (2 * spacing_and_extent(problem)[0] / first.length) ** (order - 0.5))
        hint = _("Of the change from one cell to the next; for roughness, of the change in that change.")
        return Belief(kind, _around(controls, "prior_step", with_unit(_("Prior σ of a step"), unit), step, hint))
    hint = _("How far from the mean you expect a parameter to lie.")
    std = _around(controls, "prior_std", with_unit(_("Prior σ"), unit), first.std, hint)
    length = None
    if kind != "independent":
        label = with_unit(_("Correlation length"), distance_unit(problem))
        hint = _("The distance over which the correlation falls to 1/e.")
        length = _around(controls, "prior_length", label, first.length, hint)
    mean = controls.real("prior_mean", with_unit(_("Prior mean"), unit), first.mean, where=controls.top)
    if std == first.std or mean == first.mean:
        controls.top.caption(_("The mean and σ start as guesses from the data. A true prior comes before them."))
    return Belief(kind, std, mean, length)


def remembered(call: Call[Value], name: str, key: Hashable, problem: Problem) -> Call[Value]:
    """A small problem keeps the factorisation of every length, so that the slider's way back costs nothing."""
    if max(problem.G.shape) <= MOST_REMEMBERED and common_sigma(problem):
        return call.shared((name, key))
    return call.latest(name, key)


def state(controls: Controls, case: Case) -> Stated:
    data = presets.add_noise(controls, case.build(controls))
    problem, base = data.problem, data.base
    sizes.require_dense(controls.turn, problem, side=problem.G.shape[1])
    if problem.covariance is not None:
        sizes.require_dense(controls.turn, problem, side=len(problem.d))
    first = Call(guess, base).shared(("first guess", data.key)).evaluate()
    if problem.sigma is None and problem.covariance is None:
        label = with_unit(_("Assumed σ of the data"), unit_of(problem, "d"))
        hint = _("These data state no errors, and a posterior needs them. It starts as a guess from the data.")
        assumed = _around(controls, "assumed", label, first.sigma, hint)
        problem = controls.steps.run("problem", Call(with_sigma, problem, assumed))
    belief = _belief(controls, problem, first)

    errors = problem.covariance if problem.covariance is not None else sigma_of(problem)
    key = data.key, None if common_sigma(problem) else cache.fingerprint(np.asarray(errors).tobytes())
    call = Call(unit_posterior, problem, belief.kind, belief.length)
    call = remembered(call, "posterior", (key, belief.kind, belief.length), problem)
    factorised = controls.steps.run("factorised", call)
    posterior = controls.steps.run("posterior", Call(posterior_of, problem, belief, factorised))
    return Stated(problem, belief, posterior, key)
