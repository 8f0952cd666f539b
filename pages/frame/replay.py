"""Runs a view a second time, for the kept settings, with no widgets and nothing on the screen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.charts.plots import Chart
from pages.server.turns import Turn
from pages.text.markup import Number

from .address import Page
from .cases import Case
from .controls import Controls, Label, Nowhere
from .screen import Screen
from .view import View


@dataclass(frozen=True)
class Snapshot:
    """All of a result that a comparison needs."""

    shown: Mapping[str, str]
    """The value of each control, as the address spells it."""
    labels: Mapping[str, Label]
    numbers: Sequence[tuple[str, Number]]
    charts: Sequence[Chart]

    @classmethod
    def of(cls, controls: Controls, screen: Screen) -> "Snapshot":
        return cls(controls.shown | controls.in_effect, dict(controls.labels), screen.numbers, screen.charts)

    def is_like(self, other: "Snapshot") -> bool:
        """Equal settings may still give another result, from another file."""
        own, theirs = ([(label, str(value)) for label, value in side.numbers] for side in (self, other))
        return own == theirs


class _Unseen(Screen):
    """Collects the charts, and leaves out all that has a key, which the present result needs for itself."""

    def plot(self, chart: Chart) -> None:
        self.charts.append(chart)

    def row(self, *charts: Chart, **_layout: object) -> DeltaGenerator:
        self.charts += charts
        return st.container()

    def report(self, *_what: object, **_how: object) -> None:
        pass

    def shortcuts(self, *_what: object, **_how: object) -> None:
        pass

    def link(self, label: str, **values: object) -> None:
        pass


def unseen_controls(page: Page, turn: Turn) -> Controls:
    """They read the page's settings, and draw nothing."""
    nowhere = cast(DeltaGenerator, Nowhere())
    return Controls(page, nowhere, nowhere, turn, unseen=True)


def run(view: View[Any], controls: Controls, case: Case, place: DeltaGenerator) -> Snapshot:
    """The view's own `settings` read the values, so every range and size limit holds as it does for any link.

    What the view writes straight to Streamlit goes into `place`, an `st.empty`, hidden, and is then removed.
    """
    screen = _Unseen(controls.page)
    try:
        with place.container(key="unseen"):
            result = view.settings(controls, case).evaluate()
            view.draw(screen, result)
    finally:
        place.empty()
    return replace(Snapshot.of(controls, screen), numbers=list(view.numbers(result)))
