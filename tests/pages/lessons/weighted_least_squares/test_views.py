"""The numbers and findings of weighted least squares, without a page."""

from dataclasses import replace

import numpy as np
import pytest

from inversion import Caution, Problem, cases, least_squares
from pages.lessons.weighted_least_squares import answers, compare, covariances, repeats, residuals
from pages.lessons.weighted_least_squares.fits import Fits, names_of
from pages.text.findings import reading
from tests.apps import figures

MEAN_OF_TWO = [[1], [1]], [1, 4]
F6 = [[1, 0], [5, -1], [-3, 1]], [1, 2, 1]
TWO_MEANS = [[1, 0], [1, 0], [0, 1], [0, 1]], [1, 2, 3, 4]


def fitted(G, d, sigma=None, *, covariance=None, weights=None, **details):
    problem = Problem(G, d, sigma, **details)
    if weights is None:
        weighted = least_squares(G, d, sigma, covariance=covariance)
    else:
        weighted = least_squares(G, d, weights=weights)
    explicit = None if weights is None else np.array(weights, dtype=float)
    return Fits(problem, weighted, least_squares(G, d), problem.sigma, covariance, explicit)


def result_of(view, fits, unit_variance=1.0):
    if view is compare:
        return compare.compute(fits, names_of(fits.problem))
    if view is covariances:
        return covariances.compute(fits, unit_variance)
    if view is residuals:
        return residuals.compute(fits)
    return repeats.compute(fits, names_of(fits.problem)[1], 10_000, 1)


def said(view, *arguments):
    return reading(view.findings(result_of(view, *arguments)))


def shown(view, *arguments):
    return figures(view.numbers(result_of(view, *arguments)))


def test_a_weighted_mean_by_hand():
    fits = fitted(*MEAN_OF_TWO, [1, 2])
    expected = {
        "m₁, unweighted": 2.5,
        "± σ of m₁, unweighted": 1.25**0.5,
        "m₁, weighted": 1.6,
        "± σ of m₁, weighted": 0.8**0.5,
    }
    assert shown(compare, fits) == pytest.approx(expected)
    assert said(compare, fits).endswith("m₁ is **0.8 times** what it is without. Error bars are a priori.")


def test_correlation_widens_the_error_of_a_mean():
    fits = fitted(*MEAN_OF_TWO, covariance=np.array([[1, 0.5], [0.5, 1]]))
    assert shown(compare, fits)["± σ of m₁, unweighted"] == pytest.approx(0.75**0.5)
    assert "change nothing" in said(compare, fits)


@pytest.mark.parametrize(("sigma", "lead"), [([1, 2, 1, 1], "m₁"), ([1, 1, 1, 2], "m₂"), ([1, 2, 1, 2], "m₂")])
def test_the_parameter_that_changes_most_leads_and_the_last_on_a_tie(sigma, lead):
    assert f"of {lead} is **0.8 times**" in said(compare, fitted(*TWO_MEANS, sigma))


def test_equal_errors_do_not_make_equal_estimates():
    # With σ² = 1 and 2, the shares (1/2, 1/2) and (5/6, 1/6) both give a variance of 3/4.
    fits = fitted(*MEAN_OF_TWO, [1, 2**0.5], weights=[5, 1])
    assert shown(compare, fits)["m₁, weighted"] == pytest.approx(1.5)
    assert "**1 times**" in said(compare, fits) and "the same" not in said(compare, fits)


@pytest.mark.parametrize("seed", range(10))
def test_equal_sigmas_change_nothing_in_any_unit(seed):
    random = np.random.default_rng(seed)
    unit, sigma = 10.0 ** random.integers(-9, 9, 2)
    G = random.standard_normal((6, 3))
    assert "change nothing" in said(compare, fitted(G, unit * G @ [1, 0, 2], sigma))


def test_without_sigma_the_error_bars_come_from_the_residuals():
    fits = fitted(*MEAN_OF_TWO, weights=[2, 1])
    assert shown(compare, fits)["± σ of m₁, weighted"] == pytest.approx(2**0.5)  # eᵀWe = 6, over GᵀWG = 3
    assert said(compare, fits).startswith("No σ is stated") and "a posteriori" in said(compare, fits)
    assert said(compare, fitted(np.eye(2), [1, 2])).count("cannot be estimated") == 1


def test_velocities_are_explained_only_for_layers():
    borehole = cases.layers()
    fits = fitted(borehole.G, borehole.d, borehole.sigma)
    assert "velocities" not in said(compare, fits)
    assert "velocities" in said(compare, replace(fits, problem=borehole))


@pytest.mark.parametrize("view", [compare, repeats])
@pytest.mark.parametrize(("gap", "alike"), [(0.01, True), (1, False)])
def test_nearly_equal_columns_are_named(view, gap, alike):
    fits = fitted([[1, 1 - gap], [1, 1], [1, 1 + gap]], [1, 2, 3], 1)
    assert ("no weights cure that" in said(view, fits)) == alike


def test_the_parameters_of_a_line_have_their_usual_names():
    x = np.array([1.0, 2, 3])
    assert names_of(Problem(np.vander(x, 2, increasing=True), x, x=x)) == ["Intercept", "Slope"]
    assert names_of(Problem(x[:, None], x, x=x)) == ["Slope"]


