"""A solution beside the curve of its whole family. Pointing at the curve redraws the solution in the browser.

Both panels lie in one layered view, because only such a view can both share a selection and follow the page's width.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import altair as alt
import numpy as np

from inversion._types import Array
from pages.text.translation import _

from . import plots, tables
from .layers import OTHER, Axis, Columns, Layer, Style
from .plots import Chart, Spec

MOST_VALUES = 60_000
"""Members of the family times parameters. A larger family is thinned."""
BASE = 36
"""A value is sent as two digits in this base, the largest that the browser reads."""
SPELT = np.frombuffer("".join(np.base_repr(step, BASE).zfill(2) for step in range(BASE**2)).encode(), np.uint16)
NARROW_BELOW = 560
POINTED = "(isValid(hover.member) && hover.member[0] != data('cover')[0].current ? hover.member[0] : -1)"
"""The member to preview. The current one would only hide the estimate."""


@dataclass(frozen=True)
class Panel:
    layers: Sequence[Layer]
    x: Axis
    y: Axis


@dataclass(frozen=True)
class Members:
    """Each member of a family: its place on the curve, the value that a click sets, and a label."""

    x: Array
    y: Array
    value: Array
    label: Sequence[str]


def _sides(x: Axis, y: Axis, first: bool) -> list[Spec]:
    """Scales and axes of a panel: side by side on a wide page, and one above the other on a narrow one."""

    def pick(narrow: str, wide: str) -> alt.ExprRef:
        return alt.ExprRef(f"narrow ? {narrow} : {wide}")

    left, right = (
        (0, pick("width", "0.58 * width - 40")) if first else (pick("0", "0.58 * width + 40"), alt.ExprRef("width"))
    )
    bottom, top = (
        (pick("0.5 * height - 30", "height"), 0) if first else (alt.ExprRef("height"), pick("0.5 * height + 30", "0"))
    )
    x_offset, y_offset = (pick("-0.5 * height - 30", "0"), 0) if first else (0, pick("0", "-0.58 * width - 40"))
    return [
        {
            "scale": plots.scale_of(of, range=ends, padding=4),
            "axis": plots.axis(of, grid=False, orient=side, offset=offset, domain=True),
        }
        for of, ends, side, offset in ((x, [left, right], "bottom", x_offset), (y, [bottom, top], "left", y_offset))
    ]


def _marks(panel: str, shapes: tuple[plots.Shape, ...], sides: list[Spec], colour: Spec) -> list[alt.Chart]:
    marks = [plots.mark(f"{panel}{at}", shape, colour, panel=panel) for at, shape in enumerate(shapes)]
    return [plots.frame(panel, *sides), *marks]


@lru_cache(maxsize=100)
def _spec(
    solution: tuple[plots.Shape, ...], curve: tuple[plots.Shape, ...], axes: tuple[Axis, ...], previewed: Style
) -> Spec:
    colour = plots.legend([*(style for style, _ in solution), previewed, *(style for style, _ in curve)], "cover")
    first, second = _sides(axes[0], replace(axes[1], steady=True), True), _sides(axes[2], axes[3], False)
    left, right = _marks("solution", solution, first, colour), _marks("curve", curve, second, colour)

    member = "data('family')[pointed]"
    # With a field for y, a preview that is larger than the estimate stretches the axis.
    preview = plots.mark("places", (previewed, ("x",)), colour, panel="solution").encode(alt.Y("y:Q", **first[1]))
    left.append(preview.transform_filter(f"pointed >= 0 && isValid({member})").transform_calculate(y=decoded(member)))

    family = alt.Chart(alt.NamedData("family")).encode(**plots.places(("x", "y"), "curve"))
    hover = alt.selection_point(
        "hover", fields=["member"], nearest=True, on="pointermove", clear="pointerleave", toggle=False
    )
    pointed = family.transform_filter("datum.member == pointed")
    right += [
        pointed.mark_circle(size=150, color=OTHER, opacity=1),
        pointed.mark_text(align="right", color=OTHER, fontSize=14, fontWeight=600).encode(
            x=alt.value(alt.ExprRef("width")),
            y=alt.value(alt.ExprRef("narrow ? 0.5 * height + 38 : 8")),
            text="label:N",
        ),
        family.mark_point(opacity=0).add_params(hover, plots.picker(nearest=True)),
    ]
    # This lies over the solution, so that pointing there selects nothing.
    cover = alt.Chart(alt.NamedData("cover")).mark_rect(
        color="transparent",
        tooltip=alt.ExprRef("null"),  # without one, Vega-Lite lets the pointer through
        x=0,
        y=0,
        x2=alt.ExprRef("narrow ? width : 0.58 * width"),
        y2=alt.ExprRef("narrow ? 0.5 * height : height"),
    )
    chart = alt.layer(alt.layer(*right, name="curve"), alt.layer(*left, name="solution"), cover)
    chart = chart.resolve_scale(x="independent", y="independent")
    height = f"narrow ? 460 : {plots.PROJECTOR} ? 440 : 320"
    return plots.finish(chart, height, narrow=plots.narrower_than(NARROW_BELOW), pointed=POINTED)


def decoded(row: str) -> str:
    """A Vega expression for the value number `datum.at` in a `row` that `encode` wrote."""
    digits = f"substring({row}.digits, 2 * datum.at, 2 * datum.at + 2)"
    return f"lerp([{row}.low, {row}.high], parseInt({digits}, {BASE}) / {len(SPELT) - 1})"


def encode(models: Array) -> Columns:
    """Each model as one string of digits: the browser reads it a hundred times as fast as a row for each value."""
    low, high = models.min(axis=1), models.max(axis=1)
    steps = np.subtract(models, low[:, None], dtype=float)
    steps /= np.where(high > low, high - low, 1)[:, None]
    steps *= len(SPELT) - 1
    digits = SPELT.take(np.rint(steps, out=steps).astype(int), mode="clip")
    return {"low": low, "high": high, "digits": np.array([row.tobytes().decode() for row in digits], dtype=object)}


@plots.with_recipe
def plot(
    solution: Panel,
    curve: Panel,
    positions: Array,
    models: Array,
    members: Members,
    current: float,
    pick: str,
    alt_text: str,
) -> Chart:
    """`models` has a row for each of `members`. A click sets the control `pick`, whose value is now `current`."""
    usable = np.flatnonzero((members.x > 0) & (members.y > 0))
    kept = usable[:: models.size // MOST_VALUES + 1]
    family = {name: np.asarray(values)[kept] for name, values in vars(members).items()}
    datasets = {
        "family": tables.pack(family | encode(models[kept]) | {"member": np.arange(float(len(kept)))}),
        "places": tables.pack({"x": positions, "at": np.arange(float(len(positions)))}),
    }
    previewed = Style("line", _("Preview"), OTHER, (("strokeWidth", 2.2),))
    names = []
    for name, panel in (("solution", solution), ("curve", curve)):
        ends = {"x": plots.span(panel.layers, "x", panel.x), "y": plots.span(panel.layers, "y", panel.y)}
        datasets[name] = tables.pack(ends)
        for at, layer in enumerate(panel.layers):
            rows = plots.dataset(layer, panel.x, panel.y)
            datasets[f"{name}{at}"] = tables.pack(rows)
            if plots.has_rows(rows):
                names.append(layer.style.name)
        names.append(previewed.name)
    shown = next(iter(np.flatnonzero(family["value"] == current)), -1)
    datasets["cover"] = tables.pack({"listed": [plots.listed(names)], "current": [float(shown)]})
    shapes = [tuple((layer.style, tuple(layer.data)) for layer in panel.layers) for panel in (solution, curve)]
    spec = _spec(*shapes, (solution.x, solution.y, curve.x, curve.y), previewed)
    return Chart(spec, datasets, alt_text, pick=pick)
