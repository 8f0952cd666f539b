"""The numbers and findings of the iterative methods, without a page."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import lsqr

import inversion
from inversion import Problem, cases
from pages.lessons.iterative_methods import answers, large, race, semi_convergence, start, zigzag
from pages.text.findings import reading

# Two measurements of the first parameter, 2 and 1, that disagree. Nothing sees the second.
CONTRADICTORY = Problem([[1, 0], [3, 0]], [2, 3])


def said(view, *arguments):
    return reading(view.findings(view.compute(*arguments)))


def shown(view, *arguments):
    return dict(view.numbers(view.compute(*arguments)))


def run(solver, problem, iterations, **options):
    return solver(problem.G, problem.d, iterations, keep="all", **options)


def test_the_best_fit_and_the_closest_model_may_be_different_methods():
    # Kaczmarz ends each sweep on the last equation, m = 1. Least squares is 1.1, and Cimmino's limit is 1.5.
    problem = Problem([[1], [3]], [2, 3], truth=[1.6])
    solvers = {"Kaczmarz": inversion.kaczmarz, "CGLS": inversion.cgls, "Cimmino": inversion.cimmino}
    runs = {label: run(solver, problem, 5) for label, solver in solvers.items()}
    expected = {"Misfit, Kaczmarz": 1, "Misfit, CGLS": 0.9**0.5, "Misfit, Cimmino": 2.5**0.5}
    assert shown(race, problem, runs, 5, "work") == pytest.approx(expected)
    assert said(race, problem, runs, 5, "work") == (
        "At iteration 5, **CGLS** fits best. **Cimmino** is closest to the truth. "
        "CGLS: Converged to rounding error after 1 iteration."
    )
    assert said(race, problem, runs, 0, "work").startswith("At iteration 0 every method holds the start.")
    assert "truth" not in said(race, replace(problem, truth=None), runs, 5, "work")


def test_cgls_and_lsqr_coincide_on_a_well_conditioned_system():
    problem = cases.four_by_four("T1")
    # The tenth step is the last in exact arithmetic, and leaves a misfit of pure rounding.
    runs = {"CGLS": run(inversion.cgls, problem, 9), "LSQR": run(inversion.lsqr, problem, 9)}
    assert "their misfit curves coincide" in said(race, problem, runs, 9, "work")


@pytest.mark.parametrize(("relaxation", "iterations", "worse"), [(1.5, 5, False), (2.2, 5, True), (2.2, 300, False)])
def test_a_worse_fit_is_named_unless_the_run_was_cut_short(relaxation, iterations, worse):
    # Each sweep multiplies the misfit by |1 − ω|.
    problem = Problem([[1]], [1])
    runs = {"Kaczmarz": run(inversion.kaczmarz, problem, iterations, relaxation=relaxation)}
    words = said(race, problem, runs, 1, "work")
    assert ("worse fit than its start" in words) == worse
    assert ("diverge" in words.lower()) == (relaxation > 2)


def halving(problem, iterations):
    """For G = 1 and d = 1, the iterates 1 − 2⁻ᵏ, whose misfits are 2⁻ᵏ."""
    return run(inversion.landweber, problem, iterations, relaxation=0.5)


def test_the_error_turns_as_the_noise_is_fitted():
    problem = Problem([[1]], [1], 0.2, truth=[0.7])
    expected = {"Error at the best stop": 0.05, "Discrepancy stop": 3, "Last misfit": 1 / 16}
    assert shown(semi_convergence, problem, halving(problem, 4), None) == pytest.approx(expected)
    assert said(semi_convergence, problem, halving(problem, 4), None) == (
        "The error is least at iteration **2**, then grows 4.75 times as the method fits "
        "the noise. The discrepancy principle needs no truth, and stops at 3."
    )


@pytest.mark.parametrize(
    ("sigma", "truth", "expected"),
    [
        (None, None, "The truth is unknown, so the error cannot say when to stop. Without a noise level"),
        (0.001, [1], "**still falling** at the last iteration: if it turns, it does so later. The misfit does not"),
        (None, [0.7], "then grows 5.37 times as the method fits the noise. Without a noise level"),
        (2.0, None, "stops at 0."),
    ],
)
def test_what_can_be_said_about_stopping(sigma, truth, expected):
    problem = Problem([[1]], [1], sigma, truth=truth)
    assert expected in said(semi_convergence, problem, halving(problem, 5), None)


def test_noise_alone_can_make_kaczmarz_end_worse_than_it_began():
    problem = Problem([[1], [1]], [0.9, 1.1], 0.1, truth=[1])
    words = said(semi_convergence, problem, run(inversion.kaczmarz, problem, 3, start=1), None)
    assert "worse fit than it began with" in words and "not the noise" not in words


def test_tikhonov_is_damped_by_the_discrepancy_principle():
    # The misfit of a single datum is 1 − m, and the principle makes that σ.
    problem = Problem([[1]], [1], 0.2, truth=[0.7])
    family = inversion.Tikhonov(problem.G, problem.d, problem.sigma)
    assert shown(semi_convergence, problem, halving(problem, 5), family)["Error of Tikhonov"] == pytest.approx(0.1)
    assert "For Tikhonov, " in said(semi_convergence, problem, halving(problem, 5), family)


def test_a_caution_on_a_run_reaches_every_view_of_it():
    problem = Problem([[1]], [1])
    diverged = run(inversion.kaczmarz, problem, 300, relaxation=2.2)
    assert "**Diverged at" in said(semi_convergence, problem, diverged, None)
    assert said(start, problem, inversion.svd(problem.G), "kaczmarz", diverged, diverged).count("**Diverged at") == 1


def test_a_rank_in_doubt_is_named():
    problem = Problem([[1, 0], [0, 1e-17]], [1, 1])
    assert "rank" in said(zigzag, Problem([[1, 1], [1e-17, -1e-17], [1e-17, -1e-17]], [1, 1e-17, 0]), 2, [0, 0], 1)
    assert "rank" in said(start, *from_two_starts(problem, "landweber"))


def from_two_starts(problem, method):
    solver = getattr(inversion, method)
    runs = run(solver, problem, 50, start=[4, -3]), run(solver, problem, 50)
    return problem, inversion.svd(problem.G), method, *runs


@pytest.mark.parametrize(
    ("method", "limit", "expected"),
    [
        ("cgls", 1.1, "the limit is the shortest least-squares model"),
        ("lsqr", 1.1, "the limit is the shortest least-squares model"),
        ("landweber", 1.1, "the limit is the shortest least-squares model"),
        ("cimmino", 1.5, "Cimmino's own misfit"),
        ("kaczmarz", 1, "ends in a cycle"),
    ],
)
def test_the_invisible_part_survives_and_the_limit_depends_on_the_method(method, limit, expected):
    arguments = from_two_starts(CONTRADICTORY, method)
    assert list(shown(start, *arguments).values()) == pytest.approx([3, 3, 3])
    assert arguments[-1].model == pytest.approx([limit, 0])
    assert expected in said(start, *arguments)
    assert "minimum-length model" in said(start, *from_two_starts(replace(CONTRADICTORY, d=[1, 3]), method))


def test_without_a_null_space_the_start_is_forgotten():
    arguments = from_two_starts(Problem([[1, 0], [1, 1]], [1, 3]), "cgls")
    assert list(shown(start, *arguments).values()) == pytest.approx([0, 0, 0], abs=1e-12)
    assert "no null space" in said(start, *arguments)


def test_each_step_of_the_zigzag_shrinks_the_error_by_the_cosine():
    # The lines m₂ = 0 and m₁ = m₂ meet at 45°, and the start lies on the second.
    lines = Problem([[0, 1], [1, -1]], [0, 0])
    assert shown(zigzag, lines, 4, [2, 2], 1) == pytest.approx({"m₁": 0.5, "m₂": 0.5})
    assert "and lands on it. After 4 steps, **25 %**" in said(zigzag, lines, 4, [2, 2], 1)
    assert "stops short of it. After 1 step, **79.1 %**" in said(zigzag, lines, 1, [2, 2], 0.5)  # √(5/8)


@pytest.mark.parametrize(
    ("second", "expected"), [(1, "shrinks onto the least-squares point"), (10, "Least squares can differ")]
)
def test_a_small_relaxation_circles_least_squares_only_if_the_rows_are_equally_long(second, expected):
    lines = Problem([[1, 0], [second, 0]], [0, second])  # m₁ = 0 and m₁ = 1
    result = zigzag.compute(lines, 2000, [3, 0], 0.01)
    assert result.path[-1, 0] == pytest.approx(0.5, abs=0.01)
    assert result.best.model[0] == pytest.approx(second**2 / (1 + second**2))
    assert expected in reading(zigzag.findings(result))


def test_mirroring_in_parallel_lines_walks_away():
    lines = Problem([[1, 0], [1, 0]], [0, 1])
    assert shown(zigzag, lines, 20, [0, 0], 2)["m₁"] == pytest.approx(20)
    assert "mirrors" in said(zigzag, lines, 20, [0, 0], 2)


def test_the_large_run_agrees_with_scipy_wherever_it_is_stopped():
    design, seen = large.Design(side=20, sensors=6, noise=0.1, seed=3, damping=2.0), []
    finished = large.compute(design, 4, lambda *_, so_far=None, **__: so_far and seen.append(so_far))
    problem = cases.survey("four-sided", "blobs", (20, 20), sensors=6).with_noise(0.1, seed=3)
    assert [result.count for result in seen] == [1, 2, 3, 4]
    for result in [*seen, finished]:
        expected = lsqr(problem.G, problem.d, damp=2.0, x0=np.full(400, 0.5), iter_lim=result.count)[0]
        assert result.model == pytest.approx(expected)
        assert result.residuals == pytest.approx(problem.d - problem.G @ expected)
    assert finished.problem.G.nnz == 0 and finished.dense_bytes == 8 * 400**2
    assert reading(large.findings(seen[0])).startswith("**You stopped it after 1 iteration.**")
    assert reading(large.findings(finished)).startswith("**Reached the limit of 4 iterations.**")


def test_the_steps_to_arrive_follow_the_cosine():
    for angle, steps in zip((45, 20), answers.steps_to_arrive().values(), strict=True):
        lines = cases.two_lines(angle)
        along_the_first = np.array([-lines.G[0, 1], lines.G[0, 0]])
        after_one_step = abs(along_the_first @ ([-3, 3] - lines.truth))
        assert steps == 1 + np.ceil(np.log(0.05 / after_one_step) / np.log(np.cos(np.radians(angle))))
