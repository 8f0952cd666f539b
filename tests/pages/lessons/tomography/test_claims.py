"""What the tomography page says, against NumPy, over seeded random surveys."""

import re

import numpy as np
import pytest
from scipy import linalg, stats

from inversion import SparseTikhonov, Tikhonov, cases
from pages.lessons.tomography import answers, blame, estimate, finer, fit, resolution
from pages.lessons.tomography.inverting import Method

from .test_views import estimated, in_a_row, one_each, said, solved

norm = np.linalg.norm


def random_survey(random):
    layout = str(random.choice(["crosshole", "surface", "four-sided", "random"]))
    model = str(random.choice(["block", "layers", "fault", "blobs", "spike"]))
    exact = cases.survey(layout, model, tuple(random.integers([1, 2], 7)), sensors=int(random.integers(2, 6)))
    return exact.with_noise(random.choice([0, 0.05, 2]), seed=int(random.integers(100)))


def inverse(G, D, damping):
    """K, by a stacked system; without damping, the best fit of least penalty."""
    if damping:
        return np.linalg.pinv(np.vstack([G, damping * D]))[:, : len(G)]
    shortest, null = np.linalg.pinv(G, 1e-10), linalg.null_space(G, 1e-10)
    return shortest - null @ np.linalg.pinv(D @ null) @ D @ shortest


@pytest.mark.parametrize("seed", range(40))
def test_the_parts_of_the_error_and_the_invisible_combinations(seed):
    random = np.random.default_rng(seed)
    problem, name, damping = random_survey(random), ["damped", "smoothed"][seed % 2], 10 ** random.uniform(-1, 3)
    G, truth = problem.G.toarray(), problem.truth
    operator = problem.penalty(length=0, steepness=1) if name == "smoothed" else None
    D = np.eye(len(truth)) if operator is None else operator.toarray()
    K, clean = inverse(G, D, damping), G @ (truth - 0.4)
    at_best = inverse(G, D, 0) @ clean
    expected = [norm(0.4 + at_best - truth), norm(K @ clean - at_best), norm(K @ (problem.d - G @ truth))]

    family, method = Tikhonov(G, problem.d, None, operator, 0.4), Method(name, damping, reference=0.4)
    assert list(vars(blame.split(problem, family, method)).values()) == pytest.approx(expected, abs=1e-7)
    words = said(estimate, estimate.compute(problem, family, family.solve(damping), method, "slowness", False, False))
    if max(expected) > 1e-7:
        assert ["**invisible to the rays**", "**bias**", "**magnified noise**"][np.argmax(expected)] in words
    hidden = len(truth) - np.linalg.matrix_rank(G, 1e-9)
    assert (f"**{hidden} of {len(truth)} combinations" if hidden else "see every combination") in words
    if "raise ε" in words:
        assert norm(inverse(G, D, 1e6) @ (problem.d - G @ truth)) < expected[2]


def test_the_designed_survey_owes_its_error_to_its_rays_and_not_to_smoothing():
    problem = cases.survey().with_noise(0.3, seed=1)
    family = Tikhonov(problem.G, problem.d, operator=problem.penalty(length=0, steepness=1))
    result = estimate.compute(problem, family, family.solve(60), Method("smoothed", 60), "slowness", False, False)
    assert "0.295, is **invisible to the rays**" in said(estimate, result)


def test_smoothing_cannot_calm_the_noise_in_the_mean():
    problem = one_each([1.5, 1.5], truth=[1, 1], sigma=0.5)
    family = Tikhonov(problem.G, problem.d, operator=problem.penalty(length=0, steepness=1))
    words = said(
        estimate, estimate.compute(problem, family, family.solve(1), Method("smoothed", 1), "slowness", False, False)
    )
    assert (
        words
        == "The rays see every combination of cells. The largest part of the error, 0.707, is **magnified noise**."
    )


def test_one_cell_is_spoken_of_in_the_singular():
    problem = in_a_row(2, [(0, 1)], [1])
    assert said(fit, fit.compute(problem, solved(problem))) == "1 of 2 cells has no ray (grey)."
    assert "in 1 cell, which no rock allows. Having no velocity, it is" in said(
        estimate, estimated(problem, quantity="velocity")
    )