@pytest.mark.parametrize("unit_variance", [1.0, 100.0])
def test_the_unit_variance_scales_only_the_variance_factor(unit_variance):
    fits = fitted(*MEAN_OF_TWO, [1, 2])  # e = (−0.6, 2.4), so χ² = 1.8
    expected = {
        "Variance factor": 1.8 * unit_variance,
        "First variance, a priori": 0.8,
        "First variance, a posteriori": 1.8 * 0.8,
    }
    assert shown(covariances, fits, unit_variance) == pytest.approx(expected)
    assert f"at {1.8 * unit_variance:g}; you stated {unit_variance:g}. W is σ₀²" in said(
        covariances, fits, unit_variance
    )


@pytest.mark.parametrize(
    ("weights", "unit_variance", "inverse"), [([4, 1], 4, True), ([4, 1], 1, True), ([1, 4], 4, False)]
)
def test_explicit_weights_may_be_inverse_variances(weights, unit_variance, inverse):
    words = said(covariances, fitted(*MEAN_OF_TWO, [1, 2], weights=weights), unit_variance)
    assert ("W is σ₀² times" in words) == inverse and ("W is **not**" in words) != inverse


@pytest.mark.parametrize("weights", [None, [100] * 5])
@pytest.mark.parametrize("seed", range(5))
def test_rounding_in_a_zero_covariance_does_not_make_the_weights_wrong(seed, weights):
    z = np.random.default_rng(seed).standard_normal(5)
    G = np.vander(z - z.mean(), 2)
    assert "W is σ₀² times" in said(covariances, fitted(G, z**2, 0.1, weights=weights))


def test_a_square_system_has_no_variance_factor():
    words = said(covariances, fitted(np.eye(2), [1, 2]))
    assert words.startswith("No degrees of freedom") and "W is" not in words


def test_the_chi2_of_three_equations():
    # Only −2 d₁ + d₂ + d₃ = 1 is left unfitted. Its variance is 9e-4, and datum i has the leverage 1 − (cᵢσᵢ)²/9e-4.
    fits = fitted(*F6, [0.01, 0.02, 0.01])
    assert shown(residuals, fits) == pytest.approx({"χ²": 1 / 9e-4, "Degrees of freedom": 1, "p-value": 0})
    words = said(residuals, fits)
    assert words.startswith("**The residuals are too large") and "cannot single out" in words
    assert f"than datum 3, with {8 / 9:.2f}." in words


@pytest.mark.parametrize(("sigma", "words"), [([1, 2], "only relative"), (None, "Without stated")])
def test_explicit_weights_allow_no_chi2_test(sigma, words):
    fits = fitted(*MEAN_OF_TWO, sigma, weights=[2, 1])
    assert shown(residuals, fits)["eᵀWe"] == pytest.approx(6) and words in said(residuals, fits)


def test_repeats_spread_as_the_formula_predicts():
    fits = fitted(*TWO_MEANS, [1, 1, 1, 2])
    expected = {
        "m₂: mean error, unweighted": 0,
        "Its spread, unweighted": 1.25**0.5,
        "m₂: mean error, weighted": 0,
        "Its spread, weighted": 0.8**0.5,
    }
    assert shown(repeats, fits) == pytest.approx(expected, abs=0.04)
    words = said(repeats, fits)
    assert "one of 10,000 experiments" in words and float(words.split("**")[1].split()[0]) == pytest.approx(
        0.8, abs=0.02
    )


@pytest.mark.parametrize(
    ("view", "which"),
    [(view, "weighted") for view in (compare, covariances, residuals, repeats)]
    + [(compare, "plain"), (repeats, "plain")],
)
def test_a_caution_reaches_every_view_of_its_fit(view, which):
    fits = fitted(*F6, 1)
    doubtful = replace(getattr(fits, which), _notes=(Caution("In doubt.", kind="doubt"),))
    assert "In doubt." in said(view, replace(fits, **{which: doubtful}))


def test_the_answers_of_the_experiments():
    # On one degree of freedom χ is |N(0, 1)|, whose 97.5 % and 2.5 % points are 2.2414 and 0.031338.
    expected = {"chi2": 1 / 9e-4, "low": 1 / 0.03 / 2.2414, "high": 1 / 0.03 / 0.031338}
    assert answers.understated_errors() == pytest.approx(expected, rel=1e-4)
    assert answers.variance_of_unit_weight() == {"unit": 0.25}
    wrong, velocity = answers.errors_with_wrong_weights(), answers.skewed_velocity()
    assert wrong["wrong"] > wrong["unweighted"] > wrong["weighted"]
    assert velocity["high"] - 4 > 2 * (4 - velocity["low"]) > 0
    for values, problem in (
        (answers.slope_errors(), cases.unequal_errors()),
        (answers.collinear_errors(), cases.collinear()),
    ):
        unweighted = np.linalg.norm(np.linalg.pinv(problem.G)[1] * problem.sigma)
        weighted = np.linalg.norm(np.linalg.pinv(problem.G / problem.sigma[:, None])[1])
        assert values == pytest.approx({"unweighted": unweighted, "weighted": weighted})
