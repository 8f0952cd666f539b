"""A table once it has been read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import listing
from .._errors import Caution, InversionError, Note
from .._problem import Problem
from .._types import Array, Indices


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of floats or text, with what was guessed or skipped on the way.

    Parameters
    ----------
    frame
        The columns, as a pandas DataFrame. A missing number is NaN.
    notes
        What was guessed or skipped.
    lines
        The line of the file that each row came from.
    units
        The unit of each column for which the file states one apart from its name.

    Examples
    --------
    >>> from inversion import read_table
    >>> table = read_table(b"well,z,T\\n-,m,K\\nA,10,281\\nA,20,282")
    >>> table.numeric, table.label("z"), table.lines.tolist()
    (['z', 'T'], 'z (m)', [3, 4])
    """

    frame: pd.DataFrame
    notes: tuple[str, ...]
    lines: Indices = field(repr=False)
    units: Mapping[str, str] = field(default_factory=dict)

    @property
    def numeric(self) -> list[str]:
        """The names of the columns that hold numbers."""
        return [str(name) for name, dtype in self.frame.dtypes.items() if dtype.kind == "f"]

    def label(self, name: str) -> str:
        """The column `name` with its unit, for an axis."""
        check.text(name, "name")
        return f"{name} ({self.units[name]})" if name in self.units else name

    def complete(self, names: Sequence[str]) -> "Table":
        """Without the rows that lack a value in any of the columns `names`; the notes give their lines."""
        names = check.texts(names, "names")
        self._check_numeric(names)
        gaps = np.asarray(self.frame[list(dict.fromkeys(names))].isna().any(axis=1), dtype=bool)
        if not gaps.any():
            return self
        if gaps.all():
            raise InversionError(
                "Every row lacks a value in one of {names}. Choose other columns.",
                kind="no_numbers",
                names=listing(names),
            )
        note = Caution(
            "Dropped {count} of {rows} rows for missing values: line {lines}.",
            kind="dropped_rows",
            count=int(gaps.sum()),
            rows=len(gaps),
            lines=listing(self.lines[gaps], 20),
        )
        frame = self.frame[~gaps].reset_index(drop=True)
        return replace(self, frame=frame, lines=self.lines[~gaps], notes=(*self.notes, note))

    def problem(self, x: str | Sequence[str], d: str, sigma: str | None = None, *, intercept: bool = True) -> Problem:
        """The regression d = m₀ + m₁x₁ + m₂x₂ + …, on the rows that have all of these columns.

        Parameters
        ----------
        x
            The name of one column, or of several.
        d, sigma
            The columns of the data, and of their standard deviations.
        intercept
            Whether the model has the constant m₀.
        """
        predictors, intercept = check.texts(x, "x"), check.flag(intercept, "intercept")
        check.text(d, "d")
        if sigma is not None:
            check.text(sigma, "sigma")
        if not predictors:
            raise InversionError("Choose at least one column as x.", kind="no_column")
        table = self.complete([*predictors, d, sigma] if sigma else [*predictors, d])
        X = table.frame[predictors].to_numpy()
        return Problem(
            np.column_stack([np.ones(len(X)), X]) if intercept else X,
            table.frame[d].to_numpy(),
            table.sigma(sigma),
            x=X[:, 0] if len(predictors) == 1 else None,
            labels={"x": self.label(predictors[0]), "d": self.label(d)},
            names=(Note("Intercept"), *predictors) if intercept else tuple(predictors),
            notes=table.notes,
        )

    def sigma(self, name: str | None) -> Array | None:
        """The column `name` as standard deviations, checked to be positive; None for no name."""
        if name is None:
            return None
        self._check_numeric([check.text(name, "name")])
        values = self.frame[name].to_numpy(float)
        if (values <= 0).any():
            raise InversionError(
                "sigma must be positive, but {name!r} is {value:g} on line {lines}. "
                "List that value as missing, or use no sigma.",
                kind="not_positive",
                name=name,
                value=values[values <= 0][0],
                lines=listing(self.lines[values <= 0], 4),
            )
        return values

    def _check_numeric(self, names: Sequence[str]) -> None:
        numeric = set(self.numeric)
        for name in names:
            if not isinstance(name, str) or name not in numeric:
                raise InversionError(
                    "There is no numeric column {name!r}. Choose from {names}.",
                    kind="no_column",
                    name=name,
                    names=listing(self.numeric, 20),
                )
