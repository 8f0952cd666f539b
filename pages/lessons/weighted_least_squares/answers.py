"""The values in the answers of experiments.toml."""

import numpy as np

import inversion
from inversion import Problem, cases

from .residuals import error_factors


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
    low, high = error_factors(fit)
    return {"chi2": fit.chi2, "low": low, "high": high}


def errors_with_wrong_weights() -> dict[str, float]:
    problem = cases.unequal_errors()
    fit = inversion.least_squares(problem.G, problem.d, weights=np.resize([4, 1, 4], len(problem.d)))
    return slope_errors() | {"wrong": np.sqrt(fit.propagate(problem.sigma)[1, 1])}


def variance_of_unit_weight() -> dict[str, float]:
    sigma = cases.five_data().sigma
    assert sigma is not None
    return {"unit": sigma[0] ** 2}


def skewed_velocity() -> dict[str, float]:
    problem = cases.layers(1.0)
    assert problem.truth is not None
    slowness, std = problem.truth[-1], inversion.least_squares(problem.G, problem.d, problem.sigma).std[-1]
    return {"low": 1 / (slowness + std), "high": 1 / (slowness - std), "true": 1 / slowness}
