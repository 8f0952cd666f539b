"""A curve through a known point, exactly and softly."""

import numpy as np

from pages.ui import charts, controls, fits, layers, report, state, text
from pages.ui.data import Data
from pages.ui.layers import ESTIMATE, FOURTH, OTHER, THIRD
from pages.ui.report import Number

from . import model

TITLE = "Known point"


def show(data: Data) -> None:
    problem, base = data.problem, data.base
    usual = (
        (8.0, 6.0)
        if problem.truth is not None
        else (float(base.x.min()), float(base.d.mean()))
        if fits.is_curve(base)
        else (0, 0)
    )
    gamma = controls.log_slider(
        "gamma",
        "Weight γ of the soft constraint",
        (-2, 4),
        5.0,
        where=state.now().top,
        help="The larger γ, the harder the pull to the point.",
    )
    top = state.now().top
    point = (
        controls.real("z0", "z of the known point", usual[0], where=top),
        controls.real("d0", "d of the known point", usual[1], where=top),
    )
    chosen = model(problem, needs_curve=True)
    exact, exact_call = chosen.fit(through=point)
    soft, soft_call = chosen.fit(through=point, equality_weight=gamma)
    x = fits.across(problem, point[0])
    free = (
        [layers.line(x, chosen.fit()[0].predict(x).value, "Free", THIRD)]
        if len(np.unique(problem.x[:1000])) > len(exact.model)
        else []
    )
    drawn = [
        *free,
        layers.line(x, soft.predict(x).value, "Soft", OTHER),
        layers.line(x, exact.predict(x).value, "Exact", ESTIMATE),
        layers.points(problem.x, problem.d, "Data"),
        layers.marker(*point, "Known point", FOURTH),
    ]
    charts.plot(drawn, *chosen.axes, "The free, soft and exact fits with the known point", height=290)
    assert exact.multipliers is not None
    miss = soft.predict([point[0]]).value[0] - point[1]
    reading = (
        f"With γ = {text.number(gamma)} the soft curve misses the point by {text.number(abs(miss), 3)}; "
        "as γ grows it tends to "
        "the exact one. The multiplier λ is the force with which the data pull the exact curve off the point."
    )
    reading += " This point is only an example: set yours in the sidebar." * (problem.truth is None and point == usual)
    numbers = [
        *(number._replace(label=f"{number.label}, exact") for number in chosen.numbers(exact, "exact")),
        Number("Multiplier λ", exact.multipliers[0], "exact.multipliers[0]"),
        Number("Soft curve − point", miss, f"soft.predict([{point[0]!r}]).value[0] - {point[1]!r}"),
    ]
    report.show(data, reading, f"exact = {exact_call}\nsoft = {soft_call}", numbers, exact, chosen.names)
