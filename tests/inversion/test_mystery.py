"""The best estimate is the posterior mean of the rule that draws the truths."""

import numpy as np
import pytest

from inversion import _mystery, cases

KINDS = {
    "smooth": cases.gravity(24).with_noise(0.05),
    "layers": cases.borehole().with_noise(2.0),
    "spikes": cases.trace(50).with_noise(0.1),
    "block": cases.section(shape=(10, 4), stations=5).with_noise(0.2),
}


@pytest.mark.parametrize("usual", [KINDS["smooth"], cases.four_by_four().with_noise(0.2), cases.seasons()])
@pytest.mark.parametrize("rho", [0, 0.7])
def test_against_the_formula_in_data_space(usual, rho):
    found = _mystery.draw(usual, "smooth", np.random.default_rng(1), rho, outliers=2)
    root = np.kron(found.recipe.across, found.recipe.down)
    G, C, mean = usual.G @ np.eye(len(root)), root @ root.T, found.recipe.mean * np.ones(len(root))
    apart = np.abs(np.subtract.outer(*2 * [np.arange(len(G))]))
    noise = np.outer(usual.sigma, usual.sigma) * rho**apart
    expected = mean + C @ G.T @ np.linalg.solve(G @ C @ G.T + noise, found.problem.d - found.blunders - G @ mean)
    assert _mystery.best(found) == pytest.approx(expected, abs=1e-8)
    assert np.sqrt(C.diagonal()) == pytest.approx(found.recipe.std * np.ones(len(C)))  # the σ that the page states


@pytest.mark.parametrize("kind", KINDS)
def test_neither_a_bolder_nor_a_more_timid_estimate_does_better(kind):
    random, errors, noise = np.random.default_rng(2), np.zeros(3), []
    for _ in range(300):
        found = _mystery.draw(KINDS[kind], kind, random)
        problem, mean, best = found.problem, found.recipe.mean, _mystery.best(found)
        errors += [np.sum((mean + scale * (best - mean) - problem.truth) ** 2) for scale in (0.8, 1, 1.2)]
        noise += list((problem.d - problem.G @ problem.truth) / problem.sigma)
    assert errors.argmin() == 1
    assert np.std(noise) == pytest.approx(1, abs=0.06)


def test_exact_data_fix_what_they_see_and_leave_the_rest_at_its_mean():
    found = _mystery.draw(cases.blocks("S1"), "smooth", np.random.default_rng(3))
    assert _mystery.best(found) == pytest.approx([found.problem.truth[0], 1.5])
