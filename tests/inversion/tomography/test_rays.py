import warnings
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from inversion import Grid, InversionError, InversionWarning, Problem, ray_matrix


def clipped(start, end, box):
    """The length of a segment inside a closed box, by exact Liang–Barsky clipping."""
    enter, leave = Fraction(0), Fraction(1)
    for a, b, (low, high) in zip(map(Fraction, start), map(Fraction, end), box, strict=True):
        if a == b:
            leave *= low <= a <= high
        else:
            first, last = sorted((Fraction(edge) - a) / (b - a) for edge in (low, high))
            enter, leave = max(enter, first), min(leave, last)
    return float(max(leave - enter, 0)) * np.hypot(*np.subtract(end, start))


@pytest.mark.parametrize("origin", [(0, 0), (512345.6, 5412345.7)])
@pytest.mark.parametrize("even", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_rows_are_exact_lengths(seed, even, origin):
    random = np.random.default_rng(seed)
    edges = [
        o + (np.linspace(0, 7.3, n) if even else np.cumsum(random.uniform(0.1, 2, n)))
        for o, n in zip(origin, (6, 8), strict=True)
    ]
    grid = Grid(*edges)
    loose = origin + random.uniform(-2, 10, (2, 40, 2))
    corners = np.stack([random.choice(edge, (2, 80)) for edge in edges], axis=-1)
    sources, receivers = np.concatenate([loose, corners], axis=1)
    with warnings.catch_warnings(action="ignore", category=InversionWarning):
        G, back = ray_matrix(grid, sources, receivers), ray_matrix(grid, receivers, sources)
    whole = [edge[[0, -1]] for edge in edges]
    assert_allclose(G.sum(axis=1), [clipped(*ray, whole) for ray in zip(sources, receivers, strict=True)], atol=1e-13)
    assert_array_equal(G.toarray(), back.toarray())
    assert G.data.min() > 1e-7
    cells = [(edges[0][ix : ix + 2], edges[1][iz : iz + 2]) for ix in range(5) for iz in range(7)]
    for row in np.flatnonzero((sources != receivers).all(axis=1))[::3]:
        expected = [clipped(sources[row], receivers[row], cell) for cell in cells]
        assert_allclose(G[[row]].toarray()[0], expected, atol=1e-7 if origin[0] else 1e-13)


@pytest.mark.parametrize("origin", [0, 5412345.7])
@pytest.mark.parametrize(
    ("ray", "row"),
    [
        ((0, 1, 2, 1), [0.5, 0.5, 0.5, 0.5]),
        ((1, 0, 1, 1), [0.5, 0, 0.5, 0]),
        ((0, 0, 2, 0), [1, 0, 1, 0]),
        ((2, -1, 2, 5), [0, 0, 1, 1]),
        ((0, 2, 2, 0), [0, 2**0.5, 2**0.5, 0]),
    ],
)
@pytest.mark.filterwarnings("ignore:Ray 1 runs partly outside")
def test_edges_borders_and_corners(origin, ray, row):
    edges, ends = origin + np.array([0.1, 0.2, 0.3]), origin + 0.1 + 0.1 * np.array(ray)
    G = ray_matrix(Grid(edges, edges), ends[:2], ends[2:])
    assert_allclose(G.toarray()[0], 0.1 * np.array(row), atol=1e-8)
    assert G.nnz == np.count_nonzero(row)


def test_threads_and_chunks_keep_the_rows(random):
    grid, (sources, receivers) = Grid(np.arange(201), np.arange(151)), random.uniform(0, 150, (2, 12000, 2))
    G = ray_matrix(grid, sources, receivers)
    assert_allclose(G.sum(axis=1), np.linalg.norm(receivers - sources, axis=1))
    assert_allclose(G @ grid.centres / G.sum(axis=1)[:, None], (sources + receivers) / 2, atol=0.5)


def test_useless_rays_are_reported_and_keep_their_rows():
    grid, sources, receivers = Grid([0, 1], [0, 1]), [[0.5, 0.5], [2, 2], [0, 0.5]], [[0.5, 0.5], [3, 3], [2, 0.5]]
    with pytest.warns(InversionWarning) as caught:
        assert ray_matrix(grid, sources, receivers).toarray().tolist() == [[0], [0], [1]]
    assert "Ray 1" in str(caught[0].message) and "outside" in str(caught[1].message)
    assert "Ray 3 runs partly outside" in Problem.from_rays(grid, sources, receivers, [1, 1, 1]).notes[-1]
    with pytest.raises(InversionError, match=r"\(N, 2\)"):
        ray_matrix(grid, sources, receivers[:2])
    with pytest.raises(InversionError, match="increasing"):
        Grid([0, 1, 1], [0, 1])


@pytest.mark.parametrize("origin", [0, 5e6])
def test_ray_matrix_warns_of_just_the_rays_that_it_clips(origin):
    grid = Grid(origin + np.array([0, 0.3, 2]), [0, 1])
    sources = np.array([[0, 0], [-1, 0.5], [0, 1], [0.1, 0.2], [1, -0.001]]) + np.array([origin, 0])
    receivers = np.array([[2, 1], [3, 0.5], [2, 1], [1.7, 0.9], [1, 1]]) + np.array([origin, 0])
    with pytest.warns(InversionWarning) as caught:
        G = ray_matrix(grid, sources, receivers)
    (note,) = (warning.message.args[0] for warning in caught)
    assert (note.kind, note.values["rays"]) == ("ray_clipped", "2, 5") and caught[0].filename == __file__
    assert_allclose(G.sum(axis=1)[[1, 4]], [2, 1])
    assert Problem.from_rays(grid, sources, receivers, np.ones(5)).notes == (note,)
