"""Four very different sections that fit one profile equally well."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Estimate, Problem
from inversion._errors import kind_of
from inversion._types import Array, Bounds
from pages.charts import figures, layers, maps
from pages.charts.layers import ESTIMATE, FOURTH, OTHER, THIRD, TRUTH, Layer
from pages.frame.view import Advice, Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.equal_errors import with_equal_errors
from pages.lessons.shared.priors import cell_depths, depth_weights
from pages.lessons.shared.units import in_data_units
from pages.server import sizes
from pages.sources import presets
from pages.text.findings import Finding, Paragraph
from pages.text.quantity import Quantity
from pages.text.translation import N_, _

from . import compactness
from .non_linear import stated_bounds

TITLE = N_("One misfit")
COMMITS = N_("You commit to the compact section.")
CASES = "section", "measured", "own"
NAMES = N_("Minimum length"), N_("Depth weighted"), N_("Bounded"), N_("Compact")
COLOURS = ESTIMATE, OTHER, THIRD, FOURTH


@dataclass(frozen=True)
class Result:
    problem: Problem
    fits: list[Estimate]  # in the order of NAMES
    bounds: Bounds | None


def settings(controls: Controls, case: Case) -> Call[Result]:
    data = case.build(controls)
    if not figures.is_section(data.problem):
        raise Advice(
            "This view needs a section under a profile, as from gravity. Open another view.", kind="no_section"
        )
    data = presets.add_noise(controls, data)
    if data.problem.covariance is not None:
        data = with_equal_errors(controls, data)
    problem, misfit = data.problem, None
    if problem.sigma is None:
        usual = float(f"{0.02 * inversion.rms(data.base.d) or 1:.0e}")
        power = round(float(np.log10(usual)))
        label, hint = _("RMS misfit to reach"), _("These data have no σ to set it.")
        misfit = controls.log_slider("misfit", label, (power - 1, power + 2), usual, where=controls.top, help=hint)
    beta = compactness.depth_weighting(controls, problem, 1.5)
    bounds, threshold = stated_bounds(controls), compactness.threshold(controls)
    sizes.require_dense(controls.turn, problem, side=min(problem.G.shape))
    controls.turn.take(10 * sizes.stored(problem.G))
    return Call(compute, problem, misfit, beta, bounds, threshold)


def compute(problem: Problem, misfit: float | None, beta: float, bounds: Bounds | None, threshold: float) -> Result:
    """Each prior adds to the one before. No damping is given, so each takes the one that makes χ² = N."""
    G, d, sigma = problem.G, problem.d, misfit or problem.sigma
    weights = depth_weights(problem, beta)
    fits = [
        inversion.minimum_support(G, d, sigma),
        inversion.minimum_support(G, d, sigma, cell_weights=weights),
        inversion.minimum_support(G, d, sigma, cell_weights=weights, bounds=bounds),
        inversion.minimum_support(G, d, sigma, cell_weights=weights, bounds=bounds, threshold=threshold),
    ]
    return Result(problem, fits, bounds)


def core_depth(problem: Problem, model: Array) -> Quantity:
    """The mean depth of the cells whose value is at least half the largest in size."""
    core = np.abs(model) >= np.abs(model).max() / 2
    return Quantity(cell_depths(problem)[core].mean(), problem.labels.get("length", ""))


def numbers(result: Result) -> Numbers:
    problem = result.problem
    for name, fit in zip(NAMES, result.fits, strict=True):
        misfit = float(f"{inversion.rms(fit.residuals):.6g}")  # further digits are the solver's tolerance
        yield _("{prior}: RMS misfit", prior=_(name)), in_data_units(problem, misfit)
    for name, fit in zip(NAMES, result.fits, strict=True):
        if fit.model.any():
            yield _("{prior}: core at", prior=_(name)), core_depth(problem, fit.model)
    if problem.truth is not None and problem.truth.any():
        yield _("Truth: core at"), core_depth(problem, problem.truth)


def has_note(fit: Estimate, kind: str) -> bool:
    return any(kind_of(note) == kind for note in fit.notes)


def is_on_target(fit: Estimate) -> bool:
    return abs(fit.chi2 / len(fit.residuals) - 1) < 1e-3


def _miss(name: str, fit: Estimate, is_bounded: bool) -> Iterator[Finding]:
    values = {"prior": _(name), "ratio": (fit.chi2 / len(fit.residuals)) ** 0.5}
    if has_note(fit, "not_converged"):
        yield Finding("The search for *{prior}* stopped before it had settled.", **values)
    elif is_on_target(fit):
        return
    elif has_note(fit, "prior_fits"):
        yield Finding("*{prior}* needs no data: its prior alone has only {ratio:.3n} times that misfit.", **values)
    elif is_bounded:
        yield Finding(
            "***{prior}* cannot reach that misfit** within these bounds. Shown is its closest fit, with {ratio:.3n} "
            "times as much.",
            **values,
        )
    else:
        yield Finding(
            "***{prior}* does not reach that misfit** even with almost no damping, and has {ratio:.3n} times as much. "
            "The cells may be too coarse, or the target too small.",
            **values,
        )


def findings(result: Result) -> Iterator[Finding]:
    problem, truth = result.problem, result.problem.truth
    yield Finding("Each prior adds to the one before, and is damped to aim at one misfit.")
    if problem.sigma is not None:
        yield Finding("It is that of the noise, χ² = N.")
    if all(is_on_target(fit) for fit in result.fits):
        depths = [core_depth(problem, fit.model) for fit in result.fits]
        yield Finding("**All four reach it, so that misfit cannot choose between them.**")
        if max(depths) > 1.2 * min(depths):
            yield Finding(
                "Yet the depths of their cores differ by a factor of **{factor:.2n}**.",
                factor=max(depths) / min(depths),
            )
    for name, fit, is_bounded in zip(NAMES, result.fits, (False, False, True, True), strict=True):
        yield from _miss(name, fit, is_bounded and is_on_target(result.fits[1]))
    yield from compactness.unbounded(result.bounds)
    yield Paragraph("A section's core is the cells that have at least half its largest contrast.")
    if truth is not None and truth.any():
        yield Finding("The green line surrounds that of the truth.")
        if result.bounds is not None and np.array_equal(np.array(result.bounds), [truth.min(), truth.max()]):
            yield Finding("The bounds are the truth's very values, which a real survey seldom knows.")


def _warning(problem: Problem, fit: Estimate) -> Layer:
    """Words in the lower corner of a section that misses the misfit. An empty layer otherwise, to keep the spec."""
    assert problem.grid is not None
    words = np.array([] if is_on_target(fit) else [_("Not at this misfit")], dtype=str)
    x, z = problem.grid.x_edges[0], problem.grid.z_edges[-1]
    return layers.labels(x, z, words, "#111111", align="left", baseline="bottom", dx=6, dy=-4, fontWeight=700)


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    colours = figures.scale(problem, *(fit.model for fit in result.fits))
    outline = [] if problem.truth is None or not problem.truth.any() else [maps.outline(problem, problem.truth, TRUTH)]
    sections, predictions = [], []
    for name, colour, fit in zip(NAMES, COLOURS, result.fits, strict=True):
        sections.append(maps.section(problem, fit.model, colours, _(name), *outline, _warning(problem, fit)))
        predictions.append(figures.predicted(problem, fit.predicted, _(name), colour))
    screen.row(*sections, across=2)
    screen.report(problem, result.fits[-1])
    screen.plot(figures.data_fit(problem, *predictions))
