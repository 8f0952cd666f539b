"""Up to a million unknowns, behind a button."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import streamlit as st
from scipy import sparse

import inversion
from inversion import InversionError, Problem
from inversion._types import Array
from pages.charts import figures
from pages.frame import waiting
from pages.frame.view import Advice, Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.units import in_model_units
from pages.server import cache, limits
from pages.server.progress import Progress, silent
from pages.text.findings import Finding
from pages.text.translation import N_, _

TITLE = N_("A large run")
PRESS = "large.run"
"""The session's name for a token that stands for this visitor's last press of Run."""


@dataclass(frozen=True)
class Design:
    side: int
    sensors: int
    noise: float
    seed: int
    damping: float


@dataclass(frozen=True)
class Result:
    problem: Problem  # with an empty G, as the real one is too large to keep
    nonzeros: int
    sparse_bytes: int
    dense_bytes: int  # what GᵀG would take
    count: int
    model: Array
    predicted: Array
    stop_reason: str  # empty if the run had not ended

    @property
    def residuals(self) -> Array:
        return self.problem.d - self.predicted


def _announce(design: Design) -> None:
    """Say how large the problem is, and refuse it if that is too large."""
    cells, rays = design.side**2, 2 * design.sensors**2
    size = Finding(
        "**{cells} unknowns** and {rays} rays. A dense GᵀG would take **{gigabytes:.4n} GB**; "
        "CGLS needs only the sparse G and a few vectors.",
        cells=cells,
        rays=rays,
        gigabytes=8 * cells**2 / 1e9,
    )
    st.markdown(str(size))
    limits.require(
        rays * design.side * 4 / 3,
        limits.LARGE_RUN_NONZEROS,
        N_("This needs {amount} non-zeros in G, and this server allows {limit}."),
        N_("Use fewer cells or sensors."),
    )


def _run(controls: Controls, design: Design, iterations: int) -> Result:
    """The iterates are cached as they come, so that the last one is there after a Stop."""
    st.session_state[PRESS] = press = object()
    waiting.resume()
    controls.turn.take(max(2 * design.sensors**2 * design.side, 10 * design.side**2))
    keep = partial(cache.keep, (design, press))
    return keep(Call(compute, design, iterations).watched(keep).evaluate())


def settings(controls: Controls, _case: Case) -> Call[Result]:
    if controls.unseen:
        raise InversionError(
            "It is a large run, which only its Run button starts. Go back to the kept settings, and press Run.",
            kind="kept_run",
        )
    noise, seed = controls.noise(0.1, 1.0)
    side = controls.slider("side", _("Cells along each side"), 100, 1000, 1000, 50)
    sensors = controls.slider("rim", _("Sensors on each side"), 10, 224, 80)
    damping = controls.log_slider("epsilon", _("Damping ε"), (-3, 2), 0.1, steps=(1, 2, 5))
    iterations = controls.slider("limit", _("Iterations to run"), 1, 100, 30)
    design = Design(side, sensors, noise, seed, damping)
    _announce(design)

    result: Result | None
    if st.button(_("Run"), type="primary", icon=":material/play_arrow:"):
        result = _run(controls, design, iterations)
    else:
        result = cache.find((design, st.session_state.get(PRESS)))
        if result is None:
            raise Advice("Press Run. Once the iterations have begun, Stop keeps the last one.", kind="not_run")
    controls.in_effect["limit"] = str(result.count)
    return Call(compute, design, result.count).known(result)


def compute(design: Design, iterations: int, progress: Progress = silent) -> Result:
    progress(0.0, N_("Tracing the rays…"))
    survey = inversion.cases.survey("four-sided", "blobs", (design.side, design.side), sensors=design.sensors)
    problem = survey.with_noise(design.noise, seed=design.seed)
    G = problem.G
    assert isinstance(G, sparse.csr_array)
    without_G = replace(problem, G=sparse.csr_array(G.shape))
    sparse_bytes = G.data.nbytes + G.indices.nbytes + G.indptr.nbytes
    dense_bytes = 8 * G.shape[1] ** 2

    def reached(count: int, model: Array, stop_reason: str = "") -> Result:
        predicted = np.asarray(G @ model)
        return Result(without_G, G.nnz, sparse_bytes, dense_bytes, count, model, predicted, stop_reason)

    def callback(count: int, model: Array) -> None:
        note = N_("CGLS, iteration {count} of {limit}")
        progress(count / iterations, note, count=count, limit=iterations, so_far=reached(count, model))

    run = inversion.cgls(G, problem.d, iterations, damping=design.damping, reference=0.5, start=0.5, callback=callback)
    return reached(run.iterations, run.model, run.stop_reason)


def numbers(result: Result) -> Numbers:
    yield _("Sparse G (MB)"), result.sparse_bytes / 1e6
    yield _("Dense GᵀG (MB)"), result.dense_bytes // 10**6
    if result.problem.truth is not None:
        yield (
            _("RMS error of the model"),
            in_model_units(result.problem, inversion.rms(result.model, result.problem.truth)),
        )


def findings(result: Result) -> Iterator[Finding]:
    if result.stop_reason:
        yield Finding.quote(result.stop_reason, bold=True)
    else:
        yield Finding.plural(
            "**You stopped it after {count} iteration.**", "**You stopped it after {count} iterations.**", result.count
        )
    yield Finding(
        "G has {nonzeros} non-zeros, and takes {ratio:,.0f} times less memory than a dense GᵀG.",
        nonzeros=result.nonzeros,
        ratio=result.dense_bytes / result.sparse_bytes,
    )
    rays, cells = result.problem.G.shape
    if rays < cells:
        yield Finding(
            "With fewer rays than cells, at least {hidden} combinations of cells are invisible, "
            "and stay as they were in the uniform start.",
            hidden=cells - rays,
        )


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    assert problem.truth is not None
    colours = figures.scale(problem, result.model)
    screen.row(
        figures.model(problem, problem.truth, _("Truth"), colours=colours, height=260),
        figures.model(problem, result.model, _("Estimate"), colours=colours, height=260),
    )
    screen.report(problem, result, sketch=True)
