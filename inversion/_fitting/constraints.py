"""Equality constraints Hm = h."""

from dataclasses import dataclass

import numpy as np

from .. import _checks as check
from .._errors import InversionError
from .._svd.elimination import back_substitute, eliminate, inverse_triangle
from .._svd.scaling import largest, power_of_two
from .._types import Array, Indices

Rows = tuple[Array, Array]
"""A matrix and its right-hand side."""


@dataclass(frozen=True, eq=False)
class Allowed:
    """Every m with Hm = h is particular + basis · y, where y is some of the parameters themselves."""

    particular: Array
    basis: Array
    inverse: Array
    """Column i changes row i of Hm by 1 and no other of the `rows`. It is zero for a row that repeats others."""
    rows: Indices
    """The independent rows of H."""
    columns: Indices
    """The parameters that follow from the others."""
    missed: Indices
    """The rows that contradict the others."""

    def spread_over(self, H: Array, multipliers: Array) -> Array:
        """The shortest multipliers with the same Hᵀλ, so that a repeated row shares its multiplier with its twin."""
        if len(self.rows) == len(H):
            return multipliers
        Q = np.linalg.qr(H[:, self.columns])[0]
        return np.asarray(Q @ (multipliers @ Q))


def solve_for(H: Array, h: Array, units: Array, gross: Array | None = None) -> Allowed:
    """Solve Hm = h for the parameters that it moves most cheaply, as measured by their `units`.

    `gross` is the size of the terms that made h.
    """
    row_sizes = power_of_two(largest(H / units, 1))
    system = np.column_stack([H / units, h]) / row_sizes[:, None]
    sizes = np.abs(system)
    if gross is not None:
        sizes[:, -1] = gross / row_sizes
    in_H = np.arange(system.shape[1]) < len(units)
    found = eliminate(system, sizes, (in_H,), tolerance=1e-13)
    missed = np.flatnonzero(np.abs(found.rest[:, -1]) > 1e-11 * found.gross[:, -1])

    others = np.delete(np.arange(len(units)), found.columns)
    undo_L = inverse_triangle(found.L[found.rows], lower=True)
    sides = np.column_stack([found.U[:, -1], -found.U[:, others] * units[others], undo_L / row_sizes[found.rows]])
    solved = np.zeros((len(units), sides.shape[1]))
    solved[found.columns] = back_substitute(found.U[:, found.columns], sides) / units[found.columns, None]

    basis, inverse = solved[:, 1 : 1 + len(others)], np.zeros((len(units), len(H)))
    basis[others, np.arange(len(others))] = 1
    inverse[:, found.rows] = solved[:, 1 + len(others) :]
    return Allowed(solved[:, 0].copy(), basis, inverse, found.rows, found.columns, missed)


def allowed(H: Array, h: Array, units: Array, name: str = "equality") -> Allowed:
    """`solve_for`, for the constraints that the caller gave as the argument `name`. Repeated rows do no harm."""
    found = solve_for(H, h, units)
    if len(found.missed):
        raise InversionError(
            "The constraints in {name} contradict each other: no model satisfies row {rows} of Hm = h as well as the "
            "others. Remove or correct one, or make them soft.",
            kind="constraints_contradict",
            name=name,
            rows=check.listing(found.missed + 1),
        )
    return found


def out_of_bounds() -> InversionError:
    return InversionError(
        "The constraints contradict the {name}: no model within the bounds satisfies Hm = h. "
        "Widen the bounds or change the constraints.",
        kind="constraints_out_of_bounds",
        name="bounds",
    )


def split(equality: object, weight: object, columns: int) -> tuple[Rows | None, Rows | None]:
    """Check the two arguments, and return (H, h) as the exact pair or (γH, γh) as the soft pair."""
    if equality is None:
        if weight is not None:
            raise InversionError(
                "{name} needs constraints to weigh. Give them too, or leave it out.",
                kind="nothing_to_weigh",
                name="equality_weight",
            )
        return None, None
    H, h = check.equality(equality, columns)
    if weight is None:
        return (H, h), None
    gamma = check.amount(weight, "equality_weight")
    return None, (gamma * H, gamma * h)


def stack(A: Array, b: Array, soft: Rows | None) -> Rows:
    """The system with the rows of the soft constraints, if there are any, below it."""
    if soft is None:
        return A, b
    return np.vstack([A, soft[0]]), np.r_[b, soft[1]]
