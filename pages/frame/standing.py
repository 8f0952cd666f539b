"""What stays on the page when a main slider moves: the tabs, the other controls, the experiment and the theory.

Streamlit takes longer over these than the lesson takes over its mathematics. So they are drawn outside the fragment
that holds the view. When that fragment runs alone, it asks for them as usual, and nothing is sent.
If it asks for anything else than stands there, the whole page runs.
"""

from collections.abc import Callable
from contextvars import Context, copy_context
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType
from typing import Any, TypeAlias, cast

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

Values: TypeAlias = dict[str, object]
"""What the browser shows in each widget that stays there, by its key. `Controls.give` takes out one that it changes."""


@dataclass
class Element:
    """One that the browser shows. Later runs ask for it again, with new callbacks."""

    keywords: dict[str, Any]
    looks: object
    values: Values
    returned: object = None
    was_changed: bool = False
    """By the visitor."""

    @property
    def key(self) -> str:
        """That of its value, if it has one."""
        return str(self.keywords.get("key", "")) if callable(self.keywords.get("on_change")) else ""

    def serves(self, looks: object) -> bool:
        return looks == self.looks and (not self.key or self.key in self.values)

    def draw(self, method: Callable[..., object], args: tuple[object, ...]) -> None:
        callbacks = [name for name in ("on_click", "on_change") if callable(self.keywords.get(name))]
        relayed = {name: partial(self._call_back, name) for name in callbacks}
        self.returned = method(*args, **self.keywords | relayed)
        self._note_value()

    def _note_value(self) -> None:
        if self.key:
            self.values[self.key] = st.session_state.get(self.key)

    def _call_back(self, name: str, *args: object, **kwargs: object) -> None:
        """The newest run's callback, which may hold that run's values."""
        self.was_changed = bool(self.key)
        self._note_value()
        self.keywords[name](*args, **kwargs)


def looks_of(method: str, args: tuple[object, ...], keywords: dict[str, Any]) -> object:
    """All that a visitor could see of an element but its value. A table is taken as text, since it has no plain ==."""
    plain = [repr(value) if isinstance(value, pd.DataFrame) else value for value in args]
    return method, plain, {name: value for name, value in keywords.items() if not callable(value)}


@dataclass
class Standing:
    """The elements of one run of the whole page. Make it outside the fragment."""

    values: Values
    outside: Context = field(default_factory=copy_context)
    """Streamlit gives an element to the fragment in whose context it is drawn."""
    elements: list[Element] = field(default_factory=list)
    runs: int = 0
    asked: int = 0
    """How many elements this run of the fragment has asked for."""

    def place(self, container: DeltaGenerator | ModuleType) -> DeltaGenerator:
        """`container`, or `st` itself, with methods that draw standing elements."""
        return cast(DeltaGenerator, _Place(self, container))

    def start_run(self) -> None:
        self.runs += 1
        self.asked = 0

    def end_run(self) -> None:
        if self.asked < len(self.elements):
            st.rerun()

    def ask(self, method: Callable[..., object], /, *args: object, **keywords: object) -> object:
        looks = looks_of(method.__name__, args, keywords)
        if self.runs == 1:
            self._draw(Element(keywords, looks, self.values), method, args)
        elif not self._stands(looks):
            st.rerun()
        element = self.elements[self.asked]
        element.keywords = keywords
        self.asked += 1
        return element.returned

    def _stands(self, looks: object) -> bool:
        if self.asked == len(self.elements):
            return False
        element = self.elements[self.asked]
        return element.serves(looks) and not element.was_changed

    def _draw(self, element: Element, method: Callable[..., object], args: tuple[object, ...]) -> None:
        self.outside.run(element.draw, method, args)
        if isinstance(element.returned, DeltaGenerator):
            element.returned = self.place(element.returned)
        self.elements.append(element)


@dataclass(frozen=True)
class _Place:
    _standing: Standing
    _real: Any

    def __getattr__(self, name: str) -> object:
        found = getattr(self._real, name)
        return partial(self._standing.ask, found) if callable(found) else found

    def __enter__(self) -> None:
        """What is drawn in the `with` block belongs to the fragment, as in any container."""
        self._real.__enter__()

    def __exit__(self, *error: object) -> None:
        self._real.__exit__(*error)
