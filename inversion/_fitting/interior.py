"""A first guess at which bounds hold and which differences vanish, by a primal-dual interior-point method.

It is Mehrotra's predictor and corrector. The active-set method starts from the guess, which affects only its speed.
"""

from dataclasses import dataclass

import numpy as np
from propcache import cached_property
from scipy import linalg, sparse

from .._svd.factors import triangle
from .._svd.scaling import column_units, largest
from .._types import Array, Mask
from .constraints import Rows, solve_for

MOST_STEPS = 100


@dataclass(eq=False)
class Guess:
    """A model within the bounds, and the constraints that are taken to hold at the answer."""

    model: Array
    at_low: Mask
    at_high: Mask
    flat: Mask
    """The rows of T with Tm = 0."""
    slopes: Array
    """The slope of |Tm| for each row: its sign, or between −1 and 1 where it is flat."""


def plain_guess(model: Array, low: Array, high: Array, T: Array) -> Guess:
    """The guess that nothing holds but the bounds that the model is on."""
    at_low = model <= low
    return Guess(model, at_low, (model >= high) & ~at_low, np.zeros(len(T), bool), np.where(T @ model < 0, -1.0, 1.0))


def guess(A: Array, b: Array, equality: Rows, low: Array, high: Array, T: Array, feasible: Array) -> Guess:
    """Nearly minimise ‖Am − b‖² + ‖Tm‖₁ subject to Hm = h and low ≤ m ≤ high, which the model `feasible` satisfies."""
    columns = A.shape[1]
    pinned = low == high
    H, h = np.vstack([equality[0], np.eye(columns)[pinned]]), np.r_[equality[1], low[pinned]]

    # Change units so that the columns of A, and the solution, are of order one.
    norms = column_units(A, T, H)
    norms *= np.maximum(np.linalg.norm(A / norms, axis=0), 1)
    size = max(float(linalg.norm(b)), np.abs(feasible * norms).max()) or 1.0
    unit = size / norms

    start, basis = np.zeros(columns), None
    if len(H):
        basis = np.linalg.qr(solve_for(H * unit, h, np.ones(columns)).basis)[0]
        start = feasible / unit
    lower, upper = np.where(pinned, -np.inf, low / unit), np.where(pinned, np.inf, high / unit)
    programme = _Programme(A / norms, b / size, basis, lower, upper, T * (unit / size) / (2 * size))
    if not len(programme.e) or (basis is not None and not basis.size):
        return plain_guess(feasible, low, high, T)
    with np.errstate(all="ignore"):
        found = programme.solve(start)
    if not np.isfinite(found.model).all() or not np.isfinite(found.slopes).all():
        return plain_guess(feasible, low, high, T)
    found.model = np.clip(found.model * unit, low, high)
    found.at_low |= pinned
    return found


