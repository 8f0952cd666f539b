"""From an upload to a problem, for the pages that take a table or a system."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

import inversion
from inversion import InversionError, Problem
from pages.charts import layers
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.server import cache, limits, sizes
from pages.text import markup
from pages.text.translation import N_

from . import intake
from .intake import Kind, Upload

NONE = "(none)"
SIGMA_NAME = re.compile(r"(?<![^\W_])(sigma|σ|std|stdev|err|error|erreur|erro|incertitude|incerteza)(?![^\W_])", re.I)


def saved(controls: Controls, upload: Upload) -> Data:
    problem = upload.read(inversion.load_problem)
    intake.preview(
        controls, upload, ("A problem saved by Inversion Lab.", *problem.notes), _first_rows(problem), len(problem.d)
    )
    return Data(problem, upload.key())


def _first_rows(problem: Problem) -> Any:
    corner = problem.G[:50, :8]
    columns = {"d": problem.d[:50]} | ({} if problem.sigma is None else {"sigma": problem.sigma[:50]})
    block = corner if isinstance(corner, np.ndarray) else corner.toarray()
    return pd.DataFrame(columns | {f"G column {at}": column for at, column in enumerate(block.T, 1)})


def _check_table(upload: Upload) -> None:
    if upload.is_saved_problem:
        upload.read(inversion.load_problem)
    elif len(names := upload.read(inversion.read_table, keep_missing=True).numeric) < 2:
        raise InversionError(f"A fit needs two columns of numbers, x and d, but there is only {names[0]!r}.")


TABLE = Kind(
    "table",
    "A table with columns x, d and perhaps σ: CSV, text, a workbook, a LAS log, .mat, or a saved problem.",
    _check_table,
)


def _likely_columns(table: inversion.Table) -> tuple[str, str, str]:
    """x, d and sigma: by their names, else the first columns that vary."""
    sample = table.frame.iloc[layers.thin(len(table.frame))]
    varying = [name for name in table.numeric if sample[name].nunique() > 1]
    sigma = next((name for name in table.numeric[2:] if SIGMA_NAME.search(name) and table.frame[name].min() > 0), NONE)
    names = [name for name in (varying if len(varying) > 1 + (sigma in varying) else table.numeric) if name != sigma]
    if len(named := [name for name in names if not name.startswith("column ")]) > 1:
        names = named
    d = next((name for name in names if name.lower() in ("d", "y")), names[1])
    return next(name for name in names if name != d), d, sigma


def table(controls: Controls) -> Data:
    upload, side = intake.current(TABLE), controls.more
    if upload.is_saved_problem:
        return saved(controls, upload)
    above = side.container()
    options = intake.placeholders(controls, upload, side)
    read = upload.read(inversion.read_table, keep_missing=True, **options)
    x, d, sigma = _likely_columns(read)
    predictors = upload.pick(controls, above.multiselect, "x", "x (one column or several)", [x], read.numeric)
    d = upload.pick(controls, above.selectbox, "d", "d", d, read.numeric)
    sigma = upload.pick(controls, above.selectbox, "sigma", "σ of d", sigma, [NONE, *read.numeric])
    as_weights = sigma != NONE and upload.pick(
        controls, above.toggle, "weights", "That column holds weights, 1/σ²", False
    )
    intercept = upload.pick(controls, above.toggle, "intercept", "Fit an intercept", True)
    key, notes = upload.key(options, predictors, d, sigma, as_weights, intercept), read.notes
    try:
        controls.turn.take(len(read.frame) * 2)
        problem = cache.shared(
            key, lambda: read.problem(predictors, d, None if sigma == NONE else sigma, intercept=intercept)
        )
        problem = replace(problem, sigma=problem.sigma**-0.5) if as_weights else problem
        notes = problem.notes
    finally:
        used = [repr(name) for name in (*predictors, d, sigma)]
        intake.preview(
            controls,
            upload,
            [note for note in notes if "placeholder" not in note or any(n in note for n in used)],
            read.frame,
        )
    stated = "no σ" if sigma == NONE else f"{sigma} as {'weights' if as_weights else 'σ'}"
    st.caption(
        markup.plain(
            f"Fitting {d} against {', '.join(predictors)}, with {stated}. Choose other columns in the sidebar."
        )
    )
    return Data(problem, key)


def _check_system(upload: Upload) -> None:
    G = upload.read(inversion.read_system).G
    limits.require(
        max(sizes.stored(G), *G.shape),
        limits.NONZEROS,
        N_("This needs {amount} stored entries in G, and this server allows {limit}."),
        N_("Use a smaller system."),
    )


SYSTEM = Kind(
    "system",
    "G, d and perhaps σ, in one file or several: text, .npy, .npz, .mat, Matrix Market, or a saved problem.",
    _check_system,
    several_files=True,
)


def system(controls: Controls) -> Data:
    upload, side = intake.current(SYSTEM), controls.more
    if upload.is_saved_problem:
        return saved(controls, upload)
    problem = upload.read(inversion.read_system)
    columns = problem.G.shape[1]
    intake.preview(
        controls,
        upload,
        (f"G has {len(problem.d)} rows and {columns} columns.", *problem.notes),
        _first_rows(problem),
        len(problem.d),
    )
    depths = [count for count in range(2, min(columns // 2, 1000) + 1) if not columns % count]

    def shape(count: int) -> str:
        return f"A map of {columns // count} × {count} cells" if count else "A profile"

    nz = (
        upload.pick(
            controls,
            side.selectbox,
            "shape",
            "The model is",
            0,
            [0, *depths],
            format_func=shape,
            help="Cells are counted down each column.",
        )
        if depths
        else 0
    )
    if not nz and columns > 50 and (root := round(columns**0.5)) ** 2 == columns:
        st.caption(f"If these are the cells of a {root} × {root} grid, say so under *The model is* in the sidebar.")
    if nz:
        problem = replace(problem, grid=inversion.Grid(np.arange(columns // nz + 1), np.arange(nz + 1)))
    noise = stated_noise(controls, upload, problem.sigma is None and problem.truth is None)
    return Data(replace(problem, sigma=noise) if noise else problem, upload.key(nz, noise))


def stated_noise(controls: Controls, upload: Upload, needed: bool) -> float:
    """For a file without sigma, the visitor's own figure; 0 when there is none."""
    if not needed:
        return 0.0
    widget, hint = (
        controls.more.number_input,
        "The file gives no σ. Error bars and the discrepancy principle need one.",
    )
    return float(
        upload.pick(
            controls, widget, "noise", "σ of the data (0 if unknown)", 0.0, min_value=0.0, format="%.6g", help=hint
        )
    )
