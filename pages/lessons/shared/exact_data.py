"""Data with no error at all, and the warning that they deserve."""

from collections.abc import Iterator

import numpy as np

import inversion
from inversion import Problem
from pages.text.findings import Finding


def is_noise_free(problem: Problem) -> bool:
    """Whether the data are G times the truth, but for rounding. A saved problem may have noise and no σ."""
    if problem.truth is None or problem.sigma is not None or problem.covariance is not None:
        return False
    exact = np.asarray(problem.G @ problem.truth)
    return inversion.distance(problem.d, exact) <= 1e-12 * inversion.distance(problem.d)


def inverse_crime(problem: Problem) -> Iterator[Finding]:
    if is_noise_free(problem):
        yield Finding("These data have no noise, and come from the very G that inverts them: an *inverse crime*.")
