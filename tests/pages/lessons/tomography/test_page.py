"""The tomography page's controls and scripts."""

import numpy as np
import pytest

from pages.lessons.tomography import answers

from ....apps import control, numbers, script_agrees, visit, words


def test_the_seed_and_the_slider_scale_one_fixed_draw():
    draw = np.random.default_rng(7).standard_normal(16)
    for level in (0.1, 0.4):
        app = visit(f"tomography?view=rays&noise={level}&seed=7")
        assert numbers(app)["Its time"] == pytest.approx(11.2 + level * draw[0], rel=1e-5)
    control(app, "Draw new noise").click().run()
    assert app.query_params["seed"] == "8"


def test_the_layout_experiment_shows_what_it_claims():
    address = "tomography?case=design&model=block&noise=0&method=minimum&reference=0.5&layout="
    crosshole, around = (
        numbers(visit(address + layout))["Error ‖m − truth‖"] for layout in ("crosshole", "four-sided")
    )
    assert around < 1e-9 < 0.1 < crosshole
    finer = script_agrees(visit(address + "four-sided&finer=1"))["Error ‖m − truth‖"]
    assert finer == pytest.approx(answers.layout_errors()["finer"], rel=1e-4)


@pytest.mark.parametrize("cells", [16, 64, 100])
def test_the_discrepancy_button_works_with_either_solver(cells):
    app = visit(f"tomography?case=design&nx={cells}&nz={cells}")
    control(app, "Pick ε").click().run()
    assert numbers(app)["χ² (N = 256)"] == pytest.approx(256, rel=1e-3)
    assert ("sparse solver" in words(app)) == (cells == 100)


def test_ordinary_least_squares_is_refused_where_its_failure_cannot_be_shown():
    assert "minimum-length model is shown instead" in visit("tomography?method=ordinary").warning[0].value
    assert "Choose another estimate" in visit("tomography?method=ordinary&view=fit").error[0].value


def test_the_script_of_a_sparse_point_spread():
    app = visit("tomography?case=design&nx=100&nz=100&sensors=16&view=resolution&sampled=0")
    assert "one point spread at a time" in words(app)
    assert list(script_agrees(app)) == ["Resolution of this cell"]


@pytest.mark.exhaustive
def test_the_sparse_solver_samples_its_maps_when_asked():
    app = visit("tomography?case=design&nx=48&nz=48&sensors=33&view=resolution&sampled=1")
    assert "16 random solves" in words(app) and "Its standard deviation" in script_agrees(app)
