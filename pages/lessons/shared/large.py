"""A G too large to factorise: one first solve, kept for all visitors, after which any damping or noise is quick."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TypeAlias, TypeVar

import numpy as np

import inversion
from inversion import Estimate, InversionError, Problem, Tikhonov
from inversion._regularisation.large.appraisal import Appraisal
from inversion._regularisation.large.sweep import Maps, Sweep, SweptFamily
from inversion._types import Array
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import cache, limits, sizes
from pages.server.progress import Progress, silent
from pages.text.findings import Finding
from pages.text.translation import N_, _

from . import priors
from .priors import SPARSE_WORK, Prior, penalty_operator

Value = TypeVar("Value")
Family: TypeAlias = Tikhonov | SweptFamily

MOST_STEPS, MOST_IN_A_BASIS = 400, 8_000_000


def is_large(problem: Problem, prior: Prior) -> bool:
    return not sizes.factorisable(problem, square=priors.needs_square(problem, prior))


def refuse(problem: Problem, prior: Prior, reason: str) -> None:
    """Refuse a large G for something that needs its factorisation. `reason` is marked with `N_`."""
    if is_large(problem, prior):
        rows, columns = problem.G.shape
        raise InversionError(
            "This G of {rows:,} × {columns:,} is larger than this server allows for a factorisation with this prior. "
            "{reason}",
            kind="server_limit",
            rows=rows,
            columns=columns,
            reason=_(reason),
        )


def first_solve(
    problem: Problem,
    prior: Prior,
    sigma: Array | None,
    level: float,
    seed: int,
    steps: int,
    progress: Progress = silent,
) -> Sweep:
    """Solve apart for the data without their added noise, whose size is `level`, and for the draw of that noise."""
    draw = np.random.default_rng(seed).standard_normal(len(problem.d))
    D = penalty_operator(problem, prior)
    solver = inversion.SparseTikhonov(
        problem.G, problem.d - level * draw, sigma, D, prior.reference, tolerance=1e-5, iterations=steps
    )
    note = N_("Solving for every damping and noise level at once…")
    return solver.sweep(draw, problem.truth, callback=lambda share: progress(share, note))


def appraise(sweep: Sweep, maps: bool = False, progress: Progress = silent) -> Appraisal:
    note = N_("Sampling the resolution with random solves…")
    return sweep.appraise(maps, callback=lambda share: progress(share, note))


def _work(problem: Problem) -> int:
    """Of one step."""
    return sizes.stored(problem.G) + 20 * int(problem.G.shape[1])


def _steps(problem: Problem) -> int:
    """As many as the server has time and memory for."""
    allowed = min(SPARSE_WORK / 2 / _work(problem), MOST_IN_A_BASIS / min(problem.G.shape))
    return int(np.clip(allowed, 25, MOST_STEPS))


def _room_in_the_cache(problem: Problem) -> int:
    """For entries of G. The problem and its sweep each hold G, and if both did not fit every move would start anew."""
    entry = 8 if isinstance(problem.G, np.ndarray) else 8 + problem.G.indices.itemsize
    return int(limits.CACHE_MB * limits.MEGABYTE / 4 / entry)


def _once(controls: Controls, problem: Problem, name: str, call: Call[Value], key: Hashable) -> Value:
    """A heavy step. A move that finds it in the cache waits for nobody."""
    controls.turn.take(_work(problem) * _steps(problem))
    value = controls.steps.run(name, call.shared(key))
    controls.turn.relax()
    return value


def _fixed_weights(problem: Problem, prior: Prior) -> Array | None:
    """Uniform errors only scale the system, so they need no first solve of their own."""
    return problem.sigma if priors.is_weighted(problem, prior) and not problem.noise else None


def _key(data: Data, prior: Prior, *more: object) -> Hashable:
    sigma = _fixed_weights(data.problem, prior)
    return data.key, prior, None if sigma is None else cache.fingerprint(sigma.tobytes()), *more


def _without_noise(controls: Controls, data: Data) -> tuple[Problem, float, int]:
    """The problem before the noise slider, with its level and seed; or as it is, if it got its noise another way."""
    level, seed = float(controls.shown.get("noise", 0)), int(controls.shown.get("seed", 1))
    if np.array_equal(data.base.with_noise(level, seed).d, data.problem.d):
        return data.base, level, seed
    return data.problem, 0.0, seed


def swept_family(controls: Controls, data: Data, prior: Prior, *, trace: bool = False) -> SweptFamily:
    """The family for the current data. With `trace` it also knows GCV, which takes more work at first."""
    problem = data.problem
    limits.require(
        sizes.stored(problem.G),
        min(limits.NONZEROS, _room_in_the_cache(problem)),
        N_("This needs {amount} non-zeros in G, and this server allows {limit}."),
        N_("Use fewer cells or rays."),
    )
    limits.require(
        max(problem.G.shape),
        limits.SPARSE_SIDE,
        N_("This needs {amount} rows or columns in a sparse G, and this server allows {limit}."),
        N_("Use fewer cells or data."),
    )
    base, level, seed = _without_noise(controls, data)
    sigma, steps = _fixed_weights(problem, prior), _steps(problem)
    if sigma is not None:
        controls.top.caption(_("Added noise changes these unequal weights, so each level is solved anew."))
    key = _key(data, prior, "sweep", seed, cache.fingerprint(base.d.tobytes()))
    solving = Call(first_solve, base, prior, sigma, 0.0, seed, steps).watched()
    sweep = _once(controls, problem, "sweep", solving, key)
    # A script may have only the noisy data. Starting from those here would let the first visitor's level leave a trace.
    controls.steps.run("sweep", Call(first_solve, problem, prior, sigma, level, seed, steps).known(sweep))
    appraisal = None
    if trace:
        appraisal = _once(controls, problem, "trace", Call(appraise, sweep).watched(), _key(data, prior, "trace"))
    if priors.is_weighted(problem, prior):
        return controls.steps.run("family", Call(sweep.at, level, problem.sigma, appraisal=appraisal))
    return controls.steps.run("family", Call(sweep.at, level, noise=problem.noise, appraisal=appraisal))


def any_family(controls: Controls, data: Data, prior: Prior, *, trace: bool = False) -> Family:
    """The dense family, or the swept one when a factorisation would not be quick."""
    if is_large(data.problem, prior):
        return swept_family(controls, data, prior, trace=trace)
    return priors.dense_family(controls, data, prior)


def point_spread(
    controls: Controls, data: Data, prior: Prior, family: SweptFamily, damping: float, cell: int
) -> tuple[Array, tuple[str, ...]]:
    """With its notes."""
    spike = _once(controls, data.problem, "spike", Call(family.sweep.spike, cell), _key(data, prior, "spike", cell))
    return controls.steps.run("spread", Call(family.point_spread, spike, damping))


def appraised(controls: Controls, data: Data, prior: Prior, family: SweptFamily, damping: float, fit: Estimate) -> Maps:
    """The resolution diagonal and the standard deviation."""
    limits.require(
        data.problem.G.shape[1],
        limits.DENSE_COLUMNS,
        N_("This needs the resolution of {amount} parameters at every damping, and this server allows {limit}."),
        N_("Use fewer."),
    )
    call, key = Call(appraise, family.sweep, maps=True).watched(), _key(data, prior, "maps")
    appraisal = _once(controls, data.problem, "appraisal", call, key)
    return controls.steps.run("sampled", Call(family.maps, damping, fit, appraisal))


def how_sure(sampled: Maps) -> Iterator[Finding]:
    if sampled.samples:
        yield Finding(
            "The resolution and the standard deviation are **estimates from {samples} random solves**: the diagonal "
            "has an RMS standard error of {error:.2g}, and a standard deviation one of about {share:.0%}.",
            samples=sampled.samples,
            error=sampled.resolution_error,
            share=sampled.std_error,
        )
    else:
        yield Finding("The resolution and the standard deviation are interpolated between dampings, to about 0.1 %.")
