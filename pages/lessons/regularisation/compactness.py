"""The priors of a section under a profile: depth weighting, and the compact prior of minimum support."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Estimate, Problem
from inversion._types import Array, Bounds, Matrix
from pages.charts.figures import is_section
from pages.frame.controls import Controls
from pages.lessons.shared.priors import Prior, depth_weights, is_weighted
from pages.text.findings import Finding
from pages.text.translation import _


@dataclass(frozen=True)
class Compact:
    prior: Prior
    threshold: float

    def solve(self, problem: Problem, damping: float, bounds: Bounds | None) -> Estimate:
        weighted = is_weighted(problem, self.prior)
        return inversion.minimum_support(
            problem.G,
            problem.d,
            problem.sigma if weighted else None,
            noise=None if weighted else problem.noise,
            threshold=self.threshold,
            damping=damping,
            cell_weights=depth_weights(problem, self.prior.depth_weighting),
            reference=self.prior.reference,
            bounds=bounds,
        )


def depth_weighting(controls: Controls, problem: Problem, default: float = 0.0) -> float:
    if not is_section(problem):
        return 0.0
    hint = _("Divides the penalty on each cell by its depth to the power β. At 0, shallow cells do all the work.")
    return controls.slider("beta", _("Depth weighting β"), 0.0, 3.0, default, 0.25, where=controls.top, help=hint)


def threshold(controls: Controls) -> float:
    hint = _("In the unit of the model. Beyond it a cell costs much the same, whatever its value.")
    return controls.log_slider("threshold", _("Threshold δ of compactness"), (0, 3), 100.0, steps=(1, 2, 5), help=hint)


def offer(controls: Controls, problem: Problem, prior: Prior, variation: Matrix | None) -> Compact | None:
    """The compact prior takes the place of the length, and goes with bounds but with no other constraint."""
    if not is_section(problem) or not prior.is_diagonal or prior.has_constraints or variation is not None:
        return None
    hint = _("Minimum support: favours a body of few cells. It needs bounds, and depth weighting helps.")
    if not controls.toggle("compact", _("Compact"), help=hint):
        return None
    return Compact(prior, threshold(controls))


def support(compact: Compact, model: Array, bounds: Bounds | None) -> Iterator[Finding]:
    yield Finding.plural(
        "**{count} of the {size}** cells is more than δ from the reference.",
        "**{count} of the {size}** cells are more than δ from the reference.",
        int(np.sum(np.abs(model - compact.prior.reference) > compact.threshold)),
        size=len(model),
    )
    yield from unbounded(bounds)


def unbounded(bounds: Bounds | None) -> Iterator[Finding]:
    if bounds is None or any(side is None for side in bounds):
        yield Finding("Without both bounds, nothing stops a few cells from taking extreme values.")
