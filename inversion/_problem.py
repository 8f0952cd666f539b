"""A problem with all that is known about it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from . import _checks as check
from ._checks import Array, Matrix
from ._errors import Caution, InversionError
from ._grid import Grid, penalty
from ._tomography.rays import empty_ray_notes, ray_ends, trace
from ._weighting import standard_deviations


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """d = Gm, and whatever else is known; a field that is not known is None.

    `x` and `z` are the positions of the data and of the parameters along a profile. `cells[j]` is the grid cell of
    parameter j where that is not j itself. `operator` is a D that belongs to the problem. `labels` names the axes
    "x", "d", "z", "m" and "length" with their units, and `names` the parameters.
    """

    G: Matrix
    d: Any
    sigma: Any = None
    _: KW_ONLY
    covariance: Any = None
    truth: Any = None
    x: Any = None
    z: Any = None
    grid: Grid | None = None
    cells: Any = None
    sources: Any = None
    receivers: Any = None
    operator: Matrix = None
    labels: Mapping[str, str] = field(default_factory=dict)
    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        G = check.matrix(self.G)
        rows, columns = G.shape
        checked = {"G": G, "d": check.data(self.d, rows)}
        for name, test in {
            "sigma": lambda value: standard_deviations(value, rows),
            "covariance": lambda value: _square(check.dense(value, "covariance"), rows),
            "truth": lambda value: check.model(value, columns, "truth"),
            "x": lambda value: check.data(value, rows, "x"),
            "z": lambda value: check.model(value, columns, "z"),
            "cells": lambda value: _permutation(value, columns),
            "operator": lambda value: check.same_columns(check.matrix(value, "operator"), columns, "operator"),
        }.items():
            if getattr(self, name) is not None:
                checked[name] = test(getattr(self, name))
        if self.sources is not None or self.receivers is not None:
            checked["sources"], checked["receivers"] = ray_ends(self.sources, self.receivers)
            check.data(checked["sources"][:, 0], rows, "sources")
        if self.grid is not None and self.grid.size != columns:
            raise InversionError(f"The grid has {self.grid.size} cells, but G has {columns} columns.")
        if self.names and len(self.names) != columns:
            raise InversionError(f"There are {len(self.names)} names, but G has {columns} columns.")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return "Problem({} data, {} parameters)".format(*self.G.shape)

    @classmethod
    def from_rays(
        cls, grid: Grid, sources: Any, receivers: Any, d: Any = None, sigma: Any = None, **known: Any
    ) -> "Problem":
        """Trace straight rays. Without d, the data are those of `truth`. Doubtful rays are listed in `notes`."""
        sources, receivers = ray_ends(sources, receivers)
        G = trace(grid, sources, receivers)
        notes = empty_ray_notes(G, sources, receivers)
        inside = G @ np.ones(grid.size)
        partly = np.flatnonzero((inside > 0) & (inside < (1 - 1e-6) * np.linalg.norm(receivers - sources, axis=1)))
        if len(partly):
            notes.append(
                Caution(f"Ray {check.listing(partly + 1)} runs partly outside the grid; only the part inside is in G.")
            )
        if known.get("cells") is not None:
            G = G[:, _permutation(known["cells"], grid.size)]
        if d is None:
            if known.get("truth") is None:
                raise InversionError("Give the traveltimes d, or a true model to compute them from.")
            d = G @ check.model(known["truth"], grid.size, "truth")
        known["notes"] = (*known.get("notes", ()), *notes)
        return cls(G, d, sigma, grid=grid, sources=sources, receivers=receivers, **known)

    def with_noise(self, level: float, seed: int = 0) -> "Problem":
        """Add `level` times one fixed draw of standard normal noise, and count it in the stated uncertainty."""
        level, random = check.amount(level, "level"), check.generator(seed)
        if not level:
            return self
        sigma, covariance = self.sigma, self.covariance
        if covariance is not None:
            covariance = covariance + level**2 * np.eye(len(self.d))
        elif sigma is not None or self.truth is not None:
            sigma = np.hypot(0 if sigma is None else sigma, level)
        return replace(self, d=self.d + level * random.standard_normal(len(self.d)), sigma=sigma, covariance=covariance)

    @property
    def noise(self) -> float | None:
        """The standard deviation of the data, when it is known and the same for all."""
        return float(self.sigma[0]) if self.sigma is not None and not np.ptp(self.sigma) else None

    @property
    def coverage(self) -> Array:
        """The column sums of |G|: the total length of ray in each cell."""
        return np.ones(len(self.d)) @ abs(self.G)

    @property
    def uniform(self) -> float:
        """The uniform model that fits best, such as the mean slowness of a survey; 0 when the data cannot see one."""
        weights = 1.0 if self.sigma is None else self.sigma.min() / self.sigma
        sums = self.G @ np.ones(self.G.shape[1]) * weights
        seen = np.linalg.norm(sums) > 1e-12 * abs(self.G).max()
        return float(sums @ (self.d * weights) / (sums @ sums)) if seen else 0.0

    def whitened(self) -> "Problem":
        """The same problem with each row divided by its sigma, so that all have a noise of 1."""
        if self.sigma is None:
            return self
        G = self.G / self.sigma[:, None]
        return replace(self, G=G, d=self.d / self.sigma, sigma=1.0, labels={**self.labels, "d": "d / σ"})

    def penalty(self, **weights: Any) -> Matrix:
        """`inversion.penalty` on this problem's grid or profile."""
        domain = self.grid or (self.G.shape[1] if self.z is None else self.z)
        D = penalty(domain, **weights)
        return D if self.cells is None else D[:, self.cells]


def _square(covariance: Array, rows: int) -> Array:
    if covariance.shape != (rows, rows):
        raise InversionError(f"covariance has shape {covariance.shape}, but {rows} data need ({rows}, {rows}).")
    return covariance


def _permutation(cells: Any, size: int) -> Any:
    cells = check.model(cells, size, "cells")
    if not np.array_equal(np.sort(cells), np.arange(size)):
        raise InversionError(f"cells must name each of the cells 0 to {size - 1} once.")
    return cells.astype(int)
