"""Colour scales, and the round numbers that keep them steady."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inversion._types import Array
from pages.text.translation import told

Bytes: TypeAlias = NDArray[np.uint8]

DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
"""The round numbers from 1 to 10."""

VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
BLUE_RED = ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")
BLUES = ("#f7fbff", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
CONTRAST = (
    *("#053061", "#134b87", "#2166ac", "#3a87bd", "#62a7ce", "#a7d0e4"),
    "#f7f7f7",
    *("#f7b799", "#e27b62", "#cb4942", "#b2182b", "#8c0c25", "#67001f"),
)
"""Blue to red, changing fastest near zero, so that a faint smear shows beside a dense body."""
NO_VALUE = (150, 150, 150)

NARROWEST = 0.05
"""The least width of a scale, as a share of its values. A nearly uniform map then looks nearly uniform."""


@dataclass(frozen=True)
class Scale:
    """One colour scale, to be shared by maps that are compared."""

    title: str
    colours: tuple[str, ...]
    span: tuple[float, float]

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", told(self.title))

    @classmethod
    def over(cls, title: str, *values: Array | None, signed: bool = False, amount: bool = False) -> "Scale":
        """`signed` centres it on zero, and `amount` starts it there."""
        known = np.concatenate([np.ravel(part) for part in values if part is not None])
        known = known[np.isfinite(known)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        if signed:
            reach = _round_up(max(-low, high))
            return cls(title, BLUE_RED, (-reach, reach))
        if amount:
            return cls(title, BLUES, (0, _round_up(high)))
        return cls(title, VIRIDIS, _widened(low, high))

    @classmethod
    def around(cls, title: str, truth: Array | None, *models: Array) -> "Scale":
        """For a truth, if known, and its estimates. The truth alone fixes it, so colours keep their meaning as a
        slider moves, and a wild estimate only gets the end colours."""
        if truth is not None and (spread := np.ptp(truth)) > 0:
            return cls(title, VIRIDIS, _widened(truth.min() - 0.3 * spread, truth.max() + 0.3 * spread))
        return cls.over(title, truth, *models)

    @classmethod
    def of_contrast(cls, title: str, truth: Array | None, *models: Array) -> "Scale":
        """As `around`, for values that are more or less than a background of zero."""
        fixed_by = [truth] if truth is not None and truth.any() else [truth, *models]
        return cls(title, CONTRAST, cls.over(title, *fixed_by, signed=True).span)

    def of_differences(self, values: Array) -> "Scale":
        """For differences between maps on this scale. Those far too small to show on it stay pale."""
        least = NARROWEST * (self.span[1] - self.span[0])
        return Scale.over(self.title, values, np.array([least]), signed=True)

    def exceeded_by(self, values: Array) -> bool:
        """Whether a good part of these values can only take an end colour."""
        return bool(np.mean((values < self.span[0]) | (values > self.span[1])) > 0.2)

    def paint(self, values: Array) -> Bytes:
        """Indices into `palette`."""
        steps = (values - self.span[0]) / (self.span[1] - self.span[0])
        steps.clip(0, 1, out=steps)
        steps *= 254
        steps[np.isnan(values)] = 255
        return steps.round(out=steps).astype(np.uint8)

    @property
    def palette(self) -> Bytes:
        return _palette(self.colours)


def _widened(low: float, high: float) -> tuple[float, float]:
    if low == high == 0:
        return -1.0, 1.0
    lacking = NARROWEST * max(abs(low), abs(high)) - (high - low)
    margin = max(lacking, 0) / 2
    return low - margin, high + margin


def _round_up(size: float) -> float:
    """The next round number, so that a colour bar mostly stays put as a slider moves."""
    if size < 1e-300:
        return 1.0
    power = 10.0 ** np.floor(np.log10(size))
    return float(power * next(step for step in (*DECADE, 10) if power * step >= size * (1 - 1e-9)))


@cache
def _palette(colours: tuple[str, ...]) -> Bytes:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
    ramp = [np.interp(np.linspace(0, len(stops) - 1, 255), np.arange(len(stops)), channel) for channel in stops.T]
    return np.vstack([np.transpose(ramp), NO_VALUE]).round().astype(np.uint8)


def tame(values: Array) -> Array:
    """Without the wild few that would take a whole colour scale for themselves; they get its end colours."""
    known = values[np.isfinite(values)]
    if len(known) < 100:
        return known
    low, high = np.percentile(known, [5, 95])
    spread = float(high - low)
    if spread <= 1e-9 * abs(high):
        return known
    return np.clip(known, float(low) - 2 * spread, float(high) + 2 * spread)


def round_values(low: float, high: float, steps: Sequence[float] = DECADE) -> list[float]:
    """Each of `steps` times a power of ten, from `low` to `high`."""
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    values = [float(f"{step}e{power}") for power in powers for step in steps]
    return [value for value in values if low <= value <= high]
