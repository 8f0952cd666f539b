"""Tables: which reader a file goes to."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Unpack

import numpy as np

from .._checks import flag, listing
from .._errors import InversionError
from .._types import Matrix
from . import arrays, finish
from .encoding import decode
from .formats import geosoft, las, rdb, seisimager, workbook
from .frame import Table
from .options import ReadOptions, check_options, limits_of
from .source import File, Source, load
from .text import convert, find, sniff
from .unused import note_unused

_OWN_RULES = {"las": las.read, "rdb": rdb.read, "geosoft": geosoft.read}


def open_file(source: Source, options: ReadOptions) -> File:
    check_options(options)
    return load(source, limits_of(options))


def read_table(source: Source, *, keep_missing: bool = False, **options: Unpack[ReadOptions]) -> Table:
    """Read a table from text, a workbook, a well log, or the arrays of a .mat, .npy or .npz file.

    The format is told from the content. A file that can be read in two ways raises `AmbiguityError`, which names the
    option that settles it.

    Parameters
    ----------
    source
        A path, bytes or an open file.
    keep_missing
        Unless it is set, rows that lack a value in a numeric column which is at least half full are dropped and
        reported.
    **options
        `delimiter` is one character: " " stands for any run of blanks, and ",\\\\t" for both commas and tabs.
        `decimal` is "." or ",". `day_first` says whether 02/07/2020 is in July. `encoding` is the name of one.
        `sheet` names a worksheet. `variable` names an array, or equally long vectors as in "z, t".
        `missing` lists placeholders, such as -99.99, that stand for a missing value. `limits` is a `Limits`.

    Returns
    -------
    Table

    Examples
    --------
    >>> read_table("z;d\\n1,5;2 000,25\\n".encode()).frame.to_numpy().tolist()
    [[1.5, 2000.25]]
    """
    table = from_file(open_file(source, options), options)
    if flag(keep_missing, "keep_missing"):
        return table
    numeric = table.numeric
    gaps = np.isnan(table.frame[numeric].to_numpy()).mean(axis=0)
    return table.complete([name for name, share in zip(numeric, gaps, strict=True) if share <= 0.5])


def from_file(file: File, options: ReadOptions) -> Table:
    notes: list[str] = []
    limits = limits_of(options)
    if file.kind in arrays.FORMATS:
        return from_arrays(arrays.read(file, limits, notes), options, notes)
    if file.kind == "workbook":
        sheet = workbook.read(file.content, options.get("sheet"), limits, notes)
        return convert.to_table(find.layout(sheet, limits, notes), None, options, notes)
    text = decode(file.content, options.get("encoding"), notes)
    if file.kind in _OWN_RULES:
        return convert.to_table(_OWN_RULES[file.kind](text, limits, notes), None, options, notes, has_rules=True)
    if seisimager.recognise(text):
        return seisimager.read(text, limits, notes)
    sheet = sniff.to_sheet(text, options.get("delimiter"), limits, notes)
    return convert.to_table(find.layout(sheet, limits, notes, file.rows), sheet.delimiter, options, notes)


def from_arrays(found: Mapping[str, Matrix], options: ReadOptions, notes: list[str]) -> Table:
    """One matrix as columns, or equally long vectors side by side."""
    limits = limits_of(options)
    names = _chosen(found, options.get("variable"))
    limits.check("columns", len(names))
    if len(names) > 1 or (options.get("variable") is None and min(found[names[0]].shape) == 1):
        columns = {name: arrays.dense(found[name], limits).ravel() for name in names}
    else:
        limits.check("columns", found[names[0]].shape[1])
        matrix = arrays.dense(found[names[0]], limits)
        columns = {f"column {place}": column for place, column in enumerate(matrix.T, 1)}
    note_unused(found, names, notes)
    rows = len(next(iter(columns.values())))
    return finish.table(columns, np.arange(rows) + 1, {}, options, notes)


def _chosen(found: Mapping[str, Matrix], variable: str | None) -> list[str]:
    """The arrays that make the table."""
    if variable is not None and (variable in found or "," not in variable):
        return [arrays.choose(found, variable, [], "variable")]
    if variable is not None:
        names = [arrays.choose(found, name.strip(), [], "variable") for name in variable.split(",")]
        if len({tuple(sorted(found[name].shape)) for name in names}) > 1 or min(found[names[0]].shape) > 1:
            raise InversionError(
                "{names} are not vectors of one length, so they cannot form a table.",
                kind="shape",
                names=listing(names),
            )
        return names
    candidates = arrays.outermost(found)
    by_length = defaultdict(list)
    for name in candidates:
        if min(found[name].shape) == 1 < max(found[name].shape):
            by_length[max(found[name].shape)].append(name)
    groups = [names for names in by_length.values() if len(names) > 1]
    matrices = [[name] for name in candidates if min(found[name].shape) > 1]
    lone = [names for names in by_length.values() if len(names) == 1]
    choices = {", ".join(names): names for names in [*groups, *matrices, *lone] or [[name] for name in candidates]}
    return choices[arrays.choose(found, None, list(choices), "variable")]
