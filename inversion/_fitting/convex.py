"""Least squares with bounds and a total-variation term: the estimates that are not linear in the data.

A primal-dual interior-point method (Mehrotra's predictor and corrector) gets close. Without total variation an
active-set method then finishes, so that parameters sit exactly on their bounds.
"""

import numpy as np
from scipy import linalg, optimize, sparse

from .._checks import Array
from .._errors import InversionError
from .constraints import eliminate, unit_rows

NOT_LINEAR = (
    "With bounds or total variation the estimate is not linear in the data, so no linear covariance or resolution "
    "holds for it. Solve again for several noise draws to see its spread."
)
Rows = tuple[Array, Array]


def minimise(A: Array, b: Array, equality: Rows | None, bounds: Rows | None, variation: Array | None = None) -> Array:
    """Minimise ‖Am − b‖² + ‖variation · m‖₁ subject to Hm = h and low ≤ m ≤ high."""
    columns = A.shape[1]
    low, high = bounds or (np.full(columns, -np.inf), np.full(columns, np.inf))
    H, h = equality or (np.empty((0, columns)), np.empty(0))
    pinned = low == high
    H, h = np.vstack([H, np.eye(columns)[pinned]]), np.r_[h, low[pinned]]
    T = np.empty((0, columns)) if variation is None else variation[variation.any(axis=1)]

    # Change units so that the columns of A, and the solution, are of order one.
    norms = np.linalg.norm(A, axis=0)
    norms = np.maximum(norms, 1e-3 * norms.max() * (norms == 0)) if norms.any() else np.ones(columns)
    if len(H):
        _require_feasible(H, h, low, high)
    H, h = unit_rows(H / norms, h)
    size = max(float(np.linalg.norm(b)), np.abs(np.clip(0, low, high) * norms).max(), np.abs(h).max(initial=0)) or 1.0
    unit = size / norms
    triangle = np.zeros((columns + 1, columns + 1))
    top = np.linalg.qr(np.column_stack([A / norms, b / size]), mode="r")
    triangle[: len(top)] = top
    R, c = triangle[:-1, :-1], triangle[:-1, -1]
    lower, upper = np.where(pinned, -np.inf, low / unit), np.where(pinned, np.inf, high / unit)

    x = _interior_point(R, c, H, h / size, lower, upper, T * unit / (2 * size**2))
    if not len(T):
        x = _active_set(R, c, H, h / size, np.clip(x, lower, upper), lower, upper)
    return np.where(x <= lower, low, np.where(x >= upper, high, np.clip(x * unit, low, high)))


def _require_feasible(H: Array, h: Array, low: Array, high: Array) -> None:
    # The solver's tolerance is absolute, so the constraints are put in their own units, whatever the data are.
    scale = np.abs(H).max(axis=0)
    scale[scale == 0] = 1
    H, h = unit_rows(H / scale, h)
    eliminate(H, h)
    used, limits = H.any(axis=0), np.column_stack([low, high]) * scale[:, None]
    size = max(np.abs(h).max(), np.abs(np.clip(0, limits[used, 0], limits[used, 1])).max(initial=0)) or 1.0
    if (
        used.any()
        and optimize.linprog(np.zeros(used.sum()), A_eq=H[:, used], b_eq=h / size, bounds=limits[used] / size).status
        == 2
    ):
        raise InversionError(
            "The constraints contradict the bounds: no model within the bounds satisfies Hm = h. "
            "Widen the bounds or change the constraints."
        )


