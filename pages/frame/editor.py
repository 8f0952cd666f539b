"""An editable table of numbers, whose rows live in the address like any control's value."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
import streamlit as st
from numpy.typing import ArrayLike

from inversion._types import Array
from pages.text.translation import _, catalogue

from .address import spell
from .controls import Controls, Label


def spell_rows(rows: Array) -> str:
    return ";".join(",".join(spell(float(f"{value:.12g}")) for value in row) for row in rows)


def table(controls: Controls, name: str, columns: Sequence[str], default: ArrayLike, help: str) -> Array:
    """Rows that are not yet complete are left out of the result."""

    def parse(text: str) -> Array:
        rows = np.array([row.split(",") for row in text.split(";") if row], dtype=float).reshape(-1, len(columns))
        if not (np.abs(rows) < 1e15).all():
            raise ValueError(text)
        return rows

    page = controls.page
    rows = controls.peek(name, np.array(default, dtype=float), parse)
    controls.labels[name] = Label(_("Table of {columns}", columns=", ".join(columns)))
    if controls.unseen:
        controls.shown[name] = spell_rows(rows)
        return rows
    # The editor holds its changes against the rows it began with, so it begins anew only when they change elsewhere.
    memory = st.session_state.setdefault(f"{page.name}.{name}.editor", {"version": 0})
    if memory.get("text") != spell_rows(rows) or f"{name}.{memory['version']}" not in st.session_state:
        memory.update(version=memory["version"] + 1, start=pd.DataFrame(rows, columns=list(columns)))
    form: Literal["localized"] | None = "localized" if catalogue.get().decimal_comma else None
    controls.more.caption(help)
    edited = controls.more.data_editor(
        memory["start"],
        key=f"{name}.{memory['version']}",
        num_rows="dynamic",
        hide_index=True,
        height=280,
        column_config={
            column: st.column_config.NumberColumn(format=form, min_value=-1e14, max_value=1e14, width=50)
            for column in columns
        },
        on_change=page.set,
        alt=help,
    )
    memory["text"] = page.chosen[name] = controls.shown[name] = spell_rows(edited.astype(float).dropna().to_numpy())
    return parse(memory["text"])
