"""The Bayes and Evidence views."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import inversion
from inversion import Problem, cases
from pages.lessons.regularisation import bayes, beliefs, evidence, first_guess, same_tikhonov
from pages.lessons.regularisation.beliefs import Belief
from pages.text.findings import reading

from ....apps import control, numbers, script_agrees, upload, visit, words

BOREHOLE = cases.borehole().with_noise(0.3, seed=1)
USUAL = Belief("exponential", 0.2, 0.6, 20.0)
ERRORS = {
    "equal": BOREHOLE,
    "unequal": replace(BOREHOLE, sigma=np.linspace(0.2, 0.9, 50)),
    "correlated": replace(BOREHOLE, covariance=inversion.correlated(np.full(50, 0.4), 0.3)),
    "tall": Problem(BOREHOLE.G[:, :4], BOREHOLE.d, 30.0, z=BOREHOLE.z[:4]),
    "wide": Problem(BOREHOLE.G[::10], BOREHOLE.d[::10], 0.3, z=BOREHOLE.z),
}


def posterior(problem, belief):
    return beliefs.posterior_of(problem, belief, beliefs.unit_posterior(problem, belief.kind, belief.length))


def weighed(problem, belief):
    forecasts = None
    if belief.is_proper:
        forecasts = beliefs.forecast(problem, belief.kind, [2.0, 20.0, 200.0] if belief.length else [None])
    family = same_tikhonov.penalised(problem, belief.kind, belief.length)
    return evidence.compute(problem, belief, posterior(problem, belief), family, forecasts)


def said(problem, belief):
    return reading(bayes.findings(bayes.compute(problem, belief, posterior(problem, belief), 0, "draws", 1)))


@pytest.mark.parametrize("problem", ERRORS.values(), ids=ERRORS)
def test_the_curve_is_the_density_of_the_data(problem):
    G, result = problem.G, weighed(problem, USUAL)
    noise = np.diag(problem.sigma**2) if problem.covariance is None else problem.covariance
    apart = np.abs(problem.z - problem.z[:, None])
    expected = [
        stats.multivariate_normal(0.6 * G.sum(axis=1), 0.04 * G @ np.exp(-apart / length) @ G.T + noise).logpdf(
            problem.d
        )
        for length in (2, 20, 200)
    ]
    assert_allclose([*result.evidence, result.posterior.log_evidence], [*expected, expected[1]], rtol=1e-8)
    assert "agrees to a millionth" in reading(evidence.findings(result))


@pytest.mark.parametrize("kind", ["independent", "steepness", "roughness", "exponential"])
def test_the_tikhonov_problem_that_is_named_gives_the_posterior_mean(kind):
    belief = USUAL if kind == "exponential" else Belief(kind, 0.2, 0.6)
    named = {}
    for finding in same_tikhonov.sameness(BOREHOLE, belief, 0.0):
        named |= finding.values
    shares = {"length" if kind == "independent" else kind: 1.0}
    if kind == "exponential":
        shares = {name: named[name] for name in ("length", "steepness")}
    D = BOREHOLE.penalty(**shares).toarray()
    if kind == "exponential":
        D = np.vstack([D, np.eye(50)[[0, -1]] / np.sqrt(1 + np.exp(4 / 20))])
    fit = inversion.Tikhonov(BOREHOLE.G, BOREHOLE.d, operator=D, reference=0.6).solve(named["damping"])
    assert_allclose(posterior(BOREHOLE, belief).mean, fit.model, rtol=1e-9)


def test_what_is_said_of_a_prior():
    assert "conflict" not in said(BOREHOLE, USUAL) and "probability of 95" in said(BOREHOLE, USUAL)
    wrong = said(BOREHOLE, replace(USUAL, mean=5.0))
    assert "conflict" in wrong and "probability of 95" not in wrong
    assert "improper" in said(BOREHOLE, Belief("steepness", 0.1))
    assert "no evidence" in reading(evidence.findings(weighed(BOREHOLE, Belief("roughness", 0.1))))
    hidden = Problem([[1, 0]], [0], 3, truth=[0, 40])
    assert "**0 to 40 %**" in said(hidden, Belief("independent", 4.0)).replace("39.9", "40")
    assert "by up to 10 σ" in said(hidden, Belief("independent", 4.0))


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_the_first_guess_finds_the_prior_and_the_noise_in_any_units(unit):
    random, z = np.random.default_rng(4), np.linspace(0, 100, 80)
    model = random.multivariate_normal(np.full(80, 30), inversion.spatial_covariance(z, 2, 10))
    G = np.tile(np.eye(80), (3, 1))
    first = first_guess.guess(Problem(G, unit * (G @ model + random.normal(0, 0.5, 240)), z=z))
    assert (first.mean, first.std, first.sigma) == pytest.approx(unit * np.array([30, 2, 0.5]), rel=0.35)


def test_the_first_guess_ignores_the_truth():
    assert first_guess.guess(BOREHOLE) == first_guess.guess(replace(BOREHOLE, truth=np.zeros(50)))


@pytest.mark.parametrize("G", [[[0, 0]], [[1, -1]], [[1e-30]], [[1], [1]]])
@pytest.mark.parametrize(("datum", "sigma"), [(0, None), (3, None), (3, 1e-20), (0, 1e20)])
def test_there_is_always_a_first_guess(G, datum, sigma):
    first = first_guess.guess(Problem(G, [datum] * len(G), sigma))
    assert np.isfinite([first.mean, first.std, first.sigma]).all() and min(first.std, first.sigma) > 0


@pytest.mark.exhaustive
def test_the_checkshot_from_its_file(reference):
    app = upload(visit("regularisation?case=measured"), ("vsp.mat", (reference / "textbook/vsp.mat").read_bytes()))
    app.query_params.update(view="bayes", prior_mean="2.9e-4", prior_std="2e-5", prior_length="100")
    control(app.run(), "σ of the data").set_value(2e-4).run()
    for layer, mean, std in ((1, 3.144e-4, 5.97325e-6), (25, 2.674e-4, 6.38174e-6), (50, 2.594e-4, 8.25692e-6)):
        control(app, "Parameter to read off").set_value(layer).run()
        found = numbers(app)
        assert found[f"Parameter {layer}"] == pytest.approx(mean, abs=5e-8), words(app)
        assert (found[f"± σ of Parameter {layer}"], found["Log evidence"]) == (std, 324.624)


@pytest.mark.exhaustive
@pytest.mark.parametrize("view", ["bayes", "evidence"])
@pytest.mark.parametrize("query", ["case=r1&belief=gaussian", "case=s2&belief=steepness&maps=errors", "case=unequal"])
def test_the_script_agrees(view, query):
    assert script_agrees(visit(f"regularisation?view={view}&{query}"))


@pytest.mark.exhaustive
def test_a_result_on_a_grid_can_be_kept():
    app = visit("regularisation?view=bayes&case=t1&maps=errors&kept=view%3Dbayes%26case%3Dt1%26prior_std%3D0.1")
    assert not app.error and "Kept\nNow\nChange\nParameter" in words(app)
