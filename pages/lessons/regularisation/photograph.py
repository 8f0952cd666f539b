"""A test card, and a blurred and noisy photograph of it. Pictures are indexed [x, y], with 0 black and 1 white."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

import inversion
from inversion._types import Array

SIDE, MARGIN = 256, 20
"""No blur reaches across the black margin. So the data are the same whether or not G wraps round the edges."""


@dataclass(frozen=True)
class Lens:
    truth: Array
    kernel: Array  # the point spread
    blurred: Array
    transfer: Array  # what G multiplies each Fourier coefficient by; real, since the kernel is symmetric


@dataclass(frozen=True)
class Photograph:
    lens: Lens
    noise: float
    data: Array
    spectrum: NDArray[np.complex128]  # of the data


def card() -> Array:
    """Flat shapes and ever finer bars, which suit total variation, and a smooth glow, which does not."""
    x, y = np.indices((SIDE, SIDE)) + 0.5
    picture = np.zeros((SIDE, SIDE))
    picture[MARGIN:-MARGIN, MARGIN:-MARGIN] = 0.25
    from_centre = np.hypot(x - 72, y - 70)
    picture[from_centre < 36] = 0.95
    picture[from_centre < 15] = 0.5
    picture[(y < 106) & (np.abs(x - 176) < 0.6 * (y - 32))] = 0.7
    left = 34
    for width in (14, 14, 10, 10, 7, 7, 7, 5, 5, 5, 5, 3, 3, 3):
        picture[left : left + width, 122:160] = 0.9
        left += 2 * width
    for left, size in ((36, 30), (80, 18), (112, 10), (136, 5)):
        top = 198 - size // 2
        picture[left : left + size, top : top + size] = 0.8
    glow = np.clip(1 - np.hypot(x - 192, y - 198) / 34, 0, None)
    return np.asarray(picture + 0.6 * np.sin(np.pi / 2 * glow) ** 2)


def point_spread(blur: str, extent: float) -> Array:
    """What becomes of one white pixel. `extent` is the length of a sideways motion, or 4σ of a Gaussian."""
    x, y = np.indices((2 * MARGIN + 1, 2 * MARGIN + 1)) - MARGIN
    if blur == "motion":
        share_of_pixel = np.clip(extent / 2 + 0.5 - np.abs(x), 0, 1)
        kernel = np.where(y == 0, share_of_pixel, 0.0)
    else:
        kernel = np.exp(-(x**2 + y**2) / (2 * (extent / 4) ** 2))
    return np.asarray(kernel / kernel.sum())


def look_through(truth: Array, blur: str, extent: float) -> Lens:
    kernel = point_spread(blur, extent)
    G = inversion.convolution(kernel, truth.shape)
    blurred = (G @ truth.ravel()).reshape(truth.shape)
    padded = np.pad(kernel, (0, len(truth) - len(kernel)))
    centred_on_zero = np.roll(padded, (-MARGIN, -MARGIN), axis=(0, 1))
    return Lens(truth, kernel, blurred, fft.rfft2(centred_on_zero).real.copy())


@lru_cache(maxsize=4)
def grain(seed: int, shape: tuple[int, ...]) -> Array:
    """The draw that the noise level scales."""
    return np.random.default_rng(seed).standard_normal(shape)


def expose(lens: Lens, noise: float, seed: int) -> Photograph:
    data = lens.blurred + noise * grain(seed, lens.blurred.shape)
    return Photograph(lens, noise, data, fft.rfft2(data))


def as_problem(truth: Array, data: Array, noise: float) -> inversion.Problem:
    """With an empty G, as the real one is never formed."""
    edges, empty = np.arange(len(data) + 1), sparse.csr_array((data.size, truth.size))
    return inversion.Problem(empty, data.ravel(), noise or None, truth=truth.ravel(), grid=inversion.Grid(edges, edges))


def taken(problem: inversion.Problem, lens: Lens) -> Photograph:
    """The photograph that a problem holds. The lens gives only its blur."""
    data = problem.d.reshape(lens.truth.shape)
    return Photograph(lens, problem.noise or 0.0, data, fft.rfft2(data))
