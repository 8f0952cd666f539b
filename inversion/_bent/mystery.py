"""A fresh ground for a survey whose rays bend, its first arrivals, and the most probable ground that those allow.

The recipe gives the logarithm of the slowness. Each unit of the ground, such as a layer, has a random factor of its
own, and the whole is multiplied by a smooth random field.
"""

from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from .._mystery import Mystery, Recipe, waves
from .._problem import Problem
from .._types import Array, Indices
from .arrivals import Arrivals, Tracer

KINDS = ("gradient", "head wave", "hidden layer", "crosshole")
UNIT_STD, FIELD_STD = 0.15, 0.1
VELOCITIES = {"head wave": (0.6, 2.0), "hidden layer": (0.9, 0.45, 2.4), "crosshole": (2.0, 5.0)}
"""The median of each unit, in m/ms."""
BASES = {"head wave": ((3, 8),), "hidden layer": ((2, 5), (7, 10))}
"""The least and greatest depth at which each layer ends, in metres."""
BLOCK = (16, 8)
TRACING_ERROR = 1e-3
"""Of a time. No smaller noise is assumed, since the rays are no more exact."""
MOST_TRACINGS = 30


def _tracer(problem: Problem) -> Tracer:
    assert problem.grid is not None and problem.sources is not None and problem.receivers is not None
    return Tracer(problem.grid, problem.surface, problem.sources, problem.receivers)


def _units(usual: Problem, kind: str, random: np.random.Generator) -> Indices:
    """The number of the layer that each cell lies in, or 1 in the block and 0 round it."""
    assert usual.grid is not None
    (x, z), edges = usual.grid.centres.T, usual.grid.z_edges
    if kind == "crosshole":
        left, top = random.integers(3, 12), random.integers(4, 29)
        is_inside = (left < x) & (x < left + BLOCK[0]) & (top < z) & (z < top + BLOCK[1])
        return np.asarray(is_inside, dtype=np.intp)
    bases = [random.choice(edges[(least <= edges) & (edges <= most)]) for least, most in BASES.get(kind, ())]
    return np.asarray(np.searchsorted(bases, z))


def _recipe(usual: Problem, kind: str, random: np.random.Generator) -> Recipe:
    assert usual.grid is not None and usual.truth is not None
    units = _units(usual, kind, random)
    median = usual.truth if kind == "gradient" else 1 / np.array(VELOCITIES[kind])[units]
    nx, nz = usual.grid.shape
    factors = UNIT_STD * np.eye(units.max() + 1)[units]
    field = FIELD_STD * np.kron(waves(nx, 6), waves(nz, 6))
    return Recipe(kind, np.log(median), np.array([UNIT_STD, FIELD_STD]), np.hstack([factors, field]))


def draw(usual: Problem, kind: str, random: np.random.Generator) -> Mystery:
    """The sensors and σ of `usual`, with a new truth, its own rays and new errors. `kind` is one of `KINDS`."""
    recipe = _recipe(usual, kind, random)
    weights = random.standard_normal(int(recipe.across.shape[1]))
    truth = np.exp(recipe.model(weights))
    rays, count = _tracer(usual)(truth), len(usual.d)
    errors = np.zeros(count) if usual.sigma is None else usual.sigma * random.standard_normal(count)
    return Mystery(usual._with(G=rays.G, d=rays.times + errors, truth=truth), recipe, 0.0, np.zeros(count))


def best(mystery: Mystery) -> Array:
    """The slowness whose weights w minimise χ² + ‖w‖², as found from w = 0. It is given the places of the units."""
    problem, recipe = mystery.problem, mystery.recipe
    tracer, size = _tracer(problem), recipe.across.shape[1]
    sigma = np.full(len(problem.d), TRACING_ERROR * problem.d.mean())
    if problem.sigma is not None:
        sigma = np.maximum(problem.sigma, sigma)

    @lru_cache(maxsize=1)  # the derivatives are asked for where the residuals just were
    def traced(weights: tuple[float, ...]) -> tuple[Array, Arrivals]:
        slowness = np.exp(recipe.model(np.array(weights)))
        return slowness, tracer(slowness)

    def residuals(weights: Array) -> Array:
        _, rays = traced(tuple(weights))
        return np.concatenate([(rays.times - problem.d) / sigma, weights])

    def derivatives(weights: Array) -> Array:
        slowness, rays = traced(tuple(weights))
        of_times = rays.G @ (slowness[:, None] * recipe.across)
        return np.vstack([of_times / sigma[:, None], np.eye(size)])

    found = least_squares(residuals, np.zeros(size), derivatives, ftol=1e-3, max_nfev=MOST_TRACINGS)
    return np.exp(recipe.model(found.x))
