"""Links, controls and experiments."""

import re

import pytest

from pages.frame import teaching

from ..apps import CASES, GUESTS, control, numbers, sound, visit, words
from ..serving import VIEWS

# A link that was ever published keeps giving its numbers. Add to this list, and never change it.
PINNED = {
    "weighted_least_squares?case=f6&view=covariances": {
        "Variance factor": 10000 / 9,
        "First variance, a posteriori": 5 / 81,
    },
    "weighted_least_squares?case=f6-equal&view=covariances&variance=100": {"Variance factor": 100 / 6},
    "weighted_least_squares?case=f6&G=1;1&d=1 4&sigma=&mode=weights&weights=2 1": {"m₁, weighted": 2},
    "line_fit?case=edited&table=0,1;1,2;2,5&view=fit&degree=1": {"Intercept": 2 / 3, "Slope": 2},
    "line_fit?case=edited&table=1,1;2,2&view=point&z0=0&d0=1&gamma=5": {"Slope, exact": 0.4},
    "tomography?case=t1&noise=0&damping=1": {"Error ‖m − truth‖": 0.225106},
    "tomography?case=t1&noise=0&damping=1e-15&method=damped&reference=0&weighted=0": {"Error ‖m − truth‖": 0.132288},
    "tomography?case=t2&view=resolution&method=minimum&cell=6": {"Resolution of this cell": 2 / 3},
    "tomography?case=design&layout=edited&rays=0,0,30,40&nx=7&nz=9&view=rays": {"Length of the ray": 50},
    "svd_analysis?case=t3&view=anatomy": {"Condition number": 5.666661, "Rank": 16},
    "svd_analysis?case=s2-size2&view=combinations": {"m₁ + m₄": 0.23, "m₂ + m₃": 0.25},
    "svd_analysis?case=survey&survey=t2&truncation=9": {"Rank": 9},
    "regularisation?case=r1&damping=100": {"RMS error of the model": 0.522117},
    "regularisation?case=t1&noise=0&view=table": {"Error at ε = 10": 3.968199, "Error at ε = 0.1": 0.132309},
    "iterative_methods?view=zigzag&edit=1&lines=1 0 2;0 1 3&steps=2&start1=0&start2=0": {"m₁": 2, "m₂": 3},
}


@pytest.mark.parametrize("address", PINNED)
def test_pinned_links(address):
    shown = numbers(visit(address))
    assert {label: shown[label] for label in PINNED[address]} == pytest.approx(PINNED[address], rel=1e-5)


@pytest.mark.parametrize("page", VIEWS)
def test_the_address_carries_the_experiment_and_reset_undoes_it(page):
    app = visit(page)
    first, address = numbers(app), dict(app.query_params)
    assert list(control(app, "Case").options)[-1].startswith("Your own")
    not_presets = 1 if page in ("line_fit", "weighted_least_squares") else 2  # with field data, or own measurements
    assert len(control(app, "Case").options) == len(CASES[page]) + len(GUESTS[page]) + not_presets
    assert len(app.segmented_control[0].options) == len(VIEWS[page])
    control(app, "Noise").set_value(0.33).run()
    control(app, "Draw new noise").click().run()
    shared = visit(f"{page}?" + "&".join(f"{name}={value}" for name, value in app.query_params.items()))
    assert numbers(shared) == numbers(app) != first
    control(app, "Reset").click().run()
    assert (numbers(app), app.query_params) == (first, address)


@pytest.mark.parametrize("junk", ["junk", "nan", "-1e999", "9" * 30, "x" * 5000])
@pytest.mark.parametrize("page", VIEWS)
def test_junk_falls_back_to_the_defaults(page, junk):
    plain = visit(page)
    app = visit(f"{page}?experiment={junk}&" + "&".join(f"{name}={junk}" for name in plain.query_params))
    assert app.query_params == plain.query_params and numbers(app) == numbers(plain)


