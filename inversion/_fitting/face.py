"""The exact minimum when it is known which bounds hold and which differences vanish.

That is Tikhonov's problem with exact constraints and a linear term. Its standard form keeps what the data decide apart
from what the penalty decides, so that it is right for any damping, and for the limit at 0.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from .._checks import EPS, dense
from .._errors import Note
from .._regularisation.spectrum import Spectrum
from .._regularisation.standard_form import factorise
from .._regularisation.transform import graded_transform, restricted
from .._svd.elimination import cleaned, eliminate, null_basis
from .._svd.scaling import column_units, largest, power_of_two, spread
from .._types import Array, Matrix
from .constraints import solve_for
from .interior import Guess

ROUNDING = 16 * EPS


@dataclass(frozen=True, eq=False)
class Objective:
    """Minimise ‖Am − b‖² + damping² ‖D(m − reference)‖² + ‖Tm‖₁ subject to Hm = h and low ≤ m ≤ high."""

    A: Array
    b: Array
    damping: float
    D: Matrix | None
    reference: Array
    T: Array
    H: Array
    h: Array
    low: Array
    high: Array
    precision: float = EPS
    """The relative rounding of the entries of A."""

    def damped(self, values: Array) -> Array:
        """damping² · values, which may be infinite."""
        with np.errstate(over="ignore"):
            return self.damping * (self.damping * values)

    @cached_property
    def units(self) -> Array:
        return column_units(self.A, self.T, self.D, self.H)

    @cached_property
    def costs(self) -> Array:
        """Like `units`, with the damped penalty counted beside the data."""
        sizes = np.maximum(largest(self.A, 0), self.damping * largest(self.dense_D, 0))
        return column_units(sizes[None], self.T, self.D, self.H)

    @cached_property
    def mixes_units(self) -> bool:
        """Whether the penalty weighs the parameters very differently from the total variation."""
        penalty, variation = largest(self.dense_D, 0), largest(self.T, 0)
        return spread(variation[penalty > 0] / penalty[penalty > 0]) > 1e3

    @cached_property
    def dense_D(self) -> Array:
        return np.eye(len(self.reference)) if self.D is None else dense(self.D)

    @cached_property
    def sizes(self) -> Array:
        return np.abs(self.A)


@dataclass(frozen=True, eq=False)
class Pulls:
    """Half the rate at which the objective falls along some directions: first + damping² · second.

    Each part comes with the error that rounding may have put in it.
    """

    first: Array
    first_error: Array
    second: Array
    second_error: Array
    lengths: Array
    """The length of each direction, in units that make them comparable."""


class Face:
    """The minimum with the bounds and flat rows of a guess as equalities, and no other limits."""

    def __init__(self, objective: Objective, guess: Guess) -> None:
        self.objective = objective
        self.held = guess.at_low | guess.at_high
        self.rows = np.vstack([objective.H, objective.T[guess.flat]])
        self._slopes = guess.slopes.copy()
        free = ~self.held

        corner = np.zeros(len(free))
        corner[guess.at_high], corner[guess.at_low] = objective.high[guess.at_high], objective.low[guess.at_low]
        targets = np.r_[objective.h, np.zeros(np.count_nonzero(guess.flat))]
        gross = np.abs(targets) + np.abs(self.rows) @ np.abs(corner)
        self.allowed = solve_for(self.rows[:, free], targets - self.rows @ corner, objective.costs[free], gross)
        corner[free] = self.allowed.particular
        basis = np.zeros((len(free), self.allowed.basis.shape[1]))
        self.inverse = np.zeros((len(free), len(self.rows)))
        basis[free], self.inverse[free] = self.allowed.basis, self.allowed.inverse

        self.form = factorise(objective.A, objective.D, basis, objective.precision)
        origin = self.form.least_penalty(corner, objective.reference, objective.D)
        self._origin_gross = np.abs(origin) + np.abs(self.inverse) @ gross
        self._length = np.hypot(self.form.values, objective.damping)
        self._filters = np.r_[np.ones(self.form.free), (self.form.values / self._length) ** 2]

        sloping = objective.T[~guess.flat]
        tilt = guess.slopes[~guess.flat] @ sloping / 2
        self._tilt_gross = np.abs(sloping).sum(axis=0) / 2
        self._gamma = cleaned(tilt @ self.form.X, self._tilt_gross @ np.abs(self.form.X))
        amounts = self._filters * self._wanted(origin)
        self.target, self._amounts = self.form.combine(origin, amounts, self._filters, self._wanted)
        rows = len(objective.b)
        self._residual = Spectrum(self.form, objective.b - objective.A @ self.target, rows, rows, 1.0)
        self.ray = self._unseen_descent(tilt, basis)
        """A direction in which the objective falls without end."""
        if self.ray is not None and self._is_stopped(self.ray):
            self.target = self.target + self.ray / objective.damping / objective.damping
            self.ray = None

    def _is_stopped(self, ray: Array) -> bool:
        """Whether the damping stops the descent along the ray soon enough for the arithmetic to hold the distance."""
        objective = self.objective
        size = np.abs(objective.b).max() + np.abs(objective.units * self.target).max()
        return bool(1e50 * objective.damping * np.sqrt(size) > np.sqrt(np.abs(objective.units * ray).max()))

    def _wanted(self, model: Array) -> Array:
        """How much of each component the data and the variation would add to this model."""
        return (self.objective.b - self.objective.A @ model) @ self.form.U - self._gamma

    def _unseen_descent(self, tilt: Array, basis: Array) -> Array | None:
        """The steepest way down the total variation that the data do not see; None if it is level in all of them."""
        form, A = self.form, self.objective.A
        if not tilt.any() or len(form.V) == len(form.values):
            return None
        if self.objective.mixes_units:
            return self._unseen_descent_by_elimination(tilt, basis)
        U0, X0 = form.U[:, : form.free], form.X[:, : form.free]
        whole = form.to_standard(tilt - (U0 @ (tilt @ X0)) @ A)
        unseen = whole - form.V @ (whole @ form.V)
        gross = np.abs(whole).max() + np.abs(form.to_standard(self._tilt_gross)).max()
        if np.abs(unseen).max() <= 1e-11 * gross:
            return None
        direction = form.to_models(-unseen[:, None])[:, 0]
        return np.asarray(direction - X0 @ ((A @ direction) @ U0))

    def _unseen_descent_by_elimination(self, tilt: Array, basis: Array) -> Array | None:
        """The same, where a small slope along one parameter would be lost beside the large ones of others."""
        objective = self.objective
        sizes = power_of_two(largest(objective.units[:, None] * basis, 0))
        directions = basis / sizes
        found = eliminate(objective.A @ directions, objective.sizes @ np.abs(directions), most=self.form.U.shape[1])
        within = null_basis(found.U, found.columns)
        unseen = cleaned(directions @ within, np.abs(directions) @ np.abs(within))
        slopes = cleaned(tilt @ unseen, self._tilt_gross @ np.abs(unseen), 1e-11)
        if not slopes.any():
            return None
        penalty = graded_transform(dense(restricted(objective.D, unseen)))
        return np.asarray(-unseen @ penalty.times(penalty.after(slopes[None]).T)[:, 0])

    @cached_property
    def _row_sizes(self) -> Array:
        """The size of the terms of each residual."""
        return np.asarray(self.objective.sizes @ np.abs(self.target) + np.abs(self.objective.b))

    @cached_property
    def _coefficient_sizes(self) -> Array:
        return np.asarray(self._row_sizes @ np.abs(self.form.U) + np.abs(self._gamma))

    @cached_property
    def rounding(self) -> Array:
        """How far rounding may have moved each entry of `target`."""
        from_data = np.abs(self.form.X) @ (self._filters * self._coefficient_sizes)
        return np.asarray(ROUNDING * (self._origin_gross + np.abs(self.target) + from_data))

    def releases(self) -> Array:
        """For each held parameter, the direction that raises it by 1 and keeps the independent rows as they are."""
        directions = -self.inverse @ self.rows[:, self.held]
        directions[self.held] = np.eye(directions.shape[1])
        return np.asarray(directions)

    def pulls(self, directions: Array) -> Pulls:
        """The pull on the `target` along each column of `directions`."""
        objective, form = self.objective, self.form
        outside, extents = self._residual.outside, np.abs(directions)
        images = objective.A @ directions
        inside = form.U.T @ images
        unreached = images - form.U @ inside
        # The free parameters take over what they can of each direction, and their rounding comes with it.
        moved = extents + np.abs(form.X @ (self._filters[:, None] * inside))
        variation = (self._slopes @ objective.T / 2) @ directions
        first = outside @ unreached + self._gamma @ inside - variation
        first_gross = (
            (np.abs(outside) @ objective.sizes) @ moved
            + self._row_sizes @ np.abs(unreached)
            + (np.abs(self._slopes) @ np.abs(objective.T)) @ moved
        )

        damped = slice(form.free, None)
        per_coefficient = inside[damped] / self._length[:, None] / self._length[:, None]
        gap, gap_gross = self.target - objective.reference, np.abs(self.target) + np.abs(objective.reference)
        if objective.D is not None:
            D = objective.dense_D
            gap, gap_gross = (D @ gap) @ D, (np.abs(D) @ gap_gross) @ np.abs(D)
        undamped_amounts = self._amounts + self._residual.beta - self._gamma
        second = undamped_amounts[damped] @ per_coefficient - gap @ directions
        amount_sizes = self._coefficient_sizes + np.abs(self._amounts)
        second_gross = amount_sizes[damped] @ np.abs(per_coefficient) + gap_gross @ extents
        return Pulls(first, ROUNDING * first_gross, second, ROUNDING * second_gross, objective.units @ extents)

    def multipliers(self) -> Array:
        """λ of Hm = h at the `target`."""
        objective = self.objective
        pulls = self.pulls(self.inverse[:, : len(objective.H)])
        multipliers = pulls.first + objective.damped(pulls.second)
        if len(self.rows) > len(objective.H):
            return multipliers
        return self.allowed.spread_over(objective.H[:, ~self.held], multipliers)

    def notes(self) -> tuple[Note, ...]:
        """Cautions about the rank of the columns that are free."""
        return self.form.doubts.notes(self._amounts, self._residual.b, self.objective.damping)
