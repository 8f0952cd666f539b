"""The iterative methods page as a whole, without a browser."""

import re

import pytest

from pages.lessons.iterative_methods import methods
from pages.server import limits
from tests.apps import control, numbers, script_agrees, sound, visit, words

SMALL_RUN = "iterative_methods?view=large&side=100&rim=20&limit=5"


def test_divergence_is_named_and_the_controls_stay():
    app = visit("iterative_methods?relaxation=2.2")
    assert re.search("(?i)diverge", words(app)) and control(app, "Reset") and control(app, "Case")


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("view=stopping&method=sirt&iterations=5", "still falling"),
        ("methods=art-count", "worse fit than its start"),
        ("methods=", "Choose at least one method"),
        ("case=r2&methods=cgls,lsqr", "gaps between their curves are rounding error"),
        ("view=zigzag&edit=1&lines=0 0 1;1 2 3", "not both zero"),
        ("view=zigzag&edit=1&lines=1e-200 0 1;1 2 3", "Multiply that line up"),
        ("view=large&rim=224", "non-zeros in G, and this server allows"),
    ],
)
def test_the_reading_fits_what_is_shown(query, said):
    assert said in words(visit(f"iterative_methods?{query}"))


def test_the_race_names_the_iteration_that_it_shows(monkeypatch):
    monkeypatch.setattr(methods, "MOST_KEPT", 4 * 400)  # iterations 0, 10, 20 and 30 of 400 cells
    app = visit("iterative_methods?iteration=17")
    assert "At iteration 10," in words(app)
    script_agrees(app)


def test_too_large_a_system_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "NONZEROS", 100)
    assert "Use a smaller system." in words(visit("iterative_methods"))


def test_the_large_run_and_its_script():
    app = visit(SMALL_RUN)
    assert "Press Run." in app.info[0].value
    sound(control(app, "Run").click().run())
    assert "Reached the limit of 5 iterations." in words(app)
    assert script_agrees(app)["Dense GᵀG (MB)"] == 800


def test_a_large_run_is_kept_only_for_its_own_design_and_visitor():
    app = visit(SMALL_RUN)
    reached = numbers(control(app, "Run").click().run())
    assert numbers(control(app, "Iterations to run").set_value(9).run()) == reached
    assert script_agrees(app)
    assert not numbers(visit(SMALL_RUN))
    assert not numbers(control(app, "Sensors").set_value(21).run())


def test_a_thinned_run_is_repeated_up_to_its_discrepancy_stop(monkeypatch):
    monkeypatch.setattr(methods, "MOST_KEPT", 4 * 400)
    app = visit("iterative_methods?view=stopping")
    assert "room for only 4 of the iterates" in words(app) and script_agrees(app)["Discrepancy stop"] < 26
