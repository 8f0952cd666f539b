"""Sketches of the integral equations of Shaw, and of Fox and Goodwin."""

import numpy as np

from inversion import Problem
from pages.charts import figures, layers
from pages.charts.layers import DATA, FOURTH, TRUTH
from pages.text.translation import _

from .paper import FAINT, GREEN, GREY, INK, Paper, stretch


def slit(paper: Paper, problem: Problem, datum: int) -> None:
    """Light that comes to a slit from every angle, and is spread as it leaves."""
    angles, incoming = figures.data_axis(problem)[0], figures.positions(problem)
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
    paper.data(x, y, datum, 1.9)
    paper.box(237, 28, 6, 88, INK)
    paper.box(237, 128, 6, 88, INK)
    paper.text(240, 16, _("G: a narrow slit"))
    paper.text(14, 104, _("m: the light\nthat comes in\nat angle t"), GREEN, "start")
    paper.text(468, 104, _("d: the light\nthat goes out\nat angle s"), GREY, "end")


def distances(paper: Paper, problem: Problem, datum: int) -> None:
    """The kernel √(s² + t²), as the distance between points on two axes."""
    s, t = figures.data_axis(problem)[0], figures.positions(problem)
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
