"""How the starting model survives in the null space."""

import numpy as np

import inversion
from pages.ui import charts, controls, figures, report, state
from pages.ui.data import Data, decomposed
from pages.ui.report import Number

from . import LABELS, iteration_count, run

TITLE = "The start"


def show(data: Data) -> None:
    problem, cells = data.problem, data.problem.G.shape[1]
    strength = controls.slider("pattern", "Pattern in the start", 0.0, 1.0, 0.3, 0.05, where=state.now().top)
    name = controls.choice(
        "method", "Method", {key: LABELS[key] for key in ("cgls", "kaczmarz", "lsqr", "landweber", "cimmino")}
    )
    iterations, parts = iteration_count(data, 60), decomposed(data)
    height = float(f"{strength * (abs(data.base.uniform) or 1):.4g}")
    start, start_code = (
        height * np.random.default_rng(0).choice([-1, 1], cells),
        f"{height!r} * np.random.default_rng(0).choice([-1, 1], {cells})",
    )
    (found, call), (plain, plain_call) = (
        run(data, name, iterations, 1.0, start, start_code),
        run(data, name, iterations, 1.0, 0.0),
    )
    hidden, gap = parts.invisible(start), found.model - plain.model
    panels = {"The start": start, "Its invisible part": hidden, "Difference between the results": gap}
    with charts.row(3):
        for title, values in panels.items():
            figures.pattern(problem, values, title, problem.labels.get("m", "Value"), height=300)
    if parts.rank == cells:
        reading = (
            "This G has no null space, so the start is forgotten in the end, though slowly along small singular values."
        )
    else:
        reading = (
            "The method is run from this start and from zero. Every step adds rows of G, "
            "so it never touches the null space. "
            "The **invisible part of the start survives** whole, "
            "and as the rest converges the last two pictures become alike. From zero, "
            "the limit is the minimum-length model."
        )
    code = f"run = {call}\nfrom_zero = {plain_call}\nparts = inversion.svd(problem.G)"
    numbers = [
        Number(
            "Invisible part of the start",
            inversion.distance(hidden),
            "inversion.distance(parts.invisible(run.iterates[0]))",
        ),
        Number(
            "Invisible part of the result",
            inversion.distance(parts.invisible(found.model)),
            "inversion.distance(parts.invisible(run.model))",
        ),
        Number("Gap between the results", inversion.distance(gap), "inversion.distance(run.model, from_zero.model)"),
    ]
    report.show(data, reading, code, numbers, found)
