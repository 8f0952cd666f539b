"""What the regularisation page says, against the normal equations and simulation, on seeded random settings."""

from dataclasses import replace

import numpy as np
import pytest

from inversion import Problem, Tikhonov, cases
from pages.lessons.regularisation import answers, filters, price, rules, side_by_side, solution
from pages.lessons.regularisation.non_linear import NonLinear
from pages.lessons.shared.priors import Prior, factorise

from .test_views import BARE, EXACT, NOISY, POSITIVE, compared, family, priced, ruled, said


def drawn(seed):
    """A problem, a prior, and the rows G, D and H of their stacked system, with their weights."""
    random = np.random.default_rng(seed)
    N, M = random.integers(3, 9, 2)
    G, truth = random.standard_normal((N, M)), random.standard_normal(M)
    sigma = random.uniform(0.1, 1, N) if seed % 2 else np.full(N, 0.3)
    problem = Problem(G, G @ truth + sigma * random.standard_normal(N), sigma, truth=truth)
    steep, weighted, soft = random.random(3) < 0.5
    prior = Prior(length=float(not steep), steepness=float(steep), weighted=bool(weighted))
    if soft:
        prior = replace(prior, known_cells=((0, 2.0),), softness=2.0)
    weights = 1 / sigma if weighted else np.ones(N)
    return problem, prior, weights, np.diff(np.eye(M), axis=0) if steep else np.eye(M), 2.0 * soft * np.eye(1, M)


def solver(problem, prior):
    found = factorise(problem, prior, problem.sigma if prior.weighted else None)
    return found if prior.weighted else found.with_data(problem.d, noise=problem.noise)


@pytest.mark.parametrize("seed", range(24))
def test_the_band_covers_the_noise_free_estimate(seed):
    problem, prior, weights, D, H = drawn(seed)
    A = problem.G * weights[:, None]
    K = np.linalg.solve(A.T @ A + 0.49 * D.T @ D + H.T @ H, A.T * weights)
    result = price.compute(problem, solver(problem, prior), 0.7, "noise", 1)
    errors = (problem.sigma * np.random.default_rng(seed).standard_normal((4000, len(weights)))) @ K.T
    assert np.mean(np.abs(errors) <= 2 * result.std, axis=0) == pytest.approx(0.9545, abs=0.015)
    assert "(a priori)" in said(price, result)
    decided = np.trace(problem.G @ K)
    assert f"**{decided:.1f} of" in said(solution, solution.compute(problem, result.family, 0.7, None, False))


@pytest.mark.parametrize("seed", range(4))
def test_the_posterior_covers_truths_drawn_from_its_prior(seed):
    random = np.random.default_rng(seed)
    G, damping = random.standard_normal((4, 6)), random.uniform(0.2, 3)
    truths = 0.3 / damping * random.standard_normal((4000, 6))
    data = truths @ G.T + 0.3 * random.standard_normal((4000, 4))
    errors = data @ np.linalg.solve(G.T @ G + damping**2 * np.eye(6), G.T).T - truths
    problem = Problem(G, data[0], 0.3)
    std = price.compute(problem, family(problem), damping, "posterior", 1).std
    assert np.mean(np.abs(errors) <= 2 * std, axis=0) == pytest.approx(0.9545, abs=0.015)


@pytest.mark.parametrize("seed", range(40))
def test_the_misfit_and_the_discrepancy_rule_along_the_family(seed):
    problem, prior, weights, D, H = drawn(seed)
    A, b = problem.G * weights[:, None], problem.d * weights

    def residuals(damping):
        stacked = np.vstack([A, H, damping * D])
        return problem.d - problem.G @ np.linalg.lstsq(stacked, np.r_[b, 2 * H[0, 0], np.zeros(len(D))])[0]

    along = np.array([residuals(damping) for damping in np.geomspace(1e-4, 1e4, 60)])
    if "never lowers" in said(side_by_side, compared(problem, [1.0], prior)):
        assert np.diff(np.linalg.norm(along, axis=1)).min() > -1e-9
    choice, chi2 = solver(problem, prior).choose("discrepancy"), np.sum((along / problem.sigma) ** 2, axis=1)
    if choice.value is not None:
        assert np.sum((residuals(choice.value) / problem.sigma) ** 2) == pytest.approx(len(b))
    elif choice.message.kind != "no_noise":
        assert not chi2.min() < len(b) < chi2.max()


