"""What the estimators that factorise G have in common."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import aslinearoperator

from inversion import (
    InversionError,
    Tikhonov,
    correlated,
    derivative,
    describe,
    fit_polynomial,
    least_squares,
    lp_fit,
    minimum_length,
    misfit_surface,
    svd,
)

X = np.array([0.0, 1, 2, 4, 5, 7, 8, 9, 11, 12])
G = np.column_stack([X**0, X, X**2])
DATA = np.sin(X) + X / 3
SIGMA = np.array([1, 2, 0.5, 1, 3, 1, 0.2, 1, 2, 1])
SUM = (np.ones((1, 3)), np.ones(1))

LINEAR = {
    "least_squares": lambda G, d, **noise: least_squares(G, d, **noise),
    "exact": lambda G, d, **noise: least_squares(G, d, equality=SUM, **noise),
    "soft": lambda G, d, **noise: least_squares(G, d, equality=SUM, equality_weight=2, **noise),
    "pinned": lambda G, d, **noise: least_squares(G, d, bounds=([1, -9, -9], [1, 9, 9]), **noise),
    "polynomial": lambda G, d, **noise: fit_polynomial(G[:, 1], d, 2, **noise),
    "through": lambda G, d, **noise: fit_polynomial(G[:, 1], d, 2, through=(3, 1), **noise),
    "minimum_length": lambda G, d, **noise: minimum_length(G, d, **noise),
    "svd": lambda G, d, **noise: svd(G).solve(d, 2, **noise),
    "tikhonov": lambda G, d, **noise: Tikhonov(G, d, operator=derivative(3, 1), equality=SUM, **noise).solve(2),
    "truncate": lambda G, d, **noise: Tikhonov(G, d, **noise).truncate(2),
    "with_data": lambda G, d, **noise: Tikhonov(G, 0 * d).with_data(d, **noise).solve(2),
}
ESTIMATORS = LINEAR | {
    "bounded": lambda G, d, **noise: least_squares(G, d, bounds=(0.01, None), **noise),
    "variation": lambda G, d, **noise: Tikhonov(G, d, **noise).solve(1, total_variation=derivative(3, 1)),
    **{f"L{p}": lambda G, d, p=p, **noise: lp_fit(G, d, p, **noise) for p in (1, 1.5, 2, np.inf)},
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_sigma_weights_and_covariance_are_alike(name):
    expected = ESTIMATORS[name](G, DATA, sigma=SIGMA).model
    assert not np.allclose(ESTIMATORS[name](G, DATA).model, expected)
    assert_allclose(ESTIMATORS[name](G, DATA, weights=SIGMA**-2).model, expected, rtol=1e-9)
    assert_allclose(ESTIMATORS[name](G, DATA, covariance=np.diag(SIGMA**2)).model, expected, rtol=1e-9)


@pytest.mark.parametrize("name", [name for name in LINEAR if name not in ("polynomial", "through")] + ["L2"])
def test_correlated_errors_equal_the_whitened_problem(name):
    covariance = correlated(SIGMA, 0.6)
    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    fit, expected = (
        ESTIMATORS[name](G, DATA, covariance=covariance),
        ESTIMATORS[name](whiten @ G, whiten @ DATA, sigma=1),
    )
    assert_allclose(fit.model, expected.model, rtol=1e-9)
    if name in LINEAR:
        assert_allclose(fit.covariance, expected.covariance, atol=1e-12)
        assert_allclose(fit.data_resolution, G @ fit.generalised_inverse, atol=1e-12)


def test_other_norms_say_why_they_take_no_correlations():
    with pytest.raises(InversionError, match="square root of the covariance"):
        lp_fit(G, DATA, 1, covariance=correlated(SIGMA, 0.6))
    surface = misfit_surface(G[:, :2], DATA, [1], [2], 1, weights=SIGMA**-2)
    assert surface[0, 0] == pytest.approx(np.sum(np.abs(DATA - 1 - 2 * X) / SIGMA))


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("weight", [0, 1e-100])
def test_a_wild_datum_of_no_weight_is_still_predicted(name, weight):
    d, weights = np.where(X == 4, 1e20, DATA), np.where(X == 4, weight, 1.0)
    fit, without = ESTIMATORS[name](G, d, weights=weights), ESTIMATORS[name](G[X != 4], DATA[X != 4])
    assert_allclose(fit.model, without.model, rtol=1e-8)
    assert_allclose(fit.predicted, G @ without.model, rtol=1e-8)


def test_data_of_no_weight_play_no_part_in_the_rules(random):
    kernel, d = np.exp(-((np.arange(40)[:, None] - np.arange(30)) ** 2) / 9), random.normal(size=40)
    used = np.arange(40) % 5 > 0
    curves, expected = Tikhonov(kernel, d, weights=used).curves([0.1]), Tikhonov(kernel[used], d[used]).curves([0.1])
    assert_allclose([curves.gcv, curves.whiteness], [expected.gcv, expected.whiteness])


@pytest.mark.parametrize("name", ESTIMATORS)
def test_results_pickle_and_keep_nothing_of_read_only_inputs(name):
    inputs = G.copy(), DATA.copy(), SIGMA.copy()
    for array in inputs:
        array.flags.writeable = False
    fit, expected = ESTIMATORS[name](*inputs[:2], sigma=inputs[2]), ESTIMATORS[name](G, DATA, sigma=SIGMA)
    for array in inputs:
        array.flags.writeable = True
        array[:] = np.nan
    fields = ["model", "predicted", "residuals"]
    if name in LINEAR:
        fields += ["covariance", "model_resolution", "data_resolution", "standardised_residuals"]
    for copy in (pickle.loads(pickle.dumps(fit)), fit, pickle.loads(pickle.dumps(fit))):
        for field in fields:
            assert_allclose(getattr(copy, field), getattr(expected, field), atol=1e-12)


def test_families_and_their_other_results_pickle():
    values = np.array([0.1, 1.0])
    family, parts, line = Tikhonov(G, DATA, SIGMA), svd(G), fit_polynomial(X, DATA, 1)
    curves = family.curves(values)
    values[:] = 0
    assert_array_equal(curves.parameter, [0.1, 1])
    for result, read in [
        (family, lambda copy: copy.solve(1, bounds=(0.1, 1)).model),
        (curves, lambda copy: copy.gcv),
        (family.posterior(1), lambda copy: copy.sample(2)),
        (family.errors([1, 0, 0], curves), lambda copy: copy.bias),
        (family.choose("gcv"), lambda copy: copy.message.kind),
        (parts, lambda copy: copy.solve(DATA).std),
        (parts.verdict(DATA), lambda copy: copy.fit.kind),
        (parts.sensitivity(DATA), lambda copy: copy.random),
        (line, lambda copy: copy.predict([20]).std),
        (line.predict([20]), lambda copy: copy.confidence),
    ]:
        assert_array_equal(read(pickle.loads(pickle.dumps(result))), read(result))


FAMILY, PARTS, FIT = Tikhonov(G, DATA, SIGMA), svd(G), least_squares(G, DATA)
CALLS = [
    (least_squares, {"G": G, "d": DATA, "equality": SUM}, "sigma covariance weights noise equality_weight bounds"),
    (fit_polynomial, {"x": X, "d": DATA, "degree": 1}, "sigma intercept covariance weights noise through"),
    (lp_fit, {"G": G, "d": DATA, "p": 1}, "sigma covariance weights"),
    (misfit_surface, {"G": G[:, :2], "d": DATA, "first": [1], "second": [1]}, "p sigma covariance weights"),
    (minimum_length, {"G": G, "d": DATA}, "sigma operator reference covariance weights noise"),
    (Tikhonov, {"G": G, "d": DATA, "equality": SUM}, "sigma operator reference covariance weights equality_weight"),
    (svd, {"G": G}, "tolerance"),
    (describe, {"coefficients": [1]}, "most"),
    (FAMILY.with_data, {"d": DATA}, "sigma noise covariance weights"),
    (FAMILY.solve, {"damping": 1}, "bounds total_variation"),
    (FAMILY.truncate, {"count": 1}, ""),
    (FAMILY.curves, {}, "values truncation"),
    (FAMILY.models, {"curves": FAMILY.curves()}, ""),
    (FAMILY.choose, {"rule": "gcv"}, "truncation"),
    (FAMILY.errors, {"truth": 1, "curves": FAMILY.curves()}, ""),
    (FAMILY.best, {"truth": 1}, "truncation"),
    (FAMILY.trial, {"truth": 1}, "draws seed truncation"),
    (FAMILY.posterior, {"damping": 1}, ""),
    (FAMILY.posterior(1).sample, {"count": 1}, "seed"),
    (PARTS.solve, {"d": DATA}, "truncation noise sigma covariance weights"),
    (PARTS.sensitivity, {"d": DATA}, "truncation draws seed"),
    *((method, {"d": DATA}, "") for method in (PARTS.coefficients, PARTS.models, PARTS.unreachable, PARTS.verdict)),
    (PARTS.invisible, {"model": 1}, ""),
    (FIT.predict, {"at": G}, "level"),
    (FIT.propagate, {}, "sigma covariance"),
    (FIT.point_spread, {"index": 0}, ""),
]


@pytest.mark.parametrize(("function", "good", "optional"), CALLS, ids=[call[0].__name__ for call in CALLS])
def test_a_wrong_argument_is_refused_under_its_own_name(function, good, optional):
    for name in [*good, *optional.split()]:
        for wrong in ("wrong", np.nan, 1j, object(), np.ones((2, 2, 2)), np.ma.masked, aslinearoperator(G), []):
            with pytest.raises(InversionError) as caught:
                function(**good | {name: wrong})
            assert str(caught.value.values["name"]).startswith(name) and name in str(caught.value)


@pytest.mark.parametrize("name", [name for name in ESTIMATORS if name not in ("polynomial", "through")])
def test_the_real_cause_is_named(name):
    for matrix, kind in ((aslinearoperator(G), "operator"), (np.ma.masked_greater(G, 100), "masked")):
        with pytest.raises(InversionError) as caught:
            ESTIMATORS[name](matrix, DATA)
        assert caught.value.kind == kind
