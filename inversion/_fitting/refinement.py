"""Full-rank least squares to the last digit: QR with scaled columns, then iterative refinement.

The gradient AᵀW(d − Ax) and the solution are carried in extended precision, and the R of the QR factorisation
turns each gradient into a correction. Every step gains about −log₁₀(cond × 1e-16) digits, however large the
residual. Rows are visited in blocks that stay in the cache, and Q is never stored.
"""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from scipy import linalg

from .._checks import EPS
from .._errors import InversionError
from .._svd.elimination import eliminate, inverse_triangle, orthogonalise
from .._svd.factors import triangle
from .._svd.scaling import largest, power_of_two, scaled_values, unit_columns
from .._types import Array, Mask
from . import extended
from .extended import Pair

MOST_STEPS = 12


class Design(Protocol):
    """A matrix with entries in −1…1."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def block(self, rows: slice) -> tuple[Array, Array | float]:
        """The transpose of these rows, as (high, low)."""

    def only(self, rows: Mask) -> Self:
        """The design with these rows alone."""


def whole(design: Design) -> Array:
    return design.block(slice(None))[0].T


@dataclass(frozen=True, eq=False)
class Scaled:
    """The design G / scale, with a power of two for each column."""

    G: Array
    scale: Array

    @classmethod
    def of(cls, G: Array, counted: Mask | None = None) -> Self:
        """Rows that are not `counted` have no say in the scale."""
        rows = G if counted is None else G[counted]
        return cls(G, power_of_two(np.array([largest(column, 0) for column in rows.T])))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.G), len(self.scale)

    def block(self, rows: slice) -> tuple[Array, float]:
        return np.divide(self.G[rows].T, self.scale[:, None], order="C"), 0.0

    def only(self, rows: Mask) -> Self:
        return type(self)(self.G[rows], self.scale)


@dataclass(frozen=True, eq=False)
class Solution:
    model: Pair
    predicted: Array
    residuals: Array
    root: Array
    """root · rootᵀ = (AᵀWA)⁻¹."""
    condition: float
    """The condition number, with rows and columns scaled to suit it."""


def rank_tolerance(shape: tuple[int, ...]) -> float:
    """Relative singular values up to this one count as zero, once the columns are scaled."""
    return 2 * EPS * max(shape[1], float(np.sqrt(shape[0])))


def _condition(values: Array, shape: tuple[int, int]) -> float:
    """The ratio of the singular values; infinite when the columns depend on one another to rounding."""
    if len(values) < shape[1] or values[-1] <= rank_tolerance(shape) * values[0]:
        return np.inf
    return float(values[0] / values[-1])


def _not_unique(values: Array, shape: tuple[int, int]) -> InversionError:
    template = (
        "The answer is not unique: {name} has rank {rank} but {columns} columns, so many models fit equally well. "
        "Use minimum_length, svd or Tikhonov to pick one."
    )
    if shape[0] < shape[1]:
        template = (
            "Too few data ({rows}) for {columns} parameters. The answer is not unique: {name} has rank {rank} but "
            "{columns} columns, so many models fit equally well. Use minimum_length, svd or Tikhonov to pick one."
        )
    rank = int(np.sum(values > rank_tolerance(shape) * values[0]))
    return InversionError(template, kind="not_unique", name="G", rank=rank, rows=shape[0], columns=shape[1])


def solve(design: Design, d: Array, root_weights: Array | None = None) -> Solution:
    """Minimise Σ (root_weightsᵢ (d − Ax)ᵢ)², for weights above zero."""
    rows, columns = design.shape
    size = int(np.clip(2**16 // columns, 2048, extended.MOST_TERMS))
    blocks = [slice(start, start + size) for start in range(0, rows, size)]
    unit = float(power_of_two(largest(d, 0)))
    heaviest, relative_weights = 1.0, None
    if root_weights is not None:
        heaviest = root_weights.max()
        if root_weights.min() < heaviest:
            relative_weights = root_weights / heaviest

    scaled_d = d / unit
    stacked = _reduce(design, scaled_d, relative_weights, blocks)
    R = stacked[:columns, :-1]
    values: Array = np.asarray(np.linalg.svd(unit_columns(R), compute_uv=False))
    condition = plain_condition = _condition(values, design.shape)
    if plain_condition > 1e6:
        # Heavy rows raise the condition number, though they make the answer no less certain.
        values = scaled_values(whole(design))
        condition = min(_condition(values, design.shape), plain_condition)
        if condition == np.inf:
            raise _not_unique(values, design.shape)
        if plain_condition > 1e3 * condition and 1e-27 * plain_condition**2 > EPS * condition:
            return _solve_stiff(whole(design), d, np.ones(rows) if root_weights is None else root_weights, condition)

    x: Pair = np.asarray(linalg.solve_triangular(R, stacked[:columns, -1])), np.zeros(columns)
    predicted, residuals, previous = np.empty(rows), np.empty(rows), np.inf
    for _ in range(MOST_STEPS):
        gradient = _gradient(design, scaled_d, relative_weights, blocks, x, predicted, residuals)
        step = linalg.cho_solve((R, False), gradient, check_finite=False)
        x = extended.two_sum(x[0], x[1] + step)
        change = float(np.linalg.norm(R @ step))
        stalled = change > previous / 2
        if stalled or plain_condition**2 * EPS * np.linalg.norm(step) <= 1e-26 * np.linalg.norm(x[0]):
            break
        previous = change
    for block in blocks:
        last_change = step @ design.block(block)[0]
        predicted[block] = (predicted[block] + last_change) * unit
        residuals[block] = (residuals[block] - last_change) * unit
    return Solution((x[0] * unit, x[1] * unit), predicted, residuals, inverse_triangle(R) / heaviest, condition)


def _solve_stiff(G: Array, d: Array, root_weights: Array, condition: float) -> Solution:
    """For weights too unequal to refine: eliminate the heavy rows first, which leaves a well-conditioned L to fit."""
    columns = G.shape[1]
    found = eliminate(G * root_weights[:, None], tolerance=min(1e-14, 0.01 / condition))
    if len(found.rows) < columns:
        raise _not_unique(np.ones(len(found.rows)), (len(G), columns))
    Q, R = orthogonalise(found)
    root = np.empty((columns, columns))
    root[found.columns] = inverse_triangle(R @ found.U[:, found.columns])
    b = d * root_weights
    model = root @ (b @ Q)
    outside = b - Q @ (b @ Q)
    outside -= Q @ (outside @ Q)
    return Solution((model, np.zeros(columns)), G @ model, outside / root_weights, root, condition)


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
    design: Design,
    d: Array,
    root_weights: Array | None,
    blocks: list[slice],
    x: Pair,
    predicted: Array,
    residuals: Array,
) -> Array:
    """AᵀW(d − Ax); also fills `predicted` and `residuals`."""
    total, error = np.zeros(design.shape[1]), np.zeros(design.shape[1])
    for rows in blocks:
        matrix = extended.slices(*design.block(rows), 1.0)
        minus_high, minus_low = extended.product((-x[0], -x[1]), matrix)
        high, low = extended.two_sum(d[rows], minus_high)
        high, low = extended.two_sum(high, low + minus_low)
        predicted[rows], residuals[rows] = -minus_high - minus_low, high
        if root_weights is not None:
            weights = root_weights[rows] ** 2
            high, lost = extended.two_product(high, weights)
            low = low * weights + lost
        high, low = extended.product((high, low), matrix.transpose(0, 2, 1))
        total, lost = extended.two_sum(total, high)
        error += lost + low
    return total + error
