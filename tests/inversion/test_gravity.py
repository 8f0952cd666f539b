"""The pull of a section, against published values, quadrature and the plain formula in 80 digits."""

import itertools

import mpmath
import numpy as np
import pytest
from scipy import integrate

from inversion import Grid, InversionError, cases, gravity_matrix

TWO_GAMMA = 2 * 6.6743e-11 * 1e5
BLOCK = Grid([-50, 50], [20, 70])


def in_many_digits(grid, station):
    with mpmath.workdps(80):
        total = mpmath.mpf(0)
        for (i, x), (j, z) in itertools.product(enumerate(grid.x_edges), enumerate(grid.z_edges)):
            x, z = mpmath.mpf(x) - mpmath.mpf(station[0]), mpmath.mpf(z) - mpmath.mpf(station[1])
            corner = (x * mpmath.log(x**2 + z**2) / 2 if x else 0) + (z * mpmath.atan(x / z) if z else 0)
            total += (-1) ** (i + j) * corner
        return TWO_GAMMA * float(total)


def test_the_published_block_and_slab():
    pull = gravity_matrix(BLOCK, [[0, 0], [50, 0], [100, 0]]) @ [500]
    assert pull == pytest.approx([0.574402, 0.385205, 0.140504], abs=5e-7)
    slab = gravity_matrix(Grid([-1e12, 1e12], [5, 6]), [[0, 0], [3, 5], [0, 5.25], [0, 9]]) @ [1000]
    assert slab == pytest.approx(0.0419359 * np.array([1, 1, 0.5, -1]), abs=5e-8)


@pytest.mark.parametrize("x", [-80, -50, 10, 50])
@pytest.mark.parametrize("z", [-15, 20, 30, 70, 95])
def test_quadrature_above_beside_on_and_inside_a_cell(x, z):
    def column(across):
        """Integrated over depth by hand; the rest is left to quadrature."""
        return np.log(np.hypot(across - x, 70 - z) / np.hypot(across - x, 20 - z))

    expected = integrate.quad(column, -50, 50, points=[x] if abs(x) < 50 else None, epsabs=1e-12, epsrel=1e-12)[0]
    assert gravity_matrix(BLOCK, [x, z]).item() == pytest.approx(TWO_GAMMA * expected, rel=1e-10)


def test_cells_are_in_grid_order_and_match_a_double_quadrature():
    grid, stations = Grid([0, 10, 25, 30], [5, 10, 30]), np.array([[3.0, -4], [60, 12]])
    nodes, weights = np.polynomial.legendre.leggauss(40)
    G = gravity_matrix(grid, stations)
    for ix, iz in np.ndindex(grid.shape):
        (left, right), (top, bottom) = grid.x_edges[ix : ix + 2], grid.z_edges[iz : iz + 2]
        for row, (x0, z0) in zip(G, stations, strict=True):
            x, z = np.interp(nodes, [-1, 1], [left, right])[:, None] - x0, np.interp(nodes, [-1, 1], [top, bottom]) - z0
            expected = weights @ (z / (x**2 + z**2)) @ weights * (right - left) * (bottom - top) / 4
            assert row[ix * 2 + iz] == pytest.approx(TWO_GAMMA * expected, rel=1e-11)


def test_no_digits_are_lost_far_away_or_next_to_a_corner():
    random = np.random.default_rng(3)
    for _ in range(400):
        width, height = 10 ** random.uniform(-2, 3, 2)
        grid = Grid([0, width], [0, height])
        corner = np.array([width, height]) * random.integers(2, size=2)
        station = corner + random.choice([-1, 0, 1, 1], 2) * 10 ** random.uniform(-14, 9, 2)
        assert gravity_matrix(grid, station).item() == pytest.approx(in_many_digits(grid, station), rel=1e-13, abs=0)


def test_a_station_at_mid_depth_feels_nothing_and_size_only_scales_the_pull():
    assert not gravity_matrix(BLOCK, [[0, 45], [50, 45], [900, 45]]).any()
    for factor in (1e-120, 1e120):
        scaled = gravity_matrix(Grid(factor * BLOCK.x_edges, factor * BLOCK.z_edges), [7 * factor, 0])
        assert scaled / factor == pytest.approx(gravity_matrix(BLOCK, [7, 0]), rel=1e-14)


@pytest.mark.parametrize("stations", [[1, 2, 3], np.empty((0, 2)), [[0, np.nan]]])
def test_bad_stations_are_named(stations):
    with pytest.raises(InversionError, match="stations"):
        gravity_matrix(BLOCK, stations)


def test_the_case_is_its_block_on_any_grid():
    problem = cases.section()
    whole = gravity_matrix(Grid([240, 360], [60, 120]), np.column_stack([problem.x, np.zeros(30)])) @ [500]
    assert problem.d == pytest.approx(whole, rel=1e-13)
    assert cases.section(33, 9, (7, 5)).truth.mean() * 600 * 240 == pytest.approx(500 * 120 * 60)
    with pytest.raises(InversionError, match="at most 180"):
        cases.section(181)
