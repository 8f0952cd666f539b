"""From the coordinates of a file to x and depth in one section."""

from dataclasses import dataclass

import numpy as np

from ... import _checks as check
from ..._errors import Caution, InversionError, Note
from ..._types import Array
from ..text.cells import words
from .names import DEPTH_WORDS, ELEVATION_WORDS, split_name


@dataclass(frozen=True)
class Plane:
    """The vertical plane that passes nearest to the sensors."""

    along: Array
    """Each sensor's distance along it, from the end at which the first one stands."""
    farthest: float
    """The greatest distance of a sensor from it."""

    @property
    def holds(self) -> bool:
        return self.farthest <= 0.02 * float(np.ptp(self.along))


def best_plane(x: Array, y: Array) -> Plane:
    points = np.column_stack([x - x.mean(), y - y.mean()])
    directions = np.linalg.svd(points, full_matrices=False)[2]
    along, off = (points @ directions.T).T
    along = along if along[0] <= 0 else -along
    return Plane(along - along.min(), float(np.abs(off).max()))


def along_plane(x: Array, y: Array, notes: list[str]) -> Array:
    if not np.ptp(y):
        return x
    plane = best_plane(x, y)
    if not plane.holds and (along := _along_crooked_line(x, y, plane, notes)) is not None:
        return along
    if not plane.holds:
        raise InversionError(
            "The sensors do not lie in one vertical plane: one is {distance:.3g} from the best plane, over a length of "
            "{length:.3g}. Keep the rays of one pair of boreholes.",
            kind="not_planar",
            distance=plane.farthest,
            length=np.ptp(plane.along),
        )
    notes.append(
        Note(
            "The 3-D coordinates lie within {distance:.2g} of one vertical plane; x is the distance along it.",
            kind="plane",
            distance=plane.farthest,
        )
    )
    return plane.along


def _along_crooked_line(x: Array, y: Array, plane: Plane, notes: list[str]) -> Array | None:
    """The distance from sensor to sensor along a line that bends gently; None for anything else, such as boreholes."""
    _, first, station = np.unique(plane.along, return_index=True, return_inverse=True)
    gaps = np.hypot(np.diff(x[first]), np.diff(y[first]))
    excess = gaps.sum() / np.ptp(plane.along) - 1
    if len(first) < 6 or excess > 0.05 or gaps.max() > gaps.sum() / 3:
        return None
    notes.append(
        Caution(
            "The line is crooked: a sensor is {distance:.2g} from the best straight line. x is the distance along it, "
            "which is {excess:.1%} more than the straight one, so velocities may come out too high by about as much.",
            kind="crooked_line",
            distance=plane.farthest,
            excess=excess,
        )
    )
    return np.asarray(np.r_[0, np.cumsum(gaps)][station])


def is_elevation(z: Array, names: list[str], vertical: str | None, notes: list[str]) -> bool:
    """Whether the vertical coordinate, from the two columns `names`, points up."""
    if vertical is not None:
        return check.one_of(vertical, "vertical", ["depth", "elevation"]) == "elevation"
    said = {word for name in names for word in (*split_name(name), *words(name, brackets=True))}
    if said & ELEVATION_WORDS and said & DEPTH_WORDS:
        raise InversionError(
            "{source!r} and {receiver!r} mix depth with elevation. Convert one of them.",
            kind="vertical",
            source=names[0],
            receiver=names[1],
        )
    if said & ELEVATION_WORDS:
        notes.append(
            Note(
                "The vertical coordinate was read as elevation, and negated to give depth. Its name says so.",
                kind="vertical",
            )
        )
        return True
    if z.max() <= 0 > z.min():
        notes.append(
            Note(
                "The vertical coordinate was read as elevation, and negated to give depth. It is never positive.",
                kind="vertical",
            )
        )
        return True
    notes.append(Note("The vertical coordinate was read as depth, increasing downward.", kind="vertical"))
    return False


def is_on_surface(x: Array, z: Array) -> bool:
    """Whether the sensors trace one gentle profile, with none below another."""
    sensors = np.unique(np.column_stack([x, z]), axis=0)
    across, down = np.abs(np.diff(sensors, axis=0)).T
    return len(sensors) > 2 and bool((across > 0).all() and down.sum() < across.sum())
