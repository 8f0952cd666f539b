"""The solution beside its L-curve."""

from pages.ui import explorer, figures, layers, report, state
from pages.ui.explorer import Panel
from pages.ui.layers import DATA, ESTIMATE, Axis
from pages.ui.priors import RULES
from pages.ui.report import Number

from . import RULE_STYLES, Setup, offer_choices

TITLE = "Solution"


def show(setup: Setup) -> None:
    problem, family, fit, page = setup.data.problem, setup.family, setup.fit, state.now().page
    curves, here = setup.l_curve(), family.curves([setup.damping])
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
    on_curve = (curves.parameter[0] / 1.4 <= here.parameter) & (here.parameter <= 1.4 * curves.parameter[-1])
    curve = Panel(
        [
            layers.line(curves.misfit, curves.penalty, "", DATA),
            *marks,
            layers.points(here.misfit[on_curve], here.penalty[on_curve], "This ε", ESTIMATE, size=80),
        ],
        Axis("Misfit ‖e‖", log=True),
        Axis("Penalty ‖D(m − reference)‖", log=True),
    )
    labels = [f"Click for ε = {value:g}" for value in curves.parameter]
    members = {"x": curves.misfit, "y": curves.penalty, "value": curves.parameter, "label": labels}

    def pick(value: float) -> None:
        page.set(damping=float(value))

    if problem.grid or len(fit.model) > layers.MOST_DRAWN:
        figures.beside_curve(problem, fit.model, curve, "L-curve", members, pick)
        hint = " Click the L-curve to take another ε."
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
        alt = "The regularised solution, and the L-curve"
        explorer.show(solution, curve, z, family.models(curves), members, setup.damping, pick, alt)
        hint = " Point at the L-curve to preview another ε, and click to take it."

    if setup.options:
        reading = (
            "The estimate obeys the bounds or total variation. The L-curve, "
            "its previews and the rules are those of the linear problem."
        )
    else:
        decided = max(len(problem.d) - fit.degrees_of_freedom, 0)
        reading = (
            f"In effect the data decide **{decided:.1f} of {len(fit.model):,}** parameters, and the prior the rest."
        )
        if here.filters.min() > 0.9999:
            reading += " That is the limit of small ε: the best fit, with the least penalty."
        reading += hint
    reading += " This ε lies beyond the drawn part of the curve." * (not on_curve[0])
    numbers = [
        Number("Damping ε", setup.damping, repr(setup.damping)),
        report.misfit(fit),
    ]
    if fit.a_priori:
        numbers.append(Number(f"χ² (N = {len(problem.d)})", fit.chi2, "fit.chi2"))
    numbers += report.quality(problem, fit)
    report.show(setup.data, reading, setup.code, numbers, fit)
    offer_choices(choices, "damping")
