"""Names and numbers that many views give. They go into scripts."""

from collections.abc import Iterator

import numpy as np

import inversion
from inversion import Estimate, Problem
from inversion._types import Array
from pages.lessons.shared.units import in_data_units, in_model_units, unit_of, with_unit
from pages.text.translation import _


def parameter_names(problem: Problem) -> list[str]:
    """The problem's own, or m₁, m₂, … for the first 200."""
    if problem.names:
        return list(problem.names)
    count = problem.G.shape[1]
    return [inversion.describe(np.eye(1, count, at)) for at in range(min(count, 200))]


def misfit(problem: Problem, fit: Estimate) -> tuple[str, float]:
    return _("Misfit ‖e‖"), in_data_units(problem, inversion.distance(fit.residuals))


def misfit_label(problem: Problem) -> str:
    return with_unit(_("Misfit ‖e‖"), unit_of(problem, "d"))


def error_label(problem: Problem) -> str:
    return with_unit(_("Error ‖m − truth‖"), unit_of(problem, "m"))


def quality(problem: Problem, fit: Estimate) -> Iterator[tuple[str, float]]:
    """The parameters themselves when they are few, and the error when the truth is known."""
    if len(fit.model) <= 4:
        for name, value in zip(parameter_names(problem), fit.model, strict=True):
            yield name, in_model_units(problem, value)
    if problem.truth is not None:
        yield _("RMS error of the model"), in_model_units(problem, inversion.rms(fit.model, problem.truth))


def is_fitted_exactly(parts: inversion.SVD, d: Array) -> bool:
    """Whether some model predicts d, but for rounding."""
    return parts.rank == len(d) or inversion.distance(parts.unreachable(d)) <= 1e-12 * inversion.distance(d)
