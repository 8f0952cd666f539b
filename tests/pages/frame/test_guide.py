"""Theory and experiments."""

import pytest

from pages.frame import teaching
from tests.apps import sound, visit, words
from tests.serving import CASE_VIEWS, VIEWS


@pytest.mark.parametrize("page", VIEWS)
def test_every_view_has_theory_and_an_experiment(page):
    written = {path.stem for path in (teaching.LESSONS / page / "theory").glob("*.md") if path.stat().st_size}
    views = {*VIEWS[page], *CASE_VIEWS.get(page, ())}
    assert written | {"problem"} == views  # all lessons share that of the problem
    assert {each.settings.get("view") for each in teaching.experiments(page)} == views


def test_the_open_view_brings_its_theory_and_experiment_and_the_path_goes_on(monkeypatch):
    path = (
        teaching.Experiment("First?", "One.", {"view": "fit"}),
        teaching.Experiment("Second?", "Two.", {"view": "steps", "points": 3}),
        teaching.Experiment("Third?", "Three.", {"view": "one", "case": "f4"}),
    )
    monkeypatch.setattr(teaching, "experiments", lambda lesson: path)
    monkeypatch.setattr(teaching, "view_theory", lambda lesson, view: f"All about {view}.")
    app = visit("line_fit?view=steps&digits=1")
    assert "2 of 3, once you set it up.** Second?" in words(app) and "All about steps." in words(app)
    assert "experiment" not in app.query_params

    sound(app.button(key="experiment.start").click().run())
    assert [app.query_params[name] for name in ("experiment", "points", "digits")] == ["2", "3", "1"]
    assert "Two." not in words(app)

    sound(app.button(key="experiment.next").click().run())
    assert "Third?" in words(app) and "All about one." in words(app) and app.query_params["case"] == "f4"
    assert "Next" not in [button.label for button in app.button]

    app = visit("line_fit?experiment=3&view=fit")
    assert "on another case.** Third?" in words(app)
    assert "First?" in words(app.button(key="experiment.start").click().run())


@pytest.mark.parametrize(
    ("page", "topics"),
    {
        "line_fit": ["blunders", "squeezed", "120 points"],
        "weighted_least_squares": ["buy", "believe", "almost alike"],
        "tomography": ["truth recovered", "resolve perfectly", "smear"],
        "svd_analysis": ["All 210", "four blocks", "Lower s₂"],
        "regularisation": ["almost no damping", "never negative", "Total variation"],
        "iterative_methods": ["20°", "misfit", "forgotten"],
    }.items(),
)
def test_a_released_link_keeps_its_experiment(page, topics):
    questions = dict(zip(teaching.links(page), (each.question for each in teaching.experiments(page)), strict=True))
    assert len(questions) == len(teaching.experiments(page))
    assert all(topic in questions[link] for link, topic in enumerate(topics, 1))
