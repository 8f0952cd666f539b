"""Bias against noise, resolution, and two kinds of error band."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, figures, layers, report, state
from pages.ui.data import require_dense
from pages.ui.layers import DATA, ESTIMATE, OTHER, THIRD, Axis
from pages.ui.report import Number

from . import Setup

TITLE = "The price"
BANDS = {"noise": "Propagated noise", "posterior": "Bayesian posterior"}


def _bands(setup: Setup, std: np.ndarray, samples: np.ndarray) -> None:
    problem, model = setup.data.problem, setup.fit.model
    if problem.grid:
        with charts.row(3):
            figures.model(problem, model, "Estimate")
            label = problem.labels.get("m", "Value")
            figures.pattern(problem, std, "Standard deviation", label, signed=False, height=280)
            if len(samples):
                figures.model(problem, samples[0], "One posterior sample")
        return
    z, x, y = figures.model_axes(problem)
    drawn = [layers.band(z, model, 2 * std, "± 2σ", layers.MORE[0], 0.35)]
    drawn += [layers.lines(z, samples, "Samples", THIRD)] if len(samples) else []
    drawn += [*figures.truth(problem), figures.profile(problem, model, "Estimate", ESTIMATE)]
    charts.plot(drawn, x, y, "The estimate with its error band", height=220)


def show(setup: Setup) -> None:
    problem, family, fit = setup.data.problem, setup.family, setup.fit
    if setup.options:
        figures.model(problem, fit.model, "Estimate")
        reading = (
            "With bounds or total variation the estimate is **not linear** in the data, so no covariance, "
            "band or resolution holds. Draw new noise to see it vary."
        )
        report.show(
            setup.data,
            reading,
            setup.code,
            [report.misfit(fit)],
            fit,
        )
        return
    exact = problem.truth is not None and problem.sigma is None  # synthetic and noise-free: nothing to propagate
    code = f"{setup.code}\nstd = {'np.zeros(len(fit.model))' if exact else 'fit.std'}"
    std, samples = np.zeros(len(fit.model)) if exact else fit.std, np.empty((0, len(fit.model)))
    reading = (
        f"The errors are propagated noise ({'a priori' if fit.a_priori or exact else 'a posteriori'}), "
        "and **leave out the bias**."
    )
    posterior = None
    if controls.choice("bands", "Errors from", BANDS, where=state.now().top) == "posterior":
        require_dense(problem, side=len(fit.model))
        try:
            posterior = family.posterior(setup.damping)
        except inversion.InversionError as error:
            st.info(f"{error} Propagated noise is shown instead.")
    if posterior:
        std, samples = posterior.std, posterior.sample(3, int(state.now().shown["seed"]))
        code = f"{setup.code}\nstd = family.posterior({setup.damping!r}).std"
        reading = (
            "The posterior reads the penalty as a Gaussian prior, "
            "so its errors also cover what the data cannot see, if that prior is right."
        )
    _bands(setup, std, samples)
    root = len(std) ** 0.5
    numbers = [
        Number("Mean σ of the model", std.mean(), "std.mean()"),
        Number("Trace of the resolution", fit.resolution_diagonal.sum(), "fit.resolution_diagonal.sum()"),
    ]
    if problem.truth is not None:
        split = family.errors(problem.truth, family.curves([setup.damping]))
        code += f"\nsplit = family.errors(problem.truth, family.curves([{setup.damping!r}]))"
        numbers += [
            Number("Bias, RMS", split.bias[0] / root, "split.bias[0] / len(std) ** 0.5"),
            Number("This draw's noise, RMS", split.noise[0] / root, "split.noise[0] / len(std) ** 0.5"),
        ]
        if not std.any():
            reading = (
                "There is no noise, so the band has no width and **all the error is bias**. Raise the noise to see it."
            )
        elif np.isfinite(std).all():
            reading += (
                " The truth lies within 2σ for "
                f"{np.mean(np.abs(fit.model - problem.truth) <= 2 * std + 1e-12):.0%} of the parameters."
            )
    report.show(setup.data, reading + report.notes(fit) * (not exact), code, numbers, fit)

    with charts.row(2):
        figures.pattern(
            problem,
            fit.resolution_diagonal,
            "Resolution diagonal",
            "Resolution (1 is perfect)",
            signed=False,
            height=240,
        )
        if problem.truth is None:
            st.caption("Splitting the error into bias and noise needs a known truth.")
            return
        curves = family.curves()
        split = family.errors(problem.truth, curves)
        drawn = [
            layers.line(curves.parameter, values, name, colour, dashed=name != "Total")
            for values, name, colour in (
                (split.total, "Total", DATA),
                (split.bias, "Bias", OTHER),
                (split.noise, "Noise", THIRD),
            )
        ]
        # Noise can grow by many decades, which would flatten the trade. The last total is that of the prior alone.
        usual = split.total[-1] or split.total.max()
        low, high = max(split.total.min(), 1e-6 * usual) / 10, min(2 * split.total.max(), 100 * usual)
        shown = np.r_[curves.parameter[split.total <= 2 * high], setup.damping]
        axes = (
            Axis("Damping ε", log=True, span=(shown.min() / 2, 2 * shown.max())),
            Axis("Error ‖m − truth‖", log=True, span=(low, high)),
        )
        charts.plot(
            [*drawn, layers.upright(setup.damping, "This ε", ESTIMATE)],
            *axes,
            "Bias and noise against damping",
            title="Bias against noise",
            height=175,
        )
