"""The ways to take a result away."""

import io
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

import numpy as np
import pandas as pd
import streamlit as st

import inversion
from inversion._fitting.both_errors import LineFit
from inversion._types import Array, Indices
from pages.charts import slides
from pages.charts.sheet import Gallery
from pages.server import jobs, log, turns
from pages.text.markup import plain
from pages.text.translation import N_, _, in_this_language

from .cases import has_residual_times
from .script import FILE


class Fit(Protocol):
    @property
    def model(self) -> Array: ...

    @property
    def predicted(self) -> Array: ...

    @property
    def residuals(self) -> Array: ...


@dataclass(frozen=True)
class WithErrors:
    """A `Fit` that is no `Estimate`, and yet has error bars."""

    model: Array
    predicted: Array
    residuals: Array
    std: Array


@dataclass(frozen=True)
class Takeaway:
    """As given to `Screen.report`."""

    problem: inversion.Problem
    fit: Fit | Array
    script: Callable[[], str]
    names: Sequence[str] = ()
    sketch: bool = False
    notebook: Callable[[], str] = str
    gallery: Gallery = field(default_factory=Gallery)
    """The view's charts, with those that it draws after its report."""

    @property
    def model(self) -> Array:
        return self.fit if isinstance(self.fit, np.ndarray) else self.fit.model

    @property
    def predicted(self) -> Array:
        return np.asarray(self.problem.G @ self.fit) if isinstance(self.fit, np.ndarray) else self.fit.predicted

    @property
    def residuals(self) -> Array:
        return np.asarray(self.problem.d - self.predicted) if isinstance(self.fit, np.ndarray) else self.fit.residuals


Column = Array | Indices | list[str] | None


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in ("=", "+", "-", "@") else cell


def _csv(columns: Mapping[str, Column], decimal_comma: bool) -> bytes:
    frame = pd.DataFrame({name: values for name, values in columns.items() if values is not None})
    if decimal_comma:
        return frame.to_csv(index=False, lineterminator="\n", sep=";", decimal=",").encode("utf-8-sig")
    return frame.to_csv(index=False, lineterminator="\n").encode("utf-8-sig" if "name" in frame else "utf-8")


def model_csv(takeaway: Takeaway, decimal_comma: bool = False) -> bytes:
    problem, model = takeaway.problem, takeaway.model
    own = len(model) == problem.G.shape[1]  # a polynomial may have more parameters than the problem's line
    names = takeaway.names or (problem.names if own else ())
    columns: dict[str, Column] = {"parameter": np.arange(1, len(model) + 1)}
    if names:
        columns["name"] = [_inert(name) for name in names]
    if own and problem.grid:
        centres = problem.grid.centres if problem.cells is None else problem.grid.centres[problem.cells]
        columns["x"], columns["z"] = centres.T
    elif own:
        columns["z"] = problem.z
    columns["model"] = model
    if isinstance(takeaway.fit, inversion.Estimate | WithErrors):
        with suppress(inversion.InversionError):  # not every estimate has error bars
            columns["std"] = takeaway.fit.std
    elif isinstance(takeaway.fit, LineFit):
        columns["std"] = takeaway.fit.std
    if own and problem.sources is not None and not takeaway.sketch:
        if not has_residual_times(problem):
            columns["velocity"] = inversion.velocity(model)[0]
        columns["coverage"] = problem.coverage
    columns |= getattr(takeaway.fit, "columns", {})
    return _csv(columns, decimal_comma)


def data_csv(takeaway: Takeaway, decimal_comma: bool = False) -> bytes:
    problem = takeaway.problem
    columns: dict[str, Column] = {"datum": np.arange(1, len(problem.d) + 1), "x": problem.x}
    if problem.sources is not None and problem.receivers is not None:
        columns["source_x"], columns["source_z"] = problem.sources.T
        columns["receiver_x"], columns["receiver_z"] = problem.receivers.T
    columns |= {"d": problem.d, "sigma": problem.sigma, "predicted": takeaway.predicted, "residual": takeaway.residuals}
    return _csv(columns, decimal_comma)


