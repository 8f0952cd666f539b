"""An answer that hangs on a rank decision says so, and no other does."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from inversion import Caution, Tikhonov, cases, derivative, least_squares, lp_fit, minimum_length, svd

ANY_RANK = {
    "minimum_length": minimum_length,
    "flattest": lambda G, d: minimum_length(G, d, operator=derivative(G.shape[1], 1)),
    "svd": lambda G, d: svd(G).solve(d),
    "truncate": lambda G, d: Tikhonov(G, d).truncate(len(Tikhonov(G, d).singular_values)),
    "wide bounds": lambda G, d: Tikhonov(G, d).solve(0, bounds=(-1e30, 1e30)),
}
FULL_RANK = {
    "least_squares": least_squares,
    "constrained": lambda G, d: least_squares(G, d, equality=([1, -1, 0], 0)),
    "L1": lambda G, d: lp_fit(G, d, 1),
}


def cautions(result):
    return [note.kind for note in result.notes if isinstance(note, Caution)]


def summed_in_single_precision(random):
    columns = random.normal(size=(20, 2)).astype(np.float32)
    return np.column_stack([columns, columns.sum(axis=1)]), random.normal(size=20)


@pytest.mark.parametrize("name", [*ANY_RANK, *FULL_RANK])
@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array, lambda G: G.astype(float)])
def test_a_dependence_that_single_precision_blurred(random, name, form):
    G, d = summed_in_single_precision(random)
    assert cautions((ANY_RANK | FULL_RANK)[name](form(G), d)) == ["rank_kept"]


def test_cutting_or_damping_the_doubtful_value_ends_the_doubt(random):
    G, d = summed_in_single_precision(random)
    assert cautions(svd(G)) == ["rank_in_doubt"]
    for fit in (svd(G).solve(d, 2), svd(G, tolerance=1e-5).solve(d), Tikhonov(G, d).solve(0.1)):
        assert not cautions(fit)


@pytest.mark.parametrize("span", [10, 3600])
def test_a_line_in_unix_time(span):
    t = 1.7e9 + np.linspace(0, span, 50)
    G, d = np.column_stack([np.ones(50), t]), 3 + 5e-5 * (t - 1.7e9)
    shortest = minimum_length(G, d)
    assert shortest.model[1] == pytest.approx(5e-5, rel=1e-7) and cautions(shortest) == ["rank_scaled"]
    assert cautions(svd(G).solve(d)) == ["rank_dropped"]
    assert least_squares(G, d).model[1] == pytest.approx(5e-5, rel=1e-10) and not cautions(least_squares(G, d))


@pytest.mark.parametrize(("smallest", "kind"), [(2e-14, "rank_dropped"), (2e-13, "rank_kept")])
def test_a_value_on_either_side_of_the_tolerance(random, smallest, kind):
    U, V = np.linalg.qr(random.normal(size=(400, 3)))[0], np.linalg.qr(random.normal(size=(3, 3)))[0]
    G, d = U * [1, 0.5, smallest] @ V, random.normal(size=400)
    assert cautions(svd(G).solve(d)) == cautions(minimum_length(G, d)) == [kind]


def test_a_graded_matrix_too_large_for_care_says_so(random, monkeypatch):
    monkeypatch.setattr("inversion._svd.factors.MOST_CAREFUL_WORK", 0)
    G, d = random.normal(size=(20, 3)), random.normal(size=20)
    for smallest, kind in ((1e-12, "digits_lost"), (1e-15, "rank_dropped")):
        assert cautions(minimum_length(G * [1, smallest, 1], d)) == [kind]
        assert cautions(svd(G * [1, smallest, 1]).solve(d)) == [kind]


PLAIN = [
    *(cases.blocks(name) for name in ("S1", "S2", "S3", "S4", "S5")),
    *(cases.four_by_four(name) for name in ("T1", "T2", "T3")),
    *(cases.survey(layout, shape=(9, 11), sensors=9) for layout in ("crosshole", "surface", "four-sided", "random")),
    *(case() for case in (cases.line, cases.collinear, cases.layers, cases.gaps, cases.seismometer, cases.borehole)),
]


@pytest.mark.parametrize("problem", PLAIN)
def test_the_worked_cases_raise_no_alarm(problem):
    d = problem.with_noise(0.1).d
    assert not [kind for solve in ANY_RANK.values() for kind in cautions(solve(problem.G, d))]
    assert not svd(problem.G).notes


@pytest.mark.parametrize("case", [cases.gravity, cases.shaw, cases.foxgood])
def test_a_damped_ill_posed_case_raises_no_alarm(case):
    problem = case().with_noise(0.01)
    assert not cautions(Tikhonov(problem.G, problem.d).solve(1e-4)) + cautions(svd(problem.G).solve(problem.d, 8))


@pytest.mark.parametrize("seed", range(10))
def test_plain_ranks_raise_no_alarm_in_any_units_or_precision(seed):
    random = np.random.default_rng(seed)
    scale, d = 10 ** random.uniform(-5, 5, 3), random.normal(size=20)
    full = (random.normal(size=(20, 3)) * scale).astype(np.float32)
    deficient = random.normal(size=(20, 2)) @ random.normal(size=(2, 3)) * scale
    for G in (full, deficient, full[:, [0, 1, 0]]):
        assert not [kind for solve in ANY_RANK.values() for kind in cautions(solve(G, d))]
    assert not cautions(least_squares(full, d))
    assert_allclose(minimum_length(full, d).model, least_squares(full, d).model, rtol=1e-10)
