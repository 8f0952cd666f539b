import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.sparse.linalg import spsolve

import inversion
from inversion import InversionError, Tikhonov, cases, derivative

RULES = ("discrepancy", "lcurve", "gcv", "whiteness")


def stacked(G, d, D, reference, damping):
    """The stacked system, solved in 80 digits so that it is right at every damping."""
    with mpmath.workdps(80):
        A, D = mpmath.matrix(G.tolist()), damping * mpmath.matrix(D.tolist())
        rhs = A.T * mpmath.matrix(d.tolist()) + D.T * D * mpmath.matrix(reference.tolist())
        return np.array(mpmath.lu_solve(A.T * A + D.T * D, rhs).tolist(), float).ravel()


@pytest.mark.parametrize("kind", ["identity", "first", "second", "tall", "tall-null"])
@pytest.mark.parametrize(("rows", "rank"), [(12, 8), (8, 8), (5, 5), (10, 4)])
def test_equals_the_stacked_system_at_every_damping(random, kind, rows, rank):
    G = (random.integers(-4, 5, (rows, rank)) @ random.integers(-4, 5, (rank, 8))).astype(float)
    d, reference, sigma = random.normal(size=rows), random.normal(size=8), 2.0 ** random.integers(-2, 3, rows)
    weights = {
        "identity": (1, 0, 0),
        "first": (0, 1, 0),
        "second": (0, 0, 1),
        "tall": (1, 2, 0),
        "tall-null": (0, 1, 2),
    }
    D = inversion.penalty(8, **dict(zip(("length", "steepness", "roughness"), weights[kind], strict=True)))
    family = Tikhonov(G, d, sigma, None if kind == "identity" else D, reference)
    for damping in (1e-15, 1e-8, 1e-3, 1, 1e3, 1e6):
        expected = stacked(G / sigma[:, None], d / sigma, D.toarray(), reference, damping)
        assert_allclose(family.solve(damping).model, expected, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize("constraint", [None, "exact", "soft"])
@pytest.mark.parametrize("order", [0, 1])
def test_every_field_against_the_explicit_inverse(random, constraint, order):
    G, d, sigma = random.normal(size=(12, 9)), random.normal(size=12), random.uniform(0.5, 2, 12)
    D, H, h, reference = derivative(9, order).toarray(), random.normal(size=(2, 9)), [1.0, 2.0], random.normal(size=9)
    options = {None: {}, "exact": {"equality": (H, h)}, "soft": {"equality": (H, h), "equality_weight": 3}}[constraint]
    family = Tikhonov(G, d, sigma, D if order else None, reference, **options)
    fit, W = family.solve(0.7), np.diag(sigma**-2)
    soft = 9 * (constraint == "soft")
    normal, rhs = (
        G.T @ W @ G + 0.49 * D.T @ D + soft * H.T @ H,
        G.T @ W @ d + 0.49 * D.T @ D @ reference + soft * H.T @ h,
    )
    if constraint == "exact":
        normal, rhs = np.block([[normal, H.T], [H, np.zeros((2, 2))]]), np.r_[rhs, h]
    inverse = np.linalg.inv(normal)
    K, model = inverse[:9, :9] @ G.T @ W, (inverse @ rhs)[:9]
    e = (d - G @ model) / sigma
    assert_allclose(fit.model, model)
    assert_allclose(fit.covariance, K @ np.diag(sigma**2) @ K.T, atol=1e-13)
    assert_allclose(fit.model_resolution, K @ G, atol=1e-13)
    assert_allclose(fit.data_resolution, G @ K, atol=1e-13)
    curves = family.curves([0.7])
    assert_allclose([curves.misfit[0] ** 2, curves.gcv[0]], [e @ e, 12 * e @ e / (12 - np.trace(G @ K)) ** 2])
    posterior = family.posterior(0.7)
    assert_allclose(posterior.covariance, inverse[:9, :9], atol=1e-13)
    assert_allclose(posterior.sample(20000).std(axis=0), np.sqrt(np.diag(inverse)[:9]), rtol=0.03)
    for other in (3 * sigma, sigma[::-1]):
        fresh = Tikhonov(G, -d, other, D, reference, **options).solve(0.7)
        reused = family.with_data(-d, other).solve(0.7)
        assert_allclose([reused.model, reused.std], [fresh.model, fresh.std])
        assert_allclose(reused.model_resolution, fresh.model_resolution, atol=1e-12)


@pytest.mark.parametrize("shape", [(1, 150), (150, 1), (2, 70), (9, 13), (30, 7)])
@pytest.mark.parametrize("factors", [(0, 1, 0), (0, 0, 1), (0, 1, 3), (0.1, 0, 1)])
@pytest.mark.parametrize("weights", [(1, 1), (30, 0.1), (1, 0)])
def test_penalties_on_uneven_grids_equal_the_stacked_system(random, shape, factors, weights):
    grid = inversion.Grid(*(np.cumsum(random.uniform(0.5, 2, cells + 1)) for cells in shape))
    D = inversion.penalty(grid, length=factors[0], steepness=factors[1], roughness=factors[2], weights=weights)
    G, d = random.normal(size=(170, grid.size)), random.normal(size=170)
    expected = np.linalg.lstsq(np.vstack([G, 3 * D.toarray()]), np.r_[d, np.zeros(D.shape[0])])[0]
    for operator in (D, D[random.permutation(D.shape[0])].toarray()):
        assert_allclose(Tikhonov(G, d, operator=operator).solve(3).model, expected, atol=1e-9)


def test_smoothing_a_large_grid_needs_no_square_matrix(monkeypatch):
    problem = cases.survey("crosshole", "block", (80, 70), sensors=8).with_noise(0.3)
    D = problem.penalty(steepness=1)
    monkeypatch.setattr("inversion._regularisation.transform._at_most_square", None)
    model = Tikhonov(problem.G, problem.d, operator=D).solve(60).model
    expected = spsolve((problem.G.T @ problem.G + 3600 * D.T @ D).tocsc(), problem.G.T @ problem.d)
    assert_allclose(model, expected, rtol=1e-9)


def test_posterior_keeps_the_prior_where_no_ray_goes():
    assert_allclose(Tikhonov([[1, 0]], [1], 1).posterior(2).std, [5**-0.5, 0.5])


def test_new_data_and_noise_reuse_the_factorisation(monkeypatch):
    problem = cases.gravity()
    family = Tikhonov(problem.G, problem.d, 0.1, derivative(64, 1))
    monkeypatch.setattr(np.linalg, "svd", None)
    assert family.with_data(problem.with_noise(0.3).d, 0.3).choose("discrepancy").value > 0


def test_t1_table():
    problem = cases.four_by_four()
    errors = [
        np.linalg.norm(Tikhonov(problem.G, problem.d).solve(e).model - problem.truth) for e in (10, 1, 0.1, 1e-3, 1e-15)
    ]
    assert_allclose(errors, [3.968199, 0.225106, 0.132309, 0.132288, 0.132288], atol=1e-6)


def test_r1_table():
    problem = cases.gaps()
    models = [Tikhonov(problem.G, problem.d, operator=problem.operator).solve(e).model for e in (0.01, 1, 100)]
    assert_allclose([model[25] for model in models], [0.676957, 0.666537, 0.248803], atol=1e-6)
    assert_allclose(
        [inversion.rms(model, problem.truth) for model in models], [0.036878, 0.037938, 0.522117], atol=1e-6
    )


def test_r3_kernels():
    fox = cases.foxgood(400)
    assert_allclose(fox.d, ((1 + fox.x**2) ** 1.5 - fox.x**3) / 3, atol=1e-5)
    assert cases.gravity(10).G[3, 3] == pytest.approx(0.1 / 0.25**2)
    assert cases.shaw(3).G[1, 1] == pytest.approx(4 * np.pi / 3)
    assert cases.shaw(3).G[1, 2] == pytest.approx(np.pi / 3 * (1.5 * np.sin(u := np.pi * 3**0.5 / 2) / u) ** 2)


def test_a_shared_null_vector_is_named():
    with pytest.raises(InversionError, match="share a null space"):
        Tikhonov([[1, -1, 0]], [1], operator=derivative(3, 1))
    with pytest.raises(InversionError, match="share a null space"):
        Tikhonov([[1, 1, 1, 1]], [1], operator=derivative(4, 2))


def test_truncation_is_the_truncated_pseudo_inverse():
    problem = cases.shaw(20).with_noise(0.01)
    U, values, Vt = np.linalg.svd(problem.G)
    assert_allclose(Tikhonov(problem.G, problem.d).truncate(6).model, (problem.d @ U / values)[:6] @ Vt[:6])


@pytest.mark.parametrize("seed", range(3))
def test_rules_against_brute_force(seed):
    problem = cases.shaw(32).with_noise(0.01, seed)
    G, d = problem.G, problem.d
    family, grid = Tikhonov(G, d, noise=0.01), np.geomspace(1e-5, 2, 1500)
    inverses = [np.linalg.pinv(np.vstack([G, e * np.eye(32)]))[:, :32] for e in grid]
    residuals, lengths = np.array([d - G @ K @ d for K in inverses]), [np.linalg.norm(K @ d) for K in inverses]
    misfits = np.linalg.norm(residuals, axis=1)
    x1, y1 = np.gradient(np.log(misfits)), np.gradient(np.log(lengths))
    curvature = (x1 * np.gradient(y1) - y1 * np.gradient(x1)) / np.hypot(x1, y1) ** 3
    power = np.cumsum(np.abs(np.fft.fft(residuals)[:, 1:17]) ** 2, axis=1)
    scores = {
        "discrepancy": np.abs(misfits - 0.01 * 32**0.5),
        "gcv": misfits / [32 - np.trace(G @ K) for K in inverses],
        "lcurve": -curvature,
        "whiteness": np.linalg.norm(power / power[:, -1:] - np.arange(1, 17) / 16, axis=1),
    }
    for rule, score in scores.items():
        value = family.choose(rule).value
        if 0 < np.argmin(score) < len(grid) - 1 and (value is None or value > grid[0]):
            assert value == pytest.approx(grid[np.argmin(score)], rel=0.02), rule
    errors = [np.linalg.norm(K @ d - problem.truth) for K in inverses]
    assert family.best(problem.truth).value == pytest.approx(grid[np.argmin(errors)], rel=0.02)
    split = family.errors(problem.truth, family.curves([grid[900]]))
    K, clean = inverses[900], G @ problem.truth
    assert_allclose(
        [split.bias[0], split.noise[0]], np.linalg.norm([K @ clean - problem.truth, K @ (d - clean)], axis=1)
    )


def test_truncation_rules_against_brute_force():
    problem = cases.gravity(32).with_noise(0.05)
    family, U = Tikhonov(problem.G, problem.d, 0.05), np.linalg.svd(problem.G)[0]
    chi2 = np.cumsum((problem.d @ U)[::-1] ** 2)[::-1] / 0.05**2
    assert family.choose("discrepancy", truncation=True).value == np.argmax(chi2 <= 32)
    assert family.choose("gcv", truncation=True).value == np.argmin(chi2 / np.arange(32, 0, -1) ** 2)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("a", "b"), [(1e9, 1), (1e-9, 1e9), (1, 1e-9)])
