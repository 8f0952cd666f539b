"""The charts of a view, gathered into figures, and a page without Streamlit for a notebook to draw on."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from .colour_bars import share_colour_bars
from .plots import Chart

MOST_ACROSS = 4


@dataclass
class Gallery:
    """A figure is a row of charts. Charts that are plotted one straight after another count as a row too."""

    figures: list[list[Chart]] = field(default_factory=list)
    room: int = 0
    """How many more charts the last figure takes."""
    drawing: str = ""
    """The view's sketch, as SVG, if it has one."""

    def start(self, room: int) -> None:
        self.figures.append([])
        self.room = room

    def add(self, chart: Chart) -> None:
        if not self.room:
            self.start(MOST_ACROSS)
        self.figures[-1].append(chart)
        self.room -= 1

    def finish(self) -> None:
        self.room = 0

    def filled(self) -> list[list[Chart]]:
        return [charts for charts in self.figures if charts]


@dataclass
class Sheet:
    """Stands in for both `screen` and `st` in a view's `draw`, and keeps its charts and formulas."""

    gallery: Gallery = field(default_factory=Gallery)
    paragraphs: list[str] = field(default_factory=list)
    """As Markdown."""

    @property
    def figures(self) -> list[list[Chart]]:
        return self.gallery.filled()

    def plot(self, chart: Chart) -> None:
        self.gallery.add(chart)

    def row(self, *charts: Chart, across: int = 0, **_layout: object) -> Self:
        self.gallery.start(max(across, len(charts)))
        for chart in share_colour_bars(charts):
            self.plot(chart)
        return self

    def report(self, *_args: object, **_kwargs: object) -> None:
        self.gallery.finish()

    def markdown(self, text: str) -> None:
        self.paragraphs.append(text)

    def drawing(self, svg: str, alt: str) -> None:
        self.paragraphs.append(f"![{alt}](data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()})")

    def equations(self, *parts: str) -> None:
        self.paragraphs.append("$$" + r" \quad ".join(parts) + "$$")

    def columns(self, widths: int | Sequence[float], **_layout: object) -> list[Self]:
        return [self] * (widths if isinstance(widths, int) else len(widths))

    def _leave_out(self, *_args: object, **_kwargs: object) -> Self:
        return self

    container = caption = info = warning = table = shortcuts = link = _leave_out

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        pass
