"""Controls for a language with a decimal comma, which Streamlit's own sliders and number boxes cannot write."""

from collections.abc import Callable
from functools import lru_cache

import streamlit as st

from pages.text import typed
from pages.text.translation import _

MOST_MARKS = 1000


def written(value: float, digits: int = 6) -> str:
    return f"{value:.{digits}g}".replace(".", ",")


@lru_cache(maxsize=200)
def _notches(low: float, high: float, step: float) -> dict[float, str]:
    step = max(step, (high - low) / MOST_MARKS)
    values = [float(f"{low + at * step:.12g}") for at in range(int((high - low) / step + 1e-9) + 1)]
    values = [0.0 if abs(value) < 1e-9 * step else value for value in values]
    return {value: written(value) for value in values}


def marks(low: float, high: float, step: float, value: float) -> dict[float, str]:
    """The places of a slider, each with its label. A link may have set a `value` between two of them."""
    notches = _notches(low, high, step)
    if value in notches:
        return notches
    others = [(mark, label) for mark, label in notches.items() if label != written(value)]
    return dict(sorted([*others, (value, written(value))]))


def reader(take: Callable[[float], None], low: float, high: float) -> Callable[[str], None]:
    """The callback of a box for one number."""
    complaint = _("That is not one number, or it is out of range. The box has its last value again.")

    def change(text: str) -> None:
        try:
            value = typed.number(text)
        except ValueError:
            value = float("nan")
        if low <= value <= high:
            take(value)
        else:
            st.toast(complaint)

    return change
