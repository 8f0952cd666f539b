"""The panels below a view."""

import time

import streamlit as st

from pages.text.translation import N_, _

from . import downloads, teaching
from .address import Page
from .downloads import Takeaway

PANELS = (N_("Lesson theory"), N_("Python"), N_("Download"), N_("Glossary"))


def _once(script: str) -> None:
    """Run a line of our own JavaScript. The time makes the browser take it as new."""
    st.html(f"<script>{script} // {time.time()}</script>", unsafe_allow_javascript=True)


def show(page: Page, takeaway: Takeaway | None) -> None:
    """Only the open panel is built, which keeps the sliders quick."""
    titles = {title: _(title) for title in PANELS}
    key = f"panel-{page.name}"
    panel = st.pills(
        _("More"),
        PANELS,
        format_func=titles.__getitem__,
        key=key,
        on_change=lambda: st.session_state.update(opened=True),
        label_visibility="collapsed",
        wrap=True,
    )
    if panel == "Lesson theory":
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
