"""Quick ways to the least ‖r − Qy‖₁ and ‖r − Qy‖∞ for a few orthonormal columns and an r of size 1.

Both minima are vertices that a few rows fix, so the simplex method only has to exchange one row at a time. That takes a
fraction of the time that a general solver needs to start. Each gives None unless it has proved that its minimum is the
only one, and the general solver then takes over.
"""

import numpy as np
from scipy import linalg

from .._types import Array, Indices

MOST_ROWS, MOST_COLUMNS, MOST_EXCHANGES = 10_000, 10, 80
MOST_GAIN = 1e3
"""Rows whose inverse has a larger entry are too nearly dependent to trust."""
CLEAR = 1e-7
"""A multiplier or a pivot must clear its limit by this much to be beyond doubt."""


def is_small(Q: Array) -> bool:
    return len(Q) <= MOST_ROWS and len(Q.T) <= MOST_COLUMNS


def _independent_rows(Q: Array) -> Indices:
    pivots = linalg.qr(Q.T, mode="r", pivoting=True, check_finite=False)[-1]
    return np.array(pivots[: Q.shape[1]], dtype=np.intp)


def least_absolute(Q: Array, r: Array) -> Array | None:
    """The fit passes through M data. The one that the others pull hardest leaves, and the best on the way enters."""
    fitted = _independent_rows(Q)
    for _ in range(MOST_EXCHANGES):
        inverse = np.linalg.inv(Q[fitted])
        if np.abs(inverse).max() > MOST_GAIN:
            return None
        y: Array = inverse @ r[fitted]
        residuals = r - Q @ y
        residuals[fitted] = 0
        moves = Q @ inverse  # column j raises the fit by 1 at the j-th fitted datum, and holds it at the others
        pulls = np.abs(np.sign(residuals) @ moves)
        leaving = pulls.argmax()
        if pulls[leaving] < 1 - CLEAR:
            return y

        # Along that move the misfit is least at a weighted median of the places where a residual is zero.
        move = moves[:, leaving]
        moved = np.flatnonzero(np.abs(move) > CLEAR)
        in_order = moved[np.argsort(residuals[moved] / move[moved])]
        passed = np.cumsum(np.abs(move[in_order]))
        entering = in_order[np.searchsorted(passed, passed[-1] / 2)]
        if pulls[leaving] < 1 + CLEAR or entering in fitted:
            return None
        fitted[leaving] = entering
    return None


def minimax(Q: Array, r: Array) -> Array | None:
    """The edges of the band touch M + 1 data. The datum furthest outside takes the place of one of them."""
    # With x = (y, half the width of the band), each datum demands sides · x ≥ targets twice, once for each edge.
    sides = np.column_stack([np.vstack([Q, -Q]), np.ones(2 * len(r))])
    targets = np.concatenate([r, -r])
    first = _independent_rows(Q)
    touching = np.append(first, first[0] + len(r))
    for _ in range(MOST_EXCHANGES):
        inverse = np.linalg.inv(sides[touching])
        if np.abs(inverse).max() > MOST_GAIN:
            return None
        x: Array = inverse @ targets[touching]
        multipliers, outside = inverse[-1], targets - sides @ x
        outside[touching] = 0
        entering = outside.argmax()
        if outside[entering] < 1e-14:
            return x[:-1] if multipliers.min() > CLEAR else None

        # As the new row takes weight, the first whose multiplier falls to zero leaves.
        shares = sides[entering] @ inverse
        falling = np.flatnonzero(shares > CLEAR)
        touching[falling[np.argmin(multipliers[falling] / shares[falling])]] = entering
    return None
