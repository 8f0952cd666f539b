"""Several square pictures in one chart, which the browser redraws far sooner than a chart for each."""

import zlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from inversion._types import Array
from pages.text.translation import _

from . import layers, maps, plots
from .layers import DATA, Axis, Expression, Layer
from .plots import Chart
from .scales import Scale

ACROSS, GAP, HEADING = 3, 0.03, 0.13
"""The last two are shares of a picture's side."""
NO_AXES = {"labels": False, "domain": False, "tickSize": 0, "tickOpacity": 0}


def greys() -> Scale:
    return Scale(_("Brightness"), ("#000000", "#ffffff"), (0.0, 1.0))


@plots.with_recipe
def sheet(panels: Mapping[str, Array], scale: Scale, title: str = "") -> Chart:
    """Each picture, indexed [x, y], under its name."""
    rows, columns = np.divmod(np.arange(len(panels)), ACROSS)
    lefts, tops = columns * (1 + GAP), rows * (1 + HEADING) + HEADING
    images = []
    for left, top, values in zip(lefts, tops, panels.values(), strict=True):
        edges = np.linspace(0, 1, len(values) + 1)
        # Noise has no repeats, so a search for them would double the time and gain little.
        images.append(maps.image(left + edges, top + edges, values, scale, compress_type=zlib.Z_RLE))
    # Without smoothing, shrinking would drop whole rows of pixels, and make even bars uneven.
    style = replace(images[0].style, options=(("aspect", False), ("smooth", True)))
    joined = {name: np.concatenate([image.data[name] for image in images]) for name in images[0].data}
    size = Expression("clamp(width / 38, 6, 18)")
    names = layers.labels(lefts + 0.5, tops - 0.055, list(panels), DATA, fontSize=size, fontWeight=700)
    wide, tall = float(lefts.max() + 1), float(tops.max() + 1)
    chart = plots.plot(
        [Layer(style, joined), names],
        Axis("", span=(0, wide)),
        Axis("", down=True, span=(0, tall)),
        _("Pictures: {names}", names="; ".join(panels)),
        title=title,
        height=530,
        aspect=tall / wide,
        colour_bar=(scale.title, scale.colours, scale.span),
    )
    config = chart.spec["config"]
    return replace(chart, spec=chart.spec | {"config": config | {"axis": config["axis"] | NO_AXES}})