def test_rules_are_the_same_in_any_units(rule, a, b):
    p = cases.seismometer().with_noise(0.05)
    plain, scaled = Tikhonov(p.G, p.d, noise=0.05), Tikhonov(a * p.G, b * p.d, noise=0.05 * b)
    assert scaled.choose(rule).value == pytest.approx(a * plain.choose(rule).value, rel=1e-5)
    assert scaled.choose(rule, truncation=True).value == plain.choose(rule, truncation=True).value


def test_a_rule_without_an_answer_says_why(random):
    problem = cases.four_by_four("T3")
    noisy = problem.with_noise(0.2)
    for family, rule, why in [
        (Tikhonov(problem.G, problem.d), "lcurve", "no corner"),
        (Tikhonov(problem.G, problem.d), "gcv", "end of the range"),
        (Tikhonov(noisy.G, noisy.d, 0.001), "discrepancy", "below the best fit"),
        (Tikhonov(noisy.G, noisy.d, 1000), "discrepancy", "prior alone"),
        (Tikhonov(noisy.G, noisy.d), "discrepancy", "Give sigma"),
        (Tikhonov(noisy.G, 0 * noisy.d), "gcv", "changes nothing"),
        (Tikhonov(np.eye(3), [1, 2, 3]), "whiteness", "at least 8"),
    ]:
        for truncation in (False, True):
            choice = family.choose(rule, truncation=truncation)
            assert choice.value is None and why in choice.message


