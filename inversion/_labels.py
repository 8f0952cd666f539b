"""Arguments are paired by position, so pandas objects must list the same labels in the same order.

`paired` looks after a public function or method. It knows the arguments by name, and it leaves their labels on the
object that it builds, so that `svd(G).solve(d)` is checked as well as `least_squares(G, d)`.
"""

import functools
import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, ParamSpec, TypeVar

import pandas as pd

from ._errors import Caution, InversionError, InversionWarning

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

DATA, MODEL = "data", "model"

AXES: dict[str, tuple[str | None, str | None]] = {
    "G": (DATA, MODEL),
    "covariance": (DATA, DATA),
    "sources": (DATA, "coordinates"),
    "receivers": (DATA, "coordinates"),
    "surface": (None, "coordinates"),
    "operator": (None, MODEL),
    "total_variation": (None, MODEL),
    "equality[0]": ("constraints", MODEL),
    "equality[1]": ("constraints", None),
    "through[0]": ("points", None),
    "through[1]": ("points", None),
    **dict.fromkeys(["d", "draw", "x", "sigma", "weights", "a", "b", "slowness", "std", "centre"], (DATA, None)),
    **dict.fromkeys(["reference", "start", "truth", "z", "cells", "bounds[0]", "bounds[1]"], (MODEL, None)),
    **dict.fromkeys(["model", "coefficients", "cell_weights", "names"], (MODEL, None)),
    **dict.fromkeys(["sigma_x", "correlation"], (DATA, None)),
    "at": (None, MODEL),
    "prior_mean": (MODEL, None),
    "prior_covariance": (MODEL, MODEL),
    "where": (DATA, "coordinates"),  # on the same axis as its `std`
}
"""What the rows and the columns of each argument run over."""

PAIRS = ("equality", "through", "bounds")


class Labels(NamedTuple):
    argument: str
    axis: str
    labels: "pd.Index[Any]"


def _of_argument(name: str, value: object) -> Iterator[Labels]:
    if name in PAIRS and isinstance(value, tuple | list):
        for place, part in enumerate(value):
            yield from _of_argument(f"{name}[{place}]", part)
    if name not in AXES or not isinstance(value, pd.Series | pd.DataFrame):
        return
    rows, columns = AXES[name]
    found: list[tuple[str | None, pd.Index[Any]]]
    if isinstance(value, pd.Series):
        found = [(columns if name == "equality[0]" else rows, value.index)]  # as a Series, H is one row
    elif columns is None and len(value) == 1:
        found = [(rows, value.columns)]  # a vector that lies on its side
    else:
        found = [(rows, value.index), (columns, value.columns)]
    for axis, labels in found:
        if axis is not None:
            yield Labels(name, axis, labels.copy(deep=True))


def _only_counts(labels: "pd.Index[Any]") -> bool:
    """Whether these are the labels that pandas makes up when it is given none."""
    return labels.equals(pd.RangeIndex(len(labels)))


def _plain(labels: "pd.Index[Any]") -> list[object]:
    """The labels with None for a missing one, since NaN does not even equal itself."""
    flat = labels.to_flat_index()
    return [None if missing else label for label, missing in zip(flat, flat.isna(), strict=True)]


def _compare(first: Labels, second: Labels) -> None:
    if first.axis != second.axis or len(first.labels) != len(second.labels):
        return
    if first.labels.equals(second.labels):
        return
    ours, theirs = _plain(first.labels), _plain(second.labels)
    if ours == theirs:
        return
    if set(ours) == set(theirs):
        raise InversionError(
            "{name} has the same labels as {other}, but in another order, and values are paired by position. "
            "Put them in one order with .reindex or .loc, or drop the labels with .to_numpy().",
            kind="label_order",
            name=second.argument,
            other=first.argument,
        )
    if _only_counts(first.labels) or _only_counts(second.labels):
        return
    shared = set(ours) & set(theirs)
    if any(one != other and one in shared for one, other in zip(ours, theirs, strict=True)):
        caution = Caution(
            "{name} shares some labels with {other}, but in other places. Their values were paired by position.",
            kind="label_overlap",
            name=second.argument,
            other=first.argument,
        )
        warnings.warn(caution, InversionWarning, stacklevel=4)


def same_order(arguments: Mapping[str, object]) -> list[Labels]:
    """Refuse labels that are in different orders, and return all that were found."""
    found: list[Labels] = []
    for value in arguments.values():
        if _is_ours(value):
            found += vars(value).get("_labels", ())
    for name, value in arguments.items():
        for labels in _of_argument(name, value):
            for earlier in found:
                _compare(earlier, labels)
            found = [one for one in found if (one.argument, one.axis) != (labels.argument, labels.axis)]
            found.append(labels)
    return found


def _is_ours(value: object) -> bool:
    return type(value).__module__.startswith("inversion.") and hasattr(value, "__dict__")


def remember(owner: object, found: list[Labels]) -> None:
    if found and _is_ours(owner):
        vars(owner)["_labels"] = tuple(found)


def paired(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Check the order of the labels of a function's arguments before it runs."""
    names = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        found = same_order({**dict(zip(names, args, strict=False)), **kwargs})
        result = function(*args, **kwargs)
        remember(args[0] if function.__name__ == "__init__" else result, found)
        return result

    return checked
