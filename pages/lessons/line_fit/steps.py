"""The normal equations, with the current numbers."""

import streamlit as st

import inversion
from pages.ui import report, text
from pages.ui.data import Data
from pages.ui.report import Number

from . import model

TITLE = "Steps"


def show(data: Data) -> None:
    problem = data.problem
    chosen = model(problem, errors=False)
    G, code = chosen.matrix()
    unequal = chosen.weighted and not problem.noise  # equal weights cancel
    steps = inversion.normal_equations(G, problem.d, problem.sigma if unequal else None)
    W = "W" * unequal
    left, right = st.columns(2)
    with left:
        st.markdown("**1. One row of G for each point**")
        text.equations(
            f"G = {text.matrix(G, most=6, across=4)}",
            f"d = {text.matrix(problem.d, most=6)}",
        )
    with right:
        st.markdown("**2. Multiply both by Gᵀ**" + (", with W = diag(1/σ²)" if unequal else ""))
        text.equations(
            f"G^T {W} G = {text.matrix(steps.matrix, most=3)}", f"G^T {W} d = {text.matrix(steps.vector, most=4)}"
        )
        fit, call = chosen.fit()
        st.markdown("**3. Solve**")
        text.equations(f"m = (G^T {W} G)^{{-1}} G^T {W} d = {text.matrix(fit.model, most=4)}")
    reading = (
        f"{len(problem.d):,} equations have become {len(fit.model)}. "
        "Their condition number is the square of that of G, so "
        + (
            "here floating point cannot solve them at all."
            if steps.singular
            else "they magnify rounding errors more than need be."
        )
        + " The m shown comes from a QR factorisation, which never forms GᵀG."
    )
    code += f"\nsteps = inversion.normal_equations(G, problem.d{', problem.sigma' * unequal})\nfit = {call}"
    numbers = [
        *chosen.numbers(fit),
        Number("Condition number of GᵀG", steps.condition_number, "steps.condition_number"),
    ]
    report.show(data, reading, code, numbers, fit, chosen.names)
