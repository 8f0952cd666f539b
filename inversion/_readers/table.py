"""Tables."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict, Unpack

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from scipy import sparse

from .. import _checks as check
from .._checks import Matrix, listing
from .._errors import AmbiguityError, Caution, InversionError
from .._problem import Problem
from . import arrays, columns, dates, layout, records
from .source import DEFAULT_LIMITS, File, Limits, Source, decode, load


class ReadOptions(TypedDict, total=False):
    """Keywords of every reader. Each one settles something that is otherwise guessed, or asked."""

    delimiter: str
    """One character; " " stands for any run of blanks."""
    decimal: str
    day_first: bool
    encoding: str
    sheet: str
    variable: str
    missing: Iterable[float]
    """Placeholders, such as -99.99, that stand for a missing value."""
    limits: Limits


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of floats or text, with what was guessed or skipped on the way."""

    frame: Any
    notes: tuple[str, ...]
    lines: Any = field(repr=False)
    """The line of the file that each row came from."""
    units: Mapping[str, str] = field(default_factory=dict)

    @property
    def numeric(self) -> list[str]:
        """The names of the columns that hold numbers."""
        return [name for name, kind in self.frame.dtypes.items() if kind.kind == "f"]

    def label(self, name: str) -> str:
        """A column's name with its unit."""
        return f"{name} ({self.units[name]})" if name in self.units else name

    def complete(self, names: Sequence[str]) -> "Table":
        """Without the rows that lack a value in any of these columns; the notes give their lines."""
        if unknown := [name for name in names if name not in self.numeric]:
            raise InversionError(f"There is no numeric column {unknown[0]!r}. Choose from {listing(self.numeric, 20)}.")
        gaps = self.frame[list(dict.fromkeys(names))].isna().to_numpy().any(axis=1)
        if not gaps.any():
            return self
        if gaps.all():
            raise InversionError(f"Every row lacks a value in one of {listing(names)}. Choose other columns.")
        note = Caution(
            f"Dropped {gaps.sum()} of {len(gaps)} rows for missing values: line {listing(self.lines[gaps], 20)}."
        )
        frame = self.frame[~gaps].reset_index(drop=True)
        return replace(self, frame=frame, lines=self.lines[~gaps], notes=(*self.notes, note))

    def problem(self, x: str | Sequence[str], d: str, sigma: str | None = None, *, intercept: bool = True) -> Problem:
        """The regression of column d on one or more columns x."""
        predictors = [x] if isinstance(x, str) else list(x)
        if not predictors:
            raise InversionError("Choose at least one column as x.")
        table = self.complete([*predictors, d, *([sigma] if sigma else [])])
        X = table.frame[predictors].to_numpy()
        return Problem(
            np.column_stack([np.ones(len(X)), X]) if intercept else X,
            table.frame[d].to_numpy(),
            table.sigma(sigma),
            x=X[:, 0] if len(predictors) == 1 else None,
            labels={"x": self.label(predictors[0]), "d": self.label(d)},
            names=("Intercept",) * intercept + tuple(predictors),
            notes=table.notes,
        )

    def sigma(self, name: str | None) -> Any:
        """A column of standard deviations, checked to be positive; None for no name."""
        if name is None:
            return None
        values = self.frame[name].to_numpy()
        if (values <= 0).any():
            raise InversionError(
                f"sigma must be positive, but {name!r} is {values[values <= 0][0]:g} on line "
                f"{listing(self.lines[values <= 0], 4)}. List that value as missing, or use no sigma."
            )
        return values


def open_file(source: Source, options: ReadOptions) -> File:
    if unknown := set(options) - set(ReadOptions.__annotations__):
        raise TypeError(f"Unexpected keyword argument {sorted(unknown)[0]!r}")
    return load(source, options.get("limits", DEFAULT_LIMITS))


def read_table(source: Source, *, keep_missing: bool = False, **options: Unpack[ReadOptions]) -> Table:
    """Read CSV, TSV, spaced text, GSLIB/EAS, .xlsx, or the arrays of a .mat, .npy or .npz file.

    `source` is a path, bytes or an open file. Rows that lack a value in a numeric column which is at least half full
    are dropped and reported, unless `keep_missing` is set. A file that can be read in two ways raises
    `AmbiguityError`, which names the option that settles it: delimiter, decimal, day_first, sheet or variable.

    Examples
    --------
    >>> read_table("z;d\\n1,5;2 000,25\\n".encode()).frame.to_numpy().tolist()
    [[1.5, 2000.25]]
    """
    table = from_file(open_file(source, options), options)
    return table if keep_missing else table.complete([n for n in table.numeric if table.frame[n].isna().mean() <= 0.5])


