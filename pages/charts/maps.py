"""Values on a grid: rectangles with printed values when it is small, and one unsmoothed image when it is large."""

import base64
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from PIL import Image
from scipy import sparse

import inversion

from . import charts, layers
from .controls import DECADE
from .layers import Axis, Expression, Layer, Style

VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
BLUE_RED = ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")
BLUES = ("#f7fbff", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
NO_VALUE = (150, 150, 150)
MOST_RECTANGLES, MOST_PRINTED_ACROSS, MOST_RAYS, MOST_TARGETS_ACROSS, MOST_PIXELS = 144, 6, 100, 48, 400


@dataclass(frozen=True)
class Scale:
    """One colour scale, to be shared by maps that are compared."""

    title: str
    colours: tuple[str, ...]
    span: tuple[float, float]

    @classmethod
    def over(cls, title: str, *values: Any, signed: bool = False, amount: bool = False) -> "Scale":
        """`signed` centres it on zero, and `amount` starts it there."""
        known = np.concatenate([np.ravel(part) for part in values if part is not None])
        known = known[np.isfinite(known)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        if signed:
            return cls(title, BLUE_RED, (-(reach := _round_up(max(-low, high))), reach))
        if amount:
            return cls(title, BLUES, (0, _round_up(high)))
        margin = (0.05 * abs(high) or 1) if high - low <= 1e-9 * abs(high) else 0
        return cls(title, VIRIDIS, (low - margin, high + margin))

    @classmethod
    def around(cls, title: str, truth: Any, *models: Any) -> "Scale":
        """For a truth, if known, and its estimates. The truth alone fixes it, so colours keep their meaning as a
        slider moves, and a wild estimate only gets the end colours."""
        if truth is not None and (spread := np.ptp(truth)) > 0:
            return cls(title, VIRIDIS, (truth.min() - 0.3 * spread, truth.max() + 0.3 * spread))
        return cls.over(title, truth, *models)

    def exceeded_by(self, values: Any) -> bool:
        """Whether a good part of these values can only take an end colour."""
        return bool(np.mean((values < self.span[0]) | (values > self.span[1])) > 0.2)

    def paint(self, values: Any) -> Any:
        """Indices into `palette`."""
        shares = np.clip((values - self.span[0]) / (self.span[1] - self.span[0]), 0, 1)
        return np.where(np.isnan(values), 255, np.round(254 * shares)).astype(np.uint8)

    @property
    def palette(self) -> Any:
        return _palette(self.colours)


def _round_up(size: float) -> float:
    """The next round number, so that a colour bar mostly stays put as a slider moves."""
    if size < 1e-300:
        return 1.0
    power = 10.0 ** np.floor(np.log10(size))
    return float(power * next(step for step in (*DECADE, 10) if power * step >= size * (1 - 1e-9)))


@cache
def _palette(colours: tuple[str, ...]) -> Any:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
    ramp = [np.interp(np.linspace(0, len(stops) - 1, 255), np.arange(len(stops)), channel) for channel in stops.T]
    return np.vstack([np.transpose(ramp), NO_VALUE]).round().astype(np.uint8)


def tame(values: Any) -> Any:
    """Without the wild few that would take a whole colour scale for themselves; they get its end colours."""
    known = values[np.isfinite(values)]
    if len(known) < 100:
        return known
    low, high = np.percentile(known, [5, 95])
    return np.clip(known, low - 2 * (high - low), high + 2 * (high - low)) if high - low > 1e-9 * abs(high) else known


def _boxes(x_edges: Any, y_edges: Any) -> dict[str, Any]:
    nx, ny = len(x_edges) - 1, len(y_edges) - 1
    across = {"x": np.repeat(x_edges[:-1], ny), "x2": np.repeat(x_edges[1:], ny)}
    return across | {"y": np.tile(y_edges[:-1], nx), "y2": np.tile(y_edges[1:], nx)}


def _pixels(edges: Any) -> Any:
    """The cell that each pixel along an axis shows."""
    cells, widths = len(edges) - 1, np.diff(edges)
    count = cells if cells <= MOST_PIXELS and np.ptp(widths) < 1e-6 * widths[0] else MOST_PIXELS
    return np.searchsorted(edges, edges[0] + (np.arange(count) + 0.5) / count * (edges[-1] - edges[0])) - 1


def image(x_edges: Any, y_edges: Any, values: Any, scale: Scale, *, down: bool = True) -> Layer:
    """`values` is indexed [x, y]."""
    shown = values[np.ix_(_pixels(x_edges), _pixels(y_edges)[:: 1 if down else -1])]
    return _picture(np.ascontiguousarray(scale.paint(shown).T), scale.palette.tobytes(), x_edges, y_edges)


def _picture(pixels: Any, palette: bytes, x_edges: Any, y_edges: Any, **options: Any) -> Layer:
    picture, stream = Image.fromarray(pixels), io.BytesIO()
    picture.putpalette(palette)
    picture.save(stream, "PNG", compress_level=1, **options)
    url = "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()
    data = _boxes(x_edges[[0, -1]], y_edges[[0, -1]]) | {"url": np.array([url])}
    return Layer(Style("image", options=(("aspect", False), ("smooth", False))), data)


def cloud(groups: Sequence[tuple[Any, str]], x: tuple[float, float], y: tuple[float, float]) -> Layer:
    """Thousands of points, in a colour for each group, as one picture: the browser would choke on them as marks."""
    pixels = np.zeros((240, 360), np.uint8)
    for index, (points, _) in enumerate(groups, 1):
        counts = np.histogram2d(points[:, 1], points[:, 0], pixels.shape, [y, x])[0]
        pixels[counts[::-1] > 0] = index
    palette = bytes(3) + b"".join(bytes.fromhex(colour[1:]) for _, colour in groups)
    return _picture(pixels, palette, np.array(x), np.array(y), transparency=0)


def _fill(
    x_edges: Any, y_edges: Any, values: Any, scale: Scale, names: Any, numbered: Any = None, crossed: bool = False
) -> tuple[list[Layer], list[Layer]]:
    """The cells, and what is printed on top of everything; `crossed` if lines will run between the two."""
    if values.size > MOST_RECTANGLES:
        return [image(x_edges, y_edges, values, scale)], []
    flat, boxes = values.ravel(), _boxes(x_edges, y_edges)
    flat = np.where(np.abs(flat) < 1e-10 * max(map(abs, scale.span)), 0, flat)
    colours = scale.palette[scale.paint(flat)]
    words = ["no value" if value != value else f"{value:.6g}" for value in flat]
    data = boxes | {
        "ink": np.array(["#" + colour.tobytes().hex() for colour in colours]),
        "tip": np.array([f"{names(at)}: {word}" for at, word in enumerate(words)]),
    }
    cells = [Layer(Style("cells", options=(("stroke", "#88888866"), ("strokeWidth", 0.6))), data)]
    if max(values.shape) > MOST_PRINTED_ACROSS:
        return cells, []
    ink = np.where(colours @ [0.3, 0.6, 0.1] > 135, "#111111", "#ffffff")
    decimals = int(np.clip(2 - np.floor(np.log10(max(map(abs, scale.span)))), 0, 20))
    short = ["×" if v != v else f"{round(v, decimals) + 0:.3g}".replace("-", "−") for v in flat]
    x, y = (boxes["x"] + boxes["x2"]) / 2, (boxes["y"] + boxes["y2"]) / 2
    cell = f"width / {values.shape[0]}"
    printed = [layers.labels(x, y, short, ink, fontWeight=600, fontSize=Expression(f"clamp({cell} / 4.6, 10, 19)"))]
    if numbered is not None:
        size = Expression(f"{cell} < 44 ? 0 : clamp({cell} / 6.5, 10, 14)")  # a small cell has room for its value only
        corner: dict[str, Any] = {"align": "left", "baseline": "top", "dx": 3, "dy": 3}
        printed.append(layers.labels(boxes["x"], boxes["y"], numbered, ink, fontSize=size, **corner))
    if crossed:
        printed.insert(0, layers.halo(printed[0], data["ink"]))
    return cells, printed


def rays(problem: inversion.Problem, rows: Any = None, colour: str = "#ff7a59", **options: Any) -> Layer:
    """The rays in `rows`, or an even sample of them all."""
    if rows is None:
        count = len(problem.d)
        # A regular stride could pick one receiver every time.
        rows = np.arange(count) if count <= MOST_RAYS else (np.arange(MOST_RAYS) * 0.6180339887 % 1 * count).astype(int)
        options = {"strokeWidth": 1.5 if count <= 16 else 0.6, "opacity": 0.9 if count <= 16 else 0.55, **options}
    return layers.segments(
        *layers.xy(problem.sources[rows]), *layers.xy(problem.receivers[rows]), "", colour, **options
    )


def section(
    problem: inversion.Problem,
    values: Any,
    scale: Scale,
    title: str,
    *over: Layer,
    height: int | None = None,
    on_pick: Callable[[float], None] | None = None,
) -> None:
    """A value for each parameter, on the problem's grid; NaN is drawn grey. `on_pick` gets a parameter.

    Without a `height` the map fills its column, unless it is tall.
    """
    grid = problem.grid
    assert grid is not None
    parameters = np.arange(grid.size) if problem.cells is None else np.argsort(problem.cells)
    numbers = parameters.reshape(grid.shape)
    cells, printed = _fill(
        grid.x_edges,
        grid.z_edges,
        values[numbers],
        scale,
        lambda at: f"Cell {parameters[at] + 1}",
        (parameters + 1).astype(str),
        crossed=bool(over),
    )
    targets = []
    if on_pick:
        ix, iz = (np.unique(np.linspace(0, n, min(n, MOST_TARGETS_ACROSS) + 1).astype(int)) for n in grid.shape)
        middles = numbers[np.ix_((ix[:-1] + ix[1:]) // 2, (iz[:-1] + iz[1:]) // 2)].ravel()
        style = Style("targets", colour="transparent", options=(("cursor", "pointer"), ("opacity", 0)))
        targets = [Layer(style, _boxes(grid.x_edges[ix], grid.z_edges[iz]) | {"value": middles})]
    aspect = float(np.clip(np.ptp(grid.z_edges) / np.ptp(grid.x_edges), 0.2, 2.5))
    unit = f" ({problem.labels['length']})" if "length" in problem.labels else ""
    x, z = (
        Axis(f"x{unit}", span=tuple(grid.x_edges[[0, -1]])),
        Axis(f"Depth{unit}", down=True, span=tuple(grid.z_edges[[0, -1]])),
    )
    charts.plot(
        [*cells, *over, *printed, *targets],
        x,
        z,
        f"{title}: a map of {scale.title} on {grid.shape[0]} by {grid.shape[1]} cells",
        title=title,
        height=height or (340 if aspect > 1.1 else None),
        aspect=aspect,
        colour_bar=(scale.title, scale.colours, scale.span),
        on_pick=on_pick,
    )


def matrix(
    values: Any, title: str, rows: str, columns: str, *over: Layer, height: int = 300, unit: str = "Entry"
) -> None:
    """A matrix as it is written, with rows and columns counted from 1."""
    if sparse.issparse(values):
        shape, shown = (
            values.shape,
            values[layers.thin(values.shape[0], MOST_PIXELS)][:, layers.thin(values.shape[1], MOST_PIXELS)].toarray(),
        )
    else:
        shape, shown = values.shape, values
    scale = Scale.over(unit, shown, signed=shown.min() < -1e-9 * np.abs(shown).max(), amount=True)
    y_edges, x_edges = (np.linspace(0.5, whole + 0.5, part + 1) for whole, part in zip(shape, shown.shape, strict=True))
    cells, printed = _fill(
        x_edges, y_edges, shown.T, scale, lambda at: f"Row {at % shape[0] + 1}, column {at // shape[0] + 1}"
    )
    charts.plot(
        [*cells, *printed, *over],
        Axis(columns, whole=True, span=(0.5, shape[1] + 0.5)),
        Axis(rows, down=True, whole=True, span=(0.5, shape[0] + 0.5)),
        f"{title}: a matrix of {shape[0]} rows and {shape[1]} columns, shown in colour",
        title=title,
        height=height,
        aspect=float(np.clip(shape[0] / shape[1], 0.25, 2)),
        colour_bar=(scale.title, scale.colours, scale.span),
    )


def surface(
    first: Any, second: Any, values: Any, title: str, over: Sequence[Layer], x: str, y: str, alt_text: str, **size: Any
) -> None:
    """A misfit over two parameters, in steps of grey-blue that read as contours."""
    scale = Scale.over(title, values)
    low, high = scale.span
    scale = Scale(title, ("#f4f6f8", "#aab4c0", "#3c4654"), scale.span)
    stepped = low + (high - low) * np.floor(14 * (values - low) / (high - low)) / 14
    edges = [np.linspace(side[0], side[-1], len(side) + 1) for side in (first, second)]
    charts.plot(
        [image(edges[0], edges[1], stepped, scale, down=False), *over],
        Axis(x, span=(first[0], first[-1])),
        Axis(y, span=(second[0], second[-1])),
        alt_text,
        colour_bar=(scale.title, scale.colours, scale.span),
        **size,
    )
