"""The values in the answers of experiments.toml."""

import numpy as np

import inversion
from inversion import cases
from pages.lessons.shared.fits import x_of


def misses_with_outliers() -> dict[str, float]:
    line = cases.line(outliers=4, seed=4)
    assert line.truth is not None
    true_line = np.asarray(line.G @ line.truth)
    powers = {"l1": 1, "l2": 2, "minimax": np.inf}
    return {name: inversion.rms(inversion.lp_fit(line.G, line.d, p).predicted, true_line) for name, p in powers.items()}


def _slope_error(points: int = 30, spread: float = 10.0) -> float:
    line = cases.line(points, spread=spread, seed=1)
    return float(inversion.fit_polynomial(x_of(line), line.d, 1, line.sigma).std[1])


def slope_errors() -> dict[str, float]:
    return {"usual": _slope_error(), "clustered": _slope_error(spread=2), "more_points": _slope_error(points=120)}
