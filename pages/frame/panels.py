"""The panels below a view."""

import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.text.translation import N_, _

from . import downloads, teaching
from .address import Page
from .downloads import Takeaway
from .language import own_key

PANELS = (N_("Lesson theory"), N_("Python"), N_("Download"), N_("Glossary"))


def _once(script: str) -> None:
    """Run a line of our own JavaScript. The time makes the browser take it as new."""
    st.html(f"<script>{script} // {time.time()}</script>", unsafe_allow_javascript=True)


def _take_away(panel: str, takeaway: Takeaway | None) -> None:
    if not takeaway:
        st.caption(_("There is no result yet to take away."))
    elif panel == "Python":
        st.code(takeaway.script(), wrap_lines=True)
    else:
        downloads.offer(takeaway)
        st.caption(_("To share this view, copy the page's address. It holds every control, but never uploaded data."))


def show(below: DeltaGenerator, page: Page, takeaway: Takeaway | None) -> None:
    """Only the open panel is built, which keeps the sliders quick."""
    titles = {title: _(title) for title in PANELS}
    key = own_key(f"panel-{page.name}")
    panel = below.pills(
        _("More"),
        PANELS,
        format_func=titles.__getitem__,
        key=key,
        on_change=lambda: st.session_state.update(opened=True),
        label_visibility="collapsed",
        wrap=True,
    )
    if panel == "Lesson theory":
        below.markdown(teaching.theory(page.name))
    elif panel == "Glossary":
        below.markdown(teaching.glossary())
    elif panel:
        with below.container():
            _take_away(panel, takeaway)
    if st.session_state.pop("opened", False) and panel:
        reveal = "scrollIntoView({block: 'center', behavior: 'smooth'})"
        _once(f"setTimeout(() => document.querySelector('.st-key-{key}')?.{reveal}, 300)")
