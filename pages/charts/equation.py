"""G × m = d as three pictures. Pointing at a datum, or at its row of G, draws its kernel in the browser.

As in `explorer`, all panels lie in one layered view, each with scales and axes of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import altair as alt
import numpy as np

from . import plots, tables
from .explorer import Panel, decoded
from .layers import DATA, ESTIMATE, FOURTH, TRUTH, Axis, Columns, Layer
from .plots import Chart, Spec

NARROW_BELOW = 620
LIT = "(isValid(hover.at) ? hover.at[0] : data('words')[0].chosen)"
"""The place in the dataset "rows" of the datum under the pointer, or else of the chosen one."""
ABOVE, BELOW, STACKED = 56, 84, 290
"""Pixels over and under a panel, and the height of each of the three on a narrow page."""
MANY = 60
"""Of more data than this, the pointer picks one by its place across alone."""
INKS = {"matrix": "#4a86c5", "model": TRUTH, "data": DATA, "kernel": FOURTH}


@dataclass(frozen=True)
class Box:
    """The edges of a panel, as Vega expressions."""

    left: str
    right: str
    top: str
    bottom: str

    @property
    def middle(self) -> str:
        return f"({self.left} + {self.right}) / 2"


@dataclass(frozen=True)
class Parts:
    matrix: Panel
    model: Panel
    data: Panel
    kernel: Panel | None
    """The axes of a kernel over the model: a profile, or a map if y runs down. Without them the kernel is a ray."""
    keys: Sequence[Layer]
    """The colour bar of G and that of a map, if there is one: a picture with its "low", "high" and "title"."""
    aspect: float | None = None
    """The height of a map over its width."""


def _either(narrow: object, wide: object) -> str:
    return f"(narrow ? {narrow} : {wide})"


def _boxes(has_profile: bool, aspect: float | None) -> dict[str, Box]:
    """Side by side on a wide page, and one above the other on a narrow one."""
    ends = [("0", "0.32 * width - 62"), ("0.32 * width + 40", "0.66 * width - 51"), ("0.66 * width + 51", "width")]
    matrix, model, data = (
        Box(
            _either(0, left),
            _either("width", right),
            _either(ABOVE + at * STACKED, ABOVE),
            _either(ABOVE + (at + 1) * STACKED - BELOW - 36, f"height - {BELOW}"),
        )
        for at, (left, right) in enumerate(ends)
    )
    boxes = {"matrix": matrix, "model": model, "data": data}
    level = f"({model.top} + {model.bottom}) / 2"
    if has_profile:
        boxes["kernel"] = Box(model.left, model.right, model.top, f"({level} - 16)")
        boxes["model"] = Box(model.left, model.right, f"({level} + 14)", model.bottom)
    elif aspect:
        half = f"min({model.right} - {model.left}, ({model.bottom} - {model.top}) / {aspect}) / 2"
        across = (f"({model.middle} {sign} {half})" for sign in "-+")
        down = (f"({level} {sign} {aspect} * {half})" for sign in "-+")
        boxes["model"] = Box(*across, *down)
    return boxes


def _sides(name: str, box: Box, x: Axis, y: Axis) -> list[Spec]:
    """The scales and axes of a panel. Their spans travel in the dataset `name`."""
    upward = [box.top, box.bottom] if y.down else [box.bottom, box.top]
    places = (
        ("x", x, [box.left, box.right], "bottom", f"{box.bottom} - height"),
        ("y", y, upward, "left", f"-{box.left}"),
    )
    sides = []
    for column, of, ends, side, offset in places:
        domain = alt.ExprRef(f"pluck(data('{name}'), '{column}')")
        scale = plots.scale_of(of, domain=domain, range=[alt.ExprRef(end) for end in ends], padding=0)
        axis = plots.axis(of, grid=False, orient=side, offset=alt.ExprRef(offset), domain=True)
        axis.tickCount, axis.labelFlush = 3 if column == "y" else 5, False
        is_shared = name == "kernel" and column == "x"  # with the model below
        sides.append({"scale": scale, "axis": axis if of.title and not is_shared else None})
    return sides


def _placed(dataset: str, kind: str, expressions: dict[str, str], **options: object) -> alt.Chart:
    """A mark that has no scales: the browser works out its place in pixels."""
    properties: Spec = {name: alt.ExprRef(value) for name, value in expressions.items()} | options
    return alt.Chart(alt.NamedData(dataset), mark=alt.MarkDef(**properties, type=kind))  # type: ignore[arg-type]


def _words(boxes: dict[str, Box]) -> list[alt.Chart]:
    """The titles, the signs between the panels, and the line that names the lit datum."""
    whole = _boxes(False, None)
    marks = []
    for name, box in boxes.items():
        place = {"x": box.middle, "y": f"{box.top} - 12", "text": f"datum.{name}"}
        marks.append(_placed("words", "text", place, color=INKS[name], fontSize=14, fontWeight=700))
    for sign, box in (("×", whole["model"]), ("=", whole["data"])):
        x, y = _either(0, f"{box.left} - 80"), _either(f"{box.top} - 18", f"({box.top} + {box.bottom}) / 2")
        marks.append(_placed("words", "text", {"x": x, "y": y}, text=sign, color=DATA, fontSize=30))
    place = {"x": "width / 2", "text": "data('rows')[lit].label"}
    return [*marks, _placed("words", "text", place, y=10, color=FOURTH, fontSize=14, fontWeight=600)]


def _key(dataset: str, box: Box) -> list[alt.Chart]:
    """A colour bar under a panel."""
    left, right, top = f"{box.middle} - 45", f"{box.middle} + 45", f"{box.bottom} + 52"
    corners = {"x": left, "x2": right, "y": top, "y2": f"{top} + 9"}
    marks = [_placed(dataset, "image", corners, aspect=False).encode(url="url:N")]
    for column, x, down, align in (
        ("low", f"{left} - 5", 5, "right"),
        ("high", f"{right} + 5", 5, "left"),
        ("title", box.middle, 21, "center"),
    ):
        place = {"x": x, "y": f"{top} + {down}", "text": f"datum.{column}"}
        marks.append(_placed(dataset, "text", place, align=align, color=DATA, fontSize=12))
    return marks


def _lit(name: str, x: Spec, y: Spec, has_profile: bool, as_bars: bool, as_map: bool) -> list[alt.Chart]:
    """What the panel `name` shows of the lit datum."""
    row = alt.Chart(alt.NamedData("rows")).transform_filter("datum.at == lit")

    def over(chart: alt.Chart, *columns: str) -> alt.Chart:
        ends = [alt.X2(f"{columns[2]}:Q"), alt.Y2(f"{columns[3]}:Q")] if len(columns) > 2 else []
        return chart.encode(alt.X(f"{columns[0]}:Q", **x), alt.Y(f"{columns[1]}:Q", **y), *ends)

    if name == "matrix":
        outline = row.mark_rect(filled=False, stroke=FOURTH, strokeWidth=2)
        return [over(outline, "left", "top", "right", "bottom")]
    if name == "data":
        return [over(row.mark_circle(size=130, color=FOURTH, opacity=1), "x", "d")]
    if name == "model" and not has_profile:
        strokes = (row.mark_rule(color=ink, strokeWidth=width) for ink, width in (("white", 7), (FOURTH, 4)))
        return [over(stroke, "source_x", "source_z", "receiver_x", "receiver_z") for stroke in strokes]
    if name == "model":
        return []
    if as_map:
        cells = alt.Chart(alt.NamedData("places")).transform_calculate(shade=decoded("data('kernels')[lit]"))
        ink, strength = f"datum.shade < 0 ? '{ESTIMATE}' : '{FOURTH}'", "abs(datum.shade)"
        return [over(cells.mark_rect(fill=alt.ExprRef(ink), opacity=alt.ExprRef(strength)), "x", "y", "x2", "y2")]
    entries = alt.Chart(alt.NamedData("places")).transform_calculate(y=decoded("data('kernels')[lit]"), zero="0")
    if as_bars:
        return [over(entries.mark_rule(color=FOURTH, strokeWidth=12), "x", "y", "x", "zero")]
    area = over(entries.mark_area(color=FOURTH, opacity=0.25, orient="vertical"), "x", "y").encode(y2="zero:Q")
    return [area, over(entries.mark_line(color=FOURTH, strokeWidth=2), "x", "y")]


def _pointer(boxes: dict[str, Box]) -> list[alt.Chart]:
    """Unseen points, on each datum and on each row of G, of which the nearest is lit."""

    def between(share: str, low: str, high: str) -> str:
        in_matrix, in_data = (
            f"lerp([{getattr(box, low)}, {getattr(box, high)}], datum.{share})"
            for box in (boxes["matrix"], boxes["data"])
        )
        return f"datum.in_matrix ? {in_matrix} : {in_data}"

    hover = alt.selection_point(
        "hover", fields=["at"], nearest=True, on="pointermove", clear="pointerleave", toggle=False
    )
    place = {"x": between("across", "left", "right"), "y": between("up", "bottom", "top")}
    targets = _placed("targets", "point", place, opacity=0).add_params(hover, plots.picker(nearest=True))
    model = _boxes(False, None)["model"]
    corners = {
        "x": _either(0, f"{model.left} - 70"),
        "x2": _either("width", f"{model.right} + 40"),
        "y": _either(f"{model.top} - 60", 0),
        "y2": _either(f"{model.bottom} + 60", "height"),
        "tooltip": "null",  # without one, Vega-Lite lets the pointer through
    }
    return [targets, _placed("words", "rect", corners, color="transparent")]


@lru_cache(maxsize=100)
def _spec(
    panels: tuple[tuple[str, tuple[plots.Shape, ...], Axis, Axis], ...], aspect: float | None, keys: int, as_bars: bool
) -> Spec:
    has_profile = any(panel[0] == "kernel" for panel in panels)
    places = _boxes(has_profile, aspect)
    edges = {f"{name}_{side}": edge for name, box in places.items() for side, edge in vars(box).items()}
    boxes = {name: Box(*(f"{name}_{side}" for side in vars(box))) for name, box in places.items()}
    groups = []
    for name, shapes, x_axis, y_axis in panels:
        x, y = _sides(name, boxes[name], x_axis, y_axis)
        marks = [plots.mark(f"{name}{at}", shape, {"legend": None}, panel=name) for at, shape in enumerate(shapes)]
        lit = _lit(name, x, y, has_profile, as_bars, as_map=y_axis.down)
        groups.append(alt.layer(plots.frame(name, x, y), *marks, *lit, name=name))
    bars = [mark for at, name in enumerate(("matrix", "model")[:keys]) for mark in _key(f"key{at}", boxes[name])]
    # Vega-Lite drops a dataset that no mark uses.
    kernels = _placed("kernels", "point", {}).transform_filter("false")
    chart = alt.layer(*groups, kernels, *bars, *_words(boxes), *_pointer(boxes))
    height = _either(3 * STACKED - 20, f"{plots.PROJECTOR} ? 460 : 345")
    chart = chart.resolve_scale(x="independent", y="independent")
    return plots.finish(chart, height, narrow=plots.narrower_than(NARROW_BELOW), lit=LIT, **edges)


def plot(
    parts: Parts, titles: Sequence[str], rows: Columns, places: Columns, chosen: int, pick: str, alt_text: str
) -> Chart:
    """`titles` are those of G, m, d and the kernel. The row `chosen` is lit while the pointer is elsewhere.

    `rows` has, for each datum that can be pointed at, its "value" for the control `pick`, a "label", its place "x" and
    "d", its outline in G from "left" and "top" to "right" and "bottom", and its kernel: either the ends of its ray, or
    a profile as `explorer.encode` writes it, whose entries lie at `places`.
    """
    named = {"matrix": parts.matrix, "model": parts.model, "data": parts.data}
    if parts.kernel:
        named["kernel"] = parts.kernel
    datasets, spans, panels = {}, {}, []
    for name, panel in named.items():
        spans[name] = plots.span(panel.layers, "x", panel.x), plots.span(panel.layers, "y", panel.y)
        datasets[name] = tables.pack({"x": spans[name][0], "y": spans[name][1]})
        for number, layer in enumerate(panel.layers):
            datasets[f"{name}{number}"] = tables.pack(plots.dataset(layer, panel.x, panel.y))
        panels.append((name, tuple((layer.style, tuple(layer.data)) for layer in panel.layers), panel.x, panel.y))

    count = len(rows["value"])
    at = np.arange(float(count))
    down_the_matrix = np.interp(rows["value"], spans["matrix"][1], (1, 0))
    up_the_data = np.interp(rows["d"], spans["data"][1], (0, 1))
    if count > MANY and len(np.unique(rows["x"])) == count:
        up_the_data = np.full(count, 0.5)  # so that the noise does not move them, and the browser need not redo them
    targets = {
        "at": np.tile(at, 2),
        "value": np.tile(rows["value"], 2),
        "in_matrix": np.repeat([1.0, 0.0], count),
        "across": np.concatenate([np.full(count, 0.5), np.interp(rows["x"], spans["data"][0], (0, 1))]),
        "up": np.concatenate([down_the_matrix, up_the_data]),
    }
    words = {name: [title] for name, title in zip(INKS, titles, strict=True)}
    # The noise leaves the kernels alone, and the browser skips a dataset that has not changed.
    kernels = {name: rows[name] for name in ("low", "high", "digits") if name in rows}
    others = {name: column for name, column in rows.items() if name not in kernels}
    datasets |= {"rows": tables.pack(others | {"at": at}), "kernels": tables.pack(kernels | {"at": at})}
    datasets["targets"] = tables.pack(targets)
    datasets |= {"words": tables.pack(words | {"chosen": [float(chosen)]})}
    datasets |= {f"key{at}": tables.pack(key.data) for at, key in enumerate(parts.keys)}
    if parts.kernel:
        datasets["places"] = tables.pack(places)
    as_bars = bool(parts.kernel and parts.kernel.x.whole and len(places["x"]) <= 12)
    aspect = parts.aspect and round(parts.aspect, 3)
    return Chart(_spec(tuple(panels), aspect, len(parts.keys), as_bars), datasets, alt_text, pick=pick)
