"""Times from a finer grid than the one that inverts them, which avoids the inverse crime."""

from dataclasses import replace

import numpy as np

import inversion
from inversion import Problem
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server.cache import fingerprint
from pages.text.translation import _

FINER = 3
"""Fine cells along each side of a cell."""
MOST_CELLS = 100
"""Along a side. Past this the cells are fine already, and tracing finer ones is heavy."""


def with_finer_times(problem: Problem, model: str) -> Problem:
    """The same rays through the same ground on finer cells. The truth becomes the mean of those in each cell."""
    assert problem.grid is not None and problem.sources is not None and problem.receivers is not None
    across, down = problem.grid.shape
    size = float(problem.grid.x_edges[-1]), float(problem.grid.z_edges[-1])
    ends = np.hstack([problem.sources, problem.receivers])
    fine = inversion.cases.survey(ends, model, (FINER * across, FINER * down), size=size)
    assert fine.truth is not None
    means = fine.truth.reshape(across, FINER, down, FINER).mean(axis=(1, 3))
    return replace(problem, d=fine.d, truth=means.ravel())


def offer_finer_times(controls: Controls, data: Data) -> Data:
    """Only a designed survey has a model that can be drawn on other cells."""
    grid, model = data.problem.grid, controls.shown.get("model")
    if grid is None or model is None or max(grid.shape) > MOST_CELLS:
        return data
    hint = _("Times made by the very G that inverts them flatter the method. That is the inverse crime.")
    if not controls.toggle("finer", _("Make the times on a finer grid"), help=hint):
        return data
    controls.more.caption(
        _("Detail within a cell now acts as an error in the times. The text counts it as noise; σ leaves it out.")
    )
    controls.turn.take(len(data.problem.d) * FINER * sum(grid.shape))
    key = fingerprint(data.key, "finer")
    problem = controls.steps.run("problem", Call(with_finer_times, data.problem, model).shared(key))
    return replace(data, problem=problem, key=key)
