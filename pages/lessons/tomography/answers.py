"""The values in the answers of experiments.toml."""

import inversion
from inversion import Problem, cases

from .finer import with_finer_times


def _error(problem: Problem, reference: float = 0.0) -> float:
    assert problem.truth is not None
    fit = inversion.minimum_length(problem.G, problem.d, reference=reference)
    return inversion.distance(fit.model, problem.truth)


def without_noise() -> dict[str, float]:
    problem = cases.four_by_four("T1")
    return {"rank": inversion.svd(problem.G).rank, "error": _error(problem)}


def resolved_cells() -> dict[str, float]:
    problem = cases.four_by_four("T2")
    diagonal = inversion.minimum_length(problem.G, problem.d).resolution_diagonal
    return {"best": int(diagonal.argmax()) + 1, "second": diagonal[1]}


def layout_errors() -> dict[str, float]:
    around = cases.survey("four-sided", "block")
    return {
        "crosshole": _error(cases.survey("crosshole", "block"), reference=0.5),
        "four_sided": _error(around, reference=0.5),
        "finer": _error(with_finer_times(around, "block"), reference=0.5),
    }


def noise_on_a_ray() -> dict[str, float]:
    exact = cases.four_by_four("T1")
    return {"clean": exact.d[0], "measured": exact.with_noise(0.05**0.5, seed=1).d[0]}


def misfits_by_damping() -> dict[str, float]:
    problem = cases.four_by_four("T1").with_noise(0.05**0.5, seed=1)
    family = inversion.Tikhonov(problem.G, problem.d, noise=problem.noise)
    return {"heavy": family.solve(10.0).chi2, "light": family.solve(0.1).chi2}
