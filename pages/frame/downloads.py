"""A view's reading and numbers, and the ways to take them away."""

import html
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

import inversion

from . import figures, state, text, turns
from .data import FROM_FILE, Data


class Number(NamedTuple):
    label: str
    value: Any
    code: str
    """The expression that gives the value after the view's script."""


@dataclass(frozen=True)
class Result:
    data: Data
    code: str
    numbers: Sequence[Number]
    model: Any
    fit: Any = None
    """The Estimate, when there is one."""
    names: Sequence[str] = ()

    @property
    def residuals(self) -> Any:
        problem = self.data.problem
        return self.fit.residuals if self.fit else problem.d - problem.G @ self.model


def _entry(number: Number) -> str:
    return f"<div><dt>{html.escape(number.label)}</dt><dd>{text.number(number.value)}</dd></div>"


def _rounding(result: Result) -> str:
    """A sentence for when an exact fit leaves numbers that a student would take for real."""
    least = 1e-12 * np.abs(result.data.problem.d).max()
    if not any(number.value and abs(number.value) < least for number in result.numbers):
        return ""
    if not 0 < (worst := np.abs(result.residuals).max()) < least:
        return ""
    return f"\n\nThe data are fitted exactly: the residuals, {text.number(worst, 1)} at most, are only rounding error."


def show(data: Data, reading: str, code: str, numbers: Sequence[Number], fit: Any, names: Sequence[str] = ()) -> None:
    """`reading` is Markdown. `fit` is an estimate, a run, or just a model."""
    model = fit if isinstance(fit, np.ndarray) else fit.model
    result = state.now().result = Result(data, code, numbers, model, fit if hasattr(fit, "predicted") else None, names)
    st.markdown(reading.replace(" %", "\N{NO-BREAK SPACE}%") + _rounding(result))
    # One element for all the numbers: the browser takes far longer over a metric for each.
    st.html(f'<dl class="numbers">{"".join(map(_entry, numbers))}</dl>')


def misfit(fit: inversion.Estimate) -> Number:
    return Number("Misfit ‖e‖", inversion.distance(fit.residuals), "inversion.distance(fit.residuals)")


def quality(problem: inversion.Problem, fit: inversion.Estimate) -> list[Number]:
    """The parameters themselves when they are few, and the error when the truth is known."""
    names = figures.names(problem) if len(fit.model) <= 4 else []
    numbers = [Number(name, fit.model[at], f"fit.model[{at}]") for at, name in enumerate(names)]
    if problem.truth is not None:
        error = inversion.rms(fit.model, problem.truth)
        numbers.append(Number("RMS error of the model", error, "inversion.rms(fit.model, problem.truth)"))
    return numbers


def notes(fit: Any) -> str:
    return "".join(f" {text.plain(note)}" for note in fit.notes)


def cautions(fit: inversion.Estimate) -> str:
    return "".join(f" **{note}**" for note in fit.notes if isinstance(note, inversion.Caution))


def script(result: Result) -> str:
    body = [f"problem = {result.data.code}", result.code.strip(), ""]
    body += [f"print({number.label + ':'!r}, {number.code})" for number in result.numbers]
    imports = ["import numpy as np", ""] * any("np." in line for line in body) + ["import inversion", ""]
    advice = ["# Keep the download problem.npz in the folder where you run this."] * (result.data.code == FROM_FILE)
    return "\n".join([*imports, *advice, *body, ""])


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in ("=", "+", "-", "@") else cell


def _csv(columns: dict[str, Any]) -> bytes:
    frame = pd.DataFrame({name: values for name, values in columns.items() if values is not None})
    return frame.to_csv(index=False, lineterminator="\n").encode("utf-8-sig" if "name" in frame else "utf-8")


def model_csv(result: Result) -> bytes:
    problem, count = result.data.problem, len(result.model)
    own = count == problem.G.shape[1]
    names = result.names or (problem.names if own else ())
    columns: dict[str, Any] = {"parameter": np.arange(1, count + 1), "name": [_inert(name) for name in names] or None}
    if own and problem.grid:
        columns["x"], columns["z"] = problem.grid.centres[slice(None) if problem.cells is None else problem.cells].T
    elif own:
        columns["z"] = problem.z
    try:
        std = result.fit.std if isinstance(result.fit, inversion.Estimate) else None
    except inversion.InversionError:
        std = None
    columns |= {"model": result.model, "std": std}
    if own and problem.sources is not None and not result.data.sketch:
        columns |= {"velocity": inversion.velocity(result.model)[0], "coverage": problem.coverage}
    return _csv(columns)


def data_csv(result: Result) -> bytes:
    problem = result.data.problem
    predicted = result.fit.predicted if result.fit else problem.G @ result.model
    columns = {"datum": np.arange(1, len(problem.d) + 1), "x": problem.x}
    if problem.sources is not None:
        ends = np.hstack([problem.sources, problem.receivers]).T
        columns |= dict(zip(("source_x", "source_z", "receiver_x", "receiver_z"), ends, strict=True))
    return _csv(
        columns | {"d": problem.d, "sigma": problem.sigma, "predicted": predicted, "residual": result.residuals}
    )


def problem_npz(result: Result) -> bytes:
    stream = io.BytesIO()
    inversion.save_problem(result.data.problem, stream)
    return stream.getvalue()


DOWNLOADS = (
    ("Model (CSV)", "model.csv", "text/csv", model_csv),
    ("Data and residuals (CSV)", "data.csv", "text/csv", data_csv),
    ("Problem (.npz)", "problem.npz", "application/octet-stream", problem_npz),
    ("Script (.py)", "reproduce.py", "text/x-python", lambda result: script(result).encode()),
)


def downloads(result: Result) -> None:
    """Each file is made only when its button is pressed."""
    row = st.container(horizontal=True)
    for label, name, mime, make in DOWNLOADS:
        if make is problem_npz and result.data.sketch:
            continue

        def build(make: Any = make) -> bytes:
            if max(result.data.problem.G.shape) < 100_000:
                return make(result)
            with turns.heavy():
                return make(result)

        row.download_button(label, build, name, mime, on_click="ignore", icon=":material/download:")
