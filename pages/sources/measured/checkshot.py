"""A checkshot or VSP: the time straight down to each receiver, to the slowness of each layer."""

from collections.abc import Iterator, Mapping

import numpy as np
import streamlit as st

import inversion
from inversion import Caution, InversionError, Problem
from inversion._arrays import listing
from inversion._types import Array, Mask
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import limits, sizes
from pages.sources.intake import preview
from pages.text.findings import Finding
from pages.text.translation import N_, _, term, told

from .measurements import Measurements
from .tables import named

TITLE = N_("Checkshot or VSP")
POSITION, MEASUREMENT = N_("Depth"), N_("Traveltime")
POSITION_WORDS = "depth|depths|dept|dobs|tvd|md|z|profondeur|profundidade|tiefe"
MEASUREMENT_WORDS = "time|times|tt|owt|twt|traveltime|traveltimes|tobs|temps|tempo|zeit|(?-i:t)"
DEFAULTS: Mapping[str, object] = {"prior": "steepness", "gcv_first": True}
"""The discrepancy principle smooths so much that the posterior's band is too narrow."""
CONTROLS = ("size",)

LAYERINGS = {
    "equal": N_("Equally thick"),
    "receivers": N_("From receiver to receiver"),
    "typed": N_("Between depths that you type"),
}
MOST_LAYERS = 400


def checkshot_problem(
    depths: Array, times: Array, sigma: Array | None, edges: Array, length: str, time: str
) -> Problem:
    """`length` and `time` are the units."""
    labels = {
        "x": term("Depth ({length})", length=length),
        "z": term("Depth ({length})", length=length),
        "d": term("Traveltime ({time})", time=time),
        "m": term("Slowness ({time}/{length})", time=time, length=length),
        "length": length,
    }
    G = inversion.depth_matrix(edges, depths)
    return Problem(G, times, sigma, x=depths, z=(edges[:-1] + edges[1:]) / 2, labels=labels)


def _lines(measured: Measurements, rows: Mask) -> str:
    return listing(np.sort(measured.table.lines[rows]))


def _refuse_the_impossible(measured: Measurements) -> None:
    if (measured.x < 0).any():
        raise InversionError(
            "The depth is negative on line {lines}. Depths count down from the source: subtract elevations from "
            "that of the source.",
            kind="negative_depth",
            lines=_lines(measured, measured.x < 0),
        )
    if len(np.unique(measured.x[measured.x > 0])) < 2:
        raise InversionError("A checkshot needs receivers at two or more depths below the source.", kind="one_depth")
    if (measured.d <= 0).mean() > 0.5:
        raise InversionError(
            "Most values of {name!r} are not positive, so they cannot be traveltimes. Choose another column, or "
            "another physics.",
            kind="negative_time",
            name=measured.d_label,
        )


def doubts(measured: Measurements) -> Iterator[Caution]:
    repeated = np.append(False, np.diff(measured.x) == 0)
    if repeated.any():
        yield Caution(
            "A depth is repeated on line {lines}. Each row counts as a measurement of its own.",
            kind="repeated_depth",
            lines=_lines(measured, repeated),
        )
    sigma = np.zeros(len(measured.d)) if measured.sigma is None else measured.sigma
    allowed = 3 * np.hypot(sigma, np.append(0, sigma[:-1]))
    earlier = (np.diff(measured.d, prepend=0) < -allowed) & ~repeated
    if earlier.any():
        yield Caution(
            "The time falls with depth on line {lines}, which no velocity explains. Check those picks, and their σ.",
            kind="falling_time",
            lines=_lines(measured, earlier),
        )


def _units(controls: Controls, measured: Measurements) -> tuple[str, str]:
    """Those of the file. Where it states none, they start as metres, and as the time that suits rock."""
    length, time, select = measured.x_unit, measured.d_unit, controls.more.selectbox
    hint = _("The file states none, so this is a guess. It names the axes, and changes no number.")
    if not length:
        length = measured.pick(controls, select, "length", _("Unit of depth"), "m", ["m", "km", "ft"], help=hint)
    if not time:
        metres = measured.x.max() * (1000 if length == "km" else 1)
        likely = "s" if metres > 30 * measured.d.max() else "ms"
        time = measured.pick(controls, select, "time", _("Unit of time"), likely, ["s", "ms", "µs", "ns"], help=hint)
    if not measured.x_unit or not measured.d_unit:
        guess = Finding(
            "The file lacks units: depths are taken to be in {length}, and times in {time}.", length=length, time=time
        )
        st.caption(str(guess))
    return length, time


def _typed_edges(controls: Controls, measured: Measurements) -> Array:
    bottom = float(measured.x[-1])
    label, hint = _("Bottom of each layer"), _("Depths, separated by spaces. The first layer starts at 0.")
    start = f"{bottom / 2:.3g} {bottom!r}"
    entry = measured.upload.pick_numbers(
        controls, controls.more, f"{measured.scope}.edges", label, start, help=hint, max_chars=10_000
    )
    try:
        bottoms = inversion.parse_matrix(entry).ravel()
    except InversionError as error:
        raise InversionError("In {name}: {reason}", kind="typed", name=label, reason=told(error.note)) from error
    edges = bottoms if bottoms[0] == 0 else np.append(0, bottoms)
    if len(edges) < 2 or (np.diff(edges) <= 0).any():
        raise InversionError("Each layer's bottom must be deeper than the last, and than 0.", kind="not_increasing")
    if edges[-2] >= bottom:
        raise InversionError(
            "The layer from {top:g} down is out of range: the deepest receiver is at {bottom:g}.",
            kind="out_of_range",
            top=edges[edges >= bottom][0],
            bottom=bottom,
        )
    return edges


def _edges(controls: Controls, measured: Measurements) -> Array:
    receivers = np.unique(np.append(0, measured.x))
    names = {name: _(label) for name, label in LAYERINGS.items()}
    select = controls.more.selectbox
    layering = measured.pick(controls, select, "layering", _("Layers"), "equal", list(names), format_func=names.get)
    if layering == "receivers":
        return receivers
    if layering == "typed":
        return _typed_edges(controls, measured)
    count = controls.slider("size", _("Number of layers"), 2, 200, min(len(receivers) - 1, 100))
    return np.linspace(0, receivers[-1], count + 1)


def build(controls: Controls, measured: Measurements) -> Call[Problem]:
    _refuse_the_impossible(measured)
    length, time = _units(controls, measured)
    times, sigma = measured.d, measured.sigma
    likely = named([measured.d_label], "twt|two") is not None
    if measured.pick(controls, controls.more.toggle, "two_way", _("Two-way times: halve them, and σ"), likely):
        times, sigma = times / 2, None if sigma is None else sigma / 2
    edges = _edges(controls, measured)
    layers, way_out = len(edges) - 1, N_("Use fewer layers, of equal thickness.")
    limits.require(layers, MOST_LAYERS, N_("This needs {amount} layers, and this page allows {limit}."), way_out)
    limits.require(layers * len(times), limits.DENSE_ENTRIES, sizes.DENSE_ENTRIES, way_out)
    preview.warn(controls, list(doubts(measured)))
    if controls.shown.get("view") != "velocities":
        st.caption(_("The model is slowness. The regularisation page's *Velocities* view adds interval velocities."))
    return Call(checkshot_problem, measured.x, times, sigma, edges, length, time)
