"""The mystery of the deblurring view: a picture of random clouds, for which the posterior mean is a Wiener filter."""

from zlib import crc32

import numpy as np
from scipy import fft

from inversion import Caution, Problem
from inversion._mystery import Mystery, Recipe
from inversion._types import Array
from pages.frame import mystery
from pages.frame.controls import Controls
from pages.frame.steps import Call

from .photograph import Lens, as_problem

MEAN, STD, CORNER = 0.5, 0.15, 6
"""The power falls once there are more than `CORNER` waves across the picture."""
ROUNDING = 1e-11
"""The noise of exact data."""


def amplitudes(side: int) -> Array:
    """What turns each Fourier coefficient of white noise into that of the clouds, as `rfft2` orders them."""
    waves = fft.fftfreq(side, 1 / side)
    shape = 1 / (1 + (waves[:, None] ** 2 + waves**2) / CORNER**2)
    return np.asarray(STD * shape[:, : side // 2 + 1] / np.sqrt(np.mean(shape**2)))


def draw(lens: Lens, noise: float, seed: int) -> Mystery:
    sizes, transfer = amplitudes(len(lens.truth)), lens.transfer
    white, errors = np.random.default_rng(seed).standard_normal((2, *lens.truth.shape))
    truth = MEAN + fft.irfft2(sizes * fft.rfft2(white))
    data = fft.irfft2(transfer * fft.rfft2(truth)) + noise * errors
    gains = sizes**2 * transfer / ((sizes * transfer) ** 2 + max(noise, ROUNDING) ** 2)
    best = MEAN + fft.irfft2(gains * fft.rfft2(data - MEAN))

    empty = Caution("The G of this blur is too large to store, so it was left empty.", kind="empty_G")
    problem = as_problem(truth, data, noise)._with(notes=(empty,))
    recipe = Recipe("clouds", np.array([MEAN]), np.array([STD]), sizes)
    return Mystery(problem, recipe, 0.0, np.zeros(data.size), best.ravel())


def in_disguise(controls: Controls, lens: Lens, noise: float, shot: tuple[object, ...]) -> Problem:
    """The photograph, with its truth only after the commitment. `shot` names the mystery, the blur and the noise."""
    key = "clouds", shot
    seed = crc32(repr(shot).encode())
    drawn = Call(draw, lens, noise, seed).latest("clouds", key).evaluate()
    controls.mystery = key, drawn
    return drawn.problem if mystery.committed(key) else drawn.problem._with(truth=None)
