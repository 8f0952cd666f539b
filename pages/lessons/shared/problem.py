"""The problem before any answer: a sketch of the experiment, what m, d and G are, and the kernel of each datum."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st
from scipy import sparse

import inversion
from inversion import Problem
from inversion._types import Array
from pages.charts import kernels, maps
from pages.charts.sketches import catalogue
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.tomography.inverting import build_survey
from pages.server import sizes
from pages.sources import bent_cases, presets
from pages.text import descriptions
from pages.text.findings import Finding, Markdown, Paragraph
from pages.text.translation import N_, _

from .fits import is_curve
from .units import in_data_units

TITLE = N_("Problem")
MOST_TERMS = 8


@dataclass(frozen=True)
class Result:
    problem: Problem
    entry: str  # of problems.toml
    datum: int  # counted from 0
    kernel: Array  # the datum's row of G
    clean: float | None  # what the true model gives for it
    finer: bool  # whether the data were made on a finer grid


def _has_bent_rays(entry: str) -> bool:
    return entry.removeprefix("mystery-") in bent_cases.PRESETS


def entry_of(case: str, problem: Problem) -> str:
    """That of the case with this link value, or else one that claims only what the problem itself shows."""
    if problem.truth is None and maps.is_bent(problem):
        return "any-bent"
    is_one_step = problem.truth is None and _has_bent_rays(case)
    if case in descriptions.entries() and not is_one_step:
        return case
    if kernels.has_rays(problem):
        return "any-survey"
    if is_curve(problem):
        return "any-line" if problem.G.shape[1] == 2 else "any-proportion"
    return "any-system"


def settings(controls: Controls, case: Case) -> Call[Result]:
    if controls.page.name == "tomography":
        data = build_survey(controls, case)
    else:
        data = presets.add_noise(controls, case.build(controls))
    problem = data.problem
    controls.turn.take(sizes.stored(problem.G))
    count = len(problem.d)
    hint = _("Whose kernel to show. You can also point at a datum in the picture, or click it.")
    number = controls.slider("datum", _("Datum"), 1, count, count // 3 + 1, where=controls.top, help=hint)
    name = controls.shown.get("survey", controls.shown["case"])
    if name == "measured":
        name = f"measured-{controls.shown['physics']}"
    if "mystery" in controls.shown and f"mystery-{name}" in descriptions.entries():
        name = f"mystery-{name}"
    entry = entry_of(name, problem)
    return Call(compute, problem, entry, number - 1, finer=controls.shown.get("finer") == "1")


def compute(problem: Problem, entry: str, datum: int, finer: bool = False) -> Result:
    row = problem.G[[datum]]
    kernel = row[0] if isinstance(row, np.ndarray) else row.toarray()[0]
    clean = None if problem.truth is None else float(kernel @ problem.truth)
    return Result(problem, entry, datum, kernel, clean, finer)


def numbers(result: Result) -> Numbers:
    yield _("Data N"), result.problem.G.shape[0]
    yield _("Parameters M"), result.problem.G.shape[1]
    yield _("This datum"), in_data_units(result.problem, result.problem.d[result.datum])
    if result.clean is not None:
        yield _("Its kernel times the true model"), in_data_units(result.problem, result.clean)


def _the_kernel(result: Result) -> Iterator[Finding]:
    number, used = result.datum + 1, np.abs(result.kernel[result.kernel != 0])
    if not len(used):
        yield Finding("Row {number} of G is all zero, so datum {number} says nothing of the model.", number=number)
    elif len(used) <= MOST_TERMS and used.min() > 1e-6 * used.max():  # `describe` leaves out smaller terms
        yield Finding(
            "Row {number} of G is the **kernel** of datum {number}: it predicts that datum as **{sum}**.",
            number=number,
            sum=Markdown(inversion.describe(result.kernel)),
        )
    else:
        yield Finding(
            "Row {number} of G is the **kernel** of datum {number}: it predicts that datum as a weighted sum, in "
            "which {used} of the {all} parameters count.",
            number=number,
            used=len(used),
            all=len(result.kernel),
        )


def _the_drawing(problem: Problem) -> Iterator[Finding]:
    count, columns = problem.G.shape
    drawn = len(kernels.pointable(problem))
    if drawn < count:
        yield Finding(
            "The picture holds {drawn} of the {count} data; the Datum slider reaches them all.",
            drawn=drawn,
            count=count,
        )
    if count > kernels.MOST_IMAGE_ROWS:
        yield Finding("G is drawn from {rows} evenly spread rows.", rows=kernels.MOST_IMAGE_ROWS)
    if columns > kernels.MOST_COLUMNS:
        yield Finding(
            "Neighbouring columns are drawn as one, by their entry furthest from zero, which can make G look fuller "
            "than it is: {share:.3n} % of its entries are not zero.",
            share=100 * sparse.csr_array(problem.G).count_nonzero() / (count * columns),
        )


def findings(result: Result) -> Iterator[Finding]:
    count, columns = result.problem.G.shape
    yield from _the_kernel(result)
    if count > 1:
        yield Finding("Point at another datum, or at a row of G, to see its kernel.")
    if count < columns:
        yield Paragraph("There are fewer data than parameters, so the data alone cannot fix the model.")
    elif count > columns:
        yield Paragraph(
            "There are more data than parameters. They fix the model only if the columns of G are independent, and "
            "there may be no model that fits them all."
        )
    else:
        yield Paragraph(
            "There are as many data as parameters. They fix the model only if the columns of G are independent, and "
            "even then noise can spoil it."
        )
    if result.problem.truth is None and result.entry == "any-bent":
        yield Finding("This G holds the rays of one model only. Another model would bend them differently.")
    elif result.problem.truth is None:
        yield Finding("No true model is known here: the other views estimate one.")
    elif result.finer:
        yield Finding("The data were made on a finer grid, so this G need not give them exactly, even without noise.")
    elif _has_bent_rays(result.entry):
        yield Finding("This G holds the true rays, which an inversion does not know: it must find them too.")
    elif not result.entry.startswith("any-"):  # nothing is known of how a file's data were made
        yield Finding("The data were made from the true model with this same G, which flatters any inversion.")
    yield from _the_drawing(result.problem)


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    description = descriptions.entries()[result.entry]
    picture, words = st.columns([2, 3], vertical_alignment="center")
    sketch = catalogue.svg(description.sketch, problem, result.datum)
    with picture:
        screen.drawing(sketch, _("A sketch of the problem that the text describes"))
    words.markdown(description.as_markdown(problem.labels))
    screen.plot(kernels.plot(problem, result.datum, "datum"))
    unknown = np.full(problem.G.shape[1], np.nan)
    screen.report(problem, unknown if problem.truth is None else problem.truth)
