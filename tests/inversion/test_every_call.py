"""What holds for every public function and method. calls.py says how each is called."""

import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from inversion import InversionError

from .calls import NAMES, arguments, arrays, assert_same, contents, find, parameters, variants

MATRICES = ("G", "operator", "total_variation", "covariance", "prior_covariance", "at", "equality")
MATRIX_ARGUMENTS = [
    (name, key) for name in NAMES for key in MATRICES if key in parameters(name) and arguments(name, key)
]


def untidy(matrix, dtype):
    """CSR with every entry split in two, and the columns in falling order."""
    tidy = sparse.csr_array(matrix[:, ::-1])
    data = np.column_stack([tidy.data + 1, -np.ones(tidy.nnz)]).ravel().astype(dtype)
    columns = np.repeat(matrix.shape[1] - 1 - tidy.indices, 2)
    return sparse.csr_array((data, columns, 2 * tidy.indptr), shape=matrix.shape)


FORMATS = {
    **{
        f"{name}_{style}": getattr(sparse, f"{name}_{style}")
        for name in ("csr", "csc", "coo", "bsr", "dia", "lil", "dok")
        for style in ("array", "matrix")
    },
    "untidy csr": lambda matrix: untidy(matrix, float),
    "untidy single csr": lambda matrix: untidy(matrix, "f4"),
    "untidy whole csc": lambda matrix: untidy(matrix.T, int).T,
    "coo with duplicates": lambda matrix: untidy(matrix, float).tocoo(),
    "Fortran order": lambda matrix: np.array(matrix, order="F"),
    "nothing masked": lambda matrix: np.ma.array(matrix, mask=False),
}


def changed(given, key, change):
    """The arguments with one changed. Of a pair, that is the first part."""
    if isinstance(given[key], tuple):
        return given | {key: (change(given[key][0]), given[key][1])}
    return given | {key: change(given[key])}


def check_inputs_are_left_alone(name, given, expected, where):
    """One call with read-only inputs, which are then spoilt before anything is read from the result."""
    before = [array.copy() for array in arrays(given)]
    for array in arrays(given):
        array.flags.writeable = False
    result = find(name)(**given)
    for array, original in zip(arrays(given), before, strict=True):
        assert_array_equal(array, original, err_msg=where)
        if isinstance(array.base, np.ndarray):
            array.base.flags.writeable = True
        array.flags.writeable = True
        array[...] = 0
    assert_same(contents(result), expected, where)


@pytest.mark.parametrize("name", NAMES)
def test_inputs_may_be_read_only_and_are_neither_changed_nor_kept(name):
    for extra in variants(name):
        given = arguments(name, extra)
        expected = contents(find(name)(**given))
        assert_same(dict(enumerate(arrays(given))), dict(enumerate(arrays(arguments(name, extra)))), str(extra))
        check_inputs_are_left_alone(name, arguments(name, extra), expected, str(extra))


@pytest.mark.parametrize("name", NAMES)
def test_results_pickle_before_and_after_their_lazy_fields_are_read(name):
    for extra in variants(name):
        result = find(name)(**arguments(name, extra))
        fresh = pickle.dumps(result)
        expected = contents(result)
        assert_same(contents(pickle.loads(fresh)), expected, str(extra))
        assert_same(contents(pickle.loads(pickle.dumps(result))), expected, str(extra))


@pytest.mark.parametrize(("name", "key"), MATRIX_ARGUMENTS)
def test_a_matrix_may_come_in_any_format(name, key):
    expected = contents(find(name)(**arguments(name, key)))
    for label, form in FORMATS.items():
        check_inputs_are_left_alone(name, changed(arguments(name, key), key, form), expected, label)


def with_one(array, value):
    spoilt = array.astype(type(value))
    spoilt.flat[-1] = value
    return spoilt


def last_masked(array):
    return np.ma.array(array, mask=with_one(np.zeros(array.shape), True))


SPOILT = {
    "masked": (last_masked, "masked"),
    "list of masked": (lambda array: list(last_masked(array)), "masked"),
    "NaN": (lambda array: with_one(array, np.nan), None),
    "complex": (lambda array: with_one(array, 1j), "not_real"),
    "text": (lambda array: np.full(array.shape, "many"), "not_numbers"),
    "three axes": (lambda array: np.ones((2, 3, 5)), None),
    "empty": (lambda array: array[:0], None),
}
"""Ways to spoil an array, each with the kind of error that names its cause."""

ANY_ARRAY = {"periods": ("empty",), "steps": ("empty",), "slowness": ("NaN", "three axes", "empty"), "std": ("NaN",)}
"""`velocity` works entry by entry, and a curve needs no periods or steps."""


ANY_LENGTH = (
    "periods",
    "steps",
    "G",
    "x_edges",
    "z_edges",
    "first",
    "second",
    "values",
    "coefficients",
    "grid",
    "a",
    "slowness",
    "surface",
)


def shortened(array):
    return array[..., :-1]


def fault_of(name, given, key, kind=None):
    """What is wrong with the answer to a call whose argument `key` is bad; None when it is refused properly."""
    try:
        find(name)(**given)
    except InversionError as error:
        named = re.search(rf"(?<!\w){key}(?!\w)", str(error))
        same = pickle.loads(pickle.dumps(error))
        if named and error.kind and kind in (None, error.kind) and (str(same), same.kind) == (str(error), error.kind):
            return None
        return f"{error.kind}: {error}"
    except Exception as error:
        return repr(error)
    return "accepted"


@pytest.mark.parametrize("name", NAMES)
def test_a_wrong_argument_is_refused_under_its_own_name(name):
    faults = {}
    for key in parameters(name):
        given = arguments(name, key) or arguments(name)
        if key == "equality_weight":
            given = arguments(name, "through" if "through" in parameters(name) else "equality")
        faults[key, "an object"] = fault_of(name, given | {key: object()}, key)
        if parameters(name)[key] and key not in ("truth", "model", "sigma") and name != "Table.sigma":
            faults[key, "None"] = fault_of(name, given | {key: None}, key)
        default = given.get(key)
        if isinstance(default, int | float):
            for wrong in (np.nan, -7, "1", [1, 2], np.ma.masked):
                faults[key, str(wrong)] = fault_of(name, given | {key: wrong}, key)
        elif any(True for _ in arrays(default)):
            for label, (spoil, kind) in SPOILT.items():
                if label not in ANY_ARRAY.get(key, ()):
                    faults[key, label] = fault_of(name, changed(given, key, spoil), key, kind)
            if key not in ANY_LENGTH and name not in (
                "correlated",
                "basis",
                "convolution",
                "depth_matrix",
                "discretise",
            ):
                faults[key, "too short"] = fault_of(name, changed(given, key, shortened), key)
    found = [f"{name}, {case}: {fault}" for case, fault in faults.items() if fault]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(("name", "key"), MATRIX_ARGUMENTS)
def test_an_operator_works_like_its_matrix_or_is_refused_as_an_operator(name, key):
    given = changed(arguments(name, key), key, aslinearoperator)
    fault = fault_of(name, given, key, "operator")
    assert fault in (None, "accepted")
    if fault == "accepted":
        results = [find(name)(**one) for one in (given, arguments(name, key))]
        found, expected = (result.solve(0.5) if hasattr(result, "solve") else result for result in results)
        assert_same(found.model, expected.model, key)
