"""Scattered samples of a curve, to its value at every one of some evenly spaced places."""

from collections.abc import Mapping

import numpy as np

from inversion import InversionError, Problem
from inversion._types import Array
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import limits, sizes
from pages.text.translation import N_, _

from .measurements import Measurements

TITLE = N_("Scattered samples")
POSITION, MEASUREMENT = N_("Position"), N_("Value")
POSITION_WORDS = "x|position|distance|depth|z|time|year|date"
MEASUREMENT_WORDS = "d|y|value|data"
DEFAULTS: Mapping[str, object] = {"prior": "roughness"}
CONTROLS = ("size",)


def sampled(x: Array, d: Array, sigma: Array | None, places: int, x_label: str, d_label: str) -> Problem:
    """Each sample lies on the straight line between the model's two nearest places."""
    z = np.linspace(x.min(), x.max(), places)
    G = np.column_stack([np.interp(x, z, spike) for spike in np.eye(places)])
    return Problem(G, d, sigma, x=x, z=z, labels={"x": x_label, "z": x_label, "d": d_label, "m": d_label})


def build(controls: Controls, measured: Measurements) -> Call[Problem]:
    if measured.x[0] == measured.x[-1]:
        raise InversionError("All samples are at one position, so there is no profile to fill.", kind="one_position")
    places = controls.slider("size", _("Places in the profile"), 3, 401, 101)
    limits.require(len(measured.x) * places, limits.DENSE_ENTRIES, sizes.DENSE_ENTRIES, N_("Use fewer places."))
    if np.ptp(measured.x) < 1e-9 * np.abs(measured.x).max():
        raise InversionError(
            "The positions differ only in their last digits. Subtract the first from all of them.", kind="too_close"
        )
    return Call(sampled, measured.x, measured.d, measured.sigma, places, measured.x_label, measured.d_label)
