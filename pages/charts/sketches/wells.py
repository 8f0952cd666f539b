"""Sketches of receivers down a well, and their times."""

import numpy as np

from inversion import Problem
from pages.charts import figures, layers
from pages.charts.layers import DATA, FOURTH
from pages.text.translation import _, decimals, numeral

from .paper import FAINT, GREEN, GREY, GROUND, INK, PAPER, Paper, stretch


def borehole(paper: Paper, problem: Problem, datum: int) -> None:
    """A source at the surface, and receivers down a hole through layers."""
    assert problem.truth is not None and problem.z is not None
    depths, slowness = figures.data_axis(problem)[0], problem.truth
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


def well(paper: Paper, problem: Problem, datum: int) -> None:
    """It suits any layers and receivers, and needs no truth."""
    depths, middles = figures.data_axis(problem)[0], figures.positions(problem)
    reach = [0, max(depths.max(), middles.max())]
    y = stretch(depths, 40, 222, reach)
    paper.box(70, 40, 170, 182, GROUND)
    bottoms = np.cumsum(np.asarray(problem.G)[depths.argmax()])
    for edge in stretch(bottoms, 40, 222, reach)[layers.thin(len(middles), 50)]:
        paper.line([70, 240], edge, PAPER, 0.8)
    paper.line([60, 250], 40, width=1.8)
    paper.box(133, 40, 14, 186, PAPER, INK)
    for depth in y[layers.thin(len(y), 50)]:
        paper.triangle(140, depth, 2.2 if len(y) > 20 else 4, GREY)
    paper.arrow(122, 40, 122, max(y[datum], 49), FOURTH, 2.4)
    paper.triangle(140, y[datum], 6, FOURTH)
    paper.star(122, 33, 9)
    paper.text(136, 22, _("source"), anchor="start")
    paper.text(62, 48, "0", anchor="end")
    paper.text(62, 218, numeral(f"{reach[1]:.5g}"), anchor="end")
    paper.text(194, 130, _("m: each\nlayer's\nslowness"), GREEN)
    paper.arrow(280, 40, 460, 40, FAINT, 1)
    paper.line(280, [40, 222], FAINT, 1)
    paper.text(370, 22, _("d: the time to each receiver"), GREY)
    x = stretch(problem.d, 280, 450, np.append(problem.d, 0))
    for at in np.arange(len(x))[layers.thin(len(x), 200)]:
        paper.dot(x[at], y[at], DATA, 2)
    paper.dot(x[datum], y[datum], FOURTH, 4.5)
