"""The trace in GCV, the resolution diagonal and the variances at every damping. None depends on the data.

With few data they come from the eigenvectors of ĀĀᵀ, and otherwise from vectors of random signs. The maps are tabulated
over the dampings, and interpolated between them.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..._iterative.products import norm
from ..._types import Array
from .freedom import TOLERANCE, signs
from .path import dampings_between, span_of
from .projection import Projection, solve_small
from .system import System

FEW_DATA = 1024
TRACE_SAMPLES, MAP_SAMPLES = 8, 16
MAP_TOLERANCE = 0.03
"""A bound on the error of each sampled model, and well below the sampling error."""
PER_DECADE, STENCIL, MARGIN = 5, 8, 50
BATCH = 32


@dataclass(frozen=True, eq=False)
class MapTables:
    """What the damping acts on, in one row for each of the rising `dampings`, and what it leaves free."""

    dampings: Array
    whole: bool
    """Whether less damping than the first would change nothing."""
    resolution: Array
    log_variance: Array
    free: Array
    errors: Array
    """The RMS standard error of the resolution, and the relative one of a standard deviation, at each damping."""

    def at(self, damping: float) -> tuple[Array, Array, Array]:
        """The resolution diagonal, the variances for unit noise, and `errors`."""
        inside = float(np.clip(damping, self.dampings[0], self.dampings[-1]))
        place = PER_DECADE * math.log10(inside / self.dampings[0])
        first = int(np.clip(math.ceil(place) - STENCIL // 2, 0, len(self.dampings) - STENCIL))
        rows = range(first, first + STENCIL)
        lagrange = [math.prod((place - other) / (row - other) for other in rows if other != row) for row in rows]
        weights, near = np.array(lagrange, dtype=self.resolution.dtype), slice(first, first + STENCIL)
        fading = (inside / damping) ** 2 if damping > inside else 1.0
        resolution = self.free[0] + fading * (weights @ self.resolution[near])
        variance = self.free[1] + fading**2 * np.exp(weights @ self.log_variance[near], dtype=float)
        return resolution, np.where(variance > 1e-290, variance, 0.0), self.errors[round(place)] * [fading, 1]


@dataclass(frozen=True, eq=False)
class Appraisal:
    """N − trace GK is `floor` + Σ weights ε²/(values² + ε²), for any ε from `lowest` up."""

    floor: float
    values: Array
    weights: Array
    lowest: float
    samples: int
    """How many random vectors all this rests on; 0 where it is exact."""
    maps: MapTables | None

    def freedom(self, dampings: Array) -> Array:
        squares = dampings[:, None] ** 2
        return np.asarray(self.floor + (squares / (self.values**2 + squares)) @ self.weights)


def _map_dampings(low: float, greatest: float) -> Array:
    return dampings_between(min(low, greatest), greatest * MARGIN, PER_DECADE)


def _map_tables(
    system: System, dampings: Array, whole: bool, resolution: Array, variance: Array, errors: Array
) -> MapTables:
    free = np.zeros((2, system.columns))
    for data in system.fitted.T:
        model = system.shortest(system.free_model(data))
        free += model * system.transposed(data), model**2
    logarithm = np.log(np.maximum(variance, 1e-300))
    return MapTables(dampings, whole, resolution.astype(np.float32), logarithm.astype(np.float32), free, errors)


def _exact(system: System, maps: bool) -> Appraisal:
    square = np.array([system.forward(system.adjoint(unit))[0] for unit in np.eye(system.rows)])
    squares, vectors = linalg.eigh(square, driver="evd")
    greatest = max(math.sqrt(max(squares[-1], 0)), system.least_size) or 1.0
    kept = squares > 1e-13 * greatest**2
    values = np.sqrt(squares[kept])
    # Squaring hides the smallest singular values. Unless there are none, the least dampings are out of reach.
    hidden = norm(system.adjoint(vectors[:, ~kept].sum(axis=1)))
    least = float(values.min(initial=greatest))
    whole = least > 1e-5 * greatest and hidden < 1e-9 * greatest
    floor = system.weighting.count - system.fitted.shape[1] - len(values)
    lowest = 0.0 if whole else 1e-5 * greatest
    if not maps:
        return Appraisal(floor, values, np.ones(len(values)), lowest, 0, None)

    dampings = _map_dampings(lowest or least / MARGIN, greatest)
    resolution, variance = np.zeros((2, len(dampings), system.columns))
    for start in range(0, len(values), BATCH):
        batch = vectors[:, kept][:, start : start + BATCH].T
        backs = np.array([system.transposed(system.project(data)) for data in batch])
        models = np.array([system.shortest(system.lift(system.root.adjoint(back))) for back in backs])
        gains = 1 / (values[start : start + BATCH] ** 2 + dampings[:, None] ** 2)
        resolution += gains @ (models * backs)
        variance += gains**2 @ models**2
    tables = _map_tables(system, dampings, whole, resolution, variance, np.zeros((len(dampings), 2)))
    return Appraisal(floor, values, np.ones(len(values)), lowest, 0, tables)


def _lowest(probe: Projection, *, model: bool) -> float:
    """The least damping down to which the probe's model, or else its term of the trace, has converged."""
    steps, (least, greatest) = probe.reach(probe.limit), span_of([probe])
    if probe.is_final(steps):
        return 0.0
    lowest = greatest * MARGIN
    for damping in dampings_between(least / MARGIN, lowest, 4 * PER_DECADE)[::-1].tolist():
        solution = probe.within(steps, damping)
        allowed = math.sqrt(TOLERANCE) * math.hypot(solution.misfit, damping * solution.penalty)
        if model:
            allowed = MAP_TOLERANCE * damping * solution.penalty
        if solution.gradient > damping * allowed:
            break
        lowest = damping
    return lowest


