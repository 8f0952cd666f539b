"""The layers of a checkshot, and their velocities. This goes into scripts."""

from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Problem
from inversion._types import Array


@dataclass(frozen=True)
class Intervals:
    edges: Array
    slowness: Array
    std: Array  # NaN where it is unknown

    @property
    def middles(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def limits(self) -> tuple[Array, Array]:
        """The least and the greatest slowness within 2σ."""
        return self.slowness - 2 * self.std, self.slowness + 2 * self.std

    @property
    def velocity_limits(self) -> tuple[Array, Array]:
        """One over each limit of the slowness. Where that may be zero, the velocity has no upper limit."""
        least, greatest = self.limits
        slowest, fastest = inversion.velocity(greatest)[0], inversion.velocity(least)[0]
        return slowest, np.where((least <= 0) & (greatest > 0), np.inf, fastest)

    @property
    def columns(self) -> dict[str, Array]:
        slowest, fastest = self.velocity_limits
        return {
            "std": self.std,
            "top": self.edges[:-1],
            "bottom": self.edges[1:],
            "velocity": inversion.velocity(self.slowness)[0],
            "velocity_low": slowest,
            "velocity_high": fastest,
        }


@dataclass(frozen=True)
class Log:
    """A fit for the downloads, whose model file gets the further `columns`."""

    model: Array
    predicted: Array
    residuals: Array
    columns: dict[str, Array]


def layer_edges(problem: Problem) -> Array | None:
    """None unless G is that of receivers under layers that start at depth 0."""
    if problem.x is None or problem.z is None or not isinstance(problem.G, np.ndarray):
        return None
    if not problem.labels.get("m", "").startswith("Slowness"):
        return None
    tops = np.append(0, np.cumsum(problem.G[problem.x.argmax()]))[:-1]
    return np.append(tops, 2 * problem.z[-1] - tops[-1])


def differenced(depths: Array, times: Array, sigma: Array | None) -> Intervals:
    """Δt/Δz from each receiver to the next, which needs no prior. Times at one depth are averaged first."""
    below = depths > 0
    levels, level_of = np.unique(depths[below], return_inverse=True)
    weights = np.ones(below.sum()) if sigma is None else sigma[below] ** -2.0
    totals = np.bincount(level_of, weights)
    means = np.bincount(level_of, weights * times[below]) / totals
    variances = np.full(len(levels), np.nan) if sigma is None else 1 / totals
    edges = np.append(0, levels)
    std = np.sqrt(variances + np.append(0, variances[:-1])) / np.diff(edges)
    return Intervals(edges, np.diff(means, prepend=0) / np.diff(edges), std)
