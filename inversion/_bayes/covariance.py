"""The covariance of a prior: how to state one, and its square root."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.spatial.distance import cdist

from .. import _checks as check
from .._checks import EPS
from .._errors import InversionError
from .._grid import Grid
from .._labels import paired
from .._positions import positions
from .._types import Array
from .._weighting import refuse_asymmetry

NAME = "prior_covariance"
NEARLY_SINGULAR = 1e-11
"""The least eigenvalue of a correlation matrix, over the largest, under which its rounding may matter."""


def _positive(values: object, name: str, size: int, complaint: str) -> Array:
    """`size` numbers above zero; one stands for all."""
    if check.numbers(values, name).ndim == 0:
        return np.full(size, check.amount(values, name, zero=False))
    array = check.vector(values, name)
    if len(array) != size or (array <= 0).any():
        raise InversionError(complaint, kind="not_amount", name=name, size=size)
    return array


@paired
def spatial_covariance(where: Grid | ArrayLike, std: ArrayLike, length: ArrayLike, kind: str = "exponential") -> Array:
    """The covariance of a model whose nearby values are alike: Cᵢⱼ = σᵢσⱼ ρ(r/length), for parameters r apart.

    Parameters
    ----------
    where
        A `Grid`, the positions along a profile, or a row of coordinates for each parameter.
    std
        σ, in the model's units: one number, or one for each parameter.
    length
        The correlation length, at which ρ has fallen to 1/e: one number, or one for each coordinate, such as (x, z).
    kind
        "exponential", ρ = exp(−r/length), whose models are rough; or "gaussian", ρ = exp(−(r/length)²), whose models
        are smooth.

    Returns
    -------
    ndarray
        The M × M covariance, for `bayesian`.

    Examples
    --------
    >>> spatial_covariance([0, 10], std=2, length=10).round(3)
    array([[4.   , 1.472],
           [1.472, 4.   ]])
    """
    points = positions(where, "where")
    count, axes = points.shape
    stds = _positive(
        std, "std", count, "{name} must be above 0: one number, or one for each of the {size} positions in where."
    )
    lengths = _positive(
        length, "length", axes, "{name} must be above 0: one number, or one for each of the {size} coordinates."
    )
    kind = check.one_of(kind, "kind", ("exponential", "gaussian"))
    scaled = (points - points[0]) / lengths
    distances = cdist(scaled, scaled, "euclidean" if kind == "exponential" else "sqeuclidean")
    correlation = np.exp(-distances)
    correlation[correlation < 1e-100] = 0  # products of smaller ones underflow, which is very slow
    return np.asarray(correlation * np.outer(stds, stds))


@dataclass(frozen=True, eq=False)
class Root:
    """L with LLᵀ = C."""

    L: Array
    rounding: Array
    """Columns that span what C leaves all but certain, each of the size that C's rounding could give it."""


def checked(values: object, size: int) -> Array:
    """A symmetric matrix of the right shape, with positive variances. It may share the caller's memory."""
    C = check.dense(values, NAME)
    if C.shape != (size, size):
        raise InversionError(
            "{name} has shape {shape}, but {size} parameters need ({size}, {size}).",
            kind="covariance_shape",
            name=NAME,
            shape=C.shape,
            size=size,
        )
    if (C.diagonal() <= 0).any():
        raise InversionError(
            "{name} is not positive definite: the variance of parameter {parameters} is zero or less.",
            kind="not_positive_definite",
            name=NAME,
            parameters=check.listing(np.flatnonzero(C.diagonal() <= 0) + 1),
        )
    refuse_asymmetry(C, name=NAME)
    return C


def square_root(C: Array, influence: Array) -> Root:
    """The root of a `checked` covariance, which may be semi-definite to within its rounding.

    `influence` is the size of each column of the whitened G. Where a few parameters sway the data far more than the
    rest, they come first in the triangle, so that no other column of GL holds them.
    """
    std = np.sqrt(C.diagonal())
    sway = influence * std
    order = np.arange(len(C))
    if sway.max() > 1e3 * sway.min():
        order = np.argsort(-sway, kind="stable")
    correlation = (C / std / std[:, None])[np.ix_(order, order)]
    back = np.argsort(order)

    factor, failed = linalg.lapack.dpotrf(correlation, lower=True)
    if not failed:
        conditioning = linalg.lapack.dpocon(factor, np.abs(correlation).sum(axis=0).max(), uplo="L")[0]
        if conditioning > NEARLY_SINGULAR:
            return Root(std[:, None] * factor[back], np.empty((len(C), 0)))

    values, vectors = np.linalg.eigh(correlation)
    if values[0] < -10 * len(C) * EPS * values[-1]:
        raise InversionError(
            "{name} is not positive definite: it gives some combination of the parameters a negative variance. "
            "Check that every correlation lies between −1 and 1, and that none was rounded or cut off.",
            kind="not_positive_definite",
            name=NAME,
        )
    rounding = EPS * values[-1]
    weak = vectors[:, values < NEARLY_SINGULAR * values[-1]] * np.sqrt(rounding)
    # The symmetric root does not depend on the signs of the vectors, so a seed gives the same draws on any machine.
    factor = (vectors * np.sqrt(np.where(values > rounding, values, 0))) @ vectors.T
    return Root(std[:, None] * factor[back], std[:, None] * weak[back])
