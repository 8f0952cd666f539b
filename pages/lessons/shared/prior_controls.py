"""The controls of a prior and its damping, which tomography and regularisation share."""

import numpy as np
import streamlit as st

import inversion
from inversion import Choice, InversionError, Problem, Tikhonov
from inversion._errors import kind_of
from pages.frame.cases import Data
from pages.frame.controls import Controls, Place
from pages.server import jobs
from pages.text.translation import N_, _, told

from .large import Family
from .priors import Prior

RULES = {"discrepancy": N_("Discrepancy"), "lcurve": N_("L-curve"), "gcv": N_("GCV"), "whiteness": N_("Whiteness")}


def weighted(controls: Controls, data: Data, where: Place = None) -> bool:
    """Measured data are weighted by default. Synthetic ones are not, so that the noise slider leaves ε its meaning."""
    hint = _("Divides each row by its σ. The same ε then damps more when the noise is larger.")
    return controls.toggle("weighted", _("Weight the data by 1/σ"), data.base.sigma is not None, where=where, help=hint)


def directions(controls: Controls, problem: Problem, where: Place = None) -> tuple[float, float]:
    if problem.grid is None:
        return 1.0, 1.0

    def weight(axis: str) -> float:
        label = _("Smoothing weight along {axis}", axis=axis)
        return controls.log_slider(f"{axis}_weight", label, (-2, 2), 1.0, steps=(1, 2, 5), where=where)

    return weight("x"), weight("z")


def _natural_decade(problem: Problem, prior: Prior) -> int:
    """The power of ten of the largest entry of G, as the prior weights it."""
    entries = problem.G if isinstance(problem.G, np.ndarray) else problem.G.data
    largest = float(max(entries.max(initial=0), -entries.min(initial=0))) or 1.0
    if prior.weighted and problem.sigma is not None:
        largest = largest / float(np.median(problem.sigma))
    return round(float(np.log10(largest)))


def damping(controls: Controls, data: Data, prior: Prior, family: Family | None, *, used: bool = True) -> float:
    """The damping slider. Where the case has no default, it follows a rule until the visitor moves it.

    `family` is None when it could not be built; the slider is drawn all the same.
    """
    has_default = "damping" in controls.defaults
    centre = 0 if has_default else _natural_decade(data.base, prior)
    default, following = 10.0**centre, ""
    if not has_default and "damping" not in controls.page.chosen and family is not None:
        for rule in ("gcv", "discrepancy") if controls.defaults.get("gcv_first") else ("discrepancy", "gcv"):
            choice = jobs.run(family.choose, rule)
            if choice.value:
                default, following = choice.value, RULES[rule]
                break
    if family is not None and (asked := st.session_state.pop("asked_rule", None)):
        choice = jobs.run(family.choose, asked)
        if choice.value is None:
            st.info(told(choice.message))
        else:
            controls.page.set(damping=choice.value)
            following = ""
            _say_if_sampled(controls, choice)
    value = controls.log_slider(
        "damping",
        _("Damping ε"),
        (centre - 4, centre + 4),
        default,
        also=[10.0 ** (centre - power) for power in (15, 12, 9, 6)],
        where=controls.top,
        disabled=not used,
        help=_("Logarithmic. ε enters as ε²‖D(m − m_ref)‖²."),
    )
    if following and used:
        controls.top.caption(_("It follows the {rule} rule until you move it.", rule=_(following)))
        _say_if_sampled(controls, choice)
    return value


def _say_if_sampled(controls: Controls, choice: Choice) -> None:
    if kind_of(choice.message) == "sampled":
        controls.top.caption(told(choice.message))


def offer_rule(controls: Controls, problem: Problem, family: Family) -> None:
    """A button that makes `damping` apply a rule."""
    page = controls.page

    def ask(rule: str) -> None:
        st.session_state["asked_rule"] = rule
        page.set()

    if problem.sigma is not None:
        controls.top.button(_("Pick ε by the discrepancy principle"), on_click=ask, args=("discrepancy",))
    elif isinstance(family, Tikhonov) or problem.truth is None:
        controls.top.button(_("Pick ε by GCV"), on_click=ask, args=("gcv",))


def one_number(entry: str, refusal: str) -> float | None:
    """None for an empty box. `refusal` is marked with `N_`."""
    if not entry.strip():
        return None
    values = inversion.parse_matrix(entry.replace(",", "."))
    if values.size != 1:
        raise InversionError(refusal, kind="not_one_number")
    return float(values.item())
