"""A gravity profile, to the density contrast of each cell in the section below it."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import streamlit as st

import inversion
from inversion import Caution, Grid, InversionError, Problem
from inversion._types import Array
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import limits, sizes
from pages.sources.intake import preview
from pages.text.translation import N_, _, term

from .measurements import Measurements
from .tables import unit_in

TITLE = N_("Gravity profile")
POSITION, MEASUREMENT = N_("Distance along the profile"), N_("Gravity anomaly")
POSITION_WORDS = "x|distance|dist|position|offset|easting|distancia|distância"
MEASUREMENT_WORDS = "g|gz|dg|grav|gravity|bouguer|anomaly|mgal|anomalie|anomalia|gravité|gravidade"
HEIGHT_WORDS = "h|z|height|elevation|elev|altitude|alt|topo|topography|hauteur|altura|höhe"
DEFAULTS: Mapping[str, object] = {}
CONTROLS: tuple[str, ...] = ("trend", "bottom", "nx", "nz")

METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
MILLIGALS = {"mGal": 1.0, "µGal": 0.001, "µm/s²": 0.1, "m/s²": 1e5}
SPELLINGS = {"ugal": "µGal", "microgal": "µGal", "gu": "µm/s²", "g.u.": "µm/s²", "um/s2": "µm/s²", "m/s2": "m/s²"}
HEIGHTS = {"ground": N_("Elevations of the ground"), "air": N_("Heights above level ground")}
TRENDS = {"none": N_("None"), "constant": N_("A constant"), "line": N_("A line"), "parabola": N_("A parabola")}
TERMS = {"none": 0, "constant": 1, "line": 2, "parabola": 3}
MARGIN = 0.05
"""How far the section reaches beyond each end of the profile, as a share of its length."""


def hung_from_the_ground(grid: Grid, x: Array, elevations: Array) -> Array:
    """G for cells whose depths count from the ground, so that none is in the air.

    The ground is level with the nearest station. Each column is cut into strips, each under one such step.
    """
    places, which = np.unique(x, return_inverse=True)
    levels = np.bincount(which, elevations) / np.bincount(which)
    steps = (places[:-1] + places[1:]) / 2
    cuts = np.union1d(grid.x_edges, steps)
    G = np.zeros((len(x), *grid.shape))
    for left, right in pairwise(cuts):
        column = np.searchsorted(grid.x_edges, left, side="right") - 1
        ground = levels[np.searchsorted(steps, left, side="right")]
        stations = np.column_stack([x, ground - elevations])
        G[:, column] += inversion.gravity_matrix(Grid([left, right], grid.z_edges), stations)
    return G.reshape(len(x), grid.size)


def without_trend(values: Array, x: Array, sigma: Array | None, terms: int) -> Array:
    """Each column, less the polynomial in x with this many terms that fits it best."""
    powers = np.vander((x - x.mean()) / np.ptp(x), terms)
    weights = np.ones((len(x), 1)) if sigma is None else 1 / sigma[:, None]
    return np.asarray(values - powers @ np.linalg.lstsq(weights * powers, weights * values)[0])


def profile(
    x: Array,
    d: Array,
    sigma: Array | None,
    heights: Array | None,
    on_ground: bool,
    bottom: float,
    shape: tuple[int, int],
    terms: int,
) -> Problem:
    """In metres and mGal. Taking a trend from G as well as from d is the same as fitting it with the section."""
    margin = MARGIN * np.ptp(x)
    grid = Grid(np.linspace(x.min() - margin, x.max() + margin, shape[0] + 1), np.linspace(0, bottom, shape[1] + 1))
    if heights is None:
        G = inversion.gravity_matrix(grid, np.column_stack([x, np.zeros(len(x))]))
    elif on_ground:
        G = hung_from_the_ground(grid, x, heights)
    else:
        G = inversion.gravity_matrix(grid, np.column_stack([x, -heights]))
    labels = {"x": "x (m)", "d": term("Gravity anomaly (mGal)"), "m": term("Density contrast (kg/m³)"), "length": "m"}
    if terms:
        G, d = without_trend(G, x, sigma, terms), without_trend(d[:, None], x, sigma, terms)[:, 0]
        labels["d"] = term("Anomaly less trend (mGal)")
    return Problem(G, d, sigma, x=x, grid=grid, labels=labels)


def _factor(
    controls: Controls, measured: Measurements, name: str, label: str, stated: str, units: Mapping[str, float]
) -> float:
    """What turns a column into the first of `units`. The visitor is asked, unless the file states one of them."""
    known = {unit.casefold(): unit for unit in units} | SPELLINGS
    unit = known.get(stated.casefold())
    if unit not in units:
        unit = measured.pick(controls, controls.more.selectbox, name, label, next(iter(units)), list(units))
        if stated:
            doubt = Caution(
                "The unit {stated!r} is not known here, and is taken as {unit}.", kind="unit", stated=stated, unit=unit
            )
            preview.warn(controls, [doubt])
    return units[str(unit)]


def _heights(controls: Controls, measured: Measurements) -> tuple[Array | None, bool]:
    """Those of the stations, upward, and whether the stations stand on the ground."""
    column = measured.column_name(controls, "height", _("Station height (upward)"), HEIGHT_WORDS)
    if column is None:
        return None, True
    unit = unit_in(measured.table.label(column))
    heights = measured.complete(column) * _factor(controls, measured, "height_unit", _("Unit of height"), unit, METRES)
    select, options = controls.more.selectbox, list(HEIGHTS)
    kind = measured.pick(
        controls, select, "heights", _("The heights are"), "ground", options, format_func=lambda name: _(HEIGHTS[name])
    )
    if kind == "ground":
        st.caption(_("Depth counts from the ground: the cells follow its ups and downs, but are drawn level."))
    return heights, kind == "ground"


def _trend(controls: Controls, x: Array, d: Array) -> int:
    """How many terms it has."""
    hint = _("The pull of sources too deep or too far away to be in the section.")
    terms = TERMS[controls.choice("trend", _("Regional trend to remove"), TRENDS, help=hint)]
    if terms >= len(np.unique(x)):
        raise InversionError("There are so few stations that this trend would leave no anomaly.", kind="all_trend")
    if terms:
        st.caption(
            _(
                "The best-fitting trend is taken from the data and from every prediction. That also removes whatever "
                "part of the section's own pull has that shape, so the data say little of broad layers and total mass."
            )
        )
    elif abs(d.mean()) > 5 * np.ptp(d):
        offset = Caution(
            "The values lie far from zero, around {mean:.6g} mGal, and the section must explain that too. "
            "If it is a base level, remove a constant.",
            kind="base_level",
            mean=float(d.mean()),
        )
        preview.warn(controls, [offset])
    return terms


def _say_freedom(count: int, terms: int) -> None:
    st.caption(
        _(
            "With the trend gone, noise explains only χ² = {left}. The discrepancy principle and the noise level "
            "still aim at N = {count}, which allows a misfit {excess:.2g} % larger.",
            left=count - terms,
            count=count,
            excess=100 * (np.sqrt(count / (count - terms)) - 1),
        )
    )


def _cells(controls: Controls, length: float) -> tuple[float, tuple[int, int]]:
    bottom = controls.real("bottom", _("Depth of the section (m)"), float(f"{length / 5:.2g}"))
    if not length / 1000 <= bottom <= 10 * length:
        raise InversionError(
            "The depth of the section must be from {low:.3g} to {high:.3g} m for a profile of this length.",
            kind="depth_range",
            low=length / 1000,
            high=10 * length,
        )
    return bottom, (
        controls.slider("nx", _("Cells across"), 5, 80, 40),
        controls.slider("nz", _("Cells down"), 2, 20, 12),
    )


def build(controls: Controls, measured: Measurements) -> Call[Problem]:
    x = measured.x * _factor(controls, measured, "x_unit", _("Unit of distance"), measured.x_unit, METRES)
    to_milligals = _factor(controls, measured, "d_unit", _("Unit of gravity and σ"), measured.d_unit, MILLIGALS)
    d, sigma = measured.d * to_milligals, None if measured.sigma is None else measured.sigma * to_milligals
    if np.ptp(x) <= 1e-9 * np.abs(x).max():
        raise InversionError("All stations are at one place, so they make no profile.", kind="one_position")
    heights, on_ground = _heights(controls, measured)
    terms = _trend(controls, x, d)
    if terms and sigma is not None:
        _say_freedom(len(d), terms)
    bottom, shape = _cells(controls, float(np.ptp(x)))

    columns = shape[0] + len(x) if heights is not None and on_ground else shape[0]
    work = len(x) * columns * shape[1]
    need = N_("This needs the pull of {amount} pieces of cells on stations, and this server allows {limit}.")
    limits.require(
        len(x) * shape[0] * shape[1], limits.DENSE_ENTRIES, sizes.DENSE_ENTRIES, N_("Use fewer cells or stations.")
    )
    limits.require(work, 5 * limits.DENSE_ENTRIES, need, N_("Use fewer cells or stations."))
    controls.turn.take(work)
    # A light body wants a large negative bound, and a dense one a large positive one. Without the trend, either may.
    low, high = ("-500", "100") if -d.min() > d.max() else ("-100", "500")
    if terms:
        low, high = "-500", "500"
    controls.defaults = {**controls.defaults, "low": low, "high": high}
    return Call(profile, x, d, sigma, heights, on_ground, bottom, shape, terms)
