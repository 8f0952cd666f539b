"""What a view is, and how the frame runs one."""

from collections.abc import Callable, Iterator
from typing import Protocol, TypeAlias, TypeVar

from inversion import InversionError
from pages.server import jobs
from pages.text.findings import Finding
from pages.text.markup import Number
from pages.text.translation import _

from .cases import Case
from .controls import Controls
from .screen import Screen
from .steps import Call

__all__ = ["Advice", "Call", "Case", "Controls", "Numbers", "Screen", "View", "present", "solve"]
"""With the types that `View` names, so that a view imports them in one line."""

Result = TypeVar("Result")

Numbers: TypeAlias = Iterator[tuple[str, Number]]
"""Labels with their values. A value with a σ or a unit is a `Quantity`."""


class Advice(InversionError):
    """There is nothing to show yet. That is no fault, so the page does not make it red."""


class View(Protocol[Result]):
    """A module with these names, and a `compute` that takes what it likes and uses only `inversion` and NumPy.

    One that shows several estimates also has `COMMITS`, a sentence on the one that it reports, for a mystery.
    """

    TITLE: str
    """Marked with `N_`."""

    def settings(self, controls: Controls, case: Case, /) -> Call[Result]:
        """Draw the controls, refuse what is too large, and return the call of `compute` that they ask for."""

    def numbers(self, result: Result, /) -> Numbers:
        """What stands under the findings, and what the script prints."""

    def findings(self, result: Result, /) -> Iterator[Finding]:
        """What the result shows, in whole sentences."""

    def draw(self, screen: Screen, result: Result, /) -> None:
        """Lay out the pictures, and call `screen.report` where the findings and numbers belong."""


def solve(view: View[Result], controls: Controls, case: Case) -> Result:
    return controls.steps.run("result", view.settings(controls, case))


def _reading(
    findings: Callable[[Result], Iterator[Finding]], numbers: Callable[[Result], Numbers], result: Result
) -> tuple[list[Finding], list[tuple[str, Number]]]:
    """A job, because a result computes some of its parts, such as error bars, only when they are asked for."""
    return list(findings(result)), list(numbers(result))


def present(view: View[Result], result: Result, controls: Controls, screen: Screen) -> None:
    screen.findings, screen.numbers = jobs.run(_reading, view.findings, view.numbers, result)
    screen.steps = controls.steps.taken
    screen.print_numbers = view.numbers
    screen.draw, screen.title = view.draw, _(view.TITLE)
    view.draw(screen, result)
