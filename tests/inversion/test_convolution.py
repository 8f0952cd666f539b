"""`convolution` against SciPy's direct sums, in the package's solvers, and the trace that is made by one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import inversion
from inversion import InversionError, cases


def matrix_of(kernel, shape):
    spikes = np.eye(np.prod(shape)).reshape(-1, *shape)
    return np.column_stack([signal.convolve(spike, kernel, "same", "direct").ravel() for spike in spikes])


@pytest.mark.parametrize("axes", [1, 2])
def test_it_equals_scipy_and_has_an_exact_transpose_for_kernels_of_any_size(axes):
    random = np.random.default_rng(axes)
    for _ in range(30):
        kernel, shape = random.normal(size=random.integers(1, 9, axes)), tuple(random.integers(1, 7, axes))
        G, expected = inversion.convolution(kernel, shape), matrix_of(kernel, shape)
        assert_allclose(G @ np.eye(G.shape[1]), expected, atol=1e-13)
        assert_allclose(G.T @ np.eye(G.shape[0]), expected.T, atol=1e-13)


@pytest.mark.parametrize("length", [500, 501, 1500])
def test_a_long_wavelet(length):
    random = np.random.default_rng(length)
    kernel, model, values = random.normal(size=length), *random.normal(size=(2, 1000))
    G = inversion.convolution(kernel, 1000)
    assert_allclose(G @ model, signal.convolve(model, kernel, "same", "direct"), atol=1e-11)
    assert values @ (G @ model) == pytest.approx(model @ (G.T @ values), rel=1e-11)


def test_vectors_of_any_type_keep_their_digits():
    kernel, model = np.array([[0.1, 0.7], [0.3, 0.2]]), np.arange(6)
    G, expected = inversion.convolution(kernel, (2, 3)), matrix_of(kernel, (2, 3)) @ model
    assert_allclose(G @ model.astype("f4"), expected, atol=1e-14)
    assert_allclose(G @ (1j * model), 1j * expected, atol=1e-14)


def test_the_solvers_find_what_they_find_with_the_matrix():
    random = np.random.default_rng(3)
    kernel, shape = random.uniform(size=(2, 3)), (5, 6)
    G, matrix, d = inversion.convolution(kernel, shape), matrix_of(kernel, shape), random.normal(size=30)
    damped = np.linalg.solve(matrix.T @ matrix + 0.25 * np.eye(30), matrix.T @ d)
    for method in (inversion.cgls, inversion.lsqr):
        assert_allclose(method(G, d, 100, damping=0.5).model, damped, atol=1e-7)
    family = inversion.SparseTikhonov(G, d)
    assert_allclose(family.solve(0.5).model, damped, atol=1e-5)
    T = inversion.penalty(inversion.Grid(np.arange(6), np.arange(7)), steepness=0.3, norm=1)
    blocky = inversion.Tikhonov(matrix, d).solve(0.5, total_variation=T).model
    assert_allclose(family.solve(0.5, total_variation=T).model, blocky, atol=1e-3)


@pytest.mark.parametrize(
    ("kernel", "shape", "kind"),
    [([1, 2], (3, 3), "kernel_axes"), ([[1, 2]], 3, "kernel_axes"), (2, 3, "kernel_shape"), ([1], (0,), "not_integer")],
)
def test_a_bad_shape_is_named(kernel, shape, kind):
    with pytest.raises(InversionError) as refusal:
        inversion.convolution(kernel, shape)
    assert refusal.value.kind == kind


def test_the_ricker_wavelet_is_centred_and_its_spectrum_peaks_at_one_over_its_width():
    wavelet = cases.trace(200, width=25).G[:, 100]
    assert wavelet.argmax() == 100 and wavelet[100] == 1
    assert np.fft.rfftfreq(200, 2.0)[np.abs(np.fft.rfft(wavelet)).argmax()] == pytest.approx(1 / 25)


def test_the_ringing_wavelet_is_causal():
    problem = cases.trace(100, "ringing", width=16, decay=20)
    assert not np.triu(problem.G).any()
    assert_allclose(problem.G[[11, 13], 10], [np.exp(-4 / 20), -np.exp(-12 / 20)])
    assert_allclose(problem.d, np.convolve(problem.truth, problem.G[:, 0])[:100], atol=1e-15)


def test_every_size_of_trace_holds_the_same_reflections():
    for size in range(25, 80):
        truth = cases.trace(size).truth
        assert_array_equal(truth[truth != 0], [0.2, -0.15, 0.18, 0.12, -0.2, 0.14, 0.08])
