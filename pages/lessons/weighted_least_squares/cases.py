"""The data that this page weights."""

import inversion
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.sources import own_data, presets
from pages.text.translation import N_, _

from .weights import correlation


def _noise(controls: Controls) -> tuple[float, int]:
    return controls.noise(0.3, 1.0, help=_("The smallest error; the others are fixed multiples of it."))


def unequal(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    contrast = controls.slider("contrast", _("Worst error over best"), 1.0, 20.0, 8.0, 0.5)
    call = Call(inversion.cases.unequal_errors, noise, contrast=contrast, correlation=correlation(controls), seed=seed)
    return presets.made(controls, call)


def five_data(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    return presets.made(controls, Call(inversion.cases.five_data, noise, correlation=correlation(controls), seed=seed))


def borehole(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    return presets.made(controls, Call(inversion.cases.layers, noise, correlation=correlation(controls), seed=seed))


def collinear(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    gap = controls.log_slider("gap", _("Gap between the columns"), (-4, 0), 0.01, steps=(1, 2, 5))
    call = Call(inversion.cases.collinear, noise, gap=gap, correlation=correlation(controls), seed=seed)
    return presets.made(controls, call)


def typed(controls: Controls) -> Data:
    return presets.add_noise(controls, presets.typed(controls))


def uploaded(controls: Controls) -> Data:
    return presets.add_noise(controls, own_data.table(controls))


CASES = {
    "unequal": Case(N_("Unequal errors"), unequal, {"weights": "1 4 1", "seed": 2}),
    "f6": Case(N_("F6: three equations (editable)"), typed, {"sigma": "0.01 0.02 0.01"}),
    "f6-equal": Case(N_("F6 with equal errors (editable)"), typed, {"sigma": "1 1 1"}),
    "f7": Case(
        N_("F7: five data, one weight of 2"), five_data, {"noise": 0.5, "mode": "weights", "weights": "1 1 2 1 1"}
    ),
    "f8": Case(N_("F8: layers in a borehole"), borehole, {"seed": 2}),
    "collinear": Case(N_("Nearly collinear columns"), collinear, {"noise": 0.1}),
    "own": Case(N_("Your own table"), uploaded),
}
