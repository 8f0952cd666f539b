"""Error bars by bootstrap, and for correlated residuals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import inversion
from inversion import InversionError, bootstrap_l1, cases, least_squares, serial_errors

LONG = pytest.mark.exhaustive


def test_each_draw_is_the_exact_fit_for_its_weights():
    line = cases.line(outliers=4)
    x, d = 1990 + line.x, line.d + 1e9 * (np.arange(30) == 7)
    G, sigma = np.vander(x, 3), np.linspace(1, 3, 30)
    found = bootstrap_l1(G, d, sigma, draws=10, seed=5)
    for model, weights in zip(found.models, np.random.default_rng(5).exponential(size=(10, 30)), strict=True):
        assert_allclose(G @ model, inversion.lp_fit(G, d, 1, sigma / weights).predicted, atol=1e-3)


NOISES = {
    "Gaussian": lambda random, x: random.normal(size=len(x)),
    "Cauchy": lambda random, x: random.standard_cauchy(len(x)),
    "growing": lambda random, x: (0.1 + x**2) * random.laplace(size=len(x)),
}


@pytest.mark.parametrize(
    ("noise", "trials"), [("Gaussian", 80), *(pytest.param(noise, 250, marks=LONG) for noise in NOISES)]
)
def test_the_bootstrap_covers_the_truth(random, noise, trials):
    x, scores = np.linspace(0, 1, 30), []
    for seed in range(trials):
        found = bootstrap_l1(np.vander(x, 2), NOISES[noise](random, x), draws=60, seed=seed)
        scores.append(abs(found.model[0] / found.std[0]))
    assert np.mean(np.less(scores, 1.96)) > 0.89 and 0.58 < np.mean(np.less(scores, 1)) < 0.85


def test_the_bootstrap_says_where_it_falls_short(random):
    def kinds(x, d):
        return [note.kind for note in bootstrap_l1(np.vander(x, 2), d, draws=5).notes]

    x, noise = np.arange(30.0), random.normal(size=30)
    assert kinds(x, noise) == []
    assert kinds(x[:6], noise[:6]) == ["few_data"]
    assert kinds(np.r_[x[:-1], 500], noise) == ["lone_datum"]
    assert kinds(x, x + (x == 3)) == kinds(x, 2 * x) == ["tied_data"]


def slow_noise(random, count, rho, white=0.0):
    slow = signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], random.normal(size=count + 600))[600:]
    return np.sqrt(1 - white) * slow + np.sqrt(white) * random.normal(size=count)


def coverage(random, trials, count, *noise):
    """Of the slope by the usual bar, of the slope and a wave by the new ones, and how often there is a caution."""
    G, rows = inversion.basis(np.arange(count) / 12, 1, [1]), []
    for _ in range(trials):
        fit = least_squares(G, slow_noise(random, count, *noise))
        errors = serial_errors(fit)
        held = np.abs(fit.model[[1, 1, 2]]) < 1.96 * np.r_[fit.std[1], errors.std[1:3]]
        rows.append([*held, bool(errors.notes)])
    return np.mean(rows, axis=0)


def test_bars_that_allow_for_correlation_hold_where_the_usual_ones_fail(random):
    usual, slope, wave, _ = coverage(random, 200, 240, 0.7)
    assert usual < 0.7 and 0.91 < slope < 0.99 and 0.91 < wave < 0.99


@LONG
@pytest.mark.parametrize("noise", [(240, 0), (240, -0.6), (240, 0.7), (240, 0.9), (240, 0.95, 0.4), (30, 0.6)])
def test_they_hold_for_many_noises(random, noise):
    _, slope, wave, _ = coverage(random, 600, *noise)
    assert 0.9 < slope < 0.995 and 0.9 < wave < 0.995


@LONG
def test_noise_as_slow_as_the_record_beats_them_but_gets_a_caution(random):
    usual, slope, _, cautioned = coverage(random, 600, 240, 0.99)
    assert usual < 0.2 and 0.75 < slope < 0.92 and cautioned > 0.97


def test_a_long_record_gives_the_covariance_of_the_true_noise(random):
    x, sigma = np.arange(20_000.0), random.uniform(1, 2, 20_000)
    shuffled = random.permutation(len(x))
    d = 1e-20 * sigma * slow_noise(random, len(x), 0.6)
    fit = inversion.fit_polynomial(x[shuffled], d[shuffled], 1, 1e-20 * sigma[shuffled])
    K = fit.generalised_inverse[:, np.argsort(shuffled)] * 1e-20 * sigma
    expected = K @ signal.fftconvolve(K, 0.6 ** np.abs(np.arange(-60, 61))[None], "same").T
    errors = serial_errors(fit, x[shuffled])
    assert_allclose(errors.covariance, expected, rtol=0.1)
    assert errors.independent == pytest.approx(len(x) / 4, rel=0.1)
    assert np.std(errors.whiten(d[shuffled])) == pytest.approx(1, abs=0.01)


def test_what_serial_errors_refuses():
    line = cases.line()
    refused = [
        ("not_plain", inversion.Tikhonov(line.G, line.d).solve(1.0)),
        ("not_plain", least_squares(line.G, line.d, equality=([1, 0], 2))),
        ("few_data", least_squares(line.G[:9], line.d[:9])),
        ("exact_fit", least_squares(line.G, line.G @ [1, 2])),
    ]
    for kind, estimate in refused:
        with pytest.raises(InversionError) as caught:
            serial_errors(estimate)
        assert caught.value.kind == kind