class _Programme:
    """Minimise ½‖Ax − b‖² + cost · t over y = (x, t), with Cy ≥ e standing for −t ≤ Tx ≤ t and the bounds."""

    def __init__(self, A: Array, b: Array, basis: Array | None, low: Array, high: Array, T: Array) -> None:
        self.n, self.k = A.shape[1], len(T)
        self.A, self.b, self.basis = A, b, basis
        self.normal = A.T @ A
        self.below, self.above = np.flatnonzero(np.isfinite(low)), np.flatnonzero(np.isfinite(high))
        self.bounded = np.r_[self.below, self.above]
        self.inward = np.r_[np.ones(len(self.below)), -np.ones(len(self.above))]
        self.e = np.r_[np.zeros(2 * self.k), low[self.below], -high[self.above]]
        cost = largest(T, 1)
        self.T = T / cost[:, None]
        self._links = sparse.csr_array(self.T)
        self._links_back = sparse.csr_array(self._links.T)
        # Past a finite weight Tx is as small as it can be, and more weight would only drown the misfit in rounding.
        self.excess = max(1.0, cost.min() / (1e3 * self.n)) if self.k else 1.0
        self.cost = cost / self.excess

    def _constraints(self, y: Array) -> Array:
        """Cy."""
        x, t = y[: self.n], y[self.n :]
        differences = self._links @ x
        return np.concatenate([t - differences, t + differences, self.inward * x[self.bounded]])

    def _forces(self, dual: Array) -> Array:
        """Cᵀ · dual."""
        minus, plus, walls = dual[: self.k], dual[self.k : 2 * self.k], dual[2 * self.k :]
        on_x = self._links_back @ (plus - minus) + np.bincount(self.bounded, self.inward * walls, self.n)
        return np.concatenate([on_x, minus + plus])

    def solve(self, start: Array) -> Guess:
        n, k = self.n, self.k
        y = np.r_[start, np.ones(k)]
        slack = np.maximum(self._constraints(y) - self.e, 1)
        dual = np.r_[self.cost / 2, self.cost / 2, 1 / slack[2 * k :]]
        infeasible, active = 1.0, np.zeros(len(slack), dtype=bool)
        for _ in range(MOST_STEPS):
            misfit = self.A @ y[:n] - self.b
            gap = slack @ dual
            if infeasible < 1e-9 and gap < 1e-12 * (misfit @ misfit + self.cost @ y[n:]) + 1e-24:
                break
            stationarity = np.concatenate([misfit @ self.A, self.cost]) - self._forces(dual)
            feasibility = self._constraints(y) - self.e - slack
            factor = self._factorise(dual / slack)

            # Predict with the aim of closing the whole gap, then correct by how far that step could go.
            dy, ds, dz = self._step(factor, slack, dual, stationarity, feasibility, -slack * dual)
            length = _longest(slack, ds, dual, dz)
            centring = ((slack + length * ds) @ (dual + length * dz) / gap) ** 3
            target = centring * gap / len(slack) - slack * dual - length * ds * dz
            dy, ds, dz = self._step(factor, slack, dual, stationarity, feasibility, target)
            length = _longest(slack, ds, dual, dz)
            if not np.isfinite(dy).all():
                break

            active = ds / slack < dz / dual  # of a slack and its dual, the one that falls faster ends at zero
            y, slack, dual = y + length * dy, slack + length * ds, dual + length * dz
            infeasible *= 1 - length
        return self._read(y[:n], dual, active)

    @cached_property
    def _triangle(self) -> Array:
        """A square triangle with the same ‖Ax‖, for x in the span of the basis."""
        top = triangle(self.A if self.basis is None else self.A @ self.basis)
        square = np.zeros((top.shape[1], top.shape[1]))
        square[: len(top)] = top
        return square

    def _factorise(self, weight: Array) -> Array:
        """Eliminating t leaves AᵀA + Tᵀ diag(links) T + diag(walls) for x. This is its Cholesky factor."""
        n, k = self.n, self.k
        minus, plus = weight[:k], weight[k : 2 * k]
        links = 4 * minus * plus / (minus + plus)
        walls = np.bincount(self.bounded, weight[2 * k :], n) + 1e-26
        if self.basis is None:
            matrix = self.normal + self._links_back @ (links[:, None] * self.T) if k else self.normal.copy()
            matrix[np.diag_indices(n)] += walls
            factor, failed = linalg.lapack.dpotrf(matrix, clean=False)
            if not failed and (np.diag(factor) ** 2 > 1e-12 * np.diag(matrix)).all():
                return np.asarray(factor)
        # Where the matrix itself would be lost in rounding, the slower QR of its square root is not.
        rows, triangular_rows = np.vstack([np.sqrt(links)[:, None] * self.T, np.diag(np.sqrt(walls))]), n
        if self.basis is not None:
            rows, triangular_rows = rows @ self.basis, 0
        return np.asarray(linalg.lapack.dtpqrt(triangular_rows, min(16, rows.shape[1]), self._triangle, rows)[0])

    def _step(
        self, factor: Array, slack: Array, dual: Array, stationarity: Array, feasibility: Array, target: Array
    ) -> tuple[Array, Array, Array]:
        """Newton's changes of y, the slacks and the duals, toward changing slack · dual by `target`."""
        n, k = self.n, self.k
        weight = dual / slack
        minus, plus = weight[:k], weight[k : 2 * k]
        side = self._forces(target / slack - weight * feasibility) - stationarity
        reduced = side[:n] - self._links_back @ ((plus - minus) / (plus + minus) * side[n:])
        if self.basis is None:
            dx = linalg.lapack.dpotrs(factor, reduced)[0]
        else:
            dx = self.basis @ linalg.lapack.dpotrs(factor, self.basis.T @ reduced)[0]
        dt = (side[n:] - (plus - minus) * (self._links @ dx)) / (plus + minus)
        dy = np.concatenate([dx, dt])
        ds = self._constraints(dy) + feasibility
        return dy, ds, target / slack - weight * ds

    def _read(self, x: Array, dual: Array, active: Mask) -> Guess:
        n, k = self.n, self.k
        at_low, at_high = np.zeros(n, dtype=bool), np.zeros(n, dtype=bool)
        at_low[self.below] = active[2 * k : 2 * k + len(self.below)]
        at_high[self.above] = active[2 * k + len(self.below) :]
        both = at_low & at_high
        flat = active[:k] & active[k : 2 * k]
        between = (dual[:k] - dual[k : 2 * k]) / (dual[:k] + dual[k : 2 * k]) / self.excess
        signs = np.where(self.T @ x < 0, -1.0, 1.0)
        return Guess(x, at_low & ~both, at_high & ~both, flat, np.where(flat, between, signs))


def _longest(slack: Array, ds: Array, dual: Array, dz: Array) -> float:
    """The longest step, up to 1, that stops just short of making a slack or a dual zero."""
    fastest_fall = max(-(ds / slack).min(), -(dz / dual).min())
    return 1 / max(1.0, float(fastest_fall) / 0.995)
