"""What holds for every estimator."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import inversion

ESTIMATORS = {
    "least_squares": lambda G, d, a, b: inversion.least_squares(G, d),
    "constrained": lambda G, d, a, b: inversion.least_squares(G, d, equality=(np.ones(5), b / a)),
    "bounded": lambda G, d, a, b: inversion.least_squares(G, d, bounds=(0, None)),
    "minimum_length": lambda G, d, a, b: inversion.minimum_length(G[:3], d[:3]),
    "svd": lambda G, d, a, b: inversion.svd(G).solve(d, 3),
    "tikhonov": lambda G, d, a, b: inversion.Tikhonov(G, d, operator=inversion.derivative(5, 1)).solve(a),
    "variation": lambda G, d, a, b: inversion.Tikhonov(G, d).solve(
        0, total_variation=a * b * inversion.derivative(5, 1) / 9
    ),
    **{f"L{p}": lambda G, d, a, b, p=p: inversion.lp_fit(G, d, p) for p in (1, 1.5, 4, np.inf)},
    **{
        name: lambda G, d, a, b, name=name: getattr(inversion, name)(G, d, 3)
        for name in ("kaczmarz", "art", "sirt", "classic_sirt", "landweber", "cimmino", "cgls", "lsqr")
    },
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_units_and_storage_do_not_matter_and_inputs_stay_as_they_were(random, name):
    G, d = random.random((12, 5)), random.normal(size=12)
    expected = ESTIMATORS[name](G, d, 1, 1).model
    for a, b in ((1e9, 1), (1e-9, 1), (1, 1e9), (1e9, 1e-9)):
        for form in (np.asfortranarray, sparse.csr_matrix, np.ndarray.tolist):
            matrix, data = form(a * G), b * d
            assert_allclose(ESTIMATORS[name](matrix, data, a, b).model * a / b, expected, atol=1e-8)
            assert_array_equal(sparse.csr_array(matrix).toarray(), a * G)
            assert_array_equal(data, b * d)


@pytest.mark.parametrize(
    "solve", [inversion.least_squares, inversion.minimum_length, lambda G, d: inversion.svd(G).solve(d)]
)
def test_lazy_fields_ignore_later_changes_to_the_input(random, solve):
    G, d = random.random((6, 2)), random.random(6)
    expected, fit = G @ np.linalg.pinv(G), solve(G, d)
    G[:] = d[:] = 0
    assert_allclose(fit.data_resolution, expected)


def test_the_package_imports_no_user_interface():
    code = "import inversion, sys; print({'streamlit', 'altair'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
