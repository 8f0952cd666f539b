from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from inversion import cases, lp_fit, misfit_surface


@pytest.mark.parametrize(("p", "expected"), [(1, 3), (2, 22), (np.inf, 50.5)])
def test_median_mean_and_midrange(p, expected):
    assert_allclose(lp_fit(np.ones((5, 1)), [1, 2, 3, 4, 100], p).model, [expected], rtol=1e-14)


@pytest.mark.parametrize("blunder", [0, 1e12])
@pytest.mark.parametrize("seed", range(4))
def test_l1_is_the_best_line_through_two_points(seed, blunder):
    line = cases.line(15, outliers=3, seed=seed)
    high = np.argmax(line.d - line.G @ line.truth)
    lines = [np.linalg.solve(line.G[list(pair)], line.d[list(pair)]) for pair in combinations(range(15), 2)]
    expected = min(lines, key=lambda m: np.abs(line.d - line.G @ m).sum())
    assert_allclose(lp_fit(line.G, line.d + blunder * (np.arange(15) == high), 1).model, expected, rtol=1e-9)


@pytest.mark.parametrize("points", [12, 3000])
def test_minimax_residuals_alternate(points):
    line = cases.line(points)
    fit = lp_fit(line.G, line.d, np.inf)
    touching = fit.residuals[np.abs(fit.residuals) > fit.misfit * (1 - 1e-11)]
    assert np.sign(touching).tolist() in ([1, -1, 1], [-1, 1, -1])


@pytest.mark.parametrize("p", [1.001, 1.1, 1.5, 3, 10, 200])
def test_no_search_improves_a_general_norm(random, p):
    line, sigma = cases.line(outliers=3), random.uniform(0.5, 2, 30)
    fit = lp_fit(line.G, line.d, p, sigma)

    def misfit(model):
        return np.linalg.norm((line.d - line.G @ model) / sigma, p)

    search = optimize.minimize(misfit, [2, 1], method="Nelder-Mead", options={"xatol": 1e-12, "fatol": 1e-14})
    assert fit.misfit == pytest.approx(misfit(fit.model)) and fit.misfit <= search.fun * (1 + 1e-12)
    assert misfit_surface(line.G, line.d, [0, 2], [1, 3, 4], p, sigma)[1, 2] == pytest.approx(misfit([2, 4]))


@pytest.mark.parametrize("p", [1, 1.5, 4, np.inf])
def test_an_exact_line_is_found_in_every_norm(p):
    line = cases.line(noise=0)
    assert_allclose(lp_fit(line.G, line.d, p).model, [2, 1], rtol=1e-13)
