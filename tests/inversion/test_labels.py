"""pandas objects with the same labels in different orders are never paired by position."""

import numpy as np
import pandas as pd
import pytest

import inversion
from inversion import InversionError, InversionWarning

from .calls import NAMES, OWNERS, M, N, arguments, assert_same, contents, find, values, variants

PAIRED = {N: "stations", M: "layers", 2: "pairs"}
"""The arguments of the sweeps have these lengths only where they are paired with each other."""


def labelled(value):
    if isinstance(value, tuple):
        return tuple(map(labelled, value))
    if not isinstance(value, np.ndarray):
        return value
    axes = [[f"{PAIRED.get(size)} {place}" for place in range(size)] for size in value.shape]
    return pd.Series(value, *axes) if value.ndim == 1 else pd.DataFrame(value, *axes)


def reorderings(value):
    """The same labelled values with one axis reversed, and the length of that axis."""
    if isinstance(value, tuple):
        yield from (((other, value[1]), size) for other, size in reorderings(value[0]))
        yield from (((value[0], other), size) for other, size in reorderings(value[1]))
    if isinstance(value, pd.Series | pd.DataFrame):
        yield value.iloc[::-1], len(value)
    if isinstance(value, pd.DataFrame):
        yield value.iloc[:, ::-1], value.shape[1]


@pytest.mark.parametrize("name", NAMES)
def test_labels_in_one_order_change_nothing_and_in_two_are_refused(name):
    known = {key: labelled(value) for key, value in values().items()}
    from_owner = [N, M] if name.partition(".")[0] in OWNERS and "." in name and name != "Problem.from_rays" else []
    for extra in variants(name):
        plain = arguments(name, extra)
        given = {key: labelled(value) for key, value in plain.items()}
        assert_same(contents(find(name, known)(**given)), contents(find(name)(**plain)), str(extra))
        sizes = from_owner + [size for value in given.values() for _, size in reorderings(value)]
        for key, value in given.items():
            for other, size in reorderings(value):
                if size in PAIRED and sizes.count(size) > 1:
                    with pytest.raises(InversionError) as caught:
                        find(name, known)(**given | {key: other})
                    assert caught.value.kind == "label_order" and key in str(caught.value)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(3),
        pd.date_range("2020-01-01", periods=3),
        pd.Index([1.5, np.nan, 2.5]),
        pd.Index(["a", "a", "b"]),
        pd.CategoricalIndex(["a", "b", "c"]),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
)
def test_every_kind_of_index(index):
    series = pd.Series([1.0, 2, 4], index)
    assert inversion.distance(series, series.copy()) == 0
    with pytest.raises(InversionError, match="another order"):
        inversion.distance(series, series.iloc[::-1])


def test_the_rows_and_the_columns_of_a_square_matrix_are_not_compared():
    G, d = pd.DataFrame([[2.0, 0], [0, 4]]).iloc[::-1], pd.Series([2.0, 8]).iloc[::-1]
    assert inversion.cgls(G, d, start=pd.Series([0.0, 0])).model == pytest.approx([1, 2])


def test_labels_that_only_overlap_are_a_warning():
    with pytest.warns(InversionWarning) as caught:
        inversion.distance(pd.Series([1, 2], ["a", "b"]), pd.Series([2, 3], ["b", "c"]))
    assert caught[0].message.args[0].kind == "label_overlap" and caught[0].filename == __file__


def test_a_result_remembers_its_labels():
    known = {key: labelled(value) for key, value in values().items()}
    fit = inversion.Tikhonov(known["G"], known["d"]).solve(0.5)
    with pytest.raises(InversionError, match="another order"):
        inversion.simulate(fit, known["sigma"].iloc[::-1])
