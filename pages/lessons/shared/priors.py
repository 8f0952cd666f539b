"""A prior as the controls state it, and the family of solutions that follows, factorised once."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

import inversion
from inversion import Problem, Tikhonov
from inversion._types import Array, Matrix
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import limits, sizes

SPARSE_WORK = 1.5e9
"""Non-zeros times iterations that one sparse solve may take: a few seconds."""


@dataclass(frozen=True)
class Prior:
    """What is assumed before the data. The first three are the shares of each kind of penalty."""

    length: float = 1.0
    steepness: float = 0.0
    roughness: float = 0.0
    directions: tuple[float, float] = (1.0, 1.0)
    own_operator: bool = False
    reference: float = 0.0
    weighted: bool = False
    known_cells: tuple[tuple[int, float], ...] = ()
    known_mean: float | None = None
    softness: float | None = None  # γ, or None for exact constraints
    depth_weighting: float = 0.0  # β

    @property
    def is_diagonal(self) -> bool:
        """Whether each parameter is penalised on its own."""
        return not self.own_operator and (self.length, self.steepness, self.roughness) == (1, 0, 0)

    @property
    def is_length(self) -> bool:
        """Whether D is the identity."""
        return self.is_diagonal and not self.depth_weighting

    @property
    def has_constraints(self) -> bool:
        return bool(self.known_cells) or self.known_mean is not None


def cell_depths(problem: Problem) -> Array:
    """That of the middle of each parameter's cell, below the top of the grid."""
    assert problem.grid is not None
    depths: Array = problem.grid.centres[:, 1] - problem.grid.z_edges[0]
    return depths if problem.cells is None else depths[problem.cells]


def depth_weights(problem: Problem, beta: float) -> Array:
    """1 in the top row. Their squares fall as the depth to the power β."""
    depths = cell_depths(problem)
    return np.asarray((depths / depths.min()) ** (-beta / 2))


def penalty_operator(problem: Problem, prior: Prior) -> "Matrix | None":
    """D, or None for the identity."""
    D: Matrix | None = None
    if prior.own_operator:
        D = problem.operator
    elif not prior.is_diagonal:
        D = problem.penalty(
            length=prior.length, steepness=prior.steepness, roughness=prior.roughness, weights=prior.directions
        )
    if prior.depth_weighting:
        weights = sparse.csr_array(sparse.diags_array(depth_weights(problem, prior.depth_weighting)))
        D = weights if D is None else sparse.csr_array(D) @ weights
    return D


def constraints(prior: Prior, size: int) -> tuple[Array, list[float]] | None:
    """H and h of Hm = h, if anything is known."""
    rows = [np.eye(1, size, cell) for cell, _value in prior.known_cells]
    values = [value for _cell, value in prior.known_cells]
    if prior.known_mean is not None:
        rows.append(np.full((1, size), 1 / size))
        values.append(prior.known_mean)
    return (np.vstack(rows), values) if rows else None


def factorise(problem: Problem, prior: Prior, sigma: Array | None) -> Tikhonov:
    """The costly part, which other data and other noise levels can share."""
    D, equality = penalty_operator(problem, prior), constraints(prior, problem.G.shape[1])
    softness = prior.softness if equality else None
    return inversion.Tikhonov(
        problem.G, problem.d, sigma, D, prior.reference, equality=equality, equality_weight=softness
    )


def is_weighted(problem: Problem, prior: Prior) -> bool:
    """Whether the rows are divided by their σ."""
    return prior.weighted and problem.sigma is not None


def needs_square(problem: Problem, prior: Prior) -> bool:
    """Whether factorising takes a matrix of M × M. Smoothing on a grid does not, unless it is very lopsided."""
    if prior.own_operator or prior.depth_weighting or prior.has_constraints:
        return True
    if prior.is_length:
        return False
    grid = problem.grid
    if grid is None or problem.cells is not None or prior.length or prior.roughness:
        return True
    across, down = prior.directions
    stiffness = np.r_[across / np.diff(grid.x_edges), down / np.diff(grid.z_edges)]
    return bool(grid.size * grid.shape[1] > limits.DENSE_ENTRIES or stiffness.max() > 1e3 * stiffness.min())


def dense_family(controls: Controls, data: Data, prior: Prior) -> Tikhonov:
    """The factorised family for the current data."""
    problem = data.problem
    sizes.require_dense(controls.turn, problem, side=problem.G.shape[1] if needs_square(problem, prior) else 0)
    weighted = is_weighted(problem, prior)
    # Uniform errors only scale the system, so one factorisation serves every noise level.
    rescalable = not weighted or (problem.noise and prior.softness is None)
    sigma = None if rescalable else problem.sigma
    key = ("family", data.key, prior, None if sigma is None else sigma.tobytes())
    factorised = controls.steps.run("factorised", Call(factorise, problem, prior, sigma).shared(key))
    if weighted:
        return controls.steps.run("family", Call(factorised.with_data, problem.d, sigma=problem.sigma))
    return controls.steps.run("family", Call(factorised.with_data, problem.d, noise=problem.noise))


def decomposed(controls: Controls, data: Data, tolerance: float | None = None) -> inversion.SVD:
    """The SVD of G, which is the factorisation that needs no prior."""
    sizes.require_dense(controls.turn, data.problem)
    call = Call(inversion.svd, data.problem.G, tolerance=tolerance)
    return controls.steps.run("parts", call.shared(("svd", data.key, tolerance)))
