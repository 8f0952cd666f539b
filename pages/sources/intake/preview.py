"""How a file was read: its cautions, its first rows, and the values that were taken for gaps."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import inversion
from inversion import InversionError
from pages.frame.controls import Controls
from pages.text.markup import plain
from pages.text.translation import _, decimals, ngettext, told

from .upload import Options, Upload


def warn(controls: Controls, notes: Sequence[str], place: DeltaGenerator | None = None) -> None:
    """Show the cautions among these notes, unless this run has already dealt with them."""
    seen = controls.seen_notes
    if fresh := [note for note in notes if isinstance(note, inversion.Caution) and note not in seen]:
        (place or st).warning("  \n".join(plain(told(note)) for note in fresh[:4]))
    seen.update(notes)


def show(
    controls: Controls,
    upload: Upload,
    notes: Sequence[str],
    frame: pd.DataFrame,
    rows: int = 0,
    *,
    starts_open: bool = False,
) -> tuple[DeltaGenerator, bool]:
    """Show what was guessed or skipped, and the first rows. Returns a place for choices, and whether it is in sight."""
    warn(controls, notes, st.container())  # always there, so that the box below keeps its place and stays open
    title = ngettext(
        "How {file} was read: {rows:,} rows",
        "How {file} were read: {rows:,} rows",
        len(upload.files),
        file=plain(upload.name),
        rows=rows or len(frame),
    )
    box = st.expander(title, expanded=starts_open, key=f"reading.{upload.digest[:12]}.{starts_open}", on_change="rerun")
    choices = box.container()
    details = box.expander(_("Notes and first rows")) if starts_open else box
    details.text("\n".join(map(told, notes[:40])) or _("Nothing had to be guessed."))
    details.dataframe(frame.iloc[:50, :30], height=200, hide_index=True, alt=_("The first rows of the file"))
    return choices, bool(box.open)


def placeholders(controls: Controls, upload: Upload, place: DeltaGenerator) -> Options:
    """Reader options from a box where the visitor lists the values that stand for a gap."""
    label = _("Values that mean missing")
    listed = upload.pick_numbers(controls, place, "missing", label, "", placeholder=decimals("-99.99 -999"))
    try:
        return {"missing": inversion.parse_matrix(listed).ravel().tolist()} if listed.strip() else {}
    except InversionError as error:
        place.error(plain(told(error.note)))
        return {}
