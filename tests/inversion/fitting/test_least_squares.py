import tracemalloc

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import io, optimize, sparse, stats

import inversion
from inversion import InversionError, cases, fit_polynomial, least_squares

from . import nist


def exact_fit(x, d, degree, sigma=None):
    """The normal equations in 150 digits."""
    with mpmath.workdps(150):
        scale = [mpmath.mpf(1) / s for s in (np.ones(len(x)) if sigma is None else sigma)]
        A = mpmath.matrix([[w * mpmath.mpf(v) ** k for k in range(degree + 1)] for v, w in zip(x, scale, strict=True)])
        b = mpmath.matrix([w * v for v, w in zip(d, scale, strict=True)])
        model = mpmath.lu_solve(A.T * A, A.T * b)
        return np.array(model.tolist(), float).ravel(), np.array((b - A * model).tolist(), float).ravel()


@pytest.mark.parametrize("name", nist.NAMES)
def test_nist_sets_reach_thirteen_digits(reference, name):
    case = nist.load(reference, name)
    fits = [case.fit()]
    if name != "Filip":  # rounding its powers to doubles already changes the eighth digit of the exact answer
        fits.append(least_squares(case.G, case.y))
    for fit in fits:
        assert nist.digits(fit.model, case.model) >= 13
        assert nist.digits(fit.std, case.std) >= 7


@pytest.mark.parametrize("origin", [0, 2000, 5.4e6])
@pytest.mark.parametrize("degree", [1, 3, 6])
def test_years_and_utm_lose_nothing(random, origin, degree):
    x, d, sigma = origin + 30 * random.random(40), random.normal(size=40), random.uniform(0.1, 3, 40)
    model, whitened = exact_fit(x, d, degree, sigma)
    fit = fit_polynomial(x, d, degree, sigma)
    assert_allclose(fit.model, model, rtol=1e-13)
    assert_allclose(fit.residuals / sigma, whitened, atol=1e-13)
    assert_allclose(fit.predict(x).value, d - sigma * whitened, atol=1e-12)
    assert_allclose(fit.predict(x).std, fit_polynomial(x - origin, d, degree, sigma).predict(x - origin).std, rtol=1e-9)


def test_f1_agrees_with_linregress():
    line = cases.line()
    fit, expected = fit_polynomial(line.x, line.d, 1), stats.linregress(line.x, line.d)
    assert len(line.d) == 30 and line.x.min() >= 0 and line.x.max() <= 10
    assert_allclose(fit.model, [expected.intercept, expected.slope])
    assert_allclose(fit.std, [expected.intercept_stderr, expected.stderr])
    lever = 1 / 30 + (12 - line.x.mean()) ** 2 / (30 * line.x.var())
    factor = stats.t.ppf(0.975, 28) * np.sqrt(fit.residuals @ fit.residuals / 28)
    band = fit.predict([12])
    assert_allclose([band.confidence[0], band.prediction[0]], factor * np.sqrt([lever, 1 + lever]))


def test_f3_exact_is_the_lagrange_system_and_soft_tends_to_it():
    line, H = cases.line(), np.array([[1.0, 8]])
    system = np.block([[line.G.T @ line.G, H.T], [H, np.zeros((1, 1))]])
    expected = np.linalg.solve(system, np.r_[line.G.T @ line.d, 6])
    for fit in (least_squares(line.G, line.d, equality=(H, [6])), fit_polynomial(line.x, line.d, 1, through=(8, 6))):
        assert_allclose(np.r_[fit.model, fit.multipliers], expected)
        assert_allclose(fit.cofactor, np.linalg.inv(system)[:2, :2])
        assert_allclose(fit.model_resolution, np.linalg.inv(system)[:2, :2] @ line.G.T @ line.G)
        assert fit.degrees_of_freedom == 29
    for gamma in (0.1, 10):
        K = np.linalg.pinv(np.vstack([line.G, gamma * H]))
        soft = fit_polynomial(line.x, line.d, 1, through=(8, 6), equality_weight=gamma)
        assert_allclose(soft.model, K @ np.r_[line.d, 6 * gamma])
        assert_allclose(soft.cofactor, K[:, :30] @ K[:, :30].T)
    assert_allclose(least_squares(line.G, line.d, equality=(H, 6), equality_weight=1e8).model, expected[:2], rtol=1e-10)


