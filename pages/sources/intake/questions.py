"""What a visitor is asked about a file that can be read in more than one way."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from inversion import AmbiguityError
from pages.frame.view import Advice
from pages.text.findings import Finding, reading
from pages.text.markup import plain
from pages.text.translation import N_, _

from .upload import MEASURED, Upload

Value = TypeVar("Value")

AS_MEASUREMENTS = N_("These are measurements: build G for me")
ANSWER_NAMES: dict[tuple[str, object], str] = {
    ("decimal", "."): N_("Decimal point"),
    ("decimal", ","): N_("Decimal comma"),
    ("delimiter", ","): N_("Commas separate columns"),
    ("delimiter", ";"): N_("Commas mark decimals"),
    ("delimiter", " "): N_("Spaces separate columns"),
    ("delimiter", "\t"): N_("Only tabs separate columns"),
    ("delimiter", ",\t"): N_("Commas and tabs separate columns"),
    ("day_first", True): N_("Day first"),
    ("day_first", False): N_("Month first"),
    ("d", "last column"): N_("The last column is d"),
    ("d", "simulate"): N_("Simulate d from a smooth model"),
}


def ask(upload: Upload, error: AmbiguityError, on_cancel: Callable[[], None] | None = None) -> None:
    box = st.container(border=True)
    sentences = [
        Finding("**{file}** can be read in more than one way.", file=upload.name),
        Finding.quote(error.question),
    ]
    if "simulate" in error.options:
        sentences.append(Finding("You can also upload d as a file of its own."))
    box.markdown(reading(sentences))
    row = box.container(horizontal=True)
    if on_cancel and upload.may_be_measurements and error.argument in ("G", "d"):
        row.button(_(AS_MEASUREMENTS), on_click=setattr, args=(upload, "case", MEASURED), type="primary")
    for at, option in enumerate(error.options[:30]):
        known = ANSWER_NAMES.get((error.argument, option))
        label = _(known) if known else str(option)
        row.button(plain(label), key=f"answer.{at}", on_click=upload.answers.__setitem__, args=(error.argument, option))
    if on_cancel:
        row.button(_("Cancel"), on_click=on_cancel, type="tertiary")


def answered(upload: Upload, reader: Callable[..., Value]) -> Value:
    """Read a file that was loaded for another case, and so may still raise a question."""
    try:
        return upload.read(reader)
    except AmbiguityError as error:
        ask(upload, error)
        raise Advice("Answer the question above, or choose another case.", kind="unanswered") from error
