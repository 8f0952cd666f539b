"""What is chosen from a survey alone: its surface, a grid and a start."""

import numpy as np
from scipy.optimize import minimize_scalar

from .. import _checks as check
from .._errors import Caution, InversionError
from .._grid import Grid, surface_at
from .._types import Array
from .arrivals import positive_slowness
from .picks import Picks

MOST_COLUMNS = 1200
CELLS_BETWEEN_BOREHOLES = 1000
GROWTH = 1.15
"""Each row under a line is this many times as thick as the one above, as the rays see less and less."""
SHARPEST_PIT = 0.9
"""The change of slope at a sensor beyond which it may be buried: about 25° down to it, and as much up again."""


def sensors_of(picks: Picks) -> Array:
    """Each sensor once, by x and then by z."""
    return np.unique(np.r_[picks.sources, picks.receivers], axis=0)


def line_of(sensors: Array, surface: Array | None = None) -> Array | None:
    """The ground through the sensors of a surface line; None for any other survey. A few may stand below others."""
    tops = sensors[np.unique(sensors[:, 0], return_index=True)[1]]
    if len(tops) < max(2, 2 / 3 * len(sensors)):
        return None
    across, down = np.abs(np.diff(tops, axis=0)).T
    is_gentle = np.median(down / across) < 1 and down.sum() < 1.5 * across.sum()
    is_on_surface = surface is not None and np.median(np.abs(depths_of(tops, surface))) < np.median(across)
    return tops if is_gentle or is_on_surface else None


def doubts_of_ground(sensors: Array, line: Array | None) -> list[Caution]:
    """Positions alone do not tell a buried sensor from a pit, nor a steep slope from a slanting borehole."""
    if line is None:
        across, down = np.diff(sensors, axis=0).T
        is_one_slope = len(sensors) > 2 and across.all() and np.abs(down).sum() < 1.5 * np.ptp(sensors[:, 1])
        if not is_one_slope:
            return []
        return [
            Caution(
                "The sensors lie on a line so steep that it was taken for a borehole, with rock on all sides. If they "
                "are on the ground, give the surface, as surface= in Python.",
                kind="steep_line",
            )
        ]
    slopes = np.diff(line[:, 1]) / np.diff(line[:, 0])
    pits = line[1:-1, 0][slopes[:-1] - slopes[1:] > SHARPEST_PIT]
    if not len(pits):
        return []
    return [
        Caution(
            "The ground was drawn through the sensors, which makes a sharp pit at x = {places}. If a sensor there is "
            "buried, give the surface, as surface= in Python.",
            kind="pit",
            places=check.listing([f"{x:.10g}" for x in pits]),
        )
    ]


def depths_of(points: Array, surface: Array | None) -> Array:
    return points[:, 1] - surface_at(surface, points[:, 0])


def grid_under(picks: Picks, surface: Array | None) -> Grid:
    """For a line: columns as wide as the spacing of the sensors, down to a third of the longest offset."""
    sensors = sensors_of(picks)
    x = np.unique(sensors[:, 0])
    spacing = max(_spacing(picks), np.ptp(x) / MOST_COLUMNS)
    width = min(spacing, np.ptp(x) / 24)
    edges = [x[0]]
    for place in x[1:]:  # edges at the sensors are edges at the bends of the surface
        gap = place - edges[-1]
        if gap > 0.71 * width:
            edges += list(np.linspace(edges[-1], place, max(int(gap / width + 0.49), 1) + 1)[1:])
    edges[-1] = x[-1]
    bottom = max(picks.distances.max() / 3, 1.2 * depths_of(sensors, surface).max())
    depths = [0.0, 0.4 * width]
    while depths[-1] < bottom:
        depths.append(depths[-1] + GROWTH * (depths[-1] - depths[-2]))
    return Grid(edges, depths)


def _spacing(picks: Picks) -> float:
    """The usual distance between receivers, or between sources where they are more."""
    x = max((np.unique(ends[:, 0]) for ends in (picks.receivers, picks.sources)), key=len)
    return float(np.median(np.diff(x))) if len(x) > 1 else np.inf


