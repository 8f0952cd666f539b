"""Fits in norms other than L2."""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Caution, InversionError
from .._labels import paired
from .._svd.rank import stored_precision
from .._types import Array, MatrixLike
from .._weighting import Weighting, weighting
from . import lp_solvers
from .least_squares import Fitting
from .lp_solvers import norm


@dataclass(frozen=True, eq=False)
class NormFit:
    """The model that minimises (Σ |eᵢ/σᵢ|ᵖ)^(1/p). `lp_fit` makes it.

    Attributes
    ----------
    model, predicted, residuals
        m, Gm and e = d − Gm.
    p, misfit
        The order of the norm, and its least value.
    notes
        What a reader should know about the fit.

    Examples
    --------
    >>> round(lp_fit([[1], [1]], [1, 3], float("inf")).misfit, 12)
    1.0
    """

    model: Array
    predicted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    p: float
    misfit: float
    notes: tuple[str, ...] = field(default=(), repr=False)


def _order(p: object) -> float:
    if isinstance(p, Real) and float(p) == np.inf:
        return np.inf
    order = check.number(p, "p")
    if order < 1:
        raise InversionError(
            "{name} must be at least 1, or infinity, not {value:g}. Below 1 the misfit has many minima.",
            kind="not_norm",
            name="p",
            value=order,
        )
    return order


def _weighting(size: int, p: float, sigma: object, covariance: object, weights: object) -> Weighting:
    noise = weighting(size, sigma, covariance, weights)
    if noise.cholesky is None or p == 2:
        return noise
    if np.tril(noise.cholesky, -1).any():
        raise InversionError(
            "{name} has correlations, which only p = 2 can take: in any other norm the answer would depend on which "
            "square root of the covariance is used, and so on the order of the data. Give sigma instead.",
            kind="correlated_norm",
            name="covariance",
        )
    return Weighting(1 / np.diag(noise.cholesky), None, noise.noise)


@paired
def lp_fit(
    G: MatrixLike,
    d: ArrayLike,
    p: float,
    sigma: ArrayLike | None = None,
    *,
    covariance: MatrixLike | None = None,
    weights: ArrayLike | None = None,
) -> NormFit:
    """Minimise (Σ |eᵢ/σᵢ|ᵖ)^(1/p), where e = d − Gm.

    L1 and L∞ are solved exactly by linear programming, other norms by Newton's method.

    Parameters
    ----------
    G, d
        The N × M matrix, of full column rank, and the N data.
    p
        The order of the norm, from 1 to infinity.
    sigma, covariance, weights
        At most one. A weight stands for 1/σ², whatever p is. A covariance must be diagonal unless p is 2, as no other
        norm is the same for every square root of it.

    Returns
    -------
    NormFit
        The model and its misfit. It is not linear in the data, so it has no covariance.

    Examples
    --------
    >>> lp_fit([[1], [1], [1]], [1, 2, 100], 1).model.round(12)  # the median
    array([2.])
    """
    order, matrix = _order(p), check.dense(G)
    data = check.data(d, len(matrix))
    noise = _weighting(len(data), order, sigma, covariance, weights)
    start = Fitting(matrix, data, noise, stored_precision(G, matrix)).solve()
    model, predicted, residuals = start.model, start.predicted, start.residuals
    if order != 2 and noise.whiten(residuals).any():
        counted = noise.root > 0
        A, whitened = noise.whiten(matrix)[counted], noise.whiten(residuals)[counted]
        step = lp_solvers.correction(A, whitened, order)
        change = matrix @ step
        model, predicted, residuals = model + step, predicted + change, residuals - change
        if order == 1 and lp_solvers.has_blunders(noise.whiten(residuals)[counted]):
            model = lp_solvers.past_blunders(A, noise.whiten(data)[counted], model)
            predicted = matrix @ model
            residuals = data - predicted
    cautions = tuple(note for note in start.notes if isinstance(note, Caution))
    return NormFit(model, predicted, residuals, order, float(norm(noise.whiten(residuals), order)), cautions)


@paired
def misfit_surface(
    G: MatrixLike,
    d: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    p: float = 2,
    sigma: ArrayLike | None = None,
    *,
    covariance: MatrixLike | None = None,
    weights: ArrayLike | None = None,
) -> Array:
    """The misfit (Σ |eᵢ/σᵢ|ᵖ)^(1/p) of a two-parameter problem, over a grid of models.

    Parameters
    ----------
    G, d
        The N × 2 matrix and the N data.
    first, second
        The values to try for each parameter.
    p, sigma, covariance, weights
        As for `lp_fit`.

    Returns
    -------
    ndarray
        Entry (i, j) is the misfit of the model (first[i], second[j]).

    Examples
    --------
    >>> misfit_surface([[1, 0], [0, 1]], [3, 4], [0, 3], [0, 4], p=1)
    array([[7., 3.],
           [4., 0.]])
    """
    order, matrix = _order(p), check.dense(G)
    if matrix.shape[1] != 2:
        raise InversionError(
            "A misfit surface needs exactly 2 parameters, but {name} has {count} columns.",
            kind="columns",
            name="G",
            count=matrix.shape[1],
        )
    noise = _weighting(len(matrix), order, sigma, covariance, weights)
    A, b = noise.whiten(matrix), noise.whiten(check.data(d, len(matrix)))
    rest = b - np.outer(check.vector(second, "second"), A[:, 1])
    values = check.vector(first, "first")
    at_once = max(1, 30_000 // rest.size)  # their residuals stay in the processor's cache
    blocks = (values[start : start + at_once] for start in range(0, len(values), at_once))
    return np.vstack([norm(rest - block[:, None, None] * A[:, 0], order) for block in blocks])
