"""Checks that a trace and its wavelet share one even step in time, and where the wavelet's time zero lies."""

import numpy as np

from inversion import InversionError
from inversion._types import Array, Indices

SLACK = 0.1
"""How far a time may lie from its place, in steps. Files round their times."""


def even_step(times: Array, name: str) -> float:
    """The step of two or more sorted times, which are the column `name`."""
    steps = np.diff(times)
    if not steps.all():
        raise InversionError(
            "{name!r} holds the time {time:.10g} twice. Give one sample for each time.",
            kind="repeated_time",
            name=name,
            time=times[steps.argmin()],
        )
    even = np.linspace(times[0], times[-1], len(times))
    step = float(even[-1] - even[0]) / len(steps)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    multiples = steps / usual
    if multiples.max() < 1.5 and np.abs(times - even).max() <= SLACK * step:
        return step
    whole = np.round(multiples)
    if whole.min() == 1 and whole.max() > 1 and np.abs(multiples - whole).max() <= SLACK:
        at = int(np.argmax(whole > 1))
        raise InversionError(
            "There is a gap: {name!r} jumps from {before:.10g} to {after:.10g}, where its usual step is {step:.6g}. "
            "A convolution needs every sample. Fill the gap, or use the part on one side of it.",
            kind="gap",
            name=name,
            before=times[at],
            after=times[at + 1],
            step=usual,
        )
    raise InversionError(
        "The sampling is uneven: the steps of {name!r} run from {least:.6g} to {most:.6g}. "
        "A convolution needs one step. Resample, or give the times with more digits.",
        kind="uneven",
        name=name,
        least=steps.min(),
        most=steps.max(),
    )


def filled_rows(values: Array, lines: Indices, name: str) -> slice:
    """The rows that hold the wavelet. Its column may be shorter than the table, but not have holes."""
    rows = np.flatnonzero(np.isfinite(values))
    if not values[rows].any():
        raise InversionError(
            "The wavelet {name!r} is all zeros, so the trace would say nothing.", kind="zero_wavelet", name=name
        )
    holes = np.flatnonzero(np.diff(rows) > 1)
    if len(holes):
        raise InversionError(
            "The wavelet {name!r} has a gap on line {line}. Fill it in.",
            kind="wavelet_gap",
            name=name,
            line=int(lines[rows[holes[0]] + 1]),
        )
    return slice(rows[0], rows[-1] + 1)


def require_step(times: Array, name: str, step: float) -> None:
    """The wavelet's times must keep pace with those of the trace."""
    if len(times) < 2:
        return
    own = even_step(times, name)
    if abs(own - step) * (len(times) - 1) > 2 * SLACK * step:
        raise InversionError(
            "The wavelet is sampled every {own:.6g}, but the trace every {step:.6g}. "
            "Give both times in one unit, and resample the wavelet if they still differ.",
            kind="other_step",
            own=own,
            step=step,
        )


def zero_of(times: Array, step: float) -> int:
    """The sample at time zero, counted from the first. It may lie outside the wavelet."""
    place = -float(times[0]) / step
    if abs(place - round(place)) > SLACK:
        raise InversionError(
            "Time zero falls between two samples of the wavelet. Choose another time zero in the sidebar.",
            kind="zero_between",
        )
    return round(place)


def mirror_point(wavelet: Array) -> float | None:
    """The sample, or half sample, about which the wavelet is symmetric, if it is."""
    peak = np.abs(wavelet).max()
    first, last = np.flatnonzero(np.abs(wavelet) > 0.02 * peak)[[0, -1]]
    body = wavelet[first : last + 1]
    if len(body) < 3 or np.abs(body - body[::-1]).max() > 0.02 * peak:
        return None
    return float(first + last) / 2
