"""From an upload to a problem, for the pages that take a table or a system."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

import inversion
from inversion import AmbiguityError, InversionError, Problem
from inversion._readers.text.cells import SIGMA_WORDS, words
from pages.charts import layers
from pages.frame.address import Page
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import limits, sizes
from pages.text.findings import Finding, reading
from pages.text.translation import N_, _

from . import x_errors
from .intake import preview, questions, uploader
from .intake.upload import MEASURED, Upload
from .intake.uploader import Kind
from .measured import tables
from .measured.measurements import NONE, column_label


def saved(controls: Controls, upload: Upload) -> Data:
    problem = upload.read(inversion.load_problem)
    notes = [_("A problem saved by Inversion Lab."), *problem.notes]
    if problem.covariance is not None and controls.page.name not in ("weighted_least_squares", "svd_analysis"):
        unused = _("This page does not use the covariance of these data. The weighted least squares and SVD pages do.")
        notes.append(inversion.Caution(unused, kind="unused"))
    preview.show(controls, upload, notes, _first_rows(problem), len(problem.d))
    return Data(problem, upload.key())


def _first_rows(problem: Problem) -> pd.DataFrame:
    corner = problem.G[:50, :8]
    columns = {"d": problem.d[:50]} | ({} if problem.sigma is None else {"sigma": problem.sigma[:50]})
    block = corner if isinstance(corner, np.ndarray) else corner.toarray()
    return pd.DataFrame(columns | {_("G column {number}", number=at): column for at, column in enumerate(block.T, 1)})


def _check_table(upload: Upload) -> None:
    if upload.is_saved_problem:
        upload.read(inversion.load_problem)
    elif len(names := upload.read(inversion.read_table, keep_missing=True).numeric) < 2:
        raise InversionError(
            "A fit needs two columns of numbers, x and d, but there is only {name!r}.", kind="one_column", name=names[0]
        )


TABLE = Kind(
    "table",
    N_("A table with columns x, d and perhaps σ: CSV, text, a workbook, a LAS log, .mat, or a saved problem."),
    _check_table,
)


def _likely_columns(table: inversion.Table) -> tuple[str, str, str]:
    """x, d and sigma: by their names, else the first columns that vary."""
    sample = table.frame.iloc[layers.thin(len(table.frame))]
    varying = [name for name in table.numeric if sample[name].nunique() > 1]
    of_x = x_errors.named_error(table.numeric[1:], "x", table.numeric[0]) if len(table.numeric) > 2 else NONE
    numeric = [name for name in table.numeric if name != of_x]
    errors = [name for name in numeric[2:] if SIGMA_WORDS.intersection(words(name, brackets=True))]
    if of_x != NONE:  # then that of d is named in the same way
        errors.insert(0, x_errors.named_error(numeric[2:], "y", "d", numeric[1]))
    sigma = next((name for name in errors if name != NONE and table.frame[name].min() > 0), NONE)
    varying = [name for name in varying if name != of_x]
    names = [name for name in (varying if len(varying) > 1 + (sigma in varying) else numeric) if name != sigma]
    if len(named := [name for name in names if not name.startswith("column ")]) > 1:
        names = named
    x = next((name for name in names if name.lower() == "x"), None)
    d = next((name for name in names if name.lower() in ("d", "y")), names[0] if x == names[1] else names[1])
    return x or next(name for name in names if name != d), d, sigma


def about(notes: Sequence[str], used: Collection[str]) -> list[str]:
    """Without the doubts about single columns that play no part."""

    def is_idle(note: str) -> bool:
        doubts = ("placeholder", "maybe_dates")
        return isinstance(note, inversion.Caution) and note.kind in doubts and note.values["name"] not in used

    return [note for note in notes if not is_idle(note)]


def table(controls: Controls) -> Data:
    upload, side = uploader.current(TABLE, controls), controls.more
    if upload.is_saved_problem:
        return saved(controls, upload)
    above = side.container()
    options = preview.placeholders(controls, upload, side)
    read = upload.read(inversion.read_table, keep_missing=True, **options)
    x, d, sigma = _likely_columns(read)
    predictors = upload.pick(controls, above.multiselect, "x", _("x (one column or several)"), [x], read.numeric)
    d = upload.pick(controls, above.selectbox, "d", "d", d, read.numeric)
    sigma = upload.pick(
        controls, above.selectbox, "sigma", _("σ of d"), sigma, [NONE, *read.numeric], format_func=column_label
    )
    of_x = x_errors.pick(controls, upload, above, read.numeric, predictors)
    label = _("The σ columns hold weights, 1/σ²") if of_x.used else _("That column holds weights, 1/σ²")
    as_weights = (sigma != NONE or bool(of_x.used)) and upload.pick(controls, above.toggle, "weights", label, False)
    intercept = upload.pick(controls, above.toggle, "intercept", _("Fit an intercept"), True)
    key, notes = upload.key(options, predictors, d, sigma, as_weights, intercept, of_x.used), read.notes
    try:
        controls.turn.take(len(read.frame) * 2)
        rows = read
        if of_x.used:
            rows = read.complete([name for name in (*predictors, d, sigma, *of_x.used) if name != NONE])
        make = Call(rows.problem, predictors, d, None if sigma == NONE else sigma, intercept=intercept)
        problem = make.shared(key).evaluate()
        if as_weights and problem.sigma is not None:
            problem = replace(problem, sigma=problem.sigma**-0.5)
        notes = problem.notes
    finally:
        preview.show(controls, upload, about(notes, {*predictors, d, sigma, *of_x.used}), read.frame)
    names = {"d": d, "x": ", ".join(predictors), "sigma": sigma}
    if sigma == NONE:
        summary = Finding("Fitting {d} against {x}, with no σ. Choose other columns in the sidebar.", **names)
    elif as_weights:
        summary = Finding(
            "Fitting {d} against {x}, with {sigma} as weights. Choose other columns in the sidebar.", **names
        )
    else:
        summary = Finding("Fitting {d} against {x}, with {sigma} as σ. Choose other columns in the sidebar.", **names)
    if not of_x.used:
        st.caption(str(summary))
        return Data(problem, key)
    st.caption(reading([summary, Finding("The errors of x come from {name}.", name=of_x.sigma_x)]))
    return Data(problem, key, x_errors=x_errors.read(rows, of_x, as_weights))


def _from_columns(problem: Problem) -> bool:
    """Whether G is only the columns that stand beside d in one table, which may as well be positions."""
    notes = [note for note in problem.notes if isinstance(note, inversion.Note)]
    return any(note.kind == "columns" and "names" in note.values for note in notes)


def _holds_no_matrix(upload: Upload, error: InversionError) -> bool:
    """Whether a file that gave no system can only be measurements. If it merely may be, the upload notes that."""
    if upload.size > tables.LARGEST_GUESSED:
        return False
    try:
        found = tables.check(upload)
    except InversionError:
        return False
    if tables.only_matrices(found):
        return False
    upload.may_be_measurements = True
    if tables.has_wavelet(found):
        return True
    if not all(tables.is_named(found.tables[name]) for name in tables.usable(found)):
        return False
    if isinstance(error, AmbiguityError):  # several vectors, none of which is called G
        return error.argument == "G" and len(upload.files) == 1 and not tables.named([*map(str, error.options)], "G")
    return len(upload.files) == 1 and tables.has_positions(found)


def _is_trace_and_wavelet(upload: Upload, problem: Problem) -> bool:
    """Two files of one length also read as a narrow G and its d."""
    if len(upload.files) != 2 or problem.G.shape[1] > 3:
        return False
    try:
        return tables.has_wavelet(tables.check(upload))
    except InversionError:
        return False


def _check_system(upload: Upload) -> None:
    """A file that holds no G opens as measurements. So does any plain table, while that case is open."""
    try:
        problem = upload.read(inversion.read_system)
    except InversionError as error:
        if upload.is_saved_problem or not (upload.case == MEASURED or _holds_no_matrix(upload, error)):
            raise
        found = tables.check(upload)
        if tables.only_matrices(found):
            raise
        upload.case = MEASURED
        return
    if (upload.case == MEASURED and _from_columns(problem)) or _is_trace_and_wavelet(upload, problem):
        upload.case = MEASURED
        tables.check(upload)
        return
    upload.case, G = "own", problem.G
    limits.require(
        max(sizes.stored(G), *G.shape),
        limits.NONZEROS,
        N_("This needs {amount} stored entries in G, and this server allows {limit}."),
        N_("Use a smaller system."),
    )


SYSTEM = Kind(
    "system",
    N_(
        "G, d and perhaps σ, in one file or several: text, .npy, .npz, .mat, Matrix Market, or a saved problem. "
        "Or a table of positions and measurements, from which G is built."
    ),
    _check_system,
    several_files=True,
)
MEASUREMENTS = replace(SYSTEM, help=N_("A table of positions, measurements and perhaps σ: text, a workbook or .mat."))


def _open_as_measurements(upload: Upload, page: Page) -> None:
    upload.case = MEASURED
    page.restart(case=MEASURED)


def system(controls: Controls) -> Data:
    upload, side = uploader.current(SYSTEM, controls), controls.more
    if upload.is_saved_problem:
        return saved(controls, upload)
    problem = questions.answered(upload, inversion.read_system)
    columns = problem.G.shape[1]
    if _from_columns(problem) and columns <= 3:
        st.button(_(questions.AS_MEASUREMENTS), on_click=_open_as_measurements, args=(upload, controls.page))
    preview.show(
        controls,
        upload,
        (_("G has {rows} rows and {columns} columns.", rows=len(problem.d), columns=columns), *problem.notes),
        _first_rows(problem),
        len(problem.d),
    )
    depths = [count for count in range(2, min(columns // 2, 1000) + 1) if not columns % count]

    def shape(count: int) -> str:
        if not count:
            return _("A profile")
        return _("A map of {across} × {down} cells", across=columns // count, down=count)

    nz = 0
    if depths:
        hint = _("Cells are counted down each column.")
        nz = upload.pick(
            controls, side.selectbox, "shape", _("The model is"), 0, [0, *depths], format_func=shape, help=hint
        )
    if not nz and columns > 50 and (root := round(columns**0.5)) ** 2 == columns:
        st.caption(
            _(
                "If these are the cells of a {side} × {side} grid, say so under *The model is* in the sidebar.",
                side=root,
            )
        )
    if nz:
        problem = problem._with(grid=inversion.Grid(np.arange(columns // nz + 1), np.arange(nz + 1)), cells=None)
    noise = stated_noise(controls, upload, problem.sigma is None and problem.truth is None)
    if noise:
        problem = problem._with(sigma=np.full(len(problem.d), noise))  # `replace` would copy G on every move
    return Data(problem, upload.key(nz, noise))


def stated_noise(controls: Controls, upload: Upload, needed: bool) -> float:
    """For a file without sigma, the visitor's own figure; 0 when there is none."""
    if not needed:
        return 0.0
    hint = _("The file gives no σ. Error bars and the discrepancy principle need one.")
    return upload.pick_sigma(controls, "noise", 0.0, hint)
