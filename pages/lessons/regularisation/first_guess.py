"""Where the controls of a stated prior start. They are read from the data, and never from a truth."""

from dataclasses import dataclass, replace

import numpy as np

from inversion import Problem
from inversion._types import Array
from pages.charts.figures import FEW
from pages.charts.scales import DECADE
from pages.lessons.shared.exact_data import is_noise_free
from pages.lessons.shared.places import spacing_and_extent

from .beliefs import Forecasts, common_sigma, forecast, log_evidences


@dataclass(frozen=True)
class Guess:
    kind: str
    mean: float
    std: float
    length: float
    sigma: float
    """Of the data, for when they state none."""


def rounded(value: float) -> float:
    """The nearest mark of a logarithmic slider."""
    power = int(np.floor(np.log10(value)))
    return min((float(f"{step}e{power}") for step in (*DECADE, 10)), key=lambda mark: abs(mark - value))


def with_sigma(problem: Problem, sigma: float) -> Problem:
    return replace(problem, sigma=np.full(len(problem.d), sigma))


def _widest_likely(problem: Problem, forecasts: Forecasts, mean: float, stds: Array) -> tuple[float, float]:
    """The greatest log evidence, and the widest prior σ that comes within 1 of it."""
    evidence = log_evidences(problem, forecasts, mean, stds)[0]
    if np.isnan(evidence).any():  # the data are all but exact, so a somewhat larger σ judges the prior as well
        return -np.inf, float(np.median(stds))
    return float(evidence.max()), float(stds[evidence >= evidence.max() - 1].max())


def _likely_mean(problem: Problem, forecasts: Forecasts, std: float) -> float:
    """The uniform model of most evidence, or 0 if the data do not tell it from that."""
    step = abs(problem.uniform) + std
    below, zero, above = (log_evidences(problem, forecasts, at, np.array([std])).item() for at in (-step, 0.0, step))
    curvature = 2 * zero - below - above  # the log evidence is a parabola in the mean
    if not curvature > 1e-6:
        return 0.0
    mean = step * (above - below) / (2 * curvature)
    if abs(mean) < 2 * step / np.sqrt(curvature):
        return 0.0
    return round(float(mean), 1 - int(np.floor(np.log10(std))))


def _with_usable_errors(problem: Problem, scatter: float) -> Problem:
    """Exact data count as good to 1 %. Errors far below that would drown in the rounding of the forecasts."""
    if problem.covariance is not None:
        return problem
    if problem.sigma is None:
        return with_sigma(problem, scatter / 100)
    return replace(problem, sigma=np.maximum(problem.sigma, scatter / 1e4))


def guess(problem: Problem) -> Guess:
    spacing, extent = spacing_and_extent(problem)
    length = rounded(max(extent / 10, spacing))
    unordered = problem.z is None and problem.grid is None and problem.G.shape[1] <= FEW
    kind = "independent" if unordered else "exponential"
    mean = problem.uniform
    size = float(np.abs(problem.d).max()) or 1.0
    scatter = float(np.sqrt(np.mean((problem.d - problem.G @ np.full(problem.G.shape[1], mean)) ** 2)))
    if scatter < 1e-9 * size:
        scatter = size / 2

    stated = _with_usable_errors(problem, scatter)
    forecasts = forecast(stated, kind, [None if unordered else length])
    level = common_sigma(stated)
    typical = scatter if level else scatter / float(np.median(_sigmas(stated)))
    strength = float(np.sqrt(forecasts.variances.sum() / len(problem.d))) or 1.0
    stds = typical / strength * np.logspace(-1, 2, 31)

    candidates = [stated]
    if problem.sigma is None and problem.covariance is None and not is_noise_free(problem):
        candidates = [with_sigma(problem, scatter * share) for share in np.logspace(-3, 0.2, 17)]
    judged = [_widest_likely(each, forecasts, mean, stds) for each in candidates]
    most = max(evidence for evidence, _std in judged)
    best = max(at for at, (evidence, _std) in enumerate(judged) if evidence >= most - 0.5)
    stated = candidates[best]
    mean = _likely_mean(stated, forecasts, judged[best][1])
    std = _widest_likely(stated, forecasts, mean, stds)[1]
    if min(problem.G.shape) < 5:  # the mean alone all but fits so few numbers
        std = max(std, abs(mean) / 2)
    return Guess(kind, mean, rounded(std), length, rounded(stated.noise or scatter / 100))


def _sigmas(problem: Problem) -> Array:
    if problem.covariance is not None:
        return np.sqrt(problem.covariance.diagonal())
    return np.asarray(problem.sigma)