@pytest.mark.parametrize(
    ("page", "label"), [("svd_analysis", "Truncation"), ("regularisation", "Damping"), ("tomography", "Damping")]
)
def test_the_first_view_keeps_its_sliders(page, label):
    app = visit(page)
    assert label in [slider.label.split()[0] for slider in (*app.sidebar.slider, *app.sidebar.select_slider)]


@pytest.mark.parametrize("page", VIEWS)
def test_experiments_set_the_controls_and_compute_an_answer(page):
    app = visit(f"{page}?view=problem")
    for number, link in enumerate(teaching.links(page), 1):
        sound(app.button(key="experiment.start" if number == 1 else "experiment.next").click().run())
        assert app.query_params["experiment"] == str(link) and not app.error
        app.session_state[f"answer.open.{number}"] = True
        sound(app.run())
        answer = next(box for box in app.main.expander if box.label == "Reveal the answer").markdown[0].value
        assert len(answer) > 40 and "{" not in answer


def test_other_pages_borrow_the_last_survey_and_pages_remember_their_settings():
    app = visit("tomography?case=design&nx=3&nz=2&layout=four-sided")
    app.query_params.clear()
    app.switch_page("pages/svd_analysis.py").run()
    control(app, "Case").select("survey").run()
    assert numbers(sound(app))["Rank"] == 6 and app.query_params["nx"] == "3"
    app.query_params.clear()
    assert app.switch_page("pages/tomography.py").run().query_params["layout"] == "four-sided"


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("line_fit?noise=0", "only rounding error"),
        ("regularisation?noise=0", "No rule can choose"),
        ("line_fit?points=2&known=0", "noise cannot be estimated"),
        ("line_fit?case=edited&table=1,1;1,2", "All x are equal"),
        ("tomography?method=ordinary", "rank 13 but 16 columns"),
        ("tomography?case=design&layout=edited&rays=0,5,100,5;7,7,7,7;200,0,300,0", "Ray 2 .* no length"),
        ("svd_analysis?case=t2&truncation=5", "group of equal singular values"),
        ("svd_analysis?case=survey&nx=256&nz=256", "this server allows"),
        ("regularisation?constrained=1&cells=1 0;1 2", "contradict"),
        ("regularisation?view=price&bounded=1", "not linear"),
        ("regularisation?view=price&prior=roughness&bands=posterior&noise=0", "needs a noise level"),
        ("regularisation?case=typed&G=1 -1&d=1&prior=steepness", "share a null space"),
    ],
)
def test_trouble_is_named_and_the_controls_stay(address, message):
    app = visit(address)
    assert re.search(message, words(app)) and control(app, "Reset") and control(app, "Case")


@pytest.mark.parametrize(
    "page", ["line_fit", "weighted_least_squares", "tomography", "regularisation", "iterative_methods"]
)
def test_moving_the_noise_leaves_nothing_more_in_the_cache(page):
    from pages.server import cache

    app = visit(page)
    before = set(cache._store)
    for level in (0.1, 0.2, 0.3):
        control(app, "Noise").set_value(level).run()
    assert set(cache._store) <= before


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ("tomography?case=t3&noise=0&method=minimum", "recovered exactly"),
        ("tomography?case=t3&noise=0", "is **bias** from the damping"),
        ("tomography?case=t3&method=minimum", "**magnified noise**"),
        ("tomography?damping=100", "beyond its colour scale"),
        ("tomography?view=fit&damping=10", "**one sign**"),
        ("tomography?view=rays", "The true slownesses give 11.2,"),
        ("line_fit?degree=10&spread=2", "runs off the chart"),
        ("regularisation?damping=1e-9", "beyond the drawn part"),
        # Steepness leaves the mean unpenalised, however large ε is.
        ("regularisation?case=borehole&damping=1e9", "**1.0 of 50**"),
        ("regularisation?view=filters&case=t1", "keeps every value"),
        ("regularisation?view=price&case=r1", "all the error is bias"),
    ],
)
def test_the_reading_fits_what_is_shown(address, said):
    assert said in words(visit(address))
