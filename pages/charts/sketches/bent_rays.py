"""Sketches of rays that bend. They show the kind of survey, not its own rays."""

import numpy as np

from inversion import Problem
from pages.charts.layers import ESTIMATE, FOURTH
from pages.text.translation import _

from .paper import FAINT, GROUND, Paper

ROCK = "#d8c9a8"


def _line(paper: Paper) -> None:
    paper.box(24, 60, 432, 160, GROUND)
    paper.box(24, 150, 432, 70, ROCK)
    paper.line([24, 456], 60)
    along = np.linspace(0, 1, 40)
    for at, x in enumerate(np.linspace(100, 430, 7)):
        depth = 0.32 * (x - 50) * (1 - (2 * along - 1) ** 2) ** 0.8
        paper.line(50 + (x - 50) * along, 60 + depth, FOURTH if at == 5 else FAINT, 2.5 if at == 5 else 1.2)
        paper.triangle(x, 54)
    paper.star(50, 56, 9)
    paper.text(50, 34, _("source"))
    paper.text(320, 34, _("receivers"))
    paper.text(32, 135, _("slower"), anchor="start")
    paper.text(32, 205, _("faster"), anchor="start")


def _boreholes(paper: Paper) -> None:
    paper.box(120, 20, 240, 200, GROUND)
    paper.box(175, 110, 130, 44, ROCK)
    for x in (120, 360):
        paper.line(x, [20, 220])
    paper.line([120, 360], 78, ESTIMATE, dashed=True)
    paper.line([120, 175, 305, 360], [78, 111, 111, 78], FOURTH, 2.5)
    for y in np.linspace(42, 204, 10):
        paper.star(120, y, 6)
        paper.triangle(360, y)
    paper.text(108, 78, _("sources"), anchor="end")
    paper.text(372, 78, _("receivers"), anchor="start")
    paper.text(240, 66, _("shortest"), ESTIMATE)
    paper.text(240, 98, _("quickest"), FOURTH)
    paper.text(240, 134, _("faster"))


def diving(paper: Paper, problem: Problem, datum: int) -> None:
    if problem.surface is None:
        _boreholes(paper)
    else:
        _line(paper)
