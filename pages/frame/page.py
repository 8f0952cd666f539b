"""What surrounds every page: navigation, the choice of case and view, messages, and the panels below the result.

Each page calls this itself, because Streamlit runs a page alone when a visitor opens its link.
"""

import gc
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st
from numpy.linalg import LinAlgError

from inversion import InversionError

from . import controls, data, glossary, intake, report, state, text, turns
from .data import Case

PAGES = {
    "home": "Inversion Lab",
    "line_fit": "Line fit",
    "weighted_least_squares": "Weighted least squares",
    "tomography": "Tomography",
    "svd_analysis": "SVD analysis",
    "regularisation": "Regularisation",
    "iterative_methods": "Iterative methods",
}
STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Experiment:
    question: str
    settings: Mapping[str, Any]
    answer: Callable[[], str]


@dataclass(frozen=True)
class Lesson:
    name: str
    lead: str
    cases: Mapping[str, Case]
    views: Mapping[str, Any]
    """Modules with a TITLE and a `show`. One with OWN_DEFAULTS brings its own problem, and needs no case."""
    takes: intake.Kind
    equations: str
    experiments: Sequence[Experiment]


# The libraries are loaded by now. Setting their objects aside spares every later collection a pause to walk them.
gc.freeze()


def path(name: str) -> str:
    return "streamlit_app.py" if name == "home" else f"pages/{name}.py"


def page(
    name: str,
    lead: str,
    equations: str,
    body: Callable[[], None],
    experiments: Sequence[Experiment] = (),
    takes: intake.Kind | None = None,
) -> None:
    """Draw the frame, and run `body` in it. A control then runs the body alone, which the browser redraws sooner.

    The browser goes over every element and container on the page three times for each move of a slider, so both are
    kept few.
    """
    st.set_page_config(PAGES[name] + " · Inversion Lab" * (name != "home"), "🌍", "wide")
    st.html(f"<style>{STYLE}</style>")
    side, memory = st.sidebar.container(key="side"), state.arrive(name)
    for number, (other, title) in enumerate(PAGES.items()):
        side.page_link(path(other), label=f"{number}\\. {title}" if number else f"**{title}**")
    st.title(PAGES[name], anchor=False)
    st.caption(lead)
    if takes:
        with st.container():
            intake.offer(takes, st.sidebar, memory)
    st.sidebar.button("Reset this page", on_click=memory.restart, icon=":material/restart_alt:")

    whole, memory.whole = memory.whole, False

    def inside() -> None:
        with turns.light(), ExitStack() as cleanup:
            run = st.session_state["run"] = state.Run(state.arrive(name), side.container(), side, cleanup, not whole)
            cleanup.callback(setattr, run, "result", None)
            _open_experiment(run, experiments)
            # The body has a container of its own, so that what follows keeps its place when the body changes.
            with st.container():
                try:
                    body()
                except state.Advice as advice:
                    st.info(text.plain(str(advice)))
                except InversionError as error:
                    st.error(text.plain(str(error)))
                except (ArithmeticError, LinAlgError):
                    st.error("These numbers are too large or too small for floating point. Change their units.")
                if run.thinned_from:
                    st.caption(f"Thinned for drawing only: all {run.thinned_from:,} values count in the results.")
            _panels(run, equations, experiments)
            state.publish(run)

    (inside if whole else st.fragment(inside))()


def lesson(of: Lesson, teach: Callable[[Case, Any], None]) -> None:
    """A page with cases and views; `teach` gets the open ones."""

    def body() -> None:
        case = of.cases[controls.peek("case", next(iter(of.cases)), controls.among(of.cases))]
        state.now().defaults = case.defaults
        view = of.views[controls.tabs("view", "View", {name: view.TITLE for name, view in of.views.items()}, st)]
        if hasattr(view, "OWN_DEFAULTS"):
            state.now().defaults = view.OWN_DEFAULTS
        else:
            data.choose_case(of.cases)
        intake.remind(of.takes)
        teach(case, view)

    page(of.name, of.lead, of.equations, body, of.experiments, of.takes)


def _once(place: Any, script: str) -> None:
    """Run a line of our own JavaScript. The time makes the browser take it as new."""
    place.html(f"<script>{script} // {time.time()}</script>", unsafe_allow_javascript=True)


def _open_experiment(run: state.Run, experiments: Sequence[Experiment]) -> None:
    place = st.container()
    if number := controls.peek("experiment", 0, controls.within(0, len(experiments))):
        run.shown["experiment"] = str(number)
        box = place.container(border=True, gap="xsmall")
        box.markdown(f"**Experiment {number}.** {experiments[number - 1].question}")
        if st.session_state.get(f"experiment.{number}"):  # its button, far below, was just pressed
            _once(place, "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)")
        answer = box.expander("Reveal the answer", key=f"answer.open.{number}", on_change="rerun", type="compact")
        if answer.open:
            answer.markdown(experiments[number - 1].answer())
            answer.caption("These numbers hold for the experiment as it is described, whatever else you have moved.")


def _panels(run: state.Run, equations: str, experiments: Sequence[Experiment]) -> None:
    """Only the open panel is built, which keeps the sliders quick."""
    titles = ["Things to try"] * bool(experiments) + ["Equations", "Python", "Download", "Glossary"]
    key = f"panel-{run.page.name}"
    panel = st.pills(
        "More",
        titles,
        key=key,
        on_change=lambda: st.session_state.update(opened=True),
        label_visibility="collapsed",
        wrap=True,
    )
    if panel == "Things to try":
        for number, experiment in enumerate(experiments, 1):
            line = st.container(horizontal=True, vertical_alignment="center", border=True)
            settings = {**experiment.settings, "experiment": number}
            line.button("Set it up", key=f"experiment.{number}", on_click=run.page.restart, kwargs=settings)
            line.markdown(experiment.question, width="stretch")
    elif panel == "Equations":
        st.markdown(equations)
    elif panel == "Glossary":
        glossary.show()
    elif panel and not run.result:
        st.caption("There is no result yet to take away.")
    elif panel == "Python":
        st.code(report.script(run.result), wrap_lines=True)
    elif panel == "Download":
        report.downloads(run.result)
        st.caption("To share this view, copy the page's address. It holds every control, but never uploaded data.")
    if st.session_state.pop("opened", False) and panel:
        reveal = "scrollIntoView({block: 'center', behavior: 'smooth'})"
        _once(st, f"setTimeout(() => document.querySelector('.st-key-{key}')?.{reveal}, 300)")
