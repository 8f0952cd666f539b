"""Least squares with bounds and a total-variation term: the estimates that are not linear in the data.

An interior-point method guesses which bounds hold and which differences vanish. An active-set method then moves toward
the exact minimum on that face, stops at any bound or kink on the way, and lets go of those that pull the wrong way. It
ends when none does, which proves the minimum. Every tolerance is a rounding error of the sum that it judges.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from .._errors import Caution, Note
from .._svd.scaling import column_units, largest, power_of_two
from .._types import Array
from . import interior, pivoting
from .constraints import allowed, out_of_bounds
from .face import Face, Objective
from .interior import Guess

NOT_LINEAR = Note(
    "With bounds or total variation the estimate is not linear in the data, so no linear covariance or resolution "
    "holds for it. Solve again for several noise draws to see its spread.",
    kind="not_linear",
)
NOT_FINISHED = Caution(
    "The search for the minimum under bounds or total variation was stopped before it could prove that this is it. "
    "The model keeps to the bounds, but another may fit better. More damping usually helps.",
    kind="not_converged",
)


@dataclass(frozen=True, eq=False)
class Minimum:
    """The model at which an `Objective` is least."""

    model: Array
    rounding: Array
    """How far rounding may have moved each parameter."""
    multipliers: Array | None
    notes: tuple[Note, ...]


def minimise(objective: Objective, guiding_damping: float) -> Minimum:
    """The minimum; at a damping of 0, the one of least penalty.

    The first guess is made with `guiding_damping`, which should be large enough to be felt beside rounding.
    """
    if (quick := pivoting.variation_guess(objective)) is not None:
        return _descend(objective, quick)
    A, b = objective.A, objective.b
    if guiding_damping:
        D = guiding_damping * objective.dense_D
        A, b = np.vstack([A, D]), np.r_[b, D @ objective.reference]
    feasible = _nearest_feasible(objective, np.zeros(A.shape[1]))
    if feasible is None:
        raise out_of_bounds()
    guess = interior.guess(A, b, (objective.H, objective.h), objective.low, objective.high, objective.T, feasible)
    start = _nearest_feasible(objective, guess.model)
    if start is None:
        guess = interior.plain_guess(feasible, objective.low, objective.high, objective.T)
    else:
        guess.model = start
    return _descend(objective, guess)


def _nearest_feasible(objective: Objective, model: Array) -> Array | None:
    """A model near this one that keeps to the bounds and to Hm = h; None if there is none."""
    H, h = objective.H, objective.h
    model = np.clip(model, objective.low, objective.high)
    if (np.abs(H @ model - h) <= 1e-13 * (np.abs(H) @ np.abs(model) + np.abs(h))).all():
        return model
    # The constraints are judged in their own units, whatever the data are.
    units = column_units(H)
    allowed(H, h, units)
    row_sizes = power_of_two(largest(H / units, 1))
    nothing = np.empty((0, len(model)))
    distance = sparse.csr_array(sparse.diags_array(units))
    A, b = H / row_sizes[:, None], h / row_sizes
    search = replace(objective, A=A, b=b, damping=0.0, D=distance, reference=model, T=nothing, H=nothing, h=np.empty(0))
    found = _descend(search, interior.plain_guess(model, objective.low, objective.high, nothing))
    allowance = 1e-11 * (np.abs(H) @ np.abs(found.model) + np.abs(h)) + 10 * np.abs(H) @ found.rounding
    if (np.abs(H @ found.model - h) > allowance).any():
        return None
    return found.model


def _descend(objective: Objective, guess: Guess) -> Minimum:
    """The active-set method. It changes `guess` as it goes."""
    tried: dict[bytes, list[int]] = {}
    rounding = np.zeros(len(guess.model))
    for _ in range(10 * (len(guess.model) + len(objective.T)) + 50):
        face = Face(objective, guess)
        if len(face.allowed.missed):  # the guess holds more than can be held at once
            guess = interior.plain_guess(guess.model, objective.low, objective.high, objective.T)
            continue
        # A wild target has a wild rounding error, which must not excuse it from the bounds.
        size = max(np.abs(objective.units * guess.model).max(), np.abs(objective.b).max())
        rounding = np.minimum(face.rounding, 1e-11 * size / objective.units)
        if not _advance(objective, guess, face, rounding):
            continue
        # Rounding can make a useless release look useful, so none is tried twice from the same face.
        state = np.r_[guess.at_low, guess.at_high, guess.flat, guess.slopes * ~guess.flat > 0].tobytes()
        if not _release(objective, guess, face, tried.setdefault(state, [])):
            multipliers = face.multipliers() if len(objective.H) else None
            return Minimum(guess.model, rounding, multipliers, face.notes())
    return Minimum(guess.model, rounding, None, (NOT_FINISHED,))


def _advance(objective: Objective, guess: Guess, face: Face, rounding: Array) -> bool:
    """Move toward the minimum on the face, and say whether it was reached. What blocks the way is held from now on."""
    low, high, T = objective.low, objective.high, objective.T
    model, free = guess.model, ~face.held
    if face.ray is None:
        step = face.target - model
        below, above = free & (face.target < low - rounding), free & (face.target > high + rounding)
        turning = ~guess.flat & (guess.slopes * (T @ face.target) < -np.abs(T) @ rounding)
    else:
        step = face.ray
        tiny = 1e-12 * np.abs(step * objective.units).max() / objective.units
        below, above = free & (step < -tiny) & np.isfinite(low), free & (step > tiny) & np.isfinite(high)
        turning = ~guess.flat & (guess.slopes * (T @ step) < -np.abs(T) @ tiny)

    gaps = np.r_[model - low, high - model, np.maximum(guess.slopes * (T @ model), 0)]
    speeds = np.r_[-step, step, -guess.slopes * (T @ step)]
    blocking = np.r_[below, above, turning]
    if not blocking.any():
        reached = np.where(face.target <= low + rounding, low, face.target)
        guess.model = np.where(face.target >= high - rounding, high, reached)
        guess.model[face.held] = face.target[face.held]
        return True

    room = np.where(blocking, 0.0, np.inf)
    np.divide(gaps, speeds, out=room, where=blocking & (speeds > 0))
    first = int(np.argmin(room))
    guess.model = np.clip(model + room[first] * step, low, high)
    count = len(model)
    if first < count:
        guess.at_low[first], guess.model[first] = True, low[first]
    elif first < 2 * count:
        guess.at_high[first - count], guess.model[first - count] = True, high[first - count]
    else:
        guess.flat[first - 2 * count] = True
    return False


def _release(objective: Objective, guess: Guess, face: Face, tried: list[int]) -> bool:
    """Let go of the bound or flat row that pulls hardest the wrong way, and say whether there was one."""
    held = np.flatnonzero(face.held)
    independent = face.allowed.rows[face.allowed.rows >= len(objective.H)]
    flat = np.flatnonzero(guess.flat)[independent - len(objective.H)]
    pulls = face.pulls(np.hstack([face.releases(), face.inverse[:, independent]]))
    second = np.where(np.abs(pulls.second) > pulls.second_error, pulls.second, 0.0)
    damped = objective.damped(second)

    # A bound is left inward. A flat row is left to the side that it is pulled to, at the price of its full slope.
    slopes = guess.slopes[flat]
    wanted = slopes + 2 * (pulls.first + damped)[len(held) :]
    sides = np.r_[np.where(guess.at_low[held], 1.0, -1.0), np.where(wanted < 0, -1.0, 1.0)]
    price = np.r_[np.zeros(len(held)), (1 - sides[len(held) :] * slopes) / 2]
    first = sides * pulls.first - price
    level = np.abs(first) <= pulls.first_error

    # Where the data and the variation are indifferent the penalty decides, however faint it is.
    gains = np.where(level, sides * second, first + sides * damped) / pulls.lengths
    names = np.r_[held, len(guess.model) + flat]
    pinned = np.r_[objective.low[held] == objective.high[held], np.zeros(len(flat), dtype=bool)]
    useful = (gains > 0) & ~pinned & ~np.isin(names, tried)
    if not useful.any():
        return False
    if (useful & ~level).any():
        useful &= ~level
    best = int(np.argmax(np.where(useful, gains, 0)))
    tried.append(int(names[best]))
    if best < len(held):
        guess.at_low[held[best]] = guess.at_high[held[best]] = False
    else:
        row = flat[best - len(held)]
        guess.flat[row], guess.slopes[row] = False, sides[best]
    return True
