"""The result of inverting traveltimes, and the steps that led to it."""

from dataclasses import dataclass, field

import numpy as np
from propcache import cached_property

from .. import _checks as check
from .._errors import Note
from .._grid import Grid, surface_at
from .._problem import Problem
from .._types import Array, Mask, Sparse
from .arrivals import Arrivals
from .linear import Linearised, jacobian
from .picks import Picks


@dataclass(frozen=True, eq=False)
class Setting:
    """What all the steps of one inversion share."""

    picks: Picks
    grid: Grid
    surface: Array | None
    D: Sparse


@dataclass(frozen=True, eq=False)
class Step:
    """One model on the way to a `Section`, with the rays through it. Arrays of picks keep the survey's order.

    Attributes
    ----------
    number
        How many linear problems were solved to reach it; 0 for the start.
    slowness
        Of each cell.
    damping
        The ε of the linear problem that gave it. The start has that of the first.
    misfit
        χ²/N, which is 1 at the noise level; None when the errors are unknown. A robust one omits the outliers.
    rms
        The root mean square of the residuals of all the picks that are used.
    weights
        What each residual is multiplied by: 1/σ, or less for a robust misfit, and 0 for a pick that is left out.

    Examples
    --------
    >>> from inversion import cases, invert_traveltimes
    >>> start = invert_traveltimes(cases.bent_rays("gradient"), 0.5, iterations=0).steps[0]
    >>> np.allclose(start.G @ start.slowness, start.predicted), len(start.paths)
    (True, 224)
    """

    number: int
    slowness: Array = field(repr=False)
    damping: float
    misfit: float | None
    rms: float
    weights: Array = field(repr=False)
    _arrivals: Arrivals = field(repr=False)
    _setting: Setting = field(repr=False)

    @property
    def grid(self) -> Grid:
        """The cells. Where there is a `surface`, their z is the depth below it."""
        return self._setting.grid

    @property
    def surface(self) -> Array | None:
        """The ground that the grid hangs from, as rows of x and z; None for a grid that stands by itself."""
        return self._setting.surface

    @property
    def centres(self) -> Array:
        """x and z of the middle of each cell, in the coordinates of the sensors and the paths."""
        x, depth = self.grid.centres.T
        return np.column_stack([x, depth + surface_at(self.surface, x)])

    @property
    def G(self) -> Sparse:
        """The length of each ray in each cell."""
        return self._arrivals.G

    @property
    def paths(self) -> list[Array]:
        """For each ray, the points from its source to its receiver, as rows of x and z."""
        return self._arrivals.paths

    @property
    def predicted(self) -> Array:
        """The time of each ray through this model."""
        return self._arrivals.times

    @property
    def residuals(self) -> Array:
        """The picked times less the predicted ones."""
        return self._setting.picks.times - self.predicted

    @property
    def sigma(self) -> Array | None:
        """The error of each pick, with its relative part; None when unknown."""
        return self._setting.picks.sigma

    @property
    def used(self) -> Mask:
        """Whether each pick takes part. Those of zero offset, or without a positive time, do not."""
        return self._setting.picks.used

    @property
    def coverage(self) -> Array:
        """The length of used rays in each cell. Where it is 0, the slowness is only the start and the smoothing."""
        return np.asarray(self.G.T @ self.used.astype(float))

    def problem(self) -> Problem:
        """The linear problem t = Gs of the used picks, with the rays held where they run in this model."""
        picks, used = self._setting.picks, np.flatnonzero(self.used)
        return Problem(
            self.G[used],
            picks.times[used],
            None if picks.sigma is None else picks.sigma[used],
            grid=self.grid,
            surface=self.surface,
            sources=picks.sources[used],
            receivers=picks.receivers[used],
            labels=picks.labels,
        )

    def _linearised(self) -> Linearised:
        return Linearised(jacobian(self.G, self.slowness, self.weights), self._setting.D, self.damping)

    @cached_property
    def resolution_diagonal(self) -> Array:
        """The diagonal of the linearised resolution R = (JᵀJ + ε²DᵀD)⁻¹JᵀJ of log slowness, for up to 4000 cells."""
        return self._linearised().resolution_diagonal()

    def point_spread(self, index: int) -> Array:
        """Column `index` of R: how a small relative change of that cell would come out, if the rays stayed put."""
        spike = np.zeros(self.grid.size)
        spike[check.integer(index, "index", 0, len(spike) - 1)] = 1
        return self._linearised().recovered(spike)

    def checkerboard(self, size: float | None = None) -> tuple[Array, Array]:
        """A pattern of ±1 in squares of side `size`, and R times it. By default three squares span the shorter side."""
        edges = self.grid.x_edges, self.grid.z_edges
        side = min(map(np.ptp, edges)) / 3 if size is None else check.amount(size, "size", zero=False)
        squares = np.floor((self.grid.centres - [edges[0][0], edges[1][0]]) / side + 1e-9)
        pattern = np.where(squares.sum(axis=1) % 2 == 0, 1.0, -1.0)
        return pattern, self._linearised().recovered(pattern)


@dataclass(frozen=True, eq=False)
class Section(Step):
    """What `invert_traveltimes` gives. It is the last `Step`, with all of that class's fields, and the way there.

    Attributes
    ----------
    number, slowness, damping, misfit, rms, weights
        Those of the last step.
    steps
        Every `Step`, beginning with the start.
    stop_reason
        A `Note` of the kind "discrepancy", "cross_validation", "converged" or "callback", or a `Caution` of the kind
        "noise_not_met" or "limit".
    notes
        What was chosen, and which lines of the file are doubtful.

    Examples
    --------
    >>> from inversion import cases, invert_traveltimes
    >>> section = invert_traveltimes(cases.bent_rays("gradient"), 0.5)
    >>> section.stop_reason.kind, section.steps[-1].rms == section.rms
    ('discrepancy', True)
    """

    steps: tuple[Step, ...] = field(repr=False)
    stop_reason: Note
    notes: tuple[Note, ...]
