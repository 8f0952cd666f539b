"""Convolution as an operator, for a trace or an image whose G would be too large to form."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft
from scipy.sparse.linalg import LinearOperator

from . import _checks as check
from ._errors import InversionError
from ._types import Array

LONGEST_DIRECT = 400
"""Up to this length of a kernel or a trace, plain sums beat the FFT. They also keep zeros exact."""


class _Window:
    """A stretch of the full convolution with a kernel: `shape` samples, from the sample `starts` on."""

    def __init__(self, kernel: Array, shape: tuple[int, ...], starts: Sequence[int]) -> None:
        self.kernel, self.shape = kernel, shape
        self.window = tuple(slice(start, start + size) for start, size in zip(starts, shape, strict=True))
        # With room for the full convolution, the FFT wraps nothing round.
        full = np.add(shape, kernel.shape) - 1
        self.padded = [fft.next_fast_len(int(size), real=True) for size in full]
        is_direct = kernel.ndim == 1 and min(kernel.size, *shape) <= LONGEST_DIRECT
        self.spectrum = None if is_direct else fft.rfftn(kernel, self.padded)

    def __call__(self, vector: NDArray[Any]) -> NDArray[Any]:
        if np.iscomplexobj(vector):
            return np.asarray(self(vector.real) + 1j * self(vector.imag))
        values = np.asarray(vector, dtype=np.float64).reshape(self.shape)
        if self.spectrum is None:
            return np.convolve(values, self.kernel)[self.window]
        full = fft.irfftn(self.spectrum * fft.rfftn(values, self.padded), self.padded)
        return full[self.window].ravel()


def _sizes(shape: object) -> tuple[int, ...]:
    if isinstance(shape, Iterable) and getattr(shape, "ndim", None) != 0:
        return tuple(check.integer(size, "shape", 1) for size in shape)
    return (check.integer(shape, "shape", 1),)


def convolution(kernel: ArrayLike, shape: int | Sequence[int]) -> LinearOperator:
    """The G of a convolution, dᵢ = Σⱼ kernel[i − j + c] mⱼ, without forming it.

    It acts as `scipy.signal.convolve(m, kernel, "same")`: the model is zero beyond its edges, and the kernel's time
    zero is its sample c = (length − 1) // 2 along each axis. So put length − 1 zeros before a causal wavelet.

    Parameters
    ----------
    kernel
        A wavelet, or the point spread of an image.
    shape
        That of the model, and of the data: a length, or (rows, columns).

    Returns
    -------
    LinearOperator
        It takes and gives vectors, flattened in C order, and has an exact transpose. `cgls`, `lsqr` and
        `SparseTikhonov` accept it as G.

    Examples
    --------
    >>> convolution([1, 2, 3], 4) @ [0, 1, 0, 0]
    array([1., 2., 3., 0.])
    """
    sizes = _sizes(shape)
    weights = check.numbers(kernel, "kernel").copy()
    if weights.ndim not in (1, 2) or not weights.size:
        raise InversionError(
            "{name} must be a vector or a matrix with at least one value, but its shape is {shape}.",
            kind="kernel_shape",
            name="kernel",
            shape=weights.shape,
        )
    if weights.ndim != len(sizes):
        raise InversionError(
            "{name} has the shape {found}, but {other} is {sizes}. Give one size for each axis of the kernel.",
            kind="kernel_axes",
            name="kernel",
            found=weights.shape,
            other="shape",
            sizes=sizes,
        )
    check.finite(weights, "kernel")
    forward = _Window(weights, sizes, [(length - 1) // 2 for length in weights.shape])
    # Flipping an even kernel moves its time zero on by one sample.
    adjoint = _Window(np.flip(weights), sizes, [length // 2 for length in weights.shape])
    count = math.prod(sizes)
    return LinearOperator((count, count), matvec=forward, rmatvec=adjoint, dtype=np.float64)
