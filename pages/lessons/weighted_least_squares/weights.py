"""The controls that choose the weights, and the steps that fit the data with and without them."""

from typing import TypedDict

import numpy as np

import inversion
from inversion import InversionError, Problem
from inversion._types import Array
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared.fits import is_curve, require_in_range, x_of
from pages.server import limits, sizes
from pages.sources.fitting import MOST_CORRELATION, USUAL_CORRELATION
from pages.text.translation import N_, _

from .fits import Fits

MODES = {"sigma": N_("Standard deviations σ"), "weights": N_("Explicit weights"), "covariance": N_("A full covariance")}


class _Weighting(TypedDict, total=False):
    """The one keyword that weights a fit."""

    sigma: Array | None
    covariance: Array
    weights: Array


def _full_covariance(controls: Controls, problem: Problem) -> Array:
    label, count = _("Correlation of neighbours"), len(problem.d)
    rho = controls.slider(
        "correlation", label, -MOST_CORRELATION, MOST_CORRELATION, USUAL_CORRELATION, 0.05, where=controls.top
    )
    if problem.sigma is None:
        raise InversionError(
            "A covariance needs the σ of the data. Give one, raise the noise, or choose other weights.", kind="no_sigma"
        )
    if problem.sigma.max() > 1e10 * problem.sigma.min():
        raise InversionError(
            "With σ so unequal, rounding would swamp the residuals of a full covariance. Take the weights from σ.",
            kind="sigma_contrast",
        )
    limits.require(
        count,
        limits.DENSE_SIDE,
        N_("This needs {amount} rows in a full covariance, and this server allows {limit}."),
        N_("Use σ instead, or fewer rows."),
    )
    controls.turn.take(count**2)
    return controls.steps.run("covariance", Call(inversion.correlated, problem.sigma, rho))


def repeated(pattern: list[float], count: int) -> Array:
    return np.resize(pattern, count)


def _explicit_weights(controls: Controls, count: int) -> Array:
    hint = _("One for each datum; a shorter list repeats.")
    entry = controls.text("weights", _("Weights"), "1", where=controls.side, help=hint)
    pattern = inversion.parse_matrix(entry).ravel().tolist()
    if len(pattern) > count:
        raise InversionError(
            "There are {weights} weights for {data} data. Remove some.",
            kind="too_many_weights",
            weights=len(pattern),
            data=count,
        )
    return controls.steps.run("weights", Call(repeated, pattern, count))


def _weighting(sigma: Array | None, covariance: Array | None, weights: Array | None) -> _Weighting:
    """Explicit weights come before the stated noise."""
    if weights is not None:
        return {"weights": weights}
    if covariance is not None:
        return {"covariance": covariance}
    return {"sigma": sigma}


def _require_in_range(fits: Fits) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        unweighted = np.diag(fits.plain.cofactor)
        variances = [unweighted, np.diag(fits.weighted.cofactor)]
        if fits.sigma is not None:
            variances.append(unweighted * fits.sigma.max() ** 2)
    require_in_range(np.concatenate(variances))


def fit_both(controls: Controls, case: Case) -> Fits:
    """Draw the controls of the case and of the weights, and fit."""
    problem = case.build(controls).problem
    rows, columns = problem.G.shape
    mode = controls.choice("mode", _("Weights from"), MODES, where=controls.side)
    if problem.sigma is not None:
        require_in_range(problem.sigma**2)
    covariance = _full_covariance(controls, problem) if mode == "covariance" else problem.covariance
    sigma = problem.sigma if covariance is None else None
    weights = _explicit_weights(controls, rows) if mode == "weights" else None
    sizes.require_fit(controls.turn, rows, 2 * columns)

    weighting = _weighting(sigma, covariance, weights)
    try:
        weighted = controls.steps.run("weighted", Call(inversion.least_squares, problem.G, problem.d, **weighting))
        plain = controls.steps.run("plain", Call(inversion.least_squares, problem.G, problem.d))
    except InversionError:
        if is_curve(problem):  # this names the cause in terms of x and points
            inversion.fit_polynomial(x_of(problem), problem.d, 1, intercept=columns == 2, **weighting)
        raise
    fits = Fits(problem, weighted, plain, sigma, covariance, weights)
    _require_in_range(fits)
    return fits
