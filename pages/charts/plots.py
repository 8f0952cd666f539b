"""Draws layers. Altair builds each spec once; the numbers, and even the axis ranges, are sent as data.

The browser then updates the chart that it already has, and does not compile a new one.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeAlias

import altair as alt
import numpy as np

from pages.text.translation import catalogue, numeral

from . import tables
from .layers import Axis, Columns, Expression, Layer, Style
from .recipes import Recipe

PROJECTOR = "windowSize()[0] > 1700"
SMALL, LARGE = ({"expr": f"{PROJECTOR} ? {size + 3} : {size}"} for size in (12, 13))
CONFIG = {
    "mark": {"aria": False, "tooltip": False},
    "axis": {
        "labelFontSize": SMALL,
        "titleFontSize": LARGE,
        "titlePadding": 6,
        "labelPadding": 4,
        "aria": False,
        "labelOverlap": True,
        "labelSeparation": 6,
    },
    # Without an opacity here, a symbol would take that of the last mark.
    "legend": {"labelFontSize": SMALL, "titleFontSize": LARGE, "labelLimit": 280, "symbolOpacity": 1, "aria": False},
    "title": {"fontSize": 14, "offset": 6},
}
TICKS = (
    "abs(datum.value) >= 1e8 || (datum.value && abs(datum.value) < 1e-3) ? format(datum.value, '.6~e') : "
    "format(datum.value, '.9~r')"
)
CLICK = "click, [touchstart, touchmove] > touchend"
"""Vega gives a tap no click on a mark. A finger that moves is scrolling."""
RING = "M1,0A1,1 0 1 0 -1,0A1,1 0 1 0 1,0ZM0.65,0A0.65,0.65 0 1 1 -0.65,0A0.65,0.65 0 1 1 0.65,0Z"
"""A legend fills every symbol, so that of a hollow circle is a path with a hole."""
LEGEND_ROOM = "isValid(width) && containerSize()[0] ? containerSize()[0] - 70 : width"
"""The container less a y axis. Vega settles `width` after making room for a legend, and would cut off a late row."""
PLACES = ("x", "y", "x2", "y2")
Shape: TypeAlias = tuple[Style, tuple[str, ...]]

Spec: TypeAlias = dict[str, Any]
"""A piece of Vega-Lite's JSON."""

ColourBar: TypeAlias = tuple[str, tuple[str, ...], tuple[float, float]]
"""Its title, colours and range."""


Arguments = ParamSpec("Arguments")


