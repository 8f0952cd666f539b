"""One set of data in the coordinates of a factorisation, where every filtered solution is cheap."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from propcache import cached_property

from .._checks import Array
from .standard_form import StandardForm


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The whitened data `b`, of which the first `rows` are measurements and the rest soft constraints."""

    form: StandardForm
    b: Array
    rows: int
    count: int
    """Measurements that have a weight."""
    gain: float
    """How much larger the whitened G is than the one factorised."""

    @cached_property
    def beta(self) -> Array:
        return self.b @ self.form.U

    @cached_property
    def outside(self) -> Array:
        """The residual that no model removes."""
        if self.form.U.shape[1] == len(self.b):
            return np.zeros(len(self.b))
        return self.b - self.form.U @ self.beta

    @cached_property
    def values(self) -> Array:
        return self.gain * self.form.values

    @cached_property
    def share(self) -> Array:
        """How much of each column of U lies in the measurements."""
        return 1 - np.sum(self.form.U[self.rows :] ** 2, axis=0)

    def damped(self, dampings: Any) -> "Curves":
        dampings = np.atleast_1d(np.asarray(dampings, dtype=float))
        length = np.hypot(self.values, dampings[:, None])
        return Curves(dampings, self, (self.values / length) ** 2, (dampings[:, None] / length) ** 2)

    def truncated(self, counts: Any) -> "Curves":
        counts = np.atleast_1d(np.asarray(counts, dtype=float))
        kept = (np.arange(len(self.values)) < counts[:, None]).astype(float)
        return Curves(counts, self, kept, 1 - kept)


@dataclass(frozen=True, eq=False)
class Curves:
    """A family of solutions: one row, or one value, for each damping or truncation in `parameter`."""

    parameter: Array
    _spectrum: Spectrum = field(repr=False)
    filters: Array = field(repr=False)
    """The filter factors, s²/(s² + ε²) for damping and 1 or 0 for truncation."""
    _removed: Array = field(repr=False)
    """1 − filters, without the cancellation."""

    @cached_property
    def _lost(self) -> Array:
        return self._removed * self._spectrum.beta[self._spectrum.form.free :]

    def _residuals(self, rows: slice) -> Array:
        form = self._spectrum.form
        return self._spectrum.outside[rows] + self._lost @ form.U[rows, form.free :].T

    @cached_property
    def misfit(self) -> Array:
        """√(eᵀWe)."""
        spectrum = self._spectrum
        if spectrum.rows < len(spectrum.b):
            return np.linalg.norm(self._residuals(slice(spectrum.rows)), axis=1)
        return np.sqrt(np.sum(self._lost**2, axis=1) + spectrum.outside @ spectrum.outside)

    @cached_property
    def _kept(self) -> Array:
        return self.filters * (self._spectrum.beta[self._spectrum.form.free :] / self._spectrum.values)

    @cached_property
    def penalty(self) -> Array:
        """‖D(m − m_ref)‖, less whatever exact constraints force on it."""
        return np.linalg.norm(self._kept, axis=1)

    @cached_property
    def gcv(self) -> Array:
        """N eᵀWe / (N − trace GK)²; infinite where no freedom is left."""
        spectrum = self._spectrum
        floor = max(round(spectrum.count - float(spectrum.share.sum()), 11), 0)
        freedom = floor + self._removed @ spectrum.share[spectrum.form.free :]
        ratio = np.divide(self.misfit, freedom, out=np.full(len(freedom), np.inf), where=freedom > 0)
        return spectrum.count * ratio**2

    @cached_property
    def _departure(self) -> Array:
        """The normalised cumulative periodogram of the residual, less the straight line of white noise."""
        power = np.cumsum(np.abs(np.fft.rfft(self._residuals(slice(self._spectrum.rows)))[:, 1:]) ** 2, axis=1)
        total = power[:, -1:]
        cumulative = np.divide(power, total, out=np.zeros_like(power), where=total > 0)
        return cumulative - np.arange(1, power.shape[1] + 1) / max(power.shape[1], 1)

    @cached_property
    def whiteness(self) -> Array:
        """The RMS distance of the residual's normalised cumulative periodogram from that of white noise."""
        return np.linalg.norm(self._departure, axis=1) / np.sqrt(max(self._departure.shape[1], 1))
