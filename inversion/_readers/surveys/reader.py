"""Traveltime surveys from files."""

import re
from collections.abc import Mapping
from typing import Unpack

import numpy as np

from ..._checks import listing
from ..._errors import Caution, InversionError
from ..._types import Array, Matrix
from .. import archive, arrays, table
from ..encoding import decode
from ..formats import sgt
from ..frame import Table
from ..options import ReadOptions, limits_of
from ..source import File, Source
from . import gather, geometry, roles
from .evidence import spread_of_logs
from .guess import guess
from .names import claim
from .roles import Reading
from .survey import Survey, are_residuals, unit_of


def read_survey(
    source: Source,
    *more: Source,
    columns: Mapping[str, str | int] | None = None,
    vertical: str | None = None,
    **options: Unpack[ReadOptions],
) -> Survey:
    """Read the ends of rays, and their times.

    A clear header is believed unless it is impossible. Without one, the numbers decide, and a `Caution` says how. Where
    two readings remain, `AmbiguityError` offers them as values of `columns`.

    Parameters
    ----------
    source
        A path, bytes or an open file: a table with a row for each ray, pyGIMLi's .sgt, SeisImager's .vs, or arrays of
        sources, receivers and times in a .mat or .npz file.
    *more
        Further files, when the sources, the receivers and the matrix of times each have their own, in that order.
    columns
        Your own reading. It maps source_x, source_z, receiver_x, receiver_z, time, and optionally source_y, receiver_y
        and sigma, to names or to positions from 0.
    vertical
        "depth" or "elevation". By default the names and the signs decide.
    **options
        Those of `read_table`.

    Returns
    -------
    Survey

    Examples
    --------
    >>> survey = read_survey(b"t,sx,sz,rx,rz\\n4,0,1,4,1\\n5,0,1,4,4")
    >>> survey.receivers.tolist(), survey.times.tolist()
    ([[4.0, 1.0], [4.0, 4.0]], [4.0, 5.0])
    """
    files = [table.open_file(one, options) for one in (source, *more)]
    read = _from_several(files, options) if more else _from_one(files[0], options)
    remarks: list[str] = []
    reading = guess(read, remarks) if columns is None else roles.given(read, columns)
    read = read.complete(list(reading.values()))
    _check_units(read, reading)
    values = {role: read.frame[name].to_numpy(float) for role, name in reading.items()}
    if max(np.abs(column).max() for column in values.values()) > 1e100:
        raise InversionError(
            "Some values are too large to be coordinates or times. List them as missing.", kind="not_finite"
        )
    x, z = (np.r_[values[f"source_{axis}"], values[f"receiver_{axis}"]] for axis in "xz")
    if "source_y" in values:
        x = geometry.along_plane(x, np.r_[values["source_y"], values["receiver_y"]], remarks)
    if geometry.is_elevation(z, [reading["source_z"], reading["receiver_z"]], vertical, remarks):
        z = 0.0 - z
    sources, receivers = np.split(np.column_stack([x, z]), 2)
    remarks += _cautions(sources, receivers, values["time"], read)
    notes = (*remarks, *read.notes)
    return Survey(sources, receivers, values["time"], read.sigma(reading.get("sigma")), notes, reading, read)


def _check_units(read: Table, reading: Reading) -> None:
    times = [reading[role] for role in ("time", "sigma") if role in reading]
    for together in (times, roles.coordinates(reading)):
        if len(units := {_plain_unit(read, name) for name in together} - {""}) > 1:
            raise InversionError(
                "Columns that belong together are in different units ({units}). Convert them.",
                kind="units",
                units=listing(sorted(units)),
            )


def _plain_unit(read: Table, name: str) -> str:
    """A unit such as "m NGF", "M" or "± msec" as "m" or "ms"; empty for what is no known unit of length or time."""
    known = re.match(r"\W*(ft|[kcm]?m|[num]?s)(?:ec)?\b", re.sub("[µμ]", "u", unit_of(read, name).lower()))
    if not known or (known[1] == "s" and claim(name).what in ("x", "y", "z")):  # in x_s, s is the source
        return ""
    return known[1]


