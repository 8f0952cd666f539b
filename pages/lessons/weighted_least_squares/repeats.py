"""The experiment repeated thousands of times."""

import numpy as np

import inversion
from pages.ui import charts, controls, layers, maps, report, settings, state, text
from pages.ui.data import take_turn
from pages.ui.layers import ESTIMATE, OTHER, TRUTH, Axis
from pages.ui.report import Number

from . import Fits

TITLE = "Repeats"


def show(both: Fits) -> None:
    problem = both.data.problem
    count, seed = controls.slider("repeats", "Repeats", 100, 10000, 3000, 100), int(state.now().shown["seed"])
    if not both.noise:
        raise inversion.InversionError("Repeats need the σ of the data. Give one, or raise the noise.")
    if len(both.weighted.model) < 2:
        raise inversion.InversionError("A cloud of estimates needs two parameters.")
    settings.require(count * len(problem.d), settings.FIT_ENTRIES, "random numbers", "Ask for fewer repeats.")
    take_turn(count * len(problem.d))
    centre = (both.weighted.model if problem.truth is None else problem.truth)[:2]
    pairs = {"Unweighted": (both.plain, OTHER), "Weighted": (both.weighted, ESTIMATE)}
    errors = {
        name: inversion.simulate(fit, count=count, seed=seed, **both.noise)[:, :2] for name, (fit, _) in pairs.items()
    }
    rims = [
        layers.line(*layers.xy(inversion.ellipse(centre, both.covariance(fit)[:2, :2])), name, colour)
        for name, (fit, colour) in pairs.items()
    ]
    reach = np.maximum(4 * np.max([each.std(axis=0) for each in errors.values()], axis=0), 1e-9 * np.abs(centre))
    x, y = ((middle - half, middle + half) for middle, half in zip(centre, reach, strict=True))
    dots = maps.cloud([(centre + errors["Unweighted"], "#f0c05a"), (centre + errors["Weighted"], "#8cc6f0")], x, y)
    middle = layers.marker(*layers.xy(centre), "Assumed truth" if problem.truth is None else "Truth", TRUTH)
    axes = Axis(both.names[0], span=x), Axis(both.names[1], span=y)
    charts.plot(
        [dots, *rims, middle],
        *axes,
        "Estimates from repeated experiments, with the predicted 95 % ellipses",
        height=300,
    )

    ratio = errors["Weighted"][:, 1].std() / errors["Unweighted"][:, 1].std()
    reading = (
        f"Each dot is one of {count:,} experiments, and the ellipses are the predicted 95 % regions. "
        "Both clouds centre on "
        f"the truth, so both estimates are unbiased. In {text.plain(both.names[1])}, "
        f"the weighted cloud is **{ratio:.2f} times** as wide."
    )
    code = both.code + "".join(
        f"\n{name}_errors = inversion.simulate({name}, count={count}, seed={seed}, **noise)[:, 1]"
        for name in ("plain", "weighted")
    )
    numbers = []
    for (label, values), name in zip(errors.items(), ("plain", "weighted"), strict=True):
        numbers.append(
            Number(f"{both.names[1]}: mean error, {label.lower()}", values[:, 1].mean(), f"{name}_errors.mean()")
        )
        numbers.append(Number(f"Its spread, {label.lower()}", values[:, 1].std(), f"{name}_errors.std()"))
    report.show(both.data, reading + both.instability, code, numbers, both.weighted)
