"""The systems that this page iterates on."""

from inversion import cases
from pages.frame.cases import Case
from pages.sources import own_data, presets, surveys
from pages.text.translation import N_

CASES = {
    "fault": Case(
        N_("A fault, four-sided rays"),
        presets.fixed(cases.survey, "four-sided", "fault", (20, 20), sensors=14),
        {"noise": 0.2, "most_noise": 2.0},
    ),
    "t1": Case(
        N_("T1: sixteen rays"),
        presets.fixed(cases.four_by_four, "T1"),
        {"noise": 0.0, "most_noise": 1.0, "start": "zero"},
    ),
    "r2": Case(
        N_("R2: a seismometer"),
        presets.fixed(cases.seismometer),
        {"noise": 0.05, "most_noise": 0.5, "start": "zero", "iterations": 200},
    ),
    "survey": surveys.BORROWED,
    "own": Case(N_("Your own G and d"), own_data.system),
}
