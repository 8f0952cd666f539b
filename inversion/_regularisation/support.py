"""The compact model: as few cells as possible away from the reference."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Caution, InversionError, Note
from .._estimate import Estimate, from_model
from .._labels import paired
from .._types import Array, Bounds, MatrixLike
from .._weighting import weighting
from .dual import Dual, Point

FAINTEST = 1e-5
"""The least damping, over the size of the scaled G. The solver squares both."""
MOST_REWEIGHTINGS, SETTLED = 200, 1e-4
FREE_BEYOND = 100
"""A cell this many thresholds from the reference costs next to nothing more, and its weight falls no further."""

NOT_LINEAR = Note(
    "This estimate is not linear in the data, so no linear covariance or resolution holds for it. Solve again for "
    "several noise draws to see its spread.",
    kind="not_linear",
)
NOT_FINISHED = Caution(
    "The search was stopped before the model had settled. It keeps to any bounds, but another may be better. More "
    "damping or a larger threshold usually helps.",
    kind="not_converged",
)
NOT_REACHED = Caution(
    "Even with almost no damping, the misfit stays above χ² = N. The bounds may be too tight, or σ too small.",
    kind="misfit_not_reached",
)
PRIOR_FITS = Note("The prior alone fits the data to χ² ≤ N, so they were not needed.", kind="prior_fits")


def _cell_weights(values: ArrayLike | None, columns: int) -> Array:
    weights = check.model(1.0 if values is None else values, columns, "cell_weights")
    if (weights <= 0).any():
        raise InversionError("{name} must all be above zero.", kind="not_positive", name="cell_weights")
    return weights


def _fewer_rows(A: Array, b: Array) -> tuple[Array, Array]:
    """A system with the same misfit for every model, and at most one row more than it has columns."""
    if len(A) <= A.shape[1] + 1:
        return A, b
    triangle = np.asarray(np.linalg.qr(np.column_stack([A, b]), mode="r"))
    return triangle[:, :-1], triangle[:, -1]


def _reweighted(dual: Dual, point: Point, thresholds: Array) -> tuple[Point, bool]:
    """Each pass replaces the penalty by the parabola that touches it from above, so that the objective only falls."""
    for _ in range(MOST_REWEIGHTINGS):
        before = point.x / thresholds
        variances = (1 + np.minimum(np.abs(before), FREE_BEYOND) ** 2) ** 2
        point, solved = replace(dual, variances=variances).solve(point.multipliers)
        change = np.abs(point.x / thresholds - before).max()
        if not solved or change <= SETTLED * np.abs(before).max():
            return point, solved
    return point, False


def _search(
    A: Array, b: Array, low: Array, high: Array, thresholds: Array | None, damping: float | None, misfit: float
) -> tuple[Array, tuple[Note, ...]]:
    """x, the weighted distance from the reference, with its notes. `misfit` is zero when the damping is given."""
    nearest = np.clip(0.0, low, high)
    left = b - A @ nearest
    size = float(np.linalg.norm(A))
    if np.linalg.norm(left) <= misfit:
        return nearest, (PRIOR_FITS,) if damping is None else ()
    if not size:
        return nearest, (NOT_REACHED,) if damping is None else ()

    notes: list[Note] = []
    least = FAINTEST * size
    if damping is not None and damping < least:
        too_faint = Caution(
            "A damping under {least:.3g} would be lost in rounding here, so that was used instead.",
            kind="damping_raised",
            least=least,
        )
        notes.append(too_faint)
    alpha = (max(damping or 0.0, least) / size) ** 2
    dual = Dual(A / size, b / size, low, high, np.ones(len(low)), alpha, misfit / size)
    point, solved = dual.solve(left / size)
    if solved and damping is None and point.alpha == alpha:
        return point.x, (NOT_REACHED,)
    if solved and thresholds is not None:
        point, solved = _reweighted(dual, point, thresholds)
    if not solved:
        notes.append(NOT_FINISHED)
    return point.x, tuple(notes)


@paired
def minimum_support(
    G: MatrixLike,
    d: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    threshold: float | None = None,
    damping: float | None = None,
    cell_weights: ArrayLike | None = None,
    reference: ArrayLike | None = None,
    bounds: Bounds | None = None,
    noise: float | None = None,
) -> Estimate:
    """A compact model, which minimises eᵀWe + ε² Σ wⱼ² uⱼ² δ²/(uⱼ² + δ²), where u = m − m_ref.

    A cell well within δ of the reference is damped as by its length. One well beyond costs the same whatever its
    value, so the sum counts such cells. Without bounds, a few cells take extreme values. The objective has many
    minima: this is the one that reweighting reaches from the damped model, to about four digits.

    Parameters
    ----------
    G, d
        The N × M matrix and the N data.
    sigma, noise
        As for `least_squares`.
    threshold
        δ, in the unit of the model. Without it the penalty is the length Σ wⱼ² uⱼ², whose minimum is unique.
    damping
        ε. Without it, each pass takes the one that makes χ² = N, which needs `sigma` or `noise`.
    cell_weights
        w, all above zero; 1 by default. Depth weighting is w = depth^(−β/2).
    reference
        m_ref, a number or a vector; zero by default.
    bounds
        (low, high), each a number, a vector or None.

    Returns
    -------
    Estimate
        It has no covariance. If χ² = N is out of reach, it is the closest fit found, without reweighting, and has a
        `Caution` of the kind "misfit_not_reached".

    Examples
    --------
    >>> minimum_support([[1, 2, 1]], [6], 0.001).model.round(2)
    array([1., 2., 1.])
    >>> minimum_support([[1, 2, 1]], [6], 0.001, threshold=0.1).model.round(2)
    array([0., 3., 0.])
    """
    matrix = check.dense(G, "G")
    rows, columns = matrix.shape
    data, errors = check.data(d, rows), weighting(rows, sigma, None, None, noise)
    weights, origin = _cell_weights(cell_weights, columns), check.model(reference, columns, "reference")
    low, high = check.bounds((None, None) if bounds is None else bounds, columns)
    thresholds = None if threshold is None else weights * check.amount(threshold, "threshold", zero=False)
    if damping is not None:
        damping, misfit = check.amount(damping, "damping"), 0.0
    elif errors.noise:
        misfit = errors.noise * rows**0.5
    else:
        raise InversionError("Give a damping, or else sigma or noise, so that χ² = N can set it.", kind="no_noise")

    A, b = _fewer_rows(errors.whiten(matrix) / weights, errors.whiten(data - matrix @ origin))
    lowest, highest = weights * (low - origin), weights * (high - origin)
    x, notes = _search(A, b, lowest, highest, thresholds, damping, misfit)
    model = np.select([x <= lowest, x >= highest], [low, high], np.clip(origin + x / weights, low, high))
    return from_model(matrix, data, model, errors, NOT_LINEAR, notes)