def with_recipe(function: Callable[Arguments, "Chart"]) -> Callable[Arguments, "Chart"]:
    """Makes a function's charts remember its arguments. Only such charts can show a kept result."""

    @wraps(function)
    def remembering(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Chart:
        return replace(function(*args, **kwargs), recipe=Recipe(remembering, args, kwargs))

    return remembering


@dataclass(frozen=True)
class Chart:
    """A finished picture, for `Screen.plot`."""

    spec: Spec
    datasets: dict[str, bytes]
    """As `tables.pack` writes them."""
    alt_text: str
    width: int | None = None
    """None fills the place."""
    pick: str = ""
    """The control that a click sets, to the "value" of the mark."""
    thinned_from: int = 0
    """The most values that a layer had to thin."""
    colour_bar: ColourBar | None = None
    recipe: "Recipe[Chart] | None" = field(default=None, repr=False, compare=False)

    @property
    def title(self) -> str:
        return str(self.spec.get("title", {}).get("text", ""))


def with_decimal_mark(chart: Chart) -> Chart:
    """The chart with the visitor's marks in every number that the browser writes. Specs are cached without them."""
    if not catalogue.get().decimal_comma:
        return chart
    marks = {"decimal": numeral("."), "thousands": numeral(","), "grouping": [3], "currency": ["", ""]}
    return replace(chart, spec=chart.spec | {"config": chart.spec["config"] | {"locale": {"number": marks}}})


def scale_of(of: Axis, **options: Any) -> alt.Scale:
    kind: Spec = {"type": "log"} if of.log else {"zero": False}
    return alt.Scale(nice=False, **kind, **options)


def axis(of: Axis, *, grid: bool, **options: Any) -> alt.Axis:
    options |= {"minExtent": alt.ExprRef(f"{PROJECTOR} ? 58 : 48")} if of.steady else {}
    if of.log:
        return alt.Axis(title=of.title, format=".4~g", tickCount=5, grid=False, ticks=True, **options)
    options |= {"tickMinStep": 1} if of.whole else {}
    labels = f"datum.value % 1 ? '' : ({TICKS})" if of.whole else TICKS  # over a short range Vega ticks halves too
    return alt.Axis(title=of.title or None, labelExpr=labels, tickCount=6, grid=grid, ticks=not grid, **options)


def listed(names: Iterable[str]) -> str:
    """The entries of a legend as one value. They travel as data, so that an empty layer can drop out."""
    return "".join(f"\n{name}" for name in dict.fromkeys(names) if name)


def legend(styles: Sequence[Style], dataset: str) -> Spec:
    """The keywords of a colour channel, with a symbol like its mark for each name that `dataset` has `listed`."""
    named = {style.name: style for style in styles if style.name}

    def each(values: Sequence[object]) -> alt.ExprRef:
        return alt.ExprRef(f"{json.dumps(values)}[indexof({json.dumps(list(named))}, datum.value)]")

    kinds, options = [style.kind for style in named.values()], [dict(style.options) for style in named.values()]
    shapes = [
        option.get("shape", {"point": "circle", "area": "square", "rect": "square"}.get(kind, "stroke"))
        for kind, option in zip(kinds, options, strict=True)
    ]
    colours = [style.colour for style in named.values()]
    shapes = [
        RING if shape == "circle" and option.get("filled") is False else shape
        for shape, option in zip(shapes, options, strict=True)
    ]
    widths, room = [30 + 6 * len(name) for name in named], f"(legend_room / ({PROJECTOR} ? 1.2 : 1))"
    key = alt.Legend(
        title=None,
        values=alt.ExprRef(f"slice(split(data('{dataset}')[0].listed, '\\n'), 1)"),
        orient="top",
        offset=4,
        columns=alt.ExprRef(
            f"{room} > {sum(widths)} ? {len(named)} : max(1, floor({room} / {max(widths, default=1)}))"
        ),
        symbolType=each(shapes),
        symbolSize=150,
        symbolStrokeWidth=2.5,
        symbolOpacity=each(
            [
                option["opacity"] + 0.15 if kind in ("area", "rect") else 1
                for kind, option in zip(kinds, options, strict=True)
            ]
        ),
        symbolDash=each([[4, 2] if "strokeDash" in option else [] for option in options]),
        symbolStrokeColor=each(
            [ink if shape == "stroke" else None for ink, shape in zip(colours, shapes, strict=True)]
        ),
        symbolFillColor=each(colours),
    )
    return {"scale": alt.Scale(domain=list(named), range=colours), "legend": key}


def picker(*, nearest: bool) -> alt.Parameter:
    """The selection whose "value" a click or a tap sends to the server."""
    return alt.selection_point("pick", fields=["value"], nearest=nearest, on=CLICK, toggle=False, clear="pointerleave")


def frame(dataset: str, x: Spec, y: Spec) -> alt.Chart:
    """Two unseen corners, which bring the scales and axes of a panel."""
    corners: alt.Chart = alt.Chart(alt.NamedData(dataset)).mark_square(size=0, opacity=1)
    return corners.encode(alt.X("x:Q", **x), alt.Y("y:Q", **y))


def places(columns: Sequence[str], panel: str) -> Spec:
    """Channels on the scales of a `frame`. In a chart with several, `panel` is the name of the group that holds it.

    Given fields, the browser would copy each row, to test it for gaps that `dataset` has dropped.
    """
    scales = f"{panel}_" if panel else ""
    given = [name for name in PLACES if name in columns]
    return {name: alt.value(alt.ExprRef(f"scale('{scales}{name[0]}', datum.{name})")) for name in given}


def mark(dataset: str, shape: Shape, colour: Spec, *, panel: str = "", clip: bool = False) -> alt.Chart:
    style, columns = shape
    kind = {"lines": "line", "cells": "rect", "targets": "rect", "nearest": "point"}.get(style.kind, style.kind)
    channels: list[Any] = []
    if style.name:
        channels.append(alt.ColorDatum(style.name, type="nominal", **colour))
    if kind == "line":
        channels.append(alt.OrderValue(None))
    for name, channel in (("group", alt.Detail("group:N")), ("text", alt.Text("text:N")), ("url", alt.Url("url:N"))):
        if name in columns:
            channels.append(channel)
    options: Spec = dict(style.options) | ({} if "ink" in columns else {"color": style.colour})
    options |= {name: alt.ExprRef(value) for name, value in options.items() if isinstance(value, Expression)}
    if "ink" in columns:
        options["fill"] = alt.ExprRef("datum.ink")
    if "tip" in columns:
        channels.append(alt.Tooltip("tip:N"))
    elif kind == "point":
        options["tooltip"] = alt.ExprRef("format(datum.x, '.6~g') + '; ' + format(datum.y, '.6~g')")
    chart = alt.Chart(alt.NamedData(dataset), mark=alt.MarkDef(type=kind, clip=clip, **options))  # type: ignore[arg-type]
    chart = chart.encode(*channels, **places(columns, panel))
    if style.kind in ("targets", "nearest"):
        chart = chart.add_params(picker(nearest=style.kind == "nearest"))
    return chart


def narrower_than(pixels: int) -> str:
    """A Vega expression. It names `width` so that the browser works it out again when that changes."""
    return f"isValid(width) && containerSize()[0] < {pixels}"


def _say_once(layers: Sequence[Spec]) -> None:
    """Layers share their scales, axes and legend, but Altair writes these into each. That can triple a spec."""
    said = []
    for layer in layers:
        _say_once(layer.get("layer", []))
        for name, channel in layer.get("encoding", {}).items():
            for part in ("scale", "axis", "legend"):
                if not channel.get(part):
                    continue
                if (name, channel[part]) in said:
                    del channel[part]
                else:
                    said.append((name, channel[part]))


def finish(chart: alt.LayerChart | alt.FacetChart, height: str, title: str = "", **named: str) -> Spec:
    """The spec of a chart that fills its width; `height` is a Vega expression for that of the plotting area.

    The browser works out the `named` expressions once, where it would work out one in a mark for every row.
    """
    # Without a stated height, layers get sizes of their own, and the pointer misses part of the chart.
    spec: Spec = chart.to_dict(validate=False) | {"height": 300}
    _say_once(spec.get("layer", []))
    expressions = {"height": height, "legend_room": LEGEND_ROOM} | named
    spec["params"] = [*({"name": name, "expr": text} for name, text in expressions.items()), *spec.get("params", [])]
    spec |= {
        "config": CONFIG,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "usermeta": {"embedOptions": {"renderer": "canvas"}},
    }
    spec["padding"] = {"left": 2, "right": 8, "top": 4, "bottom": 2}
    if title:
        spec["title"] = {"text": title}
    return spec


def _from_frame(column: str) -> alt.ExprRef:
    return alt.ExprRef(f"pluck(data('frame'), '{column}')")


@lru_cache(maxsize=400)
def _spec(
    shapes: tuple[Shape, ...],
    x: Axis,
    y: Axis,
    title: str,
    height: str,
    bar: tuple[str, tuple[str, ...]] | None,
    clip: bool,
) -> Spec:
    sides: list[Spec] = [
        {"scale": scale_of(of, domain=_from_frame(name), reverse=of.down, padding=0), "axis": axis(of, grid=not bar)}
        for name, of in (("x", x), ("y", y))
    ]
    corners = frame("frame", *sides)
    if bar:
        low, high = "data('frame')[0].value", "data('frame')[1].value"
        domain = [alt.ExprRef(f"lerp([{low}, {high}], {share})") for share in np.linspace(0, 1, len(bar[1]))]
        scale = alt.Scale(domain=domain, range=list(bar[1]), interpolate="rgb", nice=False, zero=False)
        key = alt.Legend(
            title=bar[0],
            orient="bottom",
            gradientLength=alt.ExprRef("min(width - 12, 260)"),
            gradientThickness=10,
            offset=8,
            titleLimit=300,
            titlePadding=3,
            tickCount=4,
            labelExpr="format(datum.value, '.4~g')",
        )
        corners = corners.encode(alt.Fill("value:Q", scale=scale, legend=key))
    colour = legend([style for style, _ in shapes], "frame")
    marks = [mark(f"layer{at}", shape, colour, clip=clip) for at, shape in enumerate(shapes)]
    return finish(alt.layer(corners, *marks), height, title)


def span(layers: Sequence[Layer], name: str, of: Axis) -> tuple[float, float]:
    if of.span and of.span[0] < of.span[1]:
        return of.span
    values = np.concatenate(
        [[], *(layer.data[key] for layer in layers for key in (name, f"{name}2") if key in layer.data)]
    )
    values = values[np.isfinite(values)]
    values = np.log10(values[values > 0]) if of.log else values
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    if high - low > 1e-11 * abs(high):
        # Ends on a coarse grid mostly stay put as a slider moves. That is calmer, and spares the browser the axes.
        step = 2.0 ** np.floor(np.log2((high - low) / 12))
        low, high = step * np.floor(low / step - 0.3), step * np.ceil(high / step + 0.3)
    else:
        margin = 0.05 * abs(high) or 0.5
        low, high = low - margin, high + margin
    return (10**low, 10**high) if of.log else (low, high)


def dataset(layer: Layer, x: Axis, y: Axis) -> Columns:
    """The layer's rows that can be drawn on these axes."""
    given = [name for name in layer.data if name in PLACES]
    tests = [np.isfinite(layer.data[name]) for name in given]
    tests += [layer.data[name] > 0 for name in given if (x if name[0] == "x" else y).log]
    if all(np.count_nonzero(test) == len(test) for test in tests):
        return layer.data
    drawable = np.all(tests, axis=0)
    return {name: values[drawable] for name, values in layer.data.items()}


def has_rows(columns: Columns) -> bool:
    return len(next(iter(columns.values()))) > 0


@with_recipe
def plot(
    layers: Sequence[Layer],
    x: Axis,
    y: Axis,
    alt_text: str,
    *,
    title: str = "",
    height: int | None = 270,
    aspect: float | None = None,
    colour_bar: ColourBar | None = None,
    pick: str = "",
) -> Chart:
    """One chart. With `aspect`, its height over its width, `height` is the most that it grows to, if any."""
    shapes = tuple((layer.style, tuple(layer.data)) for layer in layers)
    tall = f"width * {aspect:.4f}" if aspect else f"{PROJECTOR} ? 1.35 * {height} : {height}"
    spec = _spec(shapes, x, y, title, tall, colour_bar[:2] if colour_bar else None, bool(x.span or y.span))
    ends = {"x": span(layers, "x", x), "y": span(layers, "y", y)} | ({"value": colour_bar[2]} if colour_bar else {})
    drawn = [dataset(layer, x, y) for layer in layers]
    names = listed(layer.style.name for layer, rows in zip(layers, drawn, strict=True) if has_rows(rows))
    datasets = {f"layer{at}": tables.pack(rows) for at, rows in enumerate(drawn)}
    datasets["frame"] = tables.pack({**ends, "listed": [names] * 2})
    width = int(height / aspect) + 60 if aspect and height else None
    return Chart(spec, datasets, alt_text, width, pick, max(layer.thinned_from for layer in layers), colour_bar)
