"""What is said of a mystery: the rule that drew its truth, and the score of an estimate."""

from collections.abc import Iterator

import numpy as np

import inversion
from inversion import Grid, _mystery
from inversion._bent import mystery as bent
from inversion._mystery import Mystery, Recipe
from inversion._types import Array, Indices
from pages.text import markup
from pages.text.findings import Finding, Paragraph


def is_bent(mystery: Mystery) -> bool:
    return mystery.recipe.kind in bent.KINDS


def best_of(mystery: Mystery) -> Array:
    if mystery.best is not None:
        return mystery.best
    return bent.best(mystery) if is_bent(mystery) else _mystery.best(mystery)


def cells_at(grid: Grid, points: Array) -> Indices:
    """The cell of each row of x and depth; beyond the grid, the nearest one."""
    across = np.searchsorted(grid.x_edges[1:-1], points[:, 0])
    down = np.searchsorted(grid.z_edges[1:-1], points[:, 1])
    return across * grid.shape[1] + down


def _ground(kind: str) -> Iterator[Finding]:
    if kind == "gradient":
        yield Finding("It starts from one unit, of 500 m/s at the surface and 40 m/s more in each metre.")
    elif kind == "head wave":
        yield Finding("It starts from two units: 600 m/s down to between 3 and 8 m, and then 2000 m/s.")
    elif kind == "hidden layer":
        yield Finding(
            "It starts from three units: 900 m/s down to between 2 and 5 m, 450 m/s down to between 7 and 10 m, and "
            "then 2400 m/s."
        )
    else:
        yield Finding("It starts from two units: a block of 5000 m/s, 16 m wide and 8 m high, in rock of 2000 m/s.")
    yield Finding(
        "The logarithm of the velocity then changes at random, by σ = 0.15 for each unit and by a smooth field of "
        "σ = 0.1."
    )


def described(recipe: Recipe) -> Iterator[Finding]:
    """All that the best estimate assumes, so that the student may assume it too."""
    if recipe.kind in bent.KINDS:
        yield from _ground(recipe.kind)
        return
    mean, std = ("; ".join(markup.number(value) for value in values) for values in (recipe.mean, recipe.std))
    if recipe.kind == "parameters":
        yield Finding("Its parameters are random, with means ({mean}) and σ = ({std}).", mean=mean, std=std)
    elif recipe.kind == "layers":
        yield Finding("It has five layers, each random with mean {mean} and σ = {std}.", mean=mean, std=std)
    elif recipe.kind == "spikes":
        yield Finding("It has seven spikes, each random with mean 0 and σ = {std}.", std=std)
    elif recipe.kind == "clouds":
        yield Finding(
            "It is a picture of random clouds, with mean {mean} and σ = {std}. At k waves across it, its power is in "
            "proportion to 1/(36 + k²)².",
            mean=mean,
            std=std,
        )
    elif recipe.kind == "block":
        yield Finding("It is one block, 200 to 500 kg/m³ denser than the rock around it.")
    else:
        yield Finding("It is smooth and random, with mean {mean} and σ = {std}.", mean=mean, std=std)


def meaning_of_best(mystery: Mystery) -> Iterator[Finding]:
    kind = mystery.recipe.kind
    if is_bent(mystery):
        yield Paragraph(
            "*Best* is the most probable ground that a search finds, from all the times and the rule that drew the "
            "truth. Since the rays bend, a more probable one may exist, and another method may do better on average."
        )
    else:
        yield Paragraph(
            "*Best* is the posterior mean, from all the data of the case and the rule that drew the truth. No method "
            "has a smaller squared error on average over many mysteries."
        )
    if kind in ("layers", "head wave", "hidden layer"):
        yield Finding("It was also told where the layers end.")
    if kind == "spikes":
        yield Finding("It was also told where the spikes are.")
    if kind == "crosshole":
        yield Finding("It was also told where the block is.")
    if mystery.blunders.any():
        yield Finding("It was also given the outliers without their blunders.")


def score_on_rays(mystery: Mystery, slowness: Array, cells: Indices, best: Array) -> Iterator[Finding]:
    """`cells` are those of the truth in which the values of `slowness` stand."""
    assert mystery.problem.truth is not None
    truth = mystery.problem.truth[cells]
    own, least = (100 * inversion.rms(values / truth - 1) for values in (slowness, best[cells]))
    yield Finding(
        "In the cells that its rays cross, the slowness that you committed to has an RMS error of {own:.3n} %: "
        "**{ratio:.3n} times** that of the best, {least:.3n} %.",
        own=own,
        ratio=own / least,
        least=least,
    )
    yield from meaning_of_best(mystery)


def score(mystery: Mystery, model: Array, best: Array) -> Iterator[Finding]:
    truth = mystery.problem.truth
    assert truth is not None
    own, least = inversion.rms(model, truth), inversion.rms(best, truth)
    rounding = 1e-7 * inversion.rms(truth)
    if max(own, least) <= rounding:
        yield Finding("**The estimate that you committed to is exact**, and so is the best.")
    elif least <= rounding:
        yield Finding(
            "The estimate that you committed to has an RMS error of **{own:.3n}**. The best is exact.", own=own
        )
    else:
        yield Finding(
            "The estimate that you committed to has an RMS error of {own:.3n}: **{ratio:.3n} times** that of the best, "
            "{least:.3n}.",
            own=own,
            ratio=own / least,
            least=least,
        )
    if own < 0.995 * least and least > rounding:
        yield Finding("On one mystery, luck can beat the best.")
    yield from meaning_of_best(mystery)