def _cautions(sources: Array, receivers: Array, times: Array, read: Table) -> list[Caution]:
    found = []
    with np.errstate(all="ignore"):
        spread = spread_of_logs(times / np.linalg.norm(receivers - sources, axis=1))
    if are_residuals(times):
        found.append(
            Caution(
                "Many times are negative, so they are taken to be residuals. The model is then a change of slowness, "
                "which has no velocity.",
                kind="residual_times",
            )
        )
    else:
        if spread > 1.5:
            found.append(
                Caution(
                    "Distance over time varies more than fourfold between the rays. Unless the ground does, or these "
                    "are residual times, check which column is which.",
                    kind="unlike_times",
                )
            )
        if (times <= 0).any():
            lines = listing(read.lines[times <= 0])
            found.append(Caution("The time is zero or negative on line {lines}.", kind="not_positive", lines=lines))
    if geometry.is_on_surface(*np.vstack([sources, receivers]).T):
        found.append(
            Caution(
                "All sensors lie along one surface, as in a refraction survey. Straight rays do not describe surface "
                "refraction, whose rays dive and bend, so a section made from them is not valid.",
                kind="surface",
            )
        )
    return found


def _from_one(file: File, options: ReadOptions) -> Table:
    notes: list[str] = []
    limits = limits_of(options)
    if file.kind == "text" and sgt.recognise(file.name, text := decode(file.content, options.get("encoding"), notes)):
        return sgt.read(text, options, notes)
    if file.kind not in arrays.FORMATS:
        return table.from_file(file, options)
    if problem := archive.from_file(file, limits):
        if problem.sources is None or problem.receivers is None:
            raise InversionError("This saved problem has no rays.", kind="no_rays")
        found: dict[str, Matrix] = {
            "sources": problem.sources,
            "receivers": problem.receivers,
            "time": problem.d[:, None],
        }
        found |= {} if problem.sigma is None else {"sigma": problem.sigma[:, None]}
    else:
        found = arrays.read(file, limits, notes)
    if options.get("variable") is None:
        dense = {name: array for name, array in found.items() if isinstance(array, np.ndarray)}
        if gathered := gather.table(dense, options, notes):
            return gathered
    return table.from_arrays(found, options, notes)


def _from_several(files: list[File], options: ReadOptions) -> Table:
    notes: list[str] = []
    limits = limits_of(options)
    found: dict[str, Array] = {}
    for place, file in enumerate(files):
        if file.kind in arrays.FORMATS:
            parts = {name: arrays.dense(array, limits) for name, array in arrays.read(file, limits, notes).items()}
        else:
            parts = _parts_of_table(table.from_file(file, options), file.stem, notes)
        for name, array in parts.items():
            if not file.name and place < 3:
                name = name.replace(file.stem, ("sources", "receivers", "times")[place], 1)
            found[f"{name} ({len(found) + 1})" if name in found else name] = array
    if gathered := gather.table(found, options, notes):
        return gathered
    raise InversionError(
        "A survey in several files needs one of sources and one of receivers, each with x and z, and one of times.",
        kind="not_a_survey",
    )


def _parts_of_table(read: Table, stem: str, notes: list[str]) -> dict[str, Array]:
    """A list of sensors by the names of its coordinates, or any other table as one array."""
    notes += [note for note in read.notes if isinstance(note, Caution)]
    axes = [name for name in read.numeric if claim(name).what in ("x", "y", "z")]
    if len(axes) > 1:
        return {name if claim(name).end else f"{stem} {name}": read.frame[[name]].to_numpy(float) for name in axes}
    return {stem: read.frame[read.numeric].to_numpy(float)}
