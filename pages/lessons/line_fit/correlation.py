"""What the views say of error bars that allow for correlated residuals."""

from collections.abc import Iterator, Sequence

import numpy as np

import inversion
from inversion import Estimate, InversionError, Note
from inversion._fitting.serial import SerialErrors
from inversion._types import Array
from pages.text.findings import Finding, cautions


def serial_or_reason(fit: Estimate, x: Array | None) -> SerialErrors | Note:
    try:
        return inversion.serial_errors(fit, x)
    except InversionError as error:
        return error.note


def allowance(serial: SerialErrors | Note, proven: bool, names: Sequence[str], ratios: Array) -> Iterator[Finding]:
    """`ratios` are of the new bars to the usual ones; `proven` if the residuals' correlation is beyond chance."""
    if isinstance(serial, Note):
        yield Finding.quote(serial)
        return
    most, least = int(np.nanargmax(ratios)), int(np.nanargmin(ratios))
    values = {"correlation": serial.correlation, "name": names[most], "ratio": ratios[most]}
    if proven and serial.correlation > 0 and ratios[most] > 1.2:
        yield Finding(
            "Neighbouring residuals have a correlation of {correlation:.3f}, so **the usual error bars are too "
            "small**: allowing for it multiplies that of *{name}* by {ratio:.1f}.",
            **values,
        )
        if ratios[least] < 0.9:
            yield Finding("Not every bar grows: that of *{name}* shrinks.", name=names[least])
    elif proven:
        yield Finding(
            "Neighbouring residuals have a correlation of {correlation:.3n}, which the usual error bars leave out.",
            **values,
        )
    else:
        yield Finding(
            "Neighbouring residuals have a correlation of {correlation:.3n}, which is no clear sign of correlated "
            "noise. The bars that allow for it also carry the doubt about that.",
            **values,
        )
    yield from cautions(serial.notes)
