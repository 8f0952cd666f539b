"""The simplest of the models that fit best."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .._estimate import Estimate
from .._labels import paired
from .._types import MatrixLike
from .tikhonov import Tikhonov


@paired
def minimum_length(
    G: MatrixLike,
    d: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    operator: MatrixLike | None = None,
    reference: ArrayLike | None = None,
    covariance: MatrixLike | None = None,
    weights: ArrayLike | None = None,
    noise: float | None = None,
) -> Estimate:
    """Of all the models that fit best, the one with the least ‖D(m − m_ref)‖: Gᵀ(GGᵀ)⁻¹d in the plain case.

    Parameters
    ----------
    G, d
        The N × M matrix, of any rank, and the N data.
    sigma, covariance, weights, noise
        As for `least_squares`.
    operator, reference
        D and m_ref, as for `Tikhonov`.

    Returns
    -------
    Estimate
        Its notes hold a `Caution` if the rank of G is in doubt and the answer hangs on it.

    Examples
    --------
    >>> minimum_length([[2, 0, -4], [1, 2, 3]], [-10, 14]).model.round(12)
    array([1., 2., 3.])
    """
    return Tikhonov(G, d, sigma, operator, reference, covariance=covariance, weights=weights, noise=noise).solve(0.0)
