"""The place of the main sliders. They run only the view's fragment, and are drawn again only when they change.

Inside the fragment, Streamlit would build and send each of them for every move, which was a tenth of the server's work.
"""

from contextvars import Context, copy_context
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.server import triggers

from .standing import Element, Values, looks_of


@dataclass
class Sliders:
    """Those of one run of the whole page. Make it outside the fragment, with a container of its own."""

    container: DeltaGenerator
    values: Values
    outside: Context = field(default_factory=copy_context)
    slots: list[DeltaGenerator] = field(default_factory=list)
    elements: dict[int, Element] = field(default_factory=dict)
    """What the browser shows, by the number of its slot."""
    asked: int = 0
    keys: set[str] = field(default_factory=set)
    """Of the widgets that the last run asked for."""

    def place(self) -> DeltaGenerator:
        """It takes elements and widgets with callbacks, but no containers. Its methods return nothing."""
        return cast(DeltaGenerator, _Place(self))

    def start_run(self) -> None:
        self.asked = 0

    def end_run(self) -> None:
        for number in range(self.asked, len(self.elements)):
            self.outside.run(self.slots[number].empty)
            del self.elements[number]
        keys = {element.key for element in self.elements.values() if element.key}
        for key in self.keys - keys:  # the browser forgets its value, so it must be given anew if the widget returns
            st.session_state.pop(key, None)
            self.values.pop(key, None)
        self.keys = keys

    def ask(self, method: str, /, *args: object, **keywords: Any) -> None:
        number, looks = self.asked, looks_of(method, args, keywords)
        self.asked += 1
        element = self.elements.get(number)
        if element and element.serves(looks):
            element.keywords = keywords
            return
        if number == len(self.slots):
            with triggers.unsent():  # an empty slot would make the browser drop the slider that it has there
                self.slots.append(self.outside.run(self.container.empty))
        element = self.elements[number] = Element(keywords, looks, self.values)
        with triggers.of_this_fragment():
            self.outside.run(element.draw, getattr(self.slots[number], method), args)


@dataclass(frozen=True)
class _Place:
    _sliders: Sliders

    def __getattr__(self, name: str) -> object:
        return partial(self._sliders.ask, name)
