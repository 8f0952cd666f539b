"""The cases with more data than unknowns, each defined once for every page that opens it."""

import numpy as np

import inversion
from inversion import InversionError, Problem
from pages.frame import editor
from pages.frame.address import spell
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls, within
from pages.frame.steps import Call
from pages.text.translation import N_, _, term

from . import presets
from .mysteries import synthetic

USUAL_CORRELATION, MOST_CORRELATION = 0.6, 0.95
LINE, FIT = N_("Line"), N_("Fit")


def _points(controls: Controls) -> Data:
    noise, seed = controls.noise(0.5, 2.0, draws_more=True)
    points = controls.slider("points", _("Number of points"), 1, 200, 30)
    spread = controls.slider("spread", _("Spread of z"), 0.2, 10.0, 10.0, 0.2)
    outliers = controls.slider("outliers", _("Outliers"), 0, 10, 0)
    call = Call(inversion.cases.line, points, noise=noise, spread=spread, outliers=outliers, seed=seed)
    data = presets.drawn(controls, call)
    page = controls.page

    def edit() -> None:
        rows = np.column_stack([np.asarray(data.problem.x), data.problem.d])
        page.restart(case="edited", table=editor.spell_rows(rows.round(3)))

    controls.more.button(_("Edit these points"), on_click=edit)
    return data


def line_through(z: list[float], d: list[float]) -> Problem:
    G = np.vander(z, 2, increasing=True)
    return Problem(G, np.array(d), x=np.array(z), labels={"x": "z", "d": "d"}, names=(term("Intercept"), term("Slope")))


def _edited(controls: Controls) -> Data:
    example = [(1, 3.2), (3, 4.6), (5, 7.3), (7, 8.8), (9, 11.1)]
    rows = editor.table(controls, "table", ("z", "d"), example, _("Change, add or delete points."))
    if not len(rows):
        raise InversionError("The table has no complete row. Add a point.", kind="no_points")
    z, d = rows.T.tolist()
    return presets.add_noise(controls, presets.made(controls, Call(line_through, z, d)))


def _correlation(controls: Controls) -> float:
    """Known before its slider is drawn, because the noise is made with it. Only one page has that slider."""
    if controls.page.name != "weighted_least_squares" or controls.peek("mode", "sigma", str) != "covariance":
        return 0.0
    rho = controls.peek("correlation", USUAL_CORRELATION, within(-MOST_CORRELATION, MOST_CORRELATION))
    controls.shown |= {"mode": "covariance", "correlation": spell(rho)}  # for a view that does not draw them
    return rho


def _noise(controls: Controls) -> tuple[float, int]:
    return controls.noise(0.3, 1.0, help=_("The errors of all the data are fixed multiples of this."))


def _unequal(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    contrast = controls.slider("contrast", _("Worst error over best"), 1.0, 20.0, 8.0, 0.5)
    rho = _correlation(controls)
    call = Call(inversion.cases.unequal_errors, noise=noise, contrast=contrast, correlation=rho, seed=seed)
    return presets.drawn(controls, call)


def _five_data(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    call = Call(inversion.cases.five_data, noise=noise, correlation=_correlation(controls), seed=seed)
    return presets.drawn(controls, call)


def _layers(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    call = Call(inversion.cases.layers, noise=noise, correlation=_correlation(controls), seed=seed)
    return presets.drawn(controls, call)


def _collinear(controls: Controls) -> Data:
    noise, seed = _noise(controls)
    gap = controls.log_slider("gap", _("Gap between the columns"), (-4, 0), 0.01, steps=(1, 2, 5))
    call = Call(inversion.cases.collinear, noise=noise, gap=gap, correlation=_correlation(controls), seed=seed)
    return presets.drawn(controls, call)


def _seasons(controls: Controls) -> Data:
    noise, seed = controls.noise(2.0, 10.0)
    rho = controls.slider("correlation", _("Correlation of neighbouring errors"), 0.0, MOST_CORRELATION, 0.7, 0.05)
    return presets.drawn(controls, Call(inversion.cases.seasons, noise=noise, correlation=rho, seed=seed))


def _line(label: str, about: str, **defaults: object) -> Case:
    return synthetic(Case(label, _points, defaults, about, LINE, ("points", "spread", "outliers")))


LINES = {
    "f1": _line(N_("A straight line"), N_("A distance d is measured at random times z, to find the line d = 2 + z.")),
    "f2": _line(
        N_("Outliers"),
        N_("d is measured at random z, with any outliers 5 to 10 too high, to find the line d = 2 + z."),
        outliers=4,
        seed=4,
    ),
    "f3": _line(
        N_("A known point"),
        N_("d is measured at random z, to find a line that one view forces through a given point."),
    ),
    "f4": _line(
        N_("One point"),
        N_("d is measured, at first at one z only, to find both the intercept and the slope of a line."),
        points=1,
        noise=0.0,
        seed=9,
    ),
    "f4-five": _line(
        N_("Five collinear points"),
        N_("d is measured, at first at five z and without noise, to find the intercept and slope of a line."),
        points=5,
        noise=0.0,
    ),
    "f5": _line(
        N_("Clustered points"),
        N_("d is measured at z that start in a tight cluster, to find the intercept and slope of a line."),
        spread=2.0,
    ),
}
UNEQUAL_LINES = {
    "unequal": synthetic(
        Case(
            N_("Unequal errors"),
            _unequal,
            {"seed": 2},
            N_("d is measured at 24 z, every third with the smallest error, to find the line d = 2 + z."),
            LINE,
            ("contrast",),
        )
    ),
    "f7": synthetic(
        Case(
            N_("Five data, one better"),
            _five_data,
            {"noise": 0.5},
            N_("d is measured at five z, the third with half the variance of the rest, to find the line d = 2 + z."),
            LINE,
        )
    ),
}
EDITED = Case(
    N_("Points in a table"),
    _edited,
    about=N_("You give d at each z, to find the intercept and slope of a line."),
    group=LINE,
    defined_by=("table",),
)
SEASONS = synthetic(
    Case(
        N_("Trend and seasons"),
        _seasons,
        {"seed": 5},
        about=N_("A station's height is measured monthly, to find its rise of 1.5 mm a year, its seasons and a step."),
        group=FIT,
        defined_by=("correlation",),
    )
)
LAYERS = synthetic(
    Case(
        N_("Four layers in a borehole"),
        _layers,
        {"seed": 2},
        N_("Waves are timed from the surface to 20 depths in a borehole, to find the slowness of four layers."),
        FIT,
    )
)
COLLINEAR = synthetic(
    Case(
        N_("Nearly collinear columns"),
        _collinear,
        {"noise": 0.1},
        N_("Twelve data each mix two similar curves, to find how much there is of each."),
        FIT,
        ("gap",),
    )
)
