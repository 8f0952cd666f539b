"""Controls whose value lives in the address under `name`. A junk value falls back to the default."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Self, TypeAlias, TypedDict, TypeVar

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from inversion._mystery import Mystery
from pages.charts.scales import DECADE, round_values
from pages.server.turns import Turn
from pages.text import typed
from pages.text.translation import N_, _, catalogue, in_this_language

from . import commas
from .address import Page, spell
from .language import own_key
from .standing import Values
from .steps import Steps

Value = TypeVar("Value")
Numeric = TypeVar("Numeric", int, float)

MOST_TYPED = 50_000
_UNSET = object()
DOUBTFUL_COMMA = N_("Here a comma separates two numbers. For a decimal, write a point, as in 1.5.")


class Nowhere:
    """Stands in for a container, and draws nothing."""

    def container(self, **layout: object) -> Self:
        return self

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *args, **kwargs: None


Place: TypeAlias = DeltaGenerator | Nowhere | None
"""Where a control goes; None is `Controls.more`."""


@dataclass(frozen=True)
class Label:
    """What a control is called on the screen, and its values too if it offers a choice."""

    text: str
    options: Mapping[str, str] = field(default_factory=dict)
    """Marked with `N_`."""


SWITCH = {"0": N_("off"), "1": N_("on")}


class _Binding(TypedDict):
    key: str
    on_change: Callable[[], None]


def within(low: Numeric, high: Numeric) -> Callable[[str], Numeric]:
    def parse(text: str) -> Numeric:
        value = type(low)(text)
        if not low <= value <= high:
            raise ValueError(text)
        return value

    return parse


def among(options: Mapping[str, object]) -> Callable[[str], str]:
    names = list(options)
    return lambda text: names[names.index(text)]


@lru_cache(maxsize=100)
def _marks(decades: tuple[int, int], steps: tuple[float, ...], also: tuple[float, ...]) -> list[float]:
    low, high = (float(f"1e{power}") for power in decades)
    return sorted({*round_values(low, high, steps), high, *also})


def _translated(options: Mapping[str, str]) -> Callable[[str], str]:
    language = catalogue.get()
    return lambda name: language.gettext(options[name])


@dataclass
class Controls:
    """The sidebar for one run of a page, and what that run has set so far.

    Labels and help arrive translated. The labels of `options` are marked with `N_`, and translated here.
    A widget's callback outlives the run, so it may hold `page` but not the controls, which hold every step's value.
    """

    page: Page
    top: DeltaGenerator
    """The place for the main sliders, which redraw only the view."""
    more: DeltaGenerator
    """The place for all other controls. Like the places below, it is `standing`."""
    turn: Turn
    side: DeltaGenerator | Nowhere = field(default_factory=Nowhere)
    """The place for the case and the main choices, above the sliders."""
    head: DeltaGenerator | Nowhere = field(default_factory=Nowhere)
    """The place above the view."""
    under_sliders: DeltaGenerator | Nowhere = field(default_factory=Nowhere)
    on_screen: Values = field(default_factory=dict)
    steps: Steps = field(default_factory=Steps)
    defaults: Mapping[str, object] = field(default_factory=dict)
    """Those of the open case, which override a control's own."""
    shown: dict[str, str] = field(default_factory=dict)
    """The value of each control drawn, as the address spells it."""
    seen_notes: set[str] = field(default_factory=set)
    way_out: str = ""
    """With this sentence set, an error is expected: the page shows it as advice, followed by the sentence."""
    labels: dict[str, Label] = field(default_factory=dict)
    """Of each control drawn, for the list of what differs from a kept result."""
    in_effect: dict[str, str] = field(default_factory=dict)
    """Values that would give the result on the screen, where the controls' own would not, as after a Stop."""
    unseen: bool = False
    """Whether this run only makes a kept result again. It then has no widgets, and leaves the session alone."""
    mystery: tuple[Hashable, Mystery] | None = None
    """The open one, after the key that names it. It holds the truth, which only the frame may read."""

    def peek(self, name: str, default: Value, parse: Callable[[str], Value]) -> Value:
        """The current value, without drawing anything. `parse` raises ValueError on junk."""
        for candidate in (self.page.chosen.get(name), self.defaults.get(name)):
            if candidate is not None:
                try:
                    return parse(spell(candidate))
                except ValueError:
                    pass
        return default

    def give(self, key: str, value: object) -> None:
        """Set the value of the widget with this key, before it is drawn. One that stands would miss any other way."""
        if key in self.on_screen and self.on_screen[key] == value:
            return
        self.on_screen.pop(key, None)
        if st.session_state.get(key, _UNSET) != value:
            st.session_state[key] = value

    def _bind(
        self, name: str, value: object, shape: object = "", change: Callable[[Any], None] | None = None
    ) -> _Binding:
        """The keywords that tie a widget to `name`. A new `shape`, such as other bounds, makes a new widget."""
        page, key = self.page, own_key(f"{self.page.name}.{name}{shape}")
        self.shown[name] = spell(value)
        if not self.unseen:
            self.give(key, value)

        def changed() -> None:
            if change:
                change(st.session_state[key])
            else:
                page.set(**{name: st.session_state[key]})

        return {"key": key, "on_change": changed}

    def choice(
        self,
        name: str,
        label: str,
        options: Mapping[str, str],
        *,
        where: Place = None,
        change: Callable[[str], None] | None = None,
        help: str | None = None,
    ) -> str:
        """One of the keys of `options`, whose values are shown. The first is the default."""
        value = self.peek(name, next(iter(options)), among(options))
        self.labels[name] = Label(label, options)
        bound = self._bind(name, value, change=change)
        place = where or self.more
        place.selectbox(label, list(options), format_func=_translated(options), help=help, filter_mode=None, **bound)
        return value

    def several(self, name: str, label: str, options: Mapping[str, str], default: Sequence[str]) -> list[str]:
        def parse(text: str) -> list[str]:
            listed = [among(options)(word) for word in text.split(",") if word]
            return list(dict.fromkeys(listed))

        page = self.page
        values = self.peek(name, list(default), parse)
        self.labels[name] = Label(label, options)
        bound = self._bind(name, values, change=lambda new: page.set(**{name: ",".join(new)}))
        self.shown[name] = ",".join(values)
        self.more.multiselect(label, list(options), format_func=_translated(options), placeholder=_("Choose"), **bound)
        return values

    def tabs(self, name: str, label: str, options: Mapping[str, str], default: str = "") -> str:
        """As `choice`, but in the page."""
        value = self.peek(name, default or next(iter(options)), among(options))
        self.head.segmented_control(
            label,
            list(options),
            format_func=_translated(options),
            required=True,
            label_visibility="collapsed",
            wrap=True,
            **self._bind(name, value),
        )
        return value

    def slider(
        self,
        name: str,
        label: str,
        low: Numeric,
        high: Numeric,
        default: Numeric,
        step: Numeric | None = None,
        *,
        where: Place = None,
        help: str | None = None,
    ) -> Numeric:
        place = where or self.more
        if low == high:
            place.caption(_("{label}: {value}, the only possible value.", label=label, value=low))
            return low
        value = self.peek(name, min(max(default, low), high), within(low, high))
        self.labels[name] = Label(label)
        if isinstance(low, float) and catalogue.get().decimal_comma:  # Streamlit's own slider writes only points
            marks = commas.marks(low, high, step or 0.01, value)
            bound = self._bind(name, value, (low, high))
            place.select_slider(label, list(marks), format_func=marks.get, help=help, **bound)
            return value
        form = "%d" if isinstance(low, int) else "%.4g"
        # The session gives the value. Without a default, Streamlit would copy the session to find its type.
        place.slider(label, low, high, low, step=step, format=form, help=help, **self._bind(name, value, (low, high)))
        return value

    def log_slider(
        self,
        name: str,
        label: str,
        decades: tuple[int, int],
        default: float,
        *,
        also: Sequence[float] = (),
        steps: Sequence[float] = DECADE,
        where: Place = None,
        disabled: bool = False,
        help: str | None = None,
    ) -> float:
        """Round values from 10^low to 10^high, with `also`. A rule or a link may set any in or near that range."""
        marks = _marks(decades, tuple(steps), tuple(also))
        value = self.peek(name, float(default), within(marks[0] * 1e-12, marks[-1] * 1e12))
        self.labels[name] = Label(label)
        twins = [mark for mark in marks if abs(mark - value) <= 1e-4 * value and f"{mark:.6g}" == f"{value:.6g}"]
        options = sorted([value, *(mark for mark in marks if mark not in twins)])
        bound = self._bind(name, value)
        place = where or self.more
        written = commas.written if catalogue.get().decimal_comma else "{:.6g}".format
        place.select_slider(label, options, format_func=written, disabled=disabled, help=help, **bound)
        return value

    def toggle(
        self, name: str, label: str, default: bool = False, *, where: Place = None, help: str | None = None
    ) -> bool:
        value = self.peek(name, default, lambda text: bool(within(0, 1)(text)))
        self.labels[name] = Label(label, SWITCH)
        (where or self.more).toggle(label, help=help, **self._bind(name, value))
        return value

    def drawer(self, label: str) -> Place:
        """A place for seldom-used controls. They keep their values while it is shut, and cost the browser nothing."""
        return self.more.container() if self.toggle("more", label) else Nowhere()

    def real(self, name: str, label: str, default: float, *, where: Place = None, help: str | None = None) -> float:
        low, high = -1e15, 1e15
        value = self.peek(name, min(max(float(default), low), high), within(low, high))
        self.labels[name] = Label(label)
        if catalogue.get().decimal_comma:
            page = self.page
            read = commas.reader(lambda number: page.set(**{name: number}), low, high)
            bound = self._bind(name, commas.written(value, 10), change=read)
            self.shown[name] = spell(value)
            (where or self.more).text_input(label, help=help, **bound)
            return value
        step = 10.0 ** int(np.floor(np.log10(abs(default) or 1)) - 1)
        bound = self._bind(name, value, (low, high))
        (where or self.more).number_input(label, low, high, step=step, format="%.10g", help=help, **bound)
        return value

    def text(
        self,
        name: str,
        label: str,
        default: str = "",
        *,
        lines: bool = False,
        where: Place = None,
        help: str | None = None,
    ) -> str:
        value = self.peek(name, default, str)[:MOST_TYPED]
        self.labels[name] = Label(label)
        page, place, to_english = self.page, where or self.more, in_this_language(typed.to_english)
        bound = self._bind(name, typed.from_english(value), change=lambda text: page.set(**{name: to_english(text)}))
        self.shown[name] = value
        if lines:
            place.text_area(label, help=help, **bound)
        else:
            place.text_input(label, help=help, **bound)
            if typed.is_doubtful(value):
                place.caption(_(DOUBTFUL_COMMA))
        return value

    def noise(
        self, default: float, most: float, *, label: str = "", help: str | None = None, draws_more: bool = False
    ) -> tuple[float, int]:
        """The noise slider, and the seed of the draw that it scales; `draws_more` if the seed matters without noise."""
        level = self.slider("noise", label or _("Noise σ"), 0.0, most, default, most / 100, where=self.top, help=help)
        seed = self.peek("seed", 1, within(0, 10**9))
        self.shown["seed"] = str(seed)
        self.labels["seed"] = Label(_("Noise draw"))
        idle = not (level or draws_more)
        # A standing button that changes makes the whole page run, and this one wakes as soon as the noise leaves zero.
        starts_idle = not (self.defaults.get("noise", default) or draws_more)
        (self.top if starts_idle else self.under_sliders).button(
            _("Draw new noise"), on_click=self.page.set, kwargs={"seed": seed % 10**9 + 1}, disabled=idle, key="draw"
        )
        return level, seed

    @property
    def seed(self) -> int:
        """That of `noise`, once it is drawn."""
        return int(self.shown["seed"])
