"""The solution beside its L-curve."""

import numpy as np

from pages.ui import controls, explorer, figures, layers, report, state
from pages.ui.explorer import Panel
from pages.ui.layers import DATA, ESTIMATE, Axis
from pages.ui.priors import RULES
from pages.ui.report import Number

from . import RULE_STYLES, Setup, offer_choices

TITLE = "Solution"


def _dampings(setup: Setup) -> list[float]:
    """Round values over the singular values, where the curve moves."""
    high = setup.family.singular_values[0]
    low = max(setup.family.singular_values[-1] / 3, 1e-7 * high)
    powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 3)
    return [
        value for power in powers for step in controls.DECADE if low <= (value := float(f"{step}e{power}")) <= 3 * high
    ]


def show(setup: Setup) -> None:
    problem, family, fit, page = setup.data.problem, setup.family, setup.fit, state.now().page
    curves, here = (
        family.curves(_dampings(setup) if len(family.singular_values) else None),
        family.curves([setup.damping]),
    )
    choices = {rule: family.choose(rule) for rule in RULES}
    marks = []
    for rule, choice in choices.items():
        point = family.curves([choice.value or 1])
        found = slice(int(choice.value is not None))
        marks.append(
            layers.points(
                point.misfit[found],
                point.penalty[found],
                RULES[rule],
                RULE_STYLES[rule][0],
                size=260,
                filled=False,
                strokeWidth=1.8,
                shape=RULE_STYLES[rule][1],
            )
        )
    # A damping beyond the drawn curve is marked at its end.
    current = family.curves([np.clip(setup.damping, curves.parameter[0], curves.parameter[-1])])
    curve = Panel(
        [
            layers.line(curves.misfit, curves.penalty, "", DATA),
            *marks,
            layers.points(current.misfit, current.penalty, "This ε", ESTIMATE, size=80),
        ],
        Axis("Misfit ‖e‖", log=True),
        Axis("Penalty ‖D(m − reference)‖", log=True),
    )
    if problem.grid or len(fit.model) > layers.MOST_DRAWN:
        figures.beside_curve(problem, fit.model, curve, "L-curve")
        hint = ""
    else:
        z, x, y = figures.model_axes(problem)
        samples = (
            [layers.points(problem.x, problem.d, "Data")]
            if problem.operator is not None and problem.x is not None
            else []
        )
        solution = Panel(
            [*figures.truth(problem), figures.profile(problem, fit.model, "Estimate", ESTIMATE), *samples], x, y
        )
        labels = [f"Click for ε = {value:g}" for value in curves.parameter]
        members = {"x": curves.misfit, "y": curves.penalty, "value": curves.parameter, "label": labels}
        alt = "The regularised solution, and the L-curve"
        explorer.show(
            solution, curve, z, family.models(curves), members, lambda value: page.set(damping=float(value)), alt
        )
        hint = " Point at the L-curve to preview another ε, and click to take it."

    if setup.options:
        reading = (
            "The estimate obeys the bounds or total variation. The L-curve, "
            "its previews and the rules are those of the linear problem."
        )
    else:
        reading = (
            f"The filter factors add up to **{here.filters.sum():.1f} of {len(family.singular_values)}**: "
            "so many components come from the data."
        )
        if here.filters.min() > 0.9999:
            reading += " That is the limit of small ε: the best fit, with the least penalty."
        reading += hint
    numbers = [
        Number("Damping ε", setup.damping, repr(setup.damping)),
        report.misfit(fit),
    ]
    if fit.a_priori:
        numbers.append(Number(f"χ² (N = {len(problem.d)})", fit.chi2, "fit.chi2"))
    numbers += report.quality(problem, fit)
    report.show(setup.data, reading, setup.code, numbers, fit)
    offer_choices(choices, "damping")
