"""What is determined, what is free, and the smaller system that is left."""

from typing import Any

import streamlit as st

import inversion
from pages.ui import cache, figures, maps, report, state, text
from pages.ui.data import require_dense
from pages.ui.report import Number

from . import Analysis

TITLE = "Combinations"


def _listed(title: str, rows: Any, symbol: str, empty: str, form: str = "{}") -> str:
    most = len(rows) if len(rows) <= 16 else 6
    lines = [f"- {form.format(inversion.describe(row, symbol, most=8))}" for row in rows[:most]]
    lines += [f"- and {len(rows) - most} more"] * (len(rows) > most)
    return f"**{title} ({len(rows)})**\n\n" + ("\n".join(lines) or empty)


def show(analysis: Analysis) -> None:
    problem, parts = analysis.data.problem, analysis.parts
    require_dense(problem, side=max(problem.G.shape))
    smaller = cache.shared(("smaller", analysis.data.key, parts.rank), lambda: inversion.svd(parts.reparametrised))
    fit = smaller.solve(problem.d, noise=problem.noise)
    places = st.columns(3 if problem.sources is not None else 2)
    places[-2].markdown(_listed("Determined", parts.determined, "m", ""))
    places[-2].markdown(_listed("Not determined", parts.undetermined, "m", "Nothing: the answer is unique."))
    places[-1].markdown(_listed("Data that inform", parts.informative, "d", ""))
    places[-1].markdown(
        _listed("Redundant data", parts.redundant, "d", "None: every datum adds something.", "{} = 0 without noise")
    )
    if problem.sources is not None and problem.grid:
        with places[0]:
            values = analysis.fit.model if problem.truth is None else problem.truth
            maps.section(
                problem, values, figures.scale(problem, values), "The cells and rays", maps.rays(problem), height=280
            )

    reading = (
        f"Take the {text.count(parts.rank, 'determined combination')} as new parameters p. "
        "The smaller system G′p = d has one least-squares answer, and needs no prior."
    )
    if parts.rank == problem.G.shape[1]:
        reading = (
            "Every parameter is determined on its own, so there is nothing to combine. That says nothing of how "
            f"*well*: noise can still grow {parts.condition_number:.4g} times. Cases S1 to S5 have free combinations."
        )
    if max(problem.G.shape) <= 6:
        reading += f"\n\n$G' = {text.matrix(parts.reparametrised, clean=True)}$, and the generalised inverse of G is "
        reading += f"${text.matrix(analysis.fit.generalised_inverse, clean=True)}$."
    reading += "\n\nThe estimates of the first determined combinations:"
    code = f"{analysis.code}\nsmaller = inversion.svd(parts.reparametrised).solve(problem.d)"
    numbers = [
        Number(inversion.describe(row, most=3), fit.model[at], f"smaller.model[{at}]")
        for at, row in enumerate(parts.determined[:4])
    ]
    report.show(analysis.data, reading, code, numbers, analysis.fit)
    if parts.rank == problem.G.shape[1]:
        st.button("Open case S2", on_click=state.now().page.restart, kwargs={"case": "s2", "view": "combinations"})