def test_f4_one_point_needs_a_prior():
    with pytest.raises(InversionError, match=r"minimum_length.*svd.*Tikhonov"):
        least_squares([[1, 3]], [5])
    assert_allclose(inversion.minimum_length([[1, 3]], [5]).model, [0.5, 1.5])
    assert_allclose(least_squares([[1, 3]], [5], equality=([1, 0], 0)).model, [0, 5 / 3], atol=1e-15)
    five = cases.line(5, 0)
    assert_allclose(least_squares(five.G, five.d).residuals, 0, atol=1e-14)
    assert len(inversion.svd(five.G).redundant) == 3


def test_f5_a_cluster_widens_the_slope_in_proportion():
    wide, tight = (least_squares(p.G, p.d, p.sigma) for p in (cases.line(spread=10), cases.line(spread=1)))
    assert tight.std[1] / wide.std[1] == pytest.approx(10)


@pytest.mark.parametrize(
    ("weighted", "model", "residuals", "factor", "covariance"),
    [
        (False, [4 / 3, 29 / 6], [-1 / 3, 1 / 6, 1 / 6], 1 / 6, [[1 / 18, 2 / 9], [2 / 9, 35 / 36]]),
        (True, [11 / 9, 41 / 9], [-2 / 9, 4 / 9, 1 / 9], 10000 / 9, [[5 / 81, 17 / 81], [17 / 81, 65 / 81]]),
    ],
)
def test_f6(weighted, model, residuals, factor, covariance):
    p = cases.three_equations(weighted)
    fit = least_squares(p.G, p.d, p.sigma)
    assert_allclose(np.r_[fit.model, fit.residuals, fit.variance_factor], [*model, *residuals, factor], rtol=1e-14)
    assert_allclose(fit.covariance * factor, covariance, rtol=1e-13)
    assert_allclose(least_squares(p.G, p.d, weights=7 / p.sigma**2).covariance, covariance, rtol=1e-13)


@pytest.mark.parametrize("kind", ["sigma", "weights", "covariance"])
def test_f7_every_field_against_the_textbook_formula(random, kind):
    G, d, sigma = random.normal(size=(9, 3)), random.normal(size=9), random.uniform(0.5, 2, 9)
    full = inversion.correlated(sigma, 0.6)
    C = full if kind == "covariance" else np.diag(sigma**2)
    fit = least_squares(G, d, **{kind: {"sigma": sigma, "weights": sigma**-2, "covariance": C}[kind]})
    W = np.linalg.inv(C)
    K = np.linalg.solve(G.T @ W @ G, G.T @ W)
    e = d - G @ K @ d
    variance = e @ W @ e / 6 if kind == "weights" else 1
    assert_allclose(fit.model, K @ d)
    assert_allclose(fit.chi2, e @ W @ e)
    assert_allclose(fit.covariance, variance * K @ C @ K.T)
    assert_allclose(fit.data_resolution, G @ K)
    assert_allclose(fit.leverage, np.diag(G @ K))
    assert_allclose(fit.standardised_residuals, e / np.sqrt(variance * np.diag(C - G @ K @ C)))
    assert_allclose(fit.propagate(covariance=full), K @ full @ K.T)
    assert_allclose(fit.propagate(2.0), 4 * K @ K.T)
    errors = inversion.simulate(fit, covariance=full, count=40000)
    assert_allclose(np.cov(errors.T), K @ full @ K.T, atol=0.03 * np.abs(K @ full @ K.T).max())


def test_f7_a_weight_of_two_counts_a_datum_twice_and_zero_drops_it():
    p = cases.five_data()
    twice, without = [0, 1, 2, 2, 3, 4], [0, 1, 3, 4]
    assert_allclose(least_squares(p.G, p.d, p.sigma).model, np.linalg.lstsq(p.G[twice], p.d[twice])[0])
    dropped, expected = least_squares(p.G, p.d, weights=[1, 1, 0, 1, 1]), stats.linregress(p.x[without], p.d[without])
    assert_allclose(dropped.std, [expected.intercept_stderr, expected.stderr])


