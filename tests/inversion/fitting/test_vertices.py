"""The exchange methods, against SciPy's linear programming."""

import numpy as np
import pytest
from scipy import optimize

from inversion._fitting import vertices

METHODS = {1: vertices.least_absolute, np.inf: vertices.minimax}


def by_programme(Q, r, p):
    """Minimise the sum of the bounds on the residuals: one for each datum, or one for all."""
    bounds = np.eye(len(r)) if p == 1 else np.ones((len(r), 1))
    cost = np.r_[np.zeros(Q.shape[1]), np.ones(bounds.shape[1])]
    found = optimize.linprog(cost, np.block([[Q, -bounds], [-Q, -bounds]]), np.r_[r, -r], bounds=(None, None))
    return found.x[: Q.shape[1]]


@pytest.mark.parametrize("p", METHODS)
@pytest.mark.parametrize("tied", [False, True])
def test_any_answer_is_that_of_linear_programming(p, tied):
    random, answered = np.random.default_rng(3), 0
    for _ in range(60):
        columns = random.integers(1, 6)
        rows = columns + random.integers(1, 40)
        G, r = random.normal(size=(rows, columns)), random.standard_cauchy(rows)
        if tied:
            G, r = G.round(), r.round()
        if np.linalg.matrix_rank(G) < columns or not r.any():
            continue
        Q, r = np.linalg.qr(G)[0], r / np.abs(r).max()
        y = METHODS[p](Q, r)
        if y is not None:
            answered += 1
            assert y == pytest.approx(by_programme(Q, r, p), abs=1e-9)
    assert answered >= (10 if tied else 58)


def test_a_minimum_that_is_not_the_only_one_is_left_to_the_general_solver():
    assert vertices.least_absolute(np.full((4, 1), 0.5), np.array([-1, -0.5, 0.2, 1])) is None
    Q = np.linalg.qr(np.vander([-1.0, 0, 0, 1], 2))[0]
    assert vertices.minimax(Q, np.array([0.0, -1, 1, 0])) is None
