"""What stays on the page when a main slider moves: the tabs, the other controls, the experiment and the theory.

Streamlit takes longer over these than the lesson takes over its mathematics. So they are drawn outside the fragment
that holds the main sliders and the view. When that fragment runs alone, it asks for them as usual, and nothing is sent.
If it asks for anything else than stands there, the whole page runs.
"""

from collections.abc import Callable
from contextvars import Context, copy_context
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType
from typing import Any, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator


@dataclass
class _Element:
    keywords: dict[str, Any]
    looks: str = ""
    returned: object = None

    def call_back(self, name: str, *args: object, **kwargs: object) -> None:
        """The newest run's callback, which may hold that run's values."""
        self.keywords[name](*args, **kwargs)


def _looks(method: Callable[..., object], args: tuple[object, ...], keywords: dict[str, Any]) -> str:
    """All that a visitor could see of an element, a widget's value included. As text, since a table has no plain ==."""
    seen = {name: value for name, value in keywords.items() if not callable(value)}
    has_value = "key" in keywords and callable(keywords.get("on_change"))
    value = st.session_state.get(keywords["key"]) if has_value else None
    return repr((method.__name__, args, seen, value))


@dataclass
class Standing:
    """The elements of one run of the whole page. Make it outside the fragment."""

    outside: Context = field(default_factory=copy_context)
    """Streamlit gives an element to the fragment in whose context it is drawn."""
    elements: list[_Element] = field(default_factory=list)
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
        if self.runs == 1:
            self._draw(method, args, keywords)
        elif self.asked == len(self.elements) or self.elements[self.asked].looks != _looks(method, args, keywords):
            st.rerun()
        element = self.elements[self.asked]
        element.keywords = keywords
        self.asked += 1
        return element.returned

    def _draw(self, method: Callable[..., object], args: tuple[object, ...], keywords: dict[str, Any]) -> None:
        element = _Element(keywords)
        callbacks = [name for name in ("on_click", "on_change") if callable(keywords.get(name))]
        relayed = {name: partial(element.call_back, name) for name in callbacks}
        returned = self.outside.run(method, *args, **keywords | relayed)
        element.returned = self.place(returned) if isinstance(returned, DeltaGenerator) else returned
        element.looks = _looks(method, args, keywords)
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
