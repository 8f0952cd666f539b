import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from inversion import Grid, Problem, Tikhonov, derivative, penalty

ORDERS = ("length", "steepness", "roughness")


def graded(random, count, end):
    """Positions from 0 to `end` whose spacing grows sixfold, and is ragged too."""
    gaps = np.linspace(1, 6, count) * random.uniform(0.7, 1.3, count)
    return np.r_[0, np.cumsum(gaps)] * end / gaps.sum()


def test_derivatives_are_exact_for_polynomials_on_uneven_cells():
    grid = Grid([0, 1, 3, 4, 8], [0, 2, 3, 7])
    x, z = grid.centres.T
    assert_allclose(derivative(grid, 1) @ (2 * x + 5 * z), [2] * 9 + [5] * 8)
    assert_allclose(derivative(grid, 2, weights=(1, 10)) @ (x**2 + 3 * z**2), [2] * 6 + [60] * 4)


def test_the_flattest_model_between_two_points_is_straight():
    z = np.array([0, 1, 2, 3, 4, 8, 12])
    problem = Problem(np.eye(7)[[0, -1]], [0, 12], z=z)
    flattest = Tikhonov(problem.G, problem.d, operator=problem.penalty(steepness=1)).solve(1e-7)
    assert_allclose(flattest.model, z, atol=1e-9)


def test_the_flattest_and_the_smallest_model_on_uneven_cells(random):
    grid = Grid(graded(random, 7, 3), graded(random, 5, 2))
    x = grid.centres[:, 0]
    sides = (x == x.min()) | (x == x.max())
    flattest = Tikhonov(np.eye(35)[sides], x[sides], operator=penalty(grid, steepness=1)).solve(1e-7)
    assert_allclose(flattest.model, x, atol=1e-9)
    areas = np.outer(np.diff(grid.x_edges), np.diff(grid.z_edges)).reshape(1, -1)
    assert_allclose(Tikhonov(areas, [12], operator=penalty(grid, length=1)).solve(1e-7).model, 2)


@pytest.mark.parametrize("norm", [1, 2])
@pytest.mark.parametrize("order", range(3))
def test_a_profiles_penalty_tends_to_its_integral(random, order, norm):
    z = graded(random, 2000, 1)
    D = penalty(z, norm=norm, **{ORDERS[order]: 3})
    integral = (3 * 2**order) ** norm * np.expm1(2 * norm) / (2 * norm)  # of m = exp(2z)
    assert np.sum(np.abs(D @ np.exp(2 * z)) ** norm) / 2000 == pytest.approx(integral, rel=5e-3)


@pytest.mark.parametrize("norm", [1, 2])
@pytest.mark.parametrize("order", range(3))
@pytest.mark.parametrize("even_x", [False, True])
def test_a_grids_penalty_tends_to_its_integral(random, order, norm, even_x):
    grid = Grid(np.linspace(0, 2, 301) if even_x else graded(random, 300, 2), graded(random, 400, 1))
    x, z = grid.centres.T
    D = penalty(grid, weights=(1, 3), norm=norm, **{ORDERS[order]: 1})
    of_model = np.expm1(norm) / (norm / 2) * -np.expm1(-norm) / norm  # of m = exp(x/2 − z)
    factor = 1 if order == 0 else 0.5 ** (order * norm) + 3**norm
    total = np.sum(np.abs(D @ np.exp(x / 2 - z)) ** norm) * 2 / grid.size
    assert total == pytest.approx(factor * of_model, rel=0.015)


def test_total_variation_charges_a_step_alike_wherever_it_lies(random):
    T = penalty(graded(random, 9, 9), steepness=1, norm=1)
    assert_allclose(abs(T @ np.tri(10)[:, 1:]).sum(axis=0), 1)


@pytest.mark.parametrize("norm", [1, 2])
@pytest.mark.parametrize("order", range(3))
@pytest.mark.parametrize(
    "where",
    [5, 2000 + 0.1 * np.arange(9), Grid(np.linspace(0, 100, 8), 5e6 + np.linspace(0, 1, 4)), Grid([0, 1], range(5))],
)
def test_on_even_spacing_a_penalty_is_the_derivative_to_the_last_bit(where, order, norm):
    D = penalty(where, norm=norm, **{ORDERS[order]: 3})
    assert_array_equal(D.toarray(), 3 * derivative(where, order).toarray())
