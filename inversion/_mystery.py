"""A fresh truth for a synthetic problem, its data, and the best estimate that those allow.

Every truth is m = mean + X W Zᵀ, read as one vector. The columns of X and Z are patterns across and down, and the
weights W are random. Because that recipe is known, so is the posterior mean, which has the least expected squared error
of all estimates.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import linalg, special

from ._problem import Problem
from ._teaching import correlated
from ._types import Array

MOST_NAMED = 8
"""So few parameters are drawn one by one."""
LAYERS, SPIKES, SPIKE_STD = 5, 7, 0.15
DENSITIES = (200.0, 300.0, 400.0, 500.0)
BLUNDERS = (5.0, 10.0)


@dataclass(frozen=True)
class Recipe:
    kind: str
    """"parameters", "smooth", "layers" and "spikes" have standard normal weights. A "block" has one of `DENSITIES`."""
    mean: Array
    std: Array
    """Each holds one value, or one for each parameter. The patterns include `std`."""
    across: Array
    down: Array = field(default_factory=lambda: np.ones((1, 1)))

    def model(self, weights: Array) -> Array:
        table = weights.reshape(self.across.shape[1], self.down.shape[1])
        return np.asarray(self.mean + (self.across @ table @ self.down.T).ravel())


@dataclass(frozen=True)
class Mystery:
    problem: Problem
    """With its truth."""
    recipe: Recipe
    correlation: float
    """Of neighbouring errors."""
    blunders: Array
    best: Array | None = None
    """The posterior mean, if it came with the draw."""


def waves(count: int, highest: int) -> Array:
    """Cosines and sines of up to `highest` half waves. With standard normal weights, each place has variance 1."""
    orders = np.arange(highest + 1)
    strength = np.exp(-2 * (orders / highest) ** 2)
    strength /= np.linalg.norm(strength)
    angles = np.pi * np.outer((np.arange(count) + 0.5) / count, orders)
    return np.hstack([strength * np.cos(angles), (strength * np.sin(angles))[:, 1:]])


def _runs(count: int, *shares: float) -> Array:
    """A column for every run of neighbouring cells whose length is one of these shares of them all."""
    lengths = sorted({max(round(share * count), 1) for share in shares})
    cells = np.arange(count)
    runs = [(first <= cells) & (cells < first + length) for length in lengths for first in range(count - length + 1)]
    return np.array(runs, dtype=np.float64).T


def _rounded(*values: float) -> Array:
    """To two figures, so that the recipe can be stated exactly."""
    return np.array([float(f"{value:.2g}") for value in values])


def _recipe(usual: Problem, kind: str, random: np.random.Generator) -> Recipe:
    """Of the size of the usual truth. A quantity that is well above zero there keeps 5σ away from it."""
    assert usual.truth is not None
    truth, size = usual.truth, len(usual.truth)
    is_positive = (usual.grid is not None or usual.z is not None) and truth.min() > truth.max() / 50
    if kind == "block":
        assert usual.grid is not None
        nx, nz = usual.grid.shape
        return Recipe(kind, np.zeros(1), np.zeros(1), _runs(nx, 0.1, 0.2, 0.3), _runs(nz, 0.25))
    if kind == "spikes":
        places = random.choice(size, SPIKES, replace=False)
        return Recipe(kind, np.zeros(1), np.array([SPIKE_STD]), SPIKE_STD * np.eye(size)[:, places])
    if size <= MOST_NAMED:
        mean = _rounded(*truth)
        std = _rounded(*(mean / 5 if is_positive else np.maximum(np.abs(mean), 0.1)))
        return Recipe("parameters", mean, std, np.diag(std))

    mean = _rounded(truth.mean() if abs(truth.mean()) > 1e-9 * truth.std() else 0)
    std = _rounded(np.clip(truth.std(), mean[0] / 10, mean[0] / 5) if is_positive else truth.std())
    if kind == "layers":
        tops = np.sort(random.choice(np.arange(1, size), LAYERS - 1, replace=False))
        layer = np.searchsorted(tops, np.arange(size), side="right")
        return Recipe(kind, mean, std, std * np.eye(LAYERS)[layer])
    if usual.grid is None:
        return Recipe("smooth", mean, std, std * waves(size, 16))
    nx, nz = usual.grid.shape
    return Recipe("smooth", mean, std, std * waves(nx, 6), waves(nz, 6))


def draw(usual: Problem, kind: str, random: np.random.Generator, correlation: float = 0, outliers: int = 0) -> Mystery:
    """The G and σ of `usual`, with a new truth and new errors. `kind` is "smooth", "layers", "spikes" or "block"."""
    recipe = _recipe(usual, kind, random)
    weights = np.zeros(recipe.across.shape[1] * recipe.down.shape[1])
    if recipe.kind == "block":
        weights[random.integers(len(weights))] = random.choice(DENSITIES)
    else:
        weights = random.standard_normal(len(weights))
    truth, count = recipe.model(weights), len(usual.d)

    errors, blunders = np.zeros(count), np.zeros(count)
    if usual.sigma is not None and correlation:
        errors = np.linalg.cholesky(correlated(usual.sigma, correlation)) @ random.standard_normal(count)
    elif usual.sigma is not None:
        errors = usual.sigma * random.standard_normal(count)
    spoilt = random.choice(count, min(outliers, count), replace=False)
    blunders[spoilt] = random.uniform(*BLUNDERS, len(spoilt))
    return Mystery(usual._with(d=usual.G @ truth + errors + blunders, truth=truth), recipe, correlation, blunders)


def _whitened(mystery: Mystery, values: Array) -> Array:
    """Columns of data, in units of their errors. Those of exact data are taken to be just above rounding."""
    sigma = mystery.problem.sigma
    if sigma is None:
        return np.asarray(values / (1e-11 * (np.abs(mystery.problem.d).max() or 1)))
    if mystery.correlation:
        factor = np.linalg.cholesky(correlated(sigma, mystery.correlation))
        return np.asarray(linalg.solve_triangular(factor, values, lower=True))
    return np.asarray(values / sigma[:, None])


def best(mystery: Mystery) -> Array:
    """The posterior mean. It is given the places of layers and spikes, and data without their blunders."""
    recipe, G = mystery.recipe, mystery.problem.G
    responses = np.hstack([G @ np.kron(pattern[:, None], recipe.down) for pattern in recipe.across.T])
    unexplained = mystery.problem.d - mystery.blunders - G @ np.broadcast_to(recipe.mean, G.shape[1])
    A, b = _whitened(mystery, responses), _whitened(mystery, unexplained[:, None])
    if recipe.kind == "block":
        chi2 = np.array([((density * A - b) ** 2).sum(axis=0) for density in DENSITIES])
        return recipe.model(np.array(DENSITIES) @ special.softmax(-chi2 / 2))
    U, s, Vt = np.linalg.svd(A, full_matrices=False)
    return recipe.model(Vt.T @ (s / (s**2 + 1) * (U.T @ b[:, 0])))
