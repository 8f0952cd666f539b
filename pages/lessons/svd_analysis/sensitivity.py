"""The condition-number bound beside the worst and random changes of the data."""

import numpy as np

import inversion
from pages.ui import charts, layers, report, state
from pages.ui.layers import ESTIMATE, FOURTH, OTHER, Axis
from pages.ui.report import Number

from . import Analysis

TITLE = "Sensitivity"


def show(analysis: Analysis) -> None:
    if not analysis.fit.model.any():
        raise inversion.InversionError(
            "The model is zero, so a relative change has no meaning. Keep more values, or change d."
        )
    seed = int(state.now().shown["seed"])
    found = analysis.parts.sensitivity(analysis.data.problem.d, analysis.kept, seed=seed)
    drawn = [
        layers.level(found.bound, "Bound s₁/sₚ", FOURTH),
        layers.level(found.worst, "Worst, along uₚ", OTHER),
        layers.points(np.arange(1, len(found.random) + 1), found.random, "Random changes", ESTIMATE, size=20),
    ]
    axes = Axis("Random change of the data", whole=True), Axis("Relative change of m over that of d", log=True)
    charts.plot(drawn, *axes, "How much changes of the data are magnified", height=290)
    reading = (
        f"A 1 % change of these data moves the model by **{found.worst:.3g} % at worst**, "
        f"and typically by {np.median(found.random):.3g} %. "
        f"The bound of {found.bound:.3g} % needs d itself to lie along the largest values."
    )
    code = f"{analysis.code}\nfound = parts.sensitivity(problem.d, {analysis.kept}, seed={seed})"
    numbers = [
        Number("Bound", found.bound, "found.bound"),
        Number("Worst", found.worst, "found.worst"),
        Number("Median of random", np.median(found.random), "np.median(found.random)"),
    ]
    report.show(analysis.data, reading, code, numbers, analysis.fit)