def test_a_trial_never_beats_the_best():
    problem = cases.seismometer()
    ratios = Tikhonov(problem.G, problem.d, noise=0.05).trial(problem.truth, draws=5)
    assert np.nanmin(list(ratios.values())) >= 1 and np.nanmedian(ratios["discrepancy"]) < 1.5


@pytest.mark.parametrize("damping", [1e-4, 0.1])
def test_positivity_against_nnls(damping):
    problem = cases.seismometer().with_noise(0.05)
    expected = optimize.nnls(np.vstack([problem.G, damping * np.eye(210)]), np.r_[problem.d, np.zeros(210)])[0]
    fit = Tikhonov(problem.G, problem.d).solve(damping, bounds=(0, None))
    assert_allclose(fit.model, expected, atol=1e-9)
    with pytest.raises(InversionError, match="not linear"):
        _ = fit.std


def test_total_variation_shrinks_a_step_by_the_known_amount():
    family = Tikhonov(np.eye(10), [0] * 4 + [1] * 6)
    T = 0.6 * derivative(10, 1)
    assert_allclose(family.solve(0, total_variation=T).model, [0.3 / 4] * 4 + [1 - 0.3 / 6] * 6, atol=1e-9)
    assert_allclose(family.solve(0, total_variation=T, bounds=(0.2, 0.9)).model, [0.2] * 4 + [0.9] * 6, atol=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_all_priors_together_against_slsqp(seed):
    random = np.random.default_rng(seed)
    G, d, T, D = random.normal(size=(5, 7)), random.normal(size=5), 0.4 * derivative(7, 1).toarray(), derivative(7, 2)

    def smooth(m):
        return np.sum((G @ m - d) ** 2) + 0.09 * np.sum((D @ m) ** 2)

    search = optimize.minimize(
        lambda y: smooth(y[:7]) + y[7:].sum(),
        np.full(13, 0.1),
        method="SLSQP",
        bounds=[(-0.1, 0.4)] * 7 + [(0, None)] * 6,
        constraints=[
            {"type": "ineq", "fun": lambda y: np.r_[y[7:] - T @ y[:7], y[7:] + T @ y[:7]]},
            {"type": "eq", "fun": lambda y: y[:7].mean() - 0.1},
        ],
        options={"ftol": 1e-14, "maxiter": 500},
    )
    family = Tikhonov(G, d, operator=D, equality=(np.full(7, 1 / 7), 0.1))
    assert_allclose(family.solve(0.3, bounds=(-0.1, 0.4), total_variation=T).model, search.x[:7], atol=1e-5)


@pytest.mark.parametrize("name", ["AM13_data.eas", "AM13_data.mat"])
def test_arrenaes(reference, name):
    problem = inversion.read_survey(reference / "crosshole" / name).problem()
    assert_allclose([problem.grid.x_edges, problem.grid.z_edges[:21]], [np.arange(21) / 4, 0.875 + np.arange(21) / 4])
    assert problem.G.shape == (702, 900) and inversion.svd(problem.G).rank == 611
    assert problem.uniform == pytest.approx(7.02749, abs=1e-5)
    family = Tikhonov(problem.G, problem.d, problem.sigma, derivative(problem.grid, 1))
    damping = family.choose("discrepancy").value
    assert damping == pytest.approx(4.14209, abs=1e-5)
    for value, chi2, speeds in ((1, 209.190, [0.11936, 0.17054]), (damping, 702, [0.13142, 0.16045])):
        fit = family.solve(value)
        assert fit.chi2 == pytest.approx(chi2, abs=1e-3)
        assert_allclose([1 / fit.model.max(), 1 / fit.model.min()], speeds, atol=1e-5)


def test_with_bounds_no_damping_is_still_the_limit():
    assert_allclose(Tikhonov([[1, 2, -1]], [3]).solve(0, bounds=(0, None)).model, [0.6, 1.2, 0], atol=1e-8)
    unseen = Tikhonov([[1, 2, 0, 0]], [-1], reference=[0, 0, 5, 7])
    assert_allclose(unseen.solve(0, bounds=(0, None)).model, [0, 0, 5, 7], atol=1e-8)


def test_repeated_constraints_that_the_reference_meets():
    family = Tikhonov(
        np.eye(3), [1, 2, 3], reference=0.1, equality=([[1, 1, 0], [0, 0, 1], [1, 1, 1]], [0.2, 0.1, 0.3])
    )
    assert_allclose(family.solve(0).model, [-0.4, 0.6, 0.1])


@pytest.mark.parametrize("weight", [1e3, 1e12, 1e100])
def test_heavy_total_variation_gives_the_best_constant(weight):
    family = Tikhonov([[1, 2, 0], [0, 1, 1], [1, 0, 3], [1, 1, 1]], [1, 2, 3, 5])
    assert_allclose(family.solve(0, total_variation=weight * derivative(3, 1)).model, 34 / 38, rtol=1e-6)


@pytest.mark.parametrize("damping", [0, 1e-15, 1e-9])
def test_bounds_leave_the_damping_alone(damping):
    x = np.arange(2000.0, 2021)
    family = Tikhonov(np.column_stack([x**0, x, x**2]), 0.01 * (x - 2010) ** 2)
    fit = family.solve(damping, bounds=(None, [np.inf, np.inf, 0.009]))
    # What is left, 0.001 (x − 2010)², is fitted by its mean, 0.11 / 3.
    assert_allclose(fit.model, [0.009 * 2010**2 + 0.11 / 3, -0.018 * 2010, 0.009], rtol=1e-9)


def test_of_equal_variations_no_damping_picks_the_least_penalty():
    ends, T = np.eye(5)[[0, 4]], 0.2 * derivative(5, 1)
    shortest = Tikhonov(ends, [1, 3]).solve(0, total_variation=T)
    flattest = Tikhonov(ends, [1, 3], operator=derivative(5, 1)).solve(0, total_variation=T)
    assert_allclose([shortest.model, flattest.model], [[1.1, 1.1, 1.1, 1.1, 2.9], np.linspace(1.1, 2.9, 5)])


def test_total_variation_on_an_uneven_profile_is_the_sum_of_the_jumps():
    z = [0, 1, 2, 3, 4, 8, 12]
    T = inversion.penalty(z, steepness=1.2, norm=1)  # 1.2 over the mean spacing of 2 is 0.6 for each unit of jump
    for step in (2, 5):
        model = Tikhonov(np.eye(7), np.arange(7) >= step).solve(0, total_variation=T).model
        assert_allclose(model, [0.3 / step] * step + [1 - 0.3 / (7 - step)] * (7 - step))


@pytest.mark.parametrize("unit", [1e-120, 1, 1e120])
def test_damping_and_variation_share_what_no_datum_sees_in_any_units(unit):
    # (4 − m₁)² + m₁² + m₂² + |m₁ − m₂| is least at (1.75, 0.5).
    fit = Tikhonov([[unit, 0]], [4]).solve(unit, total_variation=[[unit, -unit]])
    assert_allclose(fit.model * unit, [1.75, 0.5])


def test_multipliers_follow_new_data_and_repeated_constraints_share_theirs():
    family = Tikhonov(np.eye(2), [0, 0], equality=([[1, 1], [1, 1]], [2, 2])).with_data([3, 5], 0.5)
    # The model is (0.5, 1.5), so GᵀWe − ε²m is 4 (2.5, 3.5) − 4 (0.5, 1.5) = (8, 8).
    assert_allclose(family.solve(2).multipliers, [4, 4])
    assert family.truncate(0).multipliers is None
