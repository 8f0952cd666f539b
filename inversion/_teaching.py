"""Small tools that make a result visible."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from . import _checks as check
from ._checks import EPS
from ._errors import InversionError
from ._estimate import Estimate
from ._labels import paired
from ._types import Array, MatrixLike
from ._weighting import refuse_asymmetry, standard_deviations, weighting


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """matrix · m = vector, and what comes of solving it as it stands.

    Attributes
    ----------
    matrix, vector
        GᵀWG + ε²I and GᵀWd.
    condition_number
        That of the matrix.
    singular
        Whether floating point cannot tell the matrix from a singular one. The model is then rounding error.
    model
        The solution by elimination; None when that broke down altogether.
    """

    matrix: Array
    vector: Array
    condition_number: float
    singular: bool
    model: Array | None


@paired
def normal_equations(
    G: MatrixLike,
    d: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    damping: float = 0.0,
    weights: ArrayLike | None = None,
    covariance: "MatrixLike | None" = None,
) -> NormalEquations:
    """Form (GᵀWG + ε²I) m = GᵀWd, to show the steps and how they fail. No estimator here works this way.

    Parameters
    ----------
    G, d
        The N × M matrix and the N data.
    sigma, weights, covariance
        At most one of them, for W = diag(1/σ²), diag(weights) or covariance⁻¹.
    damping
        ε.

    Returns
    -------
    NormalEquations
        With the fields `matrix`, `vector`, `condition_number`, `singular` and `model`.

    Examples
    --------
    >>> equations = normal_equations([[1, 0], [1, 1], [1, 2]], [1, 2, 3])
    >>> equations.matrix.tolist(), equations.vector.tolist(), equations.singular
    ([[3.0, 3.0], [3.0, 5.0]], [6.0, 8.0], False)
    """
    design = check.dense(G)
    rows, columns = design.shape
    noise = weighting(rows, sigma, covariance, weights)
    A, b = noise.whiten(design), noise.whiten(check.data(d, rows))
    matrix = A.T @ A + check.amount(damping, "damping") ** 2 * np.eye(columns)
    vector = A.T @ b
    values = np.abs(linalg.eigvalsh(check.finite(matrix, "GᵀG")))
    condition = float(values.max() / values.min()) if values.min() > 0 else math.inf
    singular = condition * EPS * columns > 1
    *_, model, failed = linalg.lapack.dgesv(matrix, vector)
    return NormalEquations(matrix, vector, condition, singular, None if failed else model)


def _two_by_two(values: MatrixLike) -> tuple[Array, float]:
    """The two standard deviations and the correlation of a covariance."""
    covariance = check.dense(values, "covariance")
    if covariance.shape != (2, 2) or (np.diag(covariance) < 0).any():
        raise InversionError(
            "An ellipse needs a 2 × 2 {name} with no negative variance.", kind="covariance_shape", name="covariance"
        )
    refuse_asymmetry(covariance, 1e-6)
    std = np.sqrt(np.diag(covariance))
    if not std.all():
        return std, 0.0
    correlation = float(covariance[0, 1] / std[0] / std[1])
    if abs(correlation) > 1 + 1e-6:
        raise InversionError(
            "{name} gives a correlation of {value:.6g}, which must lie from −1 to 1. Check its entries.",
            kind="not_positive_definite",
            name="covariance",
            value=correlation,
        )
    return std, min(max(correlation, -1.0), 1.0)


@paired
def ellipse(
    centre: ArrayLike, covariance: MatrixLike, level: float = 0.95, *, degrees_of_freedom: float | None = None
) -> Array:
    """Points round the region that holds a two-dimensional Gaussian with probability `level`.

    They satisfy (p − centre)ᵀ C⁻¹ (p − centre) = −2 ln(1 − level), the quantile of χ²₂. For a C estimated from the
    residuals that is too small, and 2F(2, ν) = ν((1 − level)^(−2/ν) − 1) takes its place.

    Parameters
    ----------
    centre
        The mean: two numbers.
    covariance
        C, of shape (2, 2).
    level
        The probability, between 0 and 1.
    degrees_of_freedom
        ν of an a posteriori covariance. None for one that is known, or a priori.

    Returns
    -------
    ndarray
        A closed curve, of shape (121, 2).

    Examples
    --------
    >>> ellipse([0, 0], [[4, 0], [0, 1]]).max(axis=0).round(3)
    array([4.895, 2.448])
    """
    middle = check.vector(centre, "centre", 2)
    std, correlation = _two_by_two(covariance)
    level = check.number(level, "level")
    if not 0 < level < 1:
        raise InversionError(
            "{name} must lie strictly between 0 and 1, not {value}.", kind="not_probability", name="level", value=level
        )
    squared = -2 * math.log1p(-level)
    if degrees_of_freedom is not None:
        freedom = check.amount(degrees_of_freedom, "degrees_of_freedom", zero=False)
        if squared > 700 * freedom:
            raise InversionError(
                "{name} is so small that the ellipse has no bound.", kind="no_freedom", name="degrees_of_freedom"
            )
        squared = freedom * math.expm1(squared / freedom)
    radius = math.sqrt(squared)
    angles = np.linspace(0, 2 * np.pi, 121)
    unit = np.column_stack([np.cos(angles), np.cos(angles + math.acos(correlation))])
    return np.asarray(middle + radius * std * unit)


@paired
def simulate(
    estimate: Estimate,
    sigma: ArrayLike | None = None,
    *,
    covariance: "MatrixLike | None" = None,
    count: int = 2000,
    seed: int = 0,
) -> Array:
    """The errors δm = K δd that fresh noise δd would cause in an estimate with the generalised inverse K.

    Parameters
    ----------
    estimate
        An estimate that is linear in the data.
    sigma, covariance
        One of them: the noise to draw. It need not be what the estimate assumed.
    count
        The number of repeats.
    seed
        The seed of the draws.

    Returns
    -------
    ndarray
        One repeat a row: shape (count, M).

    Examples
    --------
    >>> from inversion import least_squares
    >>> mean_of_four = least_squares([[1]] * 4, [1, 2, 3, 4])
    >>> float(simulate(mean_of_four, sigma=1).std().round(1))
    0.5
    """
    size = len(check.instance(estimate, "estimate", Estimate).residuals)
    if sigma is None and covariance is None:
        raise InversionError(
            "Give the {name} or the covariance of the noise to simulate.", kind="no_noise_level", name="sigma"
        )
    draws = check.generator(seed).standard_normal((size, check.integer(count, "count", 1)))
    noise = weighting(size, sigma, covariance).colour(draws)
    return np.asarray(estimate.generalised_inverse @ noise).T


def checked_correlation(value: object) -> float:
    correlation = check.number(value, "correlation")
    if not -1 < correlation < 1:
        raise InversionError(
            "{name} must lie strictly between −1 and 1, not {value}.",
            kind="not_correlation",
            name="correlation",
            value=correlation,
        )
    return correlation


def correlated(sigma: ArrayLike, correlation: float) -> Array:
    """The covariance σᵢσⱼ ρ^|i − j|, in which neighbouring data have the correlation ρ.

    Parameters
    ----------
    sigma
        The standard deviation of each of the N data.
    correlation
        ρ, strictly between −1 and 1.

    Returns
    -------
    ndarray
        The N × N covariance.

    Examples
    --------
    >>> correlated([1, 2], 0.5)
    array([[1., 1.],
           [1., 4.]])
    """
    deviations = check.vector(sigma, "sigma")
    deviations = standard_deviations(deviations, len(deviations))
    powers = checked_correlation(correlation) ** np.arange(len(deviations), dtype=np.float64)
    return np.asarray(np.outer(deviations, deviations) * linalg.toeplitz(powers))


@paired
def velocity(slowness: ArrayLike, std: ArrayLike = 0.0) -> tuple[Array, Array]:
    """The velocity 1/s, and its standard deviation std/s² to first order.

    Parameters
    ----------
    slowness
        s, of any shape.
    std
        The standard deviation of s: one number, or one for each.

    Returns
    -------
    velocity, std : ndarray
        Both are NaN where the slowness is not positive.

    Examples
    --------
    >>> velocity([0.5, 0], std=0.01)
    (array([ 2., nan]), array([0.04,  nan]))
    """
    values, spread = check.numbers(slowness, "slowness"), check.numbers(std, "std")
    try:
        spread = np.broadcast_to(spread, values.shape) if values.ndim > 0 else spread
    except ValueError as error:
        raise InversionError(
            "{name} has shape {shape}, but slowness has shape {wanted}. Give one number, or one for each.",
            kind="length",
            name="std",
            shape=spread.shape,
            wanted=values.shape,
        ) from error
    if (spread < 0).any():
        raise InversionError("{name} must not be negative.", kind="negative", name="std")
    speed = np.divide(1, values, out=np.full(values.shape, np.nan), where=values > 0)
    return speed, spread * speed**2


def _difference(a: ArrayLike, b: ArrayLike | None) -> Array:
    first = check.vector(a, "a")
    second = check.numbers(0.0 if b is None else b, "b")
    if second.ndim == 0:
        return first - check.finite(second, "b")
    return first - check.matching(second, "b", len(first), "a")


@paired
def distance(a: ArrayLike, b: ArrayLike = 0.0) -> float:
    """The Euclidean distance ‖a − b‖.

    Parameters
    ----------
    a
        A vector.
    b
        Another, or one number for all its entries.

    Returns
    -------
    float

    Examples
    --------
    >>> distance([4, 5], 1)
    5.0
    """
    return float(linalg.norm(_difference(a, b), check_finite=False))


@paired
def rms(a: ArrayLike, b: ArrayLike = 0.0) -> float:
    """The root mean square ‖a − b‖/√N of N differences.

    Parameters
    ----------
    a
        A vector.
    b
        Another, or one number for all its entries.

    Returns
    -------
    float

    Examples
    --------
    >>> rms([3, -3, 3, -3])
    3.0
    """
    difference = _difference(a, b)
    return float(linalg.norm(difference, check_finite=False)) / math.sqrt(len(difference))