def grid_round(picks: Picks, surface: Array | None) -> Grid:
    """For boreholes: square cells, with a margin above and below for the rays that bend outward."""
    sensors = sensors_of(picks)
    x, z = sensors[:, 0], depths_of(sensors, surface)
    size = max(np.ptp(x), np.ptp(z))
    cells = min(max(2 * len(picks.times), 100), CELLS_BETWEEN_BOREHOLES)
    side = max(np.sqrt(np.ptp(x) * np.ptp(z) / cells), size / 100)
    left, right = x.min(), x.max()
    if right - left < side:
        left, right = left - side / 2, right + side / 2
    top, bottom = z.min() - side, z.max() + side
    if surface is not None or top < 0 <= z.min():
        top = 0.0  # where z is depth, the air begins here
    if surface is None and (z == z.min()).sum() > 3:
        top = z.min()  # or at a row of sensors along the top
    columns, rows = (max(int(length / side + 0.49), 1) for length in (right - left, bottom - top))
    return Grid(np.linspace(left, right, columns + 1), np.linspace(top, bottom, rows + 1))


def uniform(picks: Picks) -> float:
    """The typical slowness along straight lines."""
    used = picks.used
    return float(np.median(picks.times[used] / picks.distances[used]))


def gradient(picks: Picks) -> tuple[float, float]:
    """v₀ and g of v = v₀ + gz, whose times (2/g) asinh(gx/2v₀) fit best in the L1 norm of their logarithms."""
    x, logs = picks.distances[picks.used], np.log(picks.times[picks.used])

    def log_velocities(curvature: float) -> Array:
        length = x.max() / np.exp(curvature)  # 2v₀/g
        return np.asarray(np.log(length * np.arcsinh(x / length)) - logs)

    def misfit(curvature: float) -> float:
        each = log_velocities(curvature)
        return float(np.abs(each - np.median(each)).sum())

    # Some gradient is always kept: without one no ray dives, and nothing below the top row could be found.
    best = float(minimize_scalar(misfit, bounds=(np.log(0.7), np.log(40)), method="bounded").x)
    best = round(best, 2)
    top = float(np.exp(np.median(log_velocities(best))))
    return top, 2 * top * np.exp(best) / x.max()


def given_start(start: object, layers: object, grid: Grid) -> Array | None:
    """The slowness of each cell, if the caller gave it in either way."""
    if layers is None:
        return None if start is None else positive_slowness(start, grid, "start")
    if start is not None:
        raise InversionError("Give either start or {name}, not both.", kind="conflict", name="layers")
    rows = check.finite(check.numbers(layers, "layers"), "layers")
    is_table = rows.ndim == 2 and rows.shape[1] == 2 and len(rows) > 0
    if not is_table or (np.diff(rows[:, 0]) <= 0).any() or (rows[:, 1] <= 0).any():
        raise InversionError(
            "{name} must have a row for each layer, from the top down: the depth of its top, and a velocity above 0.",
            kind="not_layers",
            name="layers",
        )
    tops = np.clip(np.r_[-np.inf, rows[1:, 0], np.inf], grid.z_edges[:-1, None], grid.z_edges[1:, None])
    shares = np.diff(tops, axis=1) / np.diff(grid.z_edges)[:, None]
    return np.tile(shares @ (1 / rows[:, 1]), grid.shape[0])


def with_edges_at(grid: Grid, layers: object) -> Grid:
    """A chosen grid with an edge at the top of each layer, and a row below the last."""
    given_start(None, layers, grid)
    tops = check.numbers(layers, "layers")[1:, 0]
    edges = grid.z_edges
    tops = tops[tops > edges[0]]
    if not len(tops):
        return grid
    heights = np.gradient(edges)
    is_clear = np.abs(edges[:, None] - tops).min(axis=1) > 0.45 * heights
    is_clear[0] = True
    bottom = max(edges[-1], tops[-1] + heights[-1])
    return Grid(grid.x_edges, np.union1d(edges[is_clear], [*tops, bottom]))
