"""An estimate whose resolution and uncertainty come from further solves, since it has no generalised inverse."""

import pickle
import warnings
from dataclasses import dataclass, field

import numpy as np

from ... import _checks as check
from ..._errors import Caution, InversionError, InversionWarning, Note
from ..._estimate import Estimate
from ..._types import Array
from .freedom import signs
from .models import Solved, cautions, solve_model
from .projection import Projection
from .system import System

SAMPLE_TOLERANCE = 1e-3
"""On each sampled model, and far below the sampling error."""
NO_FACTORS = Note(
    "This estimate was found without a factorisation, so it has no covariance or resolution matrix. "
    "Use its point_spread and sample_maps.",
    kind="no_factors",
)
OPERATOR_LOST = Note(
    "This estimate was pickled without its operator, which does not pickle. Solve again for spreads and maps.",
    kind="operator_lost",
)


@dataclass(frozen=True, eq=False)
class SampledMaps:
    """Resolution and standard deviation of each parameter, estimated from random data, with their standard errors.

    Attributes
    ----------
    resolution_diagonal, resolution_error
        The diagonal of KG. It is unbiased, and so can fall below 0 where it is small.
    std, std_error
        The propagated noise, without any bias, as `Estimate.std` has it.
    samples
        How many solves they rest on. The errors fall as its square root, and are zero when it is N.
    notes
        A `Caution` if a solve has not converged.

    Examples
    --------
    >>> from inversion import SparseTikhonov
    >>> maps = SparseTikhonov([[1.0, 1.0]], [3.0], 1.0).solve(1.0).sample_maps()
    >>> maps.resolution_diagonal.round(4), maps.resolution_error
    (array([0.3333, 0.3333]), array([0., 0.]))
    """

    resolution_diagonal: Array
    resolution_error: Array
    std: Array
    std_error: Array
    samples: int
    notes: tuple[str, ...] = ()


class _Mean:
    """A running mean with its standard error, by Welford's method."""

    def __init__(self, size: int) -> None:
        self.count, self.value, self._squares = 0, np.zeros(size), np.zeros(size)

    def add(self, sample: Array) -> None:
        self.count += 1
        gap = sample - self.value
        self.value += gap / self.count
        self._squares += gap * (sample - self.value)

    def error(self) -> Array:
        return np.sqrt(self._squares / (self.count * (self.count - 1)))


@dataclass(frozen=True, eq=False)
class Response:
    """K: how the model at one damping answers whitened data."""

    system: System
    damping: float
    tolerance: float
    limit: int

    def to(self, b: Array, tolerance: float) -> Solved:
        return solve_model(Projection(self.system, b, self.limit), self.damping, tolerance)


@dataclass(frozen=True, eq=False)
class SparseEstimate(Estimate):
    """The `Estimate` of a `SparseTikhonov`. Fields that need the whole of K raise `InversionError`.

    Attributes
    ----------
    steps
        How many steps the solver took.

    Examples
    --------
    >>> from inversion import SparseTikhonov
    >>> SparseTikhonov([[1.0, 1.0]], [3.0]).solve(1.0).point_spread(0).round(4)
    array([0.3333, 0.3333])
    """

    steps: int = field(default=0, repr=False, kw_only=True)
    _response: Response | None = field(default=None, repr=False, kw_only=True)

    def __getstate__(self) -> dict[str, object]:
        """An operator made of lambdas cannot be pickled, but the estimate can do without it."""
        try:
            pickle.dumps(self._response, protocol=5, buffer_callback=lambda _: False)  # copies no array
        except (pickle.PicklingError, AttributeError, TypeError):
            return {**vars(self), "_response": None, "_inverse": OPERATOR_LOST}
        return vars(self)

    def _linear(self) -> Response:
        if self._response is None:
            raise InversionError(self._inverse)
        return self._response

    def point_spread(self, index: int) -> Array:
        """Column `index` of the model resolution matrix, KG e, by one more solve.

        Parameters
        ----------
        index
            The parameter that holds the spike e, counting from 0.

        Returns
        -------
        Array
            The image of the spike. An `InversionWarning` says if the solve has not converged.
        """
        response = self._linear()
        system = response.system
        spike = np.eye(1, system.columns, check.integer(index, "index", 0, system.columns - 1))[0]
        solved = response.to(system.padded(system.times(spike)[: system.data_rows]), response.tolerance)
        for caution in cautions(solved, response.damping, response.tolerance):
            warnings.warn(InversionWarning(caution), stacklevel=2)
        return solved.change

    def sample_maps(self, samples: int = 64, seed: int = 0) -> SampledMaps:
        """Estimate the diagonal of the resolution matrix and the standard deviations, by one solve for each sample.

        For whitened data z of random signs, with model Kz, the variance is the mean of (Kz)², and the resolution that
        of Kz times Gᵀz. With at least as many samples as data, each datum is taken in turn and the maps are exact.

        Parameters
        ----------
        samples
            How many solves to spend; at least 8.
        seed
            Of the random signs.

        Returns
        -------
        SampledMaps
        """
        response, random = self._linear(), check.generator(seed)
        system, samples = response.system, check.integer(samples, "samples", 8)
        weighted = np.flatnonzero(system.weighting.root)
        exact = samples >= len(weighted)
        samples = min(samples, len(weighted))
        tolerance = response.tolerance if exact else max(response.tolerance, SAMPLE_TOLERANCE)

        resolution, variance, freedom = _Mean(system.columns), _Mean(system.columns), _Mean(1)
        notes: tuple[str, ...] = ()
        for place in range(samples):
            noise = np.sqrt(samples) * np.eye(1, system.rows, weighted[place])[0] if exact else signs(system, random)
            solved = response.to(noise, tolerance)
            notes = notes or cautions(solved, response.damping, tolerance)
            own = solved.change * system.transposed(noise)
            resolution.add(own)
            variance.add(solved.change**2)
            freedom.add(np.array([len(weighted) - own.sum()]))

        level, level_error = self._weighting.noise, 0.0
        if level is None and freedom.value[0] > 1e-9 * len(weighted):
            level = float(np.sqrt(self.chi2 / freedom.value[0]))
            level_error = 0.0 if exact else float(freedom.error()[0] / freedom.value[0] / 2)
        elif level is None:
            level = np.nan
            notes += (Caution("The noise cannot be estimated: the fit is exact. Give sigma.", kind="no_freedom"),)
        std = level * np.sqrt(variance.value)
        if exact:
            return SampledMaps(resolution.value, np.zeros(len(std)), std, np.zeros(len(std)), samples, notes)
        relative = np.divide(variance.error(), 2 * variance.value, out=np.zeros(len(std)), where=variance.value > 0)
        std_error = std * np.hypot(relative, level_error)
        return SampledMaps(resolution.value, resolution.error(), std, std_error, samples, notes)
