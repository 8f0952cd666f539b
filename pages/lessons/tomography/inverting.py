"""Views of the tomography page, and the estimate that they all show."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import inversion
from inversion import InversionError, Problem
from pages.ui import controls, priors, state
from pages.ui.data import Data, require_dense
from pages.ui.priors import Prior

METHODS = {
    "damped": "Damped",
    "smoothed": "Smoothed",
    "minimum": "Minimum length",
    "truncated": "Truncated SVD",
    "ordinary": "Ordinary least squares",
}


@dataclass(frozen=True)
class Inverted:
    data: Data
    method: str
    prior: Prior
    family: Any
    damping: float
    fit: inversion.Estimate
    code: str
    failure: str = ""
    """Why ordinary least squares has no answer; `fit` is then the minimum-length one."""

    kept: int | None = None
    """The singular values of a truncated estimate."""

    @property
    def sparse(self) -> bool:
        return isinstance(self.family, inversion.SparseTikhonov)


def invert(data: Data, *, allow_failure: bool, drawn: bool) -> Inverted:
    """Draw the controls and solve. Where the estimate is not `drawn`, it is still there to download."""
    run, problem = state.now(), data.problem
    method = controls.choice("method", "Estimate", METHODS, where=run.top)
    used = method in ("damped", "smoothed")
    usual = 0.0 if data.base.truth is not None and problem.G.shape[1] <= 16 else float(f"{data.base.uniform:.4g}")
    hint = "The uniform slowness that the estimate falls back to. Smoothing alone ignores it."
    drawer = controls.drawer("Reference and weights")
    prior = Prior(
        length=float(method != "smoothed"),
        steepness=float(method == "smoothed"),
        directions=priors.directions(problem, drawer) if method == "smoothed" else (1.0, 1.0),
        reference=controls.real("reference", "Reference slowness", usual, where=drawer, help=hint),
        weighted=priors.weighted(data, drawer),
    )
    family = None
    try:
        family, code = priors.any_family(data, prior)
    finally:
        damping = priors.damping(data, prior, family, used=used and drawn)
    if used and drawn:
        priors.offer_rule(problem, family)
    if used:
        return Inverted(
            data, method, prior, family, damping, family.solve(damping), f"{code}\nfit = family.solve({damping!r})"
        )
    if method == "truncated":
        require_dense(problem)
        rank = len(family.singular_values)
        kept = controls.slider(
            "truncation", "Truncation (values kept)", min(1, rank), rank, max(2 * rank // 3, 1), where=run.top
        )
        code += f"\nfit = family.truncate({kept})"
        return Inverted(data, method, prior, family, 0, family.truncate(kept), code, kept=kept)
    failure = ""
    if method == "ordinary":
        require_dense(problem)
        rank, cells = len(family.singular_values), problem.G.shape[1]
        if rank < cells:
            failure = f"Ordinary least squares fails: G has rank {rank} but {cells} columns, so GᵀG has no inverse."
            if not allow_failure:
                raise InversionError(f"{failure} Choose another estimate.")
    return Inverted(data, method, prior, family, 0, family.solve(0.0), f"{code}\nfit = family.solve(0.0)", failure)


def quantity(problem: Problem) -> tuple[Any, str]:
    """Draw the choice of slowness or velocity; returns the conversion, and the label."""
    label = problem.labels.get("m", "Slowness")
    if controls.choice("quantity", "Show", {"slowness": "Slowness", "velocity": "Velocity"}) == "slowness":
        return np.asarray, label
    time, _, length = label.partition("(")[2].rstrip(")").rpartition("/")
    return lambda model: inversion.velocity(model)[0], f"Velocity ({length}/{time})" if time else "Velocity"


def crossed_only(problem: Problem) -> tuple[Any, int]:
    """A factor that blanks the cells no ray crosses, if the visitor wants that, and their number."""
    missed = problem.coverage == 0
    hide = missed.any() and controls.toggle("mask", "Grey out cells that no ray crosses", len(missed) > 4)
    return np.where(missed & hide, np.nan, 1.0), int(missed.sum())
