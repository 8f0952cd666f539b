"""The sketches, by the names that lessons/shared/problems.toml gives them."""

from collections.abc import Callable

from inversion import Problem
from pages.charts.unchanged import whatever_the_data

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


def _drawn(problem: Problem, kind: str, datum: int) -> str:
    paper = Paper()
    SKETCHES[kind](paper, problem, datum)
    return paper.svg()


_kept = whatever_the_data(_drawn)


def svg(kind: str, problem: Problem, datum: int) -> str:
    shows_no_data = kind in ("rays", "diving")
    return (_kept if shows_no_data else _drawn)(problem, kind, datum)
