"""`spatial_covariance` and `bayesian`, against the textbook formulas in 120 digits."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import io, stats

import inversion
from inversion import InversionError, bayesian, spatial_covariance


def exactly(G, d, noise, mean, C):
    """The mean, covariance and log evidence. `noise` is the covariance of the data."""
    with mpmath.workdps(120):
        G, d, noise, mean, C = (mpmath.matrix(np.asarray(part).tolist()) for part in (G, d, noise, mean, C))
        S, gap = G * C * G.T + noise, d - G * mean
        inverse = S**-1
        gain = C * G.T * inverse
        evidence = -((gap.T * inverse * gap)[0] + mpmath.log(mpmath.det(2 * mpmath.pi * S))) / 2
        found = mean + gain * gap, C - gain * G * C
        return *(np.array(part.tolist(), float).squeeze() for part in found), float(evidence)


def assert_exact(posterior, expected, tolerance=1e-9):
    mean, covariance, evidence = expected
    std = np.sqrt(np.diag(np.atleast_2d(covariance)))
    assert (np.abs(posterior.mean - mean) <= tolerance * std + 1e-12 * np.abs(mean)).all()
    assert_allclose(posterior.std, std, rtol=tolerance)
    assert (np.abs(posterior.covariance - covariance) <= tolerance * np.outer(std, std)).all()
    assert posterior.log_evidence == pytest.approx(evidence, abs=100 * tolerance)


def kinds(posterior):
    return [note.kind for note in posterior.notes]


def test_the_checkshot_with_a_stated_prior(reference):
    held = io.loadmat(reference / "textbook/vsp.mat")
    edges = np.linspace(0, 1000, 51)
    G = np.clip(held["dobs"].reshape(-1, 1) - edges[:-1], 0, 20)
    C = spatial_covariance(edges[:-1] + 10, 2e-5, 100)
    posterior = bayesian(G, held["t"], 2e-4, prior_mean=2.9e-4, prior_covariance=C)
    assert_allclose(posterior.mean[[0, 24, 49]], [3.144e-4, 2.674e-4, 2.594e-4], atol=5e-8)
    assert_allclose(posterior.std[[0, 24, 49]], [5.97325e-6, 6.38174e-6, 8.25692e-6], rtol=1e-6)
    assert posterior.log_evidence == pytest.approx(324.62437, abs=5e-6) and not posterior.notes


def test_covariances_by_hand():
    grid = inversion.Grid([0, 3, 6], [0, 4, 8])
    assert_allclose(spatial_covariance(grid, 2, 10)[0], 4 * np.exp([0, -0.4, -0.3, -0.5]))
    assert_allclose(spatial_covariance(grid.centres, 1, (3, 2), "gaussian")[0], np.exp([0, -4, -1, -5]))
    assert_allclose(
        spatial_covariance([5e9 + 1, 5e9], [2, 3], 0.3), [[4, 6 / np.e ** (10 / 3)], [6 / np.e ** (10 / 3), 9]]
    )


@pytest.mark.parametrize("shape", [(1, 1), (14, 2), (2, 14), (6, 6)])
@pytest.mark.parametrize("errors", ["one", "each", "correlated"])
def test_any_shape_errors_and_units(shape, errors):
    rows, columns = shape
    random = np.random.default_rng(rows)
    of_data = 10 ** random.uniform(-12, 12, 1 if errors == "one" else rows) * np.ones(rows)
    of_model = 10 ** random.uniform(-12, 12, columns)
    G = of_data[:, None] * random.normal(size=shape) / of_model
    C = spatial_covariance(random.uniform(0, 9, columns), of_model, 3)
    mean, d = of_model * random.normal(size=columns), of_data * random.normal(size=rows)
    noise = inversion.correlated(0.1 * of_data, 0.6) if errors == "correlated" else np.diag((0.1 * of_data) ** 2)
    stated = {"one": {"sigma": 0.1 * of_data[0]}, "each": {"sigma": 0.1 * of_data}}.get(errors, {"covariance": noise})
    expected = exactly(G, d, noise, mean, C)
    assert_exact(bayesian(G, d, prior_mean=mean, prior_covariance=C, **stated), expected)
    other = bayesian(G, 0 * d, 7 * of_data, prior_covariance=C / 9)
    assert_exact(other.with_prior(mean, scale=3).with_data(d, **stated), expected)
    D = np.linalg.inv(np.linalg.cholesky(C / np.outer(of_model, of_model))) / of_model
    assert_exact(bayesian(G, d, prior_mean=mean, operator=D, **stated), expected)


@pytest.mark.parametrize("G", [np.eye(6), np.eye(6)[[0, 3]], np.eye(6)[[0, 3, 3]], np.tri(6)[1::2]])
@pytest.mark.parametrize("spread", [0, 10])
def test_tiny_noise_leaves_the_right_tiny_variance(G, spread):
    C, sigma = spatial_covariance(np.arange(6), 1, 2), np.logspace(-10, spread - 10, len(G))
    d = G @ np.sin(np.arange(6))
    expected = exactly(G, d, np.diag(sigma**2), np.zeros(6), C)
    assert_exact(bayesian(G, d, sigma, prior_covariance=C), expected, 1e-4)


@pytest.mark.parametrize("rows", [3, 9])
def test_a_prior_that_is_all_but_flat_for_one_parameter(rows):
    random = np.random.default_rng(3)
    G, d = random.normal(size=(rows, 5)), random.normal(size=rows)
    C = spatial_covariance(np.arange(5), [1, 1, 1, 1e10, 1], 2)
    assert_exact(bayesian(G, d, 1, prior_covariance=C), exactly(G, d, np.eye(rows), np.zeros(5), C), 1e-5)


def test_a_gaussian_prior_that_floating_point_makes_singular():
    z = np.linspace(0, 1, 30)
    C, G = spatial_covariance(z, 1, 0.5, "gaussian"), np.eye(30)[::2]
    assert np.linalg.eigvalsh(C)[0] < 0
    posterior = bayesian(G, G @ np.sin(3 * z), 1e-3, prior_covariance=C)
    assert_exact(posterior, exactly(G, G @ np.sin(3 * z), 1e-6 * np.eye(15), np.zeros(30), C), 1e-6)
    assert not posterior.notes
    precise = posterior.with_data(G @ np.sin(3 * z), 1e-9)
    assert "prior_rounding" in kinds(precise) and (precise.std > 0).all()


def test_an_ill_conditioned_problem_is_right_or_doubted():
    problem = inversion.cases.gravity(16, depth=2.0)
    G, d, C = problem.G, problem.d, spatial_covariance(problem.z, 1, 0.2)
    posterior = bayesian(G, d, 1e-9, prior_covariance=C)
    assert_exact(posterior, exactly(G, d, 1e-18 * np.eye(16), np.zeros(16), C), 1e-6)
    assert not posterior.notes and "digits_lost" in kinds(posterior.with_data(d, 1e-16))


@pytest.mark.parametrize(
    ("C", "kind"),
    [
        ([[1, 1.000001], [1.000001, 1]], "not_positive_definite"),
        ([[1e20, 2], [2, 1e-20]], "not_positive_definite"),
        ([[1, 0], [0, -1e-30]], "not_positive_definite"),
        ([[0, 0], [0, 0]], "not_positive_definite"),
        ([[1e-20, 5e-21], [0, 1e-20]], "not_symmetric"),
        (np.eye(3), "covariance_shape"),
        (None, "one_prior"),
    ],
)
def test_a_bad_prior_is_refused_by_name(C, kind):
    with pytest.raises(InversionError, match="prior_covariance") as caught:
        bayesian([[1, 1]], [1], 1, prior_covariance=C)
    assert caught.value.kind == kind


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("rows", [2, 4, 20])
def test_steepness_or_roughness_alone(order, rows):
    random = np.random.default_rng(rows)
    G, d, mean = random.normal(size=(rows, 7)), random.normal(size=rows), random.normal(size=7)
    D = 3 * np.diff(np.eye(7), order, axis=0)
    covariance = np.linalg.inv(4 * G.T @ G + D.T @ D)
    posterior = bayesian(G, d, 3, prior_mean=mean, operator=2 * D).with_data(d, 0.5).with_prior(scale=2)
    tikhonov = inversion.Tikhonov(G, d, 3, D / 5, mean).with_data(d, 0.5).posterior(5)
    for found in (posterior, tikhonov):
        assert_allclose(found.mean, mean + 4 * covariance @ G.T @ (d - G @ mean), atol=1e-10)
        assert_allclose(found.covariance, covariance, atol=1e-10)
        assert_allclose(found.std**2, np.diag(covariance))
        assert_allclose(np.cov(found.sample(20000).T), covariance, atol=0.04 * covariance.max())
    for ask in (lambda: posterior.log_evidence, lambda: posterior.prior_std, lambda: posterior.sample_prior(1)):
        with pytest.raises(InversionError, match="improper"):
            ask()


@pytest.mark.parametrize(("G", "order"), [([[1, -1, 0]], 1), ([[0, 1, 0], [1, 1, 1]], 2)])
def test_no_posterior_where_the_data_miss_what_the_prior_leaves_free(G, order):
    with pytest.raises(InversionError) as caught:
        bayesian(G, np.ones(len(G)), 1, operator=inversion.derivative(3, order))
    assert caught.value.kind == "improper_posterior"


def test_draws_coverage_and_false_alarms():
    random = np.random.default_rng(5)
    G, C = np.tri(12)[::2], spatial_covariance(np.arange(12), 2, 4)
    first = bayesian(G, np.zeros(6), 0.5, prior_mean=3, prior_covariance=C)
    assert_allclose(np.cov(first.sample_prior(20000).T), C, atol=0.15)
    assert_allclose(np.cov(first.sample(20000).T), first.covariance, atol=0.04 * first.covariance.max())
    truths = random.multivariate_normal(np.full(12, 3), C, 1000)
    found = [first.with_data(G @ truth + random.normal(0, 0.5, 6)) for truth in truths]
    inside = [np.abs(each.mean - truth) < 1.96 * each.std for each, truth in zip(found, truths, strict=True)]
    assert np.mean(inside) == pytest.approx(0.95, abs=0.01)
    assert sum(bool(each.notes) for each in found) <= 4


def test_conflicts_are_named_even_among_many_data():
    G, noise = np.ones((5000, 1)), stats.norm.ppf((np.arange(5000) + 0.5) / 5000)
    posterior = bayesian(G, 1 + noise, 1, prior_covariance=[[1]])
    assert kinds(posterior) == []
    assert kinds(posterior.with_data(5 + noise)) == ["prior_conflict"]
    assert kinds(posterior.with_data(1 + 2 * noise)) == kinds(posterior.with_prior(scale=1e-4)) == ["prior_misfit"]


def test_data_that_see_nothing_leave_the_prior():
    posterior = bayesian(np.zeros((2, 3)), [1, 0], 1, prior_mean=4, prior_covariance=9 * np.eye(3))
    assert_allclose(posterior.sample(2, 1), posterior.sample_prior(2, 1))
    assert posterior.log_evidence == pytest.approx(stats.norm.logpdf([1, 0]).sum())