def test_the_discrepancy_is_found_where_a_soft_constraint_makes_the_misfit_fall():
    # m = 1 / (2 + ε²), which is also the misfit, equals σ = 0.25 at ε² = 2.
    soft = Tikhonov([[1.0]], [0.0], noise=0.25, equality=([[1.0]], [1.0]), equality_weight=1.0)
    assert soft.choose("discrepancy").value == pytest.approx(2**0.5)


def test_no_singular_value_is_compared_with_the_damping_when_there_is_none():
    problem = Problem([[1.0, 1.0]], [1.0])
    words = said(filters, filters.compute(problem, family(problem, operator=[[1.0, -1.0]]), 1.0, 0))
    assert "nothing to filter" in words and "every s" not in words


def test_noise_of_unstated_size_is_still_noise():
    problem = replace(EXACT, d=EXACT.d + 0.1)
    assert priced(problem).std.all()
    assert "no noise" not in said(price, priced(problem)) + said(rules, ruled(problem))


@pytest.mark.parametrize("can_redraw", [False, True])
def test_new_noise_is_advised_only_when_the_button_works(can_redraw):
    result = price.compute_non_linear(NOISY, family(NOISY), 1.0, NonLinear(POSITIVE), can_redraw)
    assert ("Draw new noise" in said(price, result)) == can_redraw


@pytest.mark.parametrize(
    ("problem", "remedy"),
    [(EXACT, "raise the Noise slider"), (BARE, "is not given"), (Problem(BARE.G, BARE.d, [1, 2]), "switch on *Weight")],
)
def test_a_missing_noise_level_is_explained_in_the_words_of_the_page(problem, remedy):
    refusal = price.why_no_posterior(problem, priced(problem, "posterior").no_posterior)
    for words in (said(rules, ruled(problem)), str(refusal)):
        assert remedy in words and "Give sigma" not in words


def test_the_normal_equations_are_blamed_only_where_they_are_singular():
    problem = Problem([[1.0, 1.0]], [2.0])
    assert "At ε = 1e-15, GᵀG" in said(side_by_side, compared(problem, [1, 1e-15], with_normal=True))
    assert "singular" not in said(side_by_side, compared(problem, [1], with_normal=True))


def test_the_inverse_crime_against_a_stacked_solution():
    problem, fine = cases.gravity(), (np.arange(192) + 0.5) / 192
    kernel = 0.25 * (0.25**2 + (problem.x[:, None] - fine) ** 2) ** -1.5
    finer = kernel @ (np.sin(np.pi * fine) + np.sin(2 * np.pi * fine) / 2) / 192

    def error(d, damping):
        model = np.linalg.lstsq(np.vstack([problem.G, damping * np.eye(64)]), np.r_[d, np.zeros(64)])[0]
        return np.linalg.norm(model - problem.truth) / 8

    expected = {"crime": error(problem.d, 1e-7), "honest": error(finer, 1e-7), "damped": error(finer, 1e-4)}
    assert answers.errors_without_the_crime() == pytest.approx(expected, rel=0.05)
    assert expected["crime"] < error(problem.d, 1e-4) < expected["damped"] < expected["honest"]


@pytest.mark.parametrize("seed", range(2, 7))
def test_the_answers_rest_on_no_lucky_draw(monkeypatch, seed):
    with_noise = Problem.with_noise
    monkeypatch.setattr(Problem, "with_noise", lambda self, level, **_: with_noise(self, level, seed))
    found = answers.errors_by_damping() | answers.errors_with_positivity() | answers.errors_in_the_borehole()
    assert found["faint"] > 10 * found["usual"] and found["positive"] < found["free"]
    assert found["blocky"] < found["smooth"]
    alike, band = answers.matching_filters(), answers.truth_in_the_band()
    assert alike["truncated"] == pytest.approx(alike["damped"], rel=0.4) and band["heavy"] < band["usual"] - 0.2
