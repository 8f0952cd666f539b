"""What the iterative methods page says, against NumPy, over seeded random systems."""

import numpy as np
import pytest

import inversion
from inversion import Problem, cases
from pages.frame.cases import Data
from pages.lessons.iterative_methods import answers, methods, race, semi_convergence, start, zigzag

from .test_views import halving, run, said, shown

norm = np.linalg.norm


@pytest.mark.parametrize("iteration", [1, 10, 60, 200])
def test_rounding_picks_no_winner_between_cgls_and_lsqr(iteration):
    problem = cases.seismometer().with_noise(0.05, seed=iteration)
    runs = {"CGLS": run(inversion.cgls, problem, 200), "LSQR": run(inversion.lsqr, problem, 200)}
    assert said(race, problem, runs, iteration, "work").count("a tie but for rounding: **CGLS; LSQR**") == 2


def test_methods_that_have_both_arrived_tie_and_one_alone_wins_nothing():
    problem = Problem([[2, 1], [1, -3]], [0.3, 0.7])
    runs = {"Kaczmarz": run(inversion.kaczmarz, problem, 50), "CGLS": run(inversion.cgls, problem, 50)}
    assert "**Kaczmarz; CGLS**" in said(race, problem, runs, 50, "work")
    assert "best" not in said(race, problem, {"CGLS": runs["CGLS"]}, 50, "work")


def test_a_thinned_run_that_ends_early_shows_its_last_model():
    problem = Problem([[1, 0], [0, 2]], [1, 2], truth=[1, 1])
    thinned = inversion.cgls(problem.G, problem.d, 20, keep=[0, 10, 20])
    assert shown(race, problem, {"CGLS": thinned}, 10, "work")["Misfit, CGLS"] == pytest.approx(0, abs=1e-12)
    assert shown(semi_convergence, problem, thinned, None)["Error at the best stop"] == pytest.approx(0, abs=1e-12)
    assert "room for only 2 of the iterates" in said(semi_convergence, problem, thinned, None)


@pytest.mark.parametrize("name", ["cgls", "random", "landweber", "cimmino"])
def test_the_discrepancy_stop_is_the_model_that_first_fits_even_when_thinned(name, monkeypatch):
    monkeypatch.setattr(methods, "MOST_KEPT", 32)
    problem = cases.four_by_four("T3").with_noise(1, seed=2)

    def iterate(count):
        call = methods.iterate(Data(problem, "T3"), name, count, 0.0, 0.2)
        return call.function(*call.args, **call.kwargs)

    whole = iterate(60)
    stop = semi_convergence.first_to_fit(whole, 32**0.5)
    assert stop not in whole.iterates
    misfit = norm(problem.d - problem.G @ semi_convergence.compute(problem, whole, None, iterate(stop)).stopped)
    assert misfit == pytest.approx(whole.residual_norms[stop]) and misfit <= 32**0.5 < whole.residual_norms[stop - 1]


def test_an_error_at_rounding_is_not_falling_and_exact_data_hold_no_noise():
    problem = Problem([[1]], [1], truth=[1])
    assert "next to nothing" in said(semi_convergence, problem, halving(problem, 50), None)
    # Classic ART takes the ray to be equally long in both cells, so it leaves the truth that it starts from.
    problem = Problem([[1, 3]], [7], truth=[1, 2])
    words = said(semi_convergence, problem, run(inversion.art, problem, 5, start=[1, 2]), None)
    assert "least at iteration **0** of 5" in words and "fits the noise" not in words


@pytest.mark.parametrize("seed", range(20))
def test_the_limit_from_a_start_is_the_one_named(seed):
    random, method = np.random.default_rng(seed), list(start.OFFERED)[seed % 5]
    left, right = (np.linalg.qr(random.standard_normal((size, 2)))[0] for size in (5, 4))
    G = left * [1, 0.7] @ right.T
    d = G @ random.standard_normal(4) + seed % 2 * random.standard_normal(5)
    problem, first = Problem(G, d), random.standard_normal(4)
    runs = [getattr(inversion, method)(G, d, 400, start=model, keep=[0]) for model in (first, 0)]
    words = said(start, problem, inversion.svd(G), method, *runs)

    shortest, lengths = np.linalg.pinv(G, 1e-10) @ d, norm(G, axis=1)
    assert runs[0].model - runs[1].model == pytest.approx(first - right @ right.T @ first, abs=1e-7)
    claimed = "the minimum-length model" in words or "the shortest least-squares model" in words
    assert claimed == np.allclose(runs[1].model, shortest, atol=1e-7)
    if "Cimmino's own" in words:
        assert runs[1].model == pytest.approx(np.linalg.pinv(G / lengths[:, None], 1e-10) @ (d / lengths))


@pytest.mark.parametrize("seed", range(40))
def test_lines_meet_or_not_whatever_their_scale(seed):
    random, count, missed = np.random.default_rng(seed), 2 + seed % 2, seed % 4 == 3
    G, point = random.standard_normal((count, 2)), random.standard_normal(2)
    d = G @ point + missed * np.eye(count)[-1]
    scales = 10 ** random.uniform(-30, 11, count)
    lines = Problem(G * scales[:, None], d * scales)
    assert ("No point lies on all" in said(zigzag, lines, 6, [-3, 3], 1)) == missed
    if not missed:
        result = zigzag.compute(lines, 6, [-3, 3], 1)
        assert result.best.model == pytest.approx(point)
        assert result.path == pytest.approx(zigzag.compute(Problem(G, d), 6, [-3, 3], 1).path)


def test_a_start_on_the_lines_and_a_mirror():
    lines = Problem([[1, 0], [1, 1]], [1, 3])
    assert said(zigzag, lines, 3, [1, 2], 1) == "The start lies on all the lines, so no step moves it."
    assert "no closer. After 3 steps, **100 %**" in said(zigzag, lines, 3, [0, 0], 2)


def test_the_faster_method_of_the_experiment_fits_more_noise():
    values = answers.fit_against_error()
    assert values["cgls_misfit"] < values["kaczmarz_misfit"] < 0.2 * 392**0.5
    assert values["cgls_error"] > values["kaczmarz_error"]


@pytest.mark.parametrize(("small", "warned"), [(0.5, False), (1e-10, True)])
def test_a_limit_that_a_run_may_not_reach_is_said_to_be_so(small, warned):
    problem = Problem([[1, 0, 0], [0, small, 0]], [1, small])
    landweber = run(inversion.landweber, problem, 60)
    assert (norm(landweber.model - [1, 1, 0]) > 0.9) == warned
    assert (
        "far from its limit" in said(start, problem, inversion.svd(problem.G), "landweber", *[landweber] * 2)
    ) == warned
