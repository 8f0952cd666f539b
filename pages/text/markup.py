"""Numbers, matrices and other people's words as Markdown."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from inversion._types import Array, Sparse

from .entries import MATHEMATICS
from .translation import _, formula, numeral, told

Number: TypeAlias = int | float | np.integer | np.floating | None
"""None and NaN are unknown."""

NUMBER_TYPES = (int, float, np.integer, np.floating)
_BREAKING_SPACE = re.compile(r"[^\S\u00a0\u202f]+")
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|[md][₀-₉]|(?:[mk]?m|m?s|Hz|kg|mGal|[MG]B)(?![\w’']))")
_SHORT_EQUATION = re.compile(r"(?<=\w) [=×] \w+(?: \+ \w+)?")
_PUNCTUATION = (".", ",", ";", ":", "\N{NO-BREAK SPACE}")
"""A browser would start a line with one of these after a formula."""
_LITERAL = re.compile(rf"({MATHEMATICS.pattern}|`[^`]+`)", re.DOTALL)


@lru_cache(maxsize=200)
def unbroken(markdown: str) -> str:
    """Keeps on one line a number and its unit, or "4 × 4" or "d = 2 + z". Formulas and code are left alone."""
    pieces = _LITERAL.split(markdown)
    for at in range(0, len(pieces), 2):
        words = _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", pieces[at])
        if at and words.startswith(_PUNCTUATION):
            words = "\N{WORD JOINER}" + words
        pieces[at] = _SHORT_EQUATION.sub(lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), words)
    return "".join(pieces)


def plain(text: str) -> str:
    """Markdown that shows `text` as it is. Words that would become links, icons or arrows go in code spans."""

    def escape(word: str) -> str:
        if re.search(r":[^\s,.]|\w@\w|www\.|->|<-|--|[<>~]=", word, re.IGNORECASE):
            return "`" + word.replace("`", "'").replace("|", "¦") + "`"
        return re.sub(r"([\\`*_{}\[\]<>#|~$&!]|^[-+]|(?<=^\d)[.)]$)", r"\\\1", word)

    return " ".join(escape(word) for word in _BREAKING_SPACE.split(told(text).strip()))


def number(value: Number, digits: int = 6) -> str:
    if value is None or value != value:
        return _("unknown")
    if isinstance(value, int | np.integer):
        return numeral(f"{value:,}").replace("-", "−")
    return numeral(f"{value + 0.0:.{digits}g}").replace("-", "−").replace("inf", "∞")


def without_numbers(text: str) -> str:
    """What stays of a title or a label as the controls move."""
    return re.sub(r"[-−]?\d[\d.,\u202f]*(e[-−+]?\d+)?", "", text)


def _kept(count: int, most: int) -> Sequence[int | None]:
    """The rows or columns to write out; None stands for those left out."""
    if count <= most:
        return range(count)
    return [*range(most - 2), None, count - 1]


def matrix(
    values: "ArrayLike | Sparse",
    *,
    most: int = 8,
    across: int = 8,
    split: int = 0,
    digits: int = 4,
    clean: bool = False,
) -> str:
    """LaTeX for a matrix, or a vector as a column, with a rule after column `split`. `clean` hides rounding error."""
    entries: Array = np.asarray(values.toarray() if sparse.issparse(values) else values, dtype=float)
    entries = entries.reshape(len(entries), -1)

    # Small entries share one power of ten, which halves the width.
    largest = np.abs(entries).max(initial=0)
    power = 0
    if 1e-300 < largest < 1e-2 and entries.size > 1:
        power = int(np.floor(np.log10(largest)))
    zero = 1e-13 * largest if clean else 0.0

    def entry(row: int | None, column: int | None) -> str:
        if row is None:
            return r"\vdots"
        if column is None:
            return r"\cdots"
        value = entries[row, column] / 10.0**power if abs(entries[row, column]) > zero else 0
        return re.sub(r"e\+?(-?)0*(\d+)", r"{\\cdot}10^{\1\2}", formula(f"{value:.{digits}g}"))

    width = min(entries.shape[1], most, across)
    columns = _kept(entries.shape[1], width)
    body = r" \\ ".join(" & ".join(entry(row, column) for column in columns) for row in _kept(len(entries), most))
    alignment = "r" * width
    if 0 < split < entries.shape[1] == width:
        alignment = f"{alignment[:split]}|{alignment[split:]}"
    factor = f"10^{{{power}}}" if power else ""
    return rf"{factor}\left[\begin{{array}}{{{alignment}}}{body}\end{{array}}\right]"
