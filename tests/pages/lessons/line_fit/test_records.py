"""Seasons, the choice of a model, errors in x, and the error bars that go beyond the usual."""

from dataclasses import replace

import numpy as np
import pytest

import inversion
from inversion import InversionError, cases
from pages.lessons.line_fit import answers, both_errors, norms, rivals, seasons, uncertainty
from pages.lessons.line_fit.answers import SEASONS
from pages.lessons.line_fit.model import Model
from pages.lessons.line_fit.terms import Terms
from pages.lessons.weighted_least_squares.fits import axis_titles
from pages.sources import own_data, x_errors
from pages.sources.fitting import line_through
from tests.apps import control, numbers, script_agrees, sound, upload, visit, words

from .test_views import said, shown


def test_exact_data_give_the_terms_that_made_them():
    result = seasons.compute(cases.seasons(0), SEASONS, None)
    found = seasons.parameters(result, result.fit.estimate.covariance)
    assert list(found.values()) == pytest.approx([10, 1.5, 5, 120, 2, 60, 8])
    assert [value.unit for value in found.values()] == ["mm", "mm/yr", "mm", "°", "mm", "°", "mm"]


@pytest.mark.parametrize(("correlation", "too_small"), [(0.8, True), (0, False), (-0.8, False)])
def test_the_usual_bars_are_called_too_small_only_when_they_are(correlation, too_small):
    record = cases.seasons(correlation=correlation)
    assert ("bars are too small" in said(seasons, record, SEASONS, record.sigma)) == too_small
    assert ("bars are too small" in said(uncertainty, Model(record, None, True), None, True)) == too_small


def test_a_wave_that_is_not_there():
    assert "period 0.37 is under 3σ" in said(seasons, cases.seasons(), replace(SEASONS, periods=(1, 0.5, 0.37)), None)


@pytest.mark.parametrize("count", [2, 5])
def test_few_points_keep_the_usual_bars(count):
    line = cases.line(count)
    assert "Too few points to measure a correlation" in said(seasons, line, Terms(1), None)
    assert "Too few points to measure a correlation" in said(uncertainty, Model(line, 1, True), None, True)


def test_aic_against_polyfit():
    line = cases.line(12)
    squares = np.array([np.polyfit(line.x, line.d, degree, full=True)[1][0] for degree in (1, 0, 2, 3)])
    k = np.array([3, 2, 4, 5])
    corrected = 12 * np.log(squares / 12) + 2 * k + 2 * k * (k + 1) / (12 - k - 1)
    assert rivals.compute(line, Terms(1), None).independent == pytest.approx(corrected - corrected[0])
    known = squares / 0.25 + 2 * k
    assert rivals.compute(line, Terms(1), line.sigma).independent == pytest.approx(known - known[0])


def test_the_comparison_finds_what_is_missing_and_what_is_idle():
    record = cases.seasons()
    bent = replace(record, d=record.d + 0.2 * (record.x - 2010) ** 2)
    assert "** beats the chosen model" in said(rivals, bent, SEASONS, None)
    idle = rivals.compute(record, replace(SEASONS, periods=(1, 0.5, 0.37)), None)
    scores = dict(zip(idle.rivals, idle.correlated, strict=True))
    assert scores["Without period 0.37"] < 2 and min(scores["Without period 0.5"], scores["Degree 0"]) > 10
    with pytest.raises(InversionError, match="Too few points"):
        rivals.compute(line_through([1, 2, 3], [1, 3, 2]), Terms(1), None)


def test_the_experiments_show_what_they_claim():
    held, fooled, slopes = answers.bars_that_hold(), answers.false_curves(), answers.flattened_slopes()
    assert held["usual"] < 75 and held["allowing"] >= 90
    # For a known noise, one of two idle terms gains more than 2 in about 7 % of draws.
    assert fooled["independent"] > 0.4 * fooled["draws"] and fooled["correlated"] < 0.15 * fooled["draws"]
    assert (slopes["ignoring"], slopes["both"]) == pytest.approx((100 / (100 + 12 * 1.5**2), 1), abs=0.025)


def test_pearsons_points():
    points = x_errors.pearson()
    found = shown(both_errors, points, x_errors.pearson_sigma_x(), points.sigma, 0.0, False)
    assert [found["Slope"], found["Slope with x taken as exact"]] == pytest.approx([-0.480533, -0.610813], abs=5e-7)
    assert "two lines are one" in said(both_errors, points, 0.0, points.sigma, 0.0, False)


def test_the_sentences_call_the_coordinate_what_its_axis_does():
    line = cases.line()
    assert "Taking z as exact" in said(both_errors, line, 1.0, line.sigma, 0.0, False)
    assert "Slope with z taken as exact" in shown(both_errors, line, 1.0, line.sigma, 0.0, False)


def test_the_bootstrap_is_doubted_for_correlated_residuals():
    for correlation in (0, 0.8):
        record = cases.seasons(correlation=correlation)
        bootstrap = inversion.bootstrap_l1(record.G, record.d, draws=2)
        assert ("too small" in said(norms, Model(record, None, True), 4.0, "L1", bootstrap)) == bool(correlation)


def test_the_axes_of_parameters_have_units():
    expected = ["Intercept (m)", "Slope (m/s)"]
    assert Model(cases.line(), 3, True).axis_titles == axis_titles(cases.line()) == expected


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("x,y,sigma_x,sigma_y", ("x", "y", "sigma_y")),
        ("x,sx,y,sy", ("x", "y", "sy")),
        ("age,age_err,depth,depth_err", ("age", "depth", "depth_err")),
        ("x,d,σx,σ", ("x", "d", "σ")),
        ("x,y,xerr,other", ("x", "y", "(none)")),
    ],
)
def test_the_error_of_x_is_not_taken_for_d_or_its_error(header, expected):
    table = inversion.read_table(f"{header}\n1,2,3,4\n2,3,4,5\n3,5,6,7\n".encode())
    assert own_data._likely_columns(table) == expected


def test_a_table_with_errors_in_x(tmp_path, monkeypatch):
    points = x_errors.pearson()
    rows = np.column_stack([points.x, x_errors.pearson_sigma_x(), points.d, points.sigma])
    text = "x,sx,y,sy\n9,,9,1\n" + "\n".join(",".join(map(str, row)) for row in rows)
    app = upload(visit("line_fit"), ("york.csv", text.encode()))
    app.query_params["view"] = "both"
    sound(app.run())
    assert numbers(app)["Slope"] == -0.480533 and "Dropped 1 of 11 rows" in words(app)
    monkeypatch.chdir(tmp_path)
    inversion.save_problem(points, "problem.npz")
    script_agrees(app)
    sound(control(app, "σ of x").set_value("(none)").run())
    assert "do not state both errors" in words(app)


@pytest.mark.parametrize(
    ("query", "message"),
    [("steps=1999", "step at 1999 needs data"), ("periods=1/6", "lost to aliasing"), ("periods=a", "In Periods")],
)
def test_bad_terms_are_named_on_the_page(query, message):
    assert message in visit(f"line_fit?case=seasons&{query}").error[0].value


@pytest.mark.parametrize("query", ["case=f2&bootstrap=1", "view=uncertainty&serial=1"])
def test_the_scripts_of_the_switches(query):
    assert any(label.endswith(("L1", "correlation")) for label in script_agrees(visit(f"line_fit?{query}")))
