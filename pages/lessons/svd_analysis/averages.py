"""Backus and Gilbert's average about one parameter, beside the same row of the resolution matrix."""

from collections.abc import Iterator

import numpy as np

import inversion
from inversion import SVD, Estimate, InversionError, Problem
from pages.charts import figures
from pages.frame.downloads import WithErrors
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared import priors
from pages.lessons.shared.equal_errors import with_equal_errors
from pages.lessons.shared.exact_data import is_noise_free
from pages.lessons.shared.places import distance_unit, middle, places
from pages.lessons.shared.units import in_model_units
from pages.sources import presets
from pages.text.findings import Finding, cautions
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from .analysis import choose_truncation
from .average_charts import data_chart, kernel_charts, models_chart, trade_chart
from .kernels import Average, Kernels, kernels_about

TITLE = N_("Averages")
COMMITS = N_("You commit to the averages about every parameter if they are shown, and else to the truncated SVD.")
QUICK, AFFORDABLE = 2e7, 2e10
"""M × rank³, up to which every parameter is averaged unasked, and on request."""


def truncation_gain(parts: SVD, kept: int, cell: int) -> float:
    """The σ of one parameter of the truncated solution, over that of the data."""
    return float(np.linalg.norm(parts.V[cell, :kept] / parts.singular_values[:kept]))


def _damping(controls: Controls, parts: SVD, kept: int, cell: int, kernels: Kernels, sigma: float) -> float:
    """For data of σ = 1. Until it is moved, it gives the average about the error of the truncated solution."""
    top = int(np.ceil(np.log10(kernels.stiffness[0] / sigma)))
    marks = np.array([float(f"{step}e{power}") for power in range(top - 8, top) for step in (1, 1.5, 2, 3, 5, 8)])
    gains = np.linalg.norm(kernels.amounts(sigma * marks), axis=1)
    strong = int(np.sum(parts.singular_values > parts.singular_values[0] / 300))
    kept = min(kept, strong)  # an upload starts with no truncation, and that error may be absurd
    allowed = max(truncation_gain(parts, kept, cell), 1.01 * gains.min())
    default = marks[np.argmax(gains <= allowed)]
    if gains[0] <= allowed:  # the narrowest kernel is quiet enough: start where damping begins to act
        default = marks[gains >= 0.99 * gains[0]][-1]
    hint = _("Trades spread for variance. Until you move it, it keeps the error near the truncation's, or under.")
    damping = controls.log_slider("damping", _("Damping ε"), (top - 8, top + 1), default, where=controls.top, help=hint)
    if np.hypot(sigma * damping, kernels.stiffness[-1]) < 1e-11 * kernels.stiffness[0]:
        raise InversionError("At this damping the kernel is lost in rounding. Raise it.", kind="faint_damping")
    return sigma * damping


def settings(controls: Controls, case: Case) -> Call[Average]:
    data = with_equal_errors(controls, presets.add_noise(controls, case.build(controls)))
    problem, parts = data.problem, priors.decomposed(controls, data)
    if not parts.rank:
        raise InversionError("G is zero, so the data give no average.", kind="rank_zero")
    size = problem.G.shape[1]
    cell = controls.slider("cell", _("Average about parameter"), 1, size, middle(problem), where=controls.top) - 1
    kept = choose_truncation(controls, parts)
    call = Call(kernels_about, problem, parts, cell)
    if cell + 1 == middle(problem):  # where every visitor starts
        call = call.shared(("kernels", data.key))
    else:
        call = call.latest("kernels", (data.key, cell))
    kernels = controls.steps.run("kernels", call)
    damping = _damping(controls, parts, kept, cell, kernels, data.base.noise or 1.0)
    everywhere, work = None, size * parts.rank**3 + size**2 * 100
    offered = not problem.grid and work <= AFFORDABLE
    if offered and controls.toggle("everywhere", _("Average about every parameter"), work <= QUICK):
        controls.turn.take(work // 1000)
        each = Call(average_everywhere, problem, damping).latest("averages", (data.key, damping))
        everywhere = controls.steps.run("everywhere", each)
    return Call(compute, problem, parts, kept, cell, kernels, damping, everywhere)


def average_everywhere(problem: Problem, damping: float) -> Estimate:
    return inversion.backus_gilbert(problem.G, problem.d, 1.0, places(problem), damping)


def compute(
    problem: Problem, parts: SVD, kept: int, cell: int, kernels: Kernels, damping: float, everywhere: Estimate | None
) -> Average:
    family = kernels.amounts(np.r_[damping, kernels.stiffness[0] * np.logspace(-9, 1, 61)])
    shapes, gains = family @ kernels.shapes.T, np.linalg.norm(family, axis=1)
    return Average(
        problem,
        cell,
        kernel=shapes[0],
        average=float(problem.d @ kernels.combinations @ family[0]),
        gain=gains[0],
        penalties=kernels.penalties,
        trade=(shapes[1:] ** 2 @ kernels.penalties, gains[1:]),
        truncated=parts.solve(problem.d, kept, noise=problem.noise),
        row=parts.V[:, :kept] @ parts.V[cell, :kept],
        row_gain=truncation_gain(parts, kept, cell),
        everywhere=everywhere,
        notes=parts.notes,
    )


def numbers(result: Average) -> Numbers:
    problem = result.problem
    sigma = result.gain * problem.noise if problem.noise else None
    yield _("The average"), in_model_units(problem, result.average, sigma)
    if problem.truth is not None:
        yield _("The same average of the truth"), in_model_units(problem, float(result.kernel @ problem.truth))
    yield _("Spread"), Quantity(result.spread(result.kernel), distance_unit(problem))
    yield _("Kernel at the parameter"), result.kernel[result.cell]


def findings(result: Average) -> Iterator[Finding]:
    problem, total = result.problem, result.row.sum()
    yield Finding("The kernel sums to 1, so the estimate is a **weighted average** of the true model, plus noise.")
    if problem.noise:
        yield Finding("Its error bar is that of the average, and not of the parameter.")
    elif not is_noise_free(problem):
        yield Finding("It has no error bar, as the σ of these data is not given.")
    if problem.z is None and problem.grid is None:
        yield Finding("These parameters have no positions, so their numbers stand in. Average only things of one kind.")
    if abs(result.kernel[result.cell]) < 0.1 * np.abs(result.kernel).max():
        yield Finding("**The kernel peaks elsewhere**, so this average says little about the chosen parameter.")
    if abs(total - 1) > 0.05:
        yield Finding("The row of the resolution sums to {total:.3n}, so it is no average.", total=round(total, 9))
    lobes = np.abs(result.row[result.row < 0]).sum()
    if lobes > 0.05:
        own = np.abs(result.kernel[result.kernel < 0]).sum()
        yield Finding(
            "The row's negative lobes add up to {row:.2f}, and the kernel's to {own:.2f}.", row=lobes, own=own
        )
    of_all = () if result.everywhere is None else result.everywhere.notes
    yield from cautions(result.notes, result.truncated.notes, of_all)


def draw(screen: Screen, result: Average) -> None:
    problem, averages = result.problem, None
    if result.everywhere is not None:
        model = result.everywhere.generalised_inverse @ problem.d
        predicted = np.asarray(problem.G @ model)
        averages = WithErrors(
            model, predicted, problem.d - predicted, result.everywhere.std * (problem.noise or np.nan)
        )
    screen.row(*kernel_charts(result), trade_chart(result))
    screen.report(problem, averages or result.truncated)
    if not problem.grid:
        screen.row(models_chart(result, averages), data_chart(result, averages))
    elif figures.shows_data(problem):
        screen.plot(data_chart(result, averages))
