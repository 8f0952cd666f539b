"""The made-up seismic trace, with the controls of its wavelet."""

from inversion import cases
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.text.translation import N_, _

from . import presets
from .mysteries import synthetic

WAVELETS = {"ricker": N_("Ricker, centred"), "ringing": N_("Ringing, causal")}


def _build(controls: Controls) -> Data:
    wavelet = controls.choice("wavelet", _("Wavelet"), WAVELETS)
    hint = _("Its main period. A wider wavelet merges reflections that lie further apart.")
    shape = {"width": controls.slider("width", _("Wavelet width (ms)"), 20.0, 100.0, 40.0, 2.0, help=hint)}
    if wavelet == "ringing":
        shape["decay"] = controls.slider("decay", _("Decay time (ms)"), 5.0, 100.0, 30.0, 5.0)
    size = controls.slider("size", _("Samples"), 50, 200, 100, 10)
    return presets.made(controls, Call(cases.trace, size, wavelet, **shape), cached=True)


TRACE = synthetic(
    Case(
        N_("A seismic trace"),
        _build,
        {"noise": 0.01, "most_noise": 0.1},
        N_(
            "The echoes of a wavelet from boundaries in the ground are recorded, to find the reflectivity at each time."
        ),
        N_("Profile"),
        ("wavelet", "width", "decay", "size"),
    ),
    "spikes",
)