def test_f8_layers():
    p = cases.layers(0)
    assert p.d[-1] == pytest.approx(25 / 0.8 + 25 / 1.6 + 25 / 2.5 + 25 / 4)
    speed, std = inversion.velocity(least_squares(p.G, p.d).model, 0.01)
    assert_allclose(speed, [0.8, 1.6, 2.5, 4])
    assert_allclose(std, [0.0064, 0.0256, 0.0625, 0.16])


def test_f9():
    p = cases.forward_and_back()
    assert_allclose(p.d, [-10, 14])
    assert_allclose(inversion.minimum_length(p.G, p.d).model, [1, 2, 3])


def test_ballistics(reference):
    t, y, sigma = io.loadmat(reference / "textbook/ballistics.mat")["data1"].T
    fit = least_squares(np.column_stack([t**0, t, -(t**2) / 2]), y, sigma)
    assert_allclose(
        [*fit.model, fit.chi2, fit.p_value], [16.417408, 96.967659, 9.407536, 4.204836, 0.755905], atol=1e-6
    )


@pytest.mark.parametrize("seed", range(30))
def test_bounds_and_constraints_against_scipy(seed):
    random = np.random.default_rng(seed)
    G, d = random.normal(size=(14, 6)) * 10.0 ** random.integers(-2, 3, 6), 3 * random.normal(size=14)
    low, high = np.where(random.random(6) < 0.3, -np.inf, -0.2), np.where(random.random(6) < 0.3, np.inf, 0.3)
    expected = optimize.lsq_linear(G, d, (low, high), method="bvls", tol=1e-14).x
    assert_allclose(least_squares(G, d, bounds=(low, high)).model, expected, atol=1e-10)
    heavy = optimize.lsq_linear(np.vstack([G, np.full(6, 1e6)]), np.r_[d, 1e6], (low, high), method="bvls", tol=1e-15).x
    fit = least_squares(G, d, bounds=(low, high), equality=(np.ones(6), 1))
    assert fit.model.sum() == pytest.approx(1, abs=1e-8)
    assert fit.chi2 == pytest.approx(np.sum((d - G @ heavy) ** 2), rel=1e-6)


@pytest.mark.parametrize("sigma", [1, 1e-6, 1e-10])
def test_one_very_precise_datum_does_not_loosen_the_constraints(sigma):
    options = {"sigma": [sigma, 1, 1], "bounds": (0, None)}
    assert_allclose(
        least_squares(np.eye(3), [1, 2, -3], equality=([0, 1, 1], 0.1), **options).model, [1, 0.1, 0], atol=1e-9
    )
    with pytest.raises(InversionError, match="contradict the bounds"):
        least_squares(np.eye(3), [1, 2, 3], equality=([0, 1, 1], -0.1), **options)


def test_a_far_point_of_no_weight_changes_nothing(random):
    x, d = np.arange(1990.0, 2020), random.normal(size=30)
    fit = fit_polynomial(np.r_[x, -9999], np.r_[d, 0], 6, weights=[1] * 30 + [0])
    assert_allclose(fit.model, exact_fit(x, d, 6)[0], rtol=1e-11)


def test_active_bounds_give_no_linear_covariance():
    with pytest.raises(InversionError, match="not linear"):
        _ = least_squares([[1], [1]], [-1, -2], bounds=(0, None)).covariance


def test_n_equal_m_fits_and_says_that_the_noise_is_unknown():
    fit = fit_polynomial([0, 1], [1, 3], 1)
    assert_allclose(fit.model, [1, 2])
    assert np.isnan(fit.variance_factor) and "noise cannot be estimated" in fit.notes[0]
    assert_allclose(fit_polynomial([0, 1], [1, 3], 1, sigma=1).std, [1, np.sqrt(2)])


