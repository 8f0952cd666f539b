"""The Picard plot, a browser for singular and null vectors, and the part of d that no model reaches."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import SVD, Estimate, Problem
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import DATA, ESTIMATE, FOURTH, MORE, OTHER, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.measures import misfit
from pages.lessons.shared.units import in_data_units
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .analysis import analyse, choose_truncation, require_squares
from .remarks import set_to_zero

TITLE = N_("Vectors")
MOST_DOTTED = 30


@dataclass(frozen=True)
class Result:
    problem: Problem
    parts: SVD
    kept: int
    vector: int  # the number of the pair on show, counted from 1
    fit: Estimate
    coefficients: Array  # |u·d|, up to the rank
    outside: Array  # the part of d in U₀


def settings(controls: Controls, case: Case) -> Call[Result]:
    data, parts = analyse(controls, case.build(controls))
    kept = choose_truncation(controls, parts)
    hint = _("Past the rank come the null vectors.")
    vector = controls.slider("vector", _("Vector"), 1, max(data.problem.G.shape), 1, where=controls.top, help=hint)
    if vector > parts.rank:
        require_squares(controls, data)
    return Call(compute, data.problem, parts, kept, vector)


def compute(problem: Problem, parts: SVD, kept: int, vector: int) -> Result:
    fit = parts.solve(problem.d, kept, noise=problem.noise)
    coefficients = np.abs(parts.coefficients(problem.d)[: parts.rank])
    outside = np.zeros(len(problem.d))
    if parts.rank < len(problem.d):  # otherwise there is no U₀
        outside = parts.unreachable(problem.d)
    return Result(problem, parts, kept, vector, fit, coefficients, outside)


def numbers(result: Result) -> Numbers:
    yield misfit(result.problem, result.fit)
    yield _("Part of d in U₀"), in_data_units(result.problem, inversion.distance(result.outside))


def _above_noise(coefficients: Array, noise: float) -> Finding:
    rank, above = len(coefficients), int(np.sum(coefficients > 3 * noise))
    if above == rank:
        return Finding("Every coefficient |u·d| stands above 3σ.")
    if not above:
        return Finding("No coefficient |u·d| stands above 3σ, so none can be told from noise on its own.")
    return Finding.plural(
        "Of the {rank:d} coefficients |u·d|, {count:d} stands above 3σ. "
        "A smaller one may still hold signal, but dividing by s scales its noise just as much.",
        "Of the {rank:d} coefficients |u·d|, {count:d} stand above 3σ. "
        "A smaller one may still hold signal, but dividing by s scales its noise just as much.",
        above,
        rank=rank,
    )


def findings(result: Result) -> Iterator[Finding]:
    parts, number = result.parts, result.vector
    if number <= parts.rank:
        value = parts.singular_values[number - 1]
        yield Finding("For pair {number:d}, Gv = {value:.4g} u.", number=number, value=value)
    else:
        N, M = result.problem.G.shape
        yield Finding("Number {number:d} is past the rank, {rank:d}.", number=number, rank=parts.rank)
        if number <= M:
            yield Finding("No datum sees such a v.")
        if number <= N:
            yield Finding("No model makes such a u.")
    if result.problem.noise:
        yield _above_noise(result.coefficients, result.problem.noise)
    yield from cautions(parts.notes, result.fit.notes)
    yield from set_to_zero(parts)


def _picard_plot(result: Result) -> Chart:
    rank, noise = result.parts.rank, result.problem.noise
    counts, values = np.arange(1.0, rank + 1), result.parts.singular_values[:rank]
    on_show, dotted = slice(result.vector - 1, result.vector), rank <= MOST_DOTTED
    drawn = [
        layers.line(counts, values, "s", DATA),
        layers.line(counts, result.coefficients, "|u·d|", OTHER, strokeWidth=1, point=dotted),
        layers.line(counts, result.coefficients / values, "|u·d| / s", MORE[1], strokeWidth=1, point=dotted),
        layers.level([noise] if noise else [], _("Noise σ"), FOURTH),
        layers.upright(result.kept, _("Cut"), ESTIMATE),
        layers.marker(counts[on_show], values[on_show], _("Vectors below"), ESTIMATE),
    ]
    axes = Axis(_("Number"), whole=True), Axis(_("Magnitude"), log=True)
    return plots.plot(drawn, *axes, _("The Picard plot"), title=_("Picard plot"), height=150)


def _model_vector(result: Result) -> Chart:
    parts, column = result.parts, result.vector - 1
    if column < parts.rank:
        title, v = _("Model vector v"), parts.V[:, column]
    else:
        title, v = _("Null vector of the model"), parts.model_null_space[:, column - parts.rank]
    return figures.pattern(result.problem, v, title, _("Component"), height=190)


def _data_vector(result: Result) -> Chart:
    parts, column = result.parts, result.vector - 1
    if column < parts.rank:
        title, u = _("Data vector u"), parts.U[:, column]
    else:
        title, u = _("Null vector of the data"), parts.data_null_space[:, column - parts.rank]
    x, axis = figures.data_axis(result.problem)
    drawn = [layers.level(0), layers.line(x, u, point=len(u) <= MOST_DOTTED)]
    return plots.plot(drawn, axis, Axis(_("Component")), title, title=title, height=150)


def _residual(result: Result) -> Chart:
    x, axis = figures.data_axis(result.problem)
    drawn = [
        layers.line(x, result.fit.residuals, _("Residual"), strokeWidth=1.2),
        layers.line(x, result.outside, "U₀U₀ᵀd", OTHER, dashed=True),
    ]
    upward = Axis(figures.residual_label(result.problem))
    alt_text = _("With every value kept, the residual is the part of d in U₀")
    return plots.plot(drawn, axis, upward, alt_text, title=_("Residual, and d in U₀"), height=125)


def draw(screen: Screen, result: Result) -> None:
    N, M = result.problem.G.shape
    pair = []
    if result.vector <= M:
        pair.append(_model_vector(result))
    if result.vector <= N:
        pair.append(_data_vector(result))
    screen.plot(_picard_plot(result))
    screen.row(*pair, _residual(result), across=3)
    screen.report(result.problem, result.fit)
