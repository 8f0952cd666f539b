"""The solutions for one right-hand side at every damping, without the bases that found them.

As ε varies, the coefficients c of a projection stay within a few dozen directions, however many steps it took. Only
those combinations of the basis are kept, so a path is small, never changes and pickles whole.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from ..._iterative.products import norm
from ..._types import Array
from .models import Solved, rounding_error, share, unfinished_error
from .projection import Projection, Solution, solve_small
from .system import System

MARGIN = 100
"""How far beyond the singular values a path is followed."""
NEGLIGIBLE = 1e-11
"""The share of a solution that may lie outside the directions kept."""


def dampings_between(low: float, high: float, per_decade: int) -> Array:
    """Rising in equal ratios, from `low` or just below it to `high`."""
    count = int(np.ceil(per_decade * np.log10(high / low)))
    return high * 10.0 ** (np.arange(-count, 1) / per_decade)


def span_of(projections: Sequence[Projection]) -> tuple[float, float]:
    """The least and the greatest singular value that any has found by its last step."""
    steps = [each.reach(each.limit) for each in projections]
    found = [each.extremes(count) for each, count in zip(projections, steps, strict=True) if count]
    if not found:
        return 1.0, 1.0
    greatest = max(high for _low, high in found)
    return max(min(low for low, _high in found), 1e-16 * greatest), greatest


def _rounding_along(projection: Projection, dampings: Array, tolerance: float, reference_size: float) -> Array:
    """The length of the rounding error in each model that has converged."""
    system, steps, lengths = projection.system, projection.reach(projection.limit), np.zeros(len(dampings))
    for place, damping in enumerate(dampings):
        solution = projection.within(steps, float(damping))
        if solution.error > tolerance:
            continue
        damped = system.lift(projection.x(solution))
        if unfinished_error(projection, solution, damped) <= tolerance:
            change = system.shortest(damped + system.free_model(projection.b))
            size = norm(change) + reference_size
            lengths[place] = size * min(rounding_error(projection, solution, change, size, tolerance), 1e6)
    return lengths


class Path:
    """What a projection knows after its last step."""

    def __init__(self, projection: Projection, tolerance: float, reference_size: float = 0.0) -> None:
        system = projection.system
        self.b, self.steps = projection.b, projection.reach(projection.limit)
        self.final = projection.is_final(self.steps)
        self._alphas, self._betas = projection.bidiagonal(self.steps)
        least, greatest = span_of([projection])

        self._decades = np.r_[0.0, dampings_between(least / 10, greatest * 10, 1)]
        self._rounding = _rounding_along(projection, self._decades, tolerance, reference_size)

        self._directions = np.empty((0, 0))
        if self.steps:
            dampings = np.r_[0.0, dampings_between(least / MARGIN, greatest * MARGIN, 12)]
            rows = np.array([self.solution(float(damping)).coefficients for damping in dampings])
            _, sizes, directions = linalg.svd([row / (norm(row) or 1.0) for row in rows], full_matrices=False)
            self._directions = directions[sizes > NEGLIGIBLE]
        vectors = [projection.compact(direction) for direction in self._directions]
        self._vectors = np.reshape(vectors, (-1, min(system.rows, system.root.size)))
        growth = greatest if system.is_wide else 1.0
        self._vector_rounding = system.G.rounding * growth * np.linalg.norm(self._vectors, axis=1)

    def solution(self, damping: float) -> Solution:
        return solve_small(self._alphas, self._betas, self.steps, damping, self.final)

    def compact(self, solution: Solution) -> tuple[Array, float]:
        """As `Projection.compact`, and how far x can be off because so little was kept."""
        amounts = self._directions @ solution.coefficients
        lost = norm(solution.coefficients - amounts @ self._directions) if self.steps else 0.0
        return amounts @ self._vectors, lost + float(np.abs(amounts) @ self._vector_rounding)

    def rounding(self, damping: float) -> float:
        """The length of the rounding error in the model, from those measured at each decade."""
        return float(np.interp(damping, self._decades, self._rounding))


def expand(system: System, compact: Array) -> Array:
    """x, from what `compact` gives."""
    return system.adjoint(compact) if system.is_wide else compact


def solve_sum(system: System, parts: Sequence[tuple[float, Path]], damping: float, reference_size: float) -> Solved:
    """The model for a sum of right-hand sides, each times its amount, by one product with Gᵀ at most."""
    compact, b = np.zeros(min(system.rows, system.root.size)), np.zeros(system.rows)
    gradient = rounding = 0.0
    for amount, path in parts:
        solution = path.solution(damping)
        vector, lost = path.compact(solution)
        compact += amount * vector
        b += amount * path.b
        rounding += amount * (path.rounding(damping) + system.lift_norm * lost)
        if not path.final:
            gradient += amount * solution.gradient
    damped = system.lift(expand(system, compact))
    change = system.shortest(damped + system.free_model(b))
    unfinished = share(system.lift_norm * gradient, damping * damping * norm(damped))
    steps = max(path.steps for _amount, path in parts)
    return Solved(change, steps, unfinished, share(rounding, norm(change) + reference_size))
