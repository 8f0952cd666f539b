"""Views of the regularisation page, and the priors that they all use."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st
from propcache import cached_property

import inversion
from inversion import InversionError
from pages.ui import controls, priors, settings, state
from pages.ui.data import Data, require_dense, take_turn
from pages.ui.layers import FOURTH, MORE, THIRD
from pages.ui.priors import RULES, Prior

PRIORS = {"length": "Length", "steepness": "Steepness", "roughness": "Roughness", "mix": "A mix of the three"}
RULE_STYLES = {
    "discrepancy": (FOURTH, "triangle-up"),
    "lcurve": (THIRD, "square"),
    "gcv": (MORE[1], "cross"),
    "whiteness": (MORE[2], "triangle-down"),
}


@dataclass(frozen=True)
class Setup:
    data: Data
    prior: Prior
    family: inversion.Tikhonov
    damping: float
    options: dict[str, Any]
    """Bounds and total variation; with any, the estimate is not linear."""
    family_code: str
    options_code: str

    def solve(self, damping: float) -> inversion.Estimate:
        return self.family.solve(damping, **self.options)

    @cached_property
    def fit(self) -> inversion.Estimate:
        return self.solve(self.damping)

    @property
    def code(self) -> str:
        return f"{self.family_code}\nfit = family.solve({self.damping!r}{self.options_code})"

    def l_curve(self) -> inversion.Curves:
        """At round dampings over the singular values, where the curve moves; further to reach a nearby ε."""
        values = self.family.singular_values
        if not len(values):
            return self.family.curves()
        low, high = max(values[-1] / 3, 1e-7 * values[0]), 3 * values[0]
        if low / 10 < self.damping < low:
            low = self.damping
        powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 2)
        marks = (float(f"{step}e{power}") for power in powers for step in controls.DECADE)
        return self.family.curves([mark for mark in marks if low <= mark <= high])

    def linear(self) -> "Setup":
        """For a view that only makes sense for the linear estimate."""
        if self.options:
            st.caption("Bounds and total variation play no part in this view, which is about the linear estimate.")
        return replace(self, options={}, options_code="")


def offer_choices(choices: Mapping[str, inversion.Choice], name: str) -> None:
    """A button for each rule that has an answer, which moves the slider `name` there."""
    values = {RULES[rule]: choice.value for rule, choice in choices.items() if choice.value is not None}
    silent = ", ".join(label for label in RULES.values() if label not in values)
    controls.shortcuts(name, f"Set the {name} by a rule" + f" (no answer here from: {silent})" * bool(silent), values)
    if not values:
        st.caption(f"No rule can choose the {name} here.")


def _penalty(problem: inversion.Problem) -> Prior:
    given = {} if problem.operator is None else {"given": "The case's own D"}
    name = controls.choice("prior", "Penalise", PRIORS | given, where=state.now().top)
    if name == "given":
        return Prior(own_operator=True)
    factors: dict[str, Any] = {kind: float(kind == name) for kind in list(PRIORS)[:3]}
    if name == "mix":
        for kind in factors:
            factors[kind] = controls.slider(kind, f"Share of {kind}", 0.0, 1.0, 0.1 if kind == "length" else 0.5, 0.01)
    return Prior(**factors)


def _optional(name: str, label: str, default: str = "") -> Any:
    """A box for numbers that may stay empty."""
    entry = controls.text(name, label, default)
    return entry.strip() and entry


def _one_number(entry: str, what: str) -> float | None:
    if not entry:
        return None
    values = inversion.parse_matrix(entry.replace(",", "."))
    if values.size != 1:
        raise InversionError(f"{what} must be one number, or empty.")
    return values.item()


def _known(prior: Prior, size: int) -> Prior:
    cells = _optional("cells", "Known cells (number value; …)", "1 0")
    mean = _optional("mean", "Known mean")
    soft = controls.toggle("soft", "Hold them softly")
    gamma = (
        controls.log_slider("gamma", "Weight γ of the soft constraint", (-3, 5), 1.0, steps=(1, 2, 5)) if soft else None
    )
    pairs = inversion.parse_matrix(cells).tolist() if cells else []
    if len(pairs) > 100 or any(len(pair) != 2 or pair[0] % 1 or not 1 <= pair[0] <= size for pair in pairs):
        raise InversionError(
            f"Give up to 100 known cells, each as its number (1 to {size}) and its value, such as 1 0.5; 2 0."
        )
    known = tuple((int(cell) - 1, value) for cell, value in pairs)
    return replace(prior, known_cells=known, known_mean=_one_number(mean, "The known mean"), softness=gamma)


def set_up(data: Data, *, damped: bool) -> Setup:
    """Draw the controls; without `damped`, the view has no use for the damping slider."""
    problem, size = data.problem, data.problem.G.shape[1]
    family, prior = None, Prior()
    options: dict[str, Any] = {}
    written = ""
    try:
        prior = _penalty(problem)
        drawer = controls.drawer("Reference and weights")
        prior = replace(
            prior,
            directions=priors.directions(problem, drawer) if prior.steepness or prior.roughness else (1.0, 1.0),
            reference=controls.real("reference", "Reference model (uniform)", 0.0, where=drawer),
            weighted=priors.weighted(data, drawer),
        )
        if controls.toggle("constrained", "Known cells or mean"):
            prior = _known(prior, size)
        if controls.toggle("bounded", "Bounds"):
            low, high = _optional("low", "Lower bound (0 for positivity)", "0"), _optional("high", "Upper bound")
            if low or high:
                options["bounds"] = _one_number(low, "The lower bound"), _one_number(high, "The upper bound")
                written += f", bounds={options['bounds']}"
        if controls.toggle("blocky", "Total variation", help="Favours blocky models. Lower ε to let it act alone."):
            weight = controls.log_slider("variation", "Weight τ of total variation", (-5, 4), 0.1)
            options["total_variation"] = weight * problem.penalty(steepness=1)
            written += f", total_variation={weight!r} * problem.penalty(steepness=1)"
        if options:
            require_dense(problem, side=size)
            settings.require(
                size, settings.DENSE_SIDE * 2 // 3, "parameters with bounds or total variation", "Use fewer."
            )
            take_turn(5 * size**2)
        family, code = priors.family(data, prior)
    finally:
        damping = priors.damping(data, prior, family, used=damped)
    return Setup(data, prior, family, damping, options, code, written)
