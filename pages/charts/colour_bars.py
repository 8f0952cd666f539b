"""One colour bar for maps that stand together on one scale."""

from collections.abc import Sequence
from dataclasses import replace

from pages.text.translation import _

from .plots import Chart


def _with_bar_title(chart: Chart, title: list[str] | None) -> Chart:
    """None takes the bar away. The spec belongs to a cache, so what changes in it is copied."""
    frame, *marks = chart.spec["layer"]
    fill = frame["encoding"]["fill"]
    legend = None if title is None else fill["legend"] | {"title": title}
    frame = frame | {"encoding": frame["encoding"] | {"fill": fill | {"legend": legend}}}
    return replace(chart, spec=chart.spec | {"layer": [frame, *marks]})


def share_colour_bars(charts: Sequence[Chart]) -> list[Chart]:
    """Of the maps with the same quantity, colours and range, the last keeps the bar, which says whom it serves."""
    drawn = list(charts)
    bars = [chart.colour_bar for chart in charts]
    for bar in dict.fromkeys(bars):
        if bar is None or bars.count(bar) == 1:
            continue
        *others, last = (at for at, each in enumerate(bars) if each == bar)
        several_bars = bool(set(bars) - {bar, None})
        if several_bars and len(others) > 1 and last - others[0] == len(others):
            served = [_("Also for the {count} before", count=len(others))]
        elif several_bars:
            titles = [charts[at].spec.get("title", {}).get("text", "") for at in others]
            served = [_("Also for: {map}", map=title) for title in titles]  # a line each, to fit a narrow map
        elif len(others) == 1:
            served = [_("For both maps")]
        else:
            served = [_("For all {count} maps", count=len(others) + 1)]
        for at in others:
            drawn[at] = _with_bar_title(charts[at], None)
        drawn[last] = _with_bar_title(charts[last], [bar[0], *served])
    return drawn
