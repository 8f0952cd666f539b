"""Subspaces in a form that a person can read."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import InversionError, Note
from .._types import Array

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def reduced_rows(basis: Array) -> tuple[Array, list[int]]:
    """The reduced row echelon form of orthonormal columns, and its pivots. It does not depend on the basis."""
    size, rank = basis.shape
    pivots: list[int] = []
    chosen = np.empty((rank, rank))
    for index in range(size):
        if len(pivots) == rank:
            break
        rest, known = basis[index], chosen[: len(pivots)]
        for _ in range(2):
            rest = rest - known.T @ (known @ rest)
        # A weaker pivot would give huge coefficients, and a stronger one always follows.
        if np.linalg.norm(rest) > 1e-4:
            chosen[len(pivots)] = rest / np.linalg.norm(rest)
            pivots.append(index)
    rows = np.linalg.solve(basis[pivots].T, basis.T)
    whole = np.round(rows)
    return np.where(np.abs(rows - whole) < 1e-11, whole, rows) + 0.0, pivots


def name(symbol: str, index: int) -> str:
    """'m₁' for index 0."""
    return symbol + str(index + 1).translate(_SUBSCRIPTS)


def describe(coefficients: ArrayLike, symbol: str = "m", *, most: int = 12) -> str:
    """Write the linear combination Σ cᵢ mᵢ out, to 4 digits and without the terms under 1e-6 of the largest.

    Parameters
    ----------
    coefficients
        c, such as a row of `SVD.determined`.
    symbol
        The letter for the variables.
    most
        How many terms to write. The rest are counted.

    Returns
    -------
    str
        The combination, with subscripts that count from 1.

    Examples
    --------
    >>> describe([1, 0, -0.5, 1])
    'm₁ − 0.5 m₃ + m₄'
    """
    values, most = check.vector(coefficients, "coefficients"), check.integer(most, "most")
    if not isinstance(symbol, str):
        raise InversionError("{name} must be text, such as 'm'.", kind="not_text", name="symbol")
    used = np.flatnonzero(np.abs(values) > 1e-6 * np.abs(values).max()).tolist()
    text = ""
    for index in used[:most]:
        if values[index] < 0:
            text += " − " if text else "−"
        elif text:
            text += " + "
        size = f"{abs(values[index]):.4g}"
        if size != "1":
            text += f"{size} "
        text += name(symbol, index)
    if len(used) > most:
        return Note("{terms} + {count} more terms", kind="more_terms", terms=text or "0", count=len(used) - most)
    return text or "0"
