"""Tikhonov beside truncated SVD, with their filter factors."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, figures, layers, report, state, text
from pages.ui.layers import ESTIMATE, OTHER, Axis
from pages.ui.report import Number

from . import Setup

TITLE = "Filters"


def show(setup: Setup) -> None:
    setup = setup.linear()
    problem, family = setup.data.problem, setup.family
    values = family.singular_values
    matching = int(np.sum(values >= setup.damping))
    kept = controls.slider("truncation", "Truncation (values kept)", 0, len(values), matching, where=state.now().top)
    cut = family.truncate(kept)
    places = st.columns(3 if problem.grid else [3, 2])
    if problem.grid:
        for place, fit, title in zip(places, (setup.fit, cut), ("Tikhonov", "Truncated SVD"), strict=False):
            with place:
                figures.model(
                    problem, fit.model, title, colours=figures.scale(problem, setup.fit.model, cut.model), height=340
                )
    else:
        with places[0]:
            drawn = [
                figures.profile(problem, cut.model, "Truncated SVD", OTHER),
                figures.profile(problem, setup.fit.model, "Tikhonov", ESTIMATE),
            ]
            charts.plot([*figures.truth(problem), *drawn], *figures.model_axes(problem)[1:], "The two solutions")
    with places[-1]:
        numbers = np.arange(1, len(values) + 1)
        drawn = [
            layers.line(
                numbers, family.curves([kept], truncation=True).filters[0], "Truncated SVD", OTHER, interpolate="step"
            ),
            layers.line(numbers, family.curves([setup.damping]).filters[0], "Tikhonov", point=len(values) <= 30),
        ]
        charts.plot(
            drawn,
            Axis("Number of the singular value", whole=True),
            Axis("Filter factor", span=(-0.04, 1.04)),
            "The filter factors",
        )
    reading = (
        "Truncation keeps every value here."
        if kept == len(values)
        else f"Truncation cuts sharply after {text.count(kept, 'value')}."
    )
    if matching == len(values):
        crossing = "but this ε is below every s, so all its factors are above one half"
    elif matching:
        crossing = f"which is after value **{matching}**"
    else:
        crossing = "but this ε is above every s, so all its factors are below one half"
    reading += f" Tikhonov fades out gently, passing one half where s = ε, {crossing}.{report.cautions(cut)}"
    what, code = (
        ("RMS error", "inversion.rms({}.model, problem.truth)")
        if problem.truth is not None
        else ("Misfit", "inversion.distance({}.residuals)")
    )
    shown = [
        Number(
            f"{what}, {title}",
            inversion.distance(fit.residuals) if problem.truth is None else inversion.rms(fit.model, problem.truth),
            code.format(name),
        )
        for title, name, fit in (("Tikhonov", "fit", setup.fit), ("truncated", "cut", cut))
    ]
    report.show(setup.data, reading, f"{setup.code}\ncut = family.truncate({kept})", shown, setup.fit)
