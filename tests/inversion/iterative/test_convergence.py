"""A run that says it has converged is as near the solution as it says."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg
from scipy.sparse.linalg import aslinearoperator

from inversion import Caution, art, cases, cgls, cimmino, classic_sirt, kaczmarz, landweber, lsqr, sirt

TRAPS = ("columns", "rows", "gap", "decay")


def awkward(seed, trap):
    """G, sigma and the true model of a system whose gradient falls long before its error does."""
    random = np.random.default_rng(seed)
    size = random.integers(3, 12)
    G, sigma, truth = random.normal(size=(size + 8, size)), np.ones(size + 8), random.normal(size=size)
    some = random.integers(1, size)
    if trap == "columns":
        scales = 10.0 ** random.choice([-6, 0, 6] if seed % 2 else [-2, 0], size)
        return G * scales, sigma, truth / scales
    if trap == "rows":
        sigma[:some] = 10 ** -random.uniform(1, 16)
        return G, sigma, truth
    U, values, V = np.linalg.svd(G, full_matrices=False)
    if trap == "gap":
        values[some:] *= 10 ** -random.uniform(1, 6)
    else:
        values = np.logspace(0, -random.uniform(1, 6), size)
    return U * values @ V, sigma, truth


def claim_holds(run, solution, tolerance):
    claimed = {"converged": tolerance, "converged_to_rounding": 1.5e-8}.get(run.stop_reason.kind, np.inf)
    return np.linalg.norm(run.model - solution) <= claimed * np.linalg.norm(solution)


@pytest.mark.parametrize("method", [cgls, lsqr])
def test_one_precise_datum_does_not_end_the_run(method):
    problem = cases.survey("crosshole", "block").with_noise(0.3, seed=1)
    D, sigma = problem.penalty(steepness=1), problem.sigma.copy()
    sigma[0] /= 1000
    stacked = np.vstack([problem.G.toarray() / sigma[:, None], 10 * D.toarray()])
    solution = linalg.lstsq(stacked, np.r_[problem.d / sigma, np.zeros(D.shape[0])])[0]
    run = method(problem.G, problem.d, 5000, damping=10, operator=D, sigma=sigma, tolerance=1e-6)
    assert run.stop_reason.kind == "converged" and claim_holds(run, solution, 1e-6)
    assert run.residual_norms[-1] ** 2 == pytest.approx(31.79, abs=0.005)


@pytest.mark.parametrize("method", [cgls, lsqr])
@pytest.mark.parametrize("trap", TRAPS)
def test_krylov_claims_are_true_and_are_made(method, trap):
    kinds = set()
    for seed in range(12):
        G, sigma, truth = awkward(seed, trap)
        for tolerance in (None, 1e-2, 1e-6):
            run = method(aslinearoperator(G) if seed % 3 else G, G @ truth, 500, sigma=sigma, tolerance=tolerance)
            assert claim_holds(run, truth, tolerance), (seed, run.stop_reason)
            kinds.add(run.stop_reason.kind)
    assert {"converged", "converged_to_rounding"} <= kinds


@pytest.mark.parametrize("method", [kaczmarz, sirt, landweber, cimmino])
@pytest.mark.parametrize("trap", TRAPS)
def test_small_steps_are_not_convergence(method, trap):
    for seed in range(8):
        G, sigma, truth = awkward(seed, trap)
        for bounds in (None, (truth - 9 * abs(truth), None)):
            run = method(G, G @ truth, 150, sigma=sigma, tolerance=0.01, bounds=bounds)
            assert claim_holds(run, truth, 0.01), (seed, run.stop_reason)


@pytest.mark.parametrize("method", [kaczmarz, art, sirt, classic_sirt, landweber, cimmino])
@pytest.mark.parametrize("bounds", [None, (1.2, 1.8)])
def test_a_method_stops_within_the_tolerance_of_its_own_limit(method, bounds):
    problem = cases.four_by_four("T1").with_noise(0.1)
    run = method(problem.G, problem.d, 3000, tolerance=1e-4, bounds=bounds)
    limit = method(problem.G, problem.d, 5 * run.iterations, bounds=bounds).model
    assert run.stop_reason.kind == "converged" and claim_holds(run, limit, 1e-4)


@pytest.mark.parametrize("method", [kaczmarz, sirt, landweber, cimmino])
def test_a_timid_relaxation_is_not_convergence(method):
    assert method(np.eye(2), [1, 1], 50, start=2, relaxation=1e-9, tolerance=1e-3).stop_reason.kind == "limit"


@pytest.mark.parametrize("method", [cgls, lsqr])
@pytest.mark.parametrize("small", [1e-17, 1e-30])
def test_a_column_lost_in_rounding_is_a_caution(method, small):
    run = method([[1, 0], [0, small]], [1, 1], 50)
    assert isinstance(run.stop_reason, Caution) and run.stop_reason.kind == "stalled"


@pytest.mark.parametrize("method", [cgls, lsqr])
@pytest.mark.parametrize("damping", [0, 1e-3, 1])
def test_a_null_space_does_not_prevent_convergence(method, damping):
    problem = cases.four_by_four("T2").with_noise(0.1)
    U, values, V = np.linalg.svd(problem.G.toarray(), full_matrices=False)
    gains = np.where(values > 1e-10, values / (values**2 + damping**2 + 1e-300), 0)
    run = method(problem.G, problem.d, 99, damping=damping, tolerance=1e-6)
    assert run.stop_reason.kind.startswith("converged")
    assert_allclose(run.model, V.T @ (gains * (U.T @ problem.d)), rtol=1e-6)


@pytest.mark.parametrize("method", [cgls, lsqr, kaczmarz, sirt])
def test_squares_that_underflow_are_not_convergence(method):
    G = np.array([[1.0, 0], [1, 1], [1, 2]])
    run = method(G, G @ [1e-200, 2e-200], 300, tolerance=1e-6)
    if run.stop_reason.kind.startswith("converged"):
        assert_allclose(run.model, [1e-200, 2e-200], rtol=1e-5)
    else:
        assert run.stop_reason.kind == "stalled"
