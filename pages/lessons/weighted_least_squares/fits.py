"""The two fits that the views of this page compare, and what several of them say about those."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inversion import Estimate, Problem
from inversion._types import Array
from pages.lessons.shared.doubts import Doubts, examine
from pages.lessons.shared.fits import correlation_of, is_curve
from pages.lessons.shared.measures import parameter_names
from pages.lessons.shared.units import coefficient_unit, titles, unit_of
from pages.text.findings import Finding
from pages.text.quantity import Quantity
from pages.text.translation import _


@dataclass(frozen=True)
class Fits:
    """The data fitted with and without weights. Their noise, if stated, is either `sigma` or `covariance`."""

    problem: Problem
    weighted: Estimate
    plain: Estimate
    sigma: Array | None = None
    covariance: Array | None = None
    weights: Array | None = None  # if they are explicit

    @property
    def noise_is_stated(self) -> bool:
        return self.sigma is not None or self.covariance is not None


def model_covariance(fits: Fits, fit: Estimate) -> Array:
    """By the general formula K cov(d) Kᵀ where the noise is stated, else a posteriori."""
    if fits.noise_is_stated:
        return fit.propagate(fits.sigma, covariance=fits.covariance)
    return fit.covariance


def names_of(problem: Problem) -> list[str]:
    if not is_curve(problem):
        return parameter_names(problem)
    if problem.G.shape[1] == 1:
        return [_("Slope")]
    return [_("Intercept"), _("Slope")]


def quantities(problem: Problem, values: Array, std: Array | None = None) -> list[Quantity]:
    """The parameters with their units, and with their σ if that is given."""
    found = []
    for at, value in enumerate(values):
        power = at if len(values) == 2 else 1
        unit = coefficient_unit(problem, power) if is_curve(problem) else unit_of(problem, "m")
        found.append(Quantity(value, unit, None if std is None else std[at]))
    return found


def axis_titles(problem: Problem) -> list[str]:
    """The names of the first two parameters, with their units."""
    return titles(names_of(problem), quantities(problem, np.zeros(2)))


def doubts_about(fits: Fits) -> Doubts:
    """Without stated noise, the error bars take explicit weights for inverse variances, but for a factor."""
    problem, residuals = fits.problem, fits.weighted.residuals
    if fits.noise_is_stated or fits.weights is None:
        return examine(problem, residuals, fits.sigma, fits.covariance)
    kept = np.flatnonzero(fits.weights)
    x = None if problem.x is None else problem.x[kept]
    counted = Problem(problem.G[kept], problem.d[kept], x=x)
    return replace(examine(counted, residuals[kept], fits.weights[kept] ** -0.5), too_large=False)


def _rows_are_alike(problem: Problem) -> bool:
    """Whether the ratio of two columns varies so little that any weights leave a squared correlation of 0.998."""
    G = problem.G if isinstance(problem.G, np.ndarray) else problem.G.toarray()
    first, second = G[G.any(axis=1)].T
    if not first.all():
        return False
    ratios = second / first
    return bool(np.ptp(ratios) <= 0.09 * np.abs(ratios).min())


def instability(fits: Fits) -> Iterator[Finding]:
    """For when two parameters can hardly be told apart."""
    if len(fits.weighted.model) != 2 or is_curve(fits.problem):
        return
    if correlation_of(fits.weighted.cofactor) ** 2 < 0.998:
        return
    if _rows_are_alike(fits.problem):
        yield Finding(
            "The columns of G are nearly proportional, so the two parameters trade off: **no weights cure that**."
        )
    else:
        yield Finding("With these weights the two parameters trade off almost perfectly.")
