"""The values in the answers of experiments.toml."""

import numpy as np

import inversion
from inversion import cases
from pages.text.findings import Markdown

DRAWS = 50


def errors_by_truncation() -> dict[str, float]:
    exact = cases.seismometer()
    assert exact.truth is not None
    parts = inversion.svd(exact.G)
    draws = [exact.with_noise(0.05, seed=seed).d for seed in range(1, DRAWS + 1)]
    errors = np.array([np.sqrt(np.mean((parts.models(d) - exact.truth) ** 2, axis=1)) for d in draws])
    best = errors.argmin(axis=1) + 1
    above = int(np.sum(np.abs(parts.coefficients(draws[0])) > 3 * 0.05))
    return {
        "with_all": errors[0, -1],
        "least": errors[0].min(),
        "best": best[0],
        "above": above,
        "cautious": errors[0, above - 1],
        "draws": DRAWS,
        "fewest": best.min(),
        "most": best.max(),
    }


def rank_of_sixteen_rays() -> dict[str, int]:
    parts = inversion.svd(cases.four_by_four("T1").G)
    return {"rank": parts.rank, "free": len(parts.undetermined)}


def price_of_sharpness() -> dict[str, float]:
    problem = cases.seismometer()
    parts, middle = inversion.svd(problem.G), problem.G.shape[1] // 2
    blurred, sharp = (100 * parts.solve(problem.d, kept).resolution_diagonal[middle] for kept in (26, 100))
    variances = parts.trade_off()[1]
    return {"blurred": blurred, "sharp": sharp, "cost": variances[100 - 1] / variances[26 - 1]}


def harm_of_a_change() -> dict[str, float]:
    problem = cases.seismometer()
    growth = inversion.svd(problem.G).sensitivity(problem.d)
    return {"worst": growth.worst, "bound": growth.bound}


def determined_sums() -> dict[str, Markdown]:
    first, second = inversion.svd(cases.blocks("S2").G).determined
    return {"first": Markdown(inversion.describe(first)), "second": Markdown(inversion.describe(second))}


def _scatter(second: float) -> float:
    problem = cases.valley(second)
    return inversion.distance(inversion.svd(problem.G).solve(problem.d, noise=0.05).std)


def scatters() -> dict[str, float]:
    return {"before": _scatter(0.3), "after": _scatter(0.03)}


def _strong_values(problem: inversion.Problem) -> int:
    values = inversion.svd(problem.G).singular_values
    return int(np.sum(values > values[0] / 100))


def spectrum_by_depth() -> dict[str, int]:
    return {
        "shallow": _strong_values(cases.gravity(depth=0.1)),
        "deep": _strong_values(cases.gravity(depth=0.5)),
        "crowded": _strong_values(cases.gravity(depth=0.5, data=3 * 64)),
    }


def averages_in_the_borehole() -> dict[str, float]:
    problem = cases.borehole()
    assert problem.z is not None
    sharp, broad = (
        inversion.backus_gilbert(problem.G, problem.d, None, problem.z, damping, noise=0.3) for damping in (1, 100)
    )
    weights = {"own": sharp.resolution_diagonal[24], "own_after": broad.resolution_diagonal[24]}
    return {"sharp": sharp.std[24], "broad": broad.std[24], **weights}
