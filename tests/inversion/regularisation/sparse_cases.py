"""Seeded problems for the tests of SparseTikhonov, and solvers that share no code with it."""

import mpmath
import numpy as np
from scipy import sparse

from inversion import Grid, cases, derivative, penalty

PENALTIES = {
    "identity": lambda grid, random: sparse.eye_array(grid.size),
    "first": lambda grid, random: derivative(grid, 1),
    "second": lambda grid, random: derivative(grid, 2),
    "mixed": lambda grid, random: penalty(grid, length=0.1, steepness=1, roughness=2, weights=(1, 3)),
    "down": lambda grid, random: penalty(grid, steepness=1, weights=(0, 1)),
    "across": lambda grid, random: penalty(grid, roughness=1, weights=(1, 0)),
    "profile": lambda grid, random: derivative(grid.size, 2),
    "diagonal": lambda grid, random: sparse.diags_array(np.r_[0, random.uniform(0.1, 10, grid.size - 1)]),
    "random": lambda grid, random: sparse.random_array((grid.size - 3, grid.size), density=0.3, rng=random),
    "cut": lambda grid, random: derivative(grid, 1)[random.random(derivative(grid, 1).shape[0]) < 0.7],
}


def uneven(random, nx, nz):
    return Grid(np.cumsum(random.uniform(0.2, 3, nx + 1)), np.cumsum(random.uniform(0.2, 3, nz + 1)))


def system(random, rows, columns):
    G = random.normal(size=(rows, columns)) * (random.random((rows, columns)) < 0.6)
    return G, G @ random.normal(size=columns) + 0.1 * random.normal(size=rows)


def crosshole(shape=(16, 16), sensors=16):
    problem = cases.survey("crosshole", "block", shape, sensors=sensors).with_noise(0.3, seed=1)
    return problem, derivative(problem.grid, 1)


def exact(A, b, D, damping):
    """The normal equations in 90 digits. A damping of 0 stands for the limit."""
    with mpmath.workdps(90):
        A, D, b = (np.vectorize(mpmath.mpf)(values) for values in (A, D, b))
        normal = A.T @ A + mpmath.mpf(damping or 1e-25) ** 2 * (D.T @ D)
        found = mpmath.lu_solve(mpmath.matrix(normal.tolist()), mpmath.matrix((A.T @ b).tolist()))
        return np.array(found.tolist(), dtype=float).ravel()


def distance(model, expected):
    return np.linalg.norm(model - expected) / np.linalg.norm(expected)


def kinds(notes):
    return [note.kind for note in notes]
