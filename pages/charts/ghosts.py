"""A kept result in the charts of the present one: a ghost among curves, and a second map beside a map."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pages.text.markup import without_numbers
from pages.text.translation import _

from . import layers, plots
from .explorer import Panel
from .layers import DATA, ESTIMATE, Axis, Layer, Property, Style
from .plots import Chart
from .recipes import Recipe
from .scales import BLUE_RED, BLUES, Scale

MOST_WIDER = 12
"""A ghost that needs an axis so many times as long would flatten the present result. It gets a chart of its own."""
DOTTED: dict[str, Property] = {"strokeDash": (1, 4), "strokeCap": "round", "strokeWidth": 2.2, "opacity": 0.65}
FAINT: dict[str, Property] = DOTTED | {"strokeDash": (1, 3), "strokeWidth": 1, "opacity": 0.55}


def _same(one: Layer, other: Layer) -> bool:
    """Whether they have the same marks in the same places."""
    if one.style.kind != other.style.kind or one.data.keys() != other.data.keys():
        return False
    return all(np.array_equal(values, other.data[name], values.dtype.kind == "f") for name, values in one.data.items())


def _ghost(layer: Layer) -> Layer | None:
    """In the layer's own colour, but dotted or hollow. Labels, error bars and pictures would only clutter."""
    style, data = layer.style, layer.data
    if style.kind == "line":
        return Layer(Style("line", "", style.colour, tuple(DOTTED.items())), data)
    if style.kind == "point":
        hollow = dict(style.options) | {"filled": False, "strokeWidth": 1.3, "opacity": 0.6}
        hollow.pop("stroke", None)
        return Layer(Style("point", "", style.colour, tuple(hollow.items())), data)
    if style.kind == "area":
        return layers.lines(data["x"], np.array([data["y"], data["y2"]]), "", style.colour, **FAINT)
    if style.kind == "rule" and len(data) == 1:
        return Layer(Style("rule", "", style.colour, tuple(FAINT.items())), data)
    return None


def _first_rows(layer: Layer, count: int) -> Layer:
    return Layer(layer.style, {name: values[:count] for name, values in layer.data.items()})


def _ghosts(now: Sequence[Layer], kept: Sequence[Layer]) -> list[Layer]:
    """A layer that has not changed leaves an empty ghost, so that the chart's spec stays as it is."""
    ghosts = []
    for layer in kept:
        if ghost := _ghost(layer):
            unchanged = any(_same(layer, other) for other in now)
            ghosts.append(_first_rows(ghost, 0) if unchanged else ghost)
    return ghosts


def _key(ghosts: Sequence[Layer]) -> list[Layer]:
    """The ghosts' one entry in the legend: a line of a single point, which draws nothing, or a ring on a ring."""
    placed = [ghost for ghost in ghosts if "x" in ghost.data and "y" in ghost.data]
    for kind in ("line", "point"):
        alike = [ghost for ghost in ghosts if ghost.style.kind == kind]
        if alike:
            colour = ESTIMATE if any(ghost.style.colour == ESTIMATE for ghost in alike) else DATA
            style = replace(alike[0].style, name=_("Kept"), colour=colour)
            if kind == "point":
                style = replace(style, options=(("opacity", 0), ("filled", False)))
            data = {name: np.concatenate([ghost.data[name] for ghost in placed]) for name in ("x", "y")}
            return [_first_rows(Layer(style, data), 1)]
    return []


def _shared_axis(name: str, now: Panel, kept: Panel, most_wider: float) -> Axis | None:
    """The axis "x" or "y" with room for both, unless they cannot share one."""
    axis: Axis = getattr(now, name)
    other: Axis = getattr(kept, name)
    if (axis.title, axis.log) != (other.title, other.log):
        return None
    own, theirs = plots.span(now.layers, name, axis), plots.span(kept.layers, name, other)
    low, high = min(own[0], theirs[0]), max(own[1], theirs[1])
    if not axis.log and high - low > most_wider * (own[1] - own[0]):
        return None
    return replace(axis, span=(low, high)) if axis.span else axis


def haunted(
    now: Panel, kept: Panel, *, fixed: bool = False, keyed: bool = True, most_wider: float = MOST_WIDER
) -> Panel | None:
    """The present panel with the ghosts of the kept one. `fixed` axes cannot grow, so they must hold the kept ones."""
    x, y = _shared_axis("x", now, kept, most_wider), _shared_axis("y", now, kept, most_wider)
    if x is None or y is None:
        return None
    ghosts = _ghosts(now.layers, kept.layers)
    if fixed:
        x, y = now.x, now.y
        if not all(_in_sight(ghost, x, y) for ghost in ghosts):
            return None
    # Pictures lie under everything, and what takes a click stays on top.
    under = [layer for layer in now.layers if layer.style.kind in ("image", "cells")]
    over = [layer for layer in now.layers if layer.style.kind not in ("image", "cells")]
    key = _key(ghosts) if keyed else []
    return Panel([*under, *ghosts, *over, *key], x, y)


