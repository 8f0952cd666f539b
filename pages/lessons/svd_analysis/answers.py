"""The values in the answers of experiments.toml."""

import inversion
from inversion import cases
from pages.text.findings import Markdown


def errors_by_truncation() -> dict[str, float]:
    problem = cases.seismometer().with_noise(0.05, seed=1)
    assert problem.truth is not None
    errors = [inversion.rms(model, problem.truth) for model in inversion.svd(problem.G).models(problem.d)]
    least = min(errors)
    return {"with_all": errors[-1], "least": least, "best": errors.index(least) + 1}


def determined_sums() -> dict[str, Markdown]:
    first, second = inversion.svd(cases.blocks("S2").G).determined
    return {"first": Markdown(inversion.describe(first)), "second": Markdown(inversion.describe(second))}


def _scatter(second: float) -> float:
    problem = cases.valley(second)
    return inversion.distance(inversion.svd(problem.G).solve(problem.d, noise=0.05).std)


def scatters() -> dict[str, float]:
    return {"before": _scatter(0.3), "after": _scatter(0.03)}
