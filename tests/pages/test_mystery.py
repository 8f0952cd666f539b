"""Mystery mode, and the hunt for leaks.

A page cannot betray a truth on which it does not depend. So each view is drawn twice from the same data, the second
time with a false truth behind them, and all that reaches the student must be the same.
"""

import io
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from inversion import _mystery
from inversion._bent import mystery as bent
from pages.frame import downloads, mystery, panels
from pages.homework.link import CASES, WITHOUT_CASE
from pages.lessons.regularisation import clouds
from pages.server import cache, jobs
from pages.sources import bent_cases

from ..apps import control, numbers, script_agrees, sound, visit, words
from ..serving import CASE_VIEWS, VIEWS

USUAL_TRUTHS = (
    r"2 \+ z|truly|1\.5 mm|rises steadily|8 s and|sin\(3π|slow bed|block, 500|fault offsets|True model|Depth to"
    r"|500 m/s at the surface and rises|6 m deep on rock|Under 4 m|a block of 5000 m/s lies"
)
OF_THE_TRUTH = r"RMS error|Error ‖|from the truth:|Truth|Experiment \d"
REFUSALS = "This view needs|Too few points|not unique|no noise to judge|Repeats need|two parameters"
SYNTHETIC = {page: [name for name, case in cases.items() if case.mystery] for page, cases in CASES.items()}
EVERY_VIEW = [f"{page}?view={view}" for page in VIEWS for view in VIEWS[page] if view not in WITHOUT_CASE]
EVERY_VIEW += [f"regularisation?view={view}&case={case}" for view, case in CASE_VIEWS["regularisation"].items()]
EVERY_VIEW += ["svd_analysis?view=valley&case=valley", "line_fit?view=seasons&case=seasons"]
EVERY_VIEW += ["regularisation?case=survey&kept=case%3Dsurvey%26damping%3D3%26mystery%3D7"]
EVERY_VIEW += [f"tomography?view={view}&case={case}" for view, case in CASE_VIEWS["tomography"].items()]
EVERY_VIEW += ["tomography?case=contrast&paths=straight", "svd_analysis?case=survey&survey=head-wave&step=2"]
EVERY_VIEW += ["regularisation?view=deblur"]
EVERY_CASE = {name: f"{page}?case={name}" for page in reversed(SYNTHETIC) for name in SYNTHETIC[page]}


@pytest.fixture
def behind(monkeypatch):
    """The last mystery drawn, the last takeaway, and a switch that falsifies the truth but not the data."""
    seen, show = {"false": False}, panels.show

    def drawing(draw, *args):
        found = draw(*args)
        if seen["false"]:
            found = replace(found, problem=found.problem._with(truth=3 - 7 * found.problem.truth[::-1]))
        seen["mystery"] = found
        return found

    def drawing_bent(*args):
        found = bent.draw(*args)
        if seen["false"]:  # the true rays are a secret too
            found = replace(
                found, problem=found.problem._with(truth=found.problem.truth[::-1], G=found.problem.G[::-1])
            )
        seen["mystery"] = found
        return found

    def showing(below, page, takeaway):
        seen["takeaway"] = takeaway
        show(below, page, takeaway)

    for module in (_mystery, clouds):
        monkeypatch.setattr(module, "draw", partial(drawing, module.draw))
    monkeypatch.setattr(bent_cases, "draw", drawing_bent)
    monkeypatch.setattr(panels, "show", showing)
    return seen


def all_that_is_sent(address, behind):
    cache._store.clear()
    app = visit(address)
    sent = [str(node.proto) for root in (app.main, app.sidebar) for node in root if getattr(node, "proto", None)]
    sent += [app.query_params]
    if takeaway := behind["takeaway"]:
        saved = np.load(io.BytesIO(downloads.problem_npz(takeaway)))
        assert "truth" not in saved
        code = takeaway.script() + takeaway.notebook()
        assert not re.search(r"problem\w* = inversion\.cases|\b_mystery|crc32", code)
        sent += [code, downloads.model_csv(takeaway), downloads.data_csv(takeaway), takeaway.gallery.drawing]
        sent += [saved[name].tobytes() for name in saved]
    return app, sent


def hunt(address, behind):
    app, sent = all_that_is_sent(f"{address}&mystery=7", behind)
    labels = " ".join(widget.label for widget in [*app.slider, *app.selectbox])
    assert not re.search(USUAL_TRUTHS, words(app) + labels)
    assert not re.search(OF_THE_TRUTH, " ".join([*numbers(app), words(app)]))
    assert all(re.search(REFUSALS, error.value) for error in app.error), app.error[0].value
    behind["false"] = True
    assert all_that_is_sent(f"{address}&mystery=7", behind)[1] == sent
    behind["false"] = False
    cache._store.clear()
    return app


def commit(app):
    return sound(control(app, "Commit").click().run())


def test_a_quick_hunt(behind):
    hunt("tomography?case=t1", behind)


