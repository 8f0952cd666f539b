"""Golub–Kahan bidiagonalisation of the standard form, which holds every damping at once.

After k steps ĀV = UL, with L lower bidiagonal of k + 1 by k, and x = Vc turns the problem into the small
‖Lc − β₁e₁‖² + ε²‖c‖². The bases do not depend on ε. The gradient g of the full objective at x is known from L alone,
and since no eigenvalue of ĀᵀĀ + ε²I is below ε², the error of x is at most ‖g‖/ε².

An answer uses the first of a fixed series of step counts that is enough for it, however far the bases have grown since.
So it never depends on what was asked before, or by another thread.
"""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from propcache import cached_property
from scipy import linalg

from ..._iterative.products import norm
from ..._types import Array
from .system import System
from .vectors import Vectors

ROOM = 2**21
"""How many numbers are kept of the longer of the two bases: 16 MB."""
NOISE = 16
"""A gradient or a residual within so many roundings of zero is zero."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The minimiser for one damping within the first `steps` vectors."""

    damping: float
    steps: int
    coefficients: Array
    misfit: float
    """‖Āx − Pb‖, soft constraints included."""
    penalty: float
    """‖x‖."""
    gradient: float
    rate: float
    """−d log‖x‖ / d log ε."""
    final: bool
    """Whether further steps would find nothing but rounding errors."""

    @property
    def error(self) -> float:
        """A bound on the relative errors of x and of the residual that more steps would remove."""
        if self.final:
            return 0.0
        scale = self.damping * min(self.damping * self.penalty, 2 * self.misfit)
        return self.gradient / scale if scale else math.inf


def solve_small(alphas: list[float], betas: list[float], steps: int, damping: float, final: bool) -> Solution:
    """Reduce [L; εI] to an upper bidiagonal by rotations, as LSQR does, and solve with that."""
    diagonal, above, right = [], [0.0], []
    pivot, rest = alphas[0], betas[0]
    for step in range(steps):
        damped = math.hypot(pivot, damping)
        if damping:
            rest *= pivot / damped
            pivot = damped
        length = math.hypot(pivot, betas[step + 1])
        cosine, sine = pivot / length, betas[step + 1] / length
        diagonal.append(length)
        above.append(sine * alphas[step + 1])
        right.append(cosine * rest)
        pivot, rest = -cosine * alphas[step + 1], sine * rest
    gradient = abs(pivot * rest)
    if not steps:
        return Solution(damping, 0, np.empty(0), betas[0], 0.0, gradient, 0.0, final)

    band = np.array([above[:-1], diagonal])
    coefficients = linalg.lapack.dtbtrs(band, np.array(right))[0]
    penalty = float(linalg.norm(coefficients))
    rate = 0.0
    if penalty:
        rate = 2 * (damping * float(linalg.norm(linalg.lapack.dtbtrs(band, coefficients / penalty, trans="T")[0]))) ** 2
    misfit = norm(_small_residual(alphas, betas, coefficients)) if damping else abs(rest)
    return Solution(damping, steps, coefficients, misfit, penalty, gradient, rate, final)


def _small_residual(alphas: list[float], betas: list[float], coefficients: Array) -> Array:
    """β₁e₁ − Lc."""
    steps = len(coefficients)
    residual = np.zeros(steps + 1)
    residual[0] = betas[0]
    residual[:-1] -= coefficients * alphas[:steps]
    residual[1:] -= coefficients * betas[1 : steps + 1]
    return residual


