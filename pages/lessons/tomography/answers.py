"""The values in the answers of experiments.toml."""

import inversion
from inversion import Problem, cases
from pages.sources.bent_cases import bent_preset
from pages.sources.refraction import Run, Tracing, invert_picks, linearised

from .bent import section
from .finer import with_finer_times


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
    around = cases.survey("four-sided", "block")
    return {
        "crosshole": _error(cases.survey("crosshole", "block"), reference=0.5),
        "four_sided": _error(around, reference=0.5),
        "finer": _error(with_finer_times(around, "block"), reference=0.5),
    }


def noise_on_a_ray() -> dict[str, float]:
    exact = cases.four_by_four("T1")
    return {"clean": exact.d[0], "measured": exact.with_noise(0.05**0.5, seed=1).d[0]}


def misfits_by_damping() -> dict[str, float]:
    problem = cases.four_by_four("T1").with_noise(0.05**0.5, seed=1)
    family = inversion.Tikhonov(problem.G, problem.d, noise=problem.noise)
    return {"heavy": family.solve(10.0).chi2, "light": family.solve(0.1).chi2}


def _run(name: str, noise: float, rays: str = "bent") -> Run:
    picks, tracing = bent_preset(name).with_noise(noise, seed=1), Tracing(rays)
    found = invert_picks(picks, tracing)
    return Run(linearised(picks, {}, found, found.number), found, found.number, tracing, known=picks)


def _velocity_at(run: Run, x: float, depth: float) -> float:
    """In m/s."""
    distances = ((run.step.grid.centres - [x, depth]) ** 2).sum(axis=1)
    return float(1000 / run.step.slowness[distances.argmin()])


def diving_rays() -> dict[str, float]:
    step = _run("gradient", 0.5).step
    return {"deepest": max(path[:, 1].max() for path in step.paths)}


def head_wave_steps() -> dict[str, float]:
    found = _run("head wave", 0.5).section
    return {"first": found.steps[0].rms, "last": found.rms, "steps": found.number}


def crossover() -> dict[str, float]:
    return {"crossover": 2 * 6 * ((2000 + 600) / (2000 - 600)) ** 0.5}


def hidden_layer() -> dict[str, float]:
    run = _run("hidden layer", 0.5)
    return {"rms": run.step.rms, "found": _velocity_at(run, 48, 6)}


def straight_and_bent() -> dict[str, float]:
    values: dict[str, float] = {}
    for rays in ("straight", "bent"):
        run = _run("crosshole", 0.05, rays)
        values |= {rays: _velocity_at(run, 15, 20), f"{rays}_error": section.compute(run, False).error or 0.0}
    return values


def resolved_by_a_line() -> dict[str, float]:
    step = _run("head wave", 0.5).step
    return {"trace": step.resolution_diagonal.sum(), "cells": step.grid.size}
