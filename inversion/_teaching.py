"""Small tools that make a result visible."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from . import _checks as check
from ._checks import EPS, Array, Matrix
from ._errors import InversionError
from ._estimate import Estimate
from ._weighting import standard_deviations, weighting


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """matrix · m = vector, and what comes of solving it as it stands."""

    matrix: Array
    vector: Array
    condition_number: float
    singular: bool
    """Whether floating point cannot tell the matrix from a singular one. The model is then rounding error."""
    model: Array | None
    """None when the elimination broke down altogether."""


def normal_equations(G: Matrix, d: Any, sigma: Any = None, *, damping: float = 0.0) -> NormalEquations:
    """Form (GᵀWG + ε²I) m = GᵀWd, to show the steps and how they fail. No estimator here works this way."""
    G = check.dense(G)
    noise = weighting(len(G), sigma)
    A, b = noise.whiten(G), noise.whiten(check.data(d, len(G)))
    matrix, vector = A.T @ A + check.amount(damping, "damping") ** 2 * np.eye(G.shape[1]), A.T @ b
    values = np.abs(linalg.eigvalsh(check.finite(matrix, "GᵀG")))
    *_, model, failed = linalg.lapack.dgesv(matrix, vector)
    condition = float(values.max() / values.min()) if values.min() else np.inf
    return NormalEquations(matrix, vector, condition, condition * EPS * len(matrix) > 1, None if failed else model)


def ellipse(centre: Any, covariance: Matrix, level: float = 0.95) -> Array:
    """Points, shape (121, 2), round the region that holds a two-dimensional Gaussian with probability `level`."""
    centre, covariance = (
        check.vector(centre, "centre", 2, "an ellipse has 2 axes"),
        check.dense(covariance, "covariance"),
    )
    if covariance.shape != (2, 2) or (np.diag(covariance) < 0).any() or not 0 < check.amount(level, "level") < 1:
        raise InversionError("An ellipse needs a 2 × 2 covariance and a level between 0 and 1.")
    std = np.sqrt(np.diag(covariance))
    phase = np.arccos(np.clip(covariance[0, 1] / (std[0] * std[1] or 1), -1, 1))
    angles = np.linspace(0, 2 * np.pi, 121)[:, None] + [0, phase]
    return centre + np.sqrt(-2 * np.log1p(-level)) * std * np.cos(angles)


def simulate(
    estimate: Estimate, sigma: Any = None, *, covariance: Matrix = None, count: int = 2000, seed: int = 0
) -> Array:
    """The errors that fresh noise would cause in `estimate`, one repeat a row, all solved in one product."""
    if sigma is None and covariance is None:
        raise InversionError("Give the sigma or the covariance of the noise to simulate.")
    size = len(estimate.residuals)
    draws = check.generator(seed).standard_normal((size, check.integer(count, "count", 1)))
    return (estimate.generalised_inverse @ weighting(size, sigma, covariance).colour(draws)).T


def correlated(sigma: Any, correlation: float) -> Array:
    """The covariance σᵢσⱼ ρ^|i − j|, in which neighbouring data have correlation ρ."""
    sigma = check.vector(sigma, "sigma")
    if not -1 < check.vector(correlation, "correlation", 1, "one is needed")[0] < 1:
        raise InversionError(f"correlation must lie strictly between −1 and 1, not {correlation}.")
    sigma = standard_deviations(sigma, len(sigma))
    return np.outer(sigma, sigma) * linalg.toeplitz(float(correlation) ** np.arange(len(sigma)))


def velocity(slowness: Any, std: Any = 0.0) -> tuple[Array, Array]:
    """1/s, and its standard deviation std/s² to first order; NaN where the slowness is not positive."""
    slowness = check.numbers(slowness, "slowness")
    speed = np.divide(1, slowness, out=np.full(slowness.shape, np.nan), where=slowness > 0)
    return speed, check.numbers(std, "std") * speed**2


def distance(a: Any, b: Any = 0.0) -> float:
    """‖a − b‖."""
    a = check.vector(a, "a")
    return float(linalg.norm(a - check.model(b, len(a), "b"), check_finite=False))


def rms(a: Any, b: Any = 0.0) -> float:
    """The root mean square of a − b."""
    return distance(a, b) / float(np.sqrt(np.size(a)))
