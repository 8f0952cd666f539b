"""The compact model, against bounded least squares, its own conditions of a minimum, and a buried block."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from inversion import InversionError, Tikhonov, cases, minimum_support


def kinds(fit):
    return {note.kind for note in fit.notes}


def random_problem(seed):
    random = np.random.default_rng(seed)
    rows, columns = random.integers(2, 25, 2)
    G = random.normal(size=(rows, columns)) * 10 ** random.uniform(-6, 6)
    sigma = random.uniform(0.05, 0.2, rows) * np.abs(G).mean()
    d = G @ random.uniform(0, 1, columns) + sigma * random.normal(size=rows)
    options = {"cell_weights": random.uniform(0.1, 1, columns), "reference": random.uniform(-0.2, 0.4, columns)}
    return G, d, sigma, options | {"bounds": (0, random.choice([0.6, 1, np.inf]))}


@pytest.mark.parametrize("seed", range(20))
def test_without_a_threshold_it_is_bounded_least_squares(seed):
    G, d, sigma, options = random_problem(seed)
    damping = 10.0 ** (seed % 4 - 1)
    D = damping * np.diag(options["cell_weights"])
    stacked = np.vstack([G / sigma[:, None], D]), np.r_[d / sigma, D @ options["reference"]]
    expected = lsq_linear(*stacked, options["bounds"], method="bvls", tol=1e-14).x
    assert minimum_support(G, d, sigma, damping=damping, **options).model == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("threshold", [None, 0.2])
@pytest.mark.parametrize("seed", range(30))
def test_it_reaches_the_misfit_exactly_when_a_model_within_the_bounds_can(seed, threshold):
    G, d, sigma, options = random_problem(seed)
    least = 2 * lsq_linear(G / sigma[:, None], d / sigma, options["bounds"], method="bvls", tol=1e-14).cost
    fit = minimum_support(G, d, sigma, threshold=threshold, **options)
    assert ("misfit_not_reached" in kinds(fit)) == (least > len(d))
    assert fit.chi2 == pytest.approx(max(least, len(d)), rel=1e-5)
    assert fit.model.min() >= 0 and fit.model.max() <= options["bounds"][1]


@pytest.mark.parametrize("seed", range(10))
def test_no_small_change_lowers_the_stated_objective(seed):
    G, d, sigma, options = random_problem(seed)

    def objective(model):
        u = model - options["reference"]
        support = options["cell_weights"] ** 2 * u**2 * 0.3**2 / (u**2 + 0.3**2)
        return np.sum(((d - G @ model) / sigma) ** 2) + 5**2 * support.sum()

    model = minimum_support(G, d, sigma, threshold=0.3, damping=5, **options).model
    assert objective(model) <= objective(minimum_support(G, d, sigma, damping=5, **options).model)
    for step in np.vstack([np.eye(len(model)), -np.eye(len(model))]):
        assert objective(np.clip(model + 1e-3 * step, *options["bounds"])) >= objective(model) - 1e-10


def test_without_bounds_it_agrees_with_the_discrepancy_principle():
    problem = cases.section().with_noise(0.01, 1)
    weights = 1 / problem.grid.centres[:, 1]
    family = Tikhonov(problem.G, problem.d, operator=np.diag(weights), noise=0.01)
    expected = family.solve(family.choose("discrepancy").value).model
    fit = minimum_support(problem.G, problem.d, noise=0.01, cell_weights=weights)
    assert fit.model == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("depth", [20, 60, 100])
def test_it_finds_a_block_of_known_density(depth):
    problem = cases.section(depth).with_noise(0.003, 2)
    z = problem.grid.centres[:, 1]
    fit = minimum_support(problem.G, problem.d, 0.003, threshold=100, cell_weights=z**-0.75, bounds=(0, 500))
    assert np.sum(fit.model > 250) == pytest.approx(18, abs=2)
    assert np.average(z, weights=fit.model) == pytest.approx(depth + 30, abs=12)


def test_the_edges_are_told():
    assert "prior_fits" in kinds(minimum_support([[1, 1]], [0.5], 1))
    assert "misfit_not_reached" in kinds(minimum_support([[0, 0]], [5], 1))
    assert "damping_raised" in kinds(minimum_support([[1, 1]], [5], damping=0))
    assert minimum_support([[1, 1]], [0], damping=1, bounds=(1, 2), threshold=1).model.tolist() == [1, 1]
    for options, kind in [({}, "no_noise"), ({"damping": 1, "cell_weights": [1, 0]}, "not_positive")]:
        with pytest.raises(InversionError) as refusal:
            minimum_support([[1, 1]], [1], **options)
        assert refusal.value.kind == kind
