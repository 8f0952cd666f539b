"""The points that this page fits."""

from pages.sources import catalogue, fitting, presets, x_errors
from pages.sources.fitting import LINES

CASES = {
    "f1": LINES["f1"],
    "f2": LINES["f2"].starting(view="norms"),
    "f3": LINES["f3"].starting(view="point"),
    "f4": LINES["f4"].starting(view="one"),
    "f4-five": LINES["f4-five"].starting(view="one", used=5),
    "f5": LINES["f5"].starting(view="uncertainty"),
    **fitting.UNEQUAL_LINES,
    "seasons": fitting.SEASONS.starting(view="seasons", periods="1, 0.5", steps="2012.5"),
    "pearson": x_errors.PEARSON,
    "edited": fitting.EDITED,
    "own": presets.with_noise_slider(catalogue.OWN_TABLE),
}
