"""The place of the main sliders. They run only the view's fragment, and are drawn again only when one of them changes.

Inside the fragment, Streamlit would build and send each of them for every move.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.server import triggers

from .standing import Element, Values, looks_of


class _Asked(NamedTuple):
    method: str
    args: tuple[object, ...]
    element: Element


class Sliders:
    """Those of one run of the whole page. Make it outside the fragment."""

    def __init__(self, parent: DeltaGenerator, values: Values) -> None:
        with triggers.unsent():  # an empty slot would make the browser drop the sliders that it has there
            self._slot = parent.empty()
        self._values, self._outside = values, copy_context()
        self._last: list[_Asked] | None = None
        self._now: list[_Asked] = []
        self._box: DeltaGenerator | None = self._slot.container()
        """Where this run draws: the first from its start, and any other once it has found a change."""

    def place(self) -> DeltaGenerator:
        """It takes elements and widgets with callbacks, but no containers. Its methods return nothing."""
        return cast(DeltaGenerator, _Place(self))

    def ask(self, method: str, /, *args: object, **keywords: Any) -> None:
        looks, before = looks_of(method, args, keywords), (self._last or [])[len(self._now) :]
        if self._box is None and before and before[0].element.serves(looks):
            before[0].element.keywords = keywords
            self._now.append(before[0])
            return
        self._start_anew()
        asked = _Asked(method, args, Element(keywords, looks, self._values))
        self._draw(asked)
        self._now.append(asked)

    def _start_anew(self) -> DeltaGenerator:
        """A container that the fragment sends makes the browser clear out what is not sent after it."""
        if self._box is None:
            with triggers.of_this_fragment():
                self._box = self._outside.run(self._slot.container)
            for asked in self._now:
                self._draw(asked)
        return self._box

    def _draw(self, asked: _Asked) -> None:
        key = asked.element.key
        if key and self._last is not None and key not in _keys(self._last):
            # The server may still hold the value from an earlier time, but the browser does not.
            st.session_state[key] = st.session_state[key]
        with triggers.of_this_fragment():
            self._outside.run(asked.element.draw, getattr(self._box, asked.method), asked.args)

    def _finish(self) -> None:
        last = self._last or []
        for _ in last[len(self._now) :]:  # the browser does not clear up after a run that the next one overtakes
            self._outside.run(self._start_anew().empty)
        for key in _keys(last) - _keys(self._now):
            self._values.pop(key, None)

    @contextmanager
    def run(self) -> Iterator[None]:
        """One run of the fragment. If it is cut short, nobody knows what was sent, and the next draws everything."""
        shown: list[_Asked] = []
        try:
            yield
            self._finish()
            shown = self._now
        finally:
            self._last, self._now, self._box = shown, [], None


def _keys(elements: list[_Asked]) -> set[str]:
    return {asked.element.key for asked in elements}


@dataclass(frozen=True)
class _Place:
    _sliders: Sliders

    def __getattr__(self, name: str) -> object:
        return partial(self._sliders.ask, name)
