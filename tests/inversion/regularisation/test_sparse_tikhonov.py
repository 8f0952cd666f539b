import numpy as np
import pytest
from numpy.testing import assert_allclose

import inversion
from inversion import cases, derivative


def test_the_sparse_family_meets_the_discrepancy_and_the_stacked_system():
    problem = cases.survey(shape=(10, 12)).with_noise(0.3)
    D = derivative(problem.grid, 1)
    family = inversion.SparseTikhonov(problem.G, problem.d, 0.3, D, 0.5, tolerance=1e-10)
    damping = family.choose("discrepancy").value
    A = np.vstack([problem.G.toarray() / 0.3, damping * D.toarray()])
    expected = np.linalg.lstsq(A, np.r_[problem.d / 0.3, np.zeros(D.shape[0])])[0]
    assert_allclose(family.solve(damping).model, expected, atol=1e-7)
    assert np.sum((problem.G @ expected - problem.d) ** 2) / 0.09 == pytest.approx(256, rel=1e-4)
