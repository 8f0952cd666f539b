"""The wavelet of an uploaded trace: a column of the visitor's, or a formula."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

from inversion import InversionError, Table
from inversion._types import Array
from inversion.cases._traces import ricker, ringing
from pages.frame.controls import Controls
from pages.text.findings import Finding, reading
from pages.text.translation import N_, _

from . import sampling
from .measurements import NONE, Measurements, column_label
from .tables import WAVELET_WORDS, is_named, named

TIME_WORDS = "t|time|times|twt|lag|temps|tempo|zeit"
OWN_WORDS = f"{WAVELET_WORDS}|w|response|impulse|source|kernel|réponse|resposta"
ZEROS = {
    "times": N_("Where its times say"),
    "first": N_("First sample (causal)"),
    "middle": N_("Middle sample (centred)"),
    "peak": N_("Largest sample"),
}
MOST_COLUMNS = 30
"""Offered from each table."""


@dataclass(frozen=True)
class Wavelet:
    values: Array
    zero: int
    """The sample at time zero, counted from 0. It may lie outside the values."""


@dataclass(frozen=True)
class Column:
    table: Table
    name: str
    is_likely: bool


def columns(measured: Measurements) -> dict[str, Column]:
    """Every column that could be the wavelet, by a name for the list. The likeliest is first."""
    found = {}
    for name in measured.spare[:MOST_COLUMNS]:
        found[name] = Column(measured.whole, name, is_likely=bool(named([name], OWN_WORDS)))
    for file, table in measured.others.items():
        names = table.numeric[:MOST_COLUMNS]
        values = [name for name in names if not named([name], TIME_WORDS)] or names
        if not is_named(table):  # times come first
            values = values[-1:]
        likely = named(values, OWN_WORDS) or next(iter(values), None)
        is_lone_number = len(table.frame) == 1
        for name in names:
            found[f"{name} · {file}"] = Column(table, name, is_likely=name == likely and not is_lone_number)
    return dict(sorted(found.items(), key=lambda item: (not item[1].is_likely, not named([item[0]], OWN_WORDS))))


def _times_column(controls: Controls, measured: Measurements, column: Column, key: str) -> str:
    table = column.table
    names = [name for name in table.numeric if name != column.name]
    if table is measured.whole:
        of_trace = next(name for name in names if table.label(name) == measured.x_label)
        spare = [name for name in names if name in measured.spare]
        # The trace's own times suit a wavelet only when they were extended to before zero.
        likely = named(spare, TIME_WORDS) or (of_trace if measured.x[0] < 0 else NONE)
        names = [of_trace, *spare]
    elif not names:
        return NONE
    elif is_named(table):
        likely = named(names, TIME_WORDS) or NONE
    else:
        likely = names[0]
    select, label = controls.more.selectbox, _("Times of the wavelet")
    return measured.pick(controls, select, f"{key}.times", label, likely, [NONE, *names], format_func=column_label)


def _samples(measured: Measurements, column: Column, timed_by: str, step: float) -> tuple[Array, Array | None]:
    """The wavelet in order of time, and its times if it has any."""
    table = column.table
    values = table.frame[column.name].to_numpy(float)
    rows = sampling.filled_rows(values, table.lines, column.name)
    values = values[rows]
    if len(values) > len(measured.d):
        raise InversionError(
            "The wavelet is longer than the trace: {length} samples against {count}. "
            "Shorten it, or check that the two are not swapped.",
            kind="long_wavelet",
            length=len(values),
            count=len(measured.d),
        )
    if np.abs(values).max() > 1e50:
        raise InversionError("Some entries are larger than 1e50. Change the units.", kind="too_large")
    if timed_by == NONE:
        if table is measured.whole and (np.diff(measured.table.lines) < 0).any():
            raise InversionError(
                "The rows are not in order of time, so the wavelet's order is unclear. Give it times of its own.",
                kind="wavelet_order",
            )
        return values, None
    times = table.frame[timed_by].to_numpy(float)[rows]
    if not np.isfinite(times).all():
        line = int(table.lines[rows][~np.isfinite(times)][0])
        raise InversionError("{name!r} lacks a number on line {line}.", kind="incomplete", name=timed_by, line=line)
    order = np.argsort(times)
    sampling.require_step(times[order], timed_by, step)
    return values[order], times[order]


def _likely_zero(values: Array) -> str:
    centre = sampling.mirror_point(values)
    if centre is None:
        return "first"
    return "middle" if centre == (len(values) - 1) / 2 else "peak"


def remarks(name: str, wavelet: Wavelet, step: float, is_timed: bool) -> Iterator[Finding]:
    yield Finding(
        "The wavelet is {name}. From its time zero it runs from {start:.6n} to {end:.6n}.",
        name=name,
        start=-wavelet.zero * step,
        end=(len(wavelet.values) - 1 - wavelet.zero) * step,
    )
    if not is_timed:
        yield Finding("It is taken to be sampled like the trace, every {step:.6n}.", step=step)


def doubts(wavelet: Wavelet, step: float) -> Iterator[Finding]:
    centre = sampling.mirror_point(wavelet.values)
    if centre is not None and abs(centre - wavelet.zero) >= 1:
        yield Finding(
            "The wavelet is symmetric, but not about its time zero. If it should be centred, the model is shifted by "
            "{shift:.6n}: choose another time zero in the sidebar.",
            shift=(wavelet.zero - centre) * step,
        )


def given(controls: Controls, measured: Measurements, offered: dict[str, Column], step: float) -> Wavelet:
    select, key = controls.more.selectbox, next(iter(offered))
    if len(offered) > 1:
        key = measured.pick(controls, select, "wavelet", _("Column of the wavelet"), key, list(offered))
    timed_by = _times_column(controls, measured, offered[key], key)
    values, times = _samples(measured, offered[key], timed_by, step)

    places = {"first": 0, "middle": (len(values) - 1) // 2, "peak": int(np.abs(values).argmax())}
    options, likely = (list(places), _likely_zero(values)) if times is None else (list(ZEROS), "times")
    titles = {name: _(title) for name, title in ZEROS.items()}
    hint = _("The sample that falls at the time of a reflection. A wrong one shifts the whole model.")
    label, name = _("Time zero of the wavelet"), f"{key}.{timed_by}.zero"
    chosen = measured.pick(controls, select, name, label, likely, options, format_func=titles.get, help=hint)
    if times is not None and chosen == "times":
        wavelet = Wavelet(values, sampling.zero_of(times, step))
    else:
        wavelet = Wavelet(values, places[chosen])
    st.caption(reading(remarks(key, wavelet, step, is_timed=times is not None)))
    for doubt in doubts(wavelet, step):
        st.warning(str(doubt))
    return wavelet


def main_period(d: Array) -> float:
    """In samples. The fourth power of the spectrum lets its peak outweigh a floor of noise."""
    spectrum = np.abs(np.fft.rfft(d / np.abs(d).max()))[1:] ** 4
    if not spectrum.any():
        return len(d)
    return float(1 / np.average(np.fft.rfftfreq(len(d))[1:], weights=spectrum))


def from_formula(controls: Controls, measured: Measurements, kind: str, step: float) -> Wavelet:
    """Cut where it has died away to rounding, or where it leaves the trace."""
    count, unit = len(measured.d), measured.x_unit or _("time unit")

    def duration(name: str, label: str, fewest: int, usual: float) -> float:
        """A slider in the trace's unit of time, which moves by about half a sample."""
        notch = float(f"{step / 2:.1g}")
        most = max(count // 2, 2 * fewest)
        samples = (fewest, most, np.clip(usual, fewest, most))
        low, high, default = (float(f"{round(each * step / notch) * notch:.10g}") for each in samples)
        return controls.slider(name, label, low, high, default, notch)

    period = main_period(measured.d)
    width = duration("width", _("Wavelet width ({unit})", unit=unit), 3, period)
    if kind == "ricker":
        reach = min(int(2.1 * width / step), count - 1)
        wavelet = Wavelet(ricker(step * np.arange(-reach, reach + 1.0), width), reach)
    else:
        decay = duration("decay", _("Decay time ({unit})", unit=unit), 1, period)
        reach = min(int(37 * decay / step), count - 1)
        wavelet = Wavelet(ringing(step * np.arange(reach + 1.0), width, decay), 0)
    st.caption(
        _("The wavelet is assumed, and no error bar allows for its being wrong. To use your own, upload it too.")
    )
    return wavelet
