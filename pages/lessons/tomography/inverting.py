"""The survey and its estimate, from which every view starts."""

from dataclasses import dataclass

from inversion import Estimate, InversionError, Problem, Tikhonov
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared import large, prior_controls
from pages.lessons.shared.large import Family
from pages.lessons.shared.priors import Prior
from pages.server import cache
from pages.sources import presets, refraction, surveys
from pages.sources.intake import preview
from pages.text.translation import N_, _

from .finer import offer_finer_times

METHODS = {
    "damped": N_("Damped"),
    "smoothed": N_("Smoothed"),
    "minimum": N_("Minimum length"),
    "truncated": N_("Truncated SVD"),
    "ordinary": N_("Ordinary least squares"),
}


@dataclass(frozen=True)
class Method:
    name: str
    damping: float = 0.0
    kept: int | None = None  # the singular values of a truncated estimate
    reference: float = 0.0


@dataclass(frozen=True)
class Inverted:
    method: Method
    prior: Prior
    family: Family
    fit: Estimate


def build_survey(controls: Controls, case: Case) -> Data:
    data = presets.add_noise(controls, offer_finer_times(controls, case.build(controls)))
    surveys.remember(controls)
    preview.warn(controls, data.problem.notes)
    return data


def _choose_prior(controls: Controls, data: Data, *, smoothed: bool) -> Prior:
    is_small_example = data.base.truth is not None and data.problem.G.shape[1] <= 16
    uniform = cache.shared(("uniform", data.key), lambda: data.base.uniform)
    usual = 0.0 if is_small_example else float(f"{uniform:.4g}")
    hint = _("The uniform slowness that the estimate falls back to where the rays say little. Smoothing ignores it.")
    drawer = controls.drawer(_("Reference and weights"))
    directions = prior_controls.directions(controls, data.problem, drawer) if smoothed else (1.0, 1.0)
    reference = controls.real("reference", _("Reference slowness"), usual, where=drawer, help=hint)
    weighted = prior_controls.weighted(controls, data, drawer)
    if smoothed:
        return Prior(length=0.0, steepness=1.0, directions=directions, reference=reference, weighted=weighted)
    return Prior(reference=reference, weighted=weighted)


def _require_full_rank(problem: Problem, family: Family) -> None:
    assert isinstance(family, Tikhonov)
    rank, cells = len(family.singular_values), problem.G.shape[1]
    if rank < cells:
        raise InversionError(
            "Ordinary least squares fails: G has rank {rank} but {cells} columns, so GᵀG has no inverse. "
            "Choose another estimate.",
            kind="no_ordinary_estimate",
            rank=rank,
            cells=cells,
        )


def invert(controls: Controls, data: Data, *, allow_failure: bool = False, drawn: bool = True) -> Inverted:
    """Draw the controls and solve. Where the estimate is not `drawn`, it is still there to download.

    With `allow_failure`, the minimum-length estimate stands in for an ordinary one that does not exist.
    """
    if isinstance(data, refraction.Picked):
        raise InversionError("It is inverted in steps, and this view shows one linear problem.", kind="in_steps")
    name = controls.choice("method", _("Estimate"), METHODS, where=controls.side)
    is_damped = name in ("damped", "smoothed")
    prior = _choose_prior(controls, data, smoothed=name == "smoothed")
    family = None
    try:
        if name in ("truncated", "ordinary"):
            large.refuse(data.problem, prior, N_("This estimate needs every singular value. Choose another."))
        has_no_noise_level = data.problem.sigma is None and data.problem.truth is None
        family = large.any_family(controls, data, prior, trace=has_no_noise_level)
    finally:
        damping = prior_controls.damping(controls, data, prior, family, used=is_damped and drawn)
    if not is_damped:
        damping = 0.0
    elif drawn:
        prior_controls.offer_rule(controls, data.problem, family)

    kept = None
    solve = Call(family.solve, damping)
    if name == "truncated":
        assert isinstance(family, Tikhonov)
        rank = len(family.singular_values)
        label, usual = _("Truncation (values kept)"), max(2 * rank // 3, 1)
        kept = controls.slider("truncation", label, min(1, rank), rank, usual, where=controls.top)
        solve = Call(family.truncate, kept)
    if name == "ordinary" and not allow_failure:
        _require_full_rank(data.problem, family)
    fit = controls.steps.run("fit", solve)
    return Inverted(Method(name, damping, kept, prior.reference), prior, family, fit)
