"""G from depths and from kernels, and the cases that are made with them."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

from inversion import InversionError, cases, depth_matrix, discretise


@pytest.mark.parametrize("seed", range(10))
def test_times_are_the_integral_of_slowness(seed):
    random = np.random.default_rng(seed)
    edges, slowness = np.cumsum(random.uniform(0.1, 9, 8)) - 5, random.uniform(1, 2, 7)
    depths = np.append(random.uniform(edges[0], edges[-1], 9), edges)
    at_edges = np.append(0, np.cumsum(slowness * np.diff(edges)))
    assert_allclose(depth_matrix(edges, depths) @ slowness, np.interp(depths, edges, at_edges), rtol=1e-12)


@pytest.mark.parametrize(
    ("edges", "depths", "message"),
    [
        ([0, 10], [5, 10.5], "out of range: 10.5. The layers reach from 0 to 10"),
        ([0, 10], [-1], "out of range: -1"),
        ([0, 10, 10], [5], "strictly increasing"),
        ([0, 10], [np.nan], "depths"),
    ],
)
def test_bad_depths_are_named(edges, depths, message):
    with pytest.raises(InversionError, match=message):
        depth_matrix(edges, depths)


def test_a_kernel_is_integrated_over_uneven_cells():
    x, edges = np.array([0.5, 2, 3]), np.array([0, 0.3, 1, 2.5])
    exact = -np.diff(np.exp(-np.outer(x, edges))) / x[:, None]
    assert_allclose(discretise(lambda x, z: np.exp(-x * z), x, edges, points=12), exact, rtol=1e-13)
    assert_allclose(discretise(lambda x, z: x + z, x, edges), np.outer(x, np.diff(edges)) + np.diff(edges**2) / 2)
    assert_allclose(discretise(lambda x, z: 2, x, edges), np.tile(2 * np.diff(edges), (3, 1)))


def test_a_bad_kernel_is_named():
    with pytest.raises(InversionError, match=r"not finite at x = 2 and z = 1\.5"):
        discretise(lambda x, z: np.where(x * z == 3, np.inf, 1), [1, 2], [0, 1, 2])
    with pytest.raises(InversionError, match="one value for each pair"):
        discretise(lambda x, z: z[0], [1, 2], [0, 1, 2])


def test_the_kernels_follow_their_controls():
    gravity = cases.gravity(200, 0.4, data=7)
    ends = np.array([[0], [1]]) - gravity.x
    assert_allclose(gravity.G.sum(axis=1), np.diff(ends / np.hypot(ends, 0.4), axis=0)[0] / 0.4, rtol=1e-5)

    shaw = cases.shaw(6, width=2.5, data=4)
    s, t = -np.pi / 8, np.pi / 4
    u = 2.5 * np.pi * (np.sin(s) + np.sin(t))
    assert shaw.G[1, 4] == pytest.approx(np.pi / 6 * ((np.cos(s) + np.cos(t)) * np.sin(u) / u) ** 2)

    assert_allclose(
        cases.foxgood(400, data=2).d, ((1 + np.array([1, 9]) / 16) ** 1.5 - np.array([1, 27]) / 64) / 3, 1e-5
    )
    assert cases.seismometer(400, decay=3, data=5).G[-1].sum() == pytest.approx(3 * np.e, rel=1e-3)


def test_more_samples_keep_the_earlier_ones():
    assert_array_equal(cases.gaps().G, np.eye(101)[[0, 8, 14, 16, 36, 48, 60, 72, 84, 90, 100]])
    few, many = cases.gaps(30, data=5), cases.gaps(30, data=40)
    assert set(few.x) < set(cases.gaps().x) < set(many.x) and len(set(many.x)) == 40
    assert_allclose(many.d, np.interp(many.x, many.z, many.truth), atol=1e-15)


def test_the_checkshot_takes_the_same_time_to_the_bottom_through_any_layers():
    time = integrate.quad(lambda z: 1 / (2.2 + z / 600 - 0.7 * np.exp(-(((z - 560) / 80) ** 2))), 0, 1000)[0]
    assert [cases.checkshot(size, data=9).d[-1] for size in (4, 50, 173)] == pytest.approx([time] * 3)


def test_a_receiver_at_the_bottom_of_layers_that_were_summed():
    assert depth_matrix(np.cumsum([0] + [0.1] * 10), [1.0]).sum() == pytest.approx(1)


@pytest.mark.parametrize(
    "kernel", [lambda x, z: math.fabs(x - z), lambda x, z: max(x - z, z - x), lambda x, z: np.linalg.norm(x - z)]
)
def test_a_kernel_that_was_written_for_numbers(kernel):
    assert discretise(kernel, [1, 2], [0, 1, 3]).tolist() == [[0.5, 2], [1.5, 0]]
