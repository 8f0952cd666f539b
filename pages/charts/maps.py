"""Values on a grid: rectangles with printed values when it is small, and one unsmoothed image when it is large."""

import base64
import hashlib
import io
import pickle
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import ArrayLike
from PIL import Image

import inversion
from inversion._types import Array, Indices, Matrix
from pages.text.translation import _, catalogue, numeral

from . import layers, plots
from .layers import Axis, Columns, Expression, Layer, Property, Style
from .plots import Chart
from .scales import Bytes, Scale

MOST_RECTANGLES, MOST_PRINTED_ACROSS, MOST_RAYS, MOST_TARGETS_ACROSS, MOST_PIXELS = 144, 6, 100, 48, 400


def boxes(x_edges: Array, y_edges: Array) -> Columns:
    nx, ny = len(x_edges) - 1, len(y_edges) - 1
    across = {"x": np.repeat(x_edges[:-1], ny), "x2": np.repeat(x_edges[1:], ny)}
    return across | {"y": np.tile(y_edges[:-1], nx), "y2": np.tile(y_edges[1:], nx)}


def _pixels(edges: Array) -> Indices | slice:
    """The cell that each pixel along an axis shows."""
    widths = edges[1:] - edges[:-1]
    if len(widths) <= MOST_PIXELS and widths.max() - widths.min() < 1e-6 * widths[0]:
        return slice(None)
    middles: Array = edges[0] + (np.arange(MOST_PIXELS) + 0.5) / MOST_PIXELS * (edges[-1] - edges[0])
    return np.searchsorted(edges, middles) - 1


def image(
    x_edges: Array, y_edges: Array, values: Array, scale: Scale, *, down: bool = True, **options: Property
) -> Layer:
    """`values` is indexed [x, y]. The `options` are those of the PNG."""
    shown = values[_pixels(x_edges)][:, _pixels(y_edges)][:, :: 1 if down else -1]
    return picture(scale.paint(shown).T, scale.palette.tobytes(), x_edges, y_edges, **options)


@lru_cache(maxsize=120)
def _url(pixels: bytes, shape: tuple[int, ...], palette: bytes, **options: Property) -> str:
    """Cached, since many maps stay as they are when a slider moves."""
    picture, stream = Image.frombytes("P", (shape[1], shape[0]), pixels), io.BytesIO()
    picture.putpalette(palette)
    # PNG predicts a grey from its neighbours, which halves a photo. But transparency belongs to places in the palette.
    if palette[0::3] == palette[1::3] == palette[2::3] and "transparency" not in options:
        picture = picture.convert("L")
    picture.save(stream, "PNG", compress_level=1, **options)
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()


def picture(pixels: Bytes, palette: bytes, x_edges: Array, y_edges: Array, **options: Property) -> Layer:
    url = _url(pixels.tobytes(), pixels.shape, palette, **options)
    data = boxes(x_edges[[0, -1]], y_edges[[0, -1]]) | {"url": np.array([url], dtype=object)}
    return Layer(Style("image", options=(("aspect", False), ("smooth", False))), data)


def cloud(groups: Sequence[tuple[Array, str]], x: tuple[float, float], y: tuple[float, float]) -> Layer:
    """Thousands of points, in a colour for each group, as one picture: the browser would choke on them as marks."""
    pixels = np.zeros((240, 360), np.uint8)
    for index, (points, _colour) in enumerate(groups, 1):
        across, down = (points[:, 0] - x[0]) / (x[1] - x[0] or 1), (y[1] - points[:, 1]) / (y[1] - y[0] or 1)
        inside = (across >= 0) & (across < 1) & (down >= 0) & (down < 1)
        pixels[(down[inside] * pixels.shape[0]).astype(int), (across[inside] * pixels.shape[1]).astype(int)] = index
    palette = bytes(3) + b"".join(bytes.fromhex(colour[1:]) for _points, colour in groups)
    return picture(pixels, palette, np.array(x), np.array(y), transparency=0)


