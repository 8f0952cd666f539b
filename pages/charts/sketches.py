"""A sketch of each kind of experiment. The model is green, the data are grey, and the chosen datum is orange."""

from collections.abc import Callable

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.text.translation import _, decimals, ngettext, numeral, told

from . import figures, layers, maps
from .diving import diving
from .drawing import FAINT, GROUND, INK, PAPER, Paper, stretch
from .echoes import echoes
from .layers import DATA, ESTIMATE, FOURTH, TRUTH
from .well import well

GREEN, GREY, PALE_GREEN, CELL = "#007a59", "#5f6670", "#d5eee5", "#eadbbd"


def _places(problem: Problem) -> Array:
    """Those of the data."""
    return figures.data_axis(problem)[0]


def _data(paper: Paper, x: Array, y: Array, datum: int, radius: float = 3.2) -> None:
    for at in np.arange(len(x))[layers.thin(len(x), 210)]:
        paper.dot(x[at], y[at], DATA, radius)
    paper.dot(x[datum], y[datum], FOURTH, 4.5)


def system(paper: Paper, problem: Problem, datum: int) -> None:
    """Any G: from the model to the data, and back."""
    count, columns = problem.G.shape
    for x, symbol, name, fill, ink in (
        (80, "m", ngettext("{count:,} unknown", "{count:,} unknowns", columns), PALE_GREEN, GREEN),
        (240, "G", numeral(f"{count:,} × {columns:,}"), "#dcebf9", "#1769aa"),
        (400, "d", ngettext("{count:,} datum", "{count:,} data", count), "#e6e8eb", GREY),
    ):
        paper.box(x - 56, 62, 112, 84, fill, ink, rounded=8)
        paper.text(x, 93, symbol, ink, size=30)
        paper.text(x, 128, name, ink)
    paper.arrow(138, 104, 182, 104)
    paper.arrow(298, 104, 342, 104)
    paper.text(240, 34, _("Forward problem: predict d from m"), size=14)
    paper.line([400, 400, 80], [148, 186, 186], ESTIMATE, 1.6, dashed=True)
    paper.arrow(80, 186, 80, 149, ESTIMATE, 1.6)
    paper.text(240, 206, _("Inverse problem: estimate m from d"), "#1769aa", size=14)


def line(paper: Paper, problem: Problem, datum: int) -> None:
    """Points, with the line that made them if that is known."""
    z, truth = _places(problem), problem.truth
    if truth is None or len(truth) != 2 or z.min() < 0 or z.max() > 10:  # the labels need room on 0…10
        paper.axes(40, 450, 18, 208, told(problem.labels.get("x", "x"))[:50], told(problem.labels.get("d", "d"))[:50])
        _data(paper, stretch(z, 60, 430), stretch(problem.d, 192, 44), datum, 3.2 if len(z) < 80 else 1.8)
        return
    ends = np.array([0.0, 10.0])
    marks = np.array([*ends, 7.0, 9.0])
    heights = truth[0] + truth[1] * marks
    reach = [0, *heights, problem.d.min(), problem.d.max()]
    x, y = stretch(z, 76, 420, ends), stretch(problem.d, 204, 30, reach)
    mark_x, mark_y = stretch(marks, 76, 420, ends), stretch(heights, 204, 30, reach)
    paper.axes(76, 456, 14, 208, "z", "d")
    on_line = stretch(truth[0] + truth[1] * z, 204, 30, reach)
    for at in np.arange(len(z))[layers.thin(len(z), 210)]:
        paper.line(x[at], [y[at], on_line[at]], FAINT, 0.9)
    paper.line(mark_x[:2], mark_y[:2], TRUTH, 2.2)
    paper.line(mark_x[[2, 3, 3]], mark_y[[2, 2, 3]], GREEN, 1, dashed=True)
    paper.text(mark_x[3] + 6, mark_y[2] + 4, _("slope m₂"), GREEN, "start")
    paper.dot(mark_x[0], mark_y[0], PAPER, 4, GREEN)
    paper.text(68, mark_y[0] - 8, _("intercept\nm₁"), GREEN, "end")
    paper.text(110, 44, _("d = m₁ + m₂ z + noise"), anchor="start", size=14)
    _data(paper, x, y, datum)


