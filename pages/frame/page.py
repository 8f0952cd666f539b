"""What surrounds every page: navigation, the choice of case and view, and messages.

Each page calls this itself, because Streamlit runs a page alone when a visitor opens its link.
"""

import gc
import sys
from collections.abc import Callable, Collection, Mapping
from datetime import timedelta
from functools import partial
from types import ModuleType
from typing import Any, Protocol

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.server import floor, job, repeats, turns
from pages.text.translation import N_, _, catalogue

from . import address, faults, guide, keep, language, mystery, panels, travel
from .address_bar import WRITE_LATER
from .batching import DRAW_ONCE
from .cases import Case, choose
from .controls import Controls, among, within
from .focus import KEEP_FOCUS
from .screen import Screen
from .sliders import Sliders
from .standing import Standing, Values
from .view import View
from .waiting import Notice, Waiting

PAGES = {
    "home": "Inversion Lab",
    "line_fit": N_("Line fit"),
    "weighted_least_squares": N_("Weighted least squares"),
    "tomography": N_("Tomography"),
    "svd_analysis": N_("SVD analysis"),
    "regularisation": N_("Regularisation"),
    "iterative_methods": N_("Iterative methods"),
}


class Intake(Protocol):
    """The way in for a visitor's own data."""

    def offer(self, place: DeltaGenerator, page: address.Page) -> None:
        """Draw the uploader, and take in whatever has just arrived."""

    def remind(self, controls: Controls) -> None:
        """Say that a file is still loaded, while another case is open."""


# The libraries are loaded by now. Setting their objects aside spares every later collection a pause to walk them.
gc.freeze()
# A run makes thousands of short-lived objects. Python's 700 would start collections that find them all in use.
gc.set_threshold(3000)
# A slider's answer passes between threads. Beside a busy run, each change would wait 5 ms for Python's lock.
sys.setswitchinterval(0.001)
repeats.spare()


def path(name: str) -> str:
    return "streamlit_app.py" if name == "home" else f"pages/{name}.py"


def _guarded(body: Callable[[Controls, Screen], None], controls: Controls, screen: Screen) -> None:
    faults.explained(partial(body, controls, screen), controls)
    if screen.thinned_from:
        st.caption(_("Thinned for drawing only: all {count:,} values count in the results.", count=screen.thinned_from))


def show(
    name: str,
    lead: str,
    body: Callable[[Controls, Screen], None],
    takes: Intake | None = None,
    answers: ModuleType | None = None,
) -> None:
    """Draw the frame, and run `body` in it. A main slider then redraws only the view: see `standing`."""
    if not job.in_worker():
        with floor.held(whole_page=True):
            _show(name, lead, body, takes, answers)


def _show(
    name: str, lead: str, body: Callable[[Controls, Screen], None], takes: Intake | None, answers: ModuleType | None
) -> None:
    """The browser goes over every element and container for each move of a slider, so both are kept few.

    style.css knows the view and its theory by their places.
    """
    spoken = language.enter()
    title = _(PAGES[name])
    st.set_page_config(title if name == "home" else f"{title} · Inversion Lab", "🌍", "wide")
    st.html(f"<style>{language.style(spoken)}</style>")
    side, page = st.sidebar.container(key="side"), address.arrive(name)
    for number, (other, label) in enumerate(PAGES.items()):
        words = f"{number}\\. {_(label)}" if number else f"**{label}**"
        side.page_link(path(other), label=words, query_params=language.in_link())
    values: Values = {}
    sliders = Sliders(st.sidebar, values)
    under, more = st.sidebar.container(key="under"), st.sidebar.container(key="more")
    st.title(title, anchor=False)
    st.caption(_(lead))
    head = st.container(key="head")
    if takes:
        with head:
            faults.caught(partial(takes.offer, st.sidebar, page), f"{name}/upload")
    foot = st.sidebar.container(key="foot", horizontal=True, gap="xsmall")
    foot.button(_("Reset this page"), on_click=page.restart, icon=":material/restart_alt:")
    language.offer(foot)
    scripts = " ".join([language.script(spoken), KEEP_FOCUS, DRAW_ONCE, WRITE_LATER])
    foot.html(f"<script>{scripts}</script>", unsafe_allow_javascript=True)
    standing, notice = Standing(values), Notice(head.empty())
    strip = head.container(key="experiment", horizontal=True, vertical_alignment="center", gap="xsmall")
    side, under, more, head, strip = map(standing.place, (side, under, more, head, strip))
    top, below = sliders.place(), standing.place(st)

    def inside() -> None:
        catalogue.set(spoken)  # the fragment may run alone, in a new thread
        standing.start_run()
        with floor.held(), sliders.run(), turns.Turn() as turn:
            controls = Controls(address.arrive(name), top, more, turn, side, head, under, values)
            screen = Screen(controls.page, all_digits=controls.peek("digits", 0, within(0, 1)) == 1)
            with Waiting(turn, controls.page, notice):
                _guarded(body, controls, screen)
            guide.experiment(strip, controls, answers)
            guide.theory(below, name, controls.shown.get("view", ""))
            if not controls.toggle("digits", _("Show all digits")):
                del controls.shown["digits"]
            panels.show(below, controls.page, screen.takeaway)
            standing.end_run()
            address.publish(controls.page, controls.shown)
            del controls, screen  # their arrays are freed before the turn ends and hands memory back

    # Only a page with a timer is sure to ask for a whole run when it reconnects. Without one, a server that is
    # new to it, after a restart or at another replica, would ignore its sliders.
    st.fragment(faults.caught, run_every=timedelta(days=7))(inside, name)


def lesson(
    name: str,
    lead: str,
    *,
    cases: Mapping[str, Case],
    views: Mapping[str, View[Any]],
    takes: Intake,
    answers: ModuleType,
    without_case: Collection[str] = (),
    only_for: Mapping[str, Collection[str]] | None = None,
    hidden: Callable[[Controls, str], Collection[str]] | None = None,
) -> None:
    """A page with cases and views, the first of each its default. Its theory and experiments are in lessons/`name`.

    `lead` is marked with `N_`. `answers` has the functions that the experiments name. A view `without_case` brings its
    own problem. The view "problem" is listed first, but is never the default. `only_for` lists the cases of a view that
    is not offered for the others. Where that depends on more than the name of the case, `hidden` gives those views.
    """

    def body(controls: Controls, screen: Screen) -> None:
        travel.follow(controls.page, cases, without_case)
        opened = controls.peek("case", next(iter(cases)), among(cases))
        case = cases[opened]
        controls.defaults = case.defaults
        unsuited = [key for key, suited in (only_for or {}).items() if opened not in suited]
        if hidden:
            unsuited += hidden(controls, opened)
        titles = {key: each.TITLE for key, each in views.items() if key not in unsuited}
        usual = next(key for key in titles if key != "problem")
        chosen = controls.tabs("view", _("View"), titles, usual)
        if chosen in without_case:
            controls.defaults = {}
        else:
            choose(controls, cases)
        takes.remind(controls)
        above = st.container() if mystery.number(controls) else None
        with travel.noting(controls, case):
            keep.show(keep.Lesson(cases, views, without_case), chosen, controls, case, screen)
        if above:
            mystery.show(above, controls, screen.takeaway, getattr(views[chosen], "COMMITS", ""))

    show(name, lead, body, takes, answers)
