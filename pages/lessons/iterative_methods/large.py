"""Up to a million unknowns, behind a button."""

from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any

import streamlit as st
from scipy import sparse

import inversion
from pages.ui import cache, charts, controls, figures, report, settings, state, text, turns
from pages.ui.data import Data
from pages.ui.report import Number

TITLE = "A large run"
OWN_DEFAULTS = {"noise": 0.1}


@dataclass(frozen=True)
class Design:
    side: int
    sensors: int
    noise: float
    seed: int
    damping: float

    @property
    def code(self) -> str:
        survey = f"inversion.cases.survey('four-sided', 'blobs', ({self.side}, {self.side}), sensors={self.sensors})"
        return f"{survey}.with_noise({self.noise!r}, seed={self.seed})"


@dataclass
class Progress:
    """What is left of a run, however it ended. G itself is too large to keep."""

    problem: inversion.Problem
    nonzeros: int
    megabytes: float
    count: int = 0
    model: Any = None
    predicted: Any = None
    stop_reason: str = ""
    """Empty when the visitor stopped the run."""


def _run(design: Design, iterations: int, bar: Any, key: Any) -> None:
    whole = inversion.cases.survey("four-sided", "blobs", (design.side, design.side), sensors=design.sensors)
    whole = whole.with_noise(design.noise, design.seed)
    G = whole.G
    progress = Progress(
        replace(whole, G=sparse.csr_array(G.shape)), G.nnz, (G.data.nbytes + G.indices.nbytes + G.indptr.nbytes) / 1e6
    )

    def note(count: int, model: Any) -> None:
        progress.count, progress.model, progress.predicted = count, model, G @ model
        cache.keep(key, replace(progress))
        bar.progress(count / iterations, f"CGLS, iteration {count} of {iterations}")  # Streamlit stops the run here

    run = inversion.cgls(G, whole.d, iterations, damping=design.damping, reference=0.5, start=0.5, callback=note)
    cache.keep(key, replace(progress, stop_reason=run.stop_reason))


def show() -> None:
    state.allow_interruption()
    noise, seed = controls.noise(0.1, 1.0)
    side = controls.slider("side", "Cells along each side", 100, 1000, 1000, 50)
    sensors = controls.slider("rim", "Sensors on each side", 10, 224, 80)
    design = Design(
        side, sensors, noise, seed, controls.log_slider("epsilon", "Damping ε", (-3, 2), 0.1, steps=(1, 2, 5))
    )
    iterations = controls.slider("limit", "Iterations to run", 1, 100, 30)
    cells, rays = side**2, 2 * sensors**2
    st.markdown(
        f"**{cells:,} unknowns** and {rays:,} rays. "
        f"A dense GᵀG would take **{text.number(8 * cells**2 / 1e9, 4)} GB**; CGLS needs only the sparse G."
    )
    settings.require(rays * side * 4 / 3, settings.LARGE_RUN_NONZEROS, "non-zeros in G", "Use fewer cells or sensors.")
    row, bar = st.container(horizontal=True), st.empty()
    started = row.button("Run", type="primary", icon=":material/play_arrow:")
    row.button("Stop", icon=":material/stop:", key="large.stop")
    if started:
        st.session_state["large.run"] = object()
        bar.progress(0.0, "Waiting for the server, then tracing rays…")
        with turns.heavy():
            _run(design, iterations, bar, (design, st.session_state["large.run"]))
        bar.empty()
    progress = cache.find((design, st.session_state.get("large.run")))
    if progress is None:
        bar.info("Press Run. It takes a few seconds, and Stop keeps what has been reached.")
        return
    problem, model, count = progress.problem, progress.model, progress.count
    with charts.row(2):
        for title, values in (("Truth", problem.truth), ("Estimate", model)):
            figures.model(problem, values, title, colours=figures.scale(problem, model), height=260)
    stopped = f"You stopped it after {text.count(count, 'iteration')}."
    reading = (
        f"**{progress.stop_reason or stopped}** "
        f"G has {progress.nonzeros:,} non-zeros, "
        f"and takes {8 * cells**2 / 1e6 / progress.megabytes:,.0f} times less memory than a dense GᵀG."
    )
    code = f"run = inversion.cgls(problem.G, problem.d, {count}, damping={design.damping!r}, reference=0.5, start=0.5)"
    numbers = [
        Number(
            "Sparse G (MB)",
            progress.megabytes,
            "sum(part.nbytes for part in (problem.G.data, problem.G.indices, problem.G.indptr)) / 1e6",
        ),
        Number("Dense GᵀG (MB)", 8 * cells**2 // 10**6, "8 * problem.G.shape[1] ** 2 // 10**6"),
        Number(
            "RMS error of the model", inversion.rms(model, problem.truth), "inversion.rms(run.model, problem.truth)"
        ),
    ]
    fit = SimpleNamespace(model=model, predicted=progress.predicted, residuals=problem.d - progress.predicted)
    report.show(Data(problem, design, design.code, sketch=True), reading, code, numbers, fit)
