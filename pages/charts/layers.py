"""What a chart is made of. A layer's style decides the spec, and its numbers travel apart."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

# Okabe and Ito's colours, which suit colour-blind readers and both themes.
TRUTH, DATA, ESTIMATE = "#009e73", "#8b929c", "#2787d8"
OTHER, THIRD, FOURTH = "#e69f00", "#cc79a7", "#d55e00"
MORE = ("#56b4e9", "#9a7bd0", "#a68a5b")

MOST_DRAWN = 1500


class Expression(str):
    """A mark property that the browser works out, in Vega's expression language."""


@dataclass(frozen=True)
class Style:
    kind: str
    name: str = ""
    """Shown in the legend, unless empty."""
    colour: str = DATA
    options: tuple[tuple[str, Any], ...] = ()
    """Vega-Lite mark properties."""


@dataclass(frozen=True)
class Layer:
    style: Style
    data: dict[str, Any] = field(repr=False)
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


def thin(count: int, most: int = MOST_DRAWN) -> Any:
    """Evenly spread rows, for drawing only."""
    return slice(None) if count <= most else np.linspace(0, count - 1, most).astype(int)


def xy(points: Any) -> tuple[Any, Any]:
    """The two coordinates of a point, or of rows of points."""
    points = np.asarray(points)
    return points[..., 0], points[..., 1]


def _layer(kind: str, name: str, colour: str, options: dict[str, Any], most: int = MOST_DRAWN, **columns: Any) -> Layer:
    arrays = np.broadcast_arrays(*(np.atleast_1d(column) for column in columns.values()))
    size = arrays[0].size
    data = {key: array.ravel()[thin(size, most)] for key, array in zip(columns, arrays, strict=True)}
    return Layer(Style(kind, name, colour, tuple(options.items())), data, size if size > most else 0)


def line(x: Any, y: Any, name: str = "", colour: str = ESTIMATE, *, dashed: bool = False, **options: Any) -> Layer:
    """Points joined in the order given."""
    return _layer(
        "line", name, colour, {"strokeWidth": 2.2, **({"strokeDash": (6, 4)} if dashed else {}), **options}, x=x, y=y
    )


def lines(x: Any, y: Any, name: str = "", colour: str = ESTIMATE, **options: Any) -> Layer:
    """One thin line for each row of y."""
    options = {"strokeWidth": 1, "opacity": 0.45, **options}
    return _layer("lines", name, colour, options, 10 * MOST_DRAWN, x=x, y=y, group=np.arange(len(y))[:, None])


def points(x: Any, y: Any, name: str = "", colour: str = DATA, *, size: int = 45, **options: Any) -> Layer:
    return _layer("point", name, colour, {"size": size, "filled": True, "opacity": 0.9, **options}, x=x, y=y)


def marker(x: Any, y: Any, name: str, colour: str, shape: str = "diamond") -> Layer:
    return points(x, y, name, colour, size=170, shape=shape, opacity=1, stroke="white", strokeWidth=1)


def band(x: Any, middle: Any, half: Any, name: str = "", colour: str = ESTIMATE, opacity: float = 0.22) -> Layer:
    return _layer("area", name, colour, {"opacity": opacity}, x=x, y=middle - half, y2=middle + half)


def segments(x: Any, y: Any, x2: Any, y2: Any, name: str = "", colour: str = DATA, **options: Any) -> Layer:
    return _layer("rule", name, colour, options, x=x, y=y, x2=x2, y2=y2)


def error_bars(x: Any, y: Any, half: Any, colour: str = DATA, **options: Any) -> Layer:
    return segments(x, y - half, x, y + half, "", colour, **options)


def level(y: Any, name: str = "", colour: str = DATA) -> Layer:
    """Dashed lines across the whole chart."""
    return _layer("rule", name, colour, {"strokeDash": (4, 4), "strokeWidth": 1.3}, y=np.asarray(y, dtype=float))


def upright(x: Any, name: str = "", colour: str = DATA) -> Layer:
    return _layer("rule", name, colour, {"strokeDash": (4, 4), "strokeWidth": 1.6}, x=np.asarray(x, dtype=float))


def choices(x: Any, y: Any, value: Any, label: Any) -> Layer:
    """Unseen points. A click anywhere in the chart picks the value of the nearest."""
    return _layer("nearest", "", DATA, {"opacity": 0, "cursor": "pointer"}, x=x, y=y, value=value, tip=label)


def halo(text: Layer, ground: Any) -> Layer:
    """To lie under these labels in the colour of their ground, so that lines do not run through them."""
    options = (*text.style.options, ("stroke", Expression("datum.ink")), ("strokeWidth", 7), ("strokeJoin", "round"))
    return Layer(Style("text", options=options), text.data | {"ink": ground})


def labels(x: Any, y: Any, text: Any, ink: Any, **options: Any) -> Layer:
    return _layer("text", "", DATA, {"fontSize": 12, **options}, x=x, y=y, text=text, ink=ink)
