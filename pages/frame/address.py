"""What a visitor has set on a page, kept in step with the address.

Streamlit's own binding writes an option's label into the address and leaves defaults out. Links are public
interface here, so they carry stable names for every control instead.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from inversion import InversionError

LONGEST_VALUE = 2000
"""Longer values stay out of the address, and are ignored in one."""


class Advice(InversionError):
    """There is nothing to show yet. That is no fault, so the page does not make it red."""


@dataclass
class Page:
    """Lasts as long as the visit."""

    name: str
    chosen: dict[str, str] = field(default_factory=dict)
    """What the visitor, or their link, has set; the rest is at its default."""
    written: dict[str, str] = field(default_factory=dict)
    """The address as this page last wrote or read it."""
    touched: bool = False
    """Whether a control changed since then, in which case the browser's address is out of date."""
    whole: bool = False
    """Whether the open view needs the whole page to run; see `allow_interruption`."""

    def set(self, **values: Any) -> None:
        self.chosen |= {name: spell(value) for name, value in values.items()}
        self.touched = True

    def restart(self, **values: Any) -> None:
        """Put every other control back to its default."""
        self.chosen = {}
        self.set(**values)


@dataclass
class Run:
    """Lasts for one run of the page's script."""

    page: Page
    top: Any
    """The place in the sidebar for the case and the main sliders."""
    more: Any
    """The place for all other controls."""
    cleanup: ExitStack
    in_fragment: bool
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Those of the open case, which override a control's own."""
    shown: dict[str, str] = field(default_factory=dict)
    seen_notes: set[str] = field(default_factory=set)
    result: Any = None
    thinned_from: int = 0
    """The most values that a chart had to thin."""


def spell(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def pages() -> dict[str, Page]:
    return st.session_state.setdefault("pages", {})


def arrive(name: str) -> Page:
    """The page's settings: from the address when that is new, else as the visitor left them."""
    page, previous = pages().setdefault(name, Page(name)), pages().get(st.session_state.get("page", ""))
    address = {key: value for key, value in st.query_params.to_dict().items() if len(value) <= LONGEST_VALUE}
    from_another = previous is not None and previous is not page and address in ({}, previous.written)
    if not page.touched and not from_another and address != page.written:
        page.chosen = address
    st.session_state["page"], page.written = name, address
    return page


def now() -> Run:
    return st.session_state["run"]


def allow_interruption() -> None:
    """A control inside a fragment waits for the current run to end. For a Stop button, run the page whole instead."""
    now().page.whole = True
    if now().in_fragment:
        st.rerun()


def publish(run: Run) -> None:
    """Write every control that was drawn into the address."""
    address = {key: value for key, value in run.shown.items() if len(value) <= LONGEST_VALUE}
    if address != st.query_params.to_dict():
        st.query_params.from_dict(address)
    run.page.written, run.page.touched = address, False
    if address != run.shown:
        st.caption("What you typed is too long for a link, so the address leaves it out. Save the problem instead.")
