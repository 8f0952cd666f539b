"""N − trace GK, the degrees of freedom that GCV needs, for the whole problem and not just its projection.

A small problem has it exactly, from an SVD. For a large one it is the mean of zᵀ(I − ÂK)z over vectors z of random
signs, and each such term is the least value of the objective for the data z.
"""

import math

import numpy as np
from propcache import cached_property
from scipy import linalg

from ..._types import Array
from .projection import Projection
from .system import System

SMALL = 2**20
"""The most entries of Ā for which it is formed."""
TOLERANCE = 1e-3
"""On each sampled term, and well below the sampling error."""


def is_small(system: System) -> bool:
    return system.rows * system.root.size <= SMALL


def signs(system: System, random: np.random.Generator) -> Array:
    """Whitened noise of ±1 on each datum that has a weight."""
    return system.padded(random.choice([-1.0, 1.0], system.data_rows) * (system.weighting.root > 0))


class Freedom:
    """It does not depend on the data, so every family on the same system shares one."""

    def __init__(self, system: System, limit: int, seed: int) -> None:
        self._system, self._limit, self._seed = system, limit, seed

    @cached_property
    def _probes(self) -> list[Projection]:
        system, random = self._system, np.random.default_rng(self._seed)
        count = int(np.clip(2**15 // system.weighting.count, 8, 32))
        return [Projection(system, signs(system, random), self._limit, models=False) for _ in range(count)]

    @cached_property
    def _spectrum(self) -> tuple[Array, Array]:
        """The singular values of Ā, and how much of each left vector lies in the data."""
        system = self._system
        rows, size = system.rows, system.root.size
        if rows <= size:
            matrix = np.array([system.adjoint(unit) for unit in np.eye(rows)])
        else:
            matrix = np.array([system.forward(unit)[0] for unit in np.eye(size)]).T
        U, values, _ = linalg.svd(matrix, full_matrices=False)
        kept = values > max(rows, size) * system.G.rounding * max(values[0], system.least_size)
        return values[kept], np.sum(U[: system.data_rows, kept] ** 2, axis=0)

    def _exact(self, dampings: Array) -> Array:
        system, (values, shares) = self._system, self._spectrum
        fitted = np.sum(system.fitted[: system.data_rows] ** 2) + shares.sum()
        floor = max(round(system.weighting.count - float(fitted), 9), 0.0)
        removed = (dampings[:, None] / np.hypot(values, dampings[:, None])) ** 2
        return np.asarray(floor + removed @ shares)

    def _steps(self, probe: Projection, damping: float) -> int:
        for steps in probe.stages():
            if not math.isnan(self._term(probe, steps, damping)):
                break
        return steps

    def _term(self, probe: Projection, steps: int, damping: float) -> float:
        """The least objective; NaN until it has converged. It is too large by at most ‖g‖²/ε²."""
        solution = probe.within(steps, damping)
        least = math.hypot(solution.misfit, damping * solution.penalty)
        if solution.final or solution.gradient <= math.sqrt(TOLERANCE) * damping * least:
            return least**2
        return math.nan

    def samples(self, dampings: Array, lowest: float) -> Array:
        """One row for each probe, or a single exact row. The steps are those that the damping `lowest` needs."""
        if is_small(self._system):
            return self._exact(dampings)[None]
        rows = []
        for probe in self._probes:
            steps = self._steps(probe, lowest)
            rows.append([self._term(probe, steps, float(damping)) for damping in dampings])
        return np.array(rows)
