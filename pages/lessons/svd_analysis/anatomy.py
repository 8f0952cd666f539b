"""U, S and V, the rank, and the verdict."""

import numpy as np
import streamlit as st

from pages.ui import cache, charts, layers, maps, report, text
from pages.ui.data import require_dense
from pages.ui.layers import DATA, ESTIMATE, FOURTH, THIRD, Axis
from pages.ui.report import Number

from . import Analysis

TITLE = "U, S, V"
MOST_WRITTEN = 6


def show(analysis: Analysis) -> None:
    problem, parts = analysis.data.problem, analysis.parts
    (N, M), r, values = problem.G.shape, parts.rank, parts.singular_values
    require_dense(problem, side=max(N, M))

    def whole() -> tuple[np.ndarray, ...]:
        S = np.zeros((N, M))
        S[range(r), range(r)] = values[:r]
        return (
            np.hstack([parts.U[:, :r], parts.data_null_space]),
            S,
            np.hstack([parts.V[:, :r], parts.model_null_space]),
        )

    U, S, V = cache.shared(("whole", analysis.data.key, r), whole)
    if max(N, M) <= MOST_WRITTEN:
        names = "U = [U_r | U_0]", "S", "V = [V_r | V_0]"
        text.equations(
            *(f"{name} = {text.matrix(each, split=r, clean=True)}" for name, each in zip(names, (U, S, V), strict=True))
        )
    else:
        cut = layers.upright(r + 0.5, "", THIRD)
        titles = ("U = [Uᵣ | U₀]", "Datum"), ("S", "Row"), ("V = [Vᵣ | V₀]", "Parameter")
        with charts.row(3):
            for each, (title, rows) in zip((U, S, V), titles, strict=True):
                maps.matrix(each, title, rows, "Column", cut, height=220)
        st.caption(
            "The dashed line is the rank: any columns to its right are null vectors. "
            "S is zero but for its diagonal, the singular values plotted below."
        )
    left, right = st.columns([3, 2])
    with right:
        floor = np.maximum(values, 1e-2 * min(parts.tolerance, 1e-16 * values[0]))
        drawn = [
            layers.level(parts.tolerance, "Tolerance", FOURTH),
            layers.points(analysis.numbers[:r], values[:r], "Above it", ESTIMATE, size=25),
            layers.points(analysis.numbers[r:], floor[r:], "Zero", DATA, size=25),
        ]
        charts.plot(
            drawn,
            Axis("Number", whole=True),
            Axis("Singular value", log=True),
            "The singular values and the tolerance",
            height=170,
        )
    with left:
        verdict = parts.verdict(problem.d)
        reading = "\n".join(
            f"- {line}" for line in (verdict.regime, verdict.uniqueness, verdict.stability, verdict.fit)
        )
        numbers = [
            Number("Rank", r, "parts.rank"),
            Number("Condition number", parts.condition_number, "parts.condition_number"),
            Number("s₁", values[0], "parts.singular_values[0]"),
            Number("sᵣ", values[r - 1], "parts.singular_values[parts.rank - 1]"),
        ]
        report.show(analysis.data, reading, analysis.code, numbers, analysis.fit)
