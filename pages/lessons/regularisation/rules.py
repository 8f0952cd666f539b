"""Four rules on their own curves, against the best possible value."""

from typing import Any

import numpy as np
import streamlit as st

import inversion
from pages.ui import cache, charts, controls, layers, report, state, text
from pages.ui.data import take_turn
from pages.ui.layers import DATA, ESTIMATE, TRUTH, Axis
from pages.ui.priors import RULES
from pages.ui.report import Number

from . import RULE_STYLES, Setup, offer_choices

TITLE = "Rules"
DRAWS = 30
CHOSEN = {"damping": "The damping", "truncation": "The truncation"}


def _curve(rule: str, curves: inversion.Curves) -> tuple[Any, Any]:
    if rule == "lcurve":
        return curves.misfit, curves.penalty
    return curves.parameter, {
        "discrepancy": lambda: curves.misfit,
        "gcv": lambda: curves.gcv,
        "whiteness": lambda: curves.whiteness,
    }[rule]()


def _trial(setup: Setup, truncation: bool) -> None:
    problem, seed = setup.data.problem, int(state.now().shown["seed"])
    take_turn(DRAWS * problem.G.shape[0] * problem.G.shape[1] / 10)
    key = (setup.data.key, setup.prior, problem.noise, seed, truncation)
    ratios = cache.latest(
        "trial", key, lambda: setup.family.trial(problem.truth, draws=DRAWS, seed=seed, truncation=truncation)
    )
    draws = np.arange(1, DRAWS + 1)
    drawn = [
        layers.points(draws, values, RULES[rule], RULE_STYLES[rule][0], shape=RULE_STYLES[rule][1])
        for rule, values in ratios.items()
    ]
    axes = Axis("Noise draw", whole=True), Axis("Error over the least possible", log=True)
    charts.plot(
        [layers.level(1, "Best possible", TRUTH), *drawn],
        *axes,
        "Each rule over many noise draws",
        title=f"{DRAWS} noise draws",
        height=180,
    )
    answered = {rule: values[~np.isnan(values)] for rule, values in ratios.items()}
    text.table(
        ["Rule", "No answer", "Over twice the best error", "Median ratio"],
        [
            [RULES[rule], DRAWS - len(v), int(np.sum(v > 2)), text.number(np.median(v), 3) if len(v) else "none"]
            for rule, v in answered.items()
        ],
    )


def uses_damping() -> bool:
    return controls.peek("choose", "damping", controls.among(CHOSEN)) == "damping"


def show(setup: Setup) -> None:
    setup = setup.linear()
    problem, family, top = setup.data.problem, setup.family, state.now().top
    name = controls.choice("choose", "Let the rules choose", CHOSEN, where=top)
    truncation, count = name == "truncation", len(family.singular_values)
    value: Any = (
        controls.slider("truncation", "Truncation (values kept)", 0, count, count // 2, where=top)
        if truncation
        else setup.damping
    )
    fit = family.truncate(value) if truncation else setup.fit
    many = problem.truth is not None and controls.toggle("trial", f"Try the rules on {DRAWS} noise draws", where=top)
    curves, here = family.curves(truncation=truncation), family.curves([value], truncation=truncation)
    bend = curves if truncation else setup.l_curve()
    choices = {rule: family.choose(rule, truncation=truncation) for rule in RULES}
    across = Axis("Values kept", whole=True) if truncation else Axis("Damping ε", log=True)
    heights = {"discrepancy": "Misfit ‖e‖", "lcurve": "Penalty", "gcv": "GCV", "whiteness": "Distance from white"}
    best = None if problem.truth is None else family.best(problem.truth, truncation=truncation)
    ideal = [] if best is None or best.value is None else [best.value]
    above = st.container() if many and problem.sigma is not None else None
    place = charts.row(4)
    for rule, choice in choices.items():
        found = slice(int(choice.value is not None))
        x, y = _curve(
            rule, family.curves([choice.value or 0 if truncation else choice.value or 1], truncation=truncation)
        )
        drawn = [
            layers.line(*_curve(rule, bend if rule == "lcurve" else curves), "", DATA),
            layers.marker(x[found], y[found], "", *RULE_STYLES[rule]),
            layers.points(*_curve(rule, here), "", ESTIMATE),
        ]
        drawn += [layers.upright(ideal, "", TRUTH)] * (rule != "lcurve")
        if rule == "discrepancy":
            level = 1.0 if setup.prior.weighted and problem.sigma is not None else problem.noise
            drawn.append(layers.level([level * np.sqrt(len(problem.d))] if level else []))
        with place:
            axes = (
                Axis("Misfit ‖e‖", log=True) if rule == "lcurve" else across,
                Axis(heights[rule], log=rule != "whiteness"),
            )
            charts.plot(drawn, *axes, f"The curve of the {RULES[rule]} rule", title=RULES[rule], height=220)

    flag = ", truncation=True" * truncation
    numbers = [
        Number(f"{RULES[rule]}{' ε' * (not truncation)}", c.value, f"family.choose({rule!r}{flag}).value")
        for rule, c in choices.items()
        if c.value is not None
    ]
    lines = {RULES[rule]: choice for rule, choice in choices.items()}
    if best:
        lines["Best possible"] = best
        numbers += [
            Number("Best possible" + " ε" * (not truncation), best.value, f"family.best(problem.truth{flag}).value")
        ] * (best.value is not None)
    reading = (
        "The blue dot is the slider's value, "
        "and the larger mark is each rule's."
        + " The green line is the best value." * bool(ideal)
        + " The grey dashes are the misfit that the noise explains." * (problem.sigma is not None)
        + "\n"
    )
    picked = {label: choice.value for label, choice in lines.items() if choice.value is not None}
    if picked and problem.truth is not None:
        models = family.models(family.curves(list(picked.values()), truncation=truncation))
        errors = (
            f"{inversion.rms(model, problem.truth):.3g} ({label})" for label, model in zip(picked, models, strict=True)
        )
        reading += f"\nThe RMS errors of their models are {', '.join(errors)}.\n"
    reading += "".join(f"\n- **{label}.** {choice.message}" for label, choice in lines.items() if choice.value is None)
    if problem.sigma is None and problem.truth is not None:
        reading += "\n\nThere is no noise for the rules to find: raise the Noise slider."
    code = f"{setup.family_code}\nfit = family.{'truncate' if truncation else 'solve'}({value!r})"
    report.show(setup.data, reading, code, numbers, fit)
    offer_choices(choices, name)
    if above:  # filled last, so that the rest of the page need not wait for it
        with above:
            _trial(setup, truncation)
