"""The values in the answers of experiments.toml."""

from functools import cache

import numpy as np

import inversion
from inversion import cases
from pages.lessons.shared.fits import ellipse_reach, x_of

from . import both_errors, rivals
from .terms import Terms


@cache
def misses_with_outliers() -> dict[str, float]:
    """Over many draws, since one may be lucky."""
    misses = []
    for seed in range(1, 41):
        line = cases.line(outliers=4, seed=seed)
        assert line.truth is not None
        true_line = np.asarray(line.G @ line.truth)
        misses.append([inversion.rms(inversion.lp_fit(line.G, line.d, p).predicted, true_line) for p in (1, 2, np.inf)])
    l1, l2, minimax = np.median(misses, axis=0)
    wins = int(np.sum(np.argmin(misses, axis=1) == 0))
    return {"l1": l1, "l2": l2, "minimax": minimax, "wins": wins, "draws": len(misses)}


def _slope_error(points: int = 30, spread: float = 10.0) -> float:
    line = cases.line(points, spread=spread, seed=1)
    return float(inversion.fit_polynomial(x_of(line), line.d, 1, line.sigma).std[1])


def slope_errors() -> dict[str, float]:
    return {"usual": _slope_error(), "clustered": _slope_error(spread=2), "more_points": _slope_error(points=120)}


def noise_of_a_constant() -> dict[str, float]:
    line = cases.line(seed=1)
    assert line.noise is not None
    return {"found": np.sqrt(inversion.fit_polynomial(x_of(line), line.d, 0).variance_factor), "true": line.noise}


def condition_at_degree_ten() -> dict[str, float]:
    return {"condition": float(np.linalg.cond(np.vander(x_of(cases.line(seed=1)), 11)))}


def reach_of_ellipses() -> dict[str, float]:
    return {"estimated": ellipse_reach(1), "known": ellipse_reach(None)}


def cost_of_a_wrong_point() -> dict[str, float]:
    line = cases.line(seed=1)
    free, wrong, right = (
        inversion.fit_polynomial(x_of(line), line.d, 1, line.sigma, through=point) for point in (None, (8, 6), (8, 10))
    )
    assert wrong.multipliers is not None and right.multipliers is not None
    return {"free": free.chi2, "forced": wrong.chi2, "wrong": wrong.multipliers[0], "right": right.multipliers[0]}


def slopes_through_one_point() -> dict[str, float]:
    point = cases.line(1, 0.0, seed=9)
    assert point.truth is not None
    shortest = inversion.minimum_length(point.G, point.d).model[1]
    return {"shortest": shortest, "origin": point.d[0] / x_of(point)[0], "true": point.truth[1]}


SEASONS = Terms(1, (1, 0.5), (2012.5,))


@cache
def bars_that_hold() -> dict[str, float]:
    held = []
    for seed in range(1, 101):
        record = cases.seasons(seed=seed)
        assert record.truth is not None
        fit = SEASONS.fit(record, record.sigma).estimate
        bars = np.array([fit.std[1], inversion.serial_errors(fit).std[1]])
        held.append(abs(fit.model[1] - record.truth[1]) < 1.96 * bars)
    usual, allowing = np.sum(held, axis=0)
    return {"usual": int(usual), "allowing": int(allowing), "draws": len(held)}


@cache
def false_curves() -> dict[str, float]:
    fooled = []
    for seed in range(1, 51):
        record = cases.seasons(seed=seed)
        result = rivals.compute(record, SEASONS, record.sigma)
        assert result.correlated is not None
        curved = [rival.degree > 1 for rival in result.rivals.values()]
        fooled.append([scores[curved].min() < -rivals.CLEAR for scores in (result.independent, result.correlated)])
    independent, correlated = np.sum(fooled, axis=0)
    return {"independent": int(independent), "correlated": int(correlated), "draws": len(fooled)}


@cache
def flattened_slopes() -> dict[str, float]:
    slopes = []
    for seed in range(1, 21):
        line = both_errors.blurred(cases.line(200, seed=seed), 1.5, seed)
        result = both_errors.compute(line, 1.5, 0.5, 0.0, assumed=False)
        slopes.append([result.ignoring.model[1], result.both.model[1]])
    ignoring, both = np.mean(slopes, axis=0)
    return {"ignoring": ignoring, "both": both, "draws": len(slopes)}
