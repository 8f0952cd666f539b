import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from scipy.sparse.linalg import aslinearoperator

from inversion import InversionError, SparseTikhonov, Tikhonov, derivative, penalty

from .sparse_cases import crosshole, distance, kinds, system, uneven


@pytest.mark.parametrize("seed", range(12))
def test_bounds_against_an_active_set(seed):
    random = np.random.default_rng(seed)
    rows = int(random.choice([12, 40]))
    (G, d), D = system(random, rows, 20), penalty(uneven(random, 4, 5), steepness=1).toarray()
    sigma = np.where(random.random(rows) < 0.1, 1e-3, 1.0) if seed % 2 else np.ones(rows)
    units, damping = 10 ** random.uniform(-6, 6, 20) if seed % 3 else np.ones(20), 10 ** random.uniform(-1.5, 0.5)
    A, b = np.vstack([G / sigma[:, None], damping * D]), np.r_[d / sigma, np.zeros(len(D))]
    expected = optimize.lsq_linear(A, b, (-0.5, 0.8), method="bvls", tol=1e-14).x
    fit = SparseTikhonov(G * units, d, sigma, D * units).solve(damping, bounds=(-0.5 / units, 0.8 / units))
    assert not fit.notes and distance(fit.model * units, expected) < 1e-4
    assert (fit.model >= -0.5 / units).all() and (fit.model <= 0.8 / units).all()


@pytest.mark.parametrize(("weight", "bounds"), [(0, (0.5, 0.6)), (300, None), (300, (0.5, 0.58)), (1e5, None)])
@pytest.mark.parametrize("surer", [1, 1000])
def test_a_survey_against_the_interior_point_method(weight, bounds, surer):
    problem, D = crosshole((12, 12), 12)
    sigma = np.r_[0.3 / surer, np.full(143, 0.3)]
    fit = SparseTikhonov(aslinearoperator(problem.G), problem.d, sigma, D).solve(
        30, bounds=bounds, total_variation=weight * D
    )
    expected = Tikhonov(problem.G, problem.d, sigma, D).solve(30, bounds=bounds, total_variation=weight * D).model
    assert not fit.notes
    assert np.linalg.norm(fit.model - expected) < 1e-4 * max(np.linalg.norm(expected - expected.mean()), 0.01)


def test_total_variation_of_a_step_in_closed_form():
    """Each plateau of n points moves toward the other by weight / 2n."""
    d = np.repeat([0.0, 1.0], [10, 40])
    fit = SparseTikhonov(sparse.eye_array(50), d).solve(0, total_variation=4 * derivative(50, 1))
    assert_allclose(fit.model, np.repeat([0.2, 0.95], [10, 40]), atol=1e-5)
    assert kinds(fit.notes) == ["not_unique"]


def test_covariance_and_soft_constraints_with_bounds():
    random = np.random.default_rng(0)
    (G, d), mixing = system(random, 10, 8), random.normal(size=(10, 10))
    options = {"covariance": mixing @ mixing.T + np.eye(10), "equality": (np.ones(8), 2.0), "equality_weight": 100}
    fit, expected = (
        kind(G, d, reference=0.3, **options).solve(0.5, bounds=(0, None)) for kind in (SparseTikhonov, Tikhonov)
    )
    assert not fit.notes and distance(fit.model, expected.model) < 1e-4


@pytest.mark.parametrize("iterations", [0, 10, 100, 300, 1000])
@pytest.mark.parametrize("damping", [1e-3, 1, 30])
def test_the_stopping_test_is_honest(iterations, damping):
    problem, D = crosshole((12, 12), 8)
    family = SparseTikhonov(problem.G, problem.d, 0.3, D, tolerance=1e-3, iterations=iterations)
    fit = family.solve(damping, bounds=(0.49, 0.6))
    A = np.vstack([problem.G.toarray() / 0.3, damping * D.toarray()])
    expected = optimize.lsq_linear(A, np.r_[problem.d / 0.3, np.zeros(D.shape[0])], (0.49, 0.6), "bvls", tol=1e-15).x
    right = distance(fit.model - expected.mean(), expected - expected.mean()) < 1e-3
    assert kinds(fit.notes) == ["not_converged"] or (right and not fit.notes)


def test_a_bounded_estimate_has_no_linear_appraisal():
    fit = SparseTikhonov(np.eye(2), [1.0, 4.0]).solve(1, bounds=(0, 10))
    assert_allclose(fit.model, [0.5, 2])
    for call in (fit.sample_maps, lambda: fit.point_spread(0), lambda: fit.std):
        with pytest.raises(InversionError) as caught:
            call()
        assert caught.value.kind == "not_linear"
