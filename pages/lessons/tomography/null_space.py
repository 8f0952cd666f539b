"""Changing the model without changing the fit."""

import numpy as np

import inversion
from pages.ui import charts, controls, figures, maps, report, state, text
from pages.ui.data import decomposed
from pages.ui.maps import Scale
from pages.ui.report import Number

from . import Inverted

TITLE = "Null space"


def show(result: Inverted) -> None:
    problem, fit = result.data.problem, result.fit
    amount = controls.slider("amount", "Null-space amount", -1.0, 1.0, 0.5, 0.05, where=state.now().top)
    seed = controls.slider("pattern", "Null-space pattern", 1, 20, 1, where=state.now().top)
    parts, cells = decomposed(result.data), len(fit.model)
    pattern = parts.invisible(np.random.default_rng(seed).standard_normal(cells))
    size = float(f"{(np.std(fit.model) or 0.1) / (inversion.rms(pattern) or 1):.3g}")
    changed = fit.model + amount * size * pattern
    scale = Scale.over(
        problem.labels.get("m", "Slowness"),
        fit.model,
        *(maps.tame(fit.model + way * size * pattern) for way in (-0.5, 0.5)),
    )
    with charts.row(3):
        maps.section(problem, fit.model, scale, "Estimate")
        maps.section(
            problem,
            amount * size * pattern,
            Scale.over(scale.title, maps.tame(size * pattern), signed=True),
            "+ a null vector",
        )
        maps.section(problem, changed, scale, "= another model")
    if parts.rank == cells:
        reading = "These rays have no null space: every change of the model changes some time. Try fewer rays."
    else:
        reading = (
            f"Along every ray the gains and losses of the middle map cancel, so both models fit **exactly alike**. "
            f"The null space has {text.count(cells - parts.rank, 'dimension')}."
        )
    code = (
        f"{result.code}\npattern = "
        f"inversion.svd(problem.G).invisible(np.random.default_rng({seed}).standard_normal({cells}))"
        f"\nchanged = fit.model + {amount!r} * {size!r} * pattern"
    )
    residuals = problem.d - problem.G @ changed
    numbers = [
        Number("Change of the model", inversion.distance(changed, fit.model), "inversion.distance(changed, fit.model)"),
        Number("Misfit before", inversion.distance(fit.residuals), "inversion.distance(fit.residuals)"),
        Number("Misfit after", inversion.distance(residuals), "inversion.distance(problem.G @ changed, problem.d)"),
    ]
    report.show(result.data, reading, code, numbers, changed)
    figures.residuals(problem, residuals, "Residuals of either model", height=110)
