"""Quick ways to a minimum under bounds or total variation, for a problem whose normal equations are well conditioned.

Both rest on block principal pivoting (Júdice and Pires, 1994), which changes every wrongly held bound at once and so
needs few factorisations. Where either has a doubt it gives None, and the careful methods take over.
"""

import numpy as np
from scipy.linalg import lapack

from .._svd.scaling import power_of_two
from .._types import Array, Mask
from .face import Objective
from .interior import Guess

MOST_PIVOTS = 60
LEAST_RECIPROCAL_CONDITION = 1e-8
CLEAR = 1e-10
"""The share of its terms by which a pull must differ from zero to be beyond doubt."""


def _factor(matrix: Array) -> Array | None:
    """The Cholesky factor, if the matrix is well conditioned once its diagonal is scaled."""
    if not np.isfinite(matrix).all() or np.diag(matrix).min() < 1e-200:
        return None
    units = power_of_two(np.sqrt(np.diag(matrix)))
    scaled = matrix / units / units[:, None]
    factor, failed = lapack.dpotrf(scaled)
    if failed or lapack.dpocon(factor, np.abs(scaled).sum(axis=0).max())[0] < LEAST_RECIPROCAL_CONDITION:
        return None
    return np.asarray(factor * units)


def _pivot(matrix: Array, side: Array, low: Array, high: Array) -> tuple[Array, Mask, Mask, Array] | None:
    """The least xᵀ matrix x / 2 − side · x within the bounds, which of those hold, and the factor for the rest."""
    at_low, at_high = np.zeros((2, len(side)), dtype=bool)
    fewest, patience = len(side) + 1, 0
    for _ in range(MOST_PIVOTS):
        x = np.where(at_low, low, np.where(at_high, high, 0.0))
        free, factor = np.flatnonzero(~(at_low | at_high)), np.empty((0, 0))
        if len(free):
            rows = matrix[free]
            factor, solved, failed = lapack.dposv(rows[:, free], side[free] - rows @ x, overwrite_a=True)
            if failed:
                return None
            x[free] = solved
        pull = side - matrix @ x
        to_low, to_high = x < low, x > high
        wrong = to_low | to_high | (at_low & (pull > 0)) | (at_high & (pull < 0))
        count = np.count_nonzero(wrong)
        if not count:
            return x, at_low, at_high, factor
        patience = 5 if count < fewest else patience - 1
        fewest = min(fewest, int(count))
        if patience < 0:  # changing only the last cannot go round in circles
            wrong[: np.flatnonzero(wrong)[-1]] = False
        at_low, at_high = np.where(wrong, to_low, at_low), np.where(wrong, to_high, at_high)
    return None


def _normal_equations(objective: Objective) -> tuple[Array, Array, Array] | None:
    """Their matrix, their right side and the matrix's factor."""
    A, D = objective.A, objective.dense_D
    with np.errstate(all="ignore"):
        penalty = objective.damped(D if objective.D is None else D.T @ D)
        matrix, side = A.T @ A + penalty, objective.b @ A + penalty @ objective.reference
        factor = _factor(matrix)
    return None if factor is None or not np.isfinite(side).all() else (matrix, side, factor)


def within_bounds(objective: Objective) -> Array | None:
    """The minimum under bounds alone, where it is plain which of them hold."""
    A, D, low, high = objective.A, objective.dense_D, objective.low, objective.high
    if len(objective.T) or len(objective.H) or not objective.damping or (low == high).any():
        return None
    normal = _normal_equations(objective)
    found = None if normal is None else _pivot(normal[0], normal[1], low, high)
    if normal is None or found is None:
        return None
    model, at_low, at_high, factor = found
    free = ~(at_low | at_high)

    def pulls() -> Array:
        return np.asarray((objective.b - A @ model) @ A - objective.damped((D @ (model - objective.reference)) @ D))

    if free.any():  # the true residuals win back the digits that the normal equations lose
        model[free] += lapack.dpotrs(factor, pulls()[free])[0]
    pull, doubt = pulls(), CLEAR * (np.abs(normal[0]) @ np.abs(model) + np.abs(normal[1]))
    margin = doubt / np.diag(normal[0])
    is_inside = (model > low + margin) & (model < high - margin)
    is_pressed = (at_low & (pull < -doubt)) | (at_high & (pull > doubt))
    return model if (is_inside | is_pressed).all() else None


def variation_guess(objective: Objective) -> Guess | None:
    """For total variation alone, with independent rows of T. Its dual has only bounds: slopes between −1 and 1."""
    T, size = objective.T, len(objective.low)
    has_bounds = np.isfinite(objective.low).any() or np.isfinite(objective.high).any()
    if has_bounds or len(objective.H) or not objective.damping or not 0 < len(T) <= size:
        return None
    if (normal := _normal_equations(objective)) is None:
        return None
    _matrix, side, factor = normal
    with np.errstate(all="ignore"):
        smooth, responses = lapack.dpotrs(factor, side)[0], lapack.dpotrs(factor, T.T / 2)[0]
        found = _pivot(T @ responses, T @ smooth, -np.ones(len(T)), np.ones(len(T)))
    if found is None or not np.isfinite(found[0]).all():
        return None
    slopes, falling, rising, _factor_of_the_dual = found
    return Guess(smooth - responses @ slopes, np.zeros(size, bool), np.zeros(size, bool), ~(falling | rising), slopes)
