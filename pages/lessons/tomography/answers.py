"""The values in the answers of experiments.toml."""

import inversion
from inversion import Problem, cases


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
    return {
        "crosshole": _error(cases.survey("crosshole", "block"), reference=0.5),
        "four_sided": _error(cases.survey("four-sided", "block"), reference=0.5),
    }
