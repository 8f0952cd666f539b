"""How a long computation says how far it has come. It needs no Streamlit, so a script can hold such a computation."""

from typing import Protocol


class Progress(Protocol):
    def __call__(self, fraction: float, note: str, /, *, so_far: object = None, **values: object) -> None:
        """`note` is marked with `N_`, and `values` fill it. `so_far` is a result that is worth keeping after a Stop."""


def silent(fraction: float, note: str, /, **values: object) -> None:
    """Progress that nobody watches."""
