"""Equality constraints Hm = h."""

from typing import Any

import numpy as np
from scipy import linalg

from .. import _checks as check
from .._checks import EPS, Array
from .._errors import InversionError


def unit_rows(H: Array, h: Array) -> tuple[Array, Array]:
    norms = np.linalg.norm(H, axis=1)
    norms[norms == 0] = 1
    return H / norms[:, None], h / norms


def eliminate(H: Array, h: Array) -> tuple[Array, Array]:
    """Every m with Hm = h is particular + basis · y; the basis is orthonormal. Repeated rows do no harm."""
    H, h = unit_rows(H, h)
    U, values, Vt = linalg.svd(H)
    rank = int(np.sum(values > 4 * max(H.shape) * EPS * values[0]))
    particular = Vt[:rank].T @ (U[:, :rank].T @ h / values[:rank])
    missed = np.abs(H @ particular - h) > 1e-11 * max(np.linalg.norm(particular), np.linalg.norm(h))
    if missed.any():
        raise InversionError(
            f"The constraints contradict each other: no model satisfies row {check.listing(np.flatnonzero(missed) + 1)}"
            " of Hm = h. Remove or correct one, or make them soft."
        )
    return particular, Vt[rank:].T


def split(equality: Any, weight: Any, columns: int) -> tuple[tuple[Array, Array] | None, tuple[Array, Array] | None]:
    """Check the two arguments, and return (H, h) as the exact pair or (γH, γh) as the soft pair."""
    if equality is None:
        if weight is not None:
            raise InversionError("equality_weight needs constraints to weigh. Give them too, or leave it out.")
        return None, None
    H, h = check.equality(equality, columns)
    if weight is None:
        return (H, h), None
    weight = check.amount(weight, "equality_weight")
    return None, (weight * H, weight * h)