class Projection:
    """The bases for one right-hand side b, grown on demand to at most `limit` steps.

    The shorter basis is kept whole, and orthogonal. Of the longer only the first vectors are, since the rest follow
    from the shorter. Without `models`, only the first of both are kept, and only the norms of a solution are known.
    `scale` is the size of the numbers that b was computed from.
    """

    def __init__(self, system: System, b: Array, limit: int, scale: float = 0.0, models: bool = True) -> None:
        self.system, self.b, self.limit, self._models = system, b, limit, models
        self.scale = max(scale, norm(b))
        rows, size = system.rows, system.root.size
        room = ROOM if models else ROOM // 4
        self._U = Vectors(rows, limit + 1 if models and rows <= size else max(room // rows, 1))
        self._V = Vectors(size, limit + 1 if models and rows > size else max(room // size, 1))
        self._alphas: list[float] = []
        self._betas: list[float] = []
        self._sizes: list[float] = []
        self._u, self._v = np.empty(0), np.empty(0)
        self._extremes: dict[int, tuple[float, float]] = {}
        self._last: int | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type[Self], tuple[System, Array, int, float, bool]]:
        """The bases are left behind. They come out the same when they are needed again."""
        return type(self), (self.system, self.b, self.limit, self.scale, self._models)

    def _step(self) -> None:
        system, steps = self.system, len(self._alphas)
        if steps:
            image, size = system.forward(self._v)
            u, beta = self._U.orthonormalise(image - self._alphas[-1] * self._u)
            v, alpha = self._V.orthonormalise(system.adjoint(u) - beta * self._v)
            size = max(size, alpha, self._sizes[-1])
        else:
            u, beta = self._U.orthonormalise(system.project(self.b))
            v, alpha = self._V.orthonormalise(system.adjoint(u))
            size = max(alpha, system.least_size)
        alphas, betas = [*self._alphas, alpha], [*self._betas, beta]

        undamped = solve_small(alphas, betas, steps, 0.0, False)
        noise = NOISE * system.G.rounding
        is_last = undamped.gradient <= noise * size * undamped.misfit or undamped.misfit <= noise * self.scale
        self._commit(u, v, size, alphas, betas, is_last)

    def _commit(self, u: Array, v: Array, size: float, alphas: list[float], betas: list[float], is_last: bool) -> None:
        """All that a step changes. Up to here it can be interrupted, and leaves no trace."""
        if is_last:
            self._last = len(alphas) - 1
        self._u, self._v = u, v
        self._U.append(u)
        self._V.append(v)
        self._sizes.append(size)
        self._alphas, self._betas = alphas, betas

    def reach(self, steps: int) -> int:
        """Grow the bases to so many steps if that is possible and of use, and return how many of them there are."""
        steps = min(steps, self.limit)
        while True:
            # One step at a time, so that a thread that needs few does not wait for one that needs many.
            with self._lock:
                if self._last is not None:
                    return min(steps, self._last)
                if len(self._alphas) > steps:
                    return steps
                self._step()

    def stages(self, first: int = 0) -> Iterator[int]:
        """The step counts at which answers are tried, from `first` on. The bases grow as they are drawn."""
        wanted = max(first, 4)
        while True:
            steps = self.reach(wanted)
            yield steps
            if steps in (self._last, self.limit):
                return
            wanted += max(4, wanted // 10)

    def is_final(self, steps: int) -> bool:
        return steps == self._last

    def within(self, steps: int, damping: float) -> Solution:
        """The solution in a number of steps that `reach` or `stages` has given."""
        self.reach(steps)  # the bases of an unpickled projection are empty
        return solve_small(self._alphas, self._betas, steps, damping, self.is_final(steps))

    def solve(self, damping: float, tolerance: float, first: int = 0) -> Solution:
        """The solution at the first stage that meets the tolerance, or else at the last."""
        for steps in self.stages(first):
            solution = self.within(steps, damping)
            if solution.error <= tolerance:
                break
        return solution

    def extremes(self, steps: int) -> tuple[float, float]:
        """The least and the greatest singular value of L, which lie between those of Ā."""
        if steps not in self._extremes:
            self.reach(steps)
            self._extremes[steps] = self._find_extremes(steps)
        return self._extremes[steps]

    def _find_extremes(self, steps: int) -> tuple[float, float]:
        chain = np.column_stack([self._alphas[:steps], self._betas[1 : steps + 1]]).ravel()
        unit = chain.max()

        def eigenvalue(place: int) -> float:
            zeros = np.zeros(2 * steps + 1)
            found = linalg.eigvalsh_tridiagonal(zeros, chain / unit, "i", (place, place), tol=1e-300)
            return float(unit * abs(found[0]))

        return eigenvalue(steps + 1), eigenvalue(2 * steps)

    def _floor(self, solution: Solution) -> float:
        """A lower bound on the singular values of [Ā; εI] that matter."""
        if not solution.final:
            return solution.damping
        # A small row or column can hide a singular value that the steps never found.
        least = self._sizes[solution.steps] / self.system.spread
        if solution.steps:
            least = min(least, self.extremes(solution.steps)[0])
        return math.hypot(solution.damping, least)

    def abandoned(self, solution: Solution) -> float:
        """A bound on the error of x that is left because the steps could no longer be told from rounding."""
        if not solution.final or not solution.gradient:
            return 0.0
        floor = self._floor(solution)
        return solution.gradient / floor / floor if floor else math.inf

    def worst_rounding(self, solution: Solution) -> float:
        """The most that rounding does to x, by the perturbation theory of least squares. It seldom does as much."""
        size, floor = self._sizes[solution.steps], self._floor(solution)
        if not floor:
            return math.inf if size else 0.0
        through_data = (size * solution.penalty + self.scale) * min(1.0, size / floor)
        through_residual = size / floor * solution.misfit
        return self.system.G.rounding * (through_data + through_residual) / floor

    @cached_property
    def magnification(self) -> float:
        """A guess at how much larger the relative error of a model can be than that of its x."""
        x = self.x(self.within(self.reach(12), 0.0))
        length = norm(self.system.lift(x))
        return max(1.0, 2 * self.system.lift_norm * norm(x) / length) if length else 1.0

    @cached_property
    def twin(self) -> "Projection":
        """The same problem with other rounding errors. How far its answers differ measures them."""
        system = self.system.twin
        return Projection(system, system.gain * self.b, self.limit, system.gain * self.scale, self._models)

    def twin_of(self, solution: Solution) -> Solution:
        twin = self.twin
        steps = twin.reach(self.limit if solution.final else solution.steps)
        return twin.solve(twin.system.gain * solution.damping, solution.error, steps)

    def is_accurate(self, solution: Solution, tolerance: float) -> bool:
        """Whether the misfit and the penalty meet the tolerance, rounding included."""
        self.reach(solution.steps)
        if solution.error > tolerance or self.system.root.defect > tolerance:
            return False
        allowed = tolerance * solution.penalty
        if not solution.steps or self.worst_rounding(solution) + self.abandoned(solution) <= allowed:
            return True
        if self.abandoned(solution) > allowed:
            return False
        other = self.twin_of(solution)
        misfit_gap = abs(other.misfit / self.twin.system.gain - solution.misfit)
        return abs(other.penalty - solution.penalty) <= allowed and misfit_gap <= tolerance * solution.misfit

    def x(self, solution: Solution) -> Array:
        return self._combined(solution.coefficients)

    def _combined(self, coefficients: Array) -> Array:
        """Vc. The vectors of V that were not kept follow from ĀᵀU = VLᵀ."""
        steps = self.reach(len(coefficients))
        kept = min(self._V.room, steps)
        if kept == steps:
            return self._V.combine(coefficients)
        band = np.array([self._betas[kept:steps], self._alphas[kept:steps]])
        mix = linalg.lapack.dtbtrs(band, coefficients[kept:])[0]
        head = coefficients[:kept].copy()
        head[-1] -= self._betas[kept] * mix[0]
        return self._V.combine(head) + self.system.adjoint(self._U.combine(np.r_[np.zeros(kept), mix]))

    def bidiagonal(self, steps: int) -> tuple[list[float], list[float]]:
        """The diagonal of L and what lies below it, from which `solve_small` finds any solution in so many steps."""
        self.reach(steps)
        return self._alphas[: steps + 1], self._betas[: steps + 1]

    def compact(self, coefficients: Array) -> Array:
        """Vc on the shorter side of Ā: itself, or for a wide Ā the y of which it is Āᵀy."""
        if not self.system.is_wide:
            return self._combined(coefficients)
        steps = len(coefficients)
        band = np.array([self._betas[:steps], self._alphas[:steps]])
        return self._U.combine(linalg.lapack.dtbtrs(band, coefficients)[0])

    def change(self, solution: Solution) -> Array:
        """m − m_ref."""
        return self.system.shortest(self.system.lift(self.x(solution)) + self.system.free_model(self.b))

    def residual(self, solution: Solution) -> Array:
        """The whitened residual of the data, without the soft constraints."""
        self.reach(solution.steps)
        if solution.steps < self._U.room:
            residual = self._U.combine(_small_residual(self._alphas, self._betas, solution.coefficients))
        else:
            residual = self.system.project(self.b) - self.system.forward(self.x(solution))[0]
        return residual[: self.system.data_rows]

    def misfit(self, solution: Solution) -> float:
        """√(eᵀWe)."""
        return solution.misfit if self.system.soft is None else norm(self.residual(solution))
