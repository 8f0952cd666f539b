"""What the maps of several views share: the coverage, the cells that no ray crosses, and the label."""

import weakref

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.charts import maps
from pages.charts.plots import Chart
from pages.charts.scales import Scale
from pages.frame.controls import Controls
from pages.text.translation import _

COVERAGES: dict[int, Array] = {}
"""By the identity of G, for as long as that lives. Each takes a pass over G, and no slider changes it."""


def coverage_of(problem: Problem) -> Array:
    identity = id(problem.G)
    if identity not in COVERAGES:
        COVERAGES[identity] = problem.coverage
        weakref.finalize(problem.G, COVERAGES.pop, identity, None)
    return COVERAGES[identity]


def missed_cells(problem: Problem) -> int:
    return int(np.sum(coverage_of(problem) == 0))


def choose_mask(controls: Controls, problem: Problem) -> bool:
    """Whether some cells are to be grey for want of a ray."""
    if not missed_cells(problem):
        return False
    return controls.toggle("mask", _("Grey out cells that no ray crosses"), problem.G.shape[1] > 4)


def crossed_only(problem: Problem, values: Array, masked: bool = True) -> Array:
    """With NaN, which a map draws grey, in the cells that no ray crosses."""
    if not masked:
        return values
    return np.where(coverage_of(problem) == 0, np.nan, values)


def slowness_label(problem: Problem) -> str:
    return problem.labels.get("m", _("Slowness"))


def coverage_map(problem: Problem) -> Chart:
    label = _("Length of ray ({unit})", unit=problem.labels.get("length", "m"))
    coverage = coverage_of(problem)
    scale = Scale.over(label, coverage, amount=True)
    return maps.section(problem, crossed_only(problem, coverage), scale, _("Ray coverage"), maps.rays(problem))
