"""What a `Tikhonov` family returns, besides estimates, curves and choices."""

from dataclasses import dataclass, field

import numpy as np
from propcache import cached_property

from .. import _checks as check
from .._types import Array


@dataclass(frozen=True, eq=False)
class Posterior:
    """The Gaussian posterior, with covariance σ₀²(GᵀWG + ε²DᵀD)⁻¹. `Tikhonov.posterior` makes it.

    Attributes
    ----------
    mean
        The damped estimate.
    covariance, std
        The uncertainty that is left, of which the prior's is part.
    notes
        The notes of that estimate.

    Examples
    --------
    >>> from inversion import Tikhonov
    >>> Tikhonov([[3.0]], [5.0], sigma=1.0).posterior(4.0).std.round(12)
    array([0.2])
    """

    mean: Array
    _root: Array = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def covariance(self) -> Array:
        """The M × M covariance."""
        return self._root @ self._root.T

    @cached_property
    def std(self) -> Array:
        """The square root of the diagonal of `covariance`."""
        return np.asarray(np.linalg.norm(self._root, axis=1))

    def sample(self, count: int, seed: int = 0) -> Array:
        """Draw models from the posterior.

        Parameters
        ----------
        count, seed
            How many, and which.

        Returns
        -------
        ndarray
            One model a row.
        """
        draws = check.generator(seed).standard_normal((check.integer(count, "count", 1), self._root.shape[1]))
        return self.mean + draws @ self._root.T


@dataclass(frozen=True, eq=False)
class ErrorSplit:
    """Norms of the model error m − m_true along a family of solutions. `Tikhonov.errors` makes it.

    Attributes
    ----------
    total
        The whole error.
    bias
        The error that noise-free data would leave.
    noise
        How far the noise in these data moves the solution.

    Examples
    --------
    >>> from inversion import Tikhonov
    >>> family = Tikhonov([[1.0]], [2.2])
    >>> split = family.errors([2.0], family.curves([1.0]))
    >>> split.bias.round(12), split.noise.round(12)
    (array([1.]), array([0.1]))
    """

    total: Array
    bias: Array
    noise: Array
