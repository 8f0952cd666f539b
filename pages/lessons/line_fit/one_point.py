"""One point has endless exact lines; a prior picks one."""

from dataclasses import replace

import numpy as np
import streamlit as st

import inversion
from pages.ui import charts, controls, figures, fits, layers, report, state, text
from pages.ui.data import FROM_FILE, Data
from pages.ui.layers import DATA, ESTIMATE, OTHER, Axis
from pages.ui.report import Number

TITLE = "One point"


def show(data: Data) -> None:
    whole = data.problem
    if not fits.is_curve(whole) or whole.G.shape[1] != 2:
        raise inversion.InversionError("This view needs a line with an intercept and one x column.")
    used = controls.slider("used", "Points to use", 1, min(len(whole.d), 5), 1, where=state.now().top)
    problem = inversion.Problem(
        whole.G[-used:], whole.d[-used:], x=whole.x[-used:], labels=whole.labels, names=("Intercept", "Slope")
    )
    code = f"inversion.Problem({problem.G.tolist()}, {problem.d.tolist()})"
    data = replace(data, problem=problem, code=code if data.code != FROM_FILE else FROM_FILE)
    parts, shortest = inversion.svd(problem.G), inversion.minimum_length(problem.G, problem.d)
    x = fits.across(whole, 0, count=2)
    in_data, in_model = [], []
    if parts.rank == 1:
        z, d = problem.x[0], problem.d.mean()
        slopes = shortest.model[1] + (abs(shortest.model[1]) or 1) * np.linspace(-1.5, 1.5, 11)
        in_data.append(layers.lines(x, d + np.outer(slopes, x - z), "Exact answers", DATA))
        in_model.append(layers.line(d - slopes * z, slopes, "Exact answers", DATA))
        if z:
            origin = inversion.least_squares(problem.G, problem.d, equality=([1, 0], 0)).model
            in_data.append(layers.line(x, fits.curve(problem, origin, x), "Through the origin", OTHER, dashed=True))
            in_model.append(layers.points(*layers.xy(origin), "Through the origin", OTHER, size=300, filled=False))
        reading = (
            "Endless lines pass exactly through one point. Only a prior, "
            "such as *shortest* or *through the origin*, picks one."
        )
    else:
        exact = parts.verdict(problem.d).fit.startswith("Exact")
        reading = f"Two points fix the line, so {len(parts.redundant)} of these {used} are redundant. " + (
            "The fit is exact." if exact else "With noise they disagree, and no line fits exactly."
        )
    left, right = st.columns([3, 2])
    with left:
        drawn = [
            *in_data,
            layers.line(x, fits.curve(problem, shortest.model, x), "Minimum length"),
            layers.points(problem.x, problem.d, "Data", size=120),
        ]
        charts.plot(
            drawn,
            figures.data_axis(problem)[1],
            Axis(problem.labels.get("d", "d")),
            "Lines that fit the points",
            height=280,
        )
    with right:
        drawn = [*in_model, layers.points(*layers.xy(shortest.model), "Minimum length", ESTIMATE, size=50)]
        charts.plot(
            drawn,
            Axis("Intercept"),
            Axis("Slope"),
            "The same lines as points in the plane of the parameters",
            height=280,
        )
    numbers = [
        Number(f"{name}, minimum length", shortest.model[at], f"fit.model[{at}]")
        for at, name in enumerate(problem.names)
    ]
    reading = f"G has rank {parts.rank}, from {text.count(used, 'point')}. {reading}"
    report.show(data, reading, "fit = inversion.minimum_length(problem.G, problem.d)", numbers, shortest)
