"""Points with errors in both coordinates: Pearson's, and those of a visitor's table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from streamlit.delta_generator import DeltaGenerator

import inversion
from inversion import InversionError, Problem
from inversion._readers.text.cells import SIGMA_WORDS
from inversion._types import Array
from pages.frame.cases import Case, Data, XErrors
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.text.translation import N_, _, term

from . import presets
from .intake.upload import Upload
from .measured.measurements import NONE, column_label

VIEW = "both"
"""The only view that uses these errors."""
ERROR = "(?:s|{})".format("|".join(SIGMA_WORDS))


def pearson() -> Problem:
    """Pearson's ten points, with York's weights of d."""
    x = np.array([0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4])
    d = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    weights = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500])
    labels, names = {"x": "x", "d": "d"}, (term("Intercept"), term("Slope"))
    return Problem(np.vander(x, 2, increasing=True), d, weights**-0.5, x=x, labels=labels, names=names)


def pearson_sigma_x() -> Array:
    weights: Array = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1])
    return 1 / np.sqrt(weights)


def _pearson(controls: Controls) -> Data:
    errors = XErrors(controls.steps.run("sigma_x", Call(pearson_sigma_x)))
    return presets.add_noise(controls, replace(presets.made(controls, Call(pearson)), x_errors=errors))


PEARSON = Case(
    N_("Errors in both coordinates"),
    _pearson,
    {"view": VIEW},
    N_("Pearson's ten points, with the errors in x and in d that York gave them, to find a line."),
)


def named_error(names: Sequence[str], *of: str) -> str:
    """The column whose name makes it the error of one of these, as sigma_x, σx or xerr is that of x."""
    subject = "|".join(re.escape(name.partition(" (")[0]) for name in of)
    pattern = re.compile(rf"(?:{ERROR}[\W_]*(?:{subject})|(?:{subject})[\W_]*{ERROR})\)?(?: \(.*\))?", re.I)
    return next((name for name in names if name not in of and pattern.fullmatch(name)), NONE)


@dataclass(frozen=True)
class Columns:
    sigma_x: str = NONE
    correlation: str = NONE

    @property
    def used(self) -> list[str]:
        return [name for name in (self.sigma_x, self.correlation) if name != NONE]


def pick(controls: Controls, upload: Upload, place: DeltaGenerator, names: list[str], x: Sequence[str]) -> Columns:
    """Draw the choice of these columns, where they act."""
    if controls.shown.get("view") != VIEW or len(x) != 1:
        return Columns()

    def column(name: str, label: str, default: str) -> str:
        return upload.pick(controls, place.selectbox, name, label, default, [NONE, *names], format_func=column_label)

    sigma_x = column("sigma_x", _("σ of x"), named_error(names, "x", x[0]))
    if sigma_x == NONE:
        return Columns()
    likely = next((name for name in names if name.lower() in ("rho", "ρ", "rxy", "r_xy", "correlation")), NONE)
    return Columns(sigma_x, column("correlation", _("Correlation of the two errors"), likely))


def read(table: inversion.Table, columns: Columns, as_weights: bool) -> XErrors:
    """From the complete rows of a table."""
    values = table.frame[columns.sigma_x].to_numpy(float)
    bad = values <= 0 if as_weights else values < 0
    if bad.any():
        raise InversionError(
            "{name!r} is {value:g} on line {line}, which cannot state an error of x. List that value as missing, or "
            "choose another column.",
            kind="not_positive",
            name=columns.sigma_x,
            value=values[bad][0],
            line=int(table.lines[bad][0]),
        )
    correlation = 0.0 if columns.correlation == NONE else table.frame[columns.correlation].to_numpy(float)
    return XErrors(values**-0.5 if as_weights else values, correlation)
