"""Data uncertainty, held as a square root of the weight matrix W."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from . import _checks as check
from ._checks import EPS
from ._errors import InversionError
from ._types import Array, Matrix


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
        if values.ndim == 1:
            return values * factors
        return values * factors.reshape((-1,) + (1,) * (values.ndim - 1))

    def whiten(self, values: Array, *, transpose: bool = False) -> Array:
        """Multiply by the square root of W, or by its transpose."""
        if self.cholesky is None:
            return self._rows(self.root, values)
        solved = linalg.solve_triangular(
            self.cholesky, values, lower=True, trans="T" if transpose else "N", check_finite=False
        )
        return np.asarray(solved, dtype=np.float64)

    def whiten_matrix(self, G: Matrix) -> Matrix:
        """`whiten` for a matrix that may be sparse. It stays so unless the errors are correlated."""
        if isinstance(G, np.ndarray):
            return self.whiten(G)
        if self.cholesky is not None:
            return self.whiten(G.toarray())
        return sparse.csr_array(sparse.diags_array(self.root) @ G)

    def colour(self, values: Array) -> Array:
        """Undo `whiten`."""
        return self._rows(self.spread(), values) if self.cholesky is None else self.cholesky @ values

    @property
    def log_determinant(self) -> float:
        """ln det W⁻¹, where every datum takes part."""
        if self.cholesky is not None:
            return 2 * float(np.log(self.cholesky.diagonal()).sum())
        return -2 * float(np.log(self.root).sum())

    def gain_over(self, old: "Weighting") -> float | None:
        """How much larger whitened values are than under `old`; None if they differ by more than one factor."""
        if old.cholesky is None and self.cholesky is None:
            before, after = old.root, self.root
        elif old.cholesky is not None and self.cholesky is not None:
            before, after = self.cholesky.ravel(), old.cholesky.ravel()
        else:
            return None
        pivot = np.argmax(before)
        gain = float(after[pivot] / before[pivot])
        if (np.abs(after - gain * before) > 1e-14 * np.abs(after)).any():
            return None
        return gain

    def spread(self) -> Array:
        """Each datum's standard deviation when σ₀ = 1; zero for one that takes no part."""
        if self.cholesky is not None:
            return np.asarray(np.linalg.norm(self.cholesky, axis=1))
        return np.divide(1, self.root, out=np.zeros(len(self.root)), where=self.root > 0)


def weighting(
    size: int, sigma: object = None, covariance: object = None, weights: object = None, noise: object = None
) -> Weighting:
    """Check the ways of stating uncertainty, of which at most one may be used."""
    ways = {"sigma": sigma, "covariance": covariance, "weights": weights}
    given = [name for name, value in ways.items() if value is not None]
    if len(given) > 1:
        raise InversionError(
            "Give only one of sigma, covariance and weights, not {first} and {name}.",
            kind="two_uncertainties",
            first=given[0],
            name=given[1],
        )
    level = None if noise is None else check.amount(noise, "noise")
    if level is not None and (sigma is not None or covariance is not None):
        raise InversionError("{name} already states the noise. Leave noise out.", kind="noise_twice", name=given[0])
    if covariance is not None:
        return _from_covariance(square_covariance(covariance, size))
    if sigma is not None:
        return Weighting(1 / standard_deviations(sigma, size), None, 1.0)
    if weights is not None:
        return Weighting(np.sqrt(_weights(weights, size)), None, level)
    return Weighting(np.broadcast_to(1.0, size), None, level)


def _weights(values: object, size: int) -> Array:
    weights = check.per_datum(values, size, "weights")
    if (weights < 0).any():
        raise InversionError(
            "{name} is negative in row {rows}. Use a positive weight, or 0 to ignore a datum.",
            kind="negative_weight",
            name="weights",
            rows=check.listing(np.flatnonzero(weights < 0) + 1),
        )
    if not weights.any():
        raise InversionError(
            "Every weight is 0, so no data are left. Make some of the {name} positive.",
            kind="no_weight",
            name="weights",
        )
    return weights


def standard_deviations(sigma: object, size: int) -> Array:
    deviations = check.per_datum(sigma, size, "sigma")
    if (deviations <= 0).any():
        raise InversionError(
            "{name} must be positive, but is zero or negative in row {rows}. "
            "If that marks a missing value, remove those rows or leave sigma out.",
            kind="sigma_not_positive",
            name="sigma",
            rows=check.listing(np.flatnonzero(deviations <= 0) + 1),
        )
    return deviations


def square_covariance(values: object, size: int) -> Matrix:
    """A covariance of the right shape, which may share the caller's memory."""
    covariance = check.matrix(values, "covariance")
    if covariance.shape != (size, size):
        raise InversionError(
            "{name} has shape {shape}, but {size} data need ({size}, {size}).",
            kind="covariance_shape",
            name="covariance",
            shape=covariance.shape,
            size=size,
        )
    return covariance


def refuse_asymmetry(covariance: Array, tolerance: float = 1e-10, *, name: str = "covariance") -> None:
    scale = np.sqrt(np.abs(np.diag(covariance)))
    if (np.abs(covariance - covariance.T) > tolerance * np.outer(scale, scale)).any():
        raise InversionError(
            "{name} is not symmetric. Entry (i, j) must equal entry (j, i).", kind="not_symmetric", name=name
        )


def _from_covariance(covariance: Matrix) -> Weighting:
    """A diagonal covariance is the same thing as sigma, and as cheap."""
    variances = covariance.diagonal()
    size = len(variances)
    filled = np.count_nonzero(covariance if isinstance(covariance, np.ndarray) else covariance.data)
    if filled == size and (variances > 0).all():
        return Weighting(1 / np.sqrt(variances), None, 1.0)
    return Weighting(np.broadcast_to(1.0, size), _cholesky(check.dense(covariance, "covariance")), 1.0)


def _cholesky(covariance: Array) -> Array:
    refuse_asymmetry(covariance)
    scale = np.sqrt(np.abs(np.diag(covariance)))
    factor, failed = linalg.lapack.dpotrf(covariance, lower=True)
    if failed or (np.diag(factor) <= np.sqrt(len(scale) * EPS) * scale).any():
        raise InversionError(
            "{name} is not positive definite: it gives some combination of the data a variance of zero or less. "
            "Check that every variance is positive and every correlation lies strictly between −1 and 1.",
            kind="not_positive_definite",
            name="covariance",
        )
    return np.asarray(factor)
