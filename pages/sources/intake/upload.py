"""A visitor's files, with their answers and their choices about them."""

import io
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pickle import PickleBuffer
from typing import Any, TypeAlias, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from inversion._readers.archive import MATLAB_TITLE
from pages.frame import commas
from pages.frame.controls import DOUBTFUL_COMMA, Controls
from pages.frame.language import own_key
from pages.server import floor, jobs, limits, turns
from pages.server.cache import fingerprint
from pages.text import typed
from pages.text.translation import _, catalogue, in_this_language

Value = TypeVar("Value")

Options: TypeAlias = dict[str, Any]
"""Keywords for one of the readers, each of its own type."""

BYTES_FOR_A_NUMBER = 5
_reading = threading.BoundedSemaphore(4)
"""Some readers start a process of their own."""
MOST_SIGMA = 1e50
MEASURED = "measured"


@dataclass(eq=False)
class Upload:
    files: tuple[tuple[str, bytes], ...]
    answers: Options = field(default_factory=dict)
    """Options for the reader."""
    picks: dict[str, Any] = field(default_factory=dict)
    """The visitor's choices of columns and the like. They belong to the file, and stay out of the address."""
    case: str = "own"
    """The case that opens it. The check of its `Kind` may change that."""
    may_be_measurements: bool = False
    """Whether to offer that reading beside a question about G and d."""

    def __post_init__(self) -> None:
        self.digest = fingerprint(*(part for file in self.files for part in file))
        self.size = sum(len(content) for _, content in self.files)
        names = [name for name, _ in self.files]
        self.name = names[0] if len(names) == 1 else ", ".join(names)  # one alone may be a `term`

    @property
    def is_saved_problem(self) -> bool:
        if len(self.files) != 1:
            return False
        content = self.files[0][1]
        return content.startswith(MATLAB_TITLE) or (content[:2] == b"PK" and b"inversion_lab.npy" in content)

    def key(self, *more: object) -> str:
        return fingerprint(self.digest, self.answers, *more)

    def read(self, reader: Callable[..., Value], **options: object) -> Value:
        def parse() -> Value:
            floor.leave()
            if turn := turns.current.get():
                turn.take(self.size / BYTES_FOR_A_NUMBER)
            files = [(name, PickleBuffer(content)) for name, content in self.files]
            return jobs.run(_parse, reader, files, self.answers | options)

        return jobs.shared(self.key(reader.__name__, options), parse)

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
        """A widget whose value stays with this upload."""
        key, page = own_key(f"{self.digest[:12]}.{name}"), controls.page
        value: Value = self.picks.get(name, default)
        controls.give(key, value)

        def changed() -> None:
            self.picks[name] = st.session_state[key]
            page.set()

        if callable(labelled := options.get("format_func")):
            options["format_func"] = in_this_language(labelled)
        widget(label, *args, key=key, on_change=changed, **options)
        return value

    def pick_numbers(
        self, controls: Controls, place: DeltaGenerator, name: str, label: str, default: str, **options: Any
    ) -> str:
        """A box for a list of numbers, which are kept and returned as English writes them."""
        key, page = own_key(f"{self.digest[:12]}.{name}"), controls.page
        value: str = self.picks.get(name, default)
        controls.give(key, typed.from_english(value))

        def changed() -> None:
            self.picks[name] = typed.to_english(st.session_state[key])
            page.set()

        place.text_input(label, key=key, on_change=in_this_language(changed), **options)
        if typed.is_doubtful(value):
            place.caption(_(DOUBTFUL_COMMA))
        return value

    def pick_sigma(self, controls: Controls, name: str, default: float, help: str) -> float:
        """A box for one σ."""
        label = _("σ of the data (0 if unknown)")
        if not catalogue.get().decimal_comma:
            enter = controls.more.number_input
            return self.pick(controls, enter, name, label, default, 0.0, MOST_SIGMA, format="%.6g", help=help)
        key, page = own_key(f"{self.digest[:12]}.{name}"), controls.page
        value: float = self.picks.get(name, default)
        controls.give(key, commas.written(value, 10))

        def take(sigma: float) -> None:
            self.picks[name] = sigma
            page.set()

        read = commas.reader(take, 0.0, MOST_SIGMA)
        controls.more.text_input(label, key=key, on_change=lambda: read(st.session_state[key]), help=help)
        return value


class _Named(io.BytesIO):
    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = name


def _parse(reader: Callable[..., Value], files: Sequence[tuple[str, PickleBuffer]], options: Options) -> Value:
    with _reading:
        return reader(*(_Named(name, bytes(content)) for name, content in files), **options, limits=limits.READING)
