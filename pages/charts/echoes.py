"""The sketch of a trace: reflectivity, convolved with a wavelet."""

import numpy as np
from scipy import sparse

from inversion import Problem
from inversion._types import Array
from pages.text.translation import _

from . import layers
from .drawing import FAINT, GROUND, PAPER, Paper, stretch
from .layers import DATA, ESTIMATE, FOURTH, TRUTH

TOP, BOTTOM = 44, 222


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
