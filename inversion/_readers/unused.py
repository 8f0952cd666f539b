"""The note on what a file holds beside what was read."""

from collections.abc import Collection, Iterable

from .._checks import listing
from .._errors import Note


def note_unused(names: Iterable[str], used: Collection[str | None], notes: list[str]) -> None:
    if unused := [repr(name) for name in names if name not in used]:
        notes.append(Note("Not used: {names}.", kind="unused", names=listing(unused)))
