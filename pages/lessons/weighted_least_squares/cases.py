"""The data that this page weights."""

from pages.sources import catalogue, fitting, presets
from pages.sources.fitting import LINES, UNEQUAL_LINES

CASES = {
    "unequal": UNEQUAL_LINES["unequal"].starting(weights="1 4 1"),
    **{name: presets.with_noise_slider(case) for name, case in catalogue.EQUATIONS.items()},
    "f7": UNEQUAL_LINES["f7"].starting(mode="weights", weights="1 1 2 1 1"),
    "f8": fitting.LAYERS,
    "collinear": fitting.COLLINEAR,
    **{name: LINES[name] for name in ("f1", "f2", "f4-five", "f5")},
    "edited": fitting.EDITED,
    "typed": presets.with_noise_slider(catalogue.TYPED),
    "own": presets.with_noise_slider(catalogue.OWN_TABLE),
}
