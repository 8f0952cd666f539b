"""What several views of this page draw: the L-curve's range, the marks and buttons of the rules, and sampled data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import streamlit as st

from inversion import Choice, Curves, Problem, Tikhonov
from inversion._errors import kind_of
from inversion._types import Array, Mask
from pages.charts import layers
from pages.charts.layers import FOURTH, MORE, THIRD, Axis, Layer
from pages.charts.scales import round_values
from pages.frame.screen import Screen
from pages.lessons.shared.large import Family
from pages.lessons.shared.measures import misfit_label
from pages.lessons.shared.prior_controls import RULES
from pages.text.findings import Finding
from pages.text.translation import _

from .families import curves_of

RULE_STYLES = {
    "discrepancy": (FOURTH, "triangle-up"),
    "lcurve": (THIRD, "square"),
    "gcv": (MORE[1], "cross"),
    "whiteness": (MORE[2], "triangle-down"),
}
"""A colour and a shape."""


def misfit_axis(problem: Problem, weighted: bool) -> Axis:
    """The curves of a family hold the misfit that it minimises."""
    return Axis(_("Weighted misfit ‖e/σ‖") if weighted else misfit_label(problem), log=True)


def l_curve_dampings(family: Family, damping: float) -> Array:
    """Round dampings over the singular values, where the curve moves; further to reach a nearby ε."""
    if isinstance(family, Tikhonov):
        values = family.singular_values
        if not len(values):
            return family.curves().parameter  # which refuses, and says why
        low, high = max(values[-1] / 3, 1e-7 * values[0]), 3 * values[0]
        if low / 10 < damping < low:
            low = damping
    else:
        low, high = family.span
    return np.array(round_values(low, high))


def chosen_point(family: Family, choice: Choice, *, truncation: bool = False) -> tuple[Curves, Mask]:
    """The point that a rule picks, and whether to show it.

    Without an answer it is any point, masked out: an empty layer spares the browser from compiling the chart anew.
    """
    if choice.value is None:
        return curves_of(family, [0 if truncation else 1], truncation), np.array([False])
    return curves_of(family, [choice.value], truncation), np.array([True])


def sparse_remarks(family: Family, choices: Mapping[str, Choice]) -> Iterator[Finding]:
    """What is estimated or left out, for a large G."""
    if isinstance(family, Tikhonov):
        return
    yield Finding(
        "This G is too large to factorise, so a sparse solver is used. Its curves reach down to ε = {low:.2g}.",
        low=family.curves().parameter[0],
    )
    if kind_of(choices["gcv"].message) == "sampled":
        yield Finding("{remark}", remark=choices["gcv"].message)


def offer_choices(screen: Screen, choices: Mapping[str, Choice], *, truncation: bool = False) -> None:
    """A button for each rule that has an answer, which moves the slider there."""
    values = {_(RULES[rule]): choice.value for rule, choice in choices.items() if choice.value is not None}
    silent = ", ".join(_(RULES[rule]) for rule, choice in choices.items() if choice.value is None)
    if truncation:
        control, label = "truncation", _("Set the truncation by a rule")
        if silent:
            label = _("Set the truncation by a rule (no answer here from: {rules})", rules=silent)
        no_answer = _("No rule can choose the truncation here.")
    else:
        control, label = "damping", _("Set the damping by a rule")
        if silent:
            label = _("Set the damping by a rule (no answer here from: {rules})", rules=silent)
        no_answer = _("No rule can choose the damping here.")
    screen.shortcuts(control, label, values)
    if not values:
        st.caption(no_answer)


def sampled_data(problem: Problem) -> list[Layer]:
    """The data, for a chart of the model. In a case that fills gaps, they are values of the model itself."""
    if problem.x is None or problem.z is None:
        return []
    places = np.asarray(problem.G @ problem.z)  # those of the data, if G only samples
    sums = np.asarray(problem.G @ np.ones(len(problem.z)))
    if not np.allclose(sums, 1) or np.abs(places - problem.x).max() > 1e-9 * np.abs(problem.x).max():
        return []
    return [layers.points(problem.x, problem.d, _("Data"), size=45 if len(problem.d) <= 100 else 12)]
