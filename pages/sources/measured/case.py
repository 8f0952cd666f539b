"""The case "Your own measurements": a table, its columns, and the physics that makes G of them.

A physics is a module that fits `measurements.Physics`, listed in `PHYSICS`.
"""

from dataclasses import replace

import numpy as np
import streamlit as st

from inversion import Caution, InversionError, Note, Problem, Table
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.frame.view import Advice
from pages.server import cache, limits
from pages.sources import own_data
from pages.sources.intake import preview, questions, uploader
from pages.sources.intake.upload import Upload
from pages.text.findings import Finding
from pages.text.translation import N_, _

from . import checkshot, gravity, samples, trace
from .measurements import NONE, Measurements, Physics, column_label
from .tables import NOISE_WORDS, WAVELET_WORDS, Found, find_tables, has_wavelet, is_wavelet, named, usable

PHYSICS: dict[str, Physics] = {
    "checkshot": checkshot,
    "gravity": gravity,
    "trace": trace,
    "samples": samples,
}
"""Where the names of the columns suit several equally well, the first is guessed."""

COUNTING_WORDS = "id|no|nr|number|index|row"
MOST_WRITTEN = 2000
"""A script holds up to this many rows itself. Beyond that it reads the saved problem."""


def _evidence(table: Table, physics: Physics) -> int:
    """How many of the two columns that this physics needs are there by name."""
    columns = [name for name in table.numeric if not named([name], NOISE_WORDS)]
    x = named(columns, physics.POSITION_WORDS)
    d = named([name for name in columns if name != x], physics.MEASUREMENT_WORDS)
    return (x is not None) + (d is not None)


def likely_table(found: Found) -> str:
    def merit(name: str) -> tuple[int, int]:
        table = found.tables[name]
        return max(_evidence(table, physics) for physics in PHYSICS.values()), len(table.frame)

    names = usable(found)
    return max([name for name in names if not is_wavelet(name, found.tables[name])] or names, key=merit)


def likely_physics(table: Table) -> str:
    """Samples assume least, so they stand in unless both columns of another physics are named."""
    return next((name for name, physics in PHYSICS.items() if _evidence(table, physics) == 2), "samples")


def likely_columns(table: Table, physics: Physics) -> tuple[str, str, str]:
    """Position, measurement and sigma: by their names, else the first that vary and do not just count the rows."""
    sigma = named(table.numeric, NOISE_WORDS) if len(table.numeric) > 2 else None
    columns = [name for name in table.numeric if name != sigma]
    telling = [name for name in columns if table.frame[name].nunique() > 1 and not named([name], COUNTING_WORDS)]
    if len(telling) > 1:
        columns = telling
    x = named(columns, physics.POSITION_WORDS)
    d = named([name for name in columns if name != x], physics.MEASUREMENT_WORDS)
    x = x or next(name for name in columns if name != d)
    columns.sort(key=lambda name: bool(named([name], WAVELET_WORDS)))
    d = d or next(name for name in columns if name != x)
    if sigma is None or table.frame[sigma].isna().all():
        return x, d, NONE
    return x, d, sigma


def in_order(table: Table, x: str, d: str, sigma: str) -> Table:
    """The rows that have these columns, sorted by position."""
    used = [name for name in (x, d, sigma) if name != NONE]
    if named([d], NOISE_WORDS):
        doubt = Caution("{name!r} is inverted, but is named like an error. Check the columns.", kind="columns", name=d)
        table = replace(table, notes=(*table.notes, doubt))
    if len(set(used)) < len(used):
        raise InversionError("One column is chosen twice. Choose different ones in the sidebar.", kind="same_column")
    table = table.complete(used)
    if len(table.frame) < 2:
        raise InversionError("There is only one row of measurements. At least two are needed.", kind="one_row")
    if np.abs(table.frame[used].to_numpy()).max() > 1e50:
        raise InversionError("Some entries are larger than 1e50. Change the units.", kind="too_large")
    if table.frame[x].is_monotonic_increasing:
        return table
    order = np.argsort(table.frame[x].to_numpy(), kind="stable")
    note = Note("The rows were sorted by {name!r}.", kind="sorted", name=x)
    frame = table.frame.iloc[order].reset_index(drop=True)
    return replace(table, frame=frame, lines=table.lines[order], notes=(*table.notes, note))


def _choose_table(controls: Controls, upload: Upload, found: Found) -> str:
    names = usable(found)
    if len(names) == 1:
        return names[0]
    return upload.pick(controls, controls.more.selectbox, "table", _("Table"), likely_table(found), names)


