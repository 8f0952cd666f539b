"""A linear fit with weights and equality constraints, in the scaled basis of a design."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._checks import EPS
from .._errors import InversionError, Note
from .._estimate import Estimate
from .._estimate_parts import Inverse
from .._svd import rank
from .._svd.elimination import cleaned
from .._svd.scaling import column_units, largest, power_of_two, scaled_values
from .._types import Array, Mask
from .._weighting import Weighting
from . import constraints, refinement
from .constraints import Rows
from .refinement import Design, Scaled, Solution, whole


@dataclass(frozen=True, eq=False)
class Fit:
    design: Design
    noise: Weighting
    solution: Solution
    multipliers: Array | None = None
    soft: bool = False

    def notes(self, precision: float = EPS) -> tuple[Note, ...]:
        """A caution if the columns are nearly dependent, to the relative `precision` of their entries."""
        level = rank.doubt_level(precision, refinement.rank_tolerance(self.design.shape))
        return (rank.nearly_dependent(precision),) if level * self.solution.condition > 1 else ()

    def estimate(
        self,
        model: Array,
        left: Array,
        notes: tuple[Note, ...],
        matrix: Callable[[], Array] | None,
        evaluate: Callable[[object], tuple[Array, Array]] | None = None,
    ) -> Estimate:
        """The estimate, given the model and the root in the caller's basis.

        `matrix` gives G in that basis, where constraints keep the resolution from being perfect.
        """
        trace = float(np.sum(self._right() ** 2)) if self.soft else left.shape[1]
        back = None if matrix is None else partial(self._back, matrix)
        inverse = Inverse(left.view, self._right, self._forward, back, not self.soft, trace)
        found = self.solution
        return Estimate(model, found.predicted, found.residuals, self.noise, inverse, notes, self.multipliers, evaluate)

    def _forward(self) -> Array:
        return whole(self.design) @ self.solution.root

    def _right(self) -> Array:
        return self.noise.whiten(self._forward())

    def _back(self, matrix: Callable[[], Array]) -> Array:
        return self.noise.whiten(matrix()).T @ self._right()


def counted_rows(noise: Weighting) -> Mask | None:
    """The data that have a weight; None if all do."""
    return None if noise.count == len(noise.root) else noise.root > 0


def fit(design: Design, d: Array, noise: Weighting, exact: Rows | None, soft: Rows | None) -> Fit:
    """Minimise the weighted misfit. Raises an error of the kind "not_unique" where many models do."""
    counted = counted_rows(noise)
    if counted is not None:
        part = fit(design.only(counted), d[counted], replace(noise, root=noise.root[counted]), exact, soft)
        solution = _with_data(part.solution, whole(design), d)
        solution.predicted[counted], solution.residuals[counted] = part.solution.predicted, part.solution.residuals
        return replace(part, design=design, noise=noise, solution=solution)
    if noise.cholesky is None and exact is None and soft is None:
        return Fit(design, noise, refinement.solve(design, d, noise.root))

    G = whole(design)
    A, b = constraints.stack(noise.whiten(G), noise.whiten(d), soft)
    if exact is None:
        return Fit(design, noise, _with_data(_solve(A, b), G, d), soft=soft is not None)
    solution, multipliers = _solve_constrained(A, b, *exact)
    return Fit(design, noise, _with_data(solution, G, d), multipliers)


def _with_data(solution: Solution, G: Array, d: Array) -> Solution:
    predicted = G @ solution.model[0]
    return replace(solution, predicted=predicted, residuals=d - predicted)


def _solve(A: Array, b: Array) -> Solution:
    design = Scaled.of(A)
    found, scale = refinement.solve(design, b), design.scale
    return replace(found, model=(found.model[0] / scale, found.model[1] / scale), root=found.root / scale[:, None])


def together(A: Array, H: Array) -> tuple[Array, Array]:
    """H on top of A, with columns of like size and rows of H as large as those of A; and the units of the columns."""
    units = column_units(A, H)
    rows = H / units
    return np.vstack([rows / power_of_two(largest(rows, 1))[:, None], A / units]), units


def _solve_constrained(A: Array, b: Array, H: Array, h: Array) -> tuple[Solution, Array]:
    both, units = together(A, H)
    allowed = constraints.allowed(H, h, units)
    model, root, condition = allowed.particular, allowed.basis, 1.0
    residuals = b - A @ model
    if root.shape[1]:
        values = scaled_values(both)
        seen = int(np.sum(values > refinement.rank_tolerance(both.shape)))
        if seen < len(units):
            raise InversionError(
                "The answer is not unique: {name} and the constraints together have rank {rank}, but there are "
                "{columns} parameters, so many models fit equally well. Add a constraint, or use Tikhonov to pick one.",
                kind="not_unique",
                name="G",
                rank=seen,
                columns=len(units),
            )
        found = _solve(cleaned(A @ root, np.abs(A) @ np.abs(root), EPS), residuals)
        model, root = model + root @ found.model[0], root @ found.root
        residuals, condition = found.residuals, float(1 / values[-1])
    multipliers = allowed.spread_over(H, residuals @ (A @ allowed.inverse))
    return Solution((model, np.zeros(len(model))), b - residuals, residuals, root, condition), multipliers
