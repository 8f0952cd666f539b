"""The values in the answers of experiments.toml."""

import numpy as np

import inversion
from inversion import cases


def _steps_to_arrive(angle: float) -> int:
    lines = cases.two_lines(angle)
    assert lines.truth is not None
    path = inversion.kaczmarz_path(lines.G, lines.d, 1000, start=[-3, 3])
    return next(step for step, point in enumerate(path) if inversion.distance(point, lines.truth) < 0.05)


def steps_to_arrive() -> dict[str, int]:
    return {"wide": _steps_to_arrive(45), "narrow": _steps_to_arrive(20)}


def fit_against_error() -> dict[str, float]:
    exact = cases.survey("four-sided", "fault", (20, 20), sensors=14)
    problem, start = exact.with_noise(0.2, seed=1), float(f"{exact.uniform:.4g}")
    assert problem.truth is not None
    cgls = inversion.cgls(problem.G, problem.d, 30, start=start)
    kaczmarz = inversion.kaczmarz(problem.G, problem.d, 30, start=start, relaxation=0.5)
    return {
        "cgls_misfit": cgls.residual_norms[-1],
        "kaczmarz_misfit": kaczmarz.residual_norms[-1],
        "cgls_error": inversion.distance(cgls.model, problem.truth),
        "kaczmarz_error": inversion.distance(kaczmarz.model, problem.truth),
    }


def when_to_stop() -> dict[str, float]:
    problem = cases.seismometer().with_noise(0.05, seed=1)
    assert problem.truth is not None
    errors = inversion.cgls(problem.G, problem.d, 200, keep="all").errors(problem.truth)
    return {"least": errors.min(), "best": int(np.argmin(errors)), "last": errors[-1]}


def memory_of_the_start() -> dict[str, float]:
    problem = cases.four_by_four("T1")
    assert problem.truth is not None
    return {"hidden": inversion.distance(inversion.svd(problem.G).invisible(problem.truth))}