def columns(paper: Paper, problem: Problem, datum: int) -> None:
    """The two columns of G, which are nearly alike."""
    G = np.asarray(problem.G)
    x = stretch(np.arange(len(G)), 66, 430)
    first, second = stretch(G, 190, 50).T
    paper.axes(40, 456, 18, 208, "x", _("Effect on d of one unit of a parameter"))
    paper.line(x[datum], [208, min(first[datum], second[datum])], FOURTH, 1.6, dashed=True)
    paper.line(x, first, TRUTH, 2.2)
    for place in zip(x, second, strict=True):
        paper.dot(*place, "none", 5, INK)
    paper.line([290, 314], 168, TRUTH, 2.2)
    paper.text(322, 168, _("m₁: x"), GREEN, "start")
    paper.dot(302, 188, "none", 5, INK)
    paper.text(322, 188, _("m₂: x + gap cos 5x"), anchor="start")


def squeeze(paper: Paper, problem: Problem, datum: int) -> None:
    """What a 2 × 2 G does to a circle of models."""
    G, turns = np.asarray(problem.G), np.linspace(0, 2 * np.pi, 73)
    circle = 70 * np.array([np.cos(turns), np.sin(turns)])
    directions = 70 * np.array([[np.sqrt(3), -1], [1, np.sqrt(3)]]) / 2
    for x, matrix, fill, ink, names, title in (
        (112, np.eye(2), PALE_GREEN, GREEN, ("m₁", "m₂"), _("A circle of models")),
        (362, G, "#e6e8eb", GREY, ("d₁", "d₂"), _("The data that they give")),
    ):
        outline = matrix @ circle
        paper.line(x + outline[0], 116 - outline[1], ink, fill=fill)
        paper.arrow(x - 86, 116, x + 92, 116, FAINT, 1)
        paper.arrow(x, 200, x, 22, FAINT, 1)
        paper.text(x + 86, 130, names[0])
        paper.text(x + 16, 24, names[1])
        for tip, colour in zip((matrix @ directions).T, (ESTIMATE, "#b5508a"), strict=True):
            if np.hypot(*tip) > 6:
                paper.arrow(x, 116, x + tip[0], 116 - tip[1], colour, 2)
        paper.text(x, 218, title, ink)
    paper.arrow(214, 76, 264, 76)
    paper.text(238, 60, "G", size=16)


def borehole(paper: Paper, problem: Problem, datum: int) -> None:
    """A source at the surface, and receivers down a hole through layers."""
    assert problem.truth is not None and problem.z is not None
    depths, slowness = _places(problem), problem.truth
    y = stretch(depths, 40, 222, [0, depths.max()])
    edges = np.linspace(40, 222, len(slowness) + 1)
    starts = np.flatnonzero(np.diff(slowness, prepend=0))
    for first, last in zip(starts, [*starts[1:], len(slowness)], strict=True):
        shade = float(stretch(slowness[first], 0.15, 0.7, slowness))
        paper.box(70, edges[first], 250, edges[last] - edges[first], f"rgba(176,132,66,{shade:.2f})", PAPER)
        name = f"m{chr(0x2081 + first)}" if len(slowness) < 10 else decimals(f"m = {slowness[first]:g}")
        paper.text(312, (edges[first] + edges[last]) / 2, name, "#00543d", "end", 14)
    paper.line([60, 330], 40, width=1.8)
    paper.box(163, 40, 14, 186, PAPER, INK)
    for depth in y:
        paper.triangle(170, depth, min(4, 0.6 * (y[1] - y[0])), GREY)
    paper.arrow(152, 40, 152, max(y[datum], 49), FOURTH, 2.4)
    paper.triangle(170, y[datum], 6, FOURTH)
    paper.star(152, 33, 9)
    paper.text(166, 22, _("source"), anchor="start")
    paper.text(62, 48, "0 m", anchor="end")
    paper.text(62, 218, decimals(f"{depths.max():g} m"), anchor="end")
    paper.text(336, 72, _("The wave goes\nstraight down."), anchor="start")
    paper.text(336, 124, _("A receiver times\nits arrival: d."), FOURTH, "start")
    paper.text(336, 176, _("Darker layers\nare slower."), anchor="start")


