"""The factors of an SVD with the decision on its rank, and the estimates that they give."""

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from .. import _checks as check
from .._checks import EPS
from .._errors import Note
from .._estimate import Estimate, from_model
from .._estimate_parts import Inverse
from .._types import Array, Matrix
from .._weighting import Weighting
from .bases import signs
from .factors import affordable, decompose, decompose_graded
from .rank import BLURRED, IN_DOUBT, Doubts, doubt_level, fragile, group_note, plainly_zero
from .scaling import is_graded, largest, scaled_rank


@dataclass(frozen=True, eq=False)
class Components:
    """A = U diag(values) Vᵀ."""

    A: Matrix
    U: Array
    values: Array
    V: Array
    precision: float
    """The relative rounding of the entries of A."""
    relative_tolerance: float | None
    """The caller's choice, if any."""

    @classmethod
    def of(cls, A: Matrix, precision: float, relative_tolerance: float | None) -> "Components":
        full = check.dense(A)
        careful = affordable(full.shape) and is_graded(full)
        U, values, V = decompose_graded(full) if careful else decompose(full)
        flips = signs(V)
        return cls(A, U * flips, values, V * flips, precision, relative_tolerance)

    @property
    def tolerance(self) -> float:
        relative = max(self.A.shape) * EPS if self.relative_tolerance is None else self.relative_tolerance
        return float(relative * self.values[0])

    @property
    def rank(self) -> int:
        return int(np.count_nonzero(self.values > self.tolerance))

    @cached_property
    def doubts(self) -> Doubts:
        A, kept = check.dense(self.A), self.rank
        X, units = self.V[:, :kept] / self.values[:kept], largest(A, 0)
        near_rounding = fragile(A, self.U[:, :kept], X, doubt_level(self.precision, max(A.shape) * EPS))
        if self.relative_tolerance is not None or kept == len(self.values):
            nonzero = kept
        elif is_graded(A):
            nonzero = min(scaled_rank(A), int(np.count_nonzero(self.values)))
        else:
            nonzero = int(np.sum(self.values > plainly_zero(A.shape) * self.values[0]))
        dropped = slice(kept, nonzero)
        lengths, dropped_lengths = units @ np.abs(X), units @ np.abs(self.V[:, dropped])
        rescued = np.zeros(kept, dtype=bool)
        blurred = np.zeros(kept, dtype=bool)
        if not affordable(A.shape) and is_graded(A):
            blurred = self.values[:kept] < BLURRED * self.values[0]
        return Doubts(
            self.precision,
            lengths,
            near_rounding,
            rescued,
            blurred,
            self.values[dropped],
            self.U[:, dropped],
            dropped_lengths,
        )

    def notes(self) -> tuple[Note, ...]:
        return (IN_DOUBT,) if self.doubts.fragile.any() or len(self.doubts.dropped_values) else ()

    def estimate(self, G: Matrix, d: Array, kept: int, noise: Weighting, gain: float) -> Estimate:
        """The estimate from the `kept` largest values, where the whitened G is gain · A."""
        b = noise.whiten(d)
        coefficients = np.zeros(self.rank)
        coefficients[:kept] = b @ self.U[:, :kept]
        model = self.V[:, :kept] @ (coefficients[:kept] / (gain * self.values[:kept]))
        notes = group_note(self.values[: self.rank], kept)
        notes += self.doubts.notes(coefficients, b, 0.0 if kept == self.rank else None)
        factors = _Truncated(G, self.U[:, :kept], gain * self.values[:kept], self.V[:, :kept], noise)
        inverse = Inverse(factors.left, factors.right, factors.forward, factors.back, True, kept)
        return from_model(G, d, model, noise, inverse, notes)


@dataclass(frozen=True, eq=False)
class _Truncated:
    """The factors that `Inverse` asks for."""

    G: Matrix
    U: Array
    values: Array
    V: Array
    noise: Weighting

    def left(self) -> Array:
        return self.V / self.values

    def right(self) -> Array:
        return self.U

    def forward(self) -> Array:
        if self.noise.count == len(self.U):
            return self.noise.colour(self.U)
        return np.asarray(self.G @ self.left())

    def back(self) -> Array:
        return self.V * self.values
