"""Where the error of an estimate comes from, when the truth is known."""

import numpy as np

import inversion
from inversion import Problem, Tikhonov
from pages.text.findings import Finding

from .inverting import Method

ROUNDING = 1e-9


def blame(problem: Problem, family: Tikhonov, method: Method) -> Finding:
    assert problem.truth is not None
    setting = method.damping if method.kept is None else method.kept
    split = family.errors(problem.truth, family.curves([setting], truncation=method.kept is not None))
    if split.total[0] <= ROUNDING * inversion.distance(problem.truth):
        return Finding("The truth is recovered exactly.")
    if split.noise[0] > split.bias[0]:
        return _mostly_noise(method)

    # Heavy damping also leaves no noise in the estimate, so look at the data as well.
    noise_in_data = inversion.distance(problem.d, np.asarray(problem.G @ problem.truth))
    sees_all = len(family.singular_values) == len(problem.truth)
    if split.noise[0] > ROUNDING * split.total[0] or noise_in_data > ROUNDING * inversion.distance(problem.d):
        return _mostly_bias(method, sees_all)
    return _all_bias(method, sees_all)


def _mostly_noise(method: Method) -> Finding:
    if method.kept is not None:
        return Finding("Most of the error is **magnified noise**; to calm it, keep fewer values.")
    if method.damping:
        return Finding("Most of the error is **magnified noise**; to calm it, raise ε.")
    return Finding("Most of the error is **magnified noise**; to calm it, damp it.")


def _mostly_bias(method: Method, sees_all: bool) -> Finding:
    if method.kept is not None:
        return Finding("Most of the error is **bias**, from what the rays cannot see or the cut leaves out.")
    if method.name == "smoothed":
        return Finding("Most of the error is **bias**, from smoothing.")
    if not method.damping:
        return Finding("Most of the error is **bias**, from what the rays cannot see.")
    if sees_all:
        return Finding(
            "Most of the error is **bias**, from the pull of the damping toward a slowness of {reference}.",
            reference=method.reference,
        )
    return Finding(
        "Most of the error is **bias**, from what the rays cannot see, "
        "and the pull of the damping toward a slowness of {reference}.",
        reference=method.reference,
    )


def _all_bias(method: Method, sees_all: bool) -> Finding:
    if method.kept is not None:
        return Finding(
            "There is no noise, so all of the error is **bias**, from what the rays cannot see or the cut leaves out."
        )
    if method.name == "smoothed":
        return Finding("There is no noise, so all of the error is **bias**, from smoothing.")
    if not method.damping:
        return Finding("There is no noise, so all of the error is **bias**, from what the rays cannot see.")
    if sees_all:
        return Finding(
            "There is no noise, so all of the error is **bias**, "
            "from the pull of the damping toward a slowness of {reference}.",
            reference=method.reference,
        )
    return Finding(
        "There is no noise, so all of the error is **bias**, from what the rays cannot see, "
        "and the pull of the damping toward a slowness of {reference}.",
        reference=method.reference,
    )
