"""Sketches of G itself, for a system with no experiment behind it."""

import numpy as np

from inversion import Problem
from pages.charts.layers import ESTIMATE, FOURTH, TRUTH
from pages.text.translation import _, ngettext, numeral

from .paper import FAINT, GREEN, GREY, INK, PALE_GREEN, Paper, stretch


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
