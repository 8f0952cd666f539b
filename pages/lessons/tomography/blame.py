"""Where the error of an estimate comes from, when the truth is known."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Problem, Tikhonov
from pages.text.findings import Finding

from .inverting import Method

ROUNDING = 1e-9


@dataclass(frozen=True)
class Parts:
    """The lengths of three vectors that add up to the error."""

    invisible: float  # what is left with exact times, no damping and no cut; it lies in the null space
    bias: float  # what the damping or the cut adds to that
    noise: float  # what the errors of the times add to both


def split(problem: Problem, family: Tikhonov, method: Method) -> Parts:
    assert problem.truth is not None
    if method.kept is None:
        settings = family.curves([method.damping, 0.0])
    else:
        settings = family.curves([method.kept, len(family.singular_values)], truncation=True)
    estimate = family.models(settings)[0]
    from_exact_times, at_best = family.with_data(np.asarray(problem.G @ problem.truth)).models(settings)

    invisible = inversion.distance(at_best, problem.truth)
    bias = inversion.distance(from_exact_times, at_best)
    noise = inversion.distance(estimate, from_exact_times)
    rounding = ROUNDING * inversion.distance(problem.truth)
    return Parts(*(length if length > rounding else 0.0 for length in (invisible, bias, noise)))


def blame(problem: Problem, family: Tikhonov, method: Method) -> Iterator[Finding]:
    parts = split(problem, family, method)
    lengths = (parts.invisible, parts.bias, parts.noise)
    if not any(lengths):
        yield Finding("The truth is recovered exactly.")
        if has_exact_times(problem):
            yield Finding(
                "That is an **inverse crime**: the times were made without noise by the very G that inverts them."
            )
        return

    if parts.invisible == max(lengths):
        yield Finding(
            "The largest part of the error, {size:.3g}, is **invisible to the rays**: "
            "it is left even with exact times and nothing damped or cut.",
            size=parts.invisible,
        )
    elif parts.bias == max(lengths):
        yield _mostly_bias(method, parts.bias)
    else:
        yield Finding("The largest part of the error, {size:.3g}, is **magnified noise**.", size=parts.noise)
        yield from _remedy(problem, family, method, parts.noise)
    if np.count_nonzero(lengths) > 1:
        yield Finding(
            "The parts add as vectors: invisible {invisible:.3g}, bias {bias:.3g}, noise {noise:.3g}.", **vars(parts)
        )


def has_exact_times(problem: Problem) -> bool:
    assert problem.truth is not None
    errors = inversion.distance(problem.d, np.asarray(problem.G @ problem.truth))
    return errors <= ROUNDING * inversion.distance(problem.d)


def _mostly_bias(method: Method, size: float) -> Finding:
    if method.kept is not None:
        return Finding("The largest part of the error, {size:.3g}, is **bias** from the cut.", size=size)
    if method.name == "smoothed":
        return Finding("The largest part of the error, {size:.3g}, is **bias** from smoothing.", size=size)
    return Finding(
        "The largest part of the error, {size:.3g}, is **bias** from the damping, "
        "which pulls toward a slowness of {reference}.",
        size=size,
        reference=method.reference,
    )


def _remedy(problem: Problem, family: Tikhonov, method: Method, noise: float) -> Iterator[Finding]:
    if method.kept is not None:
        if method.kept > 1:
            yield Finding("To calm it, keep fewer values.")
    elif not method.damping:
        yield Finding("To calm it, damp it.")
    elif method.name != "smoothed" or _noise_in_the_mean(problem, family) < noise / 2:
        yield Finding("To calm it, raise ε.")


def _noise_in_the_mean(problem: Problem, family: Tikhonov) -> float:
    """What no amount of smoothing removes, since a uniform model is perfectly smooth."""
    assert problem.truth is not None
    return float(family.errors(problem.truth, family.curves([0], truncation=True)).noise[0])