def test_many_points_form_nothing_square(random):
    x = random.random(200_000)
    d = 2 + x + random.normal(size=len(x))
    tracemalloc.start()
    fit = fit_polynomial(x, d, 1)
    assert fit.leverage.sum() == pytest.approx(2) and fit.standardised_residuals.std() == pytest.approx(1, abs=1e-3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 * x.nbytes
    assert_allclose(fit.model, np.polyfit(x, d, 1)[::-1], rtol=1e-11)


def test_ellipse_is_the_chi_square_contour():
    C = np.array([[4e6, -1.9], [-1.9, 1e-6]])
    gaps = inversion.ellipse([1, 2], C, 0.9) - [1, 2]
    assert_allclose(np.einsum("ij,jk,ik->i", gaps, np.linalg.inv(C), gaps), stats.chi2.ppf(0.9, 2))


G3, D3 = [[1, 0], [1, 1], [1, 2]], [1, 2, 4]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: least_squares(G3, [1, np.nan, 3]), "d has NaN or infinity in row 2"),
        (lambda: least_squares(G3, np.ma.array(D3, mask=[0, 0, 1])), "row 3"),
        (lambda: least_squares(sparse.csr_array([[1, 0], [0, 0], [np.inf, 2]]), D3), "G has NaN or infinity in row 3"),
        (lambda: least_squares(G3, D3, [1, 0, 1]), "sigma must be positive.*row 2"),
        (lambda: least_squares(G3, D3, weights=[1, -1, 1]), "negative in row 2"),
        (lambda: least_squares(G3, D3, 1, weights=1), "only one of"),
        (lambda: least_squares(G3, D3, covariance=np.ones((3, 3))), "not positive definite"),
        (lambda: least_squares(G3, D3, covariance=np.tri(3)), "not symmetric"),
        (lambda: least_squares(G3, [1, 2]), "2 values, but G has 3 rows"),
        (lambda: least_squares(G3, ["a", "b", "c"]), "numbers only"),
        (lambda: least_squares(G3, [1j, 2, 3]), "complex"),
        (lambda: least_squares([[1, 2], [2, 4], [3, 6]], D3), "rank 1"),
        (lambda: least_squares([[1, 1], [2, 2]], [1, 2], equality=([1, 1], 1)), "not unique"),
        (lambda: least_squares(G3, D3, equality=([[1, 1], [2, 2]], [1, 3])), "contradict each other"),
        (lambda: least_squares(G3, D3, equality=([1, 1], 5), bounds=(0, 1)), "contradict the bounds"),
        (lambda: least_squares(G3, D3, bounds=(2, 1)), "low is above high"),
        (lambda: fit_polynomial([2, 2, 2], D3, 1), "All x are equal"),
        (lambda: fit_polynomial([1, 2, 3], D3, 3), "Too few points"),
        (lambda: fit_polynomial([1, 1, 3], D3, 2), "Too few distinct"),
        (lambda: fit_polynomial([1, 2, 3], D3, 1.5), "whole number"),
        (lambda: fit_polynomial([1, 2, 3], D3, 1, through=([1, 1], [2, 3])), "contradict"),
        (lambda: inversion.lp_fit(G3, D3, 0.5), "at least 1"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(InversionError, match=message):
        call()


LOOP = [[-1, 1, 0], [0, -1, 1], [1, 0, -1]]


def test_a_levelling_loop_with_one_height_pinned_is_a_linear_fit():
    fit = least_squares(LOOP, [1, 2, -2.7], 0.1, bounds=([100, -np.inf, -np.inf], [100, np.inf, np.inf]))
    assert_allclose(fit.model, [100, 100.9, 102.8], rtol=1e-15)
    assert_allclose(fit.std, [0, 0.1 * (2 / 3) ** 0.5, 0.1 * (2 / 3) ** 0.5])
    assert fit.degrees_of_freedom == 1 and fit.multipliers is None


def test_a_levelling_loop_is_unique_only_while_the_bounds_squeeze_it():
    assert_allclose(least_squares(LOOP, [1, 2, -3], bounds=(0, 3)).model, [0, 1, 3], atol=1e-14)
    assert_allclose(least_squares(LOOP, [1, 2, -3], bounds=(0, 2)).model, [0, 0.5, 2], atol=1e-14)
    for bounds in ((0, 3.001), (0, None), (None, None)):
        with pytest.raises(InversionError, match="not unique"):
            least_squares(LOOP, [1, 2, -3], bounds=bounds)
