"""Subspaces in a form that a person can read."""

from typing import Any

import numpy as np

from .. import _checks as check
from .._checks import Array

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


def describe(coefficients: Any, symbol: str = "m", *, most: int = 12) -> str:
    """Write a linear combination out, to 4 digits and `most` terms, without those under 1e-6 of the largest.

    Examples
    --------
    >>> describe([1, 0, -0.5, 1])
    'm₁ − 0.5 m₃ + m₄'
    """
    coefficients = check.vector(coefficients, "coefficients")
    used = np.flatnonzero(np.abs(coefficients) > 1e-6 * np.abs(coefficients).max())
    text = ""
    for index in used[:most]:
        size = f"{abs(coefficients[index]):.4g} "
        sign = (" − " if text else "−") if coefficients[index] < 0 else (" + " if text else "")
        text += sign + ("" if size == "1 " else size) + name(symbol, index)
    return (text or "0") + (f" + {len(used) - most} more terms" if len(used) > most else "")