@pytest.mark.exhaustive
@pytest.mark.parametrize("address", EVERY_VIEW)
def test_no_view_leaks_and_committing_leaves_its_estimate_alone(address, behind, tmp_path, monkeypatch):
    app = hunt(address, behind)
    if app.error or app.info or "view=problem" in address:
        return
    before = behind["takeaway"]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "problem.npz").write_bytes(downloads.problem_npz(before))
    script_agrees(app)
    commit(app)
    assert not app.error and "you committed to" in words(app)
    assert behind["takeaway"].model == pytest.approx(before.model)


@pytest.mark.exhaustive
@pytest.mark.parametrize("address", EVERY_CASE.values())
def test_no_story_or_sketch_leaks(address, behind):
    assert control(hunt(f"{address}&view=problem", behind), "Commit").disabled
    app = commit(visit(f"{address}&mystery=7"))
    app.query_params["view"] = "problem"
    assert "Its kernel times the true model" in numbers(sound(app.run()))
    assert not app.error and not re.search(USUAL_TRUTHS, words(app))


def test_the_score_is_that_of_the_committed_estimate(behind):
    app = visit("line_fit")
    assert "mystery" not in app.query_params
    sound(control(app, "Mystery").set_value(True).run())
    assert "for practice, and no secret" in words(app) and behind["takeaway"].problem.truth is None
    problem = behind["mystery"].problem
    G, d = problem.G, problem.d
    own = np.polyfit(problem.x, d, 1)[::-1]
    prior = np.diag([1 / 4, 1])  # it is drawn about (2, 1) with σ = (2, 1)
    best = np.linalg.solve(G.T @ G / 0.25 + prior, G.T @ d / 0.25 + prior @ [2, 1])
    ratio = f"**{np.linalg.norm(own - problem.truth) / np.linalg.norm(best - problem.truth):.3g} times**"
    assert ratio in words(commit(app)) and behind["takeaway"].problem.truth is not None
    assert ratio in words(control(app, "Degree").set_value(3).run())
    sound(control(app, "Next mystery").click().run())
    assert app.query_params["mystery"] == "2" and behind["takeaway"].problem.truth is None
    assert control(app, "Commit").disabled  # a cubic has other parameters


def test_bent_rays_are_scored_where_they_run_and_the_script_then_has_the_truth(behind):
    app = visit("tomography?case=gradient&view=section&mystery=7")
    estimate, known = behind["takeaway"], behind["mystery"].problem
    is_crossed = estimate.problem.G.sum(axis=0) > 0
    nearest = [
        (np.flatnonzero(known.grid.x_edges < x)[-1], np.flatnonzero(known.grid.z_edges[:-1] < z)[-1])
        for x, z in estimate.problem.grid.centres[is_crossed]
    ]
    truth = np.array([known.truth.reshape(known.grid.shape)[cell] for cell in nearest])
    error = 100 * np.sqrt(np.mean((estimate.model[is_crossed] / truth - 1) ** 2))
    said = words(commit(app))
    assert f"RMS error of {error:.3g}" in said and "a more probable one may exist" in said and "No method" not in said
    assert "RMS error of velocity on the rays" in script_agrees(app)


def test_another_experiment_has_another_truth_and_another_page_the_same(behind):
    def truth(address):
        visit(f"{address}&mystery=3&view=problem")
        return tuple(behind["mystery"].problem.truth)

    changes = "", "&noise=0", "&seed=2", "&points=31", "&outliers=1"
    assert len({truth(f"line_fit?case=f1{change}") for change in changes}) == len(changes)
    assert truth("svd_analysis?case=f1") == truth("line_fit?case=f1")


@pytest.mark.parametrize("address", ["line_fit?case=pearson", "iterative_methods?view=zigzag"])
def test_the_switch_is_shown_only_where_it_acts(address):
    app = visit(f"{address}&mystery=1")
    assert "Mystery" not in [toggle.label for toggle in app.toggle] and mystery.NAME not in app.query_params


def test_every_case_with_a_truth_can_be_a_mystery():
    given = {"pearson", "edited", "own", "f6", "f6-equal", "typed", "field", "measured", "survey"}
    assert {name for cases in CASES.values() for name, case in cases.items() if not case.mystery} == given


@pytest.mark.parametrize("address", ["regularisation?view=deblur", "tomography?case=gradient&view=problem"])
def test_a_job_that_is_started_again_draws_the_same_mystery(address, monkeypatch):
    """As when the watchdog drops it, and a worker takes over."""

    def shown():
        cache.make_room()
        app = visit(f"{address}&mystery=7")
        return [dataset.data.data for chart in app.get("vega_lite_chart") for dataset in chart.proto.datasets]

    once, plain = shown(), jobs._plain

    def twice(job, keep):
        if job.name.endswith(("draw", "drawn")):
            plain(job, keep)()
        return plain(job, keep)

    monkeypatch.setattr(jobs, "_plain", twice)
    assert once and shown() == once
