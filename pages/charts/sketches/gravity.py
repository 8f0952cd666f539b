"""Sketches of gravity stations, and the mass below them."""

import numpy as np

from inversion import Problem
from pages.charts import figures, layers
from pages.charts.layers import FOURTH, TRUTH
from pages.text.translation import _

from .paper import CELL, GREEN, GREY, GROUND, Paper, stretch


def gravity(paper: Paper, problem: Problem, datum: int) -> None:
    """Stations on the surface, above a line of mass."""
    x = stretch(figures.data_axis(problem)[0], 50, 430, [0, 1])
    pieces = stretch(figures.positions(problem), 50, 430, [0, 1])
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
    paper.data(x, stretch(problem.d, 74, 18), datum, 1.8)
    paper.arrow(440, 144, 440, 98, width=1)
    paper.arrow(440, 144, 440, 191, width=1)
    paper.text(434, 136, _("depth\nh"), anchor="end")
    paper.text(460, 24, _("d: the downward pull at s"), GREY, "end")
    paper.text(240, 212, _("m: the density at t, along a buried line"), GREEN)


def section(paper: Paper, problem: Problem, datum: int) -> None:
    """Stations over a grid of cells, with the body if that is known."""
    grid = problem.grid
    assert grid is not None
    x = stretch(figures.data_axis(problem)[0], 40, 440, grid.x_edges)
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
    paper.data(x, stretch(problem.d, 72, 30), datum, 1.8)
    paper.text(240, 14, _("d: the downward pull at each station"), GREY)
    paper.text(240, 226, _("m: the density contrast of each cell"), GREEN)
