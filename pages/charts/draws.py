"""Gaussian beliefs about a model: their draws, their 95 % bands, and an amount for each parameter."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.text.translation import _

from . import figures, layers, maps, plots
from .layers import DATA, ESTIMATE, FOURTH, OTHER, THIRD, TRUTH, Axis, Layer
from .plots import Chart
from .scales import BLUES, Scale

CREDIBLE = 1.959964
"""Half the width of a 95 % band, in σ."""


@dataclass(frozen=True)
class Band:
    mean: Array
    std: Array
    draws: Array
    before: bool = False
    """Whether it is the prior."""


def _layers(problem: Problem, band: Band) -> list[Layer]:
    z, colour = figures.positions(problem), OTHER if band.before else ESTIMATE
    half = CREDIBLE * band.std
    if problem.z is None and len(z) <= figures.FEW:
        spread = layers.segments(z, band.mean - half, z, band.mean + half, _("95 %"), colour, strokeWidth=2)
        drawn = layers.points(z + 0.08, band.draws, _("Draws"), THIRD, size=20)
    else:
        spread = layers.band(z, band.mean, half, _("95 %"), colour)
        drawn = layers.lines(z, band.draws, _("Draws"), THIRD, opacity=0.6)
    return [spread, drawn, *figures.truth(problem), figures.profile(problem, band.mean, _("Mean"), colour)]


def profiles(problem: Problem, bands: Mapping[str, Band]) -> list[Chart]:
    """A chart for each title, all on one scale."""
    drawn = {title: _layers(problem, band) for title, band in bands.items()}
    x, y = figures.model_axes(problem)
    y = replace(y, span=plots.span([layer for each in drawn.values() for layer in each], "y", y))
    return [
        plots.plot(each, x, y, _("{title}: its mean, band and draws", title=title), title=title, height=240)
        for title, each in drawn.items()
    ]


def ring(problem: Problem, cell: int) -> Layer:
    """Round one parameter of a grid."""
    assert problem.grid is not None
    centre = problem.grid.centres[cell if problem.cells is None else problem.cells[cell]]
    return layers.points(*layers.xy(centre), "", FOURTH, size=120, filled=False, strokeWidth=2)


def amounts(
    problem: Problem, values: Array, title: str, label: str, cell: int, height: int, most: float | None = None
) -> Chart:
    """Values from 0 to `most`, with one parameter marked. On a map, a click sets the control "cell"."""
    if problem.grid:
        scale = Scale(label, BLUES, (0, most)) if most else Scale.over(label, values, amount=True)
        return maps.section(problem, values, scale, title, ring(problem, cell), pick="cell")
    z = figures.positions(problem)
    x, _y = figures.model_axes(problem)
    drawn = [layers.level(0), layers.upright(z[cell], "", DATA), figures.profile(problem, values, "", ESTIMATE)]
    y = Axis(label, span=(0, 1.04 * most) if most else None)
    return plots.plot(drawn, x, y, _("{title}, for each parameter", title=title), title=title, height=height)


def down_a_column(problem: Problem, mean: Array, std: Array, cell: int) -> Chart:
    """The band in the cells above and below one of a grid."""
    assert problem.grid is not None
    centres = problem.grid.centres if problem.cells is None else problem.grid.centres[problem.cells]
    column = np.flatnonzero(centres[:, 0] == centres[cell, 0])
    column = column[np.argsort(centres[column, 1])]
    z, half = centres[column, 1], CREDIBLE * std[column]
    drawn = [layers.segments(mean[column] - half, z, mean[column] + half, z, _("95 %"), ESTIMATE, opacity=0.5)]
    if problem.truth is not None:
        drawn.append(layers.line(problem.truth[column], z, _("Truth"), TRUTH, dashed=True))
    drawn.append(layers.points(mean[column], z, _("Mean"), ESTIMATE, size=25))
    unit = f" ({problem.labels['length']})" if "length" in problem.labels else ""
    axes = Axis(figures.model_label(problem)), Axis(_("Depth") + unit, down=True)
    title = _("Down the ring's column")
    return plots.plot(drawn, *axes, title, title=title, height=220)
