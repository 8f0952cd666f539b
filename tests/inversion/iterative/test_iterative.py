import numpy as np
import pylops
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse import linalg

import inversion
from inversion import InversionError, art, cases, cgls, cimmino, classic_sirt, kaczmarz, landweber, lsqr, sirt

METHODS = [kaczmarz, art, sirt, classic_sirt, landweber, cimmino, cgls, lsqr]
T1 = cases.four_by_four("T1")


@pytest.mark.parametrize("order", ["cyclic", "symmetric", "random"])
@pytest.mark.parametrize(
    "bounds", [None, (0.47, 0.55), (0.49, np.inf), (-np.inf, np.linspace(0.5, 0.6, 256)), (-np.inf, np.inf)]
)
def test_kaczmarz_equals_the_plain_loop(order, bounds):
    problem = cases.survey(sensors=18).with_noise(0.5)
    G, model, shuffle = problem.G.toarray(), np.full(256, 0.5), np.random.default_rng(5)
    for _ in range(3):
        rows = {
            "cyclic": range(324),
            "symmetric": [*range(324), *range(323, -1, -1)],
            "random": shuffle.permutation(324),
        }
        for i in rows[order]:
            model = np.clip(model + 0.7 * (problem.d[i] - G[i] @ model) / (G[i] @ G[i]) * G[i], *(bounds or (-9, 9)))
    run = kaczmarz(problem.G, problem.d, 3, relaxation=0.7, order=order, seed=5, start=0.5, bounds=bounds)
    assert_allclose(run.model, model, atol=1e-13)
    assert run.residual_norms[-1] == pytest.approx(np.linalg.norm(problem.d - G @ model))


@pytest.mark.parametrize("method", [kaczmarz, landweber, cimmino, cgls, lsqr])
def test_i1_the_solution_nearest_the_start(random, method):
    assert np.linalg.norm(method(T1.G, T1.d, 1500).model - T1.truth) == pytest.approx(0.132288, abs=1e-6)
    start = random.normal(size=16)
    assert_allclose(
        method(T1.G, T1.d, 1500, start=start).model, start + np.linalg.pinv(T1.G.toarray()) @ (T1.d - T1.G @ start)
    )


def test_i1_each_step_shrinks_the_error_by_the_cosine():
    lines = cases.two_lines(20)
    errors = np.linalg.norm(inversion.kaczmarz_path(lines.G, lines.d, 6, start=[-3, 2]) - [2, 1], axis=1)
    assert_allclose(errors[2:] / errors[1:-1], np.cos(np.radians(20)))


@pytest.mark.parametrize("form", ["cell-count", "length-corrected"])
def test_i2_classic_forms_follow_their_definitions(form):
    G = T1.G.toarray()

    def correction(i, model):
        n, q = np.count_nonzero(G[i]), 2 * model[G[i] > 0].sum()
        return (G[i] > 0) * ((T1.d[i] - q) / (2 * n) if form == "cell-count" else T1.d[i] / G[i].sum() - q / (2 * n))

    one_by_one, together = np.zeros((2, 16))
    for _ in range(4):
        together = together + sum(correction(i, together) for i in range(16)) / np.count_nonzero(G, axis=0)
        for i in range(16):
            one_by_one = one_by_one + correction(i, one_by_one)
    assert_allclose(art(G, T1.d, 4, form=form, cell_size=2).model, one_by_one)
    assert_allclose(classic_sirt(G, T1.d, 4, form=form, cell_size=2).model, together)


@pytest.mark.parametrize("method", [sirt, landweber, cimmino])
def test_simultaneous_methods_follow_their_definitions(random, method):
    sigma = random.uniform(0.5, 2, 16)
    A, b, model = T1.G.toarray() / sigma[:, None], T1.d / sigma, np.zeros(16)
    R, C = {sirt: (1 / A.sum(1), 1 / A.sum(0)), landweber: (1, 1), cimmino: (1 / (16 * (A**2).sum(1)), 1)}[method]
    for _ in range(5):
        model = np.clip(model + 0.01 * C * (A.T @ (R * (b - A @ model))), 0, 1.5)
    assert_allclose(method(T1.G, T1.d, 5, relaxation=0.01, sigma=sigma, bounds=(0, 1.5)).model, model)


@pytest.mark.parametrize("method", [cgls, lsqr])
def test_krylov_iterates_equal_scipys(method):
    problem = cases.survey().with_noise(0.5)
    run = method(problem.G, problem.d, 6, damping=3, keep="all")
    for count in (1, 3, 6):
        expected = linalg.lsqr(problem.G, problem.d, damp=3, iter_lim=count, atol=0, btol=0)[0]
        assert_allclose(run.iterates[count], expected, rtol=1e-7)
        assert run.residual_norms[count] == pytest.approx(np.linalg.norm(problem.d - problem.G @ expected))


