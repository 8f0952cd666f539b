"""The tables that an upload holds, and a first guess at what their columns are."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import inversion
from inversion import AmbiguityError, InversionError, Table
from inversion._readers.text.cells import SIGMA_WORDS
from pages.sources.intake.upload import Options, Upload

MOST_TABLES = 8
MOST_UNNAMED = 12
LARGEST_GUESSED = 2**23
"""In bytes. A larger file is not read a second time just to see whether it could be measurements."""
NOISE_WORDS = "|".join([*SIGMA_WORDS, "noise"])
WAVELET_WORDS = "wavelet|ondelette|ondaleta|impulse|instrument"


@dataclass(frozen=True)
class Found:
    tables: dict[str, Table]
    """One for each file, or for each group of equally long arrays in it, by a name that the visitor will know."""
    sigma: float = 0.0
    """The value of a lone number called noise or sigma; 0 if there is none."""


def _table(file: io.BytesIO, options: Options, **more: Any) -> Table:
    file.seek(0)
    return inversion.read_table(file, keep_missing=True, **options | more)


def _lone_sigma(file: io.BytesIO, options: Options) -> float:
    for name in ("sigma", "noise"):
        with suppress(InversionError):
            values = _table(file, options, variable=name).frame.to_numpy()
            if values.size == 1 and values.item() > 0:
                return float(values.item())
    return 0.0


def find_tables(*files: io.BytesIO, **answers: Any) -> Found:
    options = {name: value for name, value in answers.items() if name not in ("G", "d", "sigma")}
    tables, sigma = {}, 0.0
    for file in files:
        try:
            tables[file.name] = _table(file, options)
        except AmbiguityError as error:
            if error.argument != "variable":
                raise
            for arrays in error.options[:MOST_TABLES]:
                tables[f"{file.name}: {arrays}"] = _table(file, options, variable=arrays)
        if file.name.lower().endswith((".mat", ".npz")):
            sigma = sigma or _lone_sigma(file, options)
    return Found(tables, sigma)


def usable(found: Found) -> list[str]:
    """The tables that have room for positions and measurements. There is at least one."""
    names = [name for name, table in found.tables.items() if len(table.numeric) > 1]
    if not names:
        raise InversionError(
            "Measurements need two columns of numbers, or two arrays of one length: the positions, and what was "
            "measured there.",
            kind="one_column",
        )
    return names


def check(upload: Upload) -> Found:
    found = upload.read(find_tables)
    usable(found)
    return found


def is_named(table: Table) -> bool:
    return not all(name.startswith("column ") for name in table.numeric)


def only_matrices(found: Found) -> bool:
    """Whether every table has too many columns without names to be anything but a G."""
    candidates = [found.tables[name] for name in usable(found)]
    return all(len(table.numeric) > MOST_UNNAMED and not is_named(table) for table in candidates)


def named(columns: Sequence[str], words: str) -> str | None:
    """The first column whose name, apart from its unit, holds one of these words. They are separated by |."""
    pattern = re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)
    return next((name for name in columns if pattern.search(re.split(r"[(\[]", name)[0])), None)


def is_wavelet(name: str, table: Table) -> bool:
    """Whether the name of this table, or of the last of at most two columns, says that it only holds a wavelet."""
    last = table.numeric[-1:] if len(table.numeric) <= 2 else []
    return named([name.rpartition(": ")[2], *last], WAVELET_WORDS) is not None


def has_wavelet(found: Found) -> bool:
    return len(found.tables) > 1 and any(is_wavelet(name, table) for name, table in found.tables.items())


def has_positions(found: Found) -> bool:
    return any(named(table.numeric, "x|z|depth|time|t|distance|position") for table in found.tables.values())


def unit_in(label: str) -> str:
    """That of "Depth (m)", "depth [m]" or "depth_m"; empty if the label states none."""
    if stated := re.search(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]\s*$", label):
        return stated[1]
    ending = re.search(r"[_ /](m|km|cm|ft|s|ms|us|µs|ns|mGal|mgal)$", label)
    return ending[1] if ending else ""
