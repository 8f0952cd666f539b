"""Every word that a visitor reads passes through here, as a whole sentence or label with named placeholders."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from string import Formatter
from typing import ParamSpec, TypeVar

from inversion import Note

from .entries import MATHEMATICS
from .languages import ENGLISH, Language

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

catalogue: ContextVar[Language] = ContextVar("catalogue", default=ENGLISH)
"""The language in force. Each run of a page has its own thread, and so its own value."""

_COMMAS = str.maketrans({".": ",", ",": "\N{NARROW NO-BREAK SPACE}", "%": "\N{NO-BREAK SPACE}%"})
"""Thousands are parted by a space, as the SI asks: a point there could be read as a decimal mark."""
_POINT = re.compile(r"(?<=\d)\.(?=\d)")


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = catalogue.set(language)
    try:
        yield
    finally:
        catalogue.reset(token)


def in_this_language(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """For what Streamlit calls outside the run: a callback, a `format_func` or the maker of a download."""
    language = catalogue.get()

    def spoken(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        with speaking(language):
            return function(*args, **kwargs)

    return spoken


def numeral(written: str) -> str:
    """One number as Python formats it, with the visitor's marks."""
    return written.translate(_COMMAS) if catalogue.get().decimal_comma else written


def decimals(text: str) -> str:
    """Text of our own making, such as "0.5 m₁ + m₂", with the visitor's decimal mark."""
    return _POINT.sub(",", text) if catalogue.get().decimal_comma else text


def formula(latex: str) -> str:
    """As `decimals`. The braces keep LaTeX from setting a space after the comma."""
    return _POINT.sub("{,}", latex) if catalogue.get().decimal_comma else latex


def with_formulas(markdown: str) -> str:
    """Finished Markdown, with the visitor's decimal mark between its dollar signs."""
    if not catalogue.get().decimal_comma:
        return markdown
    return MATHEMATICS.sub(lambda found: formula(found[0]), markdown)


class Filler(Formatter):
    """Fills a template as `str.format` does, but numbers and notes follow the language."""

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Note):
            return format(told(value), format_spec)
        if isinstance(value, Real):
            return numeral(format(value, format_spec))
        return format(value, format_spec)


def _filled(template: str, values: dict[str, object]) -> str:
    if catalogue.get() is ENGLISH:
        return template.format(**values)
    return Filler().format(template, **values)


def translate(template: str) -> str:
    return catalogue.get().gettext(template)


def _(template: str, /, **values: object) -> str:
    """A label in the visitor's language, filled as by `str.format`. The values are not escaped."""
    translated = translate(template)
    return _filled(translated, values) if values else translated


def N_(template: str) -> str:
    """Mark a module's constant for the catalogue. It serves all visitors, so whoever shows it translates it."""
    return template


def term(template: str, /, **values: object) -> str:
    """A name or a label of a problem. It stays English in caches and files, until `told` shows it."""
    return Note(template, kind="label", **values)


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """As `_`, in the form that suits `count`, which also fills `{count}`."""
    return _filled(catalogue.get().ngettext(one, many, count), {"count": count, **values})


def told(note: str) -> str:
    """A note of `inversion`, or a `term`, in the visitor's language. Any other text is somebody's own, and stays."""
    if not isinstance(note, Note) or catalogue.get() is ENGLISH:
        return note
    return _(note.template, **note.values)
