"""The points that this page fits."""

import numpy as np

import inversion
from inversion import InversionError, Problem
from pages.frame import editor
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.sources import own_data, presets
from pages.text.translation import N_, _


def drawn(controls: Controls) -> Data:
    noise, seed = controls.noise(0.5, 2.0, draws_more=True)
    points = controls.slider("points", _("Number of points"), 1, 200, 30)
    spread = controls.slider("spread", _("Spread of z"), 0.2, 10.0, 10.0, 0.2)
    outliers = controls.slider("outliers", _("Outliers"), 0, 10, 0)
    data = presets.made(
        controls, Call(inversion.cases.line, points, noise, spread=spread, outliers=outliers, seed=seed)
    )
    page = controls.page

    def edit() -> None:
        rows = np.column_stack([np.asarray(data.problem.x), data.problem.d])
        page.restart(case="edited", table=editor.spell_rows(rows.round(3)))

    controls.more.button(_("Edit these points"), on_click=edit)
    return data


def line_through(z: list[float], d: list[float]) -> Problem:
    G = np.vander(z, 2, increasing=True)
    return Problem(G, np.array(d), x=np.array(z), labels={"x": "z", "d": "d"}, names=(_("Intercept"), _("Slope")))


def edited(controls: Controls) -> Data:
    example = [(1, 3.2), (3, 4.6), (5, 7.3), (7, 8.8), (9, 11.1)]
    rows = editor.table(controls, "table", ("z", "d"), example, _("Change, add or delete points."))
    if not len(rows):
        raise InversionError("The table has no complete row. Add a point.", kind="no_points")
    z, d = rows.T.tolist()
    return presets.add_noise(controls, presets.made(controls, Call(line_through, z, d)))


def uploaded(controls: Controls) -> Data:
    return presets.add_noise(controls, own_data.table(controls))


CASES = {
    "f1": Case(N_("F1: a line"), drawn),
    "f2": Case(N_("F2: outliers"), drawn, {"outliers": 4, "view": "norms", "seed": 4}),
    "f3": Case(N_("F3: a known point"), drawn, {"view": "point"}),
    "f4": Case(N_("F4: one point"), drawn, {"points": 1, "noise": 0.0, "view": "one", "seed": 9}),
    "f4-five": Case(N_("F4: five collinear points"), drawn, {"points": 5, "noise": 0.0, "view": "one", "used": 5}),
    "f5": Case(N_("F5: clustered z"), drawn, {"spread": 2.0, "view": "uncertainty"}),
    "edited": Case(N_("Points in a table"), edited),
    "own": Case(N_("Your own table"), uploaded),
}
