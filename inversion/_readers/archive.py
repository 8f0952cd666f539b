"""Problems saved as .npz. Every version listed in docs/formats.md must keep opening."""

import json
import os
from typing import IO, Any

import numpy as np
from scipy import sparse

from .._errors import Caution, InversionError
from .._grid import Grid
from .._problem import Problem
from . import arrays
from .source import DEFAULT_LIMITS, File, Limits, Source, damaged, load

FORMAT_VERSION = 1
_ARRAYS = ("G", "d", "sigma", "covariance", "truth", "x", "z", "cells", "sources", "receivers", "operator")


def save_problem(problem: Problem, target: str | os.PathLike[str] | IO[bytes]) -> None:
    """Write everything in `problem` to an .npz file, without pickling."""
    text: dict[str, Any] = {"labels": dict(problem.labels), "names": problem.names, "notes": problem.notes}
    text["cautions"] = [at for at, note in enumerate(problem.notes) if isinstance(note, Caution)]
    stored: dict[str, Any] = {"format_version": FORMAT_VERSION, "inversion_lab": json.dumps(text)}
    for name in _ARRAYS:
        value = getattr(problem, name)
        if sparse.issparse(value):
            stored |= {f"{name}_{part}": getattr(value, part) for part in arrays.SPARSE_PARTS}
        elif value is not None:
            stored[name] = value
    if problem.grid:
        stored |= {"x_edges": problem.grid.x_edges, "z_edges": problem.grid.z_edges}
    if isinstance(target, str | os.PathLike):
        with open(target, "wb") as stream:  # NumPy would add an ending to the name
            np.savez_compressed(stream, **stored)
    else:
        np.savez_compressed(target, **stored)


def load_problem(source: Source, *, limits: Limits = DEFAULT_LIMITS) -> Problem:
    """Open what `save_problem`, or the app, wrote."""
    if problem := from_file(load(source, limits), limits):
        return problem
    raise InversionError("This is not a problem saved by Inversion Lab. Open it with read_system or read_table.")


def from_file(file: File, limits: Limits) -> Problem | None:
    if file.kind != "npz" or b"inversion_lab.npy" not in file.content:
        return None
    stored = arrays.members(file.content, limits)
    with damaged("a saved problem"):
        version = int(stored["format_version"])
        if version != FORMAT_VERSION:
            raise InversionError(
                f"The file has format version {version}, which needs a newer Inversion Lab. Upgrade it."
            )
        text = json.loads(stored["inversion_lab"].item())
        cautions = set(text.get("cautions", range(len(text["notes"]))))
        known = {name: stored[name] for name in _ARRAYS if name in stored}
        for name in _ARRAYS:
            if f"{name}_indptr" in stored:
                known[name] = arrays.compressed(
                    {part: stored[f"{name}_{part}"] for part in arrays.SPARSE_PARTS}, limits
                )
        return Problem(
            **known,
            grid=Grid(stored["x_edges"], stored["z_edges"]) if "x_edges" in stored else None,
            labels={str(key): str(value) for key, value in text["labels"].items()},
            names=tuple(map(str, text["names"])),
            notes=tuple((Caution if at in cautions else str)(note) for at, note in enumerate(text["notes"])),
        )
