"""A line with errors in both coordinates."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from inversion import InversionError, fit_line

X = np.array([0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4])
D = np.array([5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5])
SIGMA_X = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]) ** -0.5
SIGMA = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]) ** -0.5


def test_c6_pearsons_points_with_yorks_weights():
    fit = fit_line(X, D, SIGMA_X, SIGMA)
    assert [*fit.model, *fit.std] == pytest.approx([5.479910, -0.480533, 0.294971, 0.057985], abs=5e-7)
    assert fit.chi2 == pytest.approx(11.86635, abs=5e-6) and not fit.notes
    assert fit_line(X, D, 0, SIGMA).model[1] == pytest.approx(-0.610813, abs=5e-7)


def test_an_exact_coordinate_gives_weighted_least_squares():
    model, covariance = np.polyfit(X, D, 1, w=1 / SIGMA, cov="unscaled")
    fit = fit_line(X, D, 0, SIGMA)
    assert_allclose(fit.model, model[::-1], rtol=1e-13)
    assert_allclose(fit.covariance, covariance[::-1, ::-1], rtol=1e-12)
    assert fit_line(X, D, SIGMA_X, 0).model[1] == pytest.approx(1 / np.polyfit(D, X, 1, w=1 / SIGMA_X)[0], rel=1e-13)


def test_against_a_solver_that_also_seeks_every_true_x(random):
    rho = random.uniform(-0.9, 0.9, 10)

    def misses(unknowns):
        across, upward = (X - unknowns[2:]) / SIGMA_X, (D - unknowns[0] - unknowns[1] * unknowns[2:]) / SIGMA
        return np.r_[across, (upward - rho * across) / np.sqrt(1 - rho**2)]

    other = optimize.least_squares(misses, np.r_[5, -0.5, X], "cs", xtol=1e-15, ftol=1e-15, gtol=1e-15)
    fit = fit_line(X, D, SIGMA_X, SIGMA, rho)
    assert_allclose(np.r_[fit.model, fit.adjusted_x], other.x, atol=1e-6)
    assert_allclose(fit.covariance, np.linalg.inv(other.jac.T @ other.jac)[:2, :2], rtol=1e-5)
    assert fit.chi2 == pytest.approx(2 * other.cost, rel=1e-11)


@pytest.mark.parametrize(
    ("across", "upward", "x0", "d0"), [(1e-90, 1e40, 0, 0), (1e9, -1e-9, 0, 0), (1, 1, 2.0**40, -(2.0**35))]
)
def test_units_and_offsets_change_nothing(across, upward, x0, d0):
    x, d = np.round(10 * X), np.round(10 * D)
    usual = fit_line(x, d, 10 * SIGMA_X, 10 * SIGMA)
    fit = fit_line(across * x + x0, upward * d + d0, 10 * across * SIGMA_X, 10 * abs(upward) * SIGMA)
    slope = usual.model[1] * upward / across
    assert_allclose(fit.model, [upward * usual.model[0] + d0 - slope * x0, slope], rtol=1e-12)
    assert_allclose([fit.chi2, fit.std[1]], [usual.chi2, usual.std[1] * abs(upward) / across], rtol=1e-12)


@pytest.mark.parametrize("trials", [40, pytest.param(300, marks=pytest.mark.exhaustive)])
def test_no_slope_beats_it_where_there_are_several_minima(random, trials):
    steepness = np.geomspace(1e-5, 1e5, 4000)
    slopes, several = np.r_[-steepness[::-1], steepness][:, None], 0
    for _ in range(trials):
        count = random.integers(3, 9)
        x, d = random.normal(size=(2, count))
        sigma_x, sigma = 10 ** random.uniform(-3, 1, (2, count))
        sigma_x[random.random(count) < 0.2] = 0
        rho = random.choice([0, 0.5, -0.999, 0.9999], count)
        fit = fit_line(x, d, sigma_x, sigma, rho)
        tried = np.vstack([slopes, fit.model[1]])
        weights = 1 / (sigma**2 + tried**2 * sigma_x**2 - 2 * tried * rho * sigma * sigma_x)
        heights = d - tried * x
        misses = heights - np.average(heights, axis=1, weights=weights, keepdims=True)
        *scan, own = np.sum(weights * misses**2, axis=1)
        assert fit.chi2 == pytest.approx(own, rel=1e-7) and fit.chi2 <= min(scan) * (1 + 1e-8)
        several += np.sum(np.diff(np.sign(np.diff(scan))) > 0) > 1
        far = np.abs(slopes[:, 0] - fit.model[1]) > 4 * fit.std[1]
        if (np.array(scan)[far] < fit.chi2 + 3.99).any():
            assert fit.notes[0].kind == "rival_slope"
    assert several > trials / 3


@pytest.mark.parametrize("trials", [120, pytest.param(800, marks=pytest.mark.exhaustive)])
def test_the_error_bars_cover_the_truth(random, trials):
    held = []
    for first, second in random.normal(size=(trials, 2, 10)):
        fit = fit_line(X + SIGMA_X * first, 5 - X / 2 + SIGMA * (0.6 * first + 0.8 * second), SIGMA_X, SIGMA, 0.6)
        held.append(np.abs(fit.model - [5, -0.5]) < 1.96 * fit.std)
    assert_allclose(np.mean(held, axis=0), 0.95, atol=0.65 / np.sqrt(trials))


@pytest.mark.parametrize("slope", [0, 2, -1e-7])
def test_points_on_a_line(slope):
    fit = fit_line(X, slope * X, 0.1, 0.2)
    assert fit.model == pytest.approx([0, slope], abs=1e-14) and fit.chi2 < 1e-20


@pytest.mark.parametrize(
    ("arguments", "kind"),
    [
        (([1, 1], [1, 2], 1, 1), "not_unique"),
        (([1, 2], [1, 2], [0, 1], [0, 1]), "not_positive"),
        (([1, 2], [1, 2], -1, 1), "negative"),
        (([1, 2], [1, 2], 1, 1, 1), "not_correlation"),
        (([-1, 1, -1, 1], [-5, -5, 5, 5], 1, 1), "vertical"),
    ],
)
def test_refusals(arguments, kind):
    with pytest.raises(InversionError) as caught:
        fit_line(*arguments)
    assert caught.value.kind == kind