def seismometer(paper: Paper, problem: Problem, datum: int) -> None:
    """A mass on a spring, between the motion of the ground and the trace that it writes."""
    paper.box(168, 176, 144, 24, GROUND)
    paper.line([168, 312], 176, width=1.8)
    paper.line([190, 190, 290, 290], [176, 50, 50, 176], GREY, 3)
    paper.line([240, 240, *np.resize([229, 251], 7), 240, 240], [50, *np.linspace(58, 104, 9), 112])
    paper.box(220, 112, 40, 28, "#5f6670", INK, rounded=3)
    paper.text(240, 126, _("mass"), PAPER, size=12)
    paper.line(240, [140, 160])
    paper.line([233, 247], 160, width=2.4)
    paper.line([229, 229, 251, 251], [150, 175, 175, 150])
    paper.arrow(240, 198, 240, 179, GREEN, 2)
    paper.text(240, 30, _("G: the seismometer"))
    paper.text(240, 216, _("It answers late, and slowly."))
    paper.text(80, 30, _("m: the ground's\nacceleration"), GREEN)
    paper.text(402, 30, _("d: the recorded\nvoltage"), GREY)
    for left in (16, 338):
        paper.axes(left, left + 130, 70, 176, _("time"))
    if problem.truth is None:
        paper.text(80, 126, "?", TRUTH, size=30)
    else:
        paper.line(stretch(np.arange(len(problem.truth)), 16, 136), stretch(problem.truth, 175, 88), TRUTH, 2)
    x, y = stretch(_places(problem), 338, 458), stretch(problem.d, 175, 88)
    paper.line(x, y, GREY, 1.4)
    paper.dot(x[datum], y[datum], FOURTH, 4.5)
    paper.arrow(144, 120, 180, 120)
    paper.arrow(298, 120, 330, 120)


def gaps(paper: Paper, problem: Problem, datum: int) -> None:
    """A curve that is seen at a few places only."""
    assert problem.z is not None
    reach = problem.d if problem.truth is None else np.append(problem.truth, problem.d)
    x, y = stretch(_places(problem), 44, 436, problem.z), stretch(problem.d, 180, 52, reach)
    paper.axes(28, 460, 18, 208, told(problem.labels["z"])[:50])
    widest = int(np.diff(x).argmax())
    paper.box(x[widest], 40, x[widest + 1] - x[widest], 167, "#eeece6")
    if x[widest + 1] - x[widest] > 40:
        paper.text((x[widest] + x[widest + 1]) / 2, 192, _("no data"), GREY)
    if problem.truth is not None:
        paper.line(stretch(problem.z, 44, 436), stretch(problem.truth, 180, 52, reach), TRUTH, 2.2)
    if len(x) <= 40:
        for across, down in zip(x, y, strict=True):
            paper.line(across, [208, down], FAINT, 0.9, dashed=True)
    _data(paper, x, y, datum, 4 if len(x) <= 40 else 2)
    paper.text(150, 22, _("m: the whole curve"), GREEN)
    paper.text(330, 22, _("d: samples of it"), GREY)


