"""The posterior of a linear problem with Gaussian errors and a Gaussian prior."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from propcache import cached_property

from .. import _checks as check
from .._errors import InversionError, Note
from .._labels import paired
from .._types import Array, MatrixLike
from .._weighting import Weighting, weighting
from . import covariance as covariances
from . import directions, doubts
from .directions import Directions


@dataclass(frozen=True, eq=False)
class BayesianPosterior:
    """What is known of the model after the data: a Gaussian. `bayesian` makes it, and its fields are computed on use.

    An improper prior, such as steepness alone, has no `prior_std`, `sample_prior` or `log_evidence`. They then raise
    `InversionError`.

    Attributes
    ----------
    mean, std, covariance
        The posterior. Its errors cover what the data cannot see, if the prior is right.
    predicted, residuals
        Those of the mean.
    prior_std, log_evidence
        The prior, and how well it foresaw the data.
    notes
        What a reader should know, such as a conflict between the prior and the data.

    Examples
    --------
    >>> posterior = bayesian([[1]], [5], 3, prior_covariance=[[16]])
    >>> posterior.mean.round(12), posterior.std.round(12)
    (array([3.2]), array([2.4]))
    """

    _parts: Directions = field(repr=False)
    _d: Array = field(repr=False)
    _noise: Weighting = field(repr=False)
    _prior_mean: Array = field(repr=False)
    _gain: float = field(default=1.0, repr=False)
    """How much larger the whitened G is than the one factorised."""
    _scale: float = field(default=1.0, repr=False)
    """How much wider the prior is."""

    @property
    def _free(self) -> int:
        return int(self._parts.free.shape[1])

    @cached_property
    def _values(self) -> Array:
        return self._parts.values * (self._gain * self._scale)

    @cached_property
    def _left_over(self) -> Array:
        """The share of each component's prior σ that the data leave."""
        return 1 / np.hypot(1, self._values)

    @cached_property
    def _surprise(self) -> tuple[Array, float]:
        """The whitened d − Gm₀ along each column of U, and the squared length of the rest."""
        U = self._parts.U
        whitened = self._noise.whiten(self._d - self._parts.G @ self._prior_mean)
        along = whitened @ U
        rest = 0.0 if len(along) == len(whitened) else float(np.sum((whitened - U @ along) ** 2))
        return along, rest

    @property
    def _scores(self) -> Array:
        """The data along the vectors that the prior predicts, each over the σ that the prior and the noise give it."""
        return self._surprise[0][self._free :] * self._left_over

    @cached_property
    def mean(self) -> Array:
        """The most probable model: m₀ + CGᵀS⁻¹(d − Gm₀), with S = GCGᵀ + cov(d)."""
        fitted = self._parts.free @ self._surprise[0][: self._free] / self._gain
        weighed = self._parts.seen @ (self._values * self._left_over * self._scores)
        return np.asarray(self._prior_mean + fitted + self._scale * weighed)

    @cached_property
    def predicted(self) -> Array:
        """G times the mean."""
        return np.asarray(self._parts.G @ self.mean)

    @property
    def residuals(self) -> Array:
        """d − `predicted`."""
        return self._d - self.predicted

    def _seen_root(self) -> Array:
        return np.hstack([self._parts.free / self._gain, self._parts.seen * (self._scale * self._left_over)])

    @cached_property
    def covariance(self) -> Array:
        """C − CGᵀS⁻¹GC, M × M."""
        root = np.hstack([self._seen_root(), self._scale * self._parts.unseen_root()])
        return root @ root.T

    @cached_property
    def std(self) -> Array:
        """The square root of the diagonal of `covariance`."""
        return np.asarray(np.hypot(np.linalg.norm(self._seen_root(), axis=1), self._scale * self._parts.unseen_std))

    def _require_proper(self) -> None:
        if self._free:
            raise InversionError(
                "The prior is improper: its {name} leaves some change of the model infinitely uncertain. So it has no "
                "standard deviation, draws or evidence. Add some length to the penalty, or state a covariance.",
                kind="improper_prior",
                name="operator",
            )

    @property
    def prior_std(self) -> Array:
        """The standard deviation of each parameter before the data."""
        self._require_proper()
        return self._scale * self._parts.prior_std

    @property
    def log_evidence(self) -> float:
        """The natural logarithm of the density of d under N(Gm₀, S). It compares priors on the same data."""
        self._require_proper()
        distance = self._scores @ self._scores + self._surprise[1]
        log_determinant = self._noise.log_determinant - 2 * np.log(self._left_over).sum()
        return float(-(distance + log_determinant + len(self._d) * np.log(2 * np.pi)) / 2)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What a reader should know about this posterior."""
        found = doubts.conflict(self._scores, self._values, self._surprise[1], len(self._d) - self._free)
        found += doubts.lost_digits(self._parts, self._gain * self._scale)
        if self._parts.rounding.size:
            found += doubts.rounding(self._parts, self._gain * self._scale, self._left_over, self.std / self._scale)
        return found

    def _draws(self, count: int, seed: int) -> Array:
        """Standard normal y, and below it as many numbers as are free; one draw a column."""
        shape = check.integer(count, "count", 1), len(self._parts.V) + self._free
        return check.generator(seed).standard_normal(shape).T

    def sample(self, count: int, seed: int = 0) -> Array:
        """Draw models from the posterior.

        Parameters
        ----------
        count, seed
            How many, and which. Where the data see nothing, they are those of `sample_prior` with the same seed.

        Returns
        -------
        ndarray
            One model a row.
        """
        parts = self._parts
        Y, free = np.split(self._draws(count, seed), [len(parts.V)])
        narrowed = parts.seen @ (self._left_over[:, None] * (parts.V.T @ Y))
        changes = self._scale * (narrowed + parts.unseen(Y)) + parts.free @ free / self._gain
        return np.asarray(self.mean + changes.T)

    def sample_prior(self, count: int, seed: int = 0) -> Array:
        """Draw models from the prior.

        Parameters
        ----------
        count, seed
            How many, and which.

        Returns
        -------
        ndarray
            One model a row.
        """
        self._require_proper()
        return self._prior_mean + self._scale * (self._parts.L @ self._draws(count, seed)).T

    @paired
    def with_data(self, d: ArrayLike, sigma: ArrayLike | None = None, *, covariance: MatrixLike | None = None) -> Self:
        """The posterior of the same prior for other data, in place of these.

        Parameters
        ----------
        d
            The new data.
        sigma, covariance
            Their uncertainty, if it is another. Only a change of the relative weights factorises again.

        Returns
        -------
        BayesianPosterior
            A new one; this one stays as it is.
        """
        data = check.data(d, len(self._d))
        if sigma is None and covariance is None:
            return replace(self, _d=data)
        noise = weighting(len(data), sigma, covariance)
        gain = noise.gain_over(self._parts.noise)
        if gain is None:
            return replace(self, _parts=self._parts.reweighted(noise), _d=data, _noise=noise, _gain=1.0)
        return replace(self, _d=data, _noise=noise, _gain=gain)

    @paired
    def with_prior(self, prior_mean: ArrayLike | None = None, *, scale: float = 1.0) -> Self:
        """The posterior of the same data for a prior that is moved or widened, on the same factorisation.

        Parameters
        ----------
        prior_mean
            m₀, if it is another.
        scale
            The factor on the prior's standard deviations.

        Returns
        -------
        BayesianPosterior
            A new one; this one stays as it is.
        """
        mean = self._prior_mean
        if prior_mean is not None:
            mean = check.model(prior_mean, len(mean), "prior_mean")
        return replace(self, _prior_mean=mean, _scale=self._scale * check.amount(scale, "scale", zero=False))


@paired
def bayesian(
    G: MatrixLike,
    d: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    prior_mean: ArrayLike | None = None,
    prior_covariance: MatrixLike | None = None,
    operator: MatrixLike | None = None,
    covariance: MatrixLike | None = None,
) -> BayesianPosterior:
    """The posterior of m, for data d = Gm + noise and the prior N(m₀, C).

    Its mean minimises χ² + (m − m₀)ᵀC⁻¹(m − m₀): it is `Tikhonov`'s estimate for ε²DᵀD = C⁻¹.

    Parameters
    ----------
    G, d
        The N × M matrix, of any rank, and the N data.
    sigma, covariance
        One of them: the standard deviations of the data, or their covariance matrix.
    prior_mean
        m₀, a number or a vector; zero by default.
    prior_covariance
        C, such as `spatial_covariance` gives. It is never inverted, so it may be singular to within rounding.
    operator
        In place of C, a D for which D(m − m₀) is standard normal, such as `penalty` gives. It may leave some models
        free, as steepness and roughness do, if the data see those.

    Returns
    -------
    BayesianPosterior
        With `mean`, `std`, `covariance`, `sample` and `log_evidence`.

    Examples
    --------
    Steepness alone carries one measurement to its neighbours, with a growing error:

    >>> posterior = bayesian([[1, 0, 0]], [7], 1, operator=[[-1, 1, 0], [0, -1, 1]])
    >>> posterior.mean.round(12), (posterior.std**2).round(12)
    (array([7., 7., 7.]), array([1., 2., 3.]))
    """
    matrix = check.matrix(G, copy=True)
    rows, columns = matrix.shape
    data = check.data(d, rows)
    if sigma is None and covariance is None:
        raise InversionError(
            "A posterior needs the errors of the data. Give {name} or covariance.", kind="no_noise", name="sigma"
        )
    noise = weighting(rows, sigma, covariance)
    mean = check.model(prior_mean, columns, "prior_mean")
    if (prior_covariance is None) == (operator is None):
        raise InversionError(
            "State the prior by exactly one of {name} and operator.", kind="one_prior", name="prior_covariance"
        )
    if operator is not None:
        D = check.same_columns(check.matrix(operator, "operator", copy=True), columns, "operator")
        parts = directions.of_operator(matrix, noise, D)
    else:
        root = covariances.square_root(
            covariances.checked(prior_covariance, columns), directions.influence(matrix, noise)
        )
        parts = directions.of_root(matrix, noise, root.L, root.rounding)
    return BayesianPosterior(parts, data, noise, mean)
