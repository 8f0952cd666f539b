"""What is determined, what is free, and the smaller system that is left."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion import SVD, Estimate, Problem
from inversion._types import Array
from pages.charts import figures, maps
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import in_model_units
from pages.text import markup
from pages.text.findings import Finding, Markdown, Paragraph, cautions
from pages.text.translation import N_, _, decimals, told

from .analysis import analyse, require_squares
from .remarks import growth, set_to_zero

TITLE = N_("Combinations")
MOST_WRITTEN = 6
"""The longest side of a G whose smaller system and inverse are written out."""
MOST_LEGIBLE = 1e6
"""Beside a larger coefficient, `inversion.describe` leaves out the leading 1."""
MOST_LISTED, MOST_TERMS = 16, 8


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    fit: Estimate  # of the parameters m
    combined: Estimate  # of the determined combinations p


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, parts = analyse(controls, case.build(controls))
    require_squares(controls, data)
    smaller = controls.steps.run("smaller", Call(smaller_system, parts).shared(("smaller", data.key, parts.rank)))
    return Call(compute, data.problem, parts, smaller)


def smaller_system(parts: SVD) -> SVD:
    """The SVD of G′, whose parameters are the determined combinations."""
    return inversion.svd(parts.reparametrised)


def compute(problem: Problem, parts: SVD, smaller: SVD) -> Result:
    fit = parts.solve(problem.d, noise=problem.noise)
    combined = smaller.solve(problem.d, noise=problem.noise)
    return Result(problem, parts, fit, combined)


def is_too_long(parts: SVD) -> bool:
    """Whether the combinations are better drawn than written."""
    rows = abs(parts.determined)
    if rows.shape[1] <= MOST_LISTED or parts.rank == rows.shape[1]:
        return False
    terms = np.sum(rows > 1e-10, axis=1)
    return bool(rows.max() >= MOST_LEGIBLE or np.median(terms) > MOST_TERMS)


def numbers(result: Result) -> Numbers:
    if is_too_long(result.parts):
        yield _("Determined"), result.parts.rank
        yield _("Not determined"), len(result.fit.model) - result.parts.rank
        yield _("Redundant data"), len(result.problem.d) - result.parts.rank
        return
    for row, value in zip(result.parts.determined[:4], result.combined.model, strict=False):
        yield decimals(told(inversion.describe(row, most=3))), in_model_units(result.problem, value)


def _has_unwritten_terms(rows: Array) -> bool:
    shares = abs(rows) / abs(rows).max(axis=1, keepdims=True, initial=1e-300)
    return bool(((shares > 1e-10) & (shares <= 1 / MOST_LEGIBLE)).any())


def _legibility(parts: SVD) -> Iterator[Finding]:
    largest = float(abs(parts.determined).max())
    if largest >= MOST_LEGIBLE:
        yield Finding(
            "**These combinations are too lopsided to read:** a coefficient reaches {largest:.1n} beside a leading "
            "1, and terms below a millionth of the largest are not written. The Vectors view shows what the data "
            "determine.",
            largest=largest,
        )
    elif _has_unwritten_terms(parts.determined) or _has_unwritten_terms(parts.undetermined):
        yield Finding("**Terms below a millionth of the largest are not written**, though they are not zero.")


def findings(result: Result) -> Iterator[Finding]:
    parts = result.parts
    if is_too_long(parts):
        yield Finding(
            "These combinations are too long or too lopsided to read, so three are drawn: each is the sum of the "
            "parameters with these weights. Adding the last pattern to a model changes no datum beyond the tolerance."
        )
        yield growth(parts, parts.rank)
        yield from cautions(parts.notes)
        yield from set_to_zero(parts)
        return
    if parts.rank == len(result.fit.model):
        yield Finding(
            "Every parameter is determined on its own, so there is nothing to combine. That says nothing of how *well*."
        )
        yield growth(parts, parts.rank)
    else:
        yield from _legibility(parts)
        yield Finding.plural(
            "Take the {count} determined combination as the new parameter p.",
            "Take the {count} determined combinations as new parameters p.",
            parts.rank,
        )
        yield Finding("The smaller system G′p = d has one least-squares answer, and needs no prior.")
    yield from cautions(parts.notes, result.fit.notes, result.combined.notes)
    if max(result.problem.G.shape) <= MOST_WRITTEN:
        yield Paragraph(
            "$G' = {smaller}$, and the generalised inverse of G is ${inverse}$.",
            smaller=Markdown(markup.matrix(parts.reparametrised, clean=True)),
            inverse=Markdown(markup.matrix(result.fit.generalised_inverse, clean=True)),
        )
    yield from set_to_zero(parts)
    if parts.rank > 4:
        yield Paragraph("The estimates of the first four determined combinations:")
    else:
        yield Paragraph("The estimate of each determined combination:")


def _listed(title: str, rows: Array, symbol: str, *, if_empty: str = "", are_zero: bool = False) -> str:
    """Combinations as a Markdown list under a heading. A long list shows only its start."""
    heading = f"**{title} ({len(rows)})**\n\n"
    if not len(rows):
        return heading + if_empty
    shown = rows if len(rows) <= MOST_LISTED else rows[:6]
    items = [decimals(told(inversion.describe(row, symbol, most=MOST_TERMS))) for row in shown]
    if are_zero:
        items = [_("{combination} = 0 without noise", combination=item) for item in items]
    if len(shown) < len(rows):
        items.append(_("and {count} more", count=len(rows) - len(shown)))
    return heading + "\n".join(f"- {item}" for item in items)


def _cells_and_rays(result: Result) -> Chart:
    problem = result.problem
    values = result.fit.model if problem.truth is None else problem.truth
    scale = figures.scale(problem, values)
    if figures.is_section(problem):
        return maps.section(problem, values, scale, _("Estimate") if problem.truth is None else _("Truth"), height=280)
    return maps.section(problem, values, scale, _("The cells and rays"), maps.rays(problem), height=280)


def patterns(parts: SVD) -> dict[str, Array]:
    """Each of length 1. The free one is the unseen part of a uniform model, or else of the least seen parameter."""
    seen = parts.V[:, : parts.rank]
    free = 1 - seen @ seen.sum(axis=0)
    if inversion.rms(free) < 0.01:
        cell = np.argmin(np.sum(seen**2, axis=1))
        free = -seen @ seen[cell]
        free[cell] += 1
    return {
        _("Best determined"): seen[:, 0],
        _("Worst determined"): seen[:, -1],
        _("Not determined"): free / np.linalg.norm(free),
    }


def draw(screen: Screen, result: Result) -> None:
    problem, parts = result.problem, result.parts
    if is_too_long(parts):
        screen.row(*(figures.pattern(problem, each, title, _("Weight")) for title, each in patterns(parts).items()))
        screen.report(problem, result.fit)
        screen.link(_("Open a case with short combinations"), case="s2", view="combinations")
        return
    if figures.is_section(problem) or (problem.sources is not None and problem.grid):
        of_rays, of_model, of_data = st.columns(3)
        with of_rays:
            screen.plot(_cells_and_rays(result))
    else:
        of_model, of_data = st.columns(2)
    unique, all_inform = _("Nothing: the answer is unique."), _("None: every datum adds something.")
    of_model.markdown(_listed(_("Determined"), parts.determined, "m"))
    of_model.markdown(_listed(_("Not determined"), parts.undetermined, "m", if_empty=unique))
    of_data.markdown(_listed(_("Data that inform"), parts.informative, "d"))
    of_data.markdown(_listed(_("Redundant data"), parts.redundant, "d", if_empty=all_inform, are_zero=True))
    screen.report(problem, result.fit)
    if parts.rank == problem.G.shape[1]:
        screen.link(_("Open a case with free combinations"), case="s2", view="combinations")
