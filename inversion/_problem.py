"""A problem with all that is known about it."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._errors import InversionError
from ._grid import Grid, increasing
from ._labels import paired
from ._penalties import penalty
from ._problem_fields import Unshared, checked, permutation, texts
from ._tomography.rays import ray_ends, ray_notes
from ._tomography.tracing import trace
from ._types import Array, Indices, Matrix, MatrixLike, Sparse
from ._weighting import Weighting, weighting


class Known(TypedDict, total=False):
    """What `Problem.from_rays` passes on to `Problem`."""

    covariance: "MatrixLike | None"
    truth: ArrayLike | None
    x: ArrayLike | None
    z: ArrayLike | None
    cells: ArrayLike | None
    operator: "MatrixLike | None"
    labels: Mapping[str, str] | None
    names: Sequence[str]
    notes: Sequence[str]


class Factors(TypedDict, total=False):
    """What `Problem.penalty` passes on to `penalty`."""

    length: float
    steepness: float
    roughness: float
    weights: ArrayLike
    norm: int


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Problem:
    """d = Gm, and whatever else is known. It keeps a copy of each argument, as an attribute of the same name.

    Parameters
    ----------
    G
        The N × M matrix. A sparse one is kept as a csr_array.
    d
        The N data.
    sigma, covariance
        The standard deviations of the data, and their covariance. Where both are given, the covariance counts.
    truth
        The true model of a synthetic problem.
    x, z
        The positions of the data and of the parameters along a profile.
    grid
        The `Grid` whose cells are the parameters.
    surface
        The ground that the grid hangs from, as rows of x and z. The grid's z is then the depth below it.
    cells
        `cells[j]` is the grid cell of parameter j, where that is not j itself.
    sources, receivers
        The two ends of each ray, as rows of x and z.
    operator
        A D that belongs to the problem.
    labels
        The names of the axes "x", "d", "z", "m" and "length", with their units.
    names
        The names of the parameters.
    notes
        Remarks on the problem.

    Examples
    --------
    >>> problem = Problem([[1, 1], [0, 2]], [3, 4], sigma=0.5)
    >>> problem, problem.sigma, problem.truth
    (Problem(2 data, 2 parameters), array([0.5, 0.5]), None)
    """

    G: Matrix
    d: Array
    sigma: Array | None
    covariance: Array | None
    truth: Array | None
    x: Array | None
    z: Array | None
    grid: Grid | None
    surface: Array | None
    cells: Indices | None
    sources: Array | None
    receivers: Array | None
    operator: "Matrix | None"
    labels: Mapping[str, str]
    names: tuple[str, ...]
    notes: tuple[str, ...]

    @paired
    def __init__(
        self,
        G: "MatrixLike | Unshared",
        d: ArrayLike,
        sigma: ArrayLike | None = None,
        *,
        covariance: "MatrixLike | None" = None,
        truth: ArrayLike | None = None,
        x: ArrayLike | None = None,
        z: ArrayLike | None = None,
        grid: Grid | None = None,
        surface: ArrayLike | None = None,
        cells: ArrayLike | None = None,
        sources: ArrayLike | None = None,
        receivers: ArrayLike | None = None,
        operator: "MatrixLike | None" = None,
        labels: Mapping[str, str] | None = None,
        names: Sequence[str] = (),
        notes: Sequence[str] = (),
    ) -> None:
        arguments = locals()
        given = {field.name: arguments[field.name] for field in fields(Problem)}
        vars(self).update(given | checked(given))

    def __repr__(self) -> str:
        return "Problem({} data, {} parameters)".format(*self.G.shape)

    def _with(self, **changes: object) -> Self:
        """A problem that shares the other fields with this one, so that G is neither checked nor copied again."""
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    @classmethod
    @paired
    def from_rays(
        cls,
        grid: Grid,
        sources: ArrayLike,
        receivers: ArrayLike,
        d: ArrayLike | None = None,
        sigma: ArrayLike | None = None,
        **known: Unpack[Known],
    ) -> Self:
        """Trace straight rays: Gᵢⱼ is the length of ray i in cell j.

        Parameters
        ----------
        grid
            The cells.
        sources, receivers
            The two ends of each ray, as rows of x and z.
        d
            The traveltimes. Without them, the data are those of `truth`.
        sigma
            Their standard deviations.
        **known
            Further arguments of `Problem`.

        Returns
        -------
        Problem
            Its `notes` list the rays that are empty or run outside the grid.

        Examples
        --------
        >>> Problem.from_rays(Grid([0, 1, 3], [0, 1]), [[0, 0.5]], [[3, 0.5]], truth=[1, 2]).d
        array([5.])
        """
        grid = check.instance(grid, "grid", Grid)
        if "surface" in known:
            raise InversionError(
                "Straight rays do not follow a {name}. Use first_arrivals.", kind="surface", name="surface"
            )
        starts, ends = ray_ends(sources, receivers)
        G = trace(grid, starts, ends)
        known["notes"] = (*texts(known.get("notes"), "notes"), *ray_notes(G, starts, ends))
        if known.get("cells") is not None:
            G = G[:, permutation(known["cells"], grid.size)]
            G.sort_indices()
        if d is None:
            if known.get("truth") is None:
                raise InversionError(
                    "Give the traveltimes {name}, or a true model to compute them from.", kind="missing", name="d"
                )
            d = np.asarray(G @ check.model(known["truth"], grid.size, "truth"))
        return cls(Unshared(G), d, sigma, grid=grid, sources=starts, receivers=ends, **known)

    def with_noise(self, level: float, seed: int = 0) -> Self:
        """Add noise, d ← d + level × n for one fixed draw n of standard normal numbers.

        Parameters
        ----------
        level
            The standard deviation of the noise. It joins the stated uncertainty: σ² ← σ² + level². Measured data of
            unknown uncertainty stay so.
        seed
            The seed of the draw.

        Returns
        -------
        Problem
            It shares its other fields with this one.

        Examples
        --------
        >>> Problem([[1]], [2], sigma=3).with_noise(4).sigma
        array([5.])
        """
        level, random = check.amount(level, "level"), check.generator(seed)
        if level == 0:
            return self
        size = len(self.d)
        sigma, covariance = self.sigma, self.covariance
        if covariance is not None:
            covariance = covariance + level**2 * np.eye(size)
        if sigma is not None:
            sigma = np.hypot(sigma, level)
        elif covariance is None and self.truth is not None:
            sigma = np.full(size, level)
        d = check.finite(self.d + level * random.standard_normal(size), "d")
        return self._with(d=d, sigma=sigma, covariance=covariance)

    def _weighting(self) -> Weighting:
        if self.covariance is not None:
            return weighting(len(self.d), covariance=self.covariance)
        return weighting(len(self.d), self.sigma)

    @property
    def noise(self) -> float | None:
        """The standard deviation of the data, when `sigma` is known and the same for all."""
        if self.sigma is None or np.ptp(self.sigma) > 0:
            return None
        return float(self.sigma[0])

    @property
    def coverage(self) -> Array:
        """The column sums of |G|: the total length of ray in each cell."""
        return np.asarray(_sizes(self.G).T @ np.ones(len(self.d)))

    @property
    def uniform(self) -> float:
        """The uniform model of least χ², such as the mean slowness of a survey; 0 when the data cannot see one."""
        ones = np.ones(self.G.shape[1])
        sums = np.asarray(self.G @ ones)
        sums[np.abs(sums) <= 1e-12 * np.asarray(_sizes(self.G) @ ones)] = 0  # such a row cancels, but for rounding
        if not sums.any():
            return 0.0
        noise = self._weighting()
        column, data = noise.whiten(sums), noise.whiten(self.d)
        direction = column / np.abs(column).max()
        return float(direction @ data / (direction @ column))

    def whitened(self) -> Self:
        """The same problem with independent errors of size 1: L⁻¹Gm = L⁻¹d, where LLᵀ is the covariance of the data.

        With `sigma`, that divides each row by its σ. Correlated errors mix each row with those before it, and fill G.

        Returns
        -------
        Problem
            With a sigma of 1 and no covariance; this very problem when its uncertainty is unknown.

        Examples
        --------
        >>> Problem([[1], [1]], [1, 3], covariance=[[1, 1], [1, 5]]).whitened().d
        array([1., 1.])
        """
        if self.sigma is None and self.covariance is None:
            return self
        noise = self._weighting()
        label = "d / σ" if noise.cholesky is None else "L⁻¹d"
        return self._with(
            G=check.matrix(noise.whiten_matrix(self.G)),
            d=noise.whiten(self.d),
            sigma=np.ones(len(self.d)),
            covariance=None,
            labels={**self.labels, "d": label},
        )

    def penalty(self, **weights: Unpack[Factors]) -> Sparse:
        """`inversion.penalty` on this problem's grid or profile, or else on unit-spaced parameters.

        Parameters
        ----------
        **weights
            length, steepness, roughness, weights and norm, as for `inversion.penalty`.

        Returns
        -------
        csr_array
            D, with a column for each parameter.

        Examples
        --------
        >>> Problem([[1, 1]], [2], z=[0, 2]).penalty(steepness=1).toarray()
        array([[-0.5,  0.5]])
        """
        if self.grid is not None:
            D = penalty(self.grid, **weights)
        elif self.z is not None:
            D = penalty(increasing(self.z, "z", 1), **weights)
        else:
            D = penalty(self.G.shape[1], **weights)
        return D if self.cells is None else D[:, self.cells]


def _sizes(G: Matrix) -> Matrix:
    """|G|, without a copy of a sparse G that has no negative entry."""
    if isinstance(G, np.ndarray):
        return np.abs(G)
    return G if G.data.min(initial=0) >= 0 else abs(G)
