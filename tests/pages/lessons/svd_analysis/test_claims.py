"""What the SVD page says, against NumPy on seeded random systems."""

import re

import numpy as np
import pytest

import inversion
from inversion import Problem, cases
from pages.frame import teaching
from pages.lessons.svd_analysis import (
    anatomy,
    answers,
    combinations,
    resolution,
    sensitivity,
    truncation,
    valley,
    vectors,
)
from pages.text.findings import reading

from ....apps import visit, words
from ....serving import VIEWS
from .test_views import DIAGONAL, computed, said


def drawn(seed):
    """A system of any of the four regimes, a cut, and the generalised inverse for that cut."""
    random = np.random.default_rng(seed)
    N, M, inner = random.integers(1, 7, 3)
    G = random.standard_normal((N, inner)) @ random.standard_normal((inner, M))
    kept = int(random.integers(1, min(N, M, inner) + 1))
    values = np.linalg.svd(G, compute_uv=False)
    return Problem(G, random.standard_normal(N), 0.3), kept, np.linalg.pinv(G, 0.999999 * values[kept - 1] / values[0])


def stated(pattern, text):
    return float(re.search(pattern.replace("#", r"([\d.,e+-]+)"), text)[1].replace(",", ""))


@pytest.mark.parametrize("seed", range(30))
def test_the_worst_change_and_the_bound(seed):
    problem, kept, K = drawn(seed)
    worst = np.linalg.norm(K, 2) * np.linalg.norm(problem.d) / np.linalg.norm(K @ problem.d)
    assert stated(r"\*\*# % at worst", said(sensitivity, problem, kept, seed)) == pytest.approx(worst, rel=6e-3)
    bound, text = np.linalg.norm(K, 2) * np.linalg.norm(problem.G, 2), said(truncation, problem, kept)
    assert (1 if "does not grow" in text else stated("at most # times", text)) == pytest.approx(bound, rel=6e-4)


@pytest.mark.parametrize("seed", range(30))
def test_the_spike_the_spread_and_the_variance(seed):
    problem, kept, K = drawn(seed)
    R, result = K @ problem.G, computed(resolution, problem, kept, 0)
    assert stated(r"keeps \*\*# %", said(resolution, problem, kept, 0)) == pytest.approx(100 * R[0, 0], rel=6e-3)
    spread, variance = (each[kept - 1] for each in result.parts.trade_off())
    assert (spread, variance) == pytest.approx((np.sum((R - np.eye(len(R))) ** 2), np.sum(K**2)), abs=1e-9)
    assert result.fit.std == pytest.approx(0.3 * np.linalg.norm(K, axis=1))


@pytest.mark.parametrize("seed", range(30))
def test_only_vectors_that_exist_are_spoken_of(seed):
    problem, kept, _ = drawn(seed)
    (N, M), rank = problem.G.shape, np.linalg.matrix_rank(problem.G)
    for number in range(1, max(N, M) + 1):
        text = said(vectors, problem, kept, number)
        assert ("such a v" in text, "such a u" in text) == (rank < number <= M, rank < number <= N)


@pytest.mark.parametrize("problem", [Problem([[1, 1]], [2], 0.1), Problem(np.eye(2), [1, 2], 0.1)])
def test_no_view_speaks_of_one_as_many(problem):
    arguments = {truncation: [1], anatomy: [], combinations: [], valley: [1], vectors: [1, 1], sensitivity: [1, 1]}
    for view, more in arguments.items():
        assert not re.search(r"\b1 times|1 of 1|the 1 coefficients", said(view, problem, *more))


def test_nothing_kept():
    assert said(truncation, DIAGONAL, 0).startswith("**No** singular value is kept, so the model is zero.")


@pytest.mark.parametrize(("second", "tolerance", "warned"), [(0.01, 0.1, True), (0, 0.1, False), (0.01, None, False)])
def test_a_value_that_only_the_tolerance_calls_zero_is_named(second, tolerance, warned):
    problem = cases.valley(second)
    result = valley.compute(problem, inversion.svd(problem.G, tolerance=tolerance), 1)
    assert ("up to 0.01 as zero" in reading(valley.findings(result))) == warned


def test_only_exact_data_are_an_inverse_crime():
    exact = cases.valley()
    unstated = Problem(exact.G, exact.d + 0.1, truth=exact.truth)
    crimes = ["inverse crime" in said(truncation, each, 2) for each in (exact, exact.with_noise(0.1), unstated)]
    assert crimes == [True, False, False]


def test_the_answers_rest_on_no_lucky_draw():
    exact, values = cases.seismometer(), answers.errors_by_truncation()
    U, s, Vt = np.linalg.svd(exact.G)
    for seed in range(1, 21):
        beta = exact.with_noise(0.05, seed).d @ U
        errors = np.linalg.norm(np.cumsum(Vt * (beta / s)[:, None], axis=0) - exact.truth, axis=1) / 210**0.5
        best, above = errors.argmin() + 1, np.sum(np.abs(beta) > 0.15)
        assert above < best and values["fewest"] <= best <= values["most"] and errors[-1] > 10 * errors.min()
        if seed == 1:
            expected = [above, best, errors[above - 1], errors.min()]
            assert [values[name] for name in ("above", "best", "cautious", "least")] == pytest.approx(expected)
    sharpness = {"blurred": 100 * np.sum(Vt[:26, 105] ** 2), "sharp": 100 * np.sum(Vt[:100, 105] ** 2)}
    assert answers.price_of_sharpness() == pytest.approx(sharpness | {"cost": sum(s[:100] ** -2) / sum(s[:26] ** -2)})
    worst = np.linalg.norm(exact.d) / np.linalg.norm(exact.truth) / s[-1]
    assert answers.harm_of_a_change() == pytest.approx({"worst": worst, "bound": 1482.478})
    assert answers.rank_of_sixteen_rays() == {"rank": 13, "free": 3}


@pytest.mark.parametrize("lesson", ["svd_analysis", "regularisation"])
def test_every_view_has_its_theory_and_an_experiment(lesson):
    visited = {experiment.settings["view"] for experiment in teaching.experiments(lesson)}
    explained = {path.stem for path in (teaching.LESSONS / lesson / "theory").glob("*.md")}
    assert set(VIEWS[lesson]) <= visited and set(VIEWS[lesson]) - {"problem"} <= explained


@pytest.mark.parametrize(("row", "says_so"), [("1 1e7", True), ("1 1e3", False)])
def test_a_term_too_small_to_be_written_is_mentioned(row, says_so):
    app = visit(f"svd_analysis?case=typed&view=combinations&G={row}&d=1")
    assert ("are not written" in words(app)) == says_so
