"""Minimising ‖r − Qy‖ₚ. With an orthonormal Q and an r of size 1, no tolerance here depends on units."""

from typing import Literal

import numpy as np
from scipy import linalg, optimize

from .._errors import InversionError
from .._svd.scaling import largest, power_of_two
from .._types import Array, Indices
from . import vertices

BLUNDER = 1e4
"""A residual this many times the median hides the others from the solver."""


def norm(values: Array, p: float) -> Array:
    """The Lp norm along the last axis, without overflow."""
    sizes = np.abs(values)
    if p == 1:
        return np.asarray(sizes.sum(axis=-1))
    top = sizes.max(axis=-1, keepdims=True)
    if p == np.inf:
        return np.asarray(top[..., 0])
    relative = sizes / np.where(top > 0, top, 1)
    return np.asarray(top[..., 0] * np.sum(relative**p, axis=-1) ** (1 / p))


class Orthonormal:
    """A QR factorisation with the heavy rows first and pivoted columns, which keeps the digits of the light rows."""

    def __init__(self, A: Array) -> None:
        self._units = power_of_two(largest(A, 0))
        scaled = A / self._units
        order = np.argsort(-largest(scaled, 1))
        Q, self._R, self._pivots = linalg.qr(scaled[order], mode="economic", pivoting=True)
        self.Q = np.empty(A.shape)
        self.Q[order] = Q

    def to_model(self, y: Array) -> Array:
        """The m with Am = Qy."""
        model = np.empty(len(y))
        model[self._pivots] = linalg.solve_triangular(self._R, y)
        return model / self._units


def correction(A: Array, residuals: Array, p: float) -> Array:
    """The change of the model that minimises ‖residuals − A · change‖ₚ."""
    basis = Orthonormal(A)
    unit = np.abs(residuals).max()
    if p == 1:
        y = _least_absolute(basis.Q, residuals / unit)
    elif p > 1e12:
        y = _minimax(basis.Q, residuals / unit)
    else:
        y = _newton(basis.Q, residuals / unit, p)
    return basis.to_model(unit * y)


def has_blunders(residuals: Array) -> bool:
    sizes = np.abs(residuals)
    return bool(0 < BLUNDER * np.median(sizes) < sizes.max())


def past_blunders(A: Array, b: Array, model: Array) -> Array:
    """Improve an L1 model. Only the signs of huge residuals matter, so clip them and go again."""
    basis = Orthonormal(A)
    for _ in range(8):
        residuals = b - A @ model
        if not has_blunders(residuals):
            break
        cap = BLUNDER * np.median(np.abs(residuals))
        y = cap * _least_absolute(basis.Q, np.clip(residuals / cap, -1, 1))
        if np.abs(basis.Q @ y).max() > cap / 2:  # a clipped residual may have changed its sign
            break
        model = model + basis.to_model(y)
        if np.abs(basis.Q @ y).max() < 1e-8 * cap:
            break
    return model


def _programme(
    cost: Array, bounds: tuple[float | None, float | None], rows: Array, sides: Array, *, equal: bool
) -> tuple[Array, Array]:
    """Minimise cost · x with rows · x equal to, or at most, `sides`. Returns x and the multipliers of equalities."""
    method: Literal["highs-ipm", "highs-ds"] = "highs-ipm" if len(cost) > 2000 else "highs-ds"
    result = optimize.linprog(
        cost,
        A_ub=None if equal else rows,
        b_ub=None if equal else sides,
        A_eq=rows if equal else None,
        b_eq=sides if equal else None,
        bounds=bounds,
        method=method,
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": False},
    )
    if not result.success:
        raise InversionError(
            "Linear programming failed ({reason}). Try a {name} slightly away from 1 or ∞.",
            kind="programme_failed",
            name="p",
            reason=result.message,
        )
    return np.asarray(result.x), np.asarray(result["eqlin"].marginals)


def _least_absolute(Q: Array, r: Array) -> Array:
    """The dual has M rows, whatever N is: maximise r·y with Qᵀy = 0 and |y| ≤ 1."""
    if vertices.is_small(Q) and (quick := vertices.least_absolute(Q, r)) is not None:
        return quick
    return -_programme(-r, (-1, 1), Q.T, np.zeros(Q.shape[1]), equal=True)[1]


def _minimax(Q: Array, r: Array) -> Array:
    """Only a few data touch the band, so start from the worst and add any that the answer leaves outside."""
    if vertices.is_small(Q) and (quick := vertices.minimax(Q, r)) is not None:
        return quick
    columns = Q.shape[1]
    batch = 50 * columns
    width_only = np.r_[np.zeros(columns), 1.0]
    rows: Indices = np.argsort(-np.abs(r))[:batch]
    while True:
        ones = np.ones((len(rows), 1))
        sides = np.block([[Q[rows], -ones], [-Q[rows], -ones]])
        y = _programme(width_only, (None, None), sides, np.r_[r[rows], -r[rows]], equal=False)[0][:-1]
        sizes = np.abs(r - Q @ y)
        outside = np.flatnonzero(sizes > sizes[rows].max() + 1e-14)
        if not len(outside):
            return y
        rows = np.r_[rows, outside[np.argsort(-sizes[outside])[:batch]]]


def _stages(p: float) -> list[tuple[float, float, float]]:
    """The power, the smoothing δ, and the move that is small enough to go on, for each stage on the way to p."""
    if p < 2:
        early = [(p, 10.0**-digits, 10.0**-digits) for digits in (1, 3, 5, 7, 9, 11)]
        return [*early, (p, 1e-14, 1e-14)]
    powers = np.geomspace(2, p, int(np.log2(p)) + 1)[1:-1].tolist()
    return [*((power, 1e-100, 1e-3 / power) for power in powers), (p, 1e-100, 1e-14)]


def _newton(Q: Array, r: Array, p: float) -> Array:
    """Minimise Σ (e² + δ²)^(p/2), easing δ down to 0 when p < 2 and the power up to p when p > 2."""
    y = np.zeros(Q.shape[1])
    for power, smoothing, small_move in _stages(p):
        for _ in range(60):
            e = r - Q @ y
            squares = e**2 + smoothing**2
            weights = (squares / squares.max()) ** (power / 2 - 1)
            curvature = np.sqrt(weights * (1 + (power - 2) * e**2 / squares) + 1e-30)
            direction = np.linalg.lstsq(Q * curvature[:, None], weights * e / curvature)[0]
            moved, now, length = Q @ direction, norm(np.sqrt(squares), power), 1.0
            while length > 1e-15 and norm(np.hypot(e - length * moved, smoothing), power) > now * (1 + 1e-15):
                length /= 3
            y += length * direction
            if length * np.abs(moved).max() < small_move:
                break
    return y
