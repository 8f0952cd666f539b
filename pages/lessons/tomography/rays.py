"""Each ray beside its row of G."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

import inversion
from inversion import Estimate, Problem
from inversion._types import Array
from pages.charts import figures, layers, maps
from pages.charts.layers import FOURTH
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import in_data_units
from pages.text.findings import Finding, Markdown, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from .inverting import build_survey, invert

TITLE = N_("Rays and G")


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: Estimate
    ray: int  # counted from 0
    row: Array  # of G: the ray's length in each cell


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = build_survey(controls, case)
    problem = data.problem
    inverted = invert(controls, data, drawn=problem.truth is None)
    number = controls.slider("ray", _("Ray"), 1, len(problem.d), 1, where=controls.top)
    return Call(compute, problem, inverted.fit, number - 1)


def compute(problem: Problem, fit: Estimate, ray: int) -> Result:
    G = sparse.csr_array(problem.G)
    return Result(problem, fit, ray, G[[ray]].toarray()[0])


def numbers(result: Result) -> Numbers:
    yield _("Length of the ray"), Quantity(result.row.sum(), result.problem.labels.get("length", ""))
    yield _("Its time"), in_data_units(result.problem, result.problem.d[result.ray])


def findings(result: Result) -> Iterator[Finding]:
    problem, crossed = result.problem, int(np.count_nonzero(result.row))
    equation = {"ray": result.ray + 1, "sum": Markdown(inversion.describe(result.row))}
    if problem.truth is None:  # only then is the estimate drawn
        yield from cautions(result.fit.notes)
    if not crossed:
        yield Finding("Ray {ray:d} crosses no cell, so row {ray:d} of G holds only zeros.", ray=result.ray + 1)
        return
    if problem.truth is None or problem.sigma is None:
        yield Finding.plural(
            "Ray {ray:d} crosses {count} cell, and row {ray:d} of G holds its length there: **t = {sum}**",
            "Ray {ray:d} crosses {count} cells, and row {ray:d} of G holds its length in each: **t = {sum}**",
            crossed,
            **equation,
        )
        return
    yield Finding.plural(
        "Ray {ray:d} crosses {count} cell, and row {ray:d} of G holds its length there: **t = {sum}**.",
        "Ray {ray:d} crosses {count} cells, and row {ray:d} of G holds its length in each: **t = {sum}**.",
        crossed,
        **equation,
    )
    clean = result.row @ problem.truth
    yield Finding(
        "The true slownesses give {clean:.6g}, and the noise adds {noise:.3n}.",
        clean=clean,
        noise=problem.d[result.ray] - clean,
    )


def _section(result: Result) -> Chart:
    problem = result.problem
    if problem.truth is None:
        values, title = result.fit.model, _("Estimate and rays")
    else:
        values, title = problem.truth, _("Truth and rays")
    halo = maps.rays(problem, [result.ray], "white", strokeWidth=7)
    chosen = maps.rays(problem, [result.ray], FOURTH, strokeWidth=4)
    scale = figures.scale(problem, values)
    return maps.section(problem, values, scale, title, maps.rays(problem), halo, chosen, height=300)


def _matrix(result: Result) -> Chart:
    problem = result.problem
    edges = np.array([0.5, 1.5]) + result.ray
    outline = layers.segments(0.5, edges, len(result.row) + 0.5, edges, "", FOURTH, strokeWidth=3)
    unit = _("Length ({unit})", unit=problem.labels.get("length", "m"))
    return maps.matrix(sparse.csr_array(problem.G), "G", _("Ray"), _("Cell"), outline, unit=unit)


def draw(screen: Screen, result: Result) -> None:
    screen.row(_section(result), _matrix(result))
    screen.report(result.problem, result.fit)