def _interior_point(R: Array, c: Array, H: Array, h: Array, low: Array, high: Array, T: Array) -> Array:
    """Minimise ½‖Rx − c‖² + Σt over y = (x, t), with Cy ≥ e standing for the bounds and −t ≤ Tx ≤ t."""
    n, k = len(c), len(T)
    x, basis = eliminate(H, h) if len(H) else (np.zeros(n), None)
    if basis is not None and not basis.shape[1]:
        return x
    below, above = np.flatnonzero(np.isfinite(low)), np.flatnonzero(np.isfinite(high))
    cost = np.linalg.norm(T, axis=1)
    T = T / cost[:, None]
    # Past a finite weight Tx is as small as it can be, and more weight would only drown the misfit in rounding.
    cost = cost / max(1, cost.min(initial=np.inf) / (1e3 * n)) if k else cost
    pick, links, own = sparse.eye_array(n, n + k, format="csr"), sparse.csr_array(T), sparse.eye_array(k)
    C = sparse.vstack([sparse.hstack([-links, own]), sparse.hstack([links, own]), pick[below], -pick[above]], "csr")
    Ct = C.T.tocsr()
    e = np.r_[np.zeros(2 * k), low[below], -high[above]]
    if not len(e):
        return x
    y = np.r_[x, np.ones(k)]
    slack = np.maximum(C @ y - e, 1)
    dual = np.r_[cost / 2, cost / 2, 1 / slack[2 * k :]]
    free = R if basis is None else np.linalg.qr(R @ basis, mode="r")

    infeasible = 1.0
    for _ in range(100):
        misfit = R @ y[:n] - c
        gap = slack @ dual
        if infeasible < 1e-12 and gap < 1e-13 * (misfit @ misfit + cost @ y[n:]) + 1e-24:
            break
        stationarity, feasibility = np.r_[R.T @ misfit, cost] - Ct @ dual, C @ y - e - slack

        # Eliminating t leaves a least-squares matrix in x, factorised by QR.
        weight = dual / slack
        minus, plus = weight[:k], weight[k : 2 * k]
        walls = np.bincount(np.r_[below, above], weight[2 * k :], n) + 1e-26
        rows = np.vstack([np.sqrt(4 * minus * plus / (minus + plus))[:, None] * T, np.diag(np.sqrt(walls))])
        rows, tail = (rows, n) if basis is None else (rows @ basis, 0)
        factor = linalg.lapack.dtpqrt(tail, min(16, len(free)), free, rows)[0]

        target = -slack * dual
        for _stage in ("predict", "correct"):
            side = Ct @ (target / slack - weight * feasibility) - stationarity
            reduced = side[:n] - T.T @ ((plus - minus) / (plus + minus) * side[n:])
            dx = linalg.cho_solve((factor, False), reduced if basis is None else basis.T @ reduced, check_finite=False)
            dx = dx if basis is None else basis @ dx
            dy = np.r_[dx, (side[n:] - (plus - minus) * (T @ dx)) / (plus + minus)]
            ds = C @ dy + feasibility
            dz = target / slack - weight * ds
            length = 1 / max(1.0, -(ds / slack).min() / 0.995, -(dz / dual).min() / 0.995)
            centring = ((slack + length * ds) @ (dual + length * dz) / gap) ** 3
            target = centring * gap / len(e) - slack * dual - length * ds * dz
        y, slack, dual = y + length * dy, slack + length * ds, dual + length * dz
        infeasible *= 1 - length
    return y[:n]


def _active_set(R: Array, c: Array, H: Array, h: Array, x: Array, low: Array, high: Array) -> Array:
    """From a feasible x: solve for the free parameters, stop at any bound on the way, and free those pulled inward."""
    near = 1e-10 * np.abs(x).max() + 1e-13
    x = np.where(x - low <= near, low, np.where(high - x <= near, high, x))
    held = ((x == low) | (x == high)) & ~(H.any(axis=0) & (np.abs(H @ x - h) > 1e-3 * np.abs(h)).any())
    for _ in range(3 * len(x) + 10):
        moves = linalg.null_space(H[:, ~held]) if len(H) and not held.all() else np.eye(np.sum(~held))
        step = np.zeros(len(x))
        if len(H) and not held.all():
            step[~held] = linalg.lstsq(H[:, ~held], h - H @ x, cond=1e-13)[0]
        if moves.size:
            step[~held] += (
                moves @ linalg.lstsq(R[:, ~held] @ moves, c - R @ (x + step), cond=1e-14, lapack_driver="gelsy")[0]
            )
        wall = np.where(step > 0, high, low)
        room = np.divide(wall - x, step, out=np.full(len(x), np.inf), where=step != 0)
        first = int(np.argmin(room))
        if room[first] < 1:
            x = np.clip(x + room[first] * step, low, high)
            x[first], held[first] = wall[first], True
            continue
        x = x + step
        pull = R.T @ (c - R @ x)
        if len(H) and not held.all():
            pull -= H.T @ linalg.lstsq(H[:, ~held].T, pull[~held])[0]
        inward = np.where(x == low, pull, -pull) * held
        if inward.max() <= 1e-13 * max(1, np.abs(x).max()):
            break
        held[np.argmax(inward)] = False
    return x
