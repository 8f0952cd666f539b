"""The tomography page's numbers and findings, without a page."""

from dataclasses import replace

import numpy as np
import pytest

from inversion import Caution, Grid, Problem, SparseTikhonov, Tikhonov, cases, svd
from pages.lessons.tomography import answers, estimate, fit, null_space, rays, resolution
from pages.lessons.tomography.inverting import Method
from pages.text.findings import reading

MINIMUM = Method("minimum")


def in_a_row(cells, spans, d=None, **known):
    """Level rays, each from one x to another, through a row of unit cells."""
    sources, receivers = ([[span[end], 0.5] for span in spans] for end in (0, 1))
    return Problem.from_rays(Grid(np.arange(cells + 1), [0, 1]), sources, receivers, d, **known)


def one_each(d, **known):
    """G is the identity."""
    return in_a_row(len(d), [(at, at + 1) for at in range(len(d))], d, **known)


def solved(problem, damping=0.0):
    return Tikhonov(problem.G, problem.d, noise=problem.noise).solve(damping)


def estimated(problem, method=MINIMUM, residual_times=False, quantity="slowness", masked=False):
    family = Tikhonov(problem.G, problem.d, reference=method.reference)
    solution = family.solve(method.damping) if method.kept is None else family.truncate(method.kept)
    return estimate.compute(problem, family, solution, method, quantity, masked, residual_times)


def said(view, result):
    return reading(view.findings(result))


def test_one_ray_through_two_cells_gives_their_mean():
    result = estimated(in_a_row(2, [(0, 2)], truth=[1, 3]))
    assert dict(estimate.numbers(result)) == pytest.approx({"RMS residual": 0, "Error ‖m − truth‖": 2**0.5})
    assert said(estimate, result) == (
        "**1 of 2 combinations of cells is invisible** to these rays. "
        "The largest part of the error, 1.41, is **invisible to the rays**: "
        "it is left even with exact times and nothing damped or cut."
    )


@pytest.mark.parametrize(
    ("d", "method", "claim"),
    [
        ([1, 3], MINIMUM, "The truth is recovered exactly. That is an **inverse crime**"),
        ([1.1, 3], MINIMUM, "0.1, is **magnified noise**. To calm it, damp it."),
        ([1.1, 3], Method("damped", 0.01), "**magnified noise**. To calm it, raise ε."),
        ([1.1, 3], Method("truncated", kept=2), "**magnified noise**. To calm it, keep fewer values."),
        ([1.1, 3], Method("truncated", kept=1), "is **bias** from the cut."),
        ([1, 3], Method("damped", 1, reference=2), "0.707, is **bias** from the damping"),
        ([1.1, 3], Method("damped", 1e6), "3.16, is **bias** from the damping"),
    ],
)
def test_the_error_is_blamed_on_its_cause(d, method, claim):
    assert claim in said(estimate, estimated(one_each(d, truth=[1, 3]), method))


def test_hidden_cells_and_damping_share_the_blame():
    result = estimated(in_a_row(2, [(0, 2)], truth=[1, 3]), Method("damped", 1, reference=0.5))
    # The mean is 2, and the damping leaves 2/3 of the way from 0.5 to it.
    assert "invisible 1.41, bias 0.707, noise 0." in said(estimate, result)


def test_measured_times_give_velocities():
    # Damping by 1 halves each slowness.
    shown = dict(estimate.numbers(estimated(one_each([1, 4], sigma=0.5), Method("damped", 1))))
    assert shown == pytest.approx({"Damping ε": 1, "χ² (N = 2)": 17, "Lowest velocity": 0.5, "Highest velocity": 2})


def test_a_negative_slowness_is_impossible_but_a_negative_change_is_not():
    problem = one_each([1, -1, 2])
    assert "not positive in 1 cell, which no rock allows." in said(estimate, estimated(problem))
    assert "grey" not in said(estimate, estimated(problem))
    assert "it is grey" in said(estimate, estimated(problem, quantity="velocity"))
    change = estimated(problem, residual_times=True)
    assert "rock" not in said(estimate, change) and list(dict(estimate.numbers(change))) == ["RMS residual"]


def test_cells_without_a_ray_are_counted():
    problem = in_a_row(3, [(0, 1)], [1])
    assert "2 cells have no ray" in said(estimate, estimated(problem))
    assert "2 cells (grey) have no ray" in said(estimate, estimated(problem, masked=True))
    assert said(fit, fit.compute(problem, solved(problem))) == "2 of 3 cells have no ray (grey)."


def test_a_singular_system_breaks_ordinary_least_squares():
    words = reading(estimate.failure(in_a_row(2, [(0, 1)], [1]), 1))
    assert "rank 1 but 2 columns" in words and "breaks down" in words


