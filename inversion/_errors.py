"""What the package raises and warns."""

from collections.abc import Sequence


class InversionError(ValueError):
    """Bad input. The message names the cause and the way out."""


class AmbiguityError(InversionError):
    """A file can be read in several ways; passing one of `options` as the keyword `argument` settles it."""

    def __init__(self, question: str, argument: str, options: Sequence[object]) -> None:
        self.question = question
        self.argument = argument
        self.options = tuple(options)
        super().__init__(f"{question} Pass " + " or ".join(f"{argument}={o!r}" for o in self.options[:6]) + ".")


class InversionWarning(UserWarning):
    """The answer is valid, but some of the input played no part in it."""


class Caution(str):
    """A note that deserves a second look, such as a dropped row. The other notes are plain strings."""
