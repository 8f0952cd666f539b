"""What the package says, raises and warns.

Every message is one whole sentence or a few, written as a template with named placeholders. It keeps its `kind` and its
`values`, so that a program can act on it, or translate it, without reading the English.
"""

from collections.abc import Mapping, Sequence
from typing import Self


class Note(str):
    """A remark on a result or a file. It is a `str`, and also says what kind of remark it is.

    Parameters
    ----------
    template
        The sentence, with a `{name}` for each value. Without values it is used as it stands.
    kind
        A short name for what happened, such as "dropped_rows".
    **values
        What fills the placeholders.

    Examples
    --------
    >>> note = Note("Read the sheet {sheet!r}.", kind="sheet", sheet="May")
    >>> note, note.kind, note.values
    ("Read the sheet 'May'.", 'sheet', {'sheet': 'May'})
    """

    template: str
    kind: str
    values: Mapping[str, object]

    def __new__(cls, template: str = "", /, *, kind: str = "", **values: object) -> Self:
        note = super().__new__(cls, template.format(**values) if values else template)
        note.template, note.kind, note.values = template, kind, values
        return note


class Caution(Note):
    """A `Note` that deserves a second look, such as a dropped row. The pages show it as a warning.

    It takes a `template`, a `kind` and `values`, as a `Note` does.

    Examples
    --------
    >>> isinstance(Caution("Line 3 was dropped."), str)
    True
    """


def kind_of(note: str) -> str:
    """The kind of a note; empty for one that the caller wrote as plain text."""
    return note.kind if isinstance(note, Note) else ""


class InversionError(ValueError):
    """Bad input. The message names the cause and the way out.

    Parameters
    ----------
    *args
        The message, as the template of a `Note`, or a finished `Note`.
    kind, **values
        As for `Note`. The error has `kind` and `values` too, and the whole message as `note`.

    Examples
    --------
    >>> error = InversionError("{name} is empty. Give at least one value.", kind="empty", name="d")
    >>> str(error), error.kind
    ('d is empty. Give at least one value.', 'empty')
    """

    def __init__(self, *args: object, kind: str = "", **values: object) -> None:
        message = args[0] if args else ""
        self.note = message if isinstance(message, Note) else Note(str(message), kind=kind, **values)
        self.kind, self.values = self.note.kind, self.note.values
        super().__init__(*((str(self.note), *args[1:]) if values else args))


class AmbiguityError(InversionError):
    """A file can be read in several ways.

    Parameters
    ----------
    question
        What is in doubt.
    argument, options
        Passing one of `options` to the reader, as the keyword `argument`, settles it.

    Examples
    --------
    >>> str(AmbiguityError("Which is the decimal mark?", "decimal", ".,"))
    "Which is the decimal mark? Pass decimal='.' or decimal=','."
    """

    def __init__(self, question: str, argument: str, options: Sequence[object]) -> None:
        self.question = question
        self.argument = argument
        self.options = tuple(options)
        choices, *others = [f"{argument}={option!r}" for option in self.options[:6]] or [""]
        for other in others:
            choices = Note("{one} or {other}", kind="or", one=choices, other=other)
        super().__init__("{question} Pass {choices}.", kind="ambiguous", question=question, choices=choices)

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, tuple[object, ...]]]:
        return type(self), (self.question, self.argument, self.options)


class InversionWarning(UserWarning):
    """There is an answer, but some input played no part in it, or it is less accurate than usual.

    The warning's first argument is a `Note`.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=InversionWarning):
    ...     pass  # here such a warning would be raised as an error
    """
