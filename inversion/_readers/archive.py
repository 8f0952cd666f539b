"""Problems saved as .npz, or as .mat for a class set. Every version listed in docs/formats.md must keep opening."""

import json
import os
from typing import IO, Any

import numpy as np
from scipy import sparse

from .._errors import Caution, InversionError
from .._grid import Grid
from .._problem import Problem
from .formats import matlab, numpy_files
from .formats.numpy_files import SPARSE_PARTS
from .limits import DEFAULT_LIMITS, Limits, damaged
from .options import limits_of
from .source import File, Source, load

VERSIONS = (1, 2)
"""Version 2 adds the surface. A problem without one is written as version 1, which older releases open."""
_ARRAYS = ("G", "d", "sigma", "covariance", "truth", "x", "z", "cells", "sources", "receivers", "operator", "surface")
_VECTORS = {"d", "sigma", "truth", "x", "z", "cells", "x_edges", "z_edges"}
MATLAB_TITLE = b"MATLAB 5.0 MAT-file, a problem saved by Inversion Lab"
"""How the .mat file of a class set begins. MATLAB writes other words there, so a file that it saves is plain arrays."""


def _contents(problem: Problem) -> dict[str, Any]:
    text: dict[str, Any] = {"labels": dict(problem.labels), "names": problem.names, "notes": problem.notes}
    text["cautions"] = [at for at, note in enumerate(problem.notes) if isinstance(note, Caution)]
    version = 1 if problem.surface is None else 2
    stored: dict[str, Any] = {"format_version": version, "inversion_lab": json.dumps(text)}
    stored |= {name: getattr(problem, name) for name in _ARRAYS if getattr(problem, name) is not None}
    if problem.grid:
        stored |= {"x_edges": problem.grid.x_edges, "z_edges": problem.grid.z_edges}
    return stored


def as_matlab(problem: Problem) -> bytes:
    """The same arrays in a .mat file. Its text is stored as bytes, since only numbers are read from such a file."""
    stored = _contents(problem)
    stored["inversion_lab"] = np.frombuffer(stored["inversion_lab"].encode(), np.uint8)
    return matlab.written(stored, MATLAB_TITLE)


def _from_matlab(content: bytes, limits: Limits) -> dict[str, Any]:
    stored: dict[str, Any] = matlab.read(content, limits)
    with damaged("Inversion Lab"):
        for name in stored.keys() & _VECTORS:
            stored[name] = stored[name].ravel()
        stored["format_version"] = stored["format_version"].item()
        stored["inversion_lab"] = np.array(stored["inversion_lab"].tobytes().decode())
    return stored


def save_problem(problem: Problem, target: str | os.PathLike[str] | IO[bytes]) -> None:
    """Write everything in a problem to an .npz file, without pickling.

    Parameters
    ----------
    problem
        What is saved.
    target
        A path, or a file that is open for writing bytes.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO()
    >>> save_problem(Problem([[1, 2]], [3]), file)
    >>> load_problem(file.getvalue())
    Problem(1 data, 2 parameters)
    """
    if not isinstance(problem, Problem):
        raise InversionError(
            "problem must be a Problem, not {type}.", kind="not_a_problem", type=type(problem).__name__
        )
    if not isinstance(target, str | os.PathLike) and not hasattr(target, "write"):
        raise InversionError(
            "target must be a path or an open file, not {type}.", kind="not_a_file", type=type(target).__name__
        )
    stored = _contents(problem)
    for name in _ARRAYS:
        if sparse.issparse(stored.get(name)):
            matrix = stored.pop(name)
            stored |= {f"{name}_{part}": getattr(matrix, part) for part in SPARSE_PARTS}
    if isinstance(target, str | os.PathLike):
        with open(target, "wb") as stream:  # NumPy would add an ending to the name
            np.savez_compressed(stream, **stored)
    else:
        np.savez_compressed(target, **stored)


def load_problem(source: Source, *, limits: Limits = DEFAULT_LIMITS) -> Problem:
    """Open what `save_problem`, or the app, wrote.

    Parameters
    ----------
    source
        A path, bytes or an open file.
    limits
        How large the problem may be.

    Returns
    -------
    Problem

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO()
    >>> save_problem(Problem([[1, 2]], [3]), file)
    >>> load_problem(file.getvalue()).d
    array([3.])
    """
    if problem := from_file(load(source, limits_of({"limits": limits})), limits):
        return problem
    raise InversionError(
        "This is not a problem saved by Inversion Lab. Open it with read_system or read_table.", kind="not_a_problem"
    )


def from_file(file: File, limits: Limits) -> Problem | None:
    if file.kind == "npz" and b"inversion_lab.npy" in file.content:
        stored = numpy_files.members(file.content, limits)
    elif file.kind == "mat" and file.content.startswith(MATLAB_TITLE):
        stored = _from_matlab(file.content, limits)
    else:
        return None
    with damaged("Inversion Lab"):
        version = int(stored["format_version"])
        if version not in VERSIONS:
            raise InversionError(
                "The file has format version {version}, which needs a newer Inversion Lab. Upgrade it.",
                kind="version",
                version=version,
            )
        text = json.loads(stored["inversion_lab"].item())
        cautions = set(text.get("cautions", range(len(text["notes"]))))
        known: dict[str, Any] = {name: stored[name] for name in _ARRAYS if name in stored}
        for name in _ARRAYS:
            if f"{name}_indptr" in stored:
                known[name] = numpy_files.from_parts(
                    {part: stored[f"{name}_{part}"] for part in SPARSE_PARTS}, "csr", limits
                )
        return Problem(
            **known,
            grid=Grid(stored["x_edges"], stored["z_edges"]) if "x_edges" in stored else None,
            labels={str(key): str(value) for key, value in text["labels"].items()},
            names=tuple(map(str, text["names"])),
            notes=tuple((Caution if at in cautions else str)(note) for at, note in enumerate(text["notes"])),
        )
