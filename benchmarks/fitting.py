"""Correct digits on the NIST sets, and the speed of a million-point line."""

import os
import warnings
from pathlib import Path

import numpy as np
import statsmodels.api as sm

import inversion
from tests.inversion.fitting import nist

from .measure import gap, race, report


def accuracy(folder: Path) -> None:
    print("| Set | inversion | its standard deviations | numpy.linalg.lstsq | statsmodels OLS | numpy.polyfit |")
    print("|---|---|---|---|---|---|")
    for name in nist.NAMES:
        case = nist.load(folder, name)
        fit = case.fit()
        with warnings.catch_warnings(action="ignore"):
            peers = [np.linalg.lstsq(case.G, case.y)[0], sm.OLS(case.y, case.G).fit().params]
            if case.intercept and case.x.ndim == 1:
                peers.append(np.polyfit(case.x, case.y, case.degree)[::-1])
        digits = [nist.digits(fit.model, case.model), nist.digits(fit.std, case.std)]
        cells = [f"{value:.1f}" for value in digits + [nist.digits(model, case.model) for model in peers]]
        print(f"| {name} | {' | '.join([*cells, '–'][:5])} |")


def speed() -> None:
    random = np.random.default_rng(0)
    x = random.uniform(0, 10, 10**6)
    d, G = 2 + x + random.normal(size=len(x)), np.column_stack([x**0, x])
    times, models = race(
        lambda: np.polyfit(x, d, 1)[::-1],
        lambda: inversion.fit_polynomial(x, d, 1).model,
        lambda: inversion.least_squares(G, d).model,
        repeats=9,
    )
    for place, name in ((1, "fit_polynomial"), (2, "least_squares")):
        detail = f"{times[place]:.3f} s, {gap(models[place], models[0])}"
        report(f"Time of {name} over numpy.polyfit", times[place] / times[0], most=3, detail=detail)


if __name__ == "__main__":
    speed()
    if folder := os.environ.get("INVERSION_REFERENCE_DATA"):
        accuracy(Path(folder))
    else:
        print("Set INVERSION_REFERENCE_DATA for the NIST comparison.")
