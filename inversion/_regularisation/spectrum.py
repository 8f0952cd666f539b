"""One set of data in the coordinates of a factorisation, where every filtered solution is cheap."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from propcache import cached_property

from .._types import Array, Indices, Mask
from .standard_form import StandardForm


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The whitened data `b`, of which the first `rows` are measurements and the rest soft constraints.

    `b` may hold several sets of data, one a row. Their curves then pair each with a damping of its own.
    """

    form: StandardForm
    b: Array
    rows: int
    count: int
    """Measurements that have a weight."""
    gain: float
    """How much larger the whitened G is than the one factorised."""
    weighted: Mask | None = None
    """Which measurements have a weight, if not all do."""

    @cached_property
    def beta(self) -> Array:
        return self.b @ self.form.U

    @cached_property
    def outside(self) -> Array:
        """The residual that no model removes."""
        U = self.form.U
        if U.shape[1] == len(U):
            return np.zeros(self.b.shape)
        # A second projection removes the rounding of the first, which in a heavy row can exceed its residual.
        once = self.b - self.beta @ U.T
        return once - (once @ U) @ U.T

    @cached_property
    def outside_squared(self) -> Array:
        return _squares(self.outside)

    @cached_property
    def values(self) -> Array:
        return self.gain * self.form.values

    @cached_property
    def share(self) -> Array:
        """How much of each column of U lies in the measurements."""
        return np.asarray(1 - np.sum(self.form.U[self.rows :] ** 2, axis=0))

    @cached_property
    def undamped_freedom(self) -> float:
        return max(round(self.count - float(self.share.sum()), 11), 0)

    def rows_at(self, places: Indices | int) -> "Spectrum":
        """Some of several sets of data, with the work that has been done on them."""
        other = replace(self, b=self.b[places])
        vars(other).update(beta=self.beta[places], outside=self.outside[places], values=self.values, share=self.share)
        return other

    def damped(self, dampings: ArrayLike) -> "Curves":
        parameter = np.array(dampings, dtype=float, ndmin=1)
        with np.errstate(over="ignore", divide="ignore"):
            ratio = (parameter[:, None] / self.values) ** 2
            return Curves(parameter, self, 1 / (1 + ratio), 1 / (1 + 1 / ratio))

    def truncated(self, counts: ArrayLike) -> "Curves":
        parameter = np.array(counts, dtype=float, ndmin=1)
        kept = (np.arange(len(self.values)) < parameter[:, None]).astype(float)
        return Curves(parameter, self, kept, 1 - kept)


@dataclass(frozen=True, eq=False)
class Curves:
    """A family of solutions: one row, or one value, for each damping or truncation. `Tikhonov.curves` makes it.

    Each solution is m = m_ref + Σ fᵢ (uᵢ·b / sᵢ) xᵢ, with its own filter factors f.

    Attributes
    ----------
    parameter
        The dampings ε, or the numbers of singular values kept.
    filters
        The filter factors, s²/(s² + ε²) for damping and 1 or 0 for truncation.
    misfit, penalty
        √(eᵀWe) and ‖D(m − m_ref)‖, the axes of the L-curve.
    gcv, whiteness
        The scores that those two rules minimise.

    Examples
    --------
    >>> from inversion import Tikhonov
    >>> curves = Tikhonov([[1.0]], [2.0]).curves([0.0, 1.0])
    >>> curves.misfit.round(12), curves.penalty.round(12)
    (array([0., 1.]), array([2., 1.]))
    """

    parameter: Array
    _spectrum: Spectrum = field(repr=False)
    filters: Array = field(repr=False)
    _removed: Array = field(repr=False)
    """1 − filters, without the cancellation."""

    @cached_property
    def _lost(self) -> Array:
        return self._removed * self._spectrum.beta[..., self._spectrum.form.free :]

    def _residuals(self, rows: slice) -> Array:
        form = self._spectrum.form
        return self._spectrum.outside[..., rows] + self._lost @ form.U[rows, form.free :].T

    @cached_property
    def _whole_misfit(self) -> Array:
        """The squared misfit, with that of any soft constraints."""
        return _squares(self._lost) + self._spectrum.outside_squared

    @cached_property
    def misfit(self) -> Array:
        """√(eᵀWe)."""
        spectrum = self._spectrum
        if spectrum.rows < len(spectrum.form.U):
            return np.asarray(np.linalg.norm(self._residuals(slice(spectrum.rows)), axis=1))
        return np.sqrt(self._whole_misfit)

    @cached_property
    def _kept(self) -> Array:
        return self.filters * (self._spectrum.beta[..., self._spectrum.form.free :] / self._spectrum.values)

    @cached_property
    def penalty(self) -> Array:
        """‖D(m − m_ref)‖, less whatever exact constraints force on it."""
        return np.sqrt(_squares(self._kept))

    @cached_property
    def _freedom(self) -> Array:
        spectrum = self._spectrum
        return spectrum.undamped_freedom + self._removed @ spectrum.share[spectrum.form.free :]

    @cached_property
    def gcv(self) -> Array:
        """N eᵀWe / (N − trace GK)²; infinite where no freedom is left."""
        spectrum, freedom = self._spectrum, self._freedom
        ratio = np.divide(self.misfit, freedom, out=np.full(len(freedom), np.inf), where=freedom > 0)
        return np.asarray(spectrum.count * ratio**2)

    @cached_property
    def _departure(self) -> Array:
        residuals = self._residuals(slice(self._spectrum.rows))
        if self._spectrum.weighted is not None:
            residuals = residuals[:, self._spectrum.weighted]
        return departure(residuals)

    @cached_property
    def whiteness(self) -> Array:
        """The RMS distance of the residual's normalised cumulative periodogram from that of white noise."""
        frequencies = max(self._departure.shape[1], 1)
        return np.sqrt(_squares(self._departure) / frequencies)

    @cached_property
    def _bend(self) -> tuple[Array, Array]:
        """The curvature of (log misfit, log penalty) along dampings, and the angle of its tangent."""
        penalty = self.penalty**2
        slope = self.parameter**2 * penalty / self._whole_misfit
        rate = 2 * np.einsum("ij,ij,ij->i", self._removed, self._kept, self._kept) / penalty
        return bend(slope, rate)


def _squares(rows: Array) -> Array:
    return np.asarray(np.einsum("...i,...i", rows, rows))


def departure(residuals: Array) -> Array:
    """The normalised cumulative periodogram of each row, less the straight line of white noise."""
    waves = np.fft.rfft(residuals)[:, 1:]
    power = np.cumsum(waves.real**2 + waves.imag**2, axis=1)
    total = power[:, -1:]
    power /= np.where(total > 0, total, np.inf)
    power -= np.arange(1, power.shape[1] + 1) / max(power.shape[1], 1)
    return np.asarray(power)


def bend(slope: Array, rate: Array) -> tuple[Array, Array]:
    """The L-curve's curvature and angle, from ε² penalty² / misfit² and from −d log penalty / d log ε."""
    curvature = 2 * slope * (1 - rate * (1 + slope)) / (rate * (1 + slope**2) ** 1.5)
    return curvature, np.arctan(slope)