@pytest.mark.parametrize("method", [cgls, lsqr])
def test_krylov_with_every_prior_on_pylops_operators(random, method):
    G, D = pylops.Smoothing1D(3, 20), pylops.FirstDerivative(20, kind="forward")
    d, sigma, reference, H = (
        random.normal(size=20),
        random.uniform(0.5, 2, 20),
        random.normal(size=20),
        np.ones((1, 20)),
    )
    A = np.vstack([G.todense() / sigma[:, None], 0.4 * D.todense(), 2 * H])
    expected = np.linalg.lstsq(A, np.r_[d / sigma, 0.4 * D.todense() @ reference, 6])[0]
    priors = {"damping": 0.4, "operator": D, "reference": reference, "equality": (H, [3]), "equality_weight": 2}
    assert_allclose(method(G, d, 500, sigma=sigma, start=random.normal(size=20), **priors).model, expected)


def test_threaded_products_change_nothing():
    problem = cases.survey(shape=(128, 128), sensors=80)
    assert problem.G.nnz > 1e6
    assert_allclose(cgls(problem.G, problem.d, 4).model, linalg.lsqr(problem.G, problem.d, iter_lim=4)[0], rtol=1e-8)


def test_i3_semi_convergence():
    problem = cases.seismometer().with_noise(0.05)
    errors = cgls(problem.G, problem.d, 400, keep="all").errors(problem.truth)
    assert errors.min() < 0.3 * min(errors[0], errors[-1])


@pytest.mark.parametrize("method", METHODS)
def test_stopping_rules_and_kept_iterates(method):
    run = method(T1.G, T1.d, 3, keep=[0, 2, 99])
    assert "limit of 3" in run.stop_reason and list(run.iterates) == [0, 2] and run.iterations == 3
    assert run.residual_norms[2] == pytest.approx(np.linalg.norm(T1.d - T1.G @ run.iterates[2]))
    run = method(T1.G, T1.d, 500, sigma=0.6, discrepancy=True)
    assert "discrepancy" in run.stop_reason and run.residual_norms[-1] <= 4 < run.residual_norms[-2]
    assert "tolerance" in method(T1.G, T1.d, 5000, tolerance=1e-3).stop_reason
    run = method(T1.G, T1.d, 9, callback=lambda count, model: count == 2)
    assert "callback" in run.stop_reason and run.iterations == 2
    with pytest.raises(InversionError, match="Give sigma"):
        method(T1.G, T1.d, discrepancy=True)


@pytest.mark.parametrize("method", METHODS)
def test_degenerate_systems_stay_finite(method):
    G = sparse.csr_array([[1.0, 0, 0], [0, 0, 0], [0, 2, 0]])
    if method not in (cgls, lsqr):
        assert_allclose(method(G, [3, 7, 4], 400, start=[0, 0, 5], bounds=(0, [2.5, 9, 4])).model, [2.5, 2, 4])
    assert_allclose(method(G, [3, 7, 4], 400, start=[0, 0, 5]).model, [3, 2, 5])
    assert not method(G, [0, 0, 0]).model.any() and not method(np.zeros((2, 2)), [1, 1]).model.any()


@pytest.mark.parametrize("method", [cgls, lsqr])
@pytest.mark.parametrize("seed", range(10))
def test_going_on_past_convergence_does_no_harm(method, seed):
    noisy = T1.with_noise(0.3, seed)
    assert_allclose(method(T1.G, noisy.d, 3000).model, np.linalg.pinv(T1.G.toarray(), rtol=1e-10) @ noisy.d, rtol=1e-9)


@pytest.mark.parametrize("method", [kaczmarz, sirt, landweber])
@pytest.mark.parametrize("iterations", [5, 2000])
def test_divergence_is_reported(method, iterations):
    run = method(T1.G, T1.d, iterations, relaxation=2.5)
    assert "diverge" in run.stop_reason.lower() and np.isfinite(run.model).all()


@pytest.mark.parametrize("method", [cgls, lsqr])
def test_a_single_precision_operator_stops_at_its_own_rounding(random, method):
    G, d = (random.normal(size=(30, 4)) @ random.normal(size=(4, 20))).astype("f4"), random.normal(size=30)
    operator = linalg.LinearOperator(G.shape, lambda v: G @ v.astype("f4"), lambda v: G.T @ v.astype("f4"), dtype="f4")
    assert_allclose(method(operator, d, 50).model, np.linalg.pinv(G, rtol=1e-5) @ d, atol=1e-5)


def test_a_tiny_row_is_not_divergence():
    assert "limit" in kaczmarz([[1, 0], [0, 1], [1e-9, 0]], [1, 1, 0.01]).stop_reason


@pytest.mark.parametrize(("answer", "kind"), [(np.ones(5), "operator_failed"), (np.full(2, np.nan), "not_finite")])
def test_a_faulty_operator_is_named(answer, kind):
    faulty = linalg.LinearOperator((2, 2), lambda v: answer, lambda v: answer, dtype=float)
    with pytest.raises(InversionError) as caught:
        cgls(np.eye(2), [1, 2], damping=1, operator=faulty)
    assert (caught.value.kind, caught.value.values["name"]) == (kind, "operator")


def test_the_zigzag_does_not_depend_on_the_scale_of_a_row():
    path = inversion.kaczmarz_path([[1e-200, 0], [1e200, 1e200]], [1e-200, 3e200], 2)
    np.testing.assert_allclose(path, [[0, 0], [1, 0], [2, 1]])