def from_file(file: File, options: ReadOptions) -> Table:
    notes: list[str] = []
    limits = options.get("limits", DEFAULT_LIMITS)
    if file.kind == "text":
        text = decode(file.content, options.get("encoding"), notes)
        sheet = records.from_text(text, options.get("delimiter"), limits, notes)
        del text  # the sheet holds it as lines
        return _from_sheet(sheet, options, notes)
    if file.kind == "xlsx":
        return _from_sheet(records.from_workbook(file.content, options.get("sheet"), limits, notes), options, notes)
    return from_arrays(arrays.read(file, limits, notes), options, notes)


def _unique(names: list[str], notes: list[str]) -> list[str]:
    result: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for place, name in enumerate(names, 1):
        name = wanted = name or f"column {place}"
        while name in result:
            copies[wanted] += 1
            name = f"{wanted} ({copies[wanted] + 1})"
        result[name] = None
    if copies:
        notes.append(f"Repeated column names were numbered: {listing(copies)}.")
    return list(result)


def _from_sheet(sheet: records.Sheet, options: ReadOptions, notes: list[str]) -> Table:
    found = layout.find(sheet, options.get("limits", DEFAULT_LIMITS), notes)
    texts = found.columns
    used = [at for at, text in enumerate(texts) if found.names[at] or pc.max(pc.binary_length(text)).as_py()]
    names = _unique([found.names[at] for at in used], notes)
    parts = [columns.Column(name, texts[at], found.lines) for name, at in zip(names, used, strict=True)]
    numeric = [part for part in parts if part.numeric]
    if "decimal" in options:
        marks = [check.one_of(options["decimal"], "decimal", ".,")] * len(numeric)
    else:
        marks = columns.decimal_marks(numeric, sheet.delimiter, notes)
    if sheet.delimiter and (len(parts) > 1 or "," in marks):
        separated = records.DELIMITERS.get(sheet.delimiter, repr(sheet.delimiter))
        notes.insert(0, f"Columns are separated by {separated}{', with decimal commas' if ',' in marks else ''}.")

    mark_of = {part.name: mark for part, mark in zip(numeric, marks, strict=True)}
    values = {}
    for part in parts:
        if part.name in mark_of:
            values[part.name] = columns.to_numbers(part, mark_of[part.name], notes)
        elif part.missing.all():
            values[part.name] = np.full(len(part.lines), np.nan)
        else:
            years = dates.to_years(part, options.get("day_first"), notes)
            values[part.name] = part.text.to_pandas() if years is None else years
    units = {name: found.units[at] for name, at in zip(names, used, strict=True) if found.units[at]}
    return _finish(values, found.lines, units, options, notes)


def from_arrays(found: dict[str, Matrix], options: ReadOptions, notes: list[str]) -> Table:
    """One matrix as columns, or all the vectors when they are equally long."""
    vectors = {name: array for name, array in found.items() if min(array.shape) == 1 < max(array.shape)}
    others = [name for name, array in found.items() if min(array.shape) > 1]
    if "variable" not in options and not others and len({max(v.shape) for v in vectors.values()}) == 1:
        values = {name: check.numbers(array, name).ravel() for name, array in vectors.items()}
    else:
        array = choose_variable(found, options.get("variable"), [*others, *vectors] or list(found), "variable")
        limits = options.get("limits", DEFAULT_LIMITS)
        limits.check_shape(array.shape)
        limits.check("columns", array.shape[1])
        array = array.toarray() if sparse.issparse(array) else array
        values = {f"column {place}": column for place, column in enumerate(array.T, 1)}
    values = {name: np.where(np.isfinite(column), column, np.nan) for name, column in values.items()}
    return _finish(values, np.arange(len(next(iter(values.values())))) + 1, {}, options, notes)


def choose_variable(found: Mapping[str, Matrix], name: str | None, candidates: list[str], argument: str) -> Matrix:
    if name is None:
        if len(candidates) > 1:
            what = "is meant" if argument == "variable" else f"is {argument}"
            raise AmbiguityError(f"There are several arrays. Which one {what}?", argument, candidates)
        name = candidates[0]
    if name not in found:
        raise InversionError(f"There is no array {name!r}. Choose from {listing(found, 20)}.")
    return found[name]


def _finish(values: dict[str, Any], lines: Any, units: dict[str, str], options: ReadOptions, notes: list[str]) -> Table:
    placeholders = check.numbers(options.get("missing", ()), "missing").ravel()
    numeric = [name for name, column in values.items() if isinstance(column, np.ndarray)]
    for name in numeric:
        values[name][np.isin(values[name], placeholders)] = np.nan
        with np.errstate(over="ignore"):
            notes += columns.placeholder_note(name, values[name], lines)
    if all(np.isnan(values[name]).all() for name in numeric):
        raise InversionError("No column of numbers was found. Check the separator and the decimal mark.")
    if textual := [name for name in values if name not in numeric]:
        notes.append(f"Kept as text, not numbers: {listing(map(repr, textual))}.")
    return Table(pd.DataFrame(values), tuple(notes), lines, units)
