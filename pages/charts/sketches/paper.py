"""Paper for textbook sketches, as SVG. It has its own colour, so a sketch reads the same in both themes."""

from functools import lru_cache
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from inversion._types import Array
from pages.charts import layers

WIDTH, HEIGHT = 480, 240
PAPER, INK, FAINT, GROUND = "#fcfbf8", "#2b3038", "#9aa1ab", "#efe4cf"
GREEN, GREY, PALE_GREEN, CELL = "#007a59", "#5f6670", "#d5eee5", "#eadbbd"
STAR = tuple(np.resize([1, 0.42], 10) * np.exp(1j * (np.arange(10) * np.pi / 5 - np.pi / 2)))
TRIANGLE = (-1 - 0.8j, 1 - 0.8j, 1j)


@lru_cache(maxsize=50)
def _outline(corners: tuple[complex, ...], size: float) -> str:
    """The steps of a path from the middle of a symbol round its corners, which are x + iy."""
    steps = size * np.diff(corners, prepend=0)
    return "m" + " ".join(f"{step.real:.2f},{step.imag:.2f}" for step in steps) + "z"


def stretch(values: ArrayLike, low: float, high: float, over: ArrayLike | None = None) -> Array:
    """Values as places on the paper. `over`, by default the values themselves, then runs from `low` to `high`."""
    numbers = np.asarray(values, dtype=float)
    known = numbers if over is None else np.asarray(over, dtype=float)
    if not np.ptp(known):
        return np.full(numbers.shape, (low + high) / 2)
    return np.asarray(low + (high - low) * (numbers - known.min()) / np.ptp(known))


class Paper:
    """x runs to the right and y down, in pixels."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self.box(0.5, 0.5, WIDTH - 1, HEIGHT - 1, PAPER, "#d9d6cf", rounded=8)

    def svg(self) -> str:
        font = 'font-family="Source Sans Pro, Helvetica, Arial, sans-serif"'
        opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" {font}>'
        return f"{opening}{''.join(self._parts)}</svg>"

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, edge: str = "none", rounded: int = 0
    ) -> None:
        place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" rx="{rounded}"'
        self._parts.append(f'<rect {place} fill="{fill}" stroke="{edge}"/>')

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str = INK,
        width: float = 1.3,
        *,
        dashed: bool = False,
        fill: str = "none",
    ) -> None:
        """Through the points given; a single x or y serves them all."""
        places = np.empty((np.broadcast(x, y).size, 2))
        places[:, 0], places[:, 1] = x, y
        points = " ".join([f"{across:.1f},{down:.1f}" for across, down in places.tolist()])
        dashes = ' stroke-dasharray="5 4"' if dashed else ""
        stroke = f'stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"{dashes}'
        self._parts.append(f'<polyline points="{points}" fill="{fill}" {stroke}/>')

    def segments(self, starts: Array, ends: Array, colour: str, width: float) -> None:
        """Straight lines between rows of x and y."""
        moves = [f"M{x:.1f},{y:.1f}L{to_x:.1f},{to_y:.1f}" for x, y, to_x, to_y in np.hstack([starts, ends]).tolist()]
        self._parts.append(f'<path d="{"".join(moves)}" stroke="{colour}" stroke-width="{width}"/>')

    def arrow(self, x: float, y: float, to_x: float, to_y: float, colour: str = INK, width: float = 1.3) -> None:
        tip = complex(to_x, to_y)
        heading = np.exp(1j * np.angle(tip - complex(x, y)))
        neck = tip - 6 * heading
        self.line([x, neck.real], [y, neck.imag], colour, width)
        head = tip + heading * np.array([0, -8 + 3j, -8 - 3j, 0])
        self.line(head.real, head.imag, colour, 0.8, fill=colour)

    def dot(self, x: float, y: float, fill: str, radius: float = 3.2, edge: str = "none") -> None:
        self._parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}" stroke="{edge}"/>')

    def data(self, x: Array, y: Array, datum: int, radius: float = 3.2) -> None:
        """A dot for each datum, and a larger one for the chosen."""
        for at in np.arange(len(x))[layers.thin(len(x), 210)]:
            self.dot(x[at], y[at], layers.DATA, radius)
        self.dot(x[datum], y[datum], layers.FOURTH, 4.5)

    def star(self, x: float, y: float, size: float = 7) -> None:
        """A source."""
        self._symbol(x, y, _outline(STAR, size), "#d7301f", "#7a1d12", 0.6)

    def triangle(self, x: float, y: float, size: float = 5, colour: str = INK) -> None:
        """A receiver."""
        self._symbol(x, y, _outline(TRIANGLE, size), colour, PAPER, 0.5)

    def _symbol(self, x: float, y: float, outline: str, fill: str, edge: str, width: float) -> None:
        stroke = f'stroke="{edge}" stroke-width="{width}" stroke-linejoin="round"'
        self._parts.append(f'<path d="M{x:.1f},{y:.1f}{outline}" fill="{fill}" {stroke}/>')

    def text(self, x: float, y: float, words: str, colour: str = INK, anchor: str = "middle", size: int = 13) -> None:
        """Lines are parted by newlines. `anchor` is "start", "middle" or "end"."""
        for number, line in enumerate(words.split("\n")):
            place = f'x="{x:.1f}" y="{y + 1.2 * size * number + 0.35 * size:.1f}" text-anchor="{anchor}"'
            self._parts.append(f'<text {place} font-size="{size}" fill="{colour}">{escape(line)}</text>')

    def axes(self, left: float, right: float, top: float, bottom: float, x: str = "", y: str = "") -> None:
        self.arrow(left, bottom, right, bottom, width=1)
        self.arrow(left, bottom, left, top, width=1)
        self.text(right, bottom + 13, x, anchor="end")
        self.text(left + 8, top + 3, y, anchor="start")
