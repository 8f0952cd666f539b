"""Data uncertainty, held as a square root of the weight matrix W."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from . import _checks as check
from ._checks import EPS, Array
from ._errors import InversionError


@dataclass(frozen=True, eq=False)
class Weighting:
    """W = diag(root)², or W = (LLᵀ)⁻¹ with L = `cholesky`.

    `noise` is the standard deviation of a whitened datum, σ₀: 1 with sigma or covariance, None when unknown.
    """

    root: Array
    cholesky: Array | None = None
    noise: float | None = None

    @property
    def count(self) -> int:
        """How many data take part; a zero weight removes one."""
        return int(np.count_nonzero(self.root))

    def _rows(self, factors: Array, values: Array) -> Array:
        return values * factors.reshape((-1,) + (1,) * (values.ndim - 1))

    def whiten(self, values: Array, *, transpose: bool = False) -> Array:
        if self.cholesky is None:
            return self._rows(self.root, values)
        return linalg.solve_triangular(self.cholesky, values, lower=True, trans=int(transpose), check_finite=False)

    def colour(self, values: Array) -> Array:
        """Undo `whiten`."""
        return self._rows(self.spread(), values) if self.cholesky is None else self.cholesky @ values

    def spread(self) -> Array:
        """Each datum's standard deviation when σ₀ = 1; zero for one that takes no part."""
        if self.cholesky is not None:
            return np.linalg.norm(self.cholesky, axis=1)
        return np.divide(1, self.root, out=np.zeros(len(self.root)), where=self.root > 0)


def weighting(
    size: int, sigma: Any = None, covariance: Any = None, weights: Any = None, noise: Any = None
) -> Weighting:
    """Check the ways of stating uncertainty, of which at most one may be used."""
    ways = {"sigma": sigma, "covariance": covariance, "weights": weights}
    given = [name for name, value in ways.items() if value is not None]
    if len(given) > 1:
        raise InversionError(f"Give only one of sigma, covariance and weights, not {' and '.join(given)}.")
    if noise is not None:
        if sigma is not None or covariance is not None:
            raise InversionError(f"{given[0]} already states the noise. Leave noise out.")
        noise = check.amount(noise, "noise")
    if covariance is not None:
        return Weighting(np.broadcast_to(1.0, size), _cholesky(covariance, size), 1.0)
    if sigma is not None:
        return Weighting(1 / standard_deviations(sigma, size), None, 1.0)
    if weights is None:
        return Weighting(np.broadcast_to(1.0, size), None, noise)
    weights = _per_datum(weights, size, "weights")
    if (weights < 0).any():
        rows = check.listing(np.flatnonzero(weights < 0) + 1)
        raise InversionError(f"weights is negative in row {rows}. Use a positive weight, or 0 to ignore a datum.")
    if not weights.any():
        raise InversionError("Every weight is 0, so no data are left. Give some a positive weight.")
    return Weighting(np.sqrt(weights), None, noise)


def standard_deviations(sigma: Any, size: int) -> Array:
    sigma = _per_datum(sigma, size, "sigma")
    if (sigma <= 0).any():
        rows = check.listing(np.flatnonzero(sigma <= 0) + 1)
        raise InversionError(
            f"sigma must be positive, but is zero or negative in row {rows}. "
            "If that marks a missing value, remove those rows or leave sigma out."
        )
    return sigma


def _per_datum(values: Any, size: int, name: str) -> Array:
    array = check.numbers(values, name)
    return check.vector(np.full(size, array) if array.ndim == 0 else array, name, size, f"there are {size} data")


def _cholesky(covariance: Any, size: int) -> Array:
    covariance = check.dense(covariance, "covariance")
    if covariance.shape != (size, size):
        raise InversionError(f"covariance has shape {covariance.shape}, but {size} data need ({size}, {size}).")
    scale = np.sqrt(np.abs(np.diag(covariance)))
    if (np.abs(covariance - covariance.T) > 1e-10 * np.outer(scale, scale)).any():
        raise InversionError("covariance is not symmetric. Entry (i, j) must equal entry (j, i).")
    factor, failed = linalg.lapack.dpotrf(covariance, lower=True)
    if failed or (np.diag(factor) <= np.sqrt(size * EPS) * scale).any():
        raise InversionError(
            "covariance is not positive definite: it gives some combination of the data a variance of zero or less. "
            "Check that every variance is positive and every correlation lies strictly between −1 and 1."
        )
    return factor
