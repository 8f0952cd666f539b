"""A trace and a wavelet or instrument response, to the reflectivity or the input that made the trace."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from inversion import InversionError, Problem
from inversion._types import Array
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import limits
from pages.sources.traces import WAVELETS
from pages.text.translation import N_, _, term

from . import sampling, wavelets
from .measurements import Measurements

TITLE = N_("Trace, to deconvolve")
POSITION, MEASUREMENT = N_("Time"), N_("Trace")
POSITION_WORDS = wavelets.TIME_WORDS
MEASUREMENT_WORDS = "trace|amplitude|amp|signal|seismogram|output|voltage|traço"
DEFAULTS: Mapping[str, object] = {"spiky": False, "start": "zero"}
CONTROLS = ("wavelet", "width", "decay")


def convolved(t: Array, d: Array, sigma: Array | None, wavelet: Array, zero: int, labels: dict[str, str]) -> Problem:
    """Gᵢⱼ = wavelet[i − j + zero]: each sample of the wavelet fills one diagonal."""
    offsets = zero - np.arange(len(wavelet))
    inside = np.abs(offsets) < len(t)
    G = sparse.diags_array(wavelet[inside].tolist(), offsets=offsets[inside].tolist(), shape=(len(t), len(t)))
    return Problem(G, d, sigma, x=t, z=t, labels=labels)


def _choose_wavelet(controls: Controls, measured: Measurements, step: float) -> wavelets.Wavelet:
    offered, kinds = wavelets.columns(measured), dict(WAVELETS)
    if offered:
        kinds["given"] = N_("From your file")
    if any(column.is_likely for column in offered.values()):
        controls.defaults = {**controls.defaults, "wavelet": "given"}
    hint = _("Or the instrument's response. Yours can be another column, or a second file uploaded with the trace.")
    kind = controls.choice("wavelet", _("Wavelet"), kinds, help=hint)
    if kind == "given":
        return wavelets.given(controls, measured, offered, step)
    return wavelets.from_formula(controls, measured, kind, step)


def build(controls: Controls, measured: Measurements) -> Call[Problem]:
    count, step = len(measured.d), sampling.even_step(measured.x, measured.x_label)
    if not measured.d.any():
        raise InversionError("The trace is all zeros, so there is nothing to deconvolve.", kind="zero_trace")
    wavelet = _choose_wavelet(controls, measured, step)
    if all(abs(at - wavelet.zero) >= count for at in np.flatnonzero(wavelet.values).tolist()):
        raise InversionError(
            "The wavelet lies further from its time zero than the trace is long. Choose another time zero.",
            kind="far_wavelet",
        )
    limits.require(
        count * min(len(wavelet.values), count),
        limits.NONZEROS,
        N_("This needs {amount} non-zeros in G, and this server allows {limit}."),
        N_("Use a shorter trace or wavelet."),
    )
    controls.turn.take(count * len(wavelet.values))
    labels = {"x": measured.x_label, "z": measured.x_label, "d": measured.d_label, "m": term("Reflectivity or input")}
    return Call(convolved, measured.x, measured.d, measured.sigma, wavelet.values, wavelet.zero, labels)
