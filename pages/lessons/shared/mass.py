"""The mass of a density section. It goes into scripts."""

import numpy as np

from inversion import Estimate, Problem
from inversion._types import Array
from pages.lessons.shared.units import unit_of
from pages.text.quantity import Quantity


def has_mass(problem: Problem) -> bool:
    return problem.grid is not None and unit_of(problem, "m") == "kg/m³" and problem.labels.get("length") == "m"


def tonnes_per_cell(problem: Problem) -> Array:
    """For each kg/m³, and each metre along strike."""
    assert problem.grid is not None
    areas = np.outer(np.diff(problem.grid.x_edges), np.diff(problem.grid.z_edges)).ravel()
    return np.asarray(areas if problem.cells is None else areas[problem.cells]) / 1000


def excess_mass(problem: Problem, fit: Estimate) -> Quantity:
    """That of a linear estimate, with its propagated noise."""
    tonnes = tonnes_per_cell(problem)
    if problem.sigma is None:
        sigma = float(fit.predict(tonnes[None]).std[0])
    else:
        sigma = float(np.linalg.norm(tonnes @ fit.generalised_inverse * problem.sigma))
    return Quantity(float(tonnes @ fit.model), "t/m", sigma if np.isfinite(sigma) else None)
