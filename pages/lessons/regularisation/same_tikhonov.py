"""The Tikhonov problem whose estimate is the posterior mean, solved on its own as a check."""

from collections.abc import Iterator

import numpy as np

import inversion
from inversion import Problem, Tikhonov
from inversion._types import Array, Matrix
from pages.lessons.shared.places import spacing_and_extent
from pages.text.findings import Finding, Paragraph

from .beliefs import Belief, common_sigma, correlation, differences, relative_sigma, sigma_of


def penalised(problem: Problem, kind: str, length: float | None) -> Tikhonov:
    """The family whose DᵀD is the inverse of the prior's covariance, for a prior σ of 1."""
    D: Matrix | None = None
    if kind in ("steepness", "roughness"):
        D = differences(problem, kind)
    elif length is not None:
        values, vectors = np.linalg.eigh(correlation(problem, kind, length))
        floor = 1e-11 * values[-1]  # a Gaussian correlation has no inverse in floating point
        D = (vectors / np.sqrt(np.maximum(values, floor))) @ vectors.T
    return inversion.Tikhonov(problem.G, problem.d, relative_sigma(problem), D, covariance=problem.covariance)


def damped_model(problem: Problem, belief: Belief, family: Tikhonov) -> Array:
    """The estimate for ε = 1/σ, with the prior mean as its reference."""
    reference = np.full(problem.G.shape[1], belief.mean)
    family = family.with_data(problem.d - problem.G @ reference, sigma_of(problem), covariance=problem.covariance)
    return np.asarray(reference + family.solve(1 / belief.std).model)


def _the_operator(problem: Problem, belief: Belief, damping: float) -> Iterator[Finding]:
    if belief.kind == "independent":
        yield Finding("It penalises length, from the prior mean, with ε = {damping:.4n}.", damping=damping)
        return
    spacing = spacing_and_extent(problem)[0]
    if belief.kind == "steepness":
        yield Finding("It penalises steepness, with ε = {damping:.4n}.", damping=damping * spacing)
        return
    if belief.length is None:
        yield Finding("It penalises roughness, with ε = {damping:.4n}.", damping=damping * spacing**2)
        return
    yield Finding(
        "Its reference is the prior mean, DᵀD is the inverse of the correlation matrix, and ε = {damping:.4n}.",
        damping=damping,
    )
    even = problem.grid is None and (problem.z is None or np.allclose(np.diff(problem.z), spacing, rtol=1e-6, atol=0))
    if belief.kind == "exponential" and even and problem.G.shape[1] > 2 and spacing < 20 * belief.length:
        ratio = spacing / belief.length
        yield Finding(
            "Except at the two ends, that D is a mix of {length:.3n} of length and {steepness:.3n} of steepness.",
            length=np.sqrt(np.tanh(ratio / 2)),
            steepness=spacing / np.sqrt(2 * np.sinh(ratio)),
        )


def sameness(problem: Problem, belief: Belief, gap: float) -> Iterator[Finding]:
    """`gap` is the greatest difference between the two models, in σ of the posterior."""
    sigma = common_sigma(problem)
    if sigma:
        yield Paragraph("The posterior mean is a **Tikhonov estimate** of the unweighted data.")
    else:
        yield Paragraph("The posterior mean is a **Tikhonov estimate** of the data weighted by their errors.")
    yield from _the_operator(problem, belief, (sigma or 1.0) / belief.std)
    if gap < 1e-6:
        yield Finding("Solved that way, it agrees to a millionth of the posterior's σ.")
    elif gap < 0.01:
        yield Finding("Solved that way, it agrees to a hundredth of the posterior's σ.")
    else:
        yield Finding("Solved that way, it is up to {gap:.2n} σ off, as floating point cannot hold that D.", gap=gap)
