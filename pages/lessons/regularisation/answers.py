"""The values in the answers of experiments.toml."""

import inversion
from inversion import cases
from inversion._types import Bounds


def _seismometer_error(damping: float, bounds: Bounds | None = None) -> float:
    problem = cases.seismometer().with_noise(0.05, seed=1)
    assert problem.truth is not None
    fit = inversion.Tikhonov(problem.G, problem.d).solve(damping, bounds=bounds)
    return inversion.rms(fit.model, problem.truth)


def errors_by_damping() -> dict[str, float]:
    return {"faint": _seismometer_error(0.001), "usual": _seismometer_error(0.4)}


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
