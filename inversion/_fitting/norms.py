"""Fits in norms other than L2."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from scipy import linalg, optimize

from .. import _checks as check
from .._checks import Array, Matrix
from .._errors import InversionError
from .._weighting import weighting
from .least_squares import least_squares


@dataclass(frozen=True, eq=False)
class NormFit:
    """The model that minimises `misfit`, the Lp norm of the residuals over sigma."""

    model: Array
    predicted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    p: float
    misfit: float


def _order(p: Any) -> float:
    if not (isinstance(p, Real) and float(p) >= 1):
        raise InversionError(f"p must be at least 1, or infinity, not {p!r}. Below 1 the misfit has many minima.")
    return float(p)


def _norm(values: Array, p: float) -> Any:
    """The Lp norm along the last axis, without overflow."""
    sizes = np.abs(values)
    if p == 1:
        return sizes.sum(axis=-1)
    top = sizes.max(axis=-1, keepdims=True)
    if p == np.inf:
        return top[..., 0]
    return top[..., 0] * np.sum((sizes / np.where(top > 0, top, 1)) ** p, axis=-1) ** (1 / p)


def lp_fit(G: Matrix, d: Any, p: float, sigma: Any = None) -> NormFit:
    """Minimise (Σ |eᵢ/σᵢ|ᵖ)^(1/p), for 1 ≤ p ≤ ∞.

    L1 and L∞ are solved exactly by linear programming, other norms by Newton's method.

    Examples
    --------
    >>> lp_fit([[1], [1], [1]], [1, 2, 100], 1).model.round(12)  # the median
    array([2.])
    """
    p = _order(p)
    G = check.dense(G)
    d = check.data(d, len(G))
    start = least_squares(G, d, sigma)
    noise = weighting(len(G), sigma)
    model, residuals = start.model, start.residuals
    whitened = noise.whiten(residuals)
    if p != 2 and whitened.any():
        # A correction to the L2 answer, in an orthonormal basis and in units of the residual, is well scaled.
        Q, R = linalg.qr(noise.whiten(G), mode="economic")
        unit = np.abs(whitened).max()
        r = whitened / unit
        step = unit * (_least_absolute(Q, r) if p == 1 else _minimax(Q, r) if p > 1e12 else _newton(Q, r, p))
        model = model + linalg.solve_triangular(R, step)
        residuals = residuals - noise.colour(Q @ step)
        for _ in range(3 if p == 1 else 0):
            # Huge outliers hide the other residuals in rounding. Only their signs matter, so clip them and go again.
            whitened = noise.whiten(d - G @ model)
            cap = 1e4 * np.median(np.abs(whitened))
            if not 0 < cap < np.abs(whitened).max():
                break
            step = cap * _least_absolute(Q, np.clip(whitened / cap, -1, 1))
            if np.abs(Q @ step).max() > cap / 2:
                break
            model = model + linalg.solve_triangular(R, step)
            residuals = d - G @ model
    return NormFit(model, d - residuals, residuals, p, float(_norm(noise.whiten(residuals), p)))


def _programme(cost: Array, **constraints: Any) -> Any:
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": False}
    result = optimize.linprog(
        cost, method="highs-ipm" if len(cost) > 2000 else "highs-ds", options=tight, **constraints
    )
    if not result.success:
        raise InversionError(f"Linear programming failed ({result.message}). Try a p slightly away from 1 or ∞.")
    return result


def _least_absolute(Q: Array, r: Array) -> Array:
    """The dual has M rows, whatever N is: maximise r·y with Qᵀy = 0 and |y| ≤ 1."""
    return -_programme(-r, A_eq=Q.T, b_eq=np.zeros(Q.shape[1]), bounds=(-1, 1)).eqlin.marginals


def _minimax(Q: Array, r: Array) -> Array:
    """Only a few data touch the band, so start from the worst and add any that the answer leaves outside."""
    columns = Q.shape[1]
    batch = 50 * columns
    rows = np.argsort(-np.abs(r))[:batch]
    while True:
        ones = np.ones((len(rows), 1))
        sides = np.block([[Q[rows], -ones], [-Q[rows], -ones]])
        found = _programme(np.eye(columns + 1)[-1], A_ub=sides, b_ub=np.r_[r[rows], -r[rows]], bounds=(None, None)).x
        sizes = np.abs(r - Q @ found[:-1])
        outside = np.flatnonzero(sizes > sizes[rows].max() + 1e-14)
        if not len(outside):
            return found[:-1]
        rows = np.r_[rows, outside[np.argsort(-sizes[outside])[:batch]]]


def _newton(Q: Array, r: Array, p: float) -> Array:
    """Minimise Σ (e² + δ²)^(p/2), easing δ down to 0 when p < 2 and the power up to p when p > 2."""
    if p < 2:
        stages = [(p, 10.0**-digits) for digits in (1, 3, 5, 7, 9, 11, 14)]
    else:
        stages = [(power, 1e-100) for power in np.geomspace(2, p, int(np.log2(p)) + 1)[1:]]
    step = np.zeros(Q.shape[1])
    for stage, (power, smoothing) in enumerate(stages, 1):
        for _ in range(60):
            e = r - Q @ step
            squares = e**2 + smoothing**2
            top = squares.max()
            weights = (squares / top) ** (power / 2 - 1)
            curvature = np.sqrt(weights * (1 + (power - 2) * e**2 / squares) + 1e-30)
            direction = np.linalg.lstsq(Q * curvature[:, None], weights * e / curvature)[0]
            moved, now, length = Q @ direction, _norm(np.sqrt(squares), power), 1.0
            while length > 1e-15 and _norm(np.hypot(e - length * moved, smoothing), power) > now * (1 + 1e-15):
                length /= 3
            step += length * direction
            if length * np.abs(moved).max() < (
                1e-14 if stage == len(stages) else max(smoothing, 1e-3 / power * (p > 2))
            ):
                break
    return step


def misfit_surface(G: Matrix, d: Any, first: Any, second: Any, p: float = 2, sigma: Any = None) -> Array:
    """The Lp misfit of a two-parameter problem; entry (i, j) is that of the model (first[i], second[j])."""
    p, G = _order(p), check.dense(G)
    if G.shape[1] != 2:
        raise InversionError(f"A misfit surface needs exactly 2 parameters, but G has {G.shape[1]} columns.")
    noise = weighting(len(G), sigma)
    A, b = noise.whiten(G), noise.whiten(check.data(d, len(G)))
    rest = b - np.outer(check.vector(second, "second"), A[:, 1])
    return np.array([_norm(rest - value * A[:, 0], p) for value in check.vector(first, "first")])
