"""Seeded problems in mixed units, with very unequal errors and in every storage, against arithmetic in 700 digits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse

import inversion
from inversion import InversionError, Tikhonov, derivative, least_squares, lp_fit

from . import exact

FORMATS = [
    np.asarray,
    *(
        getattr(sparse, f"{name}_{kind}")
        for name in ("csr", "csc", "coo", "bsr", "dia", "dok", "lil")
        for kind in ("array", "matrix")
    ),
]


class Draw:
    """A problem with five parameters, whose sizes are 1/scale. The seed also picks the storage of its matrices."""

    def __init__(self, seed, rows, decades=6, rank=None):
        self.random = random = np.random.default_rng(seed)
        self.store = FORMATS[seed % len(FORMATS)]
        powers = random.permutation(np.r_[-decades, decades, random.uniform(-decades, decades, 3)])
        # Powers of two keep dependent columns exactly dependent.
        self.scale = 2.0 ** np.round(powers * np.log2(10))
        G = random.normal(size=(rows, 5))
        if rank:
            G = random.integers(1, 5, (rows, rank)) @ random.integers(-4, 5, (rank, 5))
        self.G, self.d = G * self.scale, random.normal(size=rows)
        self.sigma = 10 ** random.uniform(-5, 5, rows) if seed % 2 else np.ones(rows)
        H = random.normal(size=(2, 5))
        self.equality = H * self.scale, H @ random.uniform(0.1, 0.3, 5)
        self.bounds = (
            np.array([0, 0, -np.inf, 0, 0]) / self.scale,
            np.array([0.4, np.inf, 0.4, np.inf, 0.4]) / self.scale,
        )
        self.slopes = derivative(np.cumsum(random.uniform(0.1, 10, 5)), 1).toarray()
        self.D = [np.eye(5), self.slopes, self.slopes * self.scale][seed % 3]

    def agree(self, model, expected, digits=9):
        size = np.abs(expected * self.scale).max()
        assert_allclose(model * self.scale, expected * self.scale, rtol=0, atol=10.0**-digits * size)


@pytest.mark.parametrize("seed", range(15))
def test_least_squares(seed):
    p = Draw(seed, 8, decades=[6, 9][seed % 2])
    G, stored = p.store(p.G), (p.store(p.equality[0]), p.equality[1])
    p.agree(least_squares(G, p.d, p.sigma).model, exact.minimise(p.G, p.d, p.sigma)[0], 12)
    for bounds in (None, p.bounds):
        fit = least_squares(G, p.d, p.sigma, equality=stored, bounds=bounds)
        model, multipliers = exact.minimise(p.G, p.d, p.sigma, equality=p.equality, bounds=bounds)
        p.agree(fit.model, model)
        assert_allclose(fit.multipliers, multipliers, rtol=1e-6)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(("rows", "rank"), [(8, None), (3, None), (7, 3)])
def test_tikhonov(seed, rows, rank):
    p = Draw(seed, rows, rank=rank)
    reference = p.random.normal(size=5) / p.scale
    family = Tikhonov(p.store(p.G), p.d, p.sigma, p.store(p.D), reference)
    for damping in (0, 1e-6, 1):
        p.agree(family.solve(damping).model, exact.minimise(p.G, p.d, p.sigma, damping, p.D, reference)[0])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("decades", [0, 6, 9])
def test_tikhonov_with_exact_constraints(seed, decades):
    p = Draw(seed, [8, 2][seed // 6], decades)
    family = Tikhonov(p.store(p.G), p.d, p.sigma, p.store(p.D), equality=p.equality)
    for damping in (1e-3, 30):
        fit = family.solve(damping)
        model, multipliers = exact.minimise(p.G, p.d, p.sigma, damping, p.D, equality=p.equality)
        p.agree(fit.model, model, 8)
        assert_allclose(fit.multipliers, multipliers, atol=1e-6 * np.abs(multipliers).max())


@pytest.mark.parametrize("seed", range(24))
def test_tikhonov_with_bounds_and_total_variation(seed):
    p = Draw(seed, [7, 3][seed // 12], rank=[None, 3][seed // 6 % 2])
    equality = p.equality if seed % 5 == 0 else None
    family, T = Tikhonov(p.store(p.G), p.d, p.sigma, p.D, equality=equality), p.slopes * p.scale
    damping = [0, 1e-9, 0, 0.5][seed % 4]
    for bounds, variation in ((p.bounds, None), (None, T), (p.bounds, T)):
        fit = family.solve(damping, bounds=bounds, total_variation=None if variation is None else p.store(T))
        model = exact.minimise(p.G, p.d, p.sigma, damping, p.D, 0, equality, bounds, variation)[0]
        assert_allclose(fit.model * p.scale, model * p.scale, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("seed", range(15))
def test_the_svd_keeps_the_digits_of_small_columns(seed):
    p = Draw(seed, [8, 3][seed % 2], decades=6 - 4 * (seed % 2))
    p.agree(inversion.svd(p.store(p.G)).solve(p.d).model, exact.minimise(p.G, p.d)[0])


@pytest.mark.parametrize("weight", [1e4, 1e10, 1e16, 1e30])
def test_a_heavy_soft_constraint_loses_nothing(weight):
    p = Draw(1, 8, decades=0)
    G, d, sigma = np.vstack([p.G, p.equality[0]]), np.r_[p.d, p.equality[1]], np.r_[np.ones(8), [1 / weight] * 2]
    soft = {"equality": p.equality, "equality_weight": weight}
    p.agree(least_squares(p.G, p.d, **soft).model, exact.minimise(G, d, sigma)[0], 12)
    p.agree(least_squares(G, d, sigma).model, exact.minimise(G, d, sigma)[0], 12)
    p.agree(Tikhonov(p.G, p.d, operator=p.D, **soft).solve(0.7).model, exact.minimise(G, d, sigma, 0.7, p.D)[0], 11)


@pytest.mark.parametrize("seed", range(15))
def test_l1_and_minimax_against_a_plain_programme(seed):
    p = Draw(seed, 12)
    sigma = p.sigma**0.4
    A, b = p.G / p.scale / sigma[:, None], p.d / sigma
    for order, slack in ((1, np.eye(12)), (np.inf, np.ones((12, 1)))):
        cost = np.r_[np.zeros(5), np.ones(slack.shape[1])]
        best = optimize.linprog(cost, np.block([[A, -slack], [-A, -slack]]), np.r_[b, -b], bounds=(None, None))
        p.agree(lp_fit(p.store(p.G), p.d, order, sigma).model, best.x[:5] / p.scale, 7)


@pytest.mark.parametrize("seed", range(40))
def test_least_squares_answers_exactly_when_the_bounds_leave_one_model(seed):
    random = np.random.default_rng(seed)
    G = (random.integers(-2, 3, (4, 3)) @ random.integers(-2, 3, (3, 4 + seed % 2))).astype(float)
    columns, scale = G.shape[1], 10 ** random.uniform(-6, 6, G.shape[1])
    high = random.choice([0, 1, np.inf], columns, p=[0.1, 0.4, 0.5])
    d = G @ np.minimum(random.integers(0, 2, columns), high) if seed % 4 < 2 else 3 * random.normal(size=4)
    model = exact.minimise(G, d, bounds=(0, high))[0]

    probe, limits = random.normal(size=columns), np.column_stack([np.zeros(columns), high])
    least, most = (optimize.linprog(sign * probe, A_eq=G, b_eq=G @ model, bounds=limits) for sign in (1, -1))
    if least.success and most.success and abs(least.fun + most.fun) < 1e-7:
        assert_allclose(least_squares(G * scale, d, bounds=(0, high / scale)).model * scale, model, atol=1e-9)
    else:
        with pytest.raises(InversionError, match="not unique"):
            least_squares(G * scale, d, bounds=(0, high / scale))
