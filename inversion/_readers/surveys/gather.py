"""One row for each ray, from arrays: the sources, the receivers, and a list or a matrix of times."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from ..._errors import Caution, InversionError, Note
from ..._types import Array
from .. import finish
from ..frame import Table
from ..limits import Limits
from ..options import ReadOptions, limits_of
from . import names, roles
from .evidence import Sample
from .names import claim

Columns = dict[str, Array]


def table(found: Mapping[str, Array], options: ReadOptions, notes: list[str]) -> Table | None:
    """None when the arrays do not hold the two ends of the rays."""
    ends = _ends_in_vectors(found) or _ends_in_matrices(found)
    if ends is None:
        return None
    sources, receivers, used = ends
    rest = {name: array for name, array in found.items() if name not in used}
    shots, stations = (max(map(len, end.values())) for end in (sources, receivers))
    pairs = {name: array for name, array in rest.items() if _has_every_pair(array, shots, stations)}
    listed = {name: array for name, array in rest.items() if sorted(array.shape) == [1, shots] and shots == stations}
    is_list = any(claim(name).what == "time" for name in listed) or (shots == stations and not pairs)
    if is_list:
        columns = {**sources, **receivers, **{name: array.ravel() for name, array in listed.items()}}
        count, taken = shots, listed
    elif pairs:
        columns = _every_pair(sources, receivers, pairs, limits_of(options), notes)
        count, taken = shots * stations, pairs
    else:
        raise InversionError(
            "There are {sources} sources and {receivers} receivers, but no {sources} × {receivers} matrix of times.",
            kind="shape",
            sources=shots,
            receivers=stations,
        )
    for name, array in rest.items():
        if array.size == 1 and claim(name).what == "sigma":
            columns[name] = array.ravel()
        elif name not in taken:
            notes.append(Note("{name!r} was not used.", kind="unused", name=name))
    columns = {name: np.resize(values, count) for name, values in columns.items()}
    return finish.table(columns, np.arange(count) + 1, {}, options, notes)


def _has_every_pair(array: Array, shots: int, stations: int) -> bool:
    return sorted(array.shape) in (sorted([shots, stations]), [1, shots * stations])


def _ends_in_vectors(found: Mapping[str, Array]) -> tuple[Columns, Columns, set[str]] | None:
    """One array for each coordinate, such as sx and sz. A single number serves for a whole borehole."""
    claims = {name: claim(name) for name, array in found.items() if min(array.shape) == 1}
    said = names.readings(claims)[0]
    if not roles.has_both_ends(said):
        return None
    sources, receivers = ({name: found[name].ravel() for name in roles.end_columns(said, end)} for end in roles.ENDS)
    for end in (sources, receivers):
        if len({len(values) for values in end.values()} - {1}) > 1:
            raise InversionError("{names} differ in length.", kind="shape", names=", ".join(map(repr, end)))
    return sources, receivers, {*sources, *receivers}


def _ends_in_matrices(found: Mapping[str, Array]) -> tuple[Columns, Columns, set[str]] | None:
    """Two arrays with a row of x and z, or x, y and z, for each sensor."""
    lists = {}
    for name, array in found.items():
        if claim(name).what in ("time", "sigma"):
            continue
        if array.shape[1] in (2, 3):
            lists[name] = array
        elif array.shape[0] in (2, 3) and claim(name).end:
            lists[name] = array.T
    named = [name for end in roles.ENDS for name in lists if claim(name).end == end]
    if len(named) == 2 and claim(named[0]).end != claim(named[1]).end:
        first, second = named
    else:
        pairs = [pair for pair in combinations(lists, 2) if lists[pair[0]].shape[1] == lists[pair[1]].shape[1]]
        if not pairs:
            return None
        first, second = pairs[0]
    sources, receivers = (
        {
            f"{name} {axis}": column
            for axis, column in zip("xz" if lists[name].shape[1] == 2 else "xyz", lists[name].T, strict=True)
        }
        for name in (first, second)
    )
    return sources, receivers, {first, second}


def _every_pair(
    sources: Columns, receivers: Columns, pairs: Mapping[str, Array], limits: Limits, notes: list[str]
) -> Columns:
    """The rays from each source in turn to every receiver."""
    shots, stations = (max(map(len, end.values())) for end in (sources, receivers))
    limits.check("rows", shots * stations)
    ends = {name: np.repeat(np.resize(values, shots), stations) for name, values in sources.items()}
    ends |= {name: np.resize(values, shots * stations) for name, values in receivers.items()}
    measured = [name for name in pairs if claim(name).what != "sigma"]
    if len(measured) == 1 and claim(measured[0]).what != "time":
        pairs = {f"time in {name}" if name in measured else name: array for name, array in pairs.items()}
    notes.append(
        Note(
            "Each of {sources} sources was paired with each of {receivers} receivers. A line number counts these rays.",
            kind="time_matrix",
            sources=shots,
            receivers=stations,
        )
    )
    by_source, by_receiver = {}, {}
    for name, array in pairs.items():
        if min(array.shape) > 1 and shots != stations:
            by_source[name] = by_receiver[name] = (array if len(array) == shots else array.T).ravel()
        else:
            by_source[name], by_receiver[name] = array.ravel(), array.reshape(stations, shots).T.ravel()
    time = next((name for name in pairs if claim(name).what == "time"), None)
    if time is None or all(np.array_equal(by_source[name], by_receiver[name], equal_nan=True) for name in pairs):
        return {**ends, **by_source}

    axes = "xz" if len(sources) == len(receivers) == 2 else "xyz"
    reading = dict(zip((f"{end}_{axis}" for end in roles.ENDS for axis in axes), ends, strict=False))
    frame = pd.DataFrame({**ends, "by source": by_source[time], "by receiver": by_receiver[time]})
    sample = Sample(Table(frame, (), np.arange(len(frame))), list(frame.columns))
    if roles.has_both_ends(reading):
        first, second = (sample.weigh({**reading, "time": order}) for order in ("by source", "by receiver"))
        if first.fits_far_better_than(second):
            return {**ends, **by_source}
        if second.fits_far_better_than(first):
            notes.append(
                Caution(
                    "{name!r} was read receiver by receiver, since only then do the times follow the distances.",
                    kind="guessed",
                    name=time,
                )
            )
            return {**ends, **by_receiver}
    if min(pairs[time].shape) == 1:  # a flat list has no customary order, so equal names make the reader ask
        return {
            **ends,
            **{f"{name} (source by source)": values for name, values in by_source.items()},
            **{f"{name} (receiver by receiver)": values for name, values in by_receiver.items()},
        }
    notes.append(
        Caution(
            "{name!r} is square, and was read with a row for each source. If its rows are receivers, take {other!r}.",
            kind="guessed",
            name=time,
            other=f"{time} transposed",
        )
    )
    return {**ends, **by_source, **{f"{name} transposed": values for name, values in by_receiver.items()}}
