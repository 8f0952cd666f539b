"""The values in the answers of experiments.toml."""

import numpy as np

import inversion
from inversion import Problem, cases


def _errors_of_second_parameter(problem: Problem) -> dict[str, float]:
    plain = inversion.least_squares(problem.G, problem.d)
    weighted = inversion.least_squares(problem.G, problem.d, problem.sigma)
    return {"unweighted": np.sqrt(plain.propagate(problem.sigma)[1, 1]), "weighted": weighted.std[1]}


def slope_errors() -> dict[str, float]:
    return _errors_of_second_parameter(cases.unequal_errors())


def collinear_errors() -> dict[str, float]:
    return _errors_of_second_parameter(cases.collinear())


def understated_errors() -> dict[str, float]:
    problem = cases.three_equations()
    fit = inversion.least_squares(problem.G, problem.d, problem.sigma)
    return {"chi2": fit.chi2, "factor": np.sqrt(fit.variance_factor)}
