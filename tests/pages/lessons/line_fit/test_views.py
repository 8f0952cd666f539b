"""The line fit's numbers and findings, without a page."""

import numpy as np
import pytest

from inversion import cases
from pages.lessons.line_fit import fit, known_point, norms, one_point, steps, uncertainty
from pages.lessons.line_fit.model import Model
from pages.sources.fitting import line_through
from pages.text.findings import reading
from tests.apps import figures

THREE = Model(line_through([0, 1, 2], [1, 2, 5]), 1, weighted=False)


def said(view, *arguments):
    return reading(view.findings(view.compute(*arguments)))


def shown(view, *arguments):
    return figures(view.numbers(view.compute(*arguments)))


def test_three_points_by_hand():
    expected = {"Intercept": 2 / 3, "± σ of Intercept": 5**0.5 / 3, "Slope": 2, "± σ of Slope": 3**-0.5}
    assert shown(fit, THREE) == pytest.approx(expected)
    assert said(fit, THREE).startswith("3 points and 2 parameters. Error bars are a posteriori")
    assert said(fit, Model(line_through([1], [2]), 0, False)).startswith("1 point and 1 parameter.")


@pytest.mark.parametrize(("spread", "runs_off"), [(2, True), (10, False)])
def test_a_high_degree_runs_off_the_chart_only_away_from_the_points(spread, runs_off):
    assert ("runs off" in said(fit, Model(cases.line(spread=spread, seed=1), 10, True))) == runs_off


def test_the_largest_residuals():
    # L1 passes through the outer points, and L∞ halves that miss.
    assert "is 1 under L1, 0.667 under L2 and 0.5 under L∞" in said(norms, THREE, 4.0, "L1")


def test_the_normal_equations():
    # GᵀG = [[3, 3], [3, 5]] has the eigenvalues 4 ± √10.
    assert shown(steps, THREE)["Condition number of GᵀG"] == pytest.approx((4 + 10**0.5) / (4 - 10**0.5))
    assert "still give m" in said(steps, THREE)
    assert "they miss m by" in said(steps, Model(cases.line(), 10, False))


@pytest.mark.parametrize("spread", [1.0, 2.0, 4.0])
def test_clustering_costs_the_slope_in_proportion(spread):
    assert f"**{10 / spread:g} times**" in said(uncertainty, Model(cases.line(spread=spread), 1, True), spread)


def test_the_correlation_of_intercept_and_slope():
    words = said(uncertainty, THREE, None)
    assert f"correlation of −{3 / 15**0.5:.3f}" in words and "spread" not in words


def test_a_known_point():
    model = Model(line_through([1, 2], [1, 2]), 1, False)
    assert shown(known_point, model, (0, 1), 5.0, False)["Slope, exact"] == pytest.approx(0.4)
    assert "only an example" in said(known_point, model, (0, 1), 5.0, True)


@pytest.mark.parametrize(
    ("d", "words"),
    [
        ([5], "rank 1, from 1 point. Endless lines"),
        ([1, 2, 3], "1 of these 3 is redundant. The fit is exact."),
        ([1, 2, 4], "no line fits exactly"),
    ],
)
def test_few_points(d, words):
    assert words in said(one_point, line_through([2, 3, 4][: len(d)], d), np.array([0.0, 10]))
