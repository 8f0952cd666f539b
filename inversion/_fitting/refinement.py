"""Full-rank least squares to the last digit: QR with scaled columns, then iterative refinement.

The gradient AᵀW(d − Ax) and the solution are carried in extended precision, and the R of the QR factorisation
turns each gradient into a correction. Every step gains about −log₁₀(cond × 1e-16) digits, however large the
residual. Rows are visited in blocks that stay in the cache, and Q is never stored.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from .._checks import EPS, Array
from .._errors import InversionError
from . import extended
from .extended import Pair

MOST_STEPS = 12


@dataclass(frozen=True, eq=False)
class Design:
    """A matrix with entries in −1…1, read as `block(rows)`: the transpose of those rows, as (high, low)."""

    rows: int
    columns: int
    block: Callable[[slice], tuple[Array, Array | float]]

    def dense(self) -> Array:
        return self.block(slice(None))[0].T


@dataclass(frozen=True, eq=False)
class Solution:
    model: Pair
    residuals: Array
    root: Array
    """root · rootᵀ = (AᵀWA)⁻¹."""


def triangle(A: Array) -> Array:
    """The R of a QR factorisation."""
    return np.asarray(np.linalg.qr(A, mode="r"))


def scaled_design(G: Array) -> tuple[Design, Array]:
    """G over a power of two for each column, and those powers."""
    scale = extended.power_of_two(np.array([extended.largest(column) for column in G.T]))
    return Design(len(G), len(scale), lambda rows: (np.divide(G[rows].T, scale[:, None], order="C"), 0.0)), scale


def require_unique(R: Array, rows: int) -> float:
    """The condition number with unit columns; raises when they depend on one another to rounding."""
    columns = R.shape[1]
    norms = np.linalg.norm(R, axis=0)
    values = linalg.svdvals(R / np.where(norms > 0, norms, 1), check_finite=False)
    rank = int(np.sum(values > 2 * EPS * max(columns, np.sqrt(rows)) * values[0]))
    if rank < columns:
        few = f"Too few data ({rows}) for {columns} parameters. " if rows < columns else ""
        raise InversionError(
            f"{few}The answer is not unique: G has rank {rank} but {columns} columns, so many models fit equally "
            "well. Use minimum_length, svd or Tikhonov to pick one."
        )
    return float(values[0] / values[-1])


def solve(design: Design, d: Array, root_weights: Array | None = None) -> Solution:
    """Minimise Σ (root_weightsᵢ (d − Ax)ᵢ)²."""
    size = int(np.clip(2**16 // design.columns, 2048, extended.MOST_TERMS))
    blocks = [slice(start, start + size) for start in range(0, design.rows, size)]
    unit = extended.power_of_two(extended.largest(d))
    d = d / unit
    heaviest = 1.0
    if root_weights is not None:
        heaviest = root_weights.max()
        root_weights = None if root_weights.min() == heaviest else root_weights / heaviest

    stacked = _reduce(design, d, root_weights, blocks)
    R = stacked[: design.columns, :-1]
    condition = require_unique(R, design.rows)
    x: Pair = linalg.solve_triangular(R, stacked[: design.columns, -1]), np.zeros(design.columns)

    residuals, previous = np.empty(design.rows), np.inf
    for _ in range(MOST_STEPS):
        gradient = _gradient(design, d, root_weights, blocks, x, residuals)
        step = linalg.cho_solve((R, False), gradient, check_finite=False)
        x = extended.two_sum(x[0], x[1] + step)
        change = float(np.linalg.norm(R @ step))
        if change > previous / 2 or condition**2 * EPS * np.linalg.norm(step) <= 1e-26 * np.linalg.norm(x[0]):
            break
        previous = change
    for rows in blocks:
        residuals[rows] -= step @ design.block(rows)[0]
    residuals *= unit
    root = linalg.solve_triangular(R, np.eye(design.columns)) / heaviest
    return Solution((x[0] * unit, x[1] * unit), residuals, root)


def _reduce(design: Design, d: Array, root_weights: Array | None, blocks: list[slice]) -> Array:
    """The R of the weighted [A d], from those of its blocks."""
    triangles = []
    for rows in blocks:
        block = np.vstack([design.block(rows)[0], d[rows]])
        if root_weights is not None:
            block *= root_weights[rows]
        factored = linalg.lapack.dgeqrf(block.T, lwork=32 * len(block), overwrite_a=True)[0]
        triangles.append(np.triu(factored[: len(block)]))
    return triangles[0] if len(triangles) == 1 else triangle(np.vstack(triangles))


def _gradient(
    design: Design, d: Array, root_weights: Array | None, blocks: list[slice], x: Pair, residuals: Array
) -> Array:
    """AᵀW(d − Ax); also fills `residuals`."""
    total, error = np.zeros(design.columns), np.zeros(design.columns)
    for rows in blocks:
        matrix = extended.slices(*design.block(rows), 1.0)
        minus_high, minus_low = extended.product((-x[0], -x[1]), matrix)
        high, low = extended.two_sum(d[rows], minus_high)
        high, low = extended.two_sum(high, low + minus_low)
        residuals[rows] = high
        if root_weights is not None:
            weights = root_weights[rows] ** 2
            high, lost = extended.two_product(high, weights)
            low = low * weights + lost
        high, low = extended.product((high, low), matrix.transpose(0, 2, 1))
        total, lost = extended.two_sum(total, high)
        error += lost + low
    return total + error
