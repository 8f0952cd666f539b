"""Sketches of points on a curve."""

import numpy as np

from inversion import Problem
from pages.charts import figures, layers
from pages.charts.layers import TRUTH
from pages.text.translation import _, told

from .paper import FAINT, GREEN, GREY, PAPER, Paper, stretch


def line(paper: Paper, problem: Problem, datum: int) -> None:
    """Points, with the line that made them if that is known."""
    z, truth = figures.data_axis(problem)[0], problem.truth
    if truth is None or len(truth) != 2 or z.min() < 0 or z.max() > 10:  # the labels need room on 0…10
        paper.axes(40, 450, 18, 208, told(problem.labels.get("x", "x"))[:50], told(problem.labels.get("d", "d"))[:50])
        paper.data(stretch(z, 60, 430), stretch(problem.d, 192, 44), datum, 3.2 if len(z) < 80 else 1.8)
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
    paper.data(x, y, datum)


def gaps(paper: Paper, problem: Problem, datum: int) -> None:
    """A curve that is seen at a few places only."""
    assert problem.z is not None
    reach = problem.d if problem.truth is None else np.append(problem.truth, problem.d)
    x, y = stretch(figures.data_axis(problem)[0], 44, 436, problem.z), stretch(problem.d, 180, 52, reach)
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
    paper.data(x, y, datum, 4 if len(x) <= 40 else 2)
    paper.text(150, 22, _("m: the whole curve"), GREEN)
    paper.text(330, 22, _("d: samples of it"), GREY)
