"""Backus and Gilbert's local averages.

With the whitened G = U diag(s) Vᵀ, a kernel is Vc, and its variance is Σ(cᵢ/sᵢ)². In these terms the small singular
values stand on a diagonal, where they cost no digits.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from .. import _checks as check
from .._checks import EPS
from .._errors import Caution, InversionError, Note
from .._estimate import Estimate, from_model
from .._estimate_parts import Inverse
from .._grid import Grid
from .._labels import paired
from .._positions import cell_sizes, positions
from .._types import Array, Matrix, MatrixLike
from .._weighting import weighting
from .standard_form import factorise


@dataclass(frozen=True, eq=False)
class _Factors:
    G: Matrix
    amounts: Array
    """c/s, a row for each parameter."""
    U: Array
    scaled_V: Array

    def left(self) -> Array:
        return self.amounts

    def right(self) -> Array:
        return self.U

    def forward(self) -> Array:
        return np.asarray(self.G @ self.amounts)

    def back(self) -> Array:
        return self.scaled_V


def _places(z: object, columns: int) -> Array:
    points = positions(z, "z")
    if len(points) != columns:
        raise InversionError(
            "{name} has {count} positions, but G has {size} columns. Give one for each parameter.",
            kind="length",
            name="z",
            count=len(points),
            size=columns,
        )
    if len(np.unique(points, axis=0)) < columns:
        raise InversionError(
            "{name} puts two parameters in one place. Give each its own position.", kind="same_position", name="z"
        )
    return points


def _spreads(V: Array, points: Array, sizes: Array) -> Iterator[tuple[Array, float]]:
    """For each parameter, the H for which cᵀHc is the spread about it, and the weight of its nearest neighbour."""
    varying = np.ptp(points, axis=0) > 0
    dimensions = int(varying.sum())
    along = (points - points.mean(axis=0))[:, np.argmax(varying)]
    weighted = V.T / sizes
    moments = [(weighted * along**power) @ V for power in range(3)]
    for point, place in zip(points, along, strict=True):
        weights = np.linalg.norm(points - point, axis=1) ** (dimensions + 1) / sizes
        nearest = float(np.min(weights, where=weights > 0, initial=weights.max() or 1.0))
        # Along a profile three moments serve every parameter, unless the spacing is so uneven that they would cancel.
        if dimensions == 1 and np.max(along**2) / sizes.min() < 1e6 * nearest:
            yield moments[2] - 2 * place * moments[1] + place**2 * moments[0], nearest
        else:
            yield (V.T * weights) @ V, nearest


def _least(H: Array, sums: Array) -> Array:
    """The c of least cᵀHc with sums · c = 1."""
    scale = np.sqrt(H.diagonal())
    factor, failed = linalg.lapack.dpotrf(H / scale / scale[:, None], lower=True)
    if failed:
        raise InversionError(
            "The spacing of {name} is too uneven to tell the kernels apart. Raise the damping, or use more even cells.",
            kind="too_uneven",
            name="z",
        )
    solved = linalg.cho_solve((factor, True), sums / scale, check_finite=False) / scale
    return np.asarray(solved / (sums @ solved))


def _doubts(kernels: Array, values: Array) -> tuple[Note, ...]:
    blur = EPS * np.linalg.norm(kernels * (values[0] / values), axis=1)
    if (blur < 1e-4 * np.linalg.norm(kernels, axis=1)).all():
        return ()
    caution = Caution(
        "These kernels lean on singular values so small that they may be only the rounding of G. Raise the damping.",
        kind="rank_kept",
    )
    return (caution,)


@paired
def backus_gilbert(
    G: MatrixLike,
    d: ArrayLike,
    sigma: ArrayLike | None,
    z: Grid | ArrayLike,
    damping: float,
    *,
    covariance: MatrixLike | None = None,
    weights: ArrayLike | None = None,
    noise: float | None = None,
) -> Estimate:
    """For each parameter, the combination of the data that is the most local average of the model around it.

    Row k of K minimises Σⱼ (zⱼ − zₖ)² Rₖⱼ² + ε² var(mₖ), where the kernel Rₖ, a row of KG, must sum to 1. So it is
    S⁻¹u/(uᵀS⁻¹u), with u = G1 and S = G diag((z − zₖ)²) Gᵀ + ε² cov(d). On uneven spacing, each term of the spread is
    divided by its cell's size over the mean size. On a grid the distance is cubed, since with its square a wide disc
    would have no more spread than a narrow one. It takes one factorisation for each parameter.

    Parameters
    ----------
    G, d
        The N × M matrix, of any rank, and the N data.
    sigma, covariance, weights, noise
        As for `least_squares`; sigma may be None. It scales the variance, and so the meaning of ε; `noise` does not.
    z
        The positions along a profile, or a `Grid`, or a row of coordinates for each of equal cells.
    damping
        ε. At 0 the kernels are as narrow as can be, whatever the noise.

    Returns
    -------
    Estimate
        The rows of its `model_resolution` are the kernels. Its `std` is the error of each average, and not that of the
        parameter. Averages need not fit the data.

    Examples
    --------
    >>> averages = backus_gilbert([[1, 1, 0], [0, 0, 1]], [6, 5], 0.1, z=[0, 1, 2], damping=0)
    >>> averages.model_resolution[2].round(12) + 0, averages.model[2].round(12).item()
    (array([0., 0., 1.]), 5.0)
    """
    matrix = check.matrix(G, copy=True)
    rows, columns = matrix.shape
    data = check.data(d, rows)
    errors = weighting(rows, sigma, covariance, weights, noise)
    points = _places(z, columns)
    damping = check.amount(damping, "damping")

    A = errors.whiten(check.dense(matrix))
    if (np.abs(A.sum(axis=1)) <= 1e-12 * np.abs(A).sum(axis=1)).all():
        raise InversionError(
            "Every row of {name} sums to zero: the data cannot see a uniform model, so they give no average of it.",
            kind="no_average",
            name="G",
        )
    form = factorise(A, None)
    U, values, V = form.U, form.values, form.V
    sums = V.sum(axis=0)
    # The outer product is the same for every kernel that sums to 1. It keeps H regular when one has no spread.
    constant, variances = np.outer(sums, sums) / (sums @ sums), np.diag((damping / values) ** 2)
    spreads = _spreads(V, points, cell_sizes(z, points))
    kernels = np.array([_least(H + variances + nearest * constant, sums) for H, nearest in spreads])

    factors = _Factors(matrix, kernels / values, U, V * values)
    inverse = Inverse(factors.left, factors.right, factors.forward, factors.back, True, float(np.sum(kernels * V)))
    model = factors.amounts @ (errors.whiten(data) @ U)
    return from_model(matrix, data, model, errors, inverse, _doubts(kernels, values))
