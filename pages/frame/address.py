"""What a visitor has set on a page, kept in step with the address.

Streamlit's own binding writes an option's label into the address and leaves defaults out. Links are public
interface here, so they carry stable names for every control instead.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from pages.text.translation import _

from . import language

LONGEST_VALUE = 2000
"""Longer values stay out of the address, and are ignored in one."""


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
    entered: bool = False
    """Whether the visitor has just come from another page without an address, so that their case may follow."""

    def set(self, **values: object) -> None:
        self.chosen |= {name: spell(value) for name, value in values.items()}
        self.touched = True

    def restart(self, **values: object) -> None:
        """Put every other control back to its default. With new `values`, the digits and a kept result stay."""
        lasting = ("digits", "kept") if values else ()
        self.chosen = {name: self.chosen[name] for name in lasting if name in self.chosen}
        self.set(**values)


def spell(value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def pages() -> dict[str, Page]:
    visited: dict[str, Page] = st.session_state.setdefault("pages", {})
    return visited


def arrive(name: str) -> Page:
    """The page's settings: from the address when that is new, else as the visitor left them."""
    page, previous = pages().setdefault(name, Page(name)), pages().get(st.session_state.get("page", ""))
    address = {key: value for key, value in st.query_params.to_dict().items() if len(value) <= LONGEST_VALUE}
    address.pop("lang", None)  # it belongs to the visit, and not to a page
    from_another = previous is not None and previous is not page and address in ({}, previous.written)
    # A link to a page leaves its bare address in the history, which must not reset the page when Back passes over it.
    if address and not page.touched and not from_another and address != page.written:
        page.chosen = address
    if from_another:
        page.entered = True
    st.session_state["page"], page.written = name, address
    return page


def publish(page: Page, shown: Mapping[str, str]) -> None:
    """Write every control that was drawn into the address."""
    address = {key: value for key, value in shown.items() if len(value) <= LONGEST_VALUE}
    whole = address | language.in_link()
    if whole != st.query_params.to_dict():
        st.query_params.from_dict(whole)
    page.written, page.touched = address, False
    if address != shown:
        st.caption(_("What you typed is too long for a link, so the address leaves it out. Save the problem instead."))
