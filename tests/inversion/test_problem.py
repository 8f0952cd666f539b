import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from inversion import Problem, cases, correlated, normal_equations


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("correlation", [0, 0.8])
@pytest.mark.parametrize("sigma", [None, 7.0])
def test_whitened_and_uniform_honour_the_covariance(random, form, correlation, sigma):
    G, d = random.normal(size=(9, 4)), random.normal(size=9)
    covariance = correlated(10 ** random.uniform(-2, 2, 9), correlation)
    W, problem = np.linalg.inv(covariance), Problem(form(G), d, sigma, covariance=covariance)
    white = problem.whitened()
    A = sparse.csr_array(white.G).toarray()
    assert_allclose(A.T @ A, G.T @ W @ G)
    assert_allclose(A.T @ white.d, G.T @ W @ d)
    assert white.covariance is None and white.noise == 1
    assert sparse.issparse(white.G) == (form is sparse.csr_array and correlation == 0)
    sums = G.sum(axis=1)
    assert problem.uniform == pytest.approx(sums @ W @ d / (sums @ W @ sums))
    assert_allclose(normal_equations(G, d, covariance=covariance).matrix, G.T @ W @ G)


def test_a_precise_datum_that_is_blind_to_a_uniform_model_does_not_hide_the_rest():
    assert Problem([[0.1, 0.2, -0.3], [1, 1, 1]], [5, 6], [1e-14, 1]).uniform == 2
    assert Problem([[0.1, 0.2, -0.3]], [5]).uniform == 0


def test_added_noise_joins_both_statements_of_uncertainty():
    noisy = Problem([[1], [1]], [0, 0], 3, covariance=[[9, 1], [1, 9]]).with_noise(4)
    assert_allclose(noisy.sigma, 5)
    assert_allclose(noisy.covariance, [[25, 1], [1, 25]])


def test_coverage_leaves_an_unsorted_single_precision_matrix_alone():
    G = sparse.csr_array((np.array([1, -2, 3, -1], "f4"), [2, 0, 1, 1], [0, 2, 4]), shape=(2, 3))
    assert_array_equal(Problem(G, [1, 1]).coverage, [2, 2, 1])
    assert (G.indices.tolist(), G.data.tolist(), G.indptr.tolist()) == ([2, 0, 1, 1], [1, -2, 3, -1], [0, 2, 4])


def test_a_traced_matrix_is_never_held_twice():
    tracemalloc.start()
    G = cases.survey(shape=(200, 200), sensors=120).with_noise(0.1).G
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.7 * (G.data.nbytes + G.indices.nbytes)


def test_cases_share_nothing():
    first = cases.line()
    first.truth[:] = 0
    first.labels["x"] = "changed"
    assert (cases.line().truth.tolist(), cases.line().labels["x"]) == ([2, 1], "Time z (s)")
