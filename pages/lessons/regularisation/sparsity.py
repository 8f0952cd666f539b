"""The sparse prior λ‖m‖₁. It is total variation's ‖Tm‖₁ with T = λI, so the same solver finds its exact minimum."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from inversion import Problem
from inversion._types import Array, Matrix
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared.priors import Prior, is_weighted
from pages.text.findings import Finding
from pages.text.translation import _

USUAL_SHARE = 0.03
"""Of the λ that empties the model: where the slider starts, if the case has no default."""


def with_sparsity(problem: Problem, weight: float, variation: Matrix | None) -> Matrix:
    """T of the penalty ‖Tm‖₁: λ times the identity, under the rows of total variation if there are any."""
    T = sparse.csr_array(weight * sparse.eye_array(problem.G.shape[1]))
    if variation is None:
        return T
    return sparse.csr_array(sparse.vstack([sparse.csr_array(variation), T]))


def emptying_weight(data: Data, prior: Prior) -> float:
    """2‖GᵀWd‖∞, from which λ on the model is all zero. Added noise is left out, to keep the slider steady."""
    problem, d = data.problem, data.base.d
    if problem.sigma is not None and is_weighted(problem, prior):
        d = d / problem.sigma**2
    return 2 * float(np.abs(np.asarray(problem.G.T @ d)).max())


def offer(controls: Controls, data: Data, prior: Prior, variation: Matrix | None) -> Matrix | None:
    """Add the sparse prior to `variation`, if it is switched on. A case offers it by having a default for `spiky`."""
    if "spiky" not in controls.defaults:
        return variation
    hint = _("Adds λ‖m‖₁, which favours a few spikes among zeros. Lower ε to let it act alone.")
    if not controls.toggle("spiky", _("Sparsity (L1)"), help=hint):
        return variation
    most = emptying_weight(data, prior) or 1.0
    top = int(np.ceil(np.log10(most)))
    usual = float(f"{USUAL_SHARE * most:.0e}")
    weight = controls.log_slider("sparsity", _("Weight λ of sparsity"), (top - 5, top), usual)
    return controls.steps.run("T", Call(with_sparsity, data.problem, weight, variation))


def zeros(problem: Problem, model: Array) -> Iterator[Finding]:
    """For an estimate that is not linear, whose zeros are exact."""
    used = int(np.count_nonzero(model))
    if not used:
        yield Finding("**The whole model is zero.**")
    elif used < len(model):
        yield Finding.plural(
            "**{count} of the {size}** parameters is not zero.",
            "**{count} of the {size}** parameters are not zero.",
            used,
            size=len(model),
        )
        if problem.truth is not None and not problem.truth.all():
            yield Finding("In the truth that number is {count}.", count=np.count_nonzero(problem.truth))
