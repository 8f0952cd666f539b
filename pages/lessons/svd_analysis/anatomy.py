"""U, S and V, the rank, and the verdict."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

from inversion import SVD, Estimate, Problem
from inversion._svd.verdicts import Verdict
from inversion._types import Array
from pages.charts import layers, maps, plots
from pages.charts.layers import DATA, ESTIMATE, FOURTH, THIRD, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.text import markup
from pages.text.findings import Bullet, Finding
from pages.text.translation import N_, _

from .analysis import analyse, require_squares
from .remarks import set_to_zero

TITLE = N_("U, S, V")
MOST_WRITTEN = 6
MOST_MAPPED = 20
"""In a map of a larger S, the diagonal is too thin to see."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    factors: tuple[Array, Array, Array]
    verdict: Verdict
    fit: Estimate


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, parts = analyse(controls, case.build(controls))
    require_squares(controls, data)
    factors = controls.steps.run("factors", Call(full_factors, parts).shared(("whole", data.key, parts.rank)))
    return Call(compute, data.problem, parts, factors)


def full_factors(parts: SVD) -> tuple[Array, Array, Array]:
    """U, S and V, with the null vectors that make U and V square."""
    r = parts.rank
    U = np.hstack([parts.U[:, :r], parts.data_null_space])
    V = np.hstack([parts.V[:, :r], parts.model_null_space])
    S = np.zeros((len(U), len(V)))
    S[:r, :r] = np.diag(parts.singular_values[:r])
    return U, S, V


def compute(problem: Problem, parts: SVD, factors: tuple[Array, Array, Array]) -> Result:
    fit = parts.solve(problem.d, noise=problem.noise)
    return Result(problem, parts, factors, parts.verdict(problem.d), fit)


def numbers(result: Result) -> Numbers:
    parts = result.parts
    yield _("Rank"), parts.rank
    yield _("Condition number"), parts.condition_number
    yield "s₁", parts.singular_values[0]
    yield "sᵣ", parts.singular_values[parts.rank - 1]


def findings(result: Result) -> Iterator[Finding]:
    verdict = result.verdict
    for note in (verdict.regime, verdict.uniqueness, verdict.stability, verdict.fit):
        yield Bullet.quote(note)
    for note in result.parts.notes:
        yield Bullet.quote(note, bold=True)
    yield from set_to_zero(result.parts)


def _map_factors(screen: Screen, result: Result) -> None:
    U, S, V = result.factors
    cut = layers.upright(result.parts.rank + 0.5, "", THIRD)
    if max(result.problem.G.shape) > MOST_MAPPED:
        middle = _spectrum(result.parts, _("The diagonal of S"))
    else:
        middle = maps.matrix(S, "S", _("Row"), _("Column"), cut, height=220)
    screen.row(
        maps.matrix(U, "U = [Uᵣ | U₀]", _("Datum"), _("Column"), cut, height=220),
        middle,
        maps.matrix(V, "V = [Vᵣ | V₀]", _("Parameter"), _("Column"), cut, height=220),
    )
    st.caption(
        _(
            "The dashed line in a matrix is the rank: any columns to its right are null vectors. "
            "S is zero but for its diagonal, which holds the singular values above the tolerance."
        )
    )


def _spectrum(parts: SVD, title: str = "") -> Chart:
    r, values = parts.rank, parts.singular_values
    counts = np.arange(1.0, len(values) + 1)
    floor = 1e-2 * min(parts.tolerance, 1e-16 * values[0])  # a logarithmic axis has no place for an exact zero
    drawn = [
        layers.level(parts.tolerance, _("Tolerance"), FOURTH),
        layers.points(counts[:r], values[:r], _("Above it"), ESTIMATE, size=25),
        layers.points(counts[r:], np.maximum(values[r:], floor), _("Zero"), DATA, size=25),
    ]
    axes = Axis(_("Number"), whole=True), Axis(_("Singular value"), log=True)
    return plots.plot(drawn, *axes, _("The singular values and the tolerance"), title=title, height=170)


def draw(screen: Screen, result: Result) -> None:
    if max(result.problem.G.shape) <= MOST_WRITTEN:
        U, S, V = (markup.matrix(factor, split=result.parts.rank, clean=True) for factor in result.factors)
        screen.equations(f"U = [U_r | U_0] = {U}", f"S = {S}", f"V = [V_r | V_0] = {V}")
    else:
        _map_factors(screen, result)
    if max(result.problem.G.shape) > MOST_MAPPED:
        screen.report(result.problem, result.fit)
        return
    left, right = st.columns([3, 2])
    with right:
        screen.plot(_spectrum(result.parts))
    with left:
        screen.report(result.problem, result.fit)
