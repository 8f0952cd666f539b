"""A sweep, against the dense factorisation of the same problem."""

import pickle

import numpy as np
import pytest
from numpy.linalg import norm

import inversion
from inversion import InversionError, SparseTikhonov, Tikhonov
from inversion._regularisation.large import appraisal

RULES = ("discrepancy", "lcurve", "gcv", "whiteness")


def survey(cells, sensors, smoothed, **options):
    problem = inversion.cases.survey("crosshole", "blobs", (cells, cells), sensors=sensors)
    D = problem.penalty(steepness=1) if smoothed else None
    draw = np.random.default_rng(1).standard_normal(len(problem.d))
    solver = SparseTikhonov(problem.G, problem.d, operator=D, reference=0.5, tolerance=1e-5, **options)
    return problem, D, draw, solver


@pytest.mark.parametrize(
    ("cells", "sensors", "smoothed", "weighted"), [(14, 9, True, False), (14, 9, False, True), (7, 10, True, True)]
)
def test_a_pickled_sweep_agrees_with_the_factorisation(cells, sensors, smoothed, weighted):
    problem, D, draw, solver = survey(cells, sensors, smoothed)
    sweep = pickle.loads(pickle.dumps(solver.sweep(draw, problem.truth)))
    appraised, spike = sweep.appraise(maps=True), sweep.spike(20)
    for level in (0.05, 0.7):
        stated = {"sigma": level} if weighted else {"noise": level}
        family = sweep.at(level, appraisal=appraised, **stated)
        dense = Tikhonov(problem.G, problem.d + level * draw, operator=D, reference=0.5, **stated)
        for damping in (0.0, 0.37, 23.0, 1e3, 1e7):
            fit, exact = family.solve(damping), dense.solve(damping)
            assert not fit.notes and norm(fit.model - exact.model) <= 1e-5 * norm(exact.model)
            assert fit.chi2 == pytest.approx(exact.chi2, rel=1e-5, abs=1e-6)
            maps, spread = family.maps(damping, fit, appraised), exact.point_spread(20)
            assert not maps.notes and not maps.samples
            assert norm(maps.resolution_diagonal - exact.resolution_diagonal) <= 1e-3 * norm(exact.resolution_diagonal)
            assert norm(maps.std - exact.std) <= 1e-3 * norm(exact.std)
            assert norm(family.point_spread(spike, damping)[0] - spread) <= 1e-5 * norm(spread)
        for rule in RULES:
            assert (family.choose(rule).value or 0) == pytest.approx(dense.choose(rule).value or 0, rel=2e-3), rule
        assert (family.best().value or 0) == pytest.approx(dense.best(problem.truth).value or 0, rel=2e-3)
        ours, theirs = family.curves([13.0, 47.0]), dense.curves([13.0, 47.0])
        for name in ("misfit", "penalty", "gcv", "whiteness"):
            assert getattr(ours, name) == pytest.approx(
                getattr(theirs, name), rel=1e-2 if name == "whiteness" else 1e-3
            )
        for name, values in vars(dense.errors(problem.truth, theirs)).items():
            assert getattr(family.errors(ours), name) == pytest.approx(values, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_a_model_is_right_or_says_so(seed):
    random = np.random.default_rng(seed)
    rows, columns = random.integers(20, 60, 2)
    G = random.standard_normal((rows, columns)) * np.geomspace(1, 10.0 ** -random.integers(1, 9), columns)
    truth, draw, own_noise = random.standard_normal(columns), *random.standard_normal((2, rows))
    d = G @ truth + 0.01 * own_noise
    sweep = SparseTikhonov(G, d, tolerance=1e-5, iterations=[12, 100][seed % 2]).sweep(draw, truth)
    family, dense = sweep.at(0.1), Tikhonov(G, d + 0.1 * draw)
    for damping in [0, *np.geomspace(1e-9, 100, 23)]:
        fit, exact = family.solve(damping), dense.solve(damping).model
        assert fit.notes or norm(fit.model - exact) <= 1e-5 * norm(exact)
    assert not fit.notes
    curves = family.curves()
    expected = dense.errors(truth, dense.curves(curves.parameter))
    assert family.errors(curves).noise == pytest.approx(expected.noise, rel=0.02)


def test_a_rule_blames_the_solver_and_not_the_noise_when_the_steps_run_out():
    _, _, draw, solver = survey(14, 9, True, iterations=6)
    family = solver.sweep(draw).at(0.01, noise=0.01)
    assert family.choose("discrepancy").message.kind == "not_converged"
    assert family.solve(1.0).notes[0].kind == "not_converged"
    assert np.isnan(family.curves([1.0]).misfit).all()


def test_sampled_maps_and_trace_state_their_errors(monkeypatch):
    monkeypatch.setattr(appraisal, "FEW_DATA", 0)
    problem, D, draw, solver = survey(14, 12, True, iterations=120)
    sweep = solver.sweep(draw)
    appraised = sweep.appraise(maps=True)
    family = sweep.at(0.3, noise=0.3, appraisal=appraised)
    exact = Tikhonov(problem.G, problem.d + 0.3 * draw, operator=D, noise=0.3).solve(100.0)
    maps = family.maps(100.0, family.solve(100.0), appraised)
    assert not maps.notes and maps.samples == 16
    assert 0.6 < inversion.rms(maps.resolution_diagonal, exact.resolution_diagonal) / maps.resolution_error < 1.6
    assert inversion.rms(maps.std / exact.std - 1) < 1.6 * maps.std_error
    assert family.freedom(100.0) == pytest.approx(exact.degrees_of_freedom, rel=0.05)
    assert family.maps(0.01, family.solve(0.01), appraised).notes[0].kind == "not_converged"


def test_data_that_leave_nothing_to_damp():
    sweep = SparseTikhonov(np.eye(9), np.zeros(9)).sweep(np.ones(9))
    assert not sweep.at(0).solve(1.0).model.any()
    assert sweep.at(0).choose("lcurve").message.kind == "prior_fits_best"
    assert sweep.at(2).solve(1.0).model == pytest.approx(np.ones(9))
    with pytest.raises(InversionError, match="new sweep"):
        sweep.at(1, np.arange(1, 10))


def test_the_work_is_reported_as_it_goes_and_changes_nothing(random):
    G, (d, draw) = random.standard_normal((200, 150)), random.standard_normal((2, 200))
    swept, sampled = [], []
    sweep = SparseTikhonov(G, d, iterations=40).sweep(draw, callback=swept.append)
    sweep.appraise(callback=sampled.append)
    assert np.diff([0, *swept]).min() > 0 and np.diff([0, *swept]).max() < 0.1 and swept[-1] == 1
    assert sampled == [done / 8 for done in range(8)]
    exact = np.linalg.solve(G.T @ G + 100 * np.eye(150), G.T @ d)
    assert sweep.at(0).solve(10).model == pytest.approx(exact, abs=1e-8)