@pytest.mark.parametrize("rays", [2, 16, 200])
def test_the_true_model_is_within_the_range_of_chi_squared_95_times_in_100(rays):
    problem, random = in_a_row(1, [(0, 1)] * rays, np.ones(rays), sigma=1), np.random.default_rng(rays)
    solution = solved(problem)
    misfits = np.sum(random.standard_normal((1000, rays)) ** 2, axis=1)
    verdicts = [fit._against_noise(fit.Result(problem, solution, misfit)) for misfit in misfits]
    assert np.mean(["within" in verdict.template for verdict in verdicts]) == pytest.approx(0.95, abs=0.02)
    assert verdicts[0].values["high"] == pytest.approx(stats.chi2.ppf(0.975, rays) / rays)


@pytest.mark.parametrize(("reference", "claim"), [(0, "too fast"), (5, "too slow"), (1 + 1e-13, "")])
def test_residuals_of_one_sign_say_which_way_unless_they_are_rounding(reference, claim):
    problem = one_each(np.ones(12))
    words = said(fit, fit.compute(problem, Tikhonov(problem.G, problem.d, reference=reference).solve(1)))
    assert "".join(re.findall("too \\w+", words)) == claim


def swept(problem, damping):
    """The resolution view's result by the sparse solver."""
    sweep = SparseTikhonov(problem.G, problem.d, noise=problem.noise).sweep(np.ones(len(problem.d)))
    family = sweep.at(0)
    fit, spike = family.solve(damping), family.point_spread(sweep.spike(0), damping)
    return resolution.compute(problem, fit, 0, spike, False, family.maps(damping, fit, sweep.appraise(maps=True)))


@pytest.mark.parametrize("seed", range(12))
def test_either_solver_gives_the_maps_and_no_noise_gives_no_deviation(seed):
    random = np.random.default_rng(seed)
    problem, damping = random_survey(random), 10 ** random.uniform(0, 2)
    G = problem.G.toarray()
    K = inverse(G, np.eye(G.shape[1]), damping)
    for result in (
        resolution.compute(problem, solved(problem, damping), 0, None, False),
        swept(problem, damping),
    ):
        assert result.diagonal == pytest.approx(np.diag(K @ G), abs=1e-3)
        assert result.std == pytest.approx((problem.noise or 0) * norm(K, axis=1), rel=2e-3, abs=1e-6)
        assert ("There is no noise" in said(resolution, result)) == (problem.noise is None)
        assert "random solves" not in said(resolution, result)


def test_sampled_maps_state_their_error(monkeypatch):
    monkeypatch.setattr("inversion._regularisation.large.appraisal.FEW_DATA", 0)
    problem = cases.survey(shape=(12, 12), sensors=8).with_noise(0.3)
    result = swept(problem, 10)
    words = said(resolution, result)
    G = problem.G.toarray()
    actual = norm(result.diagonal - np.diag(inverse(G, np.eye(144), 10) @ G)) / 12
    assert float(re.search(r"from 16 random solves.*RMS standard error of (0\.\d+)", words)[1]) == pytest.approx(
        actual, 0.3
    )


def test_finer_times_see_within_a_cell():
    # One cell holds the whole section. The block, of slowness 0.6, fills the middle one of its nine finer cells.
    problem = finer.with_finer_times(cases.survey([[0, 50, 100, 50], [0, 10, 100, 10]], "block", (1, 1)), "block")
    assert problem.d == pytest.approx([50 + 10 / 3, 50]) and problem.truth == pytest.approx([0.5 + 0.1 / 9])
    assert not blame.has_exact_times(problem)


def test_the_answers_bear_out_their_words():
    errors = answers.layout_errors()
    assert errors["four_sided"] < 1e-12 and 0.1 < errors["finer"] < errors["crosshole"]
    problem = cases.four_by_four("T1").with_noise(0.05**0.5, seed=1)
    G = problem.G.toarray()
    misfits = [norm(problem.d - G @ inverse(G, np.eye(16), damping) @ problem.d) ** 2 / 0.05 for damping in (10, 0.1)]
    assert list(answers.misfits_by_damping().values()) == pytest.approx(misfits)
    assert misfits[1] < norm(problem.d - G @ problem.truth) ** 2 / 0.05 / 2 < 16 < misfits[0]
