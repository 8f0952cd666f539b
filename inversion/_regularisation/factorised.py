"""A regularised problem without its data, factorised once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from .._checks import dense
from .._estimate_parts import Inverse
from .._fitting import constraints
from .._fitting.constraints import Rows
from .._svd.scaling import column_units, largest
from .._types import Array, Matrix
from .._weighting import Weighting
from .spectrum import Spectrum
from .standard_form import factorise


@dataclass(frozen=True, eq=False)
class Parts:
    """The checked arguments of `Tikhonov` that say nothing of the data."""

    G: Matrix
    D: Matrix | None
    reference: Array
    exact: Rows | None
    soft: Rows | None
    precision: float
    """The relative rounding of the entries of G."""

    def matrix(self, noise: Weighting) -> Array:
        """The whitened G, above any soft constraints."""
        A = noise.whiten(dense(self.G))
        return A if self.soft is None else np.vstack([A, self.soft[0]])

    def right_side(self, noise: Weighting, d: Array, origin: Array) -> Array:
        """What is left for `matrix` to fit, starting from the model `origin`."""
        b = noise.whiten(d - self.G @ origin)
        if self.soft is None:
            return b
        return np.concatenate([b, self.soft[1] - self.soft[0] @ origin])


class Factorised:
    """The standard form under one weighting. Every damping and every set of data shares it."""

    def __init__(self, parts: Parts, noise: Weighting) -> None:
        self.parts, self.noise = parts, noise
        A = parts.matrix(noise)
        self.origin = parts.reference
        if parts.exact is None:
            self.form = factorise(A, parts.D, precision=parts.precision)
            return
        H, h = parts.exact
        allowed = constraints.allowed(H, h, column_units(A, parts.D, H))
        self.form = factorise(A, parts.D, allowed.basis, parts.precision)
        # Start from the allowed model of least penalty, so that any other adds its own penalty to that one.
        self.origin = self.form.least_penalty(allowed.particular, parts.reference, parts.D)

    def gain_for(self, noise: Weighting) -> float | None:
        """How much larger the whitened G is under this weighting; None if it needs a factorisation of its own."""
        gain = noise.gain_over(self.noise)
        if self.parts.soft is not None and gain != 1:
            return None
        return gain

    def spectrum(self, d: Array, noise: Weighting, gain: float) -> Spectrum:
        weighted = None if noise.count == len(d) else noise.root > 0
        return Spectrum(self.form, self.parts.right_side(noise, d, self.origin), len(d), noise.count, gain, weighted)

    @property
    def U(self) -> Array:
        """The rows of U that belong to measurements."""
        return self.form.U[: self.parts.G.shape[0]]

    @cached_property
    def back(self) -> Array:
        """(W^½G)ᵀU."""
        return np.asarray(self.parts.G.T @ self.noise.whiten(self.U, transpose=True))

    def multipliers(self, noise: Weighting, residuals: Array, change: Array, damping: float) -> Array | None:
        """λ of the exact constraints, for the model origin + change and its whitened residuals."""
        parts = self.parts
        if parts.exact is None:
            return None
        # Read λ along the parameters that cost least to move at this damping, where rounding weighs least.
        H = parts.exact[0]
        penalties = 1.0 if parts.D is None else largest(parts.D, 0)
        costs = np.hypot(self.form.units, damping * penalties)
        allowed = constraints.solve_for(H, np.zeros(len(H)), column_units(costs[None], H))
        directions = allowed.inverse
        gap = (self.origin - parts.reference) + change
        if parts.D is not None:
            gap = np.asarray(parts.D.T @ (parts.D @ gap))
        from_data = residuals @ noise.whiten(np.asarray(parts.G @ directions))
        return allowed.spread_over(H, from_data - damping * (damping * (gap @ directions)))


@dataclass(frozen=True, eq=False)
class Filtered:
    """The generalised inverse that one row of filter factors makes."""

    factorised: Factorised
    filters: Array
    gain: float

    def inverse(self, trace: float) -> Inverse:
        orthonormal = self.factorised.parts.soft is None
        return Inverse(self._left, self._right, self._forward, self._back, orthonormal, trace)

    def _left(self) -> Array:
        return self.factorised.form.X * (self.filters / self.gain)

    def _right(self) -> Array:
        return self.factorised.U

    def _forward(self) -> Array:
        return np.asarray(self.factorised.parts.G @ self._left())

    def _back(self) -> Array:
        return self.factorised.back if self.gain == 1 else self.gain * self.factorised.back
