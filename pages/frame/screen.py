"""The main part of the page, as a view draws on it."""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from inversion import Problem
from inversion._types import Array
from pages.charts.colour_bars import share_colour_bars
from pages.charts.plots import Chart, with_decimal_mark
from pages.charts.sheet import Gallery
from pages.text import rounding
from pages.text.findings import Finding, Paragraph, reading
from pages.text.markup import Number, unbroken
from pages.text.quantity import Quantity
from pages.text.translation import _, formula, told

from . import notebook, script
from .address import Page, spell
from .downloads import Fit, Takeaway
from .language import own_key
from .steps import Step

MOST_ROWS = 25
MOST_ACROSS = 5
"""Charts in a row that has grown by kept maps."""


def _rounding(takeaway: Takeaway, numbers: Sequence[tuple[str, Number]]) -> Iterator[Finding]:
    """For when an exact fit leaves numbers that a student would take for real."""
    least = 1e-12 * np.abs(takeaway.problem.d).max()
    values = [value for _label, value in numbers]
    sigmas = [value.sigma for value in values if isinstance(value, Quantity)]
    if not any(value and abs(float(value)) < least for value in [*values, *sigmas]):
        return
    worst = np.abs(takeaway.residuals).max()
    if 0 < worst < least:
        yield Paragraph(
            "The data are fitted exactly: the residuals, {worst:.1n} at most, are only rounding error.", worst=worst
        )


@dataclass
class Screen:
    """Each method draws in Streamlit's current container, so `with column:` places it."""

    page: Page
    all_digits: bool = False
    findings: Sequence[Finding] = ()
    numbers: Sequence[tuple[str, Number]] = ()
    steps: Sequence[Step] = ()
    print_numbers: Callable[[Any], object] = list
    """The view's `numbers`, for the script."""
    draw: Callable[[Any, Any], None] = print
    """The view's, for the notebook."""
    title: str = ""
    gallery: Gallery = field(default_factory=Gallery, init=False)
    charts: list[Chart] = field(default_factory=list, init=False)
    """As the view gave them."""
    beside: Callable[[Sequence[Chart]], list[Chart]] = field(default=list, init=False)
    """What to draw for these charts: themselves, unless a result is kept."""
    after_numbers: Callable[[], None] | None = field(default=None, init=False)
    takeaway: Takeaway | None = field(default=None, init=False)
    thinned_from: int = field(default=0, init=False)
    """The most values that a chart had to thin."""

    def report(
        self,
        problem: Problem,
        fit: Fit | Array,
        names: Sequence[str] = (),
        *,
        sketch: bool = False,
        also_print: Callable[[Any], None] | None = None,
    ) -> None:
        """Write the findings and numbers here, and offer `problem` and `fit`, or just a model, for download.

        `names` are those of the parameters, if the problem's own do not suit. A `sketch` is a problem whose G was too
        large to keep. The script passes the view's result to `also_print`.
        """
        write = partial(script.write, self.steps, problem, self.print_numbers, also_print)
        write_notebook = partial(
            notebook.write, self.steps, problem, self.print_numbers, also_print, self.draw, self.title
        )
        self.takeaway = Takeaway(problem, fit, write, names, sketch, write_notebook, self.gallery)
        self.gallery.finish()
        words = reading([*self.findings, *_rounding(self.takeaway, self.numbers)])
        st.markdown(unbroken(words))
        # One element for all the numbers: the browser takes far longer over a metric for each.
        entries = "".join(
            f"<div><dt>{html.escape(told(label))}</dt>{self._cell('dd', value)}</div>" for label, value in self.numbers
        )
        st.html(f'<dl class="numbers">{entries}</dl>')
        if self.after_numbers:
            self.after_numbers()

    def _cell(self, tag: str, value: str | Number) -> str:
        """Pointing at a number shows all its digits."""
        if isinstance(value, str):
            return f"<{tag}>{html.escape(told(value))}</{tag}>"
        in_full = html.escape(rounding.shown(value, all_digits=True))
        return f'<{tag} title="{in_full}">{html.escape(rounding.shown(value, self.all_digits))}</{tag}>'

    def plot(self, chart: Chart) -> None:
        self.charts.append(chart)
        for each in self.beside([chart]):
            self._plot(each)

    def _plot(self, chart: Chart) -> None:
        chart = with_decimal_mark(chart)
        self.gallery.add(chart)
        self.thinned_from = max(self.thinned_from, chart.thinned_from)
        spec = chart.spec | {"datasets": chart.datasets}
        width: int | Literal["stretch"] = chart.width or "stretch"
        if not chart.pick:
            st.vega_lite_chart(spec=spec, alt=chart.alt_text, width=width)
            return
        page, control = self.page, chart.pick

        def picked() -> None:
            for point in st.session_state["picker"]["selection"]["pick"]:
                page.set(**{control: point["value"]})

        st.vega_lite_chart(
            spec=spec, alt=chart.alt_text, width=width, key="picker", on_select=picked, selection_mode="pick"
        )

    def row(self, *charts: Chart, across: int = 0, truth_first: bool = False) -> DeltaGenerator:
        """Charts side by side, which wrap on a narrow screen. The browser finds this lighter than columns.

        It has room for `across`, by default all, and is returned so that more can join it. On a phone a leading truth
        moves to the end, so that what a slider changes is in sight.
        """
        self.charts += charts
        own, charts = len(charts), tuple(self.beside(charts))
        if len(charts) > own:
            across = max(across, len(charts)) if len(charts) <= MOST_ACROSS else MOST_ACROSS - 1
        grid = st.grid(across or len(charts), min_column_width=190, key="truth-first" if truth_first else None)
        self.gallery.start(max(across, len(charts)))
        with grid:
            for chart in share_colour_bars(charts):
                self._plot(chart)
        return grid

    def drawing(self, svg: str, alt: str) -> None:
        self.gallery.drawing = svg
        st.image(svg, width="stretch", alt=alt)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str | Number]]) -> None:
        """A light table, with its numbers formatted. As HTML, which the browser reads far faster than Markdown."""

        def line(row: Sequence[str | Number], tag: str) -> str:
            return f"<tr>{''.join(self._cell(tag, cell) for cell in row)}</tr>"

        rows = list(rows)
        body = "".join(line(row, "td") for row in rows[:MOST_ROWS])
        st.html(f'<div class="table"><table>{line(header, "th")}{body}</table></div>')
        if len(rows) > MOST_ROWS:
            st.caption(_("The first {shown} of {all} rows.", shown=MOST_ROWS, all=len(rows)))

    def equations(self, *parts: str) -> None:
        """Short equations side by side, wrapping on a narrow screen."""
        row = st.container(horizontal=True, vertical_alignment="center", gap="small")
        for part in parts:
            row.latex(formula(part), width="content")

    def shortcuts(self, name: str, label: str, values: Mapping[str, float]) -> None:
        """A row of buttons, each of which gives the control `name` its value."""
        page, key = self.page, own_key(f"shortcuts.{name}")

        def pressed() -> None:
            if (picked := st.session_state[key]) in values:
                page.set(**{name: values[picked]})

        in_force = [word for word, value in values.items() if page.chosen.get(name) == spell(value)]
        if st.session_state.get(key) not in in_force:
            st.session_state[key] = next(iter(in_force), None)
        if values:
            st.segmented_control(label, list(values), key=key, on_change=pressed, wrap=True)

    def link(self, label: str, **values: object) -> None:
        """A button that opens this page afresh with these controls set."""
        st.button(label, on_click=self.page.restart, kwargs=values)
