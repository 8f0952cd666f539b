"""The systems that this page decomposes."""

import inversion
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.sources import own_data, presets, surveys
from pages.text.translation import N_, _


def adjustable(controls: Controls) -> Data:
    second = controls.slider("s2", _("Second singular value s₂"), 0.0, 1.0, 0.3, 0.01, where=controls.top)
    return presets.made(controls, Call(inversion.cases.valley, second), cached=True)


VALLEY = Case(N_("Two parameters, s₂ adjustable"), adjustable, {"noise": 0.05, "most_noise": 0.5})

CASES = {
    "r2": Case(
        N_("R2: a seismometer"),
        presets.fixed(inversion.cases.seismometer),
        {"noise": 0.05, "most_noise": 0.5, "truncation": 26},
    ),
    **surveys.BLOCKS,
    **surveys.FOUR_BY_FOUR,
    "valley": VALLEY,
    "typed": Case(N_("A matrix that you type"), presets.typed),
    "survey": surveys.BORROWED,
    "own": Case(N_("Your own G and d"), own_data.system),
}
