"""Several dampings side by side, each beside what the normal equations make of it."""

from typing import Any

import streamlit as st

import inversion
from pages.ui import charts, controls, figures, layers, priors, report, state, text
from pages.ui.data import require_dense
from pages.ui.layers import ESTIMATE, FOURTH, MORE, OTHER, THIRD
from pages.ui.report import Number

from . import Setup

TITLE = "Side by side"
COLOURS = (OTHER, ESTIMATE, THIRD, FOURTH, *MORE)


def _normal(setup: Setup, damping: float) -> list[str | float]:
    problem = setup.data.problem
    found = inversion.normal_equations(problem.G, problem.d, damping=damping)
    size = (
        "breaks down"
        if found.model is None
        else inversion.distance(found.model, 0 if problem.truth is None else problem.truth)
    )
    return [size, text.number(found.condition_number, 2) + " (singular)" * found.singular]


def uses_damping() -> bool:
    return not controls.peek("dampings", "", str).strip()


def show(setup: Setup) -> None:
    problem = setup.data.problem
    entry = controls.text(
        "dampings",
        "Dampings to compare",
        where=state.now().top,
        help="Up to six. Leave it empty for a tenth, once and ten times the slider's ε.",
    )
    dampings = (
        inversion.parse_matrix(entry).ravel().tolist()[:6]
        if entry.strip()
        else [setup.damping * k for k in (0.1, 1, 10)]
    )
    fits = [setup.solve(damping) for damping in dampings]
    above = st.container()
    if problem.grid:
        figures.against_truth(problem, [(f"ε = {e:g}", fit.model) for e, fit in zip(dampings, fits, strict=True)])
    else:
        names = [f"ε = {damping:.3g}" for damping in dampings] if entry.strip() else ["ε / 10", "ε", "10 ε"]
        drawn = [
            figures.profile(problem, fit.model, name, colour)
            for fit, name, colour in zip(fits, names, COLOURS, strict=False)
        ]
        drawn += (
            [layers.points(problem.x, problem.d, "Data")]
            if problem.operator is not None and problem.x is not None
            else []
        )
        charts.plot(
            [*figures.truth(problem), *drawn],
            *figures.model_axes(problem)[1:],
            "The solution for several dampings",
            height=250,
        )

    known = problem.truth is not None
    label, truth, truth_code = (
        ("Error ‖m − truth‖", problem.truth, ", problem.truth") if known else ("Length ‖m‖", 0, "")
    )
    header = ["ε", "Misfit ‖e‖", label, "The same, RMS"]
    rows: list[list[Any]] = [
        [e, inversion.distance(f.residuals), inversion.distance(f.model, truth), inversion.rms(f.model, truth)]
        for e, f in zip(dampings, fits, strict=True)
    ]
    reading = "More damping never lowers the misfit."
    if entry.strip():
        st.caption("These are the dampings listed in the sidebar. Empty that list to follow the slider instead.")
    if known:
        reading += f" Of these, ε = {min(rows, key=lambda row: row[2])[0]:g} comes closest to the truth."
    if problem.z is not None and 25 in problem.z and problem.operator is not None:
        header.append("m at z = 25")
        rows = [[*row, fit.model[list(problem.z).index(25)]] for row, fit in zip(rows, fits, strict=True)]
    if setup.prior == priors.Prior() and not setup.options and problem.G.shape[1] <= 100:
        require_dense(problem, side=problem.G.shape[1])
        header += [f"{label.split()[0]} by the normal equations", "Their condition number"]
        rows = [[*row, *_normal(setup, damping)] for row, damping in zip(rows, dampings, strict=True)]
        reading += (
            " Where GᵀG + ε²I is singular in floating point, the normal equations return rounding error, "
            "and the SVD does not."
        )
    with above if problem.grid else st.container():
        text.table(header, rows)
    code = f"{setup.family_code}\nfits = [family.solve(damping{setup.options_code}) for damping in {dampings}]"
    numbers = [
        Number(
            f"{label.split()[0]} at ε = {dampings[at]:g}",
            rows[at][2],
            f"inversion.distance(fits[{at}].model{truth_code})",
        )
        for at in range(len(rows))
    ]
    report.show(setup.data, reading, code, numbers, fits[len(fits) // 2])
