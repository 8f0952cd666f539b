"""The gravity profile over a buried block."""

from inversion import cases
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.text.translation import N_, _

from . import presets
from .mysteries import synthetic


def _buried_block(controls: Controls) -> Data:
    depth = 60
    if "mystery" not in controls.shown:
        depth = controls.slider("depth", _("Depth to the block (m)"), 0, 180, depth, 20)
    stations = controls.slider("stations", _("Stations"), 5, 60, 30, 5)
    across = controls.slider(
        "nx", _("Cells across"), 10, 50, 30, 5, help=_("The number of rows follows, to keep cells square.")
    )
    shape = across, round(0.4 * across)
    return presets.made(controls, Call(cases.section, depth, stations, shape), cached=True)


SECTION = synthetic(
    Case(
        N_("Gravity of a block"),
        _buried_block,
        {"noise": 0.01, "most_noise": 0.1, "high": "500"},
        N_("Gravity is measured along the surface, to find the density of every cell in the section below."),
        N_("Section"),
        ("depth", "stations", "nx"),
    ),
    "block",
)
