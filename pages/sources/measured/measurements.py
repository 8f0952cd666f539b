"""What a physics is given, and what it must provide."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from inversion import InversionError, Problem, Table
from inversion._types import Array
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.sources.intake.upload import Upload
from pages.text.translation import N_, _

from .tables import named, unit_in

Value = TypeVar("Value")
NONE = N_("(none)")


def column_label(name: str) -> str:
    return _(NONE) if name == NONE else name


@dataclass(frozen=True)
class Measurements:
    """Two or more finite rows, in order of position. Positions may repeat."""

    x: Array
    d: Array
    sigma: Array | None
    x_label: str
    """The column's name, with its unit if the file states one."""
    d_label: str
    table: Table
    """All columns of the same rows, in the same order. Its `lines` say where each row stands in the file."""
    spare: tuple[str, ...]
    """Its numeric columns other than x, d and sigma."""
    whole: Table
    """The table as it was read, with the rows that were dropped, for a column of another length."""
    others: Mapping[str, Table]
    """The upload's other files, and other groups of arrays, by name. They may have gaps, or only one column."""
    upload: Upload
    scope: str
    """Names the table and the physics, to which the visitor's picks belong."""

    @property
    def x_unit(self) -> str:
        return unit_in(self.x_label)

    @property
    def d_unit(self) -> str:
        return unit_in(self.d_label)

    def pick(
        self,
        controls: Controls,
        widget: Callable[..., object],
        name: str,
        label: str,
        default: Value,
        *args: object,
        **options: object,
    ) -> Value:
        """A widget whose value stays with the file from page to page, and out of the address."""
        return self.upload.pick(controls, widget, f"{self.scope}.{name}", label, default, *args, **options)

    def column(self, controls: Controls, name: str, label: str, words: str) -> Array | None:
        """A further column, if the visitor picks one. It starts as the first whose name holds one of `words`."""
        chosen = self.column_name(controls, name, label, words)
        return None if chosen is None else self.complete(chosen)

    def column_name(self, controls: Controls, name: str, label: str, words: str) -> str | None:
        if not self.spare:
            return None
        options = [NONE, *self.spare]
        likely = named(self.spare, words) or NONE
        chosen = self.pick(controls, controls.more.selectbox, name, label, likely, options, format_func=column_label)
        return None if chosen == NONE else chosen

    def complete(self, chosen: str) -> Array:
        values = self.table.frame[chosen].to_numpy(float)
        if not np.isfinite(values).all():
            line = int(self.table.lines[~np.isfinite(values)].min())
            raise InversionError("{name!r} lacks a number on line {line}.", kind="incomplete", name=chosen, line=line)
        return values


class Physics(Protocol):
    """A module that turns measurements into a problem. Its key in `case.PHYSICS` is its value in a link.

    The Problem view describes it by the entry "measured-<key>" of problems.toml.
    """

    TITLE: str
    """Its name in the list. This and the next two are marked with `N_`."""
    POSITION: str
    """What it calls the column of positions."""
    MEASUREMENT: str
    POSITION_WORDS: str
    """Words, separated by |, that give that column away. They also serve to guess the physics."""
    MEASUREMENT_WORDS: str

    @property
    def DEFAULTS(self) -> Mapping[str, object]:
        """For the views' own controls, as in `Case.defaults`."""

    @property
    def CONTROLS(self) -> tuple[str, ...]:
        """The names of those of its controls that live in the address, as in `Case.defined_by`."""

    def build(self, controls: Controls, measured: Measurements) -> Call[Problem]:
        """Draw its controls, refuse what is wrong or too large, and return the call that makes the problem.

        The call is of a function at the top of the module that uses only `inversion`, NumPy and SciPy, with arrays and
        plain values as its arguments. It is cached by them, and the script repeats it. The page shows any `Caution`
        among the problem's notes.
        """
