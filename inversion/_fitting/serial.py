"""Error bars for least squares when each error resembles its neighbours.

The noise is a white part plus a part whose correlation falls as ρ^lag. The cosine transform makes its covariance
diagonal, but for the two ends of the record, so a whole grid of such noises is weighed at little cost.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks as check
from .._errors import Caution, InversionError
from .._estimate import Estimate
from .._labels import paired
from .._types import Array, Indices
from .._weighting import Weighting

LEAST_FREEDOM = 8
FEW_INDEPENDENT = 10
WHITE_SHARES = {0.0: 0.6, 0.03: 0.08, 0.1: 0.08, 0.25: 0.08, 0.45: 0.08, 0.7: 0.06, 0.9: 0.02}
"""The shares of the variance that may be white, each with its prior probability."""


@dataclass(frozen=True, eq=False)
class SerialErrors:
    """What `serial_errors` found; its docstring lists the attributes."""

    std: Array
    correlation: float
    independent: float
    covariance: Array = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    _weighting: Weighting = field(repr=False)
    _order: Indices = field(repr=False)
    _spectrum: Array = field(repr=False)

    def whiten(self, values: Array) -> Array:
        """Data, or columns of G, transformed so that this noise becomes independent and of variance 1."""
        cosines = fft.dct(self._weighting.whiten(values)[self._order], axis=0, norm="ortho")
        return np.asarray((cosines.T / np.sqrt(self._spectrum)).T)


def _bands(count: int) -> Indices:
    """The edges of bands of frequencies, narrow enough for every spectrum to be nearly level in each."""
    return np.unique(np.r_[np.geomspace(1, count, 60), np.linspace(0, count, 25)].round().astype(int))


def _noises(count: int, frequencies: Array) -> tuple[Array, Array]:
    """The spectra to weigh, one a row, and their prior probabilities. ρ is uniform, up to a memory of the record."""
    rhos = np.tanh(np.arange(-1.5, np.log(2 * count) / 2, 0.1))[:, None]
    coloured = (1 - rhos**2) / (1 - 2 * rhos * np.cos(frequencies) + rhos**2)
    spectra = np.vstack([share + (1 - share) * coloured for share in WHITE_SHARES])
    return spectra, np.outer(list(WHITE_SHARES.values()), 1 - rhos**2).ravel()


def _weigh(products: Array, widths: Array, spectra: Array, prior: Array) -> tuple[Array, Array]:
    """The posterior probability of each noise, and its variance, by the likelihood of the residuals alone (REML).

    `products` holds, for each band, the inner products of the model's columns and, last, the residuals.
    """
    freedom = widths.sum() - (products.shape[1] - 1)
    factors = np.linalg.cholesky(np.tensordot(1 / spectra, products, 1))
    diagonals = np.diagonal(factors, axis1=1, axis2=2)
    lengths = diagonals[:, -1]  # of the whitened residuals, after a fit that suits this noise
    logs = -np.log(spectra) @ widths / 2 - np.log(diagonals[:, :-1]).sum(axis=1) - freedom * np.log(lengths)
    posterior = prior * np.exp(logs - logs.max())
    return posterior / posterior.sum(), lengths**2 / (freedom - 2)


def _cautions(independent: float) -> Iterator[Caution]:
    if independent < FEW_INDEPENDENT:
        yield Caution(
            "The record may be worth fewer than {few} independent data, too few to measure how long its noise "
            "remembers. What allows for correlation is then rough, and can err either way.",
            kind="short_record",
            few=FEW_INDEPENDENT,
        )


def _columns(estimate: Estimate) -> Array:
    """Orthonormal columns that span the weighted model."""
    factors, noise = estimate._factors, estimate._weighting
    columns = factors.right()
    is_plain = factors.orthonormal and factors.back is None and abs(factors.trace - columns.shape[1]) < 1e-9
    if not is_plain or noise.cholesky is not None or noise.count < len(columns):
        raise InversionError(
            "{name} must come from plain least squares, with no damping, constraints, covariance or weights of 0.",
            kind="not_plain",
            name="estimate",
        )
    return columns


@paired
def serial_errors(estimate: Estimate, x: ArrayLike | None = None) -> SerialErrors:
    """Error bars that allow for correlated residuals: K cov(d) Kᵀ, with cov(d) estimated from those residuals.

    The model stays as it is. The noise, over its σ if those were given, is taken as a white part plus a part whose
    correlation falls as ρ^lag. Its size, ρ and the white share are unknown, so the covariance is averaged over them, by
    their restricted likelihood. Lags count rows, so a gap is ignored. Noise slower than the record cannot be seen.

    Parameters
    ----------
    estimate
        A fit by `least_squares`, `fit_polynomial` or `fit_curve`, with at least 8 degrees of freedom.
    x
        The positions of the data, which put them in order. By default the rows are in order.

    Returns
    -------
    SerialErrors
        `covariance` and `std` are those of the model. `correlation` is that of neighbouring residuals, and
        `independent` the number of independent data that would fix a mean as well. `notes` has a `Caution` when that is
        under 10. `whiten(values)` makes this noise white, in data or in columns of G, as a comparison of models needs.

    Examples
    --------
    >>> from inversion import cases, least_squares
    >>> record = cases.seasons(correlation=0.8)
    >>> fit = least_squares(record.G, record.d)
    >>> bool(serial_errors(fit).std[1] > 2 * fit.std[1])
    True
    """
    estimate = check.instance(estimate, "estimate", Estimate)
    count = len(estimate.residuals)
    order = np.arange(count) if x is None else np.argsort(check.per_datum(x, count, "x"), kind="stable")
    columns, residuals = _columns(estimate)[order], estimate._weighting.whiten(estimate.residuals)[order]
    if count - columns.shape[1] < LEAST_FREEDOM:
        raise InversionError(
            "Too few points to measure a correlation: it takes {least} more than there are parameters.",
            kind="few_data",
            least=LEAST_FREEDOM,
        )
    if np.abs(estimate.residuals).max() <= 1e-12 * np.abs(estimate.predicted).max():
        raise InversionError("The fit is exact, so there is no noise whose correlation to measure.", kind="exact_fit")
    largest = np.abs(residuals).max()
    unit = residuals / largest
    cosines = fft.dct(np.column_stack([columns, unit]), axis=0, norm="ortho")
    edges = _bands(count)
    widths = np.diff(edges)
    products = np.array([cosines[start:end].T @ cosines[start:end] for start, end in pairwise(edges)])
    spectra, prior = _noises(count, np.pi * (edges[:-1] + edges[1:] - 1) / (2 * count))
    posterior, variances = _weigh(products, widths.astype(float), spectra, prior)

    spectrum = (posterior * variances) @ spectra
    root = largest * estimate._left @ np.linalg.cholesky(np.tensordot(spectrum, products[:, :-1, :-1], 1))
    independent = float(min(count, spectrum @ widths / spectrum[0]))
    return SerialErrors(
        std=np.linalg.norm(root, axis=1),
        correlation=float(unit[1:] @ unit[:-1] / (unit @ unit)),
        independent=independent,
        covariance=root @ root.T,
        notes=tuple(_cautions(independent)),
        _weighting=estimate._weighting,
        _order=order,
        _spectrum=largest**2 * np.repeat(spectrum, widths),
    )
