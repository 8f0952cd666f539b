"""Patterns in residuals are named, and white noise is left in peace."""

import numpy as np
import pytest
from scipy import stats

import inversion
from inversion import Problem
from pages.lessons.line_fit import fit, uncertainty
from pages.lessons.line_fit.model import Model
from pages.lessons.shared.doubts import Doubts, examine
from pages.sources.fitting import line_through
from pages.text.findings import reading


def examined(x, d, sigma=None, covariance=None, degree=1):
    residuals = d - np.polynomial.Polynomial.fit(x, d, degree)(x)
    return examine(line_through(x, d), residuals, sigma, covariance, degree)


@pytest.mark.parametrize("noise", ["white", "unequal", "correlated", "long tails"])
def test_noise_that_is_as_assumed_seldom_raises_a_doubt(noise):
    random, found = np.random.default_rng(1), []
    for _ in range(500):
        count, degree = random.integers(6, 80), random.integers(0, 4)
        x, sigma = random.uniform(1990, 2000, count), 10 ** random.uniform(-1, 1, count)
        errors, stated = random.standard_normal(count), {}
        if noise == "unequal":
            errors, stated = sigma * errors, {"sigma": sigma}
        elif noise == "correlated":
            covariance = inversion.correlated(sigma, 0.9)
            errors, stated = np.linalg.cholesky(covariance) @ errors, {"covariance": covariance}
        elif noise == "long tails":
            errors = random.standard_t(3, count)
        found.append(examined(x, 5 + errors, degree=degree, **stated))
    assert sum(each.curved or each.correlation != 0 for each in found) <= 4
    assert sum(each.too_large for each in found) <= 12


def test_a_curve_is_named_exactly_when_the_f_test_finds_it():
    random, named = np.random.default_rng(2), []
    for _ in range(100):
        count = random.integers(6, 40)
        x = random.uniform(-1, 1, count)
        d = random.uniform(0, 4) * x**2 + 0.5 * random.standard_normal(count)
        line, cubic = (np.polyfit(x, d, degree, full=True)[1][0] for degree in (1, 3))
        named.append(examined(x, d).curved)
        assert named[-1] == (stats.f.sf((line - cubic) / 2 / (cubic / (count - 4)), 2, count - 4) < 1e-3)
    assert 20 < sum(named) < 80


@pytest.mark.parametrize("rho", [0.8, -0.8])
def test_correlation_is_found_in_the_order_of_x_and_in_any_unit(rho):
    random = np.random.default_rng(3)
    x = np.arange(300.0)
    d = np.linalg.cholesky(inversion.correlated(np.ones(300), rho)) @ random.standard_normal(300)
    shuffled = random.permutation(300)
    for unit in (1e-30, 1, 1e30):
        assert examined(x[shuffled] * unit, d[shuffled] / unit).correlation == pytest.approx(rho, abs=0.1)


def test_columns_that_correlate_white_noise_raise_no_doubt():
    random = np.random.default_rng(4)
    G = np.kron(np.eye(40), np.ones((2, 1)))  # the two residuals of each pair are opposite
    for d in random.standard_normal((30, 80)):
        assert examine(Problem(G, d), d, None) == Doubts()


def test_rounding_is_no_pattern():
    x = np.linspace(0, 10, 200)
    assert examined(x, 0.1 + x / 3) == Doubts()
    d = x + np.random.default_rng(0).standard_normal(200)
    d[0] = 0.0
    assert examined(x, d + 0.1, sigma=np.r_[1e-100, np.ones(199)]) == Doubts()


def test_mauna_loa_is_no_line(reference):
    x, d = np.loadtxt(reference / "tables/co2_mm_mlo_2023.txt", usecols=(2, 3)).T
    model = Model(line_through(x, d), 1, False)
    e = d - np.polyval(np.polyfit(x, d, 1), x)
    for view, result in (fit, fit.compute(model)), (uncertainty, uncertainty.compute(model, None)):
        words = reading(view.findings(result))
        assert "follow a curve" in words and f"correlated** ({e[1:] @ e[:-1] / (e @ e):.3g})" in words
