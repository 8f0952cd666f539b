"""A section under its topography, with rays that bend. Cells and rays are one picture each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image, ImageDraw

from inversion import Problem
from inversion._types import Array, Mask
from pages.text.translation import _

from . import layers, maps, plots
from .layers import DATA, Axis, Layer
from .plots import Chart
from .scales import Scale

CELL_PIXELS, RAY_PIXELS = 700, 1200
"""Along the longer side."""
MOST_RAYS = 400
SHADES, AIR = 127, 254
"""The palette has its shades twice, the second time faded, and then a clear entry."""
OPACITIES = bytes([255] * SHADES + [70] * SHADES + [0, 0])
SHOT = "#d7301f"


@dataclass(frozen=True)
class Frame:
    """The part of the ground that is drawn, with z down."""

    x: tuple[float, float]
    z: tuple[float, float]
    is_hilly: bool
    """Whether the vertical axis is the elevation, −z."""

    @classmethod
    def of(cls, problem: Problem) -> "Frame":
        grid = problem.grid
        assert grid is not None
        ground = _ground(problem, grid.x_edges)
        top, bottom = ground.min() + grid.z_edges[0], ground.max() + grid.z_edges[-1]
        return cls((grid.x_edges[0], grid.x_edges[-1]), (top, bottom), bool(ground.any()))

    @property
    def aspect(self) -> float:
        return float(np.clip(np.ptp(self.z) / np.ptp(self.x), 0.2, 2.5))

    def size(self, longer: int) -> tuple[int, int]:
        width = longer / max(self.aspect, 1)
        return round(width), round(width * self.aspect)

    def height_of(self, z: Array) -> Array:
        return -z if self.is_hilly else z

    def picture(self, pixels: Array, palette: bytes, opacities: bytes) -> Layer:
        heights = np.sort(self.height_of(np.array(self.z)))
        return maps.picture(pixels.astype(np.uint8), palette, np.array(self.x), heights, transparency=opacities)


def _ground(problem: Problem, x: Array) -> Array:
    if problem.surface is None:
        return np.zeros(len(x))
    return np.asarray(np.interp(x, *problem.surface.T))


def _middles(ends: tuple[float, float], count: int) -> Array:
    return ends[0] + (np.arange(count) + 0.5) / count * (ends[1] - ends[0])


def _cells(problem: Problem, values: Array, scale: Scale, faded: Mask | None, frame: Frame) -> Layer:
    grid = problem.grid
    assert grid is not None
    width, height = frame.size(CELL_PIXELS)
    x, z = _middles(frame.x, width), _middles(frame.z, height)
    shades = np.minimum(scale.paint(values) // 2, SHADES - 1)
    if faded is not None:
        shades = np.where(faded, shades + SHADES, shades)
    with_air = np.pad(shades.reshape(grid.shape), 1, constant_values=AIR)
    pixels = with_air[np.searchsorted(grid.x_edges, x), np.searchsorted(grid.z_edges, z[:, None] - _ground(problem, x))]
    colours = scale.palette[1 : 2 * SHADES : 2].tobytes()
    return frame.picture(pixels, 2 * colours + bytes(6), OPACITIES)


def _rays(paths: Sequence[Array], frame: Frame) -> Layer:
    size = frame.size(RAY_PIXELS if frame.aspect < 1 else RAY_PIXELS // 2)
    canvas = Image.new("P", size)
    pen = ImageDraw.Draw(canvas)
    corner, reach = np.array([frame.x[0], frame.z[0]]), np.array([np.ptp(frame.x), np.ptp(frame.z)])
    is_few = len(paths) <= 60
    # A regular stride could pick one receiver every time.
    sample = (np.arange(MOST_RAYS) * 0.6180339887 % 1 * len(paths)).astype(int)
    for at in range(len(paths)) if len(paths) <= MOST_RAYS else sample:
        pen.line(((paths[at] - corner) / reach * size).ravel().tolist(), fill=1, width=2 if is_few else 1)
    layer = frame.picture(np.asarray(canvas), b"\xff" * 6, bytes([0, 240 if is_few else 185]))
    return replace(layer, style=replace(layer.style, options=(("aspect", False), ("smooth", True))))


def _sensors(problem: Problem, frame: Frame) -> list[Layer]:
    assert problem.sources is not None and problem.receivers is not None
    line = np.empty((0, 2)) if problem.surface is None else problem.surface
    stations, shots = np.unique(problem.receivers, axis=0), np.unique(problem.sources, axis=0)
    return [
        layers.line(line[:, 0], frame.height_of(line[:, 1]), "", DATA, strokeWidth=1.2),
        layers.points(
            stations[:, 0], frame.height_of(stations[:, 1]), _("Receivers"), DATA, size=40, shape="triangle-down"
        ),
        layers.points(shots[:, 0], frame.height_of(shots[:, 1]), _("Shots"), SHOT, size=70, shape="diamond"),
    ]


@plots.with_recipe
def section(
    problem: Problem,
    values: Array,
    scale: Scale,
    title: str,
    *,
    faded: Mask | None = None,
    paths: Sequence[Array] = (),
    frame: Frame | None = None,
) -> Chart:
    """A value for each cell of the problem's grid, which hangs from its surface if it has one."""
    frame = frame or Frame.of(problem)
    unit = problem.labels.get("length", "m")
    margin = 0.012 * max(np.ptp(frame.x), np.ptp(frame.z))  # room for the sensors
    top, bottom = frame.z[0] - 1.5 * margin, frame.z[1]
    across = Axis(f"x ({unit})", span=(frame.x[0] - margin, frame.x[1] + margin))
    if frame.is_hilly:
        upward = Axis(_("Elevation ({unit})", unit=unit), span=(-bottom, -top))
    else:
        upward = Axis(_("Depth ({unit})", unit=unit), down=True, span=(top, bottom))
    return plots.plot(
        [_cells(problem, values, scale, faded, frame), _rays(paths, frame), *_sensors(problem, frame)],
        across,
        upward,
        _("{title}: a section of {quantity}, with the shots and receivers", title=title, quantity=scale.title),
        title=title,
        height=340 if frame.aspect > 0.7 else None,
        aspect=frame.aspect,
        colour_bar=(scale.title, scale.colours, scale.span),
    )
