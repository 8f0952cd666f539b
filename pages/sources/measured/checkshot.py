"""A checkshot or VSP: the time straight down to each receiver, to the slowness of each layer."""

from collections.abc import Mapping

import numpy as np

import inversion
from inversion import Problem
from inversion._types import Array
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.text.translation import N_, _

from .measurements import Measurements

TITLE = N_("Checkshot or VSP")
POSITION, MEASUREMENT = N_("Depth"), N_("Traveltime")
POSITION_WORDS = "depth|depths|dept|dobs|tvd|md|z|profondeur|profundidade|tiefe"
MEASUREMENT_WORDS = "t|time|times|tt|owt|twt|traveltime|tobs|temps|tempo|zeit"
DEFAULTS: Mapping[str, object] = {}
CONTROLS = ("size",)


def layered(depths: Array, times: Array, sigma: Array | None, layers: int) -> Problem:
    edges = np.linspace(0, depths.max(), layers + 1)
    G = inversion.depth_matrix(edges, depths)
    return Problem(G, times, sigma, x=depths, z=(edges[:-1] + edges[1:]) / 2)


def build(controls: Controls, measured: Measurements) -> Call[Problem]:
    layers = controls.slider("size", _("Layers"), 2, 200, len(measured.x))
    return Call(layered, measured.x, measured.d, measured.sigma, layers)