def gravity(paper: Paper, problem: Problem, datum: int) -> None:
    """Stations on the surface, above a line of mass."""
    x, pieces = stretch(_places(problem), 50, 430, [0, 1]), stretch(figures.model_axes(problem)[0], 50, 430, [0, 1])
    paper.box(24, 96, 432, 130, GROUND)
    paper.line([24, 456], 96, width=1.8)
    for across in pieces[layers.thin(len(pieces), 11)]:
        paper.line([x[datum], across], [96, 191], FOURTH, 0.6)
    every = -(-len(pieces) // 32)
    if problem.truth is None:
        paper.text(240, 186, "?", TRUTH, size=30)
    else:
        for across, density in zip(pieces[::every], problem.truth[::every], strict=True):
            paper.dot(across, 191, TRUTH, 5.8 * np.sqrt(max(density, 0) / np.abs(problem.truth).max()))
    for across in x[:: -(-len(x) // 22)]:
        paper.triangle(across, 91, 4, GREY)
    paper.triangle(x[datum], 89, 7, FOURTH)
    paper.arrow(x[datum], 96, x[datum], 140, FOURTH, 2.6)
    _data(paper, x, stretch(problem.d, 74, 18), datum, 1.8)
    paper.arrow(440, 144, 440, 98, width=1)
    paper.arrow(440, 144, 440, 191, width=1)
    paper.text(434, 136, _("depth\nh"), anchor="end")
    paper.text(460, 24, _("d: the downward pull at s"), GREY, "end")
    paper.text(240, 212, _("m: the density at t, along a buried line"), GREEN)


def section(paper: Paper, problem: Problem, datum: int) -> None:
    """Stations over a grid of cells, with the body if that is known."""
    grid = problem.grid
    assert grid is not None
    x = stretch(_places(problem), 40, 440, grid.x_edges)
    x_edges, z_edges = stretch(grid.x_edges, 40, 440), stretch(grid.z_edges, 92, 214)
    paper.box(40, 92, 400, 122, CELL)
    if problem.truth is not None:
        dense = problem.truth.reshape(grid.shape) > problem.truth.max() / 2
        for ix, iz in np.argwhere(dense):
            paper.box(x_edges[ix], z_edges[iz], np.diff(x_edges)[ix], np.diff(z_edges)[iz], TRUTH)
    for across in x_edges[1:-1]:
        paper.line(across, [92, 214], "white", 0.5)
    for down in z_edges[1:-1]:
        paper.line([40, 440], down, "white", 0.5)
    paper.line([24, 456], 92, width=1.8)
    for across in x[layers.thin(len(x), 60)]:
        paper.triangle(across, 87, 3.5, GREY)
    paper.triangle(x[datum], 85, 7, FOURTH)
    paper.arrow(x[datum], 92, x[datum], 128, FOURTH, 2.6)
    _data(paper, x, stretch(problem.d, 72, 30), datum, 1.8)
    paper.text(240, 14, _("d: the downward pull at each station"), GREY)
    paper.text(240, 226, _("m: the density contrast of each cell"), GREEN)


def slit(paper: Paper, problem: Problem, datum: int) -> None:
    """Light that comes to a slit from every angle, and is spread as it leaves."""
    angles, incoming = _places(problem), figures.model_axes(problem)[0]
    arc = np.linspace(-np.pi / 2, np.pi / 2, 64)
    paper.line([120, 360], 122, FAINT, 1, dashed=True)
    paper.line(240 - 74 * np.cos(arc), 122 - 74 * np.sin(arc), FAINT, 0.8)
    if problem.truth is not None:
        bright = stretch(problem.truth, 74, 110, [0, problem.truth.max()])
        paper.line(240 - bright * np.cos(incoming), 122 - bright * np.sin(incoming), TRUTH, 2.2)
    for angle in (-0.95, -0.5, 0.35, 0.8):
        across, down = np.cos(angle), np.sin(angle)
        paper.arrow(240 - 70 * across, 122 - 70 * down, 240 - 16 * across, 122 - 16 * down, TRUTH)
    seen = stretch(problem.d, 74, 110, [0, problem.d.max()])
    x, y = 240 + seen * np.cos(angles), 122 - seen * np.sin(angles)
    paper.line(240 + 74 * np.cos(arc), 122 - 74 * np.sin(arc), FAINT, 0.8)
    for radius in (16, 30, 44, 58):
        paper.line(240 + radius * np.cos(arc[8:-8]), 122 + radius * np.sin(arc[8:-8]), "#c9cdd3", 1)
    paper.line([240, x[datum]], [122, y[datum]], FOURTH, 1.8)
    _data(paper, x, y, datum, 1.9)
    paper.box(237, 28, 6, 88, INK)
    paper.box(237, 128, 6, 88, INK)
    paper.text(240, 16, _("G: a narrow slit"))
    paper.text(14, 104, _("m: the light\nthat comes in\nat angle t"), GREEN, "start")
    paper.text(468, 104, _("d: the light\nthat goes out\nat angle s"), GREY, "end")


def distances(paper: Paper, problem: Problem, datum: int) -> None:
    """The kernel √(s² + t²), as the distance between points on two axes."""
    s, t = _places(problem), figures.model_axes(problem)[0]
    x, y = stretch(t, 130, 300, [0, 1]), stretch(s, 196, 26, [0, 1])
    pieces = layers.thin(len(x), 16)
    for across in x[pieces][::2]:
        paper.line([130, across], [y[datum], 196], FOURTH, 0.8)
    paper.axes(130, 324, 10, 196, "t", "s")
    if problem.truth is not None:
        for across, weight in zip(x[pieces], problem.truth[pieces], strict=True):
            paper.dot(across, 196, TRUTH, 5.2 * np.sqrt(abs(weight)))
    for down in y[layers.thin(len(y), 16)]:
        paper.dot(130, down, DATA, 2.6)
    paper.dot(130, y[datum], FOURTH, 5)
    paper.text(116, 84, _("d: one sum\nfor each s"), GREY, "end")
    paper.text(215, 220, _("m: a weight at each t"), GREEN)
    paper.text(262, 84, _("G: each weight counts by\nits distance, √(s² + t²)"), FOURTH, "start")


def rays(paper: Paper, problem: Problem, datum: int) -> None:
    """The cells, the sources and receivers, and a sample of the rays."""
    grid = problem.grid
    assert grid is not None and problem.sources is not None and problem.receivers is not None
    ends = np.vstack([problem.sources, problem.receivers, np.array([grid.x_edges[[0, -1]], grid.z_edges[[0, -1]]]).T])
    aspect = float(np.clip(np.ptp(ends[:, 1]) / np.ptp(ends[:, 0]), 0.2, 2.5))
    width = min(290, 196 / aspect)
    corner, size = np.array([170 - width / 2, 120 - aspect * width / 2]), np.array([width, aspect * width])

    def placed(points: Array) -> Array:
        return np.asarray(corner + size * (points - ends.min(axis=0)) / np.ptp(ends, axis=0))

    (left, top), (right, bottom) = placed(ends[-2:])
    paper.box(left, top, right - left, bottom - top, CELL, "#b9a988")
    if max(grid.shape) <= 40:
        joint = 2.6 if grid.size <= 16 else 0.9
        for x in stretch(grid.x_edges, left, right)[1:-1]:
            paper.line(x, [top + 1, bottom - 1], "white", joint)
        for y in stretch(grid.z_edges, top, bottom)[1:-1]:
            paper.line([left + 1, right - 1], y, "white", joint)
    sample = maps.rays(problem).data
    starts, stops = (placed(np.column_stack([sample[x], sample[y]])) for x, y in (("x", "y"), ("x2", "y2")))
    paper.segments(starts, stops, GREY, 1.1 if len(problem.d) <= 16 else 0.4)
    x, y = placed(np.array([problem.sources[datum], problem.receivers[datum]])).T
    paper.line(x, y, FOURTH, 3)
    if grid.size <= 16:
        cells = np.arange(grid.size) if problem.cells is None else problem.cells
        half = np.array([right - left, bottom - top]) / grid.shape / 2
        for number, (x, y) in enumerate(placed(grid.centres[cells]) - half * [0.55, 0.25], 1):
            paper.text(x, y - 0.1 * half[1], str(number), GREEN, size=11 if grid.size > 4 else 15)
    for points, mark, largest in ((problem.receivers, paper.triangle, 5.5), (problem.sources, paper.star, 7.5)):
        sensors = np.unique(points[layers.thin(len(points), 10_000)], axis=0)
        for x, y in placed(sensors[layers.thin(len(sensors), 130)]):
            mark(x, y, largest if len(sensors) <= 16 else 0.6 * largest)

    paper.star(348, 62)
    paper.triangle(348, 90)
    paper.line([338, 358], 118, GREY)
    paper.line([338, 358], 146, FOURTH, 3)
    paper.box(340, 166, 16, 16, CELL, "#b9a988")
    sampled = _("some rays") if len(problem.d) > maps.MOST_RAYS else _("ray")
    names = _("source"), _("receiver"), sampled, _("ray {number:,}", number=datum + 1), _("cell")
    for at, name in enumerate(names):
        paper.text(366, 62 + 28 * at, name, anchor="start")


SKETCHES: dict[str, Callable[[Paper, Problem, int], None]] = {
    each.__name__: each
    for each in (
        system,
        line,
        columns,
        squeeze,
        borehole,
        well,
        seismometer,
        gaps,
        gravity,
        section,
        slit,
        distances,
        rays,
    )
}


SKETCHES["echoes"] = echoes
SKETCHES["diving"] = diving


def svg(kind: str, problem: Problem, datum: int) -> str:
    paper = Paper()
    SKETCHES[kind](paper, problem, datum)
    return paper.svg()
