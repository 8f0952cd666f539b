"""Sketches of a record in time: a seismometer's, and a reflectivity convolved with a wavelet."""

import numpy as np
from scipy import sparse

from inversion import Problem
from inversion._types import Array
from pages.charts import figures, layers
from pages.charts.layers import DATA, ESTIMATE, FOURTH, TRUTH
from pages.text.translation import _

from .paper import FAINT, GREEN, GREY, GROUND, INK, PAPER, Paper, stretch

TOP, BOTTOM = 44, 222
"""Of the columns in `echoes`."""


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
    x, y = stretch(figures.data_axis(problem)[0], 338, 458), stretch(problem.d, 175, 88)
    paper.line(x, y, GREY, 1.4)
    paper.dot(x[datum], y[datum], FOURTH, 4.5)
    paper.arrow(144, 120, 180, 120)
    paper.arrow(298, 120, 330, 120)


def _swing(values: Array, middle: float) -> Array:
    return middle + 44 * values / (np.abs(values).max() or 1.0)


def echoes(paper: Paper, problem: Problem, datum: int) -> None:
    """Time runs down the page, as in a seismic section. The wavelet is the middle column of G."""
    count = len(problem.d)
    y, drawn = stretch(np.arange(count), TOP, BOTTOM), layers.thin(count, 600)
    wavelet = sparse.csr_array(problem.G[:, [count // 2]]).toarray().ravel()
    paper.box(50, TOP, 110, BOTTOM - TOP, GROUND)
    paper.arrow(34, TOP, 34, BOTTOM, width=1)
    paper.text(30, 30, _("time"))
    if problem.truth is None:
        paper.text(105, 133, "?", TRUTH, size=30)
    else:
        paper.line(105, [TOP, BOTTOM], TRUTH, 1)
        for at in np.flatnonzero(problem.truth):
            paper.line([50, 160], y[at], PAPER, 1.6)
            paper.line([105, _swing(problem.truth, 105)[at]], y[at], TRUTH, 3)
    paper.line([190, 300], y[count // 2], FAINT, 0.9, dashed=True)
    paper.line(_swing(wavelet, 255)[drawn], y[drawn], ESTIMATE, 1.8)
    paper.text(302, y[count // 2], "0", anchor="start")
    trace = _swing(problem.d, 405)
    paper.line(trace[drawn], y[drawn], DATA, 1.6)
    paper.dot(trace[datum], y[datum], FOURTH, 4.5)
    paper.text(177, 133, "∗", size=24)
    paper.text(335, 133, "=", size=24)
    paper.text(110, 20, _("m: the spikes"), "#007a59")
    paper.text(255, 20, _("G: the wavelet"), "#1769aa")
    paper.text(405, 20, _("d: the trace"), "#5f6670")
