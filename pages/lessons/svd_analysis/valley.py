"""Two parameters: the misfit valley, its axes, and the cloud of noisy estimates."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import controls, layers, maps, report, state, text
from pages.ui.data import Case, Data, preset
from pages.ui.layers import ESTIMATE, FOURTH, THIRD, TRUTH
from pages.ui.report import Number

from . import Analysis

TITLE = "Valley"
DRAWS = 200


def _adjustable() -> Data:
    return preset(
        "valley", controls.slider("s2", "Second singular value s₂", 0.0, 1.0, 0.3, 0.01, where=state.now().top)
    )


CASE = Case("Two parameters, s₂ adjustable", _adjustable, {"noise": 0.05, "most_noise": 0.5})


def with_two_parameters(data: Data) -> Data:
    if data.problem.G.shape[1] == 2:
        return data
    st.caption("This case does not have two parameters, so a two-parameter one stands in for it here.")
    state.now().defaults = CASE.defaults
    return _adjustable()


def show(analysis: Analysis) -> None:
    problem, parts, fit = analysis.data.problem, analysis.parts, analysis.fit
    seed = int(state.now().shown["seed"])
    # Noise-free repeats would land on the visible part of the truth.
    centre = fit.model if problem.truth is None else problem.truth - parts.invisible(problem.truth)
    errors = inversion.simulate(fit, problem.noise, count=DRAWS, seed=seed) if problem.noise else np.empty((0, 2))
    reach = max(1.2 * np.abs(centre).max(), 4 * errors.std(axis=0).max() if len(errors) else 0) or 1.0
    first, second = np.linspace(centre - reach, centre + reach, 120).T
    axes = np.hstack([parts.V[:, : parts.rank], parts.model_null_space]).T
    drawn = [
        layers.segments(*layers.xy(centre), *layers.xy(centre + 0.8 * reach * axis), name, colour, strokeWidth=3)
        for axis, name, colour in zip(axes, ("v₁", "v₂"), (FOURTH, THIRD), strict=True)
    ]
    drawn.append(layers.points(*layers.xy(centre + errors), "Noisy estimates", ESTIMATE, size=12))
    if problem.truth is not None:
        drawn.append(layers.marker(*layers.xy(problem.truth[:2]), "Truth", TRUTH))
    left, right = st.columns(2)
    with left:
        misfit = inversion.misfit_surface(problem.G, problem.G @ centre, first, second)
        maps.surface(
            first,
            second,
            misfit,
            "Misfit ‖e‖",
            drawn,
            "m₁",
            "m₂",
            "The misfit valley and its axes",
            aspect=1,
            height=340,
        )
    with right:
        values = np.r_[parts.singular_values[: parts.rank], 0]
        if parts.rank == 1:
            reading = (
                "With s₂ = 0 the floor of the valley is **flat**: every model along v₂ fits alike, "
                "and the estimate has no part along it."
            )
        else:
            reading = (
                f"The valley is **{text.number(values[0] / values[1], 3)} times** as long, along v₂, as it is wide. "
                "Noise moves the estimate by σ/s along each axis, so the cloud has the same shape."
            )
        reading += " Raise the noise to see the cloud." * (not problem.noise)
        numbers = [
            Number(f"s{'₁₂'[at]}", values[at], f"parts.singular_values[{at}]" if at < parts.rank else "0")
            for at in (0, 1)
        ]
        numbers += [Number(f"± σ of m{'₁₂'[at]}", fit.std[at], f"fit.std[{at}]") for at in (0, 1) if problem.noise]
        report.show(analysis.data, reading, analysis.code, numbers, fit)
