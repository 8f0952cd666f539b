"""Each visitor's language: that of their link or their choice, and otherwise that of their browser."""

import json
import re
from functools import lru_cache
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.server import limits
from pages.text import documents, languages
from pages.text.languages import ENGLISH, Language
from pages.text.translation import _, catalogue

CHOSEN = "language.chosen"
"""The session's name for the code that the link or the picker gave. Only such a code goes into the address."""

TYPE_A_POINT = """window.typeAPoint ??= document.addEventListener("keydown", event => {
  if (event.key === "," && event.target.type === "number") {
    event.preventDefault();
    document.execCommand("insertText", false, ".");
  }
}) ?? true;"""
"""A browser's box for a number may drop a comma, and so make 15 of 1,5."""


def enter() -> Language:
    """Put the visitor's language in force for this run."""
    if linked := languages.matching(st.query_params.get("lang", "")):
        st.session_state[CHOSEN] = linked.code
    if CHOSEN in st.session_state:
        language = languages.named(st.session_state[CHOSEN])
    else:
        language = languages.preferred(st.context.headers.get("Accept-Language") or st.context.locale or "")
    catalogue.set(language)
    return language


def in_link() -> dict[str, str]:
    return {"lang": st.session_state[CHOSEN]} if CHOSEN in st.session_state else {}


def own_key(key: str) -> str:
    """A browser knows an option by its label, so a widget needs a key for each language."""
    language = catalogue.get()
    return key if language is ENGLISH else f"{key}-{language.code}"


@lru_cache(maxsize=20)
def style(language: Language) -> str:
    files = ["style.css"] if language is ENGLISH else ["style.css", "streamlit_words.css"]
    css = "".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in files)
    css = re.sub(r"/\*.*?\*/|\n", " ", css, flags=re.DOTALL)  # Streamlit goes over it line by line for every page
    return documents.style(css, language.gettext).replace("{size}", str(limits.UPLOAD_MB))


def offer(place: DeltaGenerator) -> None:
    """The picker."""
    language, key = catalogue.get(), "language.picker"
    names = {code: each.name for code, each in languages.offered().items()}

    def picked() -> None:
        st.session_state[CHOSEN] = st.query_params["lang"] = st.session_state[key]

    if len(names) > 1:
        st.session_state[key] = language.code
        place.selectbox(
            _("Language"),
            list(names),
            format_func=names.__getitem__,
            key=key,
            on_change=picked,
            label_visibility="collapsed",
            filter_mode=None,
            width=124,
        )
    if language is not ENGLISH:
        place.caption(_("This translation was written by a language model, and no speaker has checked it."))


def script(language: Language) -> str:
    """It tells the browser the language, for screen readers and hyphens."""
    return f"document.documentElement.lang = {json.dumps(language.tag)}; {TYPE_A_POINT}"
