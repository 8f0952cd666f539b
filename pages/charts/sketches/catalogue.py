"""The sketches, by the names that lessons/shared/problems.toml gives them."""

from collections.abc import Callable

from inversion import Problem

from . import bent_rays, curves, gravity, integrals, matrices, straight_rays, traces, wells
from .paper import Paper

SKETCHES: dict[str, Callable[[Paper, Problem, int], None]] = {
    "system": matrices.system,
    "columns": matrices.columns,
    "squeeze": matrices.squeeze,
    "line": curves.line,
    "gaps": curves.gaps,
    "borehole": wells.borehole,
    "well": wells.well,
    "seismometer": traces.seismometer,
    "echoes": traces.echoes,
    "gravity": gravity.gravity,
    "section": gravity.section,
    "slit": integrals.slit,
    "distances": integrals.distances,
    "rays": straight_rays.rays,
    "diving": bent_rays.diving,
}


def svg(kind: str, problem: Problem, datum: int) -> str:
    paper = Paper()
    SKETCHES[kind](paper, problem, datum)
    return paper.svg()
