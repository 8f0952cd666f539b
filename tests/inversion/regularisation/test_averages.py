"""`backus_gilbert`, against its defining formula in 80 digits."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import io

import inversion
from inversion import InversionError, backus_gilbert


def exact_row(G, weights, noise, damping):
    with mpmath.workdps(80):
        G, noise = mpmath.matrix(G.tolist()), mpmath.matrix(noise.tolist())
        u = G * mpmath.ones(G.cols, 1)
        row = mpmath.lu_solve(G * mpmath.diag(weights.tolist()) * G.T + mpmath.mpf(damping or 1e-25) ** 2 * noise, u)
        return np.array((row / (u.T * row)[0]).tolist(), float).ravel()


def test_the_checkshot(reference):
    held = io.loadmat(reference / "textbook/vsp.mat")
    tops = np.arange(0, 1000, 20)
    averages = backus_gilbert(np.clip(held["dobs"].reshape(-1, 1) - tops, 0, 20), held["t"], 2e-4, tops + 10, 1e7)
    found = averages.model[24], averages.std[24], averages.model_resolution[24, 24]
    assert found == pytest.approx((2.707219e-4, 7.23160e-7, 0.132389), rel=4e-6)
    assert_allclose(averages.model_resolution.sum(axis=1), 1)


@pytest.mark.parametrize("shape", [(1, 1), (10, 3), (3, 12), (5, 5)])
@pytest.mark.parametrize("damping", [0, 0.7, 1e9])
def test_any_shape_with_correlated_errors_in_any_units(shape, damping):
    random = np.random.default_rng(shape[0])
    G, d, z = random.normal(size=shape), random.normal(size=shape[0]), np.arange(shape[1])
    noise = inversion.correlated(random.uniform(0.5, 2, shape[0]), 0.5)
    K = np.array([exact_row(G, (z - at) ** 2, noise, damping) for at in z])
    averages = backus_gilbert(1e9 * G, 1e-3 * d, None, 4e9 + 1e3 * z, 1e15 * damping, covariance=1e-6 * noise)
    assert_allclose(1e12 * averages.model, K @ d, atol=1e-10)
    assert_allclose(averages.model_resolution, K @ G, atol=1e-10)
    assert_allclose(1e24 * averages.covariance, K @ noise @ K.T, atol=1e-9)
    assert_allclose(averages.leverage, np.diag(G @ K), atol=1e-9)


def test_uneven_cells_count_by_their_size():
    random = np.random.default_rng(2)
    G, grid = random.uniform(size=(4, 6)), inversion.Grid([0, 1, 4], [0, 2, 3, 7])
    z = np.array([1e5, 1e3, 10, 1, 0.01, 0])
    reaches = np.array([1.98e5, 99990, 999, 9.99, 1, 0.02])
    for where, points, sizes in ((grid, grid.centres, np.array([2, 1, 4, 6, 3, 12])), (z, z[:, None], reaches)):
        weights = [np.linalg.norm(points - at, axis=1) ** (points.shape[1] + 1) * sizes.mean() / sizes for at in points]
        K = [exact_row(G, each, np.eye(4), 0.1) for each in weights]
        assert_allclose(backus_gilbert(G, np.ones(4), 1, where, 0.1).generalised_inverse, K, atol=1e-6)


def test_an_ill_conditioned_kernel_is_right_or_doubted():
    problem = inversion.cases.gravity(20, depth=1.0)
    averages = backus_gilbert(problem.G, problem.d, 1, problem.z, 1e-8)
    row = exact_row(problem.G, (problem.z - problem.z[7]) ** 2, np.eye(20), 1e-8)
    assert_allclose(averages.model_resolution[7], row @ problem.G, atol=1e-6)
    assert averages.std[7] == pytest.approx(np.linalg.norm(row)) and not averages.notes
    assert backus_gilbert(problem.G, problem.d, 1, problem.z, 0).notes[0].kind == "rank_kept"


@pytest.mark.parametrize(("G", "z", "kind"), [([[1, -1]], [0, 1], "no_average"), ([[1, 1]], [2, 2], "same_position")])
def test_refusals(G, z, kind):
    with pytest.raises(InversionError) as caught:
        backus_gilbert(G, [1], 1, z, 1)
    assert caught.value.kind == kind
