"""The spectrum beside the truncated solution."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inversion import SVD, Estimate, Problem
from pages.charts import explorer, figures, layers
from pages.charts.explorer import Members, Panel
from pages.charts.layers import DATA, ESTIMATE, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.exact_data import inverse_crime
from pages.lessons.shared.measures import misfit, quality
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .analysis import analyse, choose_truncation
from .remarks import growth, set_to_zero

TITLE = N_("Truncation")


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    kept: int
    fit: Estimate


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, parts = analyse(controls, case.build(controls))
    return Call(compute, data.problem, parts, choose_truncation(controls, parts))


def compute(problem: Problem, parts: SVD, kept: int) -> Result:
    fit = parts.solve(problem.d, kept, noise=problem.noise)
    return Result(problem, parts, kept, fit)


def numbers(result: Result) -> Numbers:
    yield _("Rank"), result.parts.rank
    yield misfit(result.problem, result.fit)
    yield from quality(result.problem, result.fit)


def _cut(rank: int, kept: int) -> Finding:
    if not kept:
        return Finding("**No** singular value is kept, so the model is zero.")
    if rank == 1:
        return Finding("The **only** non-zero singular value is kept.")
    return Finding.plural(
        "**{count:d} of {rank:d}** non-zero singular values is kept.",
        "**{count:d} of {rank:d}** non-zero singular values are kept.",
        kept,
        rank=rank,
    )


def findings(result: Result) -> Iterator[Finding]:
    yield _cut(result.parts.rank, result.kept)
    if result.kept:
        yield growth(result.parts, result.kept)
    yield from inverse_crime(result.problem)
    yield from cautions(result.parts.notes, result.fit.notes)
    if figures.can_preview(result.problem):
        yield Finding("Point at the spectrum to preview another cut, and click to take it.")
    else:
        yield Finding("Click the spectrum to cut elsewhere.")
    yield from set_to_zero(result.parts)


def _spectrum(parts: SVD, kept: int) -> tuple[Panel, Members]:
    counts, values = np.arange(1.0, parts.rank + 1), parts.singular_values[: parts.rank]
    last = slice(kept - 1, kept)
    drawn = [
        layers.points(counts, values, "", DATA, size=16 if parts.rank > 30 else 50),
        layers.marker(counts[last], values[last], _("Last value kept"), ESTIMATE),
    ]
    panel = Panel(drawn, Axis(_("Number of the singular value"), whole=True), Axis(_("Singular value"), log=True))
    labels = [_("Click to keep {count:.0f}", count=count) for count in counts]
    return panel, Members(counts, values, counts, labels)


def draw(screen: Screen, result: Result) -> None:
    problem, model = result.problem, result.fit.model
    spectrum, members = _spectrum(result.parts, result.kept)
    if figures.can_preview(problem):
        solution = figures.solution_panel(problem, model)
        z, models = figures.positions(problem), result.parts.models(problem.d)
        alt_text = _("The truncated solution, and the spectrum of singular values")
        screen.plot(explorer.plot(solution, spectrum, z, models, members, result.kept, "truncation", alt_text))
    else:
        charts = figures.beside_curve(problem, model, spectrum, _("Spectrum"), members, "truncation", _("The spectrum"))
        screen.row(*charts, truth_first=len(charts) == 3)
    screen.report(problem, result.fit)
    if figures.shows_data(problem):
        screen.plot(figures.data_fit(problem, result.fit.predicted))
