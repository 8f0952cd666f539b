"""The sketch of a survey with straight rays."""

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.charts import layers, maps
from pages.charts.layers import FOURTH
from pages.text.translation import _

from .paper import CELL, GREEN, GREY, Paper, stretch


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
