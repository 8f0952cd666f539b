"""L1, L2, Lp and L∞ on the same points."""

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, figures, fits, layers, maps, report, settings, state, text
from pages.ui.data import Data, take_turn
from pages.ui.layers import ESTIMATE, FOURTH, MORE, OTHER, TRUTH, Axis
from pages.ui.report import Number

from . import model

TITLE = "Norms"
COLOURS = {"L1": OTHER, "L2": ESTIMATE, "Lp": FOURTH, "L∞": MORE[1]}
KEYS = {"1": "L1", "2": "L2", "p": "Lp", "inf": "L∞"}


def show(data: Data) -> None:
    problem = data.problem
    chosen = model(problem, errors=False)
    powers = {
        "L1": 1,
        "L2": 2,
        "Lp": controls.slider("p", "p of the Lp norm", 1.0, 10.0, 4.0, 0.1, where=state.now().top),
        "L∞": np.inf,
    }
    shown = KEYS[controls.choice("norm", "Misfit surface of", KEYS, where=state.now().top)]
    G, code = chosen.matrix()
    entries = G.shape[0] * G.shape[1]
    settings.require(
        entries, settings.FIT_ENTRIES // 100, "entries in a linear programme", "Use fewer rows for this view."
    )
    take_turn(100 * entries)
    found = {name: inversion.lp_fit(G, problem.d, p, chosen.sigma) for name, p in powers.items()}

    left, right = st.columns([3, 2])
    x = figures.data_axis(problem)[0]
    with left:
        if chosen.degree is None:
            curves = [layers.line(x, fit.predicted, name, COLOURS[name]) for name, fit in found.items()]
        else:
            at = fits.across(problem, count=2 if chosen.degree < 2 else 60)
            curves = fits.true_line(problem, at)
            curves += [
                layers.line(at, fits.curve(problem, fit.model, at), name, COLOURS[name]) for name, fit in found.items()
            ]
        charts.plot([*curves, layers.points(x, problem.d, "Data")], *chosen.axes, "The fits in four norms", height=260)
    with right:
        if G.shape[1] == 2:
            models = np.array([fit.model for fit in found.values()])
            # Both parameters range far enough to change the predictions alike, which shows the whole valley.
            effect = np.abs(G).max(axis=0)
            reach = (np.max(effect * np.ptp(models, axis=0)) + 0.1 * np.std(problem.d) or 1) / effect
            first, second = np.linspace(
                models.mean(axis=0) - reach, models.mean(axis=0) + reach, 64 if len(x) < 2000 else 30
            ).T
            misfit = inversion.misfit_surface(G, problem.d, first, second, powers[shown], chosen.sigma)
            marks = [layers.marker(*layers.xy(fit.model), "", COLOURS[name], "circle") for name, fit in found.items()]
            marks += [] if problem.truth is None else [layers.marker(*layers.xy(problem.truth), "", TRUTH)]
            names = chosen.names
            maps.surface(
                first,
                second,
                misfit,
                f"{shown} misfit",
                marks,
                names[0],
                names[1],
                "Misfit over both parameters",
                height=230,
            )
        else:
            st.caption("A misfit surface needs exactly two parameters.")

    worst = {name: np.abs(fit.residuals).max() for name, fit in found.items()}
    reading = (
        f"The largest residual is {text.number(worst['L1'], 3)} under L1, {text.number(worst['L2'], 3)} under L2 and "
        f"{text.number(worst['L∞'], 3)} under L∞. The higher the norm, the more say the largest residuals have."
    )
    listed = f"{{'L1': 1, 'L2': 2, 'Lp': {powers['Lp']!r}, 'L∞': np.inf}}"
    code += (
        f"\nnorms = {listed}\nfits = "
        f"{{name: inversion.lp_fit(G, problem.d, p{chosen.sigma_code}) for name, p in norms.items()}}"
    )
    if problem.truth is None:
        numbers = [Number(f"{name} misfit", fit.misfit, f"fits[{name!r}].misfit") for name, fit in found.items()]
    else:
        line, miss = problem.G @ problem.truth, "inversion.rms(fits[{!r}].predicted, problem.G @ problem.truth)"
        numbers = [
            Number(f"{name}: RMS from the truth", inversion.rms(fit.predicted, line), miss.format(name))
            for name, fit in found.items()
        ]
    report.show(data, reading, code, numbers, found[shown], chosen.names)
    titles = [f"Lp, p = {powers[name]:g}" if name == "Lp" else name for name in found]
    text.table(["Parameter", *titles], zip(chosen.names, *(fit.model for fit in found.values()), strict=False))
    dots = [layers.points(x, fit.residuals, name, COLOURS[name], size=25) for name, fit in found.items()]
    charts.plot(
        [layers.level(0), *dots],
        chosen.axes[0],
        Axis("d − Gm"),
        "The residuals under each norm",
        title="Residuals",
        height=130,
    )
