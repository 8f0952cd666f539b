"""A prior stated in the model's units: its posterior, and its evidence at many lengths. It goes into scripts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import BayesianPosterior, Problem
from inversion._types import Array, Matrix
from pages.lessons.shared.places import places, spacing_and_extent


@dataclass(frozen=True)
class Belief:
    kind: str  # "exponential", "gaussian", "independent", "steepness" or "roughness"
    std: float  # of a parameter; for the last two kinds, of a first or second difference between neighbours
    mean: float = 0.0
    length: float | None = None  # only the first two kinds have one

    @property
    def is_proper(self) -> bool:
        return self.kind not in ("steepness", "roughness")


def correlation(problem: Problem, kind: str, length: float | None) -> Array:
    if length is None:
        return np.eye(problem.G.shape[1])
    return inversion.spatial_covariance(places(problem), 1.0, length, kind)


def differences(problem: Problem, kind: str) -> Matrix:
    """First or second differences between neighbours, in the model's units."""
    spacing = spacing_and_extent(problem)[0]
    if kind == "steepness":
        return problem.penalty(steepness=spacing)
    return problem.penalty(roughness=spacing**2)


def sigma_of(problem: Problem) -> Array | None:
    """Where a problem has a covariance too, that counts."""
    return problem.sigma if problem.covariance is None else None


def common_sigma(problem: Problem) -> float | None:
    return problem.noise if problem.covariance is None else None


def relative_sigma(problem: Problem) -> Array | float | None:
    """Equal errors are factorised as 1, so that no digit depends on the noise level that came first."""
    return 1.0 if common_sigma(problem) else sigma_of(problem)


def unit_posterior(problem: Problem, kind: str, length: float | None) -> BayesianPosterior:
    """The costly part, for a prior of mean 0 and σ 1. Any other mean, σ, data and noise level can share it."""
    G, d, sigma, covariance = problem.G, problem.d, relative_sigma(problem), problem.covariance
    if kind in ("steepness", "roughness"):
        return inversion.bayesian(G, d, sigma, covariance=covariance, operator=differences(problem, kind))
    return inversion.bayesian(G, d, sigma, covariance=covariance, prior_covariance=correlation(problem, kind, length))


def posterior_of(problem: Problem, belief: Belief, factorised: BayesianPosterior) -> BayesianPosterior:
    updated = factorised.with_data(problem.d, sigma_of(problem), covariance=problem.covariance)
    return updated.with_prior(belief.mean, scale=belief.std)


@dataclass(frozen=True)
class Forecasts:
    """The eigenvalues and eigenvectors of GCGᵀ, for a prior σ of 1 and each length. Unequal errors are divided out."""

    lengths: Sequence[float | None]
    basis: Array  # of the data that G can reach, in which the vectors are given
    vectors: Array
    variances: Array


def forecast(problem: Problem, kind: str, lengths: Sequence[float | None]) -> Forecasts:
    G = problem.G if common_sigma(problem) else problem.whitened().G
    basis, reduced = np.linalg.qr(G if isinstance(G, np.ndarray) else G.toarray())
    found = [np.linalg.eigh(reduced @ correlation(problem, kind, length) @ reduced.T) for length in lengths]
    variances = np.array([each.eigenvalues for each in found])
    return Forecasts(lengths, basis, np.array([each.eigenvectors for each in found]), np.maximum(variances, 0))


def log_evidences(problem: Problem, forecasts: Forecasts, mean: float, stds: Array) -> Array:
    """A row for each length and a column for each prior σ. It is NaN where rounding in GCGᵀ would rival the noise."""
    sigma = common_sigma(problem)
    scaled = problem if sigma else problem.whitened()
    gap = scaled.d - scaled.G @ np.full(problem.G.shape[1], mean)
    reached = gap @ forecasts.basis
    noise = (sigma or 1.0) ** 2
    signal = forecasts.variances[:, None, :] * stds[:, None] ** 2 / noise
    distance = np.sum((reached @ forecasts.vectors)[:, None, :] ** 2 / (1 + signal), axis=2)
    distance += np.sum((gap - forecasts.basis @ reached) ** 2)
    if problem.covariance is not None:
        of_noise = np.linalg.slogdet(2 * np.pi * problem.covariance).logabsdet
    else:
        of_noise = np.sum(np.log(2 * np.pi * np.asarray(problem.sigma) ** 2))
    evidence = -(distance / noise + np.log1p(signal).sum(axis=2) + of_noise) / 2
    return np.where(signal.max(axis=2) < 1e13, evidence, np.nan)
