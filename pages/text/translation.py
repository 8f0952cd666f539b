"""Every word that a visitor reads passes through here, as a whole sentence or label with named placeholders."""

from contextvars import ContextVar
from gettext import NullTranslations

from inversion import Note

ENGLISH = NullTranslations()

catalogue: ContextVar[NullTranslations] = ContextVar("catalogue", default=ENGLISH)
"""The gettext catalogue in force. Each run of a page has its own thread, and so its own value."""


def translate(template: str) -> str:
    if not template:  # gettext keeps a catalogue's header under the empty string
        return template
    return catalogue.get().gettext(template)


def _(template: str, /, **values: object) -> str:
    """A label in the visitor's language, filled as by `str.format`. The values are not escaped."""
    translated = translate(template)
    return translated.format(**values) if values else translated


def N_(template: str) -> str:
    """Mark a module's constant for the catalogue. It serves all visitors, so whoever shows it translates it."""
    return template


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """As `_`, in the form that suits `count`, which also fills `{count}`."""
    return catalogue.get().ngettext(one, many, count).format(count=count, **values)


def told(note: str) -> str:
    """A note of `inversion` in the visitor's language. Any other text is somebody's own, and stays as it is."""
    if isinstance(note, Note) and translate(note.template) != note.template:
        return _(note.template, **note.values)
    return note