def model_with_commas(takeaway: Takeaway) -> bytes:
    return model_csv(takeaway, decimal_comma=True)


def data_with_commas(takeaway: Takeaway) -> bytes:
    return data_csv(takeaway, decimal_comma=True)


def problem_npz(takeaway: Takeaway) -> bytes:
    stream = io.BytesIO()
    inversion.save_problem(takeaway.problem, stream)
    return stream.getvalue()


def script_py(takeaway: Takeaway) -> bytes:
    return takeaway.script().encode()


def notebook_ipynb(takeaway: Takeaway) -> bytes:
    return takeaway.notebook().encode()


FILES = (
    (N_("Model (CSV)"), "model.csv", "text/csv", model_csv),
    (N_("Data and residuals (CSV)"), "data.csv", "text/csv", data_csv),
    (N_("Problem (.npz)"), FILE, "application/octet-stream", problem_npz),
    (N_("Script (.py)"), "reproduce.py", "text/x-python", script_py),
    (N_("Notebook (.ipynb)"), "reproduce.ipynb", "application/x-ipynb+json", notebook_ipynb),
    (N_("Model (CSV with decimal commas)"), "model-commas.csv", "text/csv", model_with_commas),
    (N_("Data and residuals (CSV with decimal commas)"), "data-commas.csv", "text/csv", data_with_commas),
)
PICTURES = (("SVG", "image/svg+xml", slides.svg), ("PNG", "image/png", slides.png))


_drawing = threading.Lock()
"""Each figure is drawn by a process of its own, which needs much memory."""


@contextmanager
def _logged() -> Iterator[None]:
    """Streamlit tells the visitor that a download failed, and would log the message, which may quote their data."""
    try:
        yield
    except Exception as error:
        log.failure(error, "a download")
        raise RuntimeError("The download could not be made.") from None


def _build(make: Callable[[Takeaway], bytes], takeaway: Takeaway) -> bytes:
    with _logged(), turns.Turn() as turn:
        if make in (script_py, notebook_ipynb):
            return make(takeaway)
        turn.take(4 * max(takeaway.problem.G.shape))
        return jobs.run(make, replace(takeaway, script=str, notebook=str, gallery=Gallery()))


def _draw(make: Callable[[slides.Figure], bytes], figure: slides.Figure) -> bytes:
    with _logged(), _drawing:
        return make(figure)


def _offer_figure(number: int, figure: slides.Figure) -> None:
    row = st.container(horizontal=True, vertical_alignment="center")
    for kind, mime, make in PICTURES:
        label = _("Figure {number} ({format})", number=number, format=kind)
        name = f"figure-{number}.{kind.lower()}"
        draw = in_this_language(partial(_draw, make, figure))
        row.download_button(label, draw, name, mime, on_click="ignore", icon=":material/image:")
    titles = [_("The sketch")] if isinstance(figure, str) else [chart.title or chart.alt_text for chart in figure]
    row.caption(plain(" · ".join(titles)), width="stretch")


def offer(takeaway: Takeaway) -> None:
    """Each file is made only when its button is pressed."""
    row = st.container(horizontal=True)
    for label, name, mime, make in FILES:
        if make is problem_npz and takeaway.sketch:
            continue
        if (
            make in (model_csv, model_with_commas) and np.isnan(takeaway.model).all()
        ):  # a problem whose truth is unknown, not yet solved
            continue
        build = in_this_language(partial(_build, make, takeaway))
        row.download_button(_(label), build, name, mime, on_click="ignore", icon=":material/download:")
    figures: list[slides.Figure] = [*takeaway.gallery.filled()]
    if takeaway.gallery.drawing:
        figures.append(takeaway.gallery.drawing)
    for number, figure in enumerate(figures, 1):
        _offer_figure(number, figure)
