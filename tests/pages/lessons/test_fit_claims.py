"""What the home page and the two fitting pages claim, against simulation and independent algebra."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import inversion
from inversion import cases
from pages.frame import teaching
from pages.lessons.home import forward_and_back
from pages.lessons.line_fit import answers, fit, known_point, norms, one_point, steps, uncertainty
from pages.lessons.line_fit.model import Model
from pages.lessons.weighted_least_squares import compare, covariances, repeats, residuals
from pages.sources.fitting import line_through
from pages.text.findings import reading
from tests.apps import visit, words
from tests.serving import VIEWS

from .weighted_least_squares.test_views import F6, fitted, result_of, said

DRAWS = 300


def told(view, *arguments):
    return reading(view.findings(view.compute(*arguments)))


def covers(share, hits):
    """Whether so many hits are within 3.3 standard deviations of that share."""
    return np.all(np.abs(np.mean(hits, axis=0) - share) < 3.3 * np.sqrt(share * (1 - share) / len(hits)))


def inside(layer, points):
    """Whether the points lie within the convex outline that a layer draws."""
    x, y = layer.data["x"], layer.data["y"]
    points = np.atleast_2d(points)
    sides = np.diff(x) * (points[:, 1:] - y[:-1]) - np.diff(y) * (points[:, :1] - x[:-1])
    return (sides > 0).all(axis=1) | (sides < 0).all(axis=1)


@pytest.fixture
def drawn(monkeypatch):
    """Makes a chart the layers that it is given, by name."""
    monkeypatch.setattr("pages.charts.plots.plot", lambda layers, *_, **__: {each.style.name: each for each in layers})


@pytest.mark.parametrize("freedom", [1, 2, 7.5, 1e9])
@pytest.mark.parametrize("level", [0.5, 0.95])
def test_an_ellipse_for_estimated_noise_follows_f(freedom, level):
    rim = inversion.ellipse([0, 0], np.eye(2), level, degrees_of_freedom=freedom)
    assert np.sum(rim**2, axis=1) == pytest.approx(2 * stats.f.ppf(level, 2, freedom))


@pytest.mark.parametrize("freedom", [0, -1, 1e-9, np.nan])
def test_an_ellipse_needs_degrees_of_freedom(freedom):
    with pytest.raises(inversion.InversionError, match="degrees_of_freedom"):
        inversion.ellipse([0, 0], np.eye(2), degrees_of_freedom=freedom)


@pytest.mark.parametrize(("points", "degree", "stated"), [(3, 1, False), (7, 2, False), (4, 1, True)])
def test_the_bands_and_the_ellipse_of_a_curve_cover_what_they_say(drawn, points, degree, stated):
    random = np.random.default_rng(points)
    ellipse, confidence, prediction, one_sigma = [], [], [], []
    for seed in range(DRAWS):
        model = Model(cases.line(points, seed=seed), degree, stated)
        result = uncertainty.compute(model, None)
        ellipse.append(inside(uncertainty._ellipses(result)["Current z"], [2, 1])[0])
        x = np.array([0.0, 5, 10])
        curve = result.fit.predict(x)
        confidence.append(np.abs(curve.value - 2 - x) < curve.confidence)
        prediction.append(np.abs(curve.value - 2 - x - random.normal(0, 0.5, 3)) < curve.prediction)
        one_sigma.append(np.abs(curve.value - 2 - x) < curve.std)
    claimed = re.search(r"(\d+) % of the time", reading(uncertainty.findings(result)))
    assert covers(0.95, ellipse) and covers(0.95, confidence) and covers(0.95, prediction)
    assert covers(0.683 if stated else int(claimed[1]) / 100, one_sigma)


@pytest.mark.parametrize(
    ("weights", "unit_variance", "right"),
    [
        (None, 5.0, ["A priori", "A posteriori", "General formula"]),
        ([4, 1, 4], 4.0, ["A priori", "A posteriori", "General formula"]),
        ([4, 1, 4], 0.1, ["A posteriori", "General formula"]),
        ([1, 50, 1], 1.0, ["General formula"]),
    ],
)
def test_the_ellipses_of_three_equations_cover_95_percent_where_the_page_says(drawn, weights, unit_variance, right):
    random, G, sigma = np.random.default_rng(0), np.array(F6[0]), np.array([1.0, 2, 1])
    hits = []
    for _ in range(DRAWS // 2):
        fits = fitted(G, G @ [1, 2] + random.normal(0, sigma), sigma, weights=weights)
        outlines = covariances._ellipses(covariances.compute(fits, unit_variance))
        hits.append([inside(outlines[name], [1, 2])[0] for name in right])
    assert covers(0.95, hits)
    text = said(covariances, fits, unit_variance)
    assert ("shrinks to the a priori" in text) == ("A priori" in right)
    assert ("W is **not**" in text) == ("A posteriori" not in right)


@pytest.mark.parametrize("seed", range(4))
def test_repeats_and_error_bars_cover_under_any_weights_and_correlation(seed):
    random = np.random.default_rng(seed)
    G, covariance = random.standard_normal((8, 3)), inversion.correlated(random.uniform(0.1, 3, 8), 0.7)
    fits = fitted(G, np.ones(8), covariance=covariance, weights=random.uniform(0, 5, 8) if seed % 2 else None)
    clouds, bars = result_of(repeats, fits), result_of(compare, fits)
    noise = random.multivariate_normal(np.zeros(8), covariance, 4000)
    assert covers(0.683, np.abs(noise @ np.linalg.pinv(G).T) < bars.plain_std)
    assert covers(0.683, np.abs(clouds.weighted_errors) < bars.weighted_std[:2])
    for estimate, errors in (fits.plain, clouds.plain_errors), (fits.weighted, clouds.weighted_errors):
        rim = inversion.ellipse([0, 0], repeats.model_covariance(fits, estimate)[:2, :2])
        assert covers(0.95, inside(repeats.layers.line(*rim.T), errors))


@pytest.mark.parametrize("seed", range(10))
def test_inverse_variances_are_recognised_at_any_scale(seed):
    random = np.random.default_rng(seed)
    sigma, unit = 10 ** random.uniform(-3, 3, 6), float(f"{10 ** random.uniform(1, 3):.3g}")
    G, d, weights = random.standard_normal((6, 2)), random.standard_normal(6), unit / sigma**2
    assert f"**σ₀² = {unit:g}**" in said(covariances, fitted(G, d, sigma, weights=weights))
    rounded = [float(f"{weight:.3e}") for weight in weights]
    assert "shrinks to the a priori" in said(covariances, fitted(G, d, sigma, weights=rounded), unit)
    correlated = fitted(G, d, covariance=inversion.correlated(sigma, 0.3), weights=weights)
    assert "W is **not**" in said(covariances, correlated, unit)


@pytest.mark.parametrize(("count", "sigma"), [(8, None), (8, 1.0), (6, None)])
def test_the_share_beyond_two_and_the_interval_of_the_errors(count, sigma):
    random = np.random.default_rng(count)
    G = random.standard_normal((count, 2))
    fits = [inversion.least_squares(G, d, sigma) for d in random.standard_normal((2 * DRAWS, count))]
    beyond = np.mean([np.abs(each.standardised_residuals) > 2 for each in fits])
    assert beyond == pytest.approx(residuals.share_beyond_two(fits[0]), abs=0.008)
    if sigma:
        assert covers(0.95, [low < 1 < high for low, high in map(residuals.error_factors, fits)])


@pytest.mark.parametrize("view", [compare, covariances, repeats, residuals])
def test_every_view_of_the_weights_doubts_a_wrong_model(view):
    x = np.linspace(0, 10, 50)
    G, noise = np.vander(x, 2, increasing=True), np.random.default_rng(0).standard_normal(50)
    for weights in (None, np.resize([1.0, 2, 0], 50)):
        text = said(view, fitted(G, x**2 + noise, 1.0, weights=weights, x=x))
        assert "follow a curve" in text and "correlated" in text
        assert "follow a curve" not in said(view, fitted(G, x + noise, 1.0, weights=weights, x=x))
    if view is not repeats:
        assert "follow a curve" in said(view, fitted(G, x**2 + noise, weights=weights, x=x))


def test_a_trade_off_that_the_weights_cause_is_not_blamed_on_the_columns():
    text = said(compare, fitted([[1, 1], [1, 0], [0, 1]], [2, 1, 1], [1e-3, 1, 1]))
    assert "With these weights" in text and "no weights cure" not in text


def test_layers_are_known_by_their_kernel_and_a_wide_error_is_called_skewed():
    for noise, skewed in (0.3, False), (1.0, True):
        borehole = cases.layers(noise)
        fits = fitted(borehole.G, borehole.G @ borehole.truth, borehole.sigma, z=borehole.z, labels={"m": "Lenteur"})
        assert "velocities" in said(compare, fits) and ("skewed" in said(compare, fits)) == skewed
    assert "velocities" not in said(compare, fitted(*F6, 1, z=[1, 2], labels={"m": "Slowness (s/km)"}))


@pytest.mark.parametrize("query", ["sigma=1e-200", "sigma=1e-200&mode=weights", "G=1e-200 0;0 1;0 2"])
def test_variances_beyond_floating_point_are_refused(query):
    assert "too small for floating point" in words(visit(f"weighted_least_squares?case=f6&view=repeats&{query}"))


@pytest.mark.parametrize("seed", range(5))
def test_the_multiplier_pulls_toward_the_free_line(seed):
    line, point = cases.line(seed=seed), tuple(np.random.default_rng(seed).uniform(0, 12, 2))
    result = known_point.compute(Model(line, 1, True), point, 5.0, False)
    above = np.polyval(np.polyfit(line.x, line.d, 1), point[0]) - point[1]
    assert result.exact.multipliers[0] * above > 0


def test_norms_compare_residuals_in_units_of_unequal_sigmas():
    problem = replace(line_through([0, 1, 2], [0, 1, 0]), sigma=np.array([1.0, 3, 1]))
    assert "own σ" in told(norms, Model(problem, 1, True), 4.0, "L1")
    assert "0.25 under L∞" in told(norms, Model(problem, 1, True), 4.0, "L1")
    assert "every norm finds it" in told(norms, Model(cases.line(noise=0), 1, False), 4.0, "L1")


@pytest.mark.parametrize(
    ("z", "d", "claim"),
    [
        ([2, 2], [1, 3], "no line fits them exactly"),
        ([2, 2], [3, 3], "Endless lines pass exactly"),
        ([0], [3], "*through the origin* cannot"),
        ([1, 2], [5, 3], "no prior is needed"),
        ([1, 1, 2], [1, 2, 3], "disagree"),
    ],
)
def test_few_points_at_the_same_or_different_z(z, d, claim):
    assert claim in told(one_point, line_through(z, d), np.array([0.0, 10]))


def test_sentences_at_the_edges_of_the_line_fit():
    assert "no tilt" in told(uncertainty, Model(line_through([-1, 0, 1], [1, 2, 5]), 1, False), None)
    assert "no width" in told(uncertainty, Model(cases.line(noise=0, spread=2), 1, False), 2.0)
    assert "too large for the stated σ" in told(uncertainty, Model(cases.line(outliers=4), 1, True), None)
    assert "on 1 degree of freedom" in told(fit, Model(cases.line(3), 1, True))
    unequal = cases.unequal_errors()
    assert "median σ" in told(fit, Model(unequal, 1, True))
    result = steps.compute(Model(unequal, 1, True))
    assert result.normal.condition_number == pytest.approx(np.linalg.cond(unequal.G / unequal.sigma[:, None]) ** 2)
    assert "divided by its σ" in reading(steps.findings(result))


@pytest.mark.parametrize("truth", [[1, 2, 3], [4, 2, 3]])
def test_the_home_page_splits_the_error_into_the_unseen_and_the_noise(truth):
    clean = cases.forward_and_back(truth)
    noisy = clean.with_noise(2.0, seed=1)
    moved = np.linalg.norm(np.linalg.pinv(clean.G) @ (noisy.d - clean.d))
    text = told(forward_and_back, noisy)
    assert f"moves it by {moved:.3g}" in text and "this truth is that shortest" not in text
    assert "noise" not in told(forward_and_back, clean)


def test_the_answers_of_the_line_fit():
    line = cases.line(seed=1)
    assert answers.noise_of_a_constant()["found"] == pytest.approx(np.std(line.d, ddof=1))
    assert answers.reach_of_ellipses() == pytest.approx({"estimated": 19.975, "known": 2.4477}, abs=1e-3)
    assert answers.condition_at_degree_ten()["condition"] ** 2 > 1e20
    errors, misses = answers.slope_errors(), answers.misses_with_outliers()
    assert errors["usual"] / errors["more_points"] == pytest.approx(2, abs=0.3)
    assert misses["l1"] < misses["l2"] < misses["minimax"] and misses["wins"] > 0.9 * misses["draws"]
    slope = np.sum((line.x - 8) * (line.d - 6)) / np.sum((line.x - 8) ** 2)
    e, cost = line.d - 6 - slope * (line.x - 8), answers.cost_of_a_wrong_point()
    assert (cost["forced"], cost["wrong"]) == pytest.approx((4 * e @ e, 4 * e.sum()))
    z = cases.line(1, 0.0, seed=9).x[0]
    expected = {"shortest": z * (2 + z) / (1 + z**2), "origin": (2 + z) / z, "true": 1}
    assert answers.slopes_through_one_point() == pytest.approx(expected)


@pytest.mark.parametrize("page", ["line_fit", "weighted_least_squares"])
def test_every_view_has_an_experiment_and_its_theory(page):
    views = set(VIEWS[page]) - {"problem"}
    assert {each.settings["view"] for each in teaching.experiments(page)} >= views
    assert {path.stem for path in (teaching.LESSONS / page / "theory").glob("*.md")} >= views
