"""Deblurring by Fourier transforms, against solvers that are given the matrix or the operator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import fft, ndimage, signal
from scipy.sparse.linalg import LinearOperator, lsqr

import inversion
from pages.lessons.regularisation import answers, clouds, deblur
from pages.lessons.regularisation.photograph import Lens, card, expose, look_through, point_spread
from pages.lessons.regularisation.sharpening import by_stopping, by_tikhonov, by_variation
from pages.text.findings import reading

from ....apps import control, numbers, script_agrees, sound, visit

BLURS = ["gaussian", "motion"]


def wrapping(lens):
    """G by plain sums. The kernel is symmetric, and so is G."""

    def blur(values):
        return signal.convolve2d(values.reshape(lens.truth.shape), lens.kernel, "same", "wrap").ravel()

    return LinearOperator((lens.truth.size,) * 2, blur, blur, dtype=float)


def result_of(photo, damping=0.05, iterations=20, weight=0.001, steps=20):
    estimates = [by_tikhonov(photo, damping), by_stopping(photo, iterations), by_variation(photo, weight, steps)]
    return deblur.compute(photo, estimates)


@pytest.fixture(scope="module")
def small():
    """A photograph of 8 × 8 pixels, and its G as a matrix."""
    truth, kernel = card()[30::26, 30::26][:8, :8], np.outer([1, 2, 1], [1, 3, 1]) / 20
    G = wrapping(Lens(truth, kernel, truth, truth)) @ np.eye(64)
    lens = Lens(truth, kernel, (G @ truth.ravel()).reshape(8, 8), fft.rfft2(G[:, 0].reshape(8, 8)).real)
    return expose(lens, 0.02, seed=1), G


@pytest.mark.parametrize("blur", BLURS)
@pytest.mark.parametrize("extent", [2, 7, 24])
def test_the_G_that_inverts_is_the_convolution_that_made_the_data(blur, extent):
    lens = look_through(card(), blur, extent)
    assert min(lens.truth.shape) >= 256 and lens.kernel.sum() == pytest.approx(1)
    assert_allclose(lens.blurred, signal.convolve(lens.truth, lens.kernel, "same"), atol=1e-13)
    assert_allclose(fft.irfft2(lens.transfer * fft.rfft2(lens.truth)), lens.blurred, atol=1e-13)


def test_the_extent_is_four_sigma_or_the_length_of_the_motion():
    spike = np.pad([[1.0]], 20)
    assert_allclose(point_spread("gaussian", 12), ndimage.gaussian_filter(spike, 3, radius=20), atol=1e-12)
    assert_allclose(point_spread("motion", 4)[17:24, 20], [0, 1 / 8, 1 / 4, 1 / 4, 1 / 4, 1 / 8, 0])


def test_tikhonov_solves_the_normal_equations(small):
    photo, G = small
    expected = np.linalg.solve(G.T @ G + 0.01 * np.eye(64), G.T @ photo.data.ravel())
    assert_allclose(by_tikhonov(photo, 0.1).picture.ravel(), expected, atol=1e-12)


@pytest.mark.parametrize("count", [1, 3, 8])
def test_early_stopping_gives_the_iterates_of_scipy(small, count):
    photo, G = small
    expected = lsqr(G, photo.data.ravel(), atol=0, btol=0, iter_lim=count)[0]
    assert_allclose(by_stopping(photo, count).picture.ravel(), expected, atol=1e-9)


@pytest.mark.parametrize("weight", [0.003, 0.1])
def test_total_variation_reaches_the_exact_minimum_and_only_then_drops_its_warning(small, weight):
    photo, G = small
    step = np.roll(np.eye(8), 1, axis=1) - np.eye(8)
    T = weight * np.vstack([np.kron(step, np.eye(8)), np.kron(np.eye(8), step)])
    expected = inversion.Tikhonov(G, photo.data.ravel()).solve(0, total_variation=T).model
    early, late = (result_of(photo, weight=weight, steps=steps) for steps in (10, 1000))
    assert_allclose(late.model, expected, atol=1e-4)
    assert_allclose(late.residuals, photo.data.ravel() - G @ late.model, atol=1e-12)
    assert "has not converged** in its 10 steps" in reading(deblur.findings(early))
    assert "converged" not in reading(deblur.findings(late))


@pytest.mark.parametrize("blur", BLURS)
def test_all_three_sharpen_the_card_and_too_little_damping_does_not(blur):
    photo = expose(look_through(card(), blur, 12), 0.01, seed=1)
    result = result_of(photo)
    assert result.errors[2] < min(result.errors[:2]) and max(result.errors) < result.unsharpened
    assert "**Total variation**." in reading(deblur.findings(result))
    assert "Tikhonov is further" in reading(deblur.findings(result_of(photo, damping=1e-4)))


def test_the_best_estimate_of_a_mystery_is_the_posterior_mean_under_the_stated_rule(small):
    photo, G = small
    waves = np.array([(a, b) for a in range(-4, 4) for b in range(-4, 4)])
    power = 1 / (36 + (waves**2).sum(axis=1)) ** 2
    modes = np.exp(2j * np.pi * np.indices((8, 8)).reshape(2, 64).T @ waves.T / 8)
    C = 0.15**2 * ((modes * power) @ modes.conj().T).real / power.sum()
    draws = [clouds.draw(photo.lens, 0.02, seed) for seed in range(200)]
    found = draws[0]
    expected = 0.5 + C @ G.T @ np.linalg.solve(G @ C @ G.T + 0.02**2 * np.eye(64), found.problem.d - 0.5)
    assert_allclose(found.best, expected, atol=1e-12)
    assert np.std([each.problem.truth for each in draws]) == pytest.approx(0.15, rel=0.03)
    assert np.std([each.problem.d - G @ each.problem.truth for each in draws]) == pytest.approx(0.02, rel=0.03)


@pytest.mark.exhaustive
def test_the_experiment_quotes_the_best_of_each():
    photo, quoted = expose(look_through(card(), "gaussian", 12), 0.01, seed=1), answers.errors_in_the_picture()
    truth, G = card().ravel(), inversion.convolution(point_spread("gaussian", 12), (256, 256))
    run = inversion.cgls(G, photo.data.ravel(), 40, keep="all")
    assert quoted["stopped"] == pytest.approx(min(inversion.rms(m, truth) for m in run.iterates.values()), abs=3e-4)
    family = inversion.SparseTikhonov(G, photo.data.ravel(), tolerance=1e-3)
    errors = [inversion.rms(family.solve(damping).model, truth) for damping in (0.04, 0.05, 0.06, 0.08)]
    assert quoted["damped"] == pytest.approx(min(errors), abs=3e-4)


@pytest.mark.exhaustive
def test_the_order_of_moves_does_not_matter_and_the_script_agrees():
    app = visit("regularisation?view=deblur")
    for label, value in (("Noise", 0.05), ("Extent", 24), ("Steps", 10), ("Blur", "motion"), ("Noise", 0.0)):
        sound(control(app, label).set_value(value).run())
    direct = result_of(expose(look_through(card(), "motion", 24), 0, seed=1), steps=10)
    assert numbers(app) == pytest.approx(dict(deblur.numbers(direct)), rel=1e-5)
    script_agrees(app)
