"""Three ways to undo a blur. This G wraps round the edges, so the Fourier transform makes it diagonal."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

import inversion
from inversion._types import Array

from .photograph import Photograph

STIFFNESS, RELAXATION = 2.0, 1.8
"""Of ADMM: ρ / τ for brightnesses near 1, and its over-relaxation. They set its pace, and not where it ends."""


@dataclass(frozen=True)
class Sharpened:
    picture: Array
    steps: int = 0
    last_change: float = 0.0  # RMS, in the last step of total variation


def by_tikhonov(photo: Photograph, damping: float) -> Sharpened:
    """The exact minimum of ‖d − Gm‖² + ε²‖m‖²."""
    transfer = photo.lens.transfer
    return Sharpened(fft.irfft2(transfer / (transfer**2 + damping**2) * photo.spectrum))


def by_stopping(photo: Photograph, iterations: int) -> Sharpened:
    """CGLS from black. It keeps each Fourier coefficient's phase, so it can work on their sizes, with a diagonal G.

    The blur treats a wave and its mirror images alike, and so does CGLS. One size therefore stands for them all.
    """
    half = len(photo.data) // 2
    every_power = photo.spectrum.real**2 + photo.spectrum.imag**2
    power, transfer = every_power[: half + 1], photo.lens.transfer[: half + 1]
    power[1:-1] += every_power[:half:-1]
    power[:, 1:-1] *= 2  # the spectrum leaves out the mirror images of these columns
    sizes = np.sqrt(power)
    run = inversion.cgls(sparse.diags_array(transfer.ravel()), sizes.ravel(), iterations)
    gains = np.divide(run.model.reshape(sizes.shape), sizes, out=np.zeros(sizes.shape), where=sizes > 0)
    every_gain = np.vstack([gains, gains[-2:0:-1]])
    return Sharpened(fft.irfft2(every_gain * photo.spectrum), run.iterations)


def differences(picture: NDArray[np.float32], out: NDArray[np.float32]) -> None:
    """Write D₁m: the step to the next pixel along each axis, and from the last to the first. `out` is contiguous."""
    np.subtract(picture[1:], picture[:-1], out=out[0, :-1])
    out[0, -1] = picture[0] - picture[-1]
    # One sweep through all the pixels is far quicker than one for each row. It is wrong only at the rows' ends.
    np.subtract(picture.ravel()[1:], picture.ravel()[:-1], out=out[1].ravel()[:-1])
    out[1, :, -1] = picture[:, 0] - picture[:, -1]


def differences_transposed(both: NDArray[np.float32]) -> NDArray[np.float32]:
    total: NDArray[np.float32] = np.empty_like(both[1])
    np.subtract(both[1].ravel()[:-1], both[1].ravel()[1:], out=total.ravel()[1:])
    total[:, 0] = both[1, :, -1] - both[1, :, 0]
    total -= both[0]
    total[1:] += both[0, :-1]
    total[0] += both[0, -1]
    return total


def by_variation(photo: Photograph, weight: float, steps: int) -> Sharpened:
    """Steps of ADMM toward the minimum of ‖d − Gm‖² + τ‖D₁m‖₁, in single precision for speed.

    Each step minimises ‖d − Gm‖² + ρ‖D₁m − (edges − rest)‖² exactly, and then shrinks the differences to new edges.
    """
    transfer, side = photo.lens.transfer, len(photo.data)
    along_one_axis = 2 - 2 * np.cos(2 * np.pi * fft.fftfreq(side))
    roughness = along_one_axis[:, None] + along_one_axis[: side // 2 + 1]  # the eigenvalues of D₁ᵀD₁
    rho = STIFFNESS * weight
    normal = transfer**2 + rho * roughness
    from_data = (transfer / normal * photo.spectrum).astype(np.complex64)
    from_edges = (rho / normal).astype(np.complex64)
    threshold = weight / (2 * rho)

    # Between steps the state is edges + rest. Two arrays that are overwritten stay in the processor's cache,
    # and so does a spectrum that is transformed in place, one axis at a time.
    state, work = np.zeros((2, 2, side, side), np.float32)
    picture = before = np.zeros((side, side), np.float32)
    for _ in range(steps):
        rest = state.clip(-threshold, threshold, out=work)
        edges = np.subtract(state, rest, out=state)
        aim = np.subtract(edges, rest, out=work)
        spectrum = fft.fft(fft.rfft(differences_transposed(aim)), axis=0, overwrite_x=True)
        spectrum *= from_edges
        spectrum += from_data
        before, picture = picture, fft.irfft(fft.ifft(spectrum, axis=0, overwrite_x=True))
        # The new state is edges + rest + RELAXATION × (D₁m − edges), in which rest = edges − aim.
        state *= 2 - RELAXATION
        state -= aim
        differences(RELAXATION * picture, out=work)
        state += work
    return Sharpened(picture.astype(float), steps, inversion.rms(picture.ravel(), before.ravel()))