def _fill(
    x_edges: Array,
    y_edges: Array,
    values: Array,
    scale: Scale,
    names: Callable[[int], str],
    numbered: ArrayLike | None = None,
    crossed: bool = False,
) -> tuple[list[Layer], list[Layer]]:
    """The cells, and what is printed on top of everything; `crossed` if lines will run between the two."""
    if values.size > MOST_RECTANGLES:
        return [image(x_edges, y_edges, values, scale)], []
    flat, outlines = values.ravel(), boxes(x_edges, y_edges)
    flat = np.where(np.abs(flat) < 1e-10 * max(map(abs, scale.span)), 0, flat)
    colours = scale.palette[scale.paint(flat)]
    words = [_("no value") if value != value else numeral(f"{value:.6g}") for value in flat.tolist()]
    data = outlines | {
        "ink": np.array(["#" + colour.tobytes().hex() for colour in colours]),
        "tip": np.array([f"{names(at)}: {word}" for at, word in enumerate(words)]),
    }
    cells = [Layer(Style("cells", options=(("stroke", "#88888866"), ("strokeWidth", 0.6))), data)]
    if max(values.shape) > MOST_PRINTED_ACROSS:
        return cells, []
    ink = np.where(colours @ [0.3, 0.6, 0.1] > 135, "#111111", "#ffffff")
    decimals = int(np.clip(2 - np.floor(np.log10(max(map(abs, scale.span)))), 0, 20))
    short = ["×" if v != v else numeral(f"{round(v, decimals) + 0:.3g}").replace("-", "−") for v in flat]
    x, y = (outlines["x"] + outlines["x2"]) / 2, (outlines["y"] + outlines["y2"]) / 2
    cell = f"width / {values.shape[0]}"
    printed = [layers.labels(x, y, short, ink, fontWeight=600, fontSize=Expression(f"clamp({cell} / 4.6, 10, 19)"))]
    if numbered is not None:
        size = Expression(f"{cell} < 44 ? 0 : clamp({cell} / 6.5, 10, 14)")  # a small cell has room for its value only
        corner: dict[str, Property] = {"align": "left", "baseline": "top", "dx": 3, "dy": 3}
        printed.append(layers.labels(outlines["x"], outlines["y"], numbered, ink, fontSize=size, **corner))
    if crossed:
        printed.insert(0, layers.halo(printed[0], data["ink"]))
    return cells, printed


def is_bent(problem: inversion.Problem) -> bool:
    """Whether its G holds rays that bend, which must not be drawn as lines between their ends."""
    return problem.surface is not None or problem.labels.get("rays") == "bent"


def rays(
    problem: inversion.Problem, rows: Indices | list[int] | None = None, colour: str = "#ff7a59", **options: Property
) -> Layer:
    """The rays in `rows`, or an even sample of them all."""
    assert problem.sources is not None and problem.receivers is not None
    if is_bent(problem):
        rows = np.arange(0)
    if rows is None:
        count = len(problem.d)
        # A regular stride could pick one receiver every time.
        rows = np.arange(count) if count <= MOST_RAYS else (np.arange(MOST_RAYS) * 0.6180339887 % 1 * count).astype(int)
        options = {"strokeWidth": 1.5 if count <= 16 else 0.6, "opacity": 0.9 if count <= 16 else 0.55, **options}
    return layers.segments(
        *layers.xy(problem.sources[rows]), *layers.xy(problem.receivers[rows]), "", colour, **options
    )


def outline(problem: inversion.Problem, values: Array, colour: str) -> Layer:
    """A line round the cells whose value is at least half the largest in size."""
    grid = problem.grid
    assert grid is not None
    in_grid_order = values if problem.cells is None else values[np.argsort(problem.cells)]
    inside = np.pad(np.abs(in_grid_order).reshape(grid.shape) >= np.abs(values).max() / 2, 1)
    x, z = grid.x_edges, grid.z_edges
    ix, iz = np.nonzero(np.diff(inside, axis=0)[:, 1:-1])
    upright = np.array([x[ix], z[iz], x[ix], z[iz + 1]])
    ix, iz = np.nonzero(np.diff(inside, axis=1)[1:-1])
    left, top, right, bottom = np.hstack([upright, [x[ix], z[iz], x[ix + 1], z[iz]]])
    return layers.segments(left, top, right, bottom, "", colour, strokeWidth=2, strokeCap="square")


def _likeness(
    problem: inversion.Problem, values: Array, scale: Scale, title: str, *over: Layer, **options: object
) -> bytes:
    """Of all that `section` draws from."""
    of_problem = problem.grid, problem.cells, problem.x is None, problem.labels.get("length")
    return hashlib.sha256(
        pickle.dumps((of_problem, values, scale, title, over, options, catalogue.get().code))
    ).digest()


