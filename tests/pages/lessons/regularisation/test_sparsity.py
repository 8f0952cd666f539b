"""The sparse prior, against closed forms and an independent solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import inversion
from inversion import Problem, cases
from pages.frame.cases import Data
from pages.lessons.regularisation import answers, sparsity
from pages.lessons.shared.priors import Prior
from pages.text.findings import reading

from ....apps import numbers, script_agrees, visit, words


def solved(problem, weight, damping=0.0, sigma=None, variation=None):
    T = sparsity.with_sparsity(problem, weight, variation)
    return inversion.Tikhonov(problem.G, problem.d, sigma).solve(damping, total_variation=T).model


def by_parts(G, d, weight, damping):
    """With m = p − q and p, q ≥ 0, the objective is a quadratic, whose minimum NNLS finds exactly."""
    A = np.vstack([np.hstack([G, -G]), damping * np.eye(2 * G.shape[1])])
    b = np.r_[d, np.full(2 * G.shape[1], -weight / (2 * damping))]
    positive, negative = optimize.nnls(A, b, maxiter=10_000)[0].reshape(2, -1)
    return positive - negative


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_non_negative_least_squares(seed):
    random = np.random.default_rng(seed)
    problem = cases.trace(60, ["ricker", "ringing"][seed % 2], random.uniform(20, 100)).with_noise(0.01, seed)
    weight, damping = 10 ** random.uniform(-3, 0), 10 ** random.uniform(-2, 0)
    assert_allclose(solved(problem, weight, damping), by_parts(problem.G, problem.d, weight, damping), atol=1e-8)


def test_with_no_blur_it_shrinks_each_value_by_half_the_weight():
    assert_allclose(solved(Problem(np.eye(4), [3, -0.4, 0.5, -2]), 1.0), [2.5, 0, 0, -1.5], atol=1e-14)


def test_with_total_variation_it_shrinks_the_blocky_model():
    problem = Problem(np.eye(4), [3, 3, 0.2, 0.2])
    assert_allclose(
        solved(problem, 1.0, variation=problem.penalty(steepness=1, norm=1)), [2.25, 2.25, 0, 0], atol=1e-13
    )


@pytest.mark.parametrize("weighted", [False, True])
def test_the_slider_reaches_the_weight_that_empties_the_model(weighted):
    problem = cases.trace(50).with_noise(0.01)
    most = sparsity.emptying_weight(Data(problem, ""), Prior(weighted=weighted))
    sigma = problem.sigma if weighted else None
    empty, nearly = (solved(problem, share * most, sigma=sigma) for share in (1.001, 0.999))
    assert "whole model is zero" in reading(sparsity.zeros(problem, empty))
    assert "**1 of the 50** parameters is not zero. In the truth that number is 7." in reading(
        sparsity.zeros(problem, nearly)
    )


def test_the_page_gives_the_answer_of_the_experiment_and_so_does_its_script():
    errors = answers.errors_in_the_trace()
    assert errors["spiky"] < errors["damped"] / 3
    app = visit("regularisation?case=trace&spiky=1&damping=1e-6")
    assert numbers(app)["RMS error of the model"] == pytest.approx(errors["spiky"], rel=1e-5)
    assert "of the 100** parameters are not zero" in words(app)
    script_agrees(app)
