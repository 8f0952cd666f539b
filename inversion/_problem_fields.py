"""The checks of a `Problem`'s fields. Each gives back a copy, so that the problem shares nothing with its caller."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from . import _checks as check
from ._errors import InversionError
from ._grid import Grid, hung_from
from ._tomography.rays import ray_ends
from ._types import Indices, Matrix
from ._weighting import square_covariance, standard_deviations


class Unshared(NamedTuple):
    """A checked G that nobody else holds. It needs no copy, which matters when it fills most of the memory."""

    G: Matrix


def checked(given: Mapping[str, object]) -> dict[str, object]:
    """All the fields, by name, in the form that a problem keeps them in."""
    matrix = given["G"]
    G = matrix.G if isinstance(matrix, Unshared) else check.matrix(matrix, copy=True)
    rows, columns = G.shape[0], G.shape[1]
    fields: dict[str, object] = {
        "G": G,
        "d": check.data(given["d"], rows),
        "labels": _labels(given["labels"]),
        "names": _names(given["names"], columns),
        "notes": texts(given["notes"], "notes"),
    }
    optional: dict[str, Callable[[object], object]] = {
        "sigma": lambda value: standard_deviations(value, rows),
        "covariance": lambda value: check.dense(square_covariance(value, rows), "covariance", copy=True),
        "truth": lambda value: check.model(value, columns, "truth"),
        "x": lambda value: check.data(value, rows, "x"),
        "z": lambda value: check.model(value, columns, "z"),
        "grid": lambda value: _grid(value, columns),
        "cells": lambda value: permutation(value, columns),
        "operator": lambda value: check.same_columns(check.matrix(value, "operator", copy=True), columns, "operator"),
    }
    for name, test in optional.items():
        if given[name] is not None:
            fields[name] = test(given[name])
    grid = given["grid"]
    fields["surface"] = hung_from(given["surface"], grid if isinstance(grid, Grid) else None)
    if given["sources"] is not None or given["receivers"] is not None:
        sources, receivers = ray_ends(given["sources"], given["receivers"])
        check.data(sources[:, 0], rows, "sources")
        fields["sources"], fields["receivers"] = sources.copy(), receivers.copy()
    return fields


def _grid(value: object, columns: int) -> Grid:
    grid = check.instance(value, "grid", Grid)
    if grid.size != columns:
        raise InversionError(
            "The {name} has {count} cells, but G has {size} columns.",
            kind="columns",
            name="grid",
            count=grid.size,
            size=columns,
        )
    return grid


def permutation(value: object, size: int) -> Indices:
    cells = check.model(value, size, "cells")
    if not np.array_equal(np.sort(cells), np.arange(size)):
        raise InversionError(
            "{name} must name each of the cells 0 to {last} once.", kind="not_permutation", name="cells", last=size - 1
        )
    return cells.astype(np.intp)


def texts(value: object, name: str) -> tuple[str, ...]:
    if value is None:
        return ()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        items = list(value) if getattr(value, "ndim", 1) == 1 else [value]
        if all(isinstance(item, str | int | np.integer) for item in items):
            return tuple(item if isinstance(item, str) else str(item) for item in items)
    raise InversionError("{name} must be a list of texts.", kind="not_texts", name=name)


def _names(value: object, columns: int) -> tuple[str, ...]:
    if isinstance(value, str) and len(value) == columns:
        value = list(value)  # one letter for each parameter
    names = texts(value, "names")
    if names and len(names) != columns:
        raise InversionError(
            "There are {count} {name}, but G has {size} columns.",
            kind="length",
            name="names",
            count=len(names),
            size=columns,
        )
    return names


def _labels(value: object) -> dict[str, str]:
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise InversionError(
            "{name} must be a dictionary from the name of an axis to its label.", kind="not_labels", name="labels"
        )
    return dict(value)
