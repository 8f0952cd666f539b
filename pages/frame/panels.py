"""The open experiment above a view, and the panels below it."""

import time
from types import ModuleType

import streamlit as st

from pages.text.translation import N_, _

from . import downloads, teaching
from .address import Page
from .controls import Controls, within
from .downloads import Takeaway

PANELS = (N_("Things to try"), N_("Equations"), N_("Python"), N_("Download"), N_("Glossary"))


def _once(script: str) -> None:
    """Run a line of our own JavaScript. The time makes the browser take it as new."""
    st.html(f"<script>{script} // {time.time()}</script>", unsafe_allow_javascript=True)


def open_experiment(controls: Controls, answers: ModuleType | None) -> None:
    experiments = teaching.experiments(controls.page.name)
    place = st.container()
    number = controls.peek("experiment", 0, within(0, len(experiments)))
    if not number:
        return
    experiment = experiments[number - 1]
    controls.shown["experiment"] = str(number)
    box = place.container(border=True, gap="xsmall")
    box.markdown(_("**Experiment {number}.** {question}", number=number, question=_(experiment.question)))
    if st.session_state.get(f"experiment.{number}"):  # its button, far below, was just pressed
        with place:
            _once("document.querySelector('[data-testid=stMain]').scrollTo(0, 0)")
    answer = box.expander(_("Reveal the answer"), key=f"answer.open.{number}", on_change="rerun", type="compact")
    if answer.open:
        answer.markdown(str(experiment.answered(answers)))
        answer.caption(_("These numbers hold for the experiment as it is described, whatever else you have moved."))


def _things_to_try(page: Page) -> None:
    for number, experiment in enumerate(teaching.experiments(page.name), 1):
        line = st.container(horizontal=True, vertical_alignment="center", border=True)
        settings = {**experiment.settings, "experiment": number}
        line.button(_("Set it up"), key=f"experiment.{number}", on_click=page.restart, kwargs=settings)
        line.markdown(_(experiment.question), width="stretch")


def show(page: Page, takeaway: Takeaway | None) -> None:
    """Only the open panel is built, which keeps the sliders quick."""
    offered = PANELS if teaching.experiments(page.name) else PANELS[1:]
    titles = {title: _(title) for title in offered}
    key = f"panel-{page.name}"
    panel = st.pills(
        _("More"),
        offered,
        format_func=titles.__getitem__,
        key=key,
        on_change=lambda: st.session_state.update(opened=True),
        label_visibility="collapsed",
        wrap=True,
    )
    if panel == "Things to try":
        _things_to_try(page)
    elif panel == "Equations":
        st.markdown(teaching.theory(page.name))
    elif panel == "Glossary":
        st.markdown(teaching.glossary())
    elif panel and not takeaway:
        st.caption(_("There is no result yet to take away."))
    elif panel == "Python" and takeaway:
        st.code(takeaway.script(), wrap_lines=True)
    elif panel == "Download" and takeaway:
        downloads.offer(takeaway)
        st.caption(_("To share this view, copy the page's address. It holds every control, but never uploaded data."))
    if st.session_state.pop("opened", False) and panel:
        reveal = "scrollIntoView({block: 'center', behavior: 'smooth'})"
        _once(f"setTimeout(() => document.querySelector('.st-key-{key}')?.{reveal}, 300)")
