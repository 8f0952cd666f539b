import doctest
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from inversion import Caution, Curves, InversionError, InversionWarning, SparseTikhonov, Tikhonov, cases, derivative
from inversion._regularisation.large import freedom

from .sparse_cases import crosshole, kinds

RULES = ("discrepancy", "lcurve", "gcv", "whiteness")


@pytest.fixture(scope="module")
def large():
    """Too large for the exact trace, yet within reach of the dense family."""
    problem, D = crosshole((36, 36), 30)
    assert problem.G.shape[0] * problem.G.shape[1] > freedom.SMALL
    return problem, D, SparseTikhonov(problem.G, problem.d, 0.3, D), Tikhonov(problem.G, problem.d, 0.3, D)


@pytest.mark.parametrize("seed", range(8))
def test_rules_agree_with_the_dense_family(seed):
    random = np.random.default_rng(seed)
    if seed % 2:
        problem, grid = cases.gravity(40).with_noise(0.5, seed=seed), 40
    else:
        problem = cases.survey("random", "blobs", (9, 8), sensors=8 + seed // 2, seed=seed).with_noise(0.5, seed=seed)
        grid = problem.grid
    sigma = np.where(random.random(len(problem.d)) < 0.03, 5e-4, 0.5) if seed > 3 else 0.5
    ours, dense = (kind(problem.G, problem.d, sigma, derivative(grid, seed % 3)) for kind in (SparseTikhonov, Tikhonov))
    for rule in RULES:
        choice, expected = ours.choose(rule), dense.choose(rule)
        assert choice.value == (expected.value and pytest.approx(expected.value, rel=1e-3)), rule
        assert choice.message.kind == expected.message.kind
    best = dense.best(problem.truth).value
    assert ours.best(problem.truth).value == (best and pytest.approx(best, rel=1e-3))


def test_rules_on_a_large_problem(large):
    *_, ours, dense = large
    for rule in ("discrepancy", "whiteness"):
        assert ours.choose(rule).value == pytest.approx(dense.choose(rule).value, rel=1e-4)
    choice = ours.choose("gcv")
    error = choice.message.values["error"]
    assert 0 < error < 0.1 and abs(np.log(choice.value / dense.choose("gcv").value)) < 4 * error


def test_gcv_has_the_whole_trace_within_its_stated_error(large):
    problem, D, ours, dense = large
    dampings = [50, 150, 500]
    curves = ours.curves(dampings)
    assert isinstance(curves, Curves) and curves.converged.all() and not curves.notes
    assert (np.abs(curves.gcv - dense.curves(dampings).gcv) < 4 * curves.gcv_error).all()
    assert (curves.gcv_error < 0.02 * curves.gcv).all()
    assert (SparseTikhonov(problem.G, problem.d, 0.3, D, seed=1).curves([500]).gcv != ours.curves([500]).gcv).all()
    with pytest.raises(InversionError):
        _ = curves.filters


def test_the_corner_is_the_sharpest_in_the_range_that_its_message_states(large):
    *_, ours, dense = large
    curves = ours.curves()
    expected = dense.curves(curves.parameter)
    choice = ours.choose("lcurve")
    assert choice.message.values["lowest"] == curves.parameter[0] <= choice.value / 10 and not curves.notes
    fine = dense.curves(np.geomspace(curves.parameter[0], 1e4, 3000))
    across, up = np.gradient(np.log(fine.misfit)), np.gradient(np.log(fine.penalty))
    curvature = (across * np.gradient(up) - up * np.gradient(across)) / np.hypot(across, up) ** 3
    assert choice.value == pytest.approx(fine.parameter[np.argmax(curvature)], rel=3e-3)
    assert_allclose([curves.misfit, curves.penalty], [expected.misfit, expected.penalty], rtol=1e-3)


def test_sampled_maps_state_their_error(large):
    *_, ours, dense = large
    fit, expected = ours.solve(300), dense.solve(300)
    maps = fit.sample_maps(48, seed=2)
    for value, error, truth in (
        (maps.std, maps.std_error, expected.std),
        (maps.resolution_diagonal, maps.resolution_error, expected.resolution_diagonal),
    ):
        scores = (value - truth)[error > 0] / error[error > 0]
        assert 0.8 < np.sqrt(np.mean(scores**2)) < 1.3
        assert_allclose(value[error == 0], truth[error == 0], atol=1e-12)
    assert not maps.notes and np.median(maps.std_error / maps.std) < 0.12
    assert_array_equal(fit.sample_maps(8).std, fit.sample_maps(8).std)


@pytest.mark.parametrize("iterations", [0, 1, 3, 10, 40])
def test_a_rule_never_blames_the_noise_for_an_unconverged_solve(iterations):
    problem, D = crosshole()
    sigma = np.r_[1.2e-4, np.full(255, 0.12)]
    assert Tikhonov(problem.G, problem.d, sigma, D).choose("discrepancy").value
    family = SparseTikhonov(problem.G, problem.d, sigma, D, iterations=iterations)
    for rule in RULES if iterations < 10 else RULES[:1]:
        message = family.choose(rule).message
        assert isinstance(message, Caution) and message.kind == "not_converged"


@pytest.mark.parametrize(("sigma", "kind"), [(None, "no_noise"), (0.01, "noise_too_low"), (100, "noise_too_high")])
def test_the_noise_is_blamed_when_it_is_to_blame(sigma, kind):
    problem, D = crosshole()
    choice = SparseTikhonov(problem.G, problem.d, sigma, D).choose("discrepancy")
    assert choice == Tikhonov(problem.G, problem.d, sigma, D).choose("discrepancy") and choice.message.kind == kind


def test_everything_unconverged_says_so():
    problem, D = crosshole()
    family = SparseTikhonov(problem.G, problem.d, 0.3, D, iterations=30)
    curves = family.curves([1, 3000])
    assert curves.converged.tolist() == [False, True] and kinds(curves.notes) == ["not_converged"]
    assert kinds(family.solve(1).sample_maps(8).notes) == ["not_converged"]
    with pytest.warns(InversionWarning):
        family.models(curves)
    with pytest.warns(InversionWarning):
        family.solve(1).point_spread(100)


def test_the_examples_of_the_manual():
    page = Path(__file__).parents[3] / "docs/large-problems.md"
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert tried and not failed
