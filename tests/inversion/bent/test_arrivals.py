"""First arrivals against closed forms, and what must hold in any ground."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from inversion import Grid, InversionError, InversionWarning, first_arrivals, ray_matrix


def even(width, depth, nx, nz):
    return Grid(np.linspace(0, width, nx + 1), np.linspace(0, depth, nz + 1))


def along(shot, x, surface=((0, 0), (1, 0))):
    receivers = np.column_stack([x, np.interp(x, *np.transpose(surface))])
    return np.tile([shot, np.interp(shot, *np.transpose(surface))], (len(x), 1)), receivers


def in_gradient(grid, gradient, sources, receivers):
    """The error over the closed form for v = 1 + gradient · (x, z), whose rays are arcs of circles."""
    size, squared = np.hypot(*gradient), ((sources - receivers) ** 2).sum(axis=1)
    exact = np.arccosh(1 + size**2 * squared / (2 * (1 + sources @ gradient) * (1 + receivers @ gradient))) / size
    return first_arrivals(grid, 1 / (1 + grid.centres @ gradient), sources, receivers).times / exact - 1


def rough(seed):
    """Uneven cells of any slowness under hills, with sensors on the surface, on corners and anywhere else."""
    random = np.random.default_rng(seed)
    grid = Grid(np.cumsum(random.uniform(0.2, 2, 11)), np.r_[0, np.cumsum(random.uniform(0.2, 2, 5))])
    surface = np.column_stack([np.sort(random.uniform(0, 13, 7)), random.normal(0, 0.7, 7)])
    x = np.r_[random.uniform(*grid.x_edges[[0, -1]], 7), grid.x_edges[[0, 4, -1]]]
    depth = np.r_[np.zeros(4), random.uniform(0, grid.z_edges[-1], 3), grid.z_edges[[0, 2, -1]]]
    sensors = np.column_stack([x, depth + np.interp(x, *surface.T)])
    return grid, np.exp(random.normal(size=grid.size)), np.repeat(sensors, 10, 0), np.tile(sensors, (10, 1)), surface


def test_b1_a_gradient():
    grid, x = even(100, 40, 100, 40), np.linspace(31, 99.7, 20)
    times = first_arrivals(grid, 1 / (500 + 30 * grid.centres[:, 1]), *along(0.37, x)).times
    assert_allclose(times, 2 / 30 * np.arcsinh(30 * (x - 0.37) / 1000), rtol=0.005)


@pytest.mark.parametrize(("nx", "nz"), [(40, 8), (40, 48), (240, 4)])
@pytest.mark.parametrize("fast", [1.15, 5])
def test_b2_a_head_wave(nx, nz, fast):
    grid, x = even(40, 8, nx, nz), np.linspace(2, 39.9, 30)
    times = first_arrivals(grid, np.where(grid.centres[:, 1] < 4, 1, 1 / fast), *along(0.37, x)).times
    exact = np.minimum(x - 0.37, (x - 0.37) / fast + 8 * np.sqrt(1 - 1 / fast**2))
    assert_allclose(times, exact, rtol=0.003)
    assert (times > exact * (1 - 1e-12)).all()


def test_a_head_wave_under_a_slope():
    grid, surface, x = even(60, 8, 30, 8), [[0, 0], [60, -45]], np.linspace(30, 60, 9)
    rays = first_arrivals(grid, np.where(grid.centres[:, 1] < 5, 1, 0.6), *along(1.1, x, surface), surface=surface)
    assert_allclose(rays.times, 0.6 * 1.25 * (x - 1.1) + 2 * 4 * 0.8, rtol=0.001)


@pytest.mark.filterwarnings("ignore:Some thin or steep cells")
@pytest.mark.parametrize("aspect", [1, 1 / 7, 300])
def test_uniform_ground_has_straight_rays_in_every_direction_from_anywhere(random, aspect):
    grid = even(aspect, 1, 6, 6)
    sources, receivers = random.random((2, 40, 2)) * [aspect, 1]
    receivers[0] = sources[0] + 1e-4
    rays = first_arrivals(grid, 2, sources, receivers)
    assert_allclose(rays.times, 2 * np.hypot(*(sources - receivers).T), rtol=1e-9)
    assert_allclose(rays.G.toarray(), ray_matrix(grid, sources, receivers).toarray(), atol=1e-8)


@pytest.mark.exhaustive
@pytest.mark.filterwarnings("ignore:Some thin or steep cells")
@pytest.mark.parametrize("shape", [(60, 60), (60, 300), (400, 60)])
@pytest.mark.parametrize("gradient", [(0, 1), (0.6, 0.8), (1, 0)])
def test_a_gradient_in_any_direction_on_cells_of_any_aspect(shape, gradient):
    angles = np.linspace(0, np.pi / 2, 31)
    sources = np.tile([0.113, 0.127], (31, 1))
    receivers = sources + 0.6 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert np.abs(in_gradient(even(1, 1, *shape), np.array(gradient), sources, receivers)).max() < 0.005


def test_times_converge_as_the_grid_is_refined():
    ends = along(0.013, np.linspace(0.6, 0.99, 8))
    errors = [np.abs(in_gradient(even(1, 0.4, 5 * n, 2 * n), np.array([0, 4]), *ends)).max() for n in (6, 12, 24, 48)]
    assert (np.diff(np.log2(errors)) < -1).all() and errors[-1] < 5e-4


def test_rays_go_round_a_valley_and_straight_through_a_hill():
    surface = [[0, 0], [3.3, -4], [10.1, 5], [20, 0]]
    rays = first_arrivals(even(20, 15, 8, 5), 1, [[3.3, -4], [0, 0]], [[20, 0], [6, 0]], surface=surface)
    assert_allclose(rays.times, [np.hypot(6.8, 9) + np.hypot(9.9, 5), 6], rtol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_in_any_ground(seed):
    grid, slowness, sources, receivers, surface = rough(seed)
    rays = first_arrivals(grid, slowness, sources, receivers, surface=surface)
    assert_allclose(rays.G @ slowness, rays.times)
    assert_array_equal(rays.times.reshape(10, 10), rays.times.reshape(10, 10).T)
    assert not rays.times[::11].any()
    middles = (np.arange(400) + 0.5) / 400
    for path, source, receiver, time in zip(rays.paths, sources, receivers, rays.times, strict=True):
        assert_array_equal(path[[0, -1]], [source, receiver])
        x, z = (path[:-1, axis, None] + np.diff(path[:, axis])[:, None] * middles for axis in (0, 1))
        depth = z - np.interp(x, *surface.T)
        assert depth.min() > -1e-8
        cells = [
            np.searchsorted(grid.x_edges[1:-1], x + side) * 5 + np.searchsorted(grid.z_edges[1:-1], depth + side)
            for side in (-1e-8, 1e-8)
        ]
        walked = np.hypot(*np.diff(path, axis=0).T) @ slowness[cells].min(axis=0).mean(axis=1)
        assert walked == pytest.approx(time, rel=1e-6)


def test_reciprocity_between_calls_and_any_units_or_origin():
    grid, slowness, sources, receivers, surface = rough(9)
    sources, receivers = sources[:17], receivers[:17]
    times = first_arrivals(grid, slowness, sources, receivers, surface=surface).times
    assert_array_equal(first_arrivals(grid, slowness, receivers, sources, surface=surface).times, times)
    for unit, origin in ((1e-6, [0, 0]), (1e5, [0, 0]), (1, [5e6, -3000])):
        moved = Grid(unit * grid.x_edges + origin[0], unit * grid.z_edges)
        ends = (unit * points + origin for points in (sources, receivers))
        rays = first_arrivals(moved, 1e-9 * slowness, *ends, surface=unit * surface + origin)
        assert_allclose(rays.times, 1e-9 * unit * times, rtol=1e-4)


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ({"sources": [[1, -0.01]]}, "sensor_outside"),
        ({"receivers": [[4.1, 1]]}, "sensor_outside"),
        ({"surface": [[0, 1], [4, 0]]}, "sensor_outside"),
        ({"slowness": [1, 0, 1, 1]}, "not_positive"),
        ({"surface": [[1, 0], [0, 0]]}, "not_surface"),
        ({"surface": [[0, 0], [4, 0]], "grid": Grid([0, 4], [-1, 4])}, "not_hung"),
        ({"grid": even(4, 4, 600, 600)}, "too_large"),
        ({"grid": even(4, 4, 300, 300), "sources": np.linspace([0, 0], [0, 4], 400)}, "too_large"),
    ],
)
def test_refusals(change, kind):
    given = {"grid": even(4, 4, 2, 2), "slowness": 1, "sources": [[0, 0]]} | change
    with pytest.raises(InversionError) as caught:
        first_arrivals(**{"receivers": np.add(given["sources"], [3, 0]).clip(0, 4)} | given)
    assert caught.value.kind == kind


@pytest.mark.parametrize("gradient", [30, 150])
def test_in_a_steep_gradient_the_error_is_that_of_the_cells(gradient):
    """Uniform rows are layers, whose first arrival is the earliest of their head waves."""
    grid, x = even(100, 50, 40, 16), np.linspace(75, 99, 9)
    rows = 1 / (500 + gradient * grid.centres[:16, 1])
    waves = [x * s + 2 * 50 / 16 * np.sqrt(rows[:k] ** 2 - s**2).sum() for k, s in enumerate(rows)]
    times = first_arrivals(grid, np.tile(rows, 40), *along(0.37, x + 0.37)).times
    assert_allclose(times, np.min(waves, axis=0), rtol=0.001)


@pytest.mark.parametrize("void", [1e3, 1e9, 1e30])
def test_a_void_of_huge_slowness_leaves_other_rays_alone(void):
    grid, x = even(40, 10, 40, 10), np.array([5, 16, 20, 40])
    slowness = np.array([1, 0.5, void])[np.searchsorted([4, 6], grid.centres[:, 1])]
    assert_allclose(first_arrivals(grid, slowness, *along(0, x)).times, np.minimum(x, x / 2 + 4 * 3**0.5), rtol=0.001)


def test_thin_cells_that_lose_nodes_are_reported(monkeypatch):
    with pytest.warns(InversionWarning):
        first_arrivals(even(1000, 1, 1, 1), 1, [[0, 0]], [[8, 0]])
    monkeypatch.setattr("inversion._bent.graph.MANY_NODES", 100)
    first_arrivals(even(8, 8, 8, 8), 1, [[0, 0]], [[8, 0]])
    with pytest.warns(InversionWarning) as caught:
        first_arrivals(even(64, 8, 8, 8), 1, [[0, 0]], [[8, 0]])
    assert caught[0].message.args[0].kind == "few_nodes"
