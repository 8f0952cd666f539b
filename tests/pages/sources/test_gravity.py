"""From a gravity profile to its section: heights, trends, units and bad input."""

import numpy as np
import pytest

from inversion import Grid, Tikhonov, gravity_matrix
from pages.sources.measured.gravity import profile

from ...apps import control, numbers, script_agrees, sound, upload, visit, words
from ...serving import VIEWS

X = np.array([0, 30, 70, 100, 160, 200, 270, 300.0])
PULL = np.array([0.1, 0.2, 0.5, 0.8, 0.7, 0.4, 0.2, 0.15])
HILL = np.array([400, 404, 415, 430, 431, 420, 402, 398.0])


def made(d=PULL, sigma=None, heights=None, on_ground=True, terms=0):
    return profile(X, d, sigma, heights, on_ground, 60.0, (6, 3), terms)


def opened(header, *columns, address="regularisation?case=measured&physics=gravity"):
    rows = "\n".join(",".join(map(str, row)) for row in zip(*columns, strict=True))
    return upload(visit(address), ("profile.csv", f"{header}\n{rows}\n".encode()))


def test_cells_hang_from_the_ground():
    problem = made(heights=HILL)
    expected = np.zeros((8, 6, 3))
    for left in np.arange(-15, 315, 5.0):  # every edge and every step of the ground is a multiple of 5 m
        top = -HILL[np.abs(X - left - 2.5).argmin()]
        strip = Grid([left, left + 5], top + np.array([0, 20, 40, 60]))
        expected[:, int((left + 15) // 55)] += gravity_matrix(strip, np.column_stack([X, -HILL]))
    np.testing.assert_allclose(problem.G, expected.reshape(8, 18), rtol=1e-9, atol=1e-16)
    np.testing.assert_allclose(made(heights=np.full(8, 812.0)).G, made().G, rtol=1e-12)


def test_flying_higher_is_the_same_as_burying_the_cells():
    buried = Grid(np.linspace(-15, 315, 7), [25, 45, 65, 85])
    expected = gravity_matrix(buried, np.column_stack([X, np.zeros(8)]))
    np.testing.assert_allclose(made(heights=np.full(8, 25.0), on_ground=False).G, expected, rtol=1e-12)


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_removing_a_trend_is_solving_for_it_with_the_section(terms):
    sigma, powers = np.linspace(0.01, 0.03, 8), np.vander(X / 300, terms)
    both = np.hstack([made().G, powers])
    stacked = np.vstack([both / sigma[:, None], 0.02 * np.eye(18, 18 + terms)])
    expected = np.linalg.lstsq(stacked, np.r_[PULL / sigma, np.zeros(18)])[0][:18]
    problem = made(PULL + powers @ np.full(terms, 980.0), sigma, terms=terms)
    assert Tikhonov(problem.G, problem.d, sigma).solve(0.02).model == pytest.approx(expected, abs=1e-6)


def test_stated_units_are_converted():
    plain = opened("x (m),g (mGal),sigma,height (m)", X, PULL, [0.02] * 8, HILL)
    other = opened("x (km),g (uGal),sigma,height (ft)", X / 1000, 1000 * PULL, [20] * 8, HILL / 0.3048)
    assert numbers(other) == pytest.approx(numbers(plain), rel=1e-5) and "Depth counts from the ground" in words(other)
    assert not any(box.label.startswith("Unit") for box in other.selectbox)
    script_agrees(other)


def test_doubtful_and_bad_input_names_its_cause():
    app = opened("x (furlong),g", X, PULL + 980_000)
    assert "is not known here" in words(app) and "remove a constant" in words(app)
    sound(control(app, "Regional trend").set_value("constant").run())
    assert "remove a constant" not in words(app) and "section's own pull" in words(app)
    sound(control(app, "Depth of the section").set_value(-5).run())
    assert "depth of the section must be from 0.3 to" in words(app)


@pytest.mark.exhaustive
def test_too_few_places_are_refused():
    assert "at one place" in words(opened("x,g", [5, 5, 5], [1, 2, 3]))
    app = opened("x,g", [0, 5], [1, 2])
    assert "leave no anomaly" in words(sound(control(app, "Regional trend").set_value("line").run()))


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", ["svd_analysis", "regularisation", "iterative_methods"])
def test_every_view_opens_a_profile_with_heights_and_a_trend(page):
    app = opened("x,g,sigma,elevation", X, PULL, PULL / 20, HILL, address=f"{page}?case=measured&physics=gravity")
    control(app, "Regional trend").set_value("line").run()
    for view in [*VIEWS[page], *(["ambiguity"] if page == "regularisation" else [])]:
        if view == "deblur":  # which brings its own problem
            continue
        sound(next(tabs for tabs in app.get("button_group") if tabs.label == "View").set_value(view).run())
        assert not app.error, view


def test_a_trend_says_how_many_degrees_of_freedom_it_takes():
    app = opened("x (m),g (mGal),sigma", X, PULL, np.full(8, 0.01))
    said = words(sound(control(app, "Regional trend").set_value("parabola").run()))
    assert "only χ² = 5" in said and "26 % larger" in said  # √(8/5) = 1.265
