"""Each ray beside its row of G."""

import numpy as np
from scipy import sparse

import inversion
from pages.ui import charts, controls, figures, layers, maps, report, state, text
from pages.ui.layers import FOURTH
from pages.ui.report import Number

from . import Inverted

TITLE = "Rays and G"


def show(result: Inverted) -> None:
    problem = result.data.problem
    (count, cells), G = problem.G.shape, sparse.csr_array(problem.G)
    ray = controls.slider("ray", "Ray", 1, count, 1, where=state.now().top) - 1
    row = G[[ray]].toarray()[0]
    known = problem.truth is not None
    values = problem.truth if known else result.fit.model
    with charts.row(2):
        lit = [
            maps.rays(problem),
            maps.rays(problem, [ray], "white", strokeWidth=7),
            maps.rays(problem, [ray], FOURTH, strokeWidth=4),
        ]
        maps.section(
            problem,
            values,
            figures.scale(problem, values),
            "Truth and rays" if known else "Estimate and rays",
            *lit,
            height=300,
        )
        edges = np.array([0.5, 1.5]) + ray
        outline = layers.segments(0.5, edges, cells + 0.5, edges, "", FOURTH, strokeWidth=3)
        maps.matrix(G, "G", "Ray", "Cell", outline, unit=f"Length ({problem.labels.get('length', 'm')})")
    reading = (
        f"Ray {ray + 1} crosses {text.count(int(np.count_nonzero(row)), 'cell')}, "
        f"and row {ray + 1} of G holds its length in each: "
        f"**t = {inversion.describe(row)}**"
    )
    if known and problem.sigma is not None:
        clean = row @ problem.truth
        reading += (
            f". The true slownesses give {clean:.6g}, and the noise adds {text.number(problem.d[ray] - clean, 3)}."
        )
    numbers = [
        Number("Length of the ray", row.sum(), f"problem.G[[{ray}]].sum()"),
        Number("Its time", problem.d[ray], f"problem.d[{ray}]"),
    ]
    report.show(result.data, reading, result.code, numbers, result.fit)
