"""Interval velocities, and whether their error bars hold the truth."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import inversion
from inversion import cases
from pages.lessons.regularisation import answers, velocities
from pages.lessons.regularisation.intervals import Intervals, differenced, layer_edges
from pages.lessons.regularisation.non_linear import NonLinear
from pages.lessons.svd_analysis.answers import spectrum_by_depth
from pages.sources.measured.checkshot import checkshot_problem
from pages.text.findings import reading

from ....apps import control, numbers, script_agrees, sound, visit

EXACT = cases.checkshot()
NOISY = EXACT.with_noise(0.3, seed=1)


def family_of(problem):
    return inversion.Tikhonov(problem.G, problem.d, problem.sigma, problem.penalty(steepness=1))


def said(problem, damping, bounds=None):
    non_linear = NonLinear(bounds) if bounds else None
    return reading(velocities.findings(velocities.compute(problem, family_of(problem), damping, non_linear, 0)))


def test_the_bars_of_differences_cover_with_repeated_and_uneven_receivers():
    random = np.random.default_rng(0)
    depths, sigma = np.array([0, 10, 10, 25, 30, 30, 30, 70.0]), random.uniform(0.2, 1, 8)
    draws = [differenced(depths, 0.4 * depths + random.normal(0, sigma), sigma).velocity_limits for _ in range(2000)]
    slowest, fastest = np.moveaxis(draws, 1, 0)
    assert_allclose(((slowest < 2.5) & (fastest > 2.5)).mean(axis=0), 0.9545, atol=0.015)


def test_the_band_covers_at_the_damping_that_an_upload_starts_from():
    family, shares = family_of(NOISY), []
    for seed in range(20):
        problem = EXACT.with_noise(0.3, seed)
        drawn = family.with_data(problem.d)
        damping = drawn.choose("gcv").value or drawn.choose("discrepancy").value
        slowest, fastest = velocities.compute(problem, drawn, damping, None, 0).estimate.velocity_limits
        shares.append(np.mean((slowest < 1 / EXACT.truth) & (1 / EXACT.truth < fastest)))
    assert np.mean(shares) > 0.95


def test_the_numbers_are_those_of_the_normal_equations():
    D = np.diff(np.eye(50), axis=0) / 20
    covariance = np.linalg.inv(NOISY.G.T @ NOISY.G / 0.09 + 1000**2 * D.T @ D)
    slowness, std = (covariance @ NOISY.G.T @ NOISY.d / 0.09)[7], covariance[7, 7] ** 0.5
    found = dict(velocities.numbers(velocities.compute(NOISY, family_of(NOISY), 1000, None, 7)))
    velocity = found["Its velocity"]
    assert (found["Top of layer 8"], found["Its bottom"], velocity.unit) == (140, 160, "km/s")
    assert (velocity, velocity.sigma) == pytest.approx((1 / slowness, std / slowness**2))


def test_a_slowness_near_zero_leaves_the_velocity_open():
    slowest, fastest = Intervals(np.arange(4.0), np.array([1, 0.1, -1]), np.full(3, 0.25)).velocity_limits
    assert_allclose([slowest, fastest], [[1 / 1.5, 1 / 0.6, np.nan], [2, np.inf, np.nan]])


def test_the_edges_are_found_again_from_the_problem():
    edges, depths = np.array([0, 3, 10, 50.0]), np.array([2, 9, 20.0])
    assert_allclose(layer_edges(checkshot_problem(depths, depths, None, edges, "m", "s")), edges)
    assert_allclose(layer_edges(cases.layers()), [0, 25, 50, 75, 100])
    assert layer_edges(cases.gaps()) is None


def test_the_findings_hold_where_they_appear():
    assert "too narrow" not in said(NOISY, 1000) and "misses the data" in said(NOISY, 1e6)
    assert "tends to be too narrow" in said(NOISY, family_of(NOISY).choose("discrepancy").value)
    assert "not linear" in said(NOISY, 1000, (0, None))
    unknown = said(replace(NOISY, sigma=None, truth=None), 1000)
    assert "σ of these data is not given" in unknown and "95" not in unknown
    rough = EXACT.with_noise(9, seed=1)
    assert f"{np.sum(np.diff(rough.d, prepend=0) <= 0)} layers have no velocity" in said(rough, 1e-6)


def test_the_answers():
    assert answers.precision_of_an_interval()["plain"] == pytest.approx(0.3 * 2**0.5 / 20 * (2.2 + 990 / 600), 1e-4)
    t = (np.arange(64) + 0.5) / 64
    for name, depth in (("shallow", 0.1), ("deep", 0.5)):
        values = np.linalg.eigvalsh((depth**2 + (t[:, None] - t) ** 2) ** -1.5)
        assert spectrum_by_depth()[name] == np.sum(values > values.max() / 100)


def test_the_view_is_offered_only_where_there_are_layers():
    app = visit("regularisation?case=checkshot")
    assert app.query_params["view"] == "velocities" and numbers(app)["Its bottom"] == 500
    script_agrees(app)
    sound(control(app, "Case").select("gravity").run())
    assert app.query_params["view"] == "solution" and "Velocities" not in app.segmented_control[0].options
