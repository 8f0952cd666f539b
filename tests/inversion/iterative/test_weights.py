"""What each method does with the uncertainty of the data, and which misfit it minimises."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from inversion import (
    InversionError,
    art,
    cases,
    cgls,
    cimmino,
    classic_sirt,
    correlated,
    kaczmarz,
    landweber,
    lsqr,
    sirt,
)

METHODS = [kaczmarz, art, sirt, classic_sirt, landweber, cimmino, cgls, lsqr]
T3 = cases.four_by_four("T3").with_noise(0.3)


@pytest.mark.parametrize("method", METHODS)
def test_sigma_weights_and_a_diagonal_covariance_agree(random, method):
    sigma = random.uniform(0.5, 2, 32)
    expected = method(T3.G, T3.d, 40, sigma=sigma, discrepancy=True)
    for way in ({"weights": 4 / sigma**2, "noise": 2}, {"covariance": np.diag(sigma**2)}):
        run = method(T3.G, T3.d, 40, discrepancy=True, **way)
        assert_allclose(run.model, expected.model)
        assert_allclose(run.residual_norms / way.get("noise", 1), expected.residual_norms)


@pytest.mark.parametrize("method", METHODS)
def test_a_datum_of_weight_zero_might_as_well_not_be_there(random, method):
    weights, d = random.uniform(0.5, 2, 32), T3.d.copy()
    weights[[0, 7]], d[[0, 7]] = 0, 1e20
    used, options = weights > 0, {"noise": 0.6, "discrepancy": True}
    if method is cimmino:
        options["relaxation"] = 1
    run = method(T3.G, d, 30, weights=weights, **options)
    without = method(T3.G[used], d[used], 30, weights=weights[used], **options)
    assert_allclose(run.model, without.model)
    assert_allclose(run.residual_norms, without.residual_norms)


@pytest.mark.parametrize("method", [kaczmarz, sirt, landweber, cimmino, cgls, lsqr])
def test_correlated_errors_are_whitened(random, method):
    covariance = correlated(random.uniform(0.5, 2, 32), 0.6)
    L = np.linalg.cholesky(covariance)
    expected = method(np.linalg.solve(L, T3.G.toarray()), np.linalg.solve(L, T3.d), 5)
    run = method(T3.G, T3.d, 5, covariance=covariance)
    assert_allclose(run.model, expected.model)
    assert_allclose(run.residual_norms, expected.residual_norms)


@pytest.mark.parametrize("method", [art, classic_sirt])
def test_classic_methods_refuse_correlations(method):
    with pytest.raises(InversionError) as caught:
        method(T3.G, T3.d, covariance=correlated(np.ones(32), 0.5))
    assert caught.value.kind == "correlated_rays"


@pytest.mark.parametrize("method", [sirt, cimmino, landweber, cgls, lsqr])
@pytest.mark.parametrize("rank", [4, 2])
def test_the_misfit_that_is_minimised_and_the_model_that_is_chosen(random, method, rank):
    G = (
        random.normal(size=(15, rank))
        @ np.linalg.qr(random.normal(size=(4, rank)))[0].T
        * random.uniform(1, 3, (15, 1))
    )
    d, sigma, start = random.normal(size=15), random.uniform(0.5, 2, 15), random.normal(size=4)
    weights = {sirt: 1 / (sigma * abs(G).sum(axis=1)), cimmino: 1 / (G**2).sum(axis=1)}.get(method, 1 / sigma**2)
    costs = 1 / sigma @ abs(G) if method is sirt else np.ones(4)
    A = np.sqrt(weights)[:, None] * G / np.sqrt(costs)
    expected = start + np.linalg.pinv(A, rtol=1e-10) @ (np.sqrt(weights) * (d - G @ start)) / np.sqrt(costs)
    assert_allclose(method(G, d, 5000, sigma=sigma, start=start, tolerance=1e-9).model, expected, atol=1e-8)
