"""Error bars for an L1 fit, from fits to the same data with random weights."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Caution, InversionError
from .._labels import paired
from .._types import Array, MatrixLike
from .._weighting import weighting
from .lp_solvers import BLUNDER, Orthonormal
from .norms import lp_fit

FEW_PER_PARAMETER = 8


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """What `bootstrap_l1` found; its docstring lists the attributes."""

    model: Array
    std: Array
    models: Array = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)


def _longest_step(*pairs: tuple[Array, Array]) -> Array:
    """For each row, the step of at most 1 along each (value, change) that leaves every value positive."""
    fastest = np.max([np.max(-change / value, axis=1) for value, change in pairs], axis=0)
    return np.asarray(0.99 / np.maximum(fastest, 0.99))[:, None]


def weighted_l1(Q: Array, r: Array, weights: Array) -> Array:
    """For each row of `weights`, the y that minimises Σ w |r − Qy|. Q is orthonormal, and a usual r is about 1.

    A linear programme for each would take a hundred times as long, so all take their interior-point steps together.
    The residual is `above` − `below`, and the dual variable `pull` lies between −w and w, with Qᵀ pull = 0.
    """
    y, pull = np.zeros((len(weights), Q.shape[1])), np.zeros(weights.shape)
    above, below = pull + np.maximum(r, 0) + 1, pull + np.maximum(-r, 0) + 1
    for _ in range(80):
        headroom, legroom = weights - pull, weights + pull
        gap = np.mean(above * headroom + below * legroom, axis=1, keepdims=True) / 2
        if gap.max() < 1e-7:
            break
        target = np.maximum(0.15 * gap, 1e-8)
        ease = 1 / (above / headroom + below / legroom)
        wanted = r - y @ Q.T - target / headroom + target / legroom
        normal = (Q.T * ease[:, None, :]) @ Q
        y_change = np.linalg.solve(normal, ((ease * wanted) @ Q)[..., None])[..., 0]
        pull_change = ease * (wanted - y_change @ Q.T)
        above_change = (target + above * pull_change) / headroom - above
        below_change = (target - below * pull_change) / legroom - below
        pull += pull_change * _longest_step((headroom, -pull_change), (legroom, pull_change))
        step = _longest_step((above, above_change), (below, below_change))
        y, above, below = y + step * y_change, above + step * above_change, below + step * below_change
    return y


def _cautions(Q: Array, off_the_fit: int) -> Iterator[Caution]:
    count, size = Q.shape
    if count < FEW_PER_PARAMETER * size:
        yield Caution(
            "With fewer than {few} data for each parameter, a bootstrap has little to draw on, and its error bars "
            "are rough.",
            kind="few_data",
            few=FEW_PER_PARAMETER,
        )
    elif np.sum(Q**2, axis=1).max() > 0.5:
        yield Caution(
            "One datum nearly decides a part of the model alone. A bootstrap cannot see its error, so the error bars "
            "may be too small.",
            kind="lone_datum",
        )
    if off_the_fit < (count - size) / 2:
        yield Caution(
            "Most data lie exactly on the fit, as rounded values can, so the bootstrap's error bars may be too small.",
            kind="tied_data",
        )


@paired
def bootstrap_l1(
    G: MatrixLike, d: ArrayLike, sigma: ArrayLike | None = None, *, draws: int = 200, seed: int = 0
) -> Bootstrap:
    """Error bars for the L1 fit: the scatter of the models that minimise Σ wᵢ |eᵢ/σᵢ|, for random weights w.

    The weights are exponential, with a mean of 1. This is the Bayesian bootstrap, which unlike drawing rows never loses
    rank. It needs independent errors, but not of any one law or size. It leaves out bias, as from one-sided outliers.

    Parameters
    ----------
    G, d
        The N × M matrix, of full column rank, and the N data.
    sigma
        The standard deviations of the data. Only their ratios count.
    draws, seed
        The number of refits, and the seed of their weights.

    Returns
    -------
    Bootstrap
        `model` is that of `lp_fit`, `models` has a row for each draw, and `std` is their standard deviation. `notes`
        has a `Caution` when the data are too few or too alike for it.

    Examples
    --------
    >>> found = bootstrap_l1(np.ones((101, 1)), np.linspace(-1, 1, 101))  # a median, whose σ is 1/√101
    >>> found.std.round(1)
    array([0.1])
    """
    matrix = check.dense(G)
    data = check.data(d, len(matrix))
    draws, random = check.integer(draws, "draws", 2), check.generator(seed)
    fit = lp_fit(matrix, data, 1, sigma)
    if len(data) == len(fit.model):
        raise InversionError(
            "A bootstrap needs more data than parameters: with {count} of each, every refit is the same.",
            kind="no_freedom",
            count=len(data),
        )
    noise = weighting(len(data), sigma, None, None)
    columns, residuals = Orthonormal(noise.whiten(matrix)), noise.whiten(fit.residuals)
    is_off = np.abs(fit.residuals) > 1e-12 * (np.abs(matrix) @ np.abs(fit.model))
    models = np.tile(fit.model, (draws, 1))
    if is_off.any():
        unit = np.median(np.abs(residuals[is_off]))
        scaled = np.clip(residuals / unit, -BLUNDER, BLUNDER)  # of a huge residual, only the sign counts
        to_model = unit * np.array([columns.to_model(row) for row in np.eye(len(fit.model))])
        rows = max(1, 100_000 // matrix.size)
        for batch in np.split(models, range(rows, draws, rows)):
            batch += weighted_l1(columns.Q, scaled, random.exponential(size=(len(batch), len(data)))) @ to_model
    cautions = _cautions(columns.Q, int(is_off.sum()))
    return Bootstrap(fit.model, (models - fit.model).std(axis=0, ddof=1), models, (*fit.notes, *cautions))
