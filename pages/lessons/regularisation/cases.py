"""The problems that this page regularises."""

from inversion import cases
from pages.frame.cases import Case
from pages.sources import own_data, presets, surveys
from pages.text.translation import N_

CASES = {
    "r2": Case(
        N_("R2: a seismometer"),
        presets.fixed(cases.seismometer),
        {"noise": 0.05, "most_noise": 0.5, "damping": 0.4, "truncation": 26},
    ),
    "r1": Case(
        N_("R1: filling gaps"),
        presets.fixed(cases.gaps),
        {"noise": 0.0, "most_noise": 0.5, "damping": 1.0, "prior": "given", "dampings": "0.01 1 100"},
    ),
    "gravity": Case(
        N_("R3: gravity"), presets.fixed(cases.gravity), {"noise": 0.05, "most_noise": 0.5, "damping": 0.2}
    ),
    "shaw": Case(N_("R3: shaw"), presets.fixed(cases.shaw), {"noise": 0.01, "most_noise": 0.2, "damping": 0.02}),
    "foxgood": Case(
        N_("R3: foxgood"), presets.fixed(cases.foxgood), {"noise": 0.002, "most_noise": 0.02, "damping": 0.01}
    ),
    "t1": Case(
        N_("T1: sixteen rays"),
        presets.fixed(cases.four_by_four, "T1"),
        {**surveys.FOUR, "dampings": "10 1 0.1 0.001 1e-15"},
    ),
    "borehole": Case(
        N_("A borehole with sharp layers"),
        presets.fixed(cases.borehole),
        {"noise": 0.3, "most_noise": 2.0, "damping": 20.0, "prior": "steepness", "variation": 20.0},
    ),
    "survey": surveys.BORROWED,
    "typed": Case(N_("A matrix that you type"), presets.typed),
    "own": Case(N_("Your own G and d"), own_data.system),
}