@pytest.mark.parametrize(
    ("sigma", "claim"),
    [
        (0.5, "**4 times N**, above the 0.0253 to 3.69 that"),
        (1, "**1 times N**, within"),
        (10, "**0.01 times N**, below"),
    ],
)
def test_chi_squared_is_read_against_the_number_of_rays(sigma, claim):
    problem = in_a_row(1, [(0, 1), (0, 1)], [1, 3], sigma=sigma)
    assert claim in said(fit, fit.compute(problem, solved(problem)))


@pytest.mark.parametrize(("damping", "one_sign"), [(0, False), (10, True)])
def test_damping_leaves_residuals_of_one_sign(damping, one_sign):
    problem = in_a_row(1, [(0, 1)] * 10, [1, 3] * 5, sigma=1)
    assert ("one sign" in said(fit, fit.compute(problem, solved(problem, damping)))) == one_sign


def test_a_ray_and_its_row():
    problem = in_a_row(2, [(0, 1), (0, 1.5)], [1, 2.25], truth=[1, 3], sigma=1)
    result = rays.compute(problem, solved(problem), 1)
    assert dict(rays.numbers(result)) == pytest.approx({"Length of the ray": 1.5, "Its time": 2.25})
    assert said(rays, result).startswith("Ray 2 crosses 2 cells, and row 2 of G")
    assert said(rays, result).endswith("**. The true slownesses give 2.5, and the noise adds −0.25.")


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_null_vector_changes_the_model_and_not_the_misfit(seed):
    problem = cases.four_by_four("T1").with_noise(0.2, seed)
    solution = solved(problem, 1.0)
    result = null_space.compute(problem, solution, svd(problem.G), 0.5, seed)
    shown = dict(null_space.numbers(result))
    assert shown["Misfit after"] == pytest.approx(shown["Misfit before"])
    assert shown["Change of the model"] == pytest.approx(0.5 * np.std(solution.model) * 16**0.5, rel=0.005)
    assert "has 3 dimensions" in said(null_space, result)


def test_rays_that_see_everything_have_no_null_space():
    problem = one_each([1, 2])
    result = null_space.compute(problem, solved(problem), svd(problem.G), 1.0, 1)
    assert "no null space" in said(null_space, result) and dict(null_space.numbers(result))["Change of the model"] == 0


def test_either_solver_spreads_a_spike_along_its_ray():
    # G = [1 1] and ε = 1 give K = [1 1]ᵀ / 3.
    problem = in_a_row(2, [(0, 2)], [4], sigma=0.6)
    dense = resolution.compute(problem, solved(problem, 1.0), 1, None, False)
    expected = {"Resolution of this cell": 1 / 3, "Its standard deviation": 0.2, "Trace of the resolution": 2 / 3}
    assert dict(resolution.numbers(dense)) == pytest.approx(expected)
    assert "cell 2 comes back with **33.3 %**" in said(resolution, dense) and "a priori" in said(resolution, dense)
    sweep = SparseTikhonov(problem.G, problem.d).sweep([1.0])
    spike = sweep.at(0).point_spread(sweep.spike(1), 1.0)
    assert resolution.compute(problem, dense.fit, 1, spike, False).spread == pytest.approx([1 / 3, 1 / 3])


def test_a_caution_reaches_every_view_that_shows_the_estimate():
    problem = one_each([1, 2])
    doubtful = replace(solved(problem), _notes=(Caution("Take care.", kind="care"),))
    results = [
        (estimate, replace(estimated(problem), fit=doubtful)),
        (fit, fit.compute(problem, doubtful)),
        (rays, rays.compute(problem, doubtful, 0)),
        (null_space, null_space.compute(problem, doubtful, svd(problem.G), 0.5, 1)),
        (resolution, resolution.compute(problem, doubtful, 0, None, False)),
        (resolution, resolution.compute(problem, solved(problem), 0, (doubtful.model, doubtful.notes), False)),
    ]
    assert all("Take care." in said(view, result) for view, result in results)


def test_the_answers_against_the_pseudoinverse():
    problem = cases.four_by_four("T1")
    G = problem.G @ np.eye(16)
    error = np.linalg.norm(np.linalg.pinv(G) @ problem.d - problem.truth)
    assert answers.without_noise() == pytest.approx({"rank": np.linalg.matrix_rank(G), "error": error})
    G = cases.four_by_four("T2").G @ np.eye(16)
    diagonal, cells = np.diag(np.linalg.pinv(G) @ G), answers.resolved_cells()
    assert list(np.flatnonzero(diagonal > 1 - 1e-9) + 1) == [cells["best"]]
    assert cells["second"] == pytest.approx(diagonal[1])