def _choose_physics(controls: Controls, table: Table, found: Found) -> str:
    controls.defaults = {**controls.defaults, "physics": "trace" if has_wavelet(found) else likely_physics(table)}
    titles = {name: physics.TITLE for name, physics in PHYSICS.items()}
    hint = _("How the measurements depend on the model. This is what makes G.")
    name = controls.choice("physics", _("Physics"), titles, where=controls.side, help=hint)
    controls.defaults = {**controls.defaults, **PHYSICS[name].DEFAULTS}
    return name


def _choose_columns(controls: Controls, upload: Upload, table: Table, physics: Physics, scope: str) -> list[str]:
    select, columns = controls.more.selectbox, table.numeric
    x, d, sigma = likely_columns(table, physics)
    x = upload.pick(controls, select, f"{scope}.x", _(physics.POSITION), x, columns)
    d = upload.pick(controls, select, f"{scope}.d", _(physics.MEASUREMENT), d, columns)
    if len(columns) > 2:
        options = [NONE, *columns]
        sigma = upload.pick(controls, select, f"{scope}.sigma", _("σ"), sigma, options, format_func=column_label)
    return [x, d, sigma]


def _one_sigma(controls: Controls, upload: Upload, found: Found) -> float:
    hint = _("One value for all, in the unit of the measurements. Error bars and the discrepancy principle need it.")
    return upload.pick_sigma(controls, "measured.noise", found.sigma, hint)


def _summary(x: str, d: str, sigma: str, stated: float) -> Finding:
    if sigma != NONE:
        return Finding("Inverting {d} at each {x}, with {sigma} as σ.", d=d, x=x, sigma=sigma)
    if stated:
        return Finding("Inverting {d} at each {x}, with σ = {sigma:.6g}.", d=d, x=x, sigma=stated)
    return Finding("Inverting {d} at each {x}, with no σ. State one in the sidebar.", d=d, x=x)


def _made(controls: Controls, call: Call[Problem], rows: int) -> Data:
    arguments = [*call.args, *call.kwargs, *call.kwargs.values()]
    parts = [part.tobytes() if isinstance(part, np.ndarray) else part for part in arguments]
    key = cache.fingerprint(call.function.__module__, call.function.__qualname__, *parts)
    if rows > MOST_WRITTEN:
        return Data(call.shared(key).evaluate(), key)
    return Data(controls.steps.run("problem", call.shared(key)), key)


def build(controls: Controls) -> Data:
    upload = uploader.current(own_data.MEASUREMENTS, controls)
    if upload.is_saved_problem:
        raise Advice("A saved problem has its G already. Open it as the case Your own G and d.", kind="has_matrix")
    found = questions.answered(upload, find_tables)
    chosen = _choose_table(controls, upload, found)
    whole = table = found.tables[chosen]
    name = _choose_physics(controls, whole, found)
    scope = f"{list(found.tables).index(chosen)}.{name}"
    x, d, sigma = _choose_columns(controls, upload, whole, PHYSICS[name], scope)
    stated = _one_sigma(controls, upload, found) if sigma == NONE else 0.0
    notes: tuple[str, ...] = ()
    try:
        need = N_("This needs {amount} rows of measurements, and this server allows {limit}.")
        limits.require(len(whole.frame), limits.DENSE_ROWS, need, N_("Use a part of the data, or average them."))
        table = in_order(whole, x, d, sigma)
        errors = np.full(len(table.frame), stated) if stated else None
        measured = Measurements(
            x=table.frame[x].to_numpy(float),
            d=table.frame[d].to_numpy(float),
            sigma=errors if sigma == NONE else table.sigma(sigma),
            x_label=table.label(x),
            d_label=table.label(d),
            table=table,
            spare=tuple(column for column in table.numeric if column not in (x, d, sigma)),
            whole=whole,
            others={other: each for other, each in found.tables.items() if other != chosen},
            upload=upload,
            scope=scope,
        )
        data = _made(controls, PHYSICS[name].build(controls, measured), len(table.frame))
        notes = data.problem.notes
    finally:
        preview.show(controls, upload, own_data.about([*notes, *table.notes], {x, d, sigma}), whole.frame)
    st.caption(str(_summary(x, d, sigma, stated)))
    return data


CASE = Case(
    N_("Your own measurements"),
    build,
    about=N_("Your table gives positions and measurements, and you choose the physics, to find the model."),
    defined_by=("physics", *(name for physics in PHYSICS.values() for name in physics.CONTROLS)),
)
