"""Reasons, found in the residuals, not to believe an error bar."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

import inversion
from inversion import Problem
from inversion._types import Array
from pages.text.findings import Finding

from .fits import is_curve, x_of

RARE = 1e-3
"""How often independent Gaussian noise may pass for each pattern."""
LEAST_CORRELATION = 0.1
"""Less than this hardly moves an error bar, however many data prove it."""


@dataclass(frozen=True)
class Doubts:
    curved: bool = False
    correlation: float = 0.0  # of neighbouring residuals, or 0 where chance could explain it
    too_large: bool = False  # for the stated noise, by the χ² test


def is_rounding(problem: Problem, residuals: Array) -> bool:
    return bool(np.abs(residuals).max() <= 1e-12 * np.abs(problem.d).max())


def _columns(problem: Problem, degree: int | None) -> tuple[Array, int]:
    """Columns that span the model, then for a curve two more powers of x; and how many belong to the model."""
    if degree is None:
        G = problem.G if isinstance(problem.G, np.ndarray) else problem.G.toarray()
        return G, G.shape[1]
    x = x_of(problem)
    centred = (x - x.mean()) / (np.ptp(x) or 1)
    powers = np.polynomial.legendre.legvander(2 * centred, degree + 2)
    if problem.G.shape[1] == 2:
        return powers, degree + 1
    return x[:, None] * powers[:, :-1], degree


def _whitened(columns: Array, sigma: Array | None, covariance: Array | None) -> Array:
    if covariance is not None:
        return np.asarray(linalg.solve_triangular(np.linalg.cholesky(covariance), columns, lower=True))
    if sigma is not None:
        return columns / sigma[:, None]
    return columns


def _is_curved(unit: Array, more: Array, freedom: int) -> bool:
    """The F test of whether the orthonormal columns `more` explain residuals of length 1."""
    added = min(more.shape[1], freedom - 1)
    if added < 1:
        return False
    explained = min(float(np.sum((unit @ more[:, :added]) ** 2)), 1.0)
    return bool(special.betainc((freedom - added) / 2, added / 2, 1 - explained) < RARE)


def _correlation(unit: Array, basis: Array) -> float:
    """The lag-one correlation of residuals of length 1, if it is beyond chance.

    A fit correlates even white noise, so the mean and variance by chance are those for this orthonormal `basis`, as in
    the Durbin–Watson test.
    """
    products = unit[1:] * unit[:-1]
    found = float(products.sum())
    count, freedom = len(unit), len(unit) - basis.shape[1]
    # A few large residuals side by side prove nothing.
    if freedom < 5 or abs(found) < max(LEAST_CORRELATION, 2 * inversion.distance(products)):
        return 0.0
    neighbours = np.zeros_like(basis)
    neighbours[1:] += basis[:-1] / 2
    neighbours[:-1] += basis[1:] / 2
    within = basis.T @ neighbours
    mean = -np.trace(within) / freedom
    squares = (count - 1) / 2 - 2 * np.sum(neighbours**2) + np.sum(within**2)
    variance = 2 * (squares - freedom * mean**2) / (freedom * (freedom + 2))
    excess = (found - mean) * np.sign(found)
    if excess > special.ndtri(1 - RARE / 2) * np.sqrt(max(variance, 1e-12)):
        return found
    return 0.0


def examine(
    problem: Problem, residuals: Array, sigma: Array | None, covariance: Array | None = None, degree: int | None = 1
) -> Doubts:
    """Test the noise that error bars assume: the stated one, or else independent and of one size.

    `residuals` may come from any weights, since the data are fitted again with those of that noise. `degree` is that
    of the polynomial, if the problem is a curve.
    """
    columns, size = _columns(problem, degree if is_curve(problem) else None)
    freedom = len(residuals) - size
    if freedom < 1 or is_rounding(problem, residuals):
        return Doubts()
    white = _whitened(np.column_stack([columns, problem.d, residuals]), sigma, covariance)
    if problem.x is not None:
        white = white[np.argsort(problem.x, kind="stable")]
    orthonormal = np.linalg.qr(white[:, :-2])[0]
    basis, more = orthonormal[:, :size], orthonormal[:, size:]
    left = white[:, -1] - basis @ (white[:, -1] @ basis)
    length = inversion.distance(left)
    if length <= 1e-13 * inversion.distance(white[:, -2]):  # a tiny σ magnifies the rounding of its datum
        return Doubts()
    stated = sigma is not None or covariance is not None
    too_large = stated and length > np.sqrt(special.chdtri(freedom, 0.01))
    return Doubts(_is_curved(left / length, more, freedom), _correlation(left / length, basis), bool(too_large))


def patterns(doubts: Doubts) -> Iterator[Finding]:
    if doubts.curved:
        yield Finding(
            "**The residuals follow a curve**: more powers of x would fit far better than chance allows. "
            "Error bars assume that the model is right, and leave this out."
        )
    if doubts.correlation > 0:
        yield Finding(
            "**Neighbouring residuals are correlated** ({correlation:.3n}), beyond what the error bars assume, "
            "so those are probably too small.",
            correlation=doubts.correlation,
        )
    elif doubts.correlation < 0:
        yield Finding(
            "**Neighbouring residuals tend to alternate** (correlation {correlation:.3n}), beyond what the error bars "
            "assume, so those may be of the wrong size.",
            correlation=doubts.correlation,
        )


def warnings(doubts: Doubts) -> Iterator[Finding]:
    """For a view that does not give the verdict of the χ² test itself."""
    if doubts.too_large:
        yield Finding("**The residuals are too large for the stated σ**, so do not trust errors that rest on it.")
    yield from patterns(doubts)
