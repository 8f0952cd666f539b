"""Controls whose value lives in the address under `name`. A junk value falls back to the default."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import streamlit as st

from . import state

Value = TypeVar("Value")
Numeric = TypeVar("Numeric", int, float)
DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
MOST_TYPED = 50_000


def peek(name: str, default: Any, parse: Callable[[str], Value]) -> Value:
    """The current value, without drawing anything. `parse` raises ValueError on junk."""
    run = state.now()
    for candidate in (run.page.chosen.get(name), run.defaults.get(name)):
        if candidate is not None:
            try:
                return parse(state.spell(candidate))
            except ValueError:
                pass
    return default


def _bind(name: str, value: Any, shape: Any = "", change: Callable[[Any], None] | None = None) -> dict[str, Any]:
    """The keywords that tie a widget to `name`. A new `shape`, such as other bounds, makes a new widget."""
    run = state.now()
    page, key = run.page, f"{run.page.name}.{name}{shape}"
    run.shown[name] = state.spell(value)
    if st.session_state.get(key) != value:
        st.session_state[key] = value

    def changed() -> None:
        (change or (lambda new: page.set(**{name: new})))(st.session_state[key])

    return {"key": key, "on_change": changed}


def _place(where: Any) -> Any:
    return where or state.now().more


def within(low: Numeric, high: Numeric) -> Callable[[str], Numeric]:
    def parse(text: str) -> Numeric:
        value = type(low)(text)
        if not low <= value <= high:
            raise ValueError(text)
        return value

    return parse


def among(options: Mapping[str, Any]) -> Callable[[str], str]:
    names = list(options)
    return lambda text: names[names.index(text)]


def choice(
    name: str, label: str, options: Mapping[str, str], *, where: Any = None, change: Any = None, help: str | None = None
) -> str:
    """One of the keys of `options`, whose values are shown. The first is the default."""
    value = peek(name, next(iter(options)), among(options))
    bound = _bind(name, value, change=change)
    _place(where).selectbox(label, list(options), format_func=options.__getitem__, help=help, filter_mode=None, **bound)
    return value


def several(name: str, label: str, options: Mapping[str, str], default: Sequence[str]) -> list[str]:
    page = state.now().page
    values = peek(
        name, list(default), lambda text: list(dict.fromkeys(map(among(options), filter(None, text.split(",")))))
    )
    bound = _bind(name, values, change=lambda new: page.set(**{name: ",".join(new)}))
    state.now().shown[name] = ",".join(values)
    _place(None).multiselect(label, list(options), format_func=options.__getitem__, **bound)
    return values


def tabs(name: str, label: str, options: Mapping[str, str], where: Any) -> str:
    value = peek(name, next(iter(options)), among(options))
    bound = _bind(name, value)
    where.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        wrap=True,
        **bound,
    )
    return value


def slider(
    name: str,
    label: str,
    low: Numeric,
    high: Numeric,
    default: Numeric,
    step: Numeric | None = None,
    *,
    where: Any = None,
    help: str | None = None,
) -> Numeric:
    value = peek(name, min(max(default, low), high), within(low, high))
    if low == high:
        _place(where).caption(f"{label}: {low}, the only possible value.")
        return low
    form = "%d" if isinstance(low, int) else "%.4g"
    _place(where).slider(label, low, high, step=step, format=form, help=help, **_bind(name, value, (low, high)))
    return value


def log_slider(
    name: str,
    label: str,
    decades: tuple[int, int],
    default: float,
    *,
    also: Sequence[float] = (),
    steps: Sequence[float] = DECADE,
    where: Any = None,
    disabled: bool = False,
    help: str | None = None,
) -> float:
    """Round values from 10^low to 10^high, with `also`. A rule or a link may set any value in or near that range."""
    marks = [float(f"{step}e{power}") for power in range(*decades) for step in steps] + [
        float(f"1e{decades[1]}"),
        *also,
    ]
    value = peek(name, float(default), within(min(marks) * 1e-12, max(marks) * 1e12))
    options = sorted([value] + [mark for mark in marks if f"{mark:.6g}" != f"{value:.6g}"])
    bound = _bind(name, value)
    _place(where).select_slider(label, options, format_func="{:.6g}".format, disabled=disabled, help=help, **bound)
    return value


def toggle(name: str, label: str, default: bool = False, *, where: Any = None, help: str | None = None) -> bool:
    value = peek(name, default, lambda text: bool(within(0, 1)(text)))
    _place(where).toggle(label, help=help, **_bind(name, value))
    return value


class _Nowhere:
    """Stands in for a container, and draws nothing."""

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *_, **__: None


def drawer(label: str) -> Any:
    """A place for seldom-used controls. They keep their values while it is shut, and cost the browser nothing."""
    return state.now().more.container() if toggle("more", label) else _Nowhere()


def number(
    name: str,
    label: str,
    default: Numeric,
    limits: tuple[Numeric, Numeric],
    *,
    where: Any = None,
    help: str | None = None,
) -> Numeric:
    value = peek(name, min(max(default, limits[0]), limits[1]), within(*limits))
    whole = isinstance(value, int)
    step = 1 if whole else 10.0 ** int(np.floor(np.log10(abs(default) or 1)) - 1)
    bound = _bind(name, value, limits)
    _place(where).number_input(label, *limits, step=step, format="%d" if whole else "%.10g", help=help, **bound)
    return value


def real(name: str, label: str, default: float, *, where: Any = None, help: str | None = None) -> float:
    return number(name, label, float(default), (-1e15, 1e15), where=where, help=help)


def text(
    name: str, label: str, default: str = "", *, lines: bool = False, where: Any = None, help: str | None = None
) -> str:
    value = peek(name, default, str)[:MOST_TYPED]
    (_place(where).text_area if lines else _place(where).text_input)(label, help=help, **_bind(name, value))
    return value


def setter(label: str, *, where: Any = None, disabled: bool = False, key: str | None = None, **values: Any) -> None:
    """A button that sets other controls."""
    _place(where).button(label, on_click=state.now().page.set, kwargs=values, disabled=disabled, key=key)


def shortcuts(name: str, label: str, values: Mapping[str, Any]) -> None:
    """A row of buttons in the page, each of which gives the control `name` its value."""
    page, key = state.now().page, f"shortcuts.{name}"

    def pressed() -> None:
        if (picked := st.session_state[key]) in values:
            page.set(**{name: values[picked]})

    in_force: list[str | None] = [word for word, value in values.items() if page.chosen.get(name) == state.spell(value)]
    if st.session_state.get(key) not in (in_force or [None]):
        st.session_state[key] = next(iter(in_force), None)
    if values:
        st.segmented_control(label, list(values), key=key, on_change=pressed, wrap=True)


def noise(
    default: float, most: float, *, label: str = "Noise σ", help: str | None = None, draws_more: bool = False
) -> tuple[float, int]:
    """The noise slider, and the seed of the draw that it scales; `draws_more` if the seed matters without noise."""
    run = state.now()
    level = slider("noise", label, 0.0, most, default, most / 100, where=run.top, help=help)
    seed = peek("seed", 1, within(0, 10**9))
    run.shown["seed"] = str(seed)
    setter("Draw new noise", where=run.top, key="draw", disabled=not (level or draws_more), seed=seed % 10**9 + 1)
    return level, seed


def spell_rows(rows: Any) -> str:
    return ";".join(",".join(state.spell(float(f"{value:.12g}")) for value in row) for row in rows)


def table(name: str, columns: Sequence[str], default: Any, help: str) -> Any:
    """An editable table of numbers; rows that are not yet complete are left out of the result."""

    def parse(text: str) -> Any:
        rows = np.array([row.split(",") for row in text.split(";") if row], dtype=float).reshape(-1, len(columns))
        if not (np.abs(rows) < 1e15).all():
            raise ValueError(text)
        return rows

    run = state.now()
    rows = peek(name, np.array(default, dtype=float), parse)
    # The editor holds its changes against the rows it began with, so it begins anew only when they change elsewhere.
    memory = st.session_state.setdefault(f"{run.page.name}.{name}.editor", {"version": 0})
    if memory.get("text") != spell_rows(rows) or f"{name}.{memory['version']}" not in st.session_state:
        memory.update(version=memory["version"] + 1, start=pd.DataFrame(rows, columns=list(columns)))
    run.more.caption(help)
    edited = run.more.data_editor(
        memory["start"],
        key=f"{name}.{memory['version']}",
        num_rows="dynamic",
        hide_index=True,
        height=280,
        column_config={
            column: st.column_config.NumberColumn(min_value=-1e14, max_value=1e14, width=50) for column in columns
        },
        on_change=run.page.set,
        alt=help,
    )
    memory["text"] = run.page.chosen[name] = run.shown[name] = spell_rows(edited.astype(float).dropna().to_numpy())
    return parse(memory["text"])
