"""The case that follows a visitor from one page to the next.

Only a case that they chose or changed does, so that a walk through the lessons still meets each one's own example.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from pages.text.translation import _

from .address import Page, spell
from .cases import Case
from .controls import Controls

NOISE = ("noise", "seed", "mystery")


@dataclass(frozen=True)
class Travelling:
    label: str
    """The name of the case, which is the same on every page."""
    values: Mapping[str, str]
    """Its noise and the controls that define it, as an address spells them."""


def _in_use(controls: Controls, case: Case) -> Travelling | None:
    chosen, shown = controls.page.chosen, controls.shown
    if "case" not in shown:  # the view brings its own problem
        return None
    if not any(name in chosen for name in ("case", *case.defined_by, *NOISE)):
        return None
    case = case.borrows.get(shown.get("survey", ""), case)
    # The noise on the screen may be that of a stand-in, so it is not read from there.
    noise = {name: spell(case.defaults[name]) for name in NOISE if name in case.defaults}
    noise |= {name: chosen[name] for name in NOISE if name in chosen}
    known = chosen | shown
    return Travelling(case.label, noise | {name: known[name] for name in case.defined_by if name in known})


@contextmanager
def noting(controls: Controls, case: Case) -> Iterator[None]:
    """Note the case once the view has drawn its controls, even if it then refuses."""
    visit = st.session_state.setdefault("travel", {})
    try:
        yield
    finally:
        visit["case"] = _in_use(controls, case)


def _ways_to(label: str, cases: Mapping[str, Case]) -> Iterator[tuple[dict[str, str], Case]]:
    """The parameters that open the case of this name: directly, and then through one that borrows it."""
    for name, case in cases.items():
        if case.label == label:
            yield {"case": name}, case
    for name, case in cases.items():
        for survey, borrowed in case.borrows.items():
            if borrowed.label == label:
                yield {"case": name, "survey": survey}, borrowed


def follow(page: Page, cases: Mapping[str, Case], without_case: Collection[str]) -> None:
    """On a page just entered, open the case of the last one. If it was open here already, the other controls stay."""
    entered, page.entered = page.entered, False
    travelling: Travelling | None = st.session_state.get("travel", {}).get("case")
    if not entered or travelling is None:
        return
    ways = list(_ways_to(travelling.label, cases))
    if not ways:
        return

    before = {"case": next(iter(cases))} | page.chosen
    for way, case in ways:
        if way.items() <= before.items():
            replaced = (*case.defined_by, *NOISE)
            others = {name: value for name, value in page.chosen.items() if name not in replaced}
            page.restart(**{**others, **way, **travelling.values})
            return

    way, case = ways[0]
    view, left = before.get("view"), cases.get(before["case"], case)
    view_suits = view not in (None, left.defaults.get("view"), *without_case) and "view" not in case.defaults
    page.restart(**way, **travelling.values)
    if view_suits:
        page.set(view=view)
    st.toast(_("**{case}** came with you. *Reset this page* opens the lesson's own case.", case=_(case.label)))
