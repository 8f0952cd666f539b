"""The values in the answers of experiments.toml."""

import numpy as np

import inversion
from inversion import cases
from inversion._types import Array, Bounds

from . import ambiguity, photograph, sharpening
from .intervals import differenced


def _seismometer() -> tuple[inversion.Tikhonov, Array]:
    """The family and the truth, with the noise that the page opens with."""
    problem = cases.seismometer().with_noise(0.05, seed=1)
    assert problem.truth is not None
    return inversion.Tikhonov(problem.G, problem.d, noise=0.05), problem.truth


def _seismometer_error(damping: float, bounds: Bounds | None = None) -> float:
    family, truth = _seismometer()
    return inversion.rms(family.solve(damping, bounds=bounds).model, truth)


def errors_by_damping() -> dict[str, float]:
    return {"faint": _seismometer_error(0.001), "usual": _seismometer_error(0.4)}


def errors_without_the_crime() -> dict[str, float]:
    problem = cases.gravity()
    assert problem.truth is not None
    finer = cases.gravity(3 * len(problem.d)).d[1::3]  # every third midpoint is one of the coarse grid
    own = inversion.Tikhonov(problem.G, problem.d)
    other = own.with_data(finer)
    fits = {"crime": own.solve(1e-7), "honest": other.solve(1e-7), "damped": other.solve(1e-4)}
    return {name: inversion.rms(fit.model, problem.truth) for name, fit in fits.items()}


def matching_filters() -> dict[str, float]:
    family, truth = _seismometer()
    kept = int(np.sum(family.singular_values >= 0.4))
    fits = {"truncated": family.truncate(kept), "damped": family.solve(0.4)}
    return {"kept": kept} | {name: inversion.rms(fit.model, truth) for name, fit in fits.items()}


def rules_on_trial() -> dict[str, float]:
    family, truth = _seismometer()
    ratios = np.array(list(family.trial(truth, seed=1).values()))
    medians = np.nanmedian(ratios, axis=1)
    return {"best": medians.min(), "worst": medians.max(), "unlucky": np.nanmax(ratios)}


def truth_in_the_band() -> dict[str, float]:
    family, truth = _seismometer()
    fits = {"usual": family.solve(0.4), "heavy": family.solve(4)}
    return {name: float(np.mean(np.abs(fit.model - truth) <= 2 * fit.std)) for name, fit in fits.items()}


def _between_samples(std: float, length: float, kind: str) -> inversion.BayesianPosterior:
    problem = cases.gaps().with_noise(0.05, seed=1)
    assert problem.z is not None
    C = inversion.spatial_covariance(problem.z, std, length, kind)
    return inversion.bayesian(problem.G, problem.d, problem.sigma, prior_covariance=C)


def errors_under_two_priors() -> dict[str, float]:
    wide, narrow = (_between_samples(std, 20, "exponential").std for std in (0.8, 0.4))
    return {"gap": wide[26], "gap_after": narrow[26], "sample": wide[36], "sample_after": narrow[36]}


def evidence_of_three_lengths() -> dict[str, float]:
    lengths = {"short": 2, "middle": 20, "long": 100}
    return {name: _between_samples(0.8, length, "gaussian").log_evidence for name, length in lengths.items()}


def errors_with_positivity() -> dict[str, float]:
    return {"free": _seismometer_error(0.1), "positive": _seismometer_error(0.1, bounds=(0, None))}


def errors_in_the_borehole() -> dict[str, float]:
    problem = cases.borehole().with_noise(0.3, seed=1)
    assert problem.truth is not None
    D, T = problem.penalty(steepness=1), 20 * problem.penalty(steepness=1, norm=1)
    family = inversion.Tikhonov(problem.G, problem.d, operator=D)
    best = family.best(problem.truth).value
    assert best is not None
    fits = {"smooth": family.solve(best), "blocky": family.solve(1e-6, total_variation=T)}
    return {name: inversion.rms(fit.model, problem.truth) for name, fit in fits.items()}


def errors_in_the_trace() -> dict[str, float]:
    problem = cases.trace().with_noise(0.01, seed=1)
    assert problem.truth is not None
    family = inversion.Tikhonov(problem.G, problem.d)
    best = family.best(problem.truth).value
    assert best is not None
    fits = {"damped": family.solve(best), "spiky": family.solve(1e-6, total_variation=0.05 * np.eye(100))}
    return {name: inversion.rms(fit.model, problem.truth) for name, fit in fits.items()}


def depths_at_one_misfit() -> dict[str, float]:
    problem = cases.section().with_noise(0.01, seed=1)
    assert problem.truth is not None
    length, weighted, _bounded, compact = ambiguity.compute(problem, None, 1.5, (0, 500), 100).fits
    models = {"length": length.model, "weighted": weighted.model, "compact": compact.model, "truth": problem.truth}
    return {name: float(ambiguity.core_depth(problem, model)) for name, model in models.items()}


def precision_of_an_interval() -> dict[str, float]:
    problem = cases.checkshot().with_noise(0.3, seed=1)
    assert problem.truth is not None and problem.x is not None
    family = inversion.Tikhonov(problem.G, problem.d, problem.sigma, problem.penalty(steepness=1))
    plain, smooth = differenced(problem.x, problem.d, problem.sigma), family.posterior(1500)
    return {"plain": plain.std[-1] / problem.truth[-1], "smooth": smooth.std[-1] / problem.truth[-1]}


def errors_in_the_picture() -> dict[str, float]:
    photo = photograph.expose(photograph.look_through(photograph.card(), "gaussian", 12), 0.01, seed=1)
    tried = {
        "damped": (sharpening.by_tikhonov(photo, damping) for damping in np.geomspace(0.01, 0.2, 20)),
        "stopped": (sharpening.by_stopping(photo, count) for count in range(10, 60, 5)),
        "blocky": iter([sharpening.by_variation(photo, 0.001, 20)]),
    }
    truth = photo.lens.truth.ravel()
    return {name: min(inversion.rms(each.picture.ravel(), truth) for each in found) for name, found in tried.items()}
