"""The trial takes all its draws at once, and must find what the rules find for each alone."""

import numpy as np
import pytest
from numpy.linalg import norm

from inversion import Tikhonov, cases


def one_by_one(family, clean, truth, spread, draws, seed):
    random, ratios = np.random.default_rng(seed), []
    for _ in range(draws):
        own = family.with_data(clean + spread * random.standard_normal(len(clean)))
        picks = [own.choose(rule).value for rule in ("discrepancy", "lcurve", "gcv", "whiteness")]
        errors = np.array([norm(own.solve(pick).model - truth) if pick else np.nan for pick in picks])
        ratios.append(errors / np.nanmin([*errors, *own.errors(truth, own.curves()).total]))
    return np.transpose(ratios)


@pytest.mark.parametrize("seed", range(6))
def test_all_draws_at_once_agree_with_each_alone(seed):
    random = np.random.default_rng(seed)
    problem = [cases.shaw(), cases.four_by_four("T1"), cases.survey(shape=(5, 5), sensors=7)][seed % 3]
    D = problem.penalty(steepness=1) if seed > 2 else None
    clean, weights = problem.G @ problem.truth, random.uniform(1, 2, len(problem.d))
    factorised = Tikhonov(problem.G, clean, weights if seed % 2 else None, D, reference=0.1)
    for level in (0.01, 0.2):
        spread = level * weights if seed % 2 else level
        family = factorised.with_data(clean, spread) if seed % 2 else factorised.with_data(clean, noise=level)
        found = list(family.trial(problem.truth, draws=5, seed=seed).values())
        np.testing.assert_allclose(found, one_by_one(family, clean, problem.truth, spread, 5, seed), rtol=1e-4)