@plots.with_recipe
@cached(LRUCache(60), key=_likeness, lock=threading.Lock())  # a truth or a coverage stays as it is when a slider moves
def section(
    problem: inversion.Problem,
    values: Array,
    scale: Scale,
    title: str,
    *over: Layer,
    height: int | None = None,
    pick: str = "",
) -> Chart:
    """A value for each parameter, on the problem's grid; NaN is drawn grey. A click sets the control `pick`
    to a parameter's number, counted from 1.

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
        lambda at: _("Cell {number}", number=parameters[at] + 1),
        (parameters + 1).astype(str) if grid.size <= MOST_RECTANGLES else None,
        crossed=bool(over),
    )
    targets = []
    if pick:
        ix, iz = (np.unique(np.linspace(0, n, min(n, MOST_TARGETS_ACROSS) + 1).astype(int)) for n in grid.shape)
        middles = numbers[np.ix_((ix[:-1] + ix[1:]) // 2, (iz[:-1] + iz[1:]) // 2)].ravel()
        style = Style("targets", colour="transparent", options=(("cursor", "pointer"), ("opacity", 0)))
        targets = [Layer(style, boxes(grid.x_edges[ix], grid.z_edges[iz]) | {"value": middles + 1})]
    flattest = 0.2 if problem.x is None else 0.4  # under a long profile, depth is stretched to be legible
    aspect = float(np.clip(np.ptp(grid.z_edges) / np.ptp(grid.x_edges), flattest, 2.5))
    unit = f" ({problem.labels['length']})" if "length" in problem.labels else ""
    x, z = (
        Axis(f"x{unit}", span=tuple(grid.x_edges[[0, -1]])),
        Axis(_("Depth") + unit, down=True, span=tuple(grid.z_edges[[0, -1]])),
    )
    return plots.plot(
        [*cells, *over, *printed, *targets],
        x,
        z,
        _(
            "{title}: a map of {quantity} on {across} by {down} cells",
            title=title,
            quantity=scale.title,
            across=grid.shape[0],
            down=grid.shape[1],
        ),
        title=title,
        height=height or (340 if aspect > 1.1 else None),
        aspect=aspect,
        colour_bar=(scale.title, scale.colours, scale.span),
        pick=pick,
    )


@plots.with_recipe
def matrix(
    values: Matrix,
    title: str,
    rows: str,
    columns: str,
    *over: Layer,
    height: int = 300,
    unit: str = "",
    scale: Scale | None = None,
) -> Chart:
    """A matrix as it is written, with rows and columns counted from 1."""
    shape = values.shape
    if isinstance(values, np.ndarray):
        shown = values
    else:
        down, across = (np.arange(count)[layers.thin(count, MOST_PIXELS)] for count in shape)
        shown = values[down].T.tocsr()[across].T.toarray()
    if scale is None:
        scale = Scale.over(unit or _("Entry"), shown, signed=shown.min() < -1e-9 * np.abs(shown).max(), amount=True)
    y_edges, x_edges = (np.linspace(0.5, whole + 0.5, part + 1) for whole, part in zip(shape, shown.shape, strict=True))
    cells, printed = _fill(
        x_edges,
        y_edges,
        shown.T,
        scale,
        lambda at: _("Row {row}, column {column}", row=at % shape[0] + 1, column=at // shape[0] + 1),
    )
    return plots.plot(
        [*cells, *printed, *over],
        Axis(columns, whole=True, span=(0.5, shape[1] + 0.5)),
        Axis(rows, down=True, whole=True, span=(0.5, shape[0] + 0.5)),
        _(
            "{title}: a matrix of {rows} rows and {columns} columns, shown in colour",
            title=title,
            rows=shape[0],
            columns=shape[1],
        ),
        title=title,
        height=height,
        aspect=float(np.clip(shape[0] / shape[1], 0.25, 2)),
        colour_bar=(scale.title, scale.colours, scale.span),
    )


def surface(
    first: Array,
    second: Array,
    values: Array,
    title: str,
    over: Sequence[Layer],
    x: str,
    y: str,
    alt_text: str,
    *,
    height: int,
    aspect: float | None = None,
) -> Chart:
    """A misfit over two parameters, in steps of grey-blue that read as contours."""
    low, high = Scale.over(title, values).span
    if 1e-9 * high < np.ptp(values) < np.inf:  # contours show the shape of a valley, however high its floor lies
        low, high = float(values.min()), float(values.max())
    scale = Scale(title, ("#f4f6f8", "#aab4c0", "#3c4654"), (low, high))
    stepped = low + (high - low) * np.floor(14 * (values - low) / (high - low)) / 14
    edges = [np.linspace(side[0], side[-1], len(side) + 1) for side in (first, second)]
    return plots.plot(
        [image(edges[0], edges[1], stepped, scale, down=False), *over],
        Axis(x, span=(first[0], first[-1])),
        Axis(y, span=(second[0], second[-1])),
        alt_text,
        colour_bar=(scale.title, scale.colours, scale.span),
        height=height,
        aspect=aspect,
    )
