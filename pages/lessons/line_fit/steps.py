"""The normal equations, with the current numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

import streamlit as st

import inversion
from inversion import Estimate, InversionError
from inversion._teaching import NormalEquations
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.text import markup
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .model import Model, choose_model

TITLE = N_("Steps")


@dataclass(frozen=True)
class Result:
    model: Model
    unequal: bool  # whether there are weights that do not cancel
    normal: NormalEquations
    fit: Estimate | InversionError  # the first two steps are shown even when the third fails


def settings(controls: Controls, case: Case) -> Call[Result]:
    problem = case.build(controls).problem
    return Call(compute, choose_model(controls, problem, errors=False))


def compute(model: Model) -> Result:
    problem = model.problem
    unequal = model.weighted and not problem.noise
    normal = inversion.normal_equations(model.matrix(), problem.d, problem.sigma if unequal else None)
    try:
        return Result(model, unequal, normal, model.fit())
    except InversionError as error:
        return Result(model, unequal, normal, error)


def numbers(result: Result) -> Numbers:
    if isinstance(result.fit, InversionError):
        return
    yield from result.model.first_two(result.fit.model)
    label = _("Condition number of GᵀWG") if result.unequal else _("Condition number of GᵀG")
    yield label, result.normal.condition_number


def _rounding(normal: NormalEquations, fit: Estimate) -> Iterator[Finding]:
    """What forming the normal equations has cost."""
    if normal.singular:
        yield Finding("Here it is too large for floating point even to measure, so the value shown is no guide.")
    if normal.model is None:
        yield Finding("Solved as they stand, they give no answer.")
        return
    gap, length = inversion.distance(normal.model, fit.model), inversion.distance(fit.model)
    if gap > 1e-10 * length > 0:
        yield Finding("Solved as they stand, they miss m by **{share:.1n}** of its length.", share=gap / length)
    elif gap <= 1e-10 * length:
        yield Finding("Solved as they stand, they still give m to within 1e−10 of its length.")


def findings(result: Result) -> Iterator[Finding]:
    if isinstance(result.fit, InversionError):
        return
    data, count = len(result.fit.residuals), len(result.fit.model)
    if data > count:
        yield Finding("{data} equations have become {count}.", data=data, count=count)
    else:
        yield Finding("There are as many equations as unknowns, before and after.")
    if result.unequal:
        yield Finding("Their condition number is the square of that of G with each row divided by its σ.")
    else:
        yield Finding("Their condition number is the square of that of G.")
    yield from _rounding(result.normal, result.fit)
    yield Finding("The m shown comes from a QR factorisation, which never forms GᵀG.")
    yield from cautions(result.fit.notes)


def draw(screen: Screen, result: Result) -> None:
    problem, normal = result.model.problem, result.normal
    W = "W" if result.unequal else ""
    left, right = st.columns(2)
    with left:
        st.markdown(_("**1. One row of G for each point**"))
        screen.equations(
            f"G = {markup.matrix(result.model.matrix(), most=6, across=4)}", f"d = {markup.matrix(problem.d, most=6)}"
        )
    with right:
        if result.unequal:
            st.markdown(_("**2. Multiply both by Gᵀ**, with W = diag(1/σ²)"))
        else:
            st.markdown(_("**2. Multiply both by Gᵀ**"))
        screen.equations(
            f"G^T {W} G = {markup.matrix(normal.matrix, most=3)}", f"G^T {W} d = {markup.matrix(normal.vector, most=4)}"
        )
        if isinstance(result.fit, InversionError):
            raise result.fit
        st.markdown(_("**3. Solve**"))
        screen.equations(f"m = (G^T {W} G)^{{-1}} G^T {W} d = {markup.matrix(result.fit.model, most=4)}")
    screen.report(problem, result.fit, result.model.names)
