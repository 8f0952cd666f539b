"""Numbers, matrices and other people's words as Markdown."""

import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import streamlit as st

MOST_ROWS = 25


def plain(text: str) -> str:
    """Markdown that shows `text` as it is. Words that would become links, icons or arrows go in code spans."""

    def escape(word: str) -> str:
        if re.search(r":[^\s,.]|\w@\w|www\.|->|<-|--|[<>~]=", word, re.IGNORECASE):
            return "`" + word.replace("`", "'").replace("|", "¦") + "`"
        return re.sub(r"([\\`*_{}\[\]<>#|~$&!]|^[-+]|(?<=^\d)[.)]$)", r"\\\1", word)

    return " ".join(escape(word) for word in text.split())


def number(value: Any, digits: int = 6) -> str:
    if value is None or value != value:
        return "unknown"
    if isinstance(value, int | np.integer):
        return f"{value:,}".replace("-", "−")
    return f"{value + 0.0:.{digits}g}".replace("-", "−").replace("inf", "∞")


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A light table, with its numbers formatted. As HTML, which the browser reads far faster than Markdown."""
    rows = list(rows)

    def line(row: Sequence[Any], tag: str) -> str:
        cells = (html.escape(cell) if isinstance(cell, str) else number(cell) for cell in row)
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line(row, "td") for row in rows[:MOST_ROWS])
    st.html(f'<div class="table"><table>{line(header, "th")}{body}</table></div>')
    if len(rows) > MOST_ROWS:
        st.caption(f"The first {MOST_ROWS} of {len(rows)} rows.")


def matrix(values: Any, *, most: int = 8, across: int = 8, split: int = 0, digits: int = 4, clean: bool = False) -> str:
    """LaTeX for a matrix, or a vector as a column, with a rule after column `split`. `clean` hides rounding error."""
    values = np.asarray(values.toarray() if hasattr(values, "toarray") else values, dtype=float)
    values = values.reshape(len(values), -1)
    # Small entries share one power of ten, which halves the width.
    largest = np.abs(values).max(initial=0)
    power = int(np.floor(np.log10(largest))) if 1e-300 < largest < 1e-2 and values.size > 1 else 0
    values, zero = values / 10.0**power, 1e-13 * largest / 10.0**power * clean

    def entry(value: float) -> str:
        return re.sub(r"e\+?(-?)0*(\d+)", r"{\\cdot}10^{\1\2}", f"{value if abs(value) > zero else 0:.{digits}g}")

    def shorten(items: Any, show: Any, dots: str, most: int) -> list[str]:
        return (
            [show(item) for item in items]
            if len(items) <= most
            else [*map(show, items[: most - 2]), dots, show(items[-1])]
        )

    width = min(values.shape[1], most, across)
    rows = shorten(
        values, lambda row: " & ".join(shorten(row, entry, r"\cdots", width)), " & ".join([r"\vdots"] * width), most
    )
    columns = "r" * split + "|" + "r" * (width - split) if 0 < split < values.shape[1] == width else "r" * width
    return (
        f"10^{{{power}}}" * bool(power)
        + rf"\left[\begin{{array}}{{{columns}}}"
        + r" \\ ".join(rows)
        + r"\end{array}\right]"
    )


def equations(*parts: str) -> None:
    """Short equations side by side, wrapping on a narrow screen."""
    row = st.container(horizontal=True, vertical_alignment="center", gap="small")
    for part in parts:
        row.latex(part, width="content")
