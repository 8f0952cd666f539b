"""A case is the same on every page, and follows the visitor who chose it."""

import importlib
import re

import pytest

from pages.frame.cases import listed
from pages.sources import surveys

from ...apps import CASES, GUESTS, control, numbers, sound, visit, words


def cases_of(page):
    return surveys.CASES if page == "tomography" else importlib.import_module(f"pages.lessons.{page}.cases").CASES


def go(app, page, **address):
    app.query_params.clear()
    app.query_params.update(address)
    return sound(app.switch_page(f"pages/{page}.py").run())


def has(app, **values):
    return {name: app.query_params.get(name) for name in values} == values


@pytest.mark.parametrize("page", CASES)
def test_every_case_has_a_plain_name_of_its_own_and_one_sentence(page):
    cases = cases_of(page)
    assert set(cases) - {"own", "measured", "field"} == {*CASES[page], *GUESTS[page]}
    assert len(set(listed(cases).values())) == len({case.label for case in cases.values()}) == len(cases)
    for case in cases.values():
        assert not re.search(r"\b[FRST]\d\b", case.label + case.about)
        assert re.fullmatch(r"[^.]+, to find [^.]+\.", re.sub(r"\d\.\d", "", case.about))


def test_a_link_value_means_one_case_with_one_range_of_noise():
    seen = {}
    for page in CASES:
        for name, case in cases_of(page).items():
            definition = case.label, case.about, case.defined_by, case.defaults.get("most_noise")
            assert name == "own" or seen.setdefault(name, definition) == definition


def test_a_line_keeps_its_points_and_noise_from_page_to_page():
    app = visit("line_fit?case=f2&view=fit&points=12&noise=0.8&seed=7")
    line = {"case": "f2", "points": "12", "outliers": "4", "noise": "0.8", "seed": "7"}
    slope = numbers(app)["Slope"]
    assert has(go(app, "weighted_least_squares"), view="compare", **line)
    assert has(go(app, "svd_analysis"), view="truncation", **line)
    assert numbers(app)["Slope"] == pytest.approx(slope, abs=0.01)
    assert "outliers 5 to 10 too high" in words(app) and "Outliers" in app.toast[0].value


def test_a_case_that_nobody_chose_stays_behind_and_so_does_one_that_the_page_lacks():
    app = visit("tomography?damping=3")
    assert has(go(app, "svd_analysis"), case="r2", noise="0.05")
    control(app, "Case").select("gravity").run()
    assert has(go(app, "tomography"), case="t1", damping="3")


def test_an_address_wins_and_a_page_keeps_its_own_controls_for_the_same_case():
    app = visit("regularisation?case=shaw&damping=0.5")
    assert has(go(app, "svd_analysis", case="s2"), case="s2")
    assert has(go(app, "regularisation", case="shaw", damping="0.5"), case="shaw")
    assert has(go(app, "svd_analysis"), case="shaw", truncation="7")
    control(app, "Noise").set_value(0.1).run()
    assert has(go(app, "regularisation"), case="shaw", noise="0.1", damping="0.5")
    assert has(go(app, "regularisation"), case="shaw", noise="0.1")  # Back passes over the bare address
    control(app, "Reset").click().run()
    assert has(app, case="r2", noise="0.05")


def test_a_designed_survey_travels_there_and_back():
    app = visit("tomography?case=design&nx=3&nz=2&sensors=4&noise=0.6")
    assert has(go(app, "iterative_methods"), case="survey", survey="design", nx="3", sensors="4", noise="0.6")
    control(app, "Cells across").set_value(5).run()
    assert has(go(app, "tomography"), case="design", nx="5", nz="2", noise="0.6")


def test_your_own_table_is_not_your_own_survey():
    assert has(go(visit("line_fit?case=own"), "tomography"), case="t1")


def test_the_valley_that_stands_in_shares_the_noise_slider_of_a_case_that_draws_its_own():
    app = visit("svd_analysis?case=f8&view=valley")
    assert [slider.label for slider in app.sidebar.slider].count("Noise σ") == 1 and numbers(app)["s₂"] == 0.3


def test_a_link_from_the_problem_view_keeps_the_correlation_of_the_noise():
    app = visit("weighted_least_squares?view=problem&mode=covariance&correlation=0.3")
    assert has(app, mode="covariance", correlation="0.3")


@pytest.mark.parametrize(("case", "is_lopsided"), [("shaw", True), ("s2", False)])
def test_combinations_say_when_a_term_is_too_small_to_be_written(case, is_lopsided):
    assert ("too lopsided" in words(visit(f"svd_analysis?case={case}&view=combinations"))) == is_lopsided
