"""Bounds, total variation, sparsity and compactness: the priors with which an estimate is not linear in the data."""

from __future__ import annotations

from dataclasses import dataclass

from inversion import Estimate, Problem, Tikhonov
from inversion._types import Bounds, Matrix
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared import large
from pages.lessons.shared.large import Family
from pages.lessons.shared.prior_controls import one_number
from pages.lessons.shared.priors import Prior
from pages.server import limits, sizes
from pages.text.translation import N_, _

from . import compactness, sparsity
from .compactness import Compact


@dataclass(frozen=True)
class NonLinear:
    bounds: Bounds | None = None
    total_variation: Matrix | None = None  # T of the penalty ‖Tm‖₁, with the rows of the sparse prior
    compact: Compact | None = None


def solve(problem: Problem, family: Family, damping: float, non_linear: NonLinear | None) -> Estimate:
    if non_linear is None:
        return family.solve(damping)
    if non_linear.compact is not None:
        return non_linear.compact.solve(problem, damping, non_linear.bounds)
    assert isinstance(family, Tikhonov)
    return family.solve(damping, bounds=non_linear.bounds, total_variation=non_linear.total_variation)


def stated_bounds(controls: Controls) -> Bounds | None:
    low_entry = controls.text("low", _("Lower bound (0 for positivity)"), "0")
    high_entry = controls.text("high", _("Upper bound"))
    low = one_number(low_entry, N_("The lower bound must be one number, or empty."))
    high = one_number(high_entry, N_("The upper bound must be one number, or empty."))
    if low is None and high is None:
        return None
    return low, high


def variation_matrix(problem: Problem, weight: float) -> Matrix:
    """T of the penalty ‖Tm‖₁: first differences, times τ."""
    return weight * problem.penalty(steepness=1, norm=1)


def _total_variation(controls: Controls, data: Data) -> Matrix | None:
    hint = _("Favours blocky models. Lower ε to let it act alone.")
    if not controls.toggle("blocky", _("Total variation"), help=hint):
        return None
    weight = controls.log_slider("variation", _("Weight τ of total variation"), (-5, 4), 0.1)
    return controls.steps.run("T", Call(variation_matrix, data.problem, weight).shared(("T", data.key, weight)))


def _require_size(controls: Controls, problem: Problem, prior: Prior) -> None:
    large.refuse(problem, prior, N_("Bounds, total variation, sparsity and compactness need one."))
    size = problem.G.shape[1]
    sizes.require_dense(controls.turn, problem, side=size)
    limits.require(
        size,
        limits.DENSE_SIDE * 2 // 3,
        N_("This needs {amount} parameters with a prior that is not linear, and this server allows {limit}."),
        N_("Use fewer."),
    )
    controls.turn.take(5 * size**2)


def choose_non_linear(controls: Controls, data: Data, prior: Prior) -> NonLinear | None:
    """None if all are switched off."""
    bounds = stated_bounds(controls) if controls.toggle("bounded", _("Bounds")) else None
    total_variation = sparsity.offer(controls, data, prior, _total_variation(controls, data))
    compact = compactness.offer(controls, data.problem, prior, total_variation)
    if bounds is None and total_variation is None and compact is None:
        return None
    _require_size(controls, data.problem, prior)
    return NonLinear(bounds, total_variation, compact)
