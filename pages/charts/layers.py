"""What a chart is made of. A layer's style decides the spec, and its numbers travel apart."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inversion._types import Array, Indices
from pages.text.translation import told

# Okabe and Ito's colours, which suit colour-blind readers and both themes.
TRUTH, DATA, ESTIMATE = "#009e73", "#8b929c", "#2787d8"
OTHER, THIRD, FOURTH = "#e69f00", "#cc79a7", "#d55e00"
MORE = ("#56b4e9", "#9a7bd0", "#a68a5b")

MOST_DRAWN = 1500


Property: TypeAlias = Any
"""The value of one of Vega-Lite's mark properties, which have no Python type."""

Columns: TypeAlias = dict[str, NDArray[Any]]
"""Named columns of one length, of numbers or of text."""


class Expression(str):
    """A mark property that the browser works out, in Vega's expression language."""


@dataclass(frozen=True)
class Style:
    kind: str
    name: str = ""
    """Shown in the legend, unless empty."""
    colour: str = DATA
    options: tuple[tuple[str, Property], ...] = ()
    """Vega-Lite mark properties."""


@dataclass(frozen=True)
class Layer:
    style: Style
    data: Columns = field(repr=False)
    thinned_from: int = 0


@dataclass(frozen=True)
class Axis:
    title: str
    log: bool = False
    down: bool = False
    whole: bool = False
    """Whether only whole numbers make sense as ticks."""
    steady: bool = False
    """Whether to keep a fixed room for its labels, so that it stays put and lines up with another."""
    span: tuple[float, float] | None = field(default=None, compare=False)
    """The range to show; by default that of the data. It travels with the data, so changing it is cheap."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", told(self.title))


def thin(count: int, most: int = MOST_DRAWN) -> slice | Indices:
    """Evenly spread rows, for drawing only."""
    return slice(None) if count <= most else np.linspace(0, count - 1, most).astype(int)


def xy(points: ArrayLike) -> tuple[Array, Array]:
    """The two coordinates of a point, or of rows of points."""
    pairs = np.asarray(points)
    return pairs[..., 0], pairs[..., 1]


def _layer(
    kind: str, name: str, colour: str, options: dict[str, Property], most: int = MOST_DRAWN, **columns: ArrayLike
) -> Layer:
    arrays: Sequence[NDArray[Any]] = [np.array(column, copy=None, ndmin=1) for column in columns.values()]
    if len({array.shape for array in arrays}) > 1:
        arrays = np.broadcast_arrays(*arrays)
    size = arrays[0].size
    data = {key: array.ravel()[thin(size, most)] for key, array in zip(columns, arrays, strict=True)}
    return Layer(Style(kind, name, colour, tuple(options.items())), data, size if size > most else 0)


def line(
    x: ArrayLike, y: ArrayLike, name: str = "", colour: str = ESTIMATE, *, dashed: bool = False, **options: Property
) -> Layer:
    """Points joined in the order given."""
    style: dict[str, Property] = {"strokeWidth": 2.2}
    if dashed:
        style["strokeDash"] = (6, 4)
    return _layer("line", name, colour, style | options, x=x, y=y)


def lines(x: ArrayLike, y: Array, name: str = "", colour: str = ESTIMATE, **options: Property) -> Layer:
    """One thin line for each row of y."""
    options = {"strokeWidth": 1, "opacity": 0.45, **options}
    return _layer("lines", name, colour, options, 10 * MOST_DRAWN, x=x, y=y, group=np.arange(len(y))[:, None])


def points(
    x: ArrayLike, y: ArrayLike, name: str = "", colour: str = DATA, *, size: int = 45, **options: Property
) -> Layer:
    return _layer("point", name, colour, {"size": size, "filled": True, "opacity": 0.9, **options}, x=x, y=y)


def marker(x: ArrayLike, y: ArrayLike, name: str, colour: str, shape: str = "diamond") -> Layer:
    return points(x, y, name, colour, size=170, shape=shape, opacity=1, stroke="white", strokeWidth=1)


def pins(x: Array, y: Array, reach: Array) -> Layer:
    """A thin line from each point to the place `reach` pixels right of it and as many above."""
    options: dict[str, Property] = {"shape": "stroke", "angle": 135, "filled": False, "strokeWidth": 1, "opacity": 1}
    options["size"] = Expression("2 * datum.reach * datum.reach")
    options |= {"xOffset": Expression("datum.reach / 2"), "yOffset": Expression("-datum.reach / 2")}
    return _layer("point", "", DATA, options, x=x, y=y, reach=reach)


def band(
    x: ArrayLike, middle: Array, half: Array, name: str = "", colour: str = ESTIMATE, opacity: float = 0.22
) -> Layer:
    return _layer(
        "area", name, colour, {"opacity": opacity, "orient": "vertical"}, x=x, y=middle - half, y2=middle + half
    )


def segments(
    x: ArrayLike, y: ArrayLike, x2: ArrayLike, y2: ArrayLike, name: str = "", colour: str = DATA, **options: Property
) -> Layer:
    return _layer("rule", name, colour, options, x=x, y=y, x2=x2, y2=y2)


def boxes(x: ArrayLike, y: ArrayLike, x2: ArrayLike, y2: ArrayLike, name: str = "", colour: str = ESTIMATE) -> Layer:
    return _layer("rect", name, colour, {"opacity": 0.35}, x=x, y=y, x2=x2, y2=y2)


def error_bars(x: ArrayLike, y: Array, half: Array, colour: str = DATA, **options: Property) -> Layer:
    return segments(x, y - half, x, y + half, "", colour, **options)


def level(y: ArrayLike, name: str = "", colour: str = DATA) -> Layer:
    """Dashed lines across the whole chart."""
    return _layer("rule", name, colour, {"strokeDash": (4, 4), "strokeWidth": 1.3}, y=np.asarray(y, dtype=float))


def upright(x: ArrayLike, name: str = "", colour: str = DATA) -> Layer:
    return _layer("rule", name, colour, {"strokeDash": (4, 4), "strokeWidth": 1.6}, x=np.asarray(x, dtype=float))


def choices(x: ArrayLike, y: ArrayLike, value: ArrayLike, label: ArrayLike) -> Layer:
    """Unseen points. A click anywhere in the chart picks the value of the nearest."""
    return _layer("nearest", "", DATA, {"opacity": 0, "cursor": "pointer"}, x=x, y=y, value=value, tip=label)


def halo(text: Layer, ground: ArrayLike) -> Layer:
    """To lie under these labels in the colour of their ground, so that lines do not run through them."""
    options = (*text.style.options, ("stroke", Expression("datum.ink")), ("strokeWidth", 7), ("strokeJoin", "round"))
    return Layer(Style("text", options=options), text.data | {"ink": np.asarray(ground)})


def labels(x: ArrayLike, y: ArrayLike, text: ArrayLike, ink: ArrayLike, **options: Property) -> Layer:
    return _layer("text", "", DATA, {"fontSize": 12, **options}, x=x, y=y, text=text, ink=ink)
