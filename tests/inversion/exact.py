"""An independent reference: the normal equations and their dual, in so many digits that no scaling matters."""

import mpmath
import numpy as np

LIMIT = mpmath.mpf("1e-45")
"""Stands for a damping of 0."""


def _exact(values):
    return np.frompyfunc(mpmath.mpf, 1, 1)(np.asarray(values, float))


def _solve(A, B):
    """Gauss–Jordan without pivoting, for a positive definite A."""
    work = np.column_stack([A, B])
    for row in range(len(A)):
        work[row] = work[row] / work[row, row]
        others = np.arange(len(A)) != row
        work[others] -= np.outer(work[others, row], work[row])
    return work[:, len(A) :]


def _box_minimum(Q, c, low, high):
    """Minimise ½yᵀQy − c·y for low ≤ y ≤ high, from y = 0."""
    y = 0 * c
    held = (low == 0).astype(bool)
    while True:
        step = 0 * y
        step[~held] = _solve(Q[np.ix_(~held, ~held)], (c - Q @ y)[~held])[:, 0]
        walls = np.where(step > 0, high, low)
        room = [(wall - at) / move if move else mpmath.inf for wall, at, move in zip(walls, y, step, strict=True)]
        first = int(np.argmin(room))
        if room[first] < 1:
            y = y + step * room[first]
            y[first], held[first] = walls[first], True
            continue
        y = y + step
        inward = np.where(held, np.where(y == low, 1, -1) * (c - Q @ y), 0)
        if inward.max() <= mpmath.mpf("1e-330"):
            return y
        held[np.argmax(inward)] = False


def minimise(G, d, sigma=1.0, damping=0.0, D=None, reference=0.0, equality=None, bounds=None, T=None):
    """The model and the multipliers for ‖(d − Gm)/σ‖² + ε²‖D(m − m_ref)‖² + ‖Tm‖₁, with Hm = h and bounds."""
    columns = np.shape(G)[1]
    eye = np.eye(columns)
    H, h = equality or (eye[:0], [])
    low, high = (np.broadcast_to(side, columns) for side in bounds or (-np.inf, np.inf))
    T = eye[:0] if T is None else T
    with mpmath.workdps(700):
        sigma = _exact(np.broadcast_to(sigma, len(d)))
        A, b = _exact(G) / sigma[:, None], _exact(d) / sigma
        penalty = _exact(eye if D is None else D) * (mpmath.mpf(damping) or LIMIT)
        # Adding ‖Hm − h‖² changes nothing where Hm = h, and makes the matrix regular.
        rows = np.vstack([A, penalty, _exact(H)])
        normal = rows.T @ rows
        side = rows.T @ np.r_[b, penalty @ _exact(np.broadcast_to(reference, columns)), _exact(h)]

        below, above = np.isfinite(low), np.isfinite(high)
        C = _exact(np.vstack([H, -eye[below], eye[above], T]))
        solved = _solve(normal, np.column_stack([side, C.T]))
        model, responses = solved[:, 0], solved[:, 1:]
        if not len(C):
            return model.astype(float), np.empty(0)
        counts = [len(H), below.sum() + above.sum(), len(T)]
        targets = _exact(np.r_[h, -low[below], high[above], np.zeros(len(T))])
        dual = C @ responses + _exact(np.eye(len(C))) * mpmath.mpf("1e-150")
        limits = _exact(np.repeat([-np.inf, 0, -0.5], counts)), _exact(np.repeat([np.inf, np.inf, 0.5], counts))
        y = _box_minimum(dual, C @ model - targets, *limits)
        return (model - responses @ y).astype(float), y[: len(H)].astype(float)