def _quadrature(probe: Projection) -> tuple[float, Array, Array]:
    """The probe's term of the trace, as `Appraisal` holds it."""
    steps = probe.reach(probe.limit)
    alphas, betas = probe.bidiagonal(steps)
    floor = solve_small(alphas, betas, steps, 0.0, False).misfit ** 2
    L = np.eye(steps + 1, steps) * alphas[:steps] + np.eye(steps + 1, steps, -1) * betas[1:]
    left, values, _ = np.linalg.svd(L, full_matrices=False)
    return floor, values, (betas[0] * left[0]) ** 2


class _MapSums:
    """Sums over the probes, on dampings that the first of them sets."""

    def __init__(self, first: Projection) -> None:
        least, greatest = span_of([first])
        self.dampings = _map_dampings(_lowest(first, model=True) or least / MARGIN, greatest)
        self.resolution, self.variance = np.zeros((2, len(self.dampings), first.system.columns))
        self.squares, self.whole = np.zeros((len(self.dampings), 2)), True

    def add(self, probe: Projection) -> None:
        system, steps = probe.system, probe.reach(probe.limit)
        self.whole = self.whole and probe.is_final(steps)
        back = system.transposed(system.project(probe.b))
        for place, damping in enumerate(self.dampings.tolist()):
            model = system.shortest(system.lift(probe.x(probe.within(steps, damping))))
            own, square = model * back, model**2
            self.resolution[place] += own
            self.variance[place] += square
            self.squares[place] += own @ own, square @ square

    def tables(self, system: System, samples: int) -> MapTables:
        means = self.resolution / samples, self.variance / samples
        sizes = np.column_stack([np.einsum("ij,ij->i", mean, mean) for mean in means])
        spreads = np.maximum(self.squares / samples - sizes, 0) / (samples - 1)
        relative = np.divide(spreads[:, 1], sizes[:, 1], out=np.zeros(len(sizes)), where=sizes[:, 1] > 0)
        errors = np.column_stack([np.sqrt(spreads[:, 0] / system.columns), np.sqrt(relative) / 2])
        return _map_tables(system, self.dampings, self.whole, *means, errors)


def _probes(system: System, count: int, steps: int, seed: int) -> Iterator[Projection]:
    """One at a time, so that only one basis takes up memory."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        yield Projection(system, signs(system, random), steps)


def appraise(system: System, limit: int, seed: int, maps: bool, report: Callable[[float], object]) -> Appraisal:
    """Each sample takes a third of the `limit` of steps, since it needs fewer digits than a model."""
    if system.rows <= min(FEW_DATA, 3 * limit):
        return _exact(system, maps)
    samples = MAP_SAMPLES if maps else TRACE_SAMPLES
    terms: list[tuple[float, Array, Array]] = []
    lowest, sums = 0.0, None
    for done, probe in enumerate(_probes(system, samples, limit // 3 + 1, seed)):
        report(done / samples)
        if maps:
            sums = sums or _MapSums(probe)
            sums.add(probe)
        # The trace rests on the same probes with maps as without, so that GCV makes the same choice.
        if len(terms) < TRACE_SAMPLES:
            terms.append(_quadrature(probe))
            lowest = max(lowest, _lowest(probe, model=False))
    floors, values, weights = zip(*terms, strict=True)
    tables = sums.tables(system, samples) if sums else None
    shares = np.concatenate(weights) / TRACE_SAMPLES
    return Appraisal(float(np.mean(floors)), np.concatenate(values), shares, lowest, samples, tables)