def _in_sight(ghost: Layer, x: Axis, y: Axis) -> bool:
    """Whether some of it falls within these axes, if it has anything to show."""
    inside = np.ones(len(next(iter(ghost.data.values()))), dtype=bool)
    for name, axis in (("x", x), ("y", y)):
        if axis.span and name in ghost.data:
            inside &= (axis.span[0] <= ghost.data[name]) & (ghost.data[name] <= axis.span[1])
    return bool(inside.any()) or not len(inside)


def _panel(recipe: Recipe[Chart]) -> Panel:
    return Panel(recipe["layers"], recipe["x"], recipe["y"])


def common_scale(one: Scale, other: Scale) -> Scale | None:
    """One that holds both, if they are scales of the same quantity."""
    if one.title != other.title:
        return None
    low, high = min(one.span[0], other.span[0]), max(one.span[1], other.span[1])
    if one.colours == other.colours:
        return replace(one, span=(low, high))
    if {one.colours, other.colours} == {BLUE_RED, BLUES}:
        reach = max(-low, high)
        return replace(one, colours=BLUE_RED, span=(-reach, reach))
    return None


def _is_map(recipe: Recipe[Chart]) -> bool:
    return "scale" in recipe.arguments


def _scale(chart: Chart) -> Scale:
    """As it was drawn, since a matrix chooses its own."""
    assert chart.colour_bar is not None
    return Scale(*chart.colour_bar)


def _apart(kept: Recipe[Chart], **changes: object) -> Chart:
    """The kept chart by itself. It says what it is, and takes no clicks."""
    if "solution" in kept.arguments:
        panel = kept["solution"]
        return plots.plot(panel.layers, panel.x, panel.y, _("The kept solution"), title=_("Kept"))
    title = kept["title"]
    if kept.arguments.get("pick"):
        changes["pick"] = ""
        title = title.partition(" (")[0]  # without its invitation to click
    if "layers" in kept.arguments:
        changes["layers"] = [layer for layer in kept["layers"] if layer.style.kind not in ("nearest", "targets")]
        changes["alt_text"] = _("Kept: {title}", title=kept["alt_text"])
    return kept.draw(title=_("Kept: {title}", title=title) if title else _("Kept"), **changes)


def _two_maps(now: Chart, kept: Chart) -> list[Chart]:
    assert now.recipe and kept.recipe
    scale = common_scale(_scale(now), _scale(kept))
    if scale is None:
        return [now, _apart(kept.recipe)]
    first = now if scale == _scale(now) else now.recipe.draw(scale=scale)
    second = _apart(kept.recipe, scale=scale)
    if first.datasets == second.datasets or _differ_only_in_clicks(first, second):
        return [first]
    return [first, second]


def _differ_only_in_clicks(first: Chart, second: Chart) -> bool:
    return bool(first.pick) and all(first.datasets.get(name) == rows for name, rows in second.datasets.items())


def together(now: Chart, kept: Chart) -> list[Chart]:
    """What to draw in the place of `now`: one chart that shows both, or else the two. Equal maps are drawn once."""
    assert now.recipe and kept.recipe
    if "datum" in now.recipe.arguments:
        return [now.recipe.draw(before=(kept.recipe["problem"], kept.recipe["datum"]))]
    if _is_map(now.recipe):
        return _two_maps(now, kept)
    if "solution" in now.recipe.arguments:
        solution = haunted(now.recipe["solution"], kept.recipe["solution"])
        curve = haunted(now.recipe["curve"], kept.recipe["curve"], keyed=solution is None) or now.recipe["curve"]
        if solution is None:
            return [now.recipe.draw(curve=curve), _apart(kept.recipe)]
        return [now.recipe.draw(solution=solution, curve=curve)]
    fixed = bool(now.recipe["aspect"]) or any(layer.style.kind == "image" for layer in now.recipe["layers"])
    panel = haunted(_panel(now.recipe), _panel(kept.recipe), fixed=fixed)
    if panel is None:
        return [now, _apart(kept.recipe)]
    return [now.recipe.draw(layers=panel.layers, x=panel.x, y=panel.y)]


def _subject(recipe: Recipe[Chart]) -> tuple[object, str]:
    """What a chart is about. Numbers in its title follow the controls, and so do not count."""
    words = recipe.arguments.get("title") or recipe.arguments.get("alt_text", "")
    return recipe.function, without_numbers(words)


@dataclass
class Pairing:
    """Finds, for each chart of the present result in turn, the same chart of the kept one."""

    waiting: list[Chart]

    def beside(self, charts: Iterable[Chart]) -> list[Chart]:
        drawn = []
        for chart in charts:
            kept = self._take(chart)
            drawn += together(chart, kept) if kept else [chart]
        return drawn

    def _take(self, chart: Chart) -> Chart | None:
        for at, kept in enumerate(self.waiting):
            if chart.recipe and kept.recipe and _subject(chart.recipe) == _subject(kept.recipe):
                return self.waiting.pop(at)
        return None

    def unpaired(self) -> list[Chart]:
        """The kept charts that the present result has nothing like."""
        return [_apart(kept.recipe) for kept in self.waiting if kept.recipe and "datum" not in kept.recipe.arguments]
