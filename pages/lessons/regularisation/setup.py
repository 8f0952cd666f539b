"""The controls that every view of this page has: the prior, what else is known, and the damping."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import streamlit as st

import inversion
from inversion import Choice, InversionError, Problem, Tikhonov
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared import large, prior_controls, priors
from pages.lessons.shared.equal_errors import with_equal_errors
from pages.lessons.shared.large import Family
from pages.lessons.shared.priors import Prior
from pages.sources import presets
from pages.text.translation import N_, _

from . import compactness
from .families import choices_of
from .non_linear import NonLinear, choose_non_linear

PRIORS = {
    "length": N_("Length"),
    "steepness": N_("Steepness"),
    "roughness": N_("Roughness"),
    "mix": N_("A mix of the three"),
}
MOST_KNOWN = 100

Kind = TypeVar("Kind", bound=Family)


@dataclass(frozen=True)
class Setup(Generic[Kind]):
    data: Data
    prior: Prior
    family: Kind
    damping: float
    non_linear: NonLinear | None

    @property
    def is_weighted(self) -> bool:
        return priors.is_weighted(self.data.problem, self.prior)


def _penalty(controls: Controls, problem: Problem) -> Prior:
    options = dict(PRIORS)
    if problem.operator is not None:
        options["given"] = N_("The case's own D")
    name = controls.choice("prior", _("Penalise"), options, where=controls.side)
    if name == "given":
        return Prior(own_operator=True)
    if name == "steepness":
        return Prior(length=0.0, steepness=1.0)
    if name == "roughness":
        return Prior(length=0.0, roughness=1.0)
    if name == "mix":
        return Prior(
            length=controls.slider("length", _("Share of length"), 0.0, 1.0, 0.1, 0.01),
            steepness=controls.slider("steepness", _("Share of steepness"), 0.0, 1.0, 0.5, 0.01),
            roughness=controls.slider("roughness", _("Share of roughness"), 0.0, 1.0, 0.5, 0.01),
        )
    return Prior()


def _with_reference_and_weights(controls: Controls, data: Data, prior: Prior) -> Prior:
    drawer = controls.drawer(_("Reference and weights"))
    directions = prior.directions
    if prior.steepness or prior.roughness:
        directions = prior_controls.directions(controls, data.problem, drawer)
    reference = controls.real("reference", _("Reference model (uniform)"), 0.0, where=drawer)
    weighted = prior_controls.weighted(controls, data, drawer)
    return replace(prior, directions=directions, reference=reference, weighted=weighted)


def _known_cells(entry: str, size: int) -> tuple[tuple[int, float], ...]:
    """Each as its index, counted from 0, and its value."""
    if not entry.strip():
        return ()
    rows = inversion.parse_matrix(entry).tolist()
    are_cells = all(len(row) == 2 and row[0].is_integer() and 1 <= row[0] <= size for row in rows)
    if len(rows) > MOST_KNOWN or not are_cells:
        raise InversionError(
            "Give up to {most} known cells, each as its number (1 to {size}) and its value, such as 1 0.5; 2 0.",
            kind="known_cells",
            most=MOST_KNOWN,
            size=size,
        )
    return tuple((int(cell) - 1, value) for cell, value in rows)


def _with_constraints(controls: Controls, problem: Problem, prior: Prior) -> Prior:
    if not controls.toggle("constrained", _("Known cells or mean")):
        return prior
    cells = controls.text("cells", _("Known cells (number value; …)"), "1 0")
    mean = controls.text("mean", _("Known mean"))
    softness = None
    if controls.toggle("soft", _("Hold them softly")):
        softness = controls.log_slider("gamma", _("Weight γ of the soft constraint"), (-3, 5), 1.0, steps=(1, 2, 5))
    return replace(
        prior,
        known_cells=_known_cells(cells, problem.G.shape[1]),
        known_mean=prior_controls.one_number(mean, N_("The known mean must be one number, or empty.")),
        softness=softness,
    )


def _factorised(controls: Controls, data: Data, prior: Prior) -> Tikhonov:
    reason = N_("This view needs every singular value. Use fewer cells or data, or open the Solution.")
    large.refuse(data.problem, prior, reason)
    return priors.dense_family(controls, data, prior)


def _of_any_size(controls: Controls, data: Data, prior: Prior) -> Family:
    if prior.has_constraints:
        large.refuse(data.problem, prior, N_("Known cells and a known mean need one: switch them off."))
    return large.any_family(controls, data, prior, trace=True)


def set_up(controls: Controls, case: Case, *, damped: bool = True) -> Setup[Tikhonov]:
    """Draw the controls. Without `damped`, the view has no use for the damping slider, which is greyed."""
    return _set_up(controls, case, damped, _factorised)


def set_up_any(controls: Controls, case: Case, *, damped: bool = True) -> Setup[Family]:
    """For a view that also serves a G too large to factorise."""
    return _set_up(controls, case, damped, _of_any_size)


def _set_up(
    controls: Controls, case: Case, damped: bool, build: Callable[[Controls, Data, Prior], Kind]
) -> Setup[Kind]:
    data = presets.add_noise(controls, case.build(controls))
    if data.problem.covariance is not None:  # the weights below know only σ
        data = with_equal_errors(controls, data)
    problem = data.problem
    family, prior = None, Prior()
    try:
        prior = _penalty(controls, problem)
        prior = replace(prior, depth_weighting=compactness.depth_weighting(controls, problem))
        prior = _with_reference_and_weights(controls, data, prior)
        prior = _with_constraints(controls, problem, prior)
        non_linear = choose_non_linear(controls, data, prior)
        family = build(controls, data, prior)
    finally:  # the slider stays, even beside a refusal
        damping = prior_controls.damping(controls, data, prior, family, used=damped)
    return Setup(data, prior, family, damping, non_linear)


def kept_choices(controls: Controls, setup: Setup[Family], truncation: bool = False) -> dict[str, Choice] | None:
    """The damping slider leaves them alone. None for a large family, which is kept itself and remembers them."""
    if not isinstance(setup.family, Tikhonov):
        return None
    problem = setup.data.problem
    errors = None if problem.sigma is None else problem.sigma.tobytes()
    key = setup.data.key, setup.prior, truncation, problem.d.tobytes(), errors
    return controls.steps.run("choices", Call(choices_of, setup.family, truncation).latest("choices", key))


def linear_only(setup: Setup[Kind]) -> Setup[Kind]:
    """For a view that only makes sense for the linear estimate."""
    if setup.non_linear is None:
        return setup
    if setup.non_linear.compact is not None:
        st.caption(_("Compactness and bounds play no part in this view of the linear estimate."))
    else:
        st.caption(_("Bounds, total variation and sparsity play no part in this view of the linear estimate."))
    return replace(setup, non_linear=None)
