import numpy as np
import pytest
from numpy.testing import assert_allclose

import inversion
from inversion import InversionError, cases, describe, svd

SMALL = {
    "S1": ([[1, 0]], [1], ["m₁"], ["m₂"], [[1], [0]]),
    "S2": (
        [[0, 1, 1, 0], [1, 0, 0, 1]],
        [2**0.5] * 2,
        ["m₁ + m₄", "m₂ + m₃"],
        ["m₁ − m₄", "m₂ − m₃"],
        [[0, 0.5], [0.5, 0], [0.5, 0], [0, 0.5]],
    ),
    "S3": ([[1, 1, 0]] * 2, [2], ["m₁ + m₂"], ["m₁ − m₂", "m₃"], [[0.25] * 2, [0.25] * 2, [0, 0]]),
    "S4": ([[0.5, 0.5]], [0.5**0.5], ["m₁ + m₂"], ["m₁ − m₂"], [[1], [1]]),
    "S5": ([[1, 1]] * 3, [6**0.5], ["m₁ + m₂"], ["m₁ − m₂"], [[1 / 6] * 3] * 2),
}


@pytest.mark.parametrize("name", SMALL)
def test_small_systems(name):
    G, values, determined, undetermined, inverse = SMALL[name]
    problem = cases.blocks(name)
    parts = svd(problem.G)
    assert_allclose(problem.G.toarray(), G)
    assert_allclose(parts.singular_values[: parts.rank], values)
    assert [describe(row) for row in parts.determined] == determined
    assert [describe(row) for row in parts.undetermined] == undetermined
    assert_allclose(parts.solve(problem.d).generalised_inverse, inverse, atol=1e-15)
    assert_allclose(parts.reparametrised @ parts.determined, G, atol=1e-15)


def test_s2_with_numbers_and_s5_data():
    problem = cases.blocks("S2", 2)
    assert_allclose(problem.d, [0.5, 0.46])
    assert_allclose(svd(problem.G).solve(problem.d).model, [0.115, 0.125, 0.125, 0.115])
    parts = svd(np.ones((3, 2)))
    assert describe(parts.informative[0], "d") == "d₁ + d₂ + d₃"
    assert [describe(row, "d") for row in parts.redundant] == ["d₁ − d₃", "d₂ − d₃"]


def test_a_small_null_space_has_a_readable_basis():
    assert_allclose(svd(SMALL["S2"][0]).model_null_space.T * 2**0.5, [[1, 0, 0, -1], [0, 1, -1, 0]], atol=1e-15)


def test_t1():
    problem = cases.four_by_four("T1")
    parts = svd(problem.G)
    assert parts.rank == 13 and parts.condition_number == np.inf
    assert_allclose(parts.singular_values[[0, 12]], [8.122098, 1.290763], atol=1e-6)
    assert_allclose(problem.d[:5], [11.2, 11.8, 12.2, 13.6, 9.4])
    assert inversion.normal_equations(problem.G, problem.d, damping=1e-15).singular
    assert not inversion.normal_equations(problem.G, problem.d, damping=1e-3).singular


def test_t2():
    problem = cases.four_by_four("T2")
    parts = svd(problem.G)
    fit = parts.solve(problem.d)
    assert_allclose(parts.singular_values, [7.056477, 4.458525, *[4] * 6, 1.525675, 0], atol=1e-6)
    diagonal = np.full(16, 0.5)
    diagonal[[0, 5, 10, 15]] = 2 / 3, 2 / 3, 2 / 3, 1
    assert_allclose(fit.resolution_diagonal, diagonal)
    assert_allclose(np.diag(fit.data_resolution), [7 / 8] * 8 + [1, 1])
    assert_allclose(12 * fit.point_spread(1), [1, 6, 3, 2, 0, 1, 0, -1, 0, 3, -2, -1, -1, 2, -1, 0], atol=1e-13)
    assert "numbers 3 to 8" in parts.solve(problem.d, 5).notes[0]
    assert not any("group" in note for kept in (2, 8) for note in parts.solve(problem.d, kept).notes)


def test_t3():
    problem = cases.four_by_four("T3")
    parts = svd(problem.G)
    assert parts.rank == 16 and parts.condition_number == pytest.approx(5.666661, abs=1e-6)
    assert_allclose(parts.solve(problem.d).model_resolution, np.eye(16), atol=1e-14)


def test_r2():
    problem = cases.seismometer().with_noise(0.05)
    parts = svd(problem.G)
    assert_allclose(
        [*parts.singular_values[[0, -1]], parts.condition_number], [25.171880, 0.0169796, 1482.478], rtol=3e-6
    )
    assert inversion.rms(parts.solve(problem.d).model, problem.truth) > 1
    assert inversion.rms(parts.solve(problem.d, 26).model, problem.truth) < 0.06


@pytest.mark.parametrize(
    ("shape", "rank", "regime"),
    [((5, 5), 5, "Even"), ((3, 7), 3, "Under"), ((7, 3), 3, "Over"), ((6, 8), 4, "Mixed"), ((2, 3), 0, "Mixed")],
)
def test_the_rotated_frame(random, shape, rank, regime):
    G, d = random.normal(size=(shape[0], rank)) @ random.normal(size=(rank, shape[1])), random.normal(size=shape[0])
    parts, pseudo = svd(G), np.linalg.pinv(G, rtol=1e-12)
    fit, U0, V0 = parts.solve(d, noise=2), parts.data_null_space, parts.model_null_space
    assert parts.rank == rank and parts.verdict(d).regime.startswith(regime)
    assert_allclose(fit.model, pseudo @ d, atol=1e-11)
    assert_allclose(fit.covariance, 4 * pseudo @ pseudo.T, atol=1e-9)
    assert_allclose(V0 @ V0.T, np.eye(shape[1]) - pseudo @ G, atol=1e-12)
    assert_allclose([U0 @ U0.T @ d, parts.unreachable(d)], [d - G @ pseudo @ d] * 2, atol=1e-12)
    assert_allclose(G @ parts.invisible(random.normal(size=shape[1])), 0, atol=1e-13)
    if rank:
        assert_allclose(parts.models(d)[-1], pseudo @ d, atol=1e-11)
        assert parts.trade_off()[1][-1] == pytest.approx(np.sum(pseudo**2))


def test_the_condition_number_bounds_every_change_and_is_reached(random):
    G = random.normal(size=(6, 6))
    U, values, _ = np.linalg.svd(G)
    any_data, worst_data = svd(G).sensitivity(random.normal(size=6)), svd(G).sensitivity(U[:, 0])
    assert any_data.random.max() <= any_data.worst <= any_data.bound
    assert worst_data.worst == pytest.approx(values[0] / values[-1])


def test_signs_do_not_flip(random):
    G = cases.gravity(20).G
    assert_allclose(svd(G + 1e-13 * random.normal(size=G.shape)).V[:, :8], svd(-3 * G).V[:, :8], atol=1e-8)


def test_tolerance_sets_the_rank_and_limits_the_truncation():
    parts = svd(np.diag([10, 1e-2]), tolerance=1e-2)
    assert parts.rank == 1 and parts.tolerance == pytest.approx(0.1)
    with pytest.raises(InversionError, match="from 0 to 1"):
        parts.solve([1, 1], 2)
