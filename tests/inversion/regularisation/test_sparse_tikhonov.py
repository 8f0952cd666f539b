import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, spsolve

from inversion import (
    Caution,
    Estimate,
    Grid,
    InversionError,
    InversionWarning,
    SparseTikhonov,
    Tikhonov,
    cases,
    derivative,
    penalty,
)
from inversion._regularisation.large import projection
from inversion._regularisation.large.penalties import root_of

from .sparse_cases import PENALTIES, crosshole, distance, exact, kinds, system, uneven


def test_the_sparse_family_meets_the_discrepancy_and_the_stacked_system():
    problem = cases.survey(shape=(10, 12)).with_noise(0.3)
    D = derivative(problem.grid, 1)
    family = SparseTikhonov(problem.G, problem.d, 0.3, D, 0.5, tolerance=1e-10)
    damping = family.choose("discrepancy").value
    A = np.vstack([problem.G.toarray() / 0.3, damping * D.toarray()])
    expected = np.linalg.lstsq(A, np.r_[problem.d / 0.3, np.zeros(D.shape[0])])[0]
    assert_allclose(family.solve(damping).model, expected, atol=1e-7)
    assert np.sum((problem.G @ expected - problem.d) ** 2) / 0.09 == pytest.approx(256, rel=1e-4)


@pytest.mark.parametrize("surer", [1e3, 1e6])
def test_one_very_sure_datum(surer):
    problem, D = crosshole()
    sigma = np.r_[0.3 / surer, np.full(255, 0.3)]
    family = SparseTikhonov(problem.G, problem.d, sigma, D)
    fit = family.solve(10)
    A = np.vstack([problem.G.toarray() / sigma[:, None], 10 * D.toarray()])
    expected = np.linalg.lstsq(A, np.r_[problem.d / sigma, np.zeros(D.shape[0])])[0]
    assert isinstance(fit, Estimate) and not fit.notes
    assert fit.chi2 == pytest.approx(31.79, abs=0.005)
    assert_allclose(fit.model, expected, atol=1e-7)
    assert family.solve(family.choose("discrepancy").value).chi2 == pytest.approx(256, rel=1e-5)


@pytest.mark.parametrize("surer", [1e14, 1e20])
def test_a_datum_that_drowns_the_others_is_reported(surer):
    problem, D = crosshole()
    for operator in (D, None):
        family = SparseTikhonov(problem.G, problem.d, np.r_[0.3 / surer, np.full(255, 0.3)], operator)
        assert kinds(family.solve(10).notes) == ["rounding"]
        assert family.choose("discrepancy").message.kind == "rounding"


@pytest.mark.parametrize("name", PENALTIES)
@pytest.mark.parametrize("scaled", ["nothing", "sigma", "units", "G"])
def test_right_or_says_so(name, scaled, monkeypatch):
    random = np.random.default_rng([list(PENALTIES).index(name), len(scaled)])
    monkeypatch.setattr(projection, "ROOM", random.choice([2**21, 64]))
    grid = uneven(random, 4, 3) if random.random() < 0.5 else Grid(np.arange(5), 0.3 * np.arange(4))
    rows = int(random.choice([10, 25]))
    (G, d), D = system(random, rows, 12), PENALTIES[name](grid, random).toarray()
    sigma = 10 ** random.uniform(-3, 3, rows) if scaled in ("sigma", "units") else np.ones(rows)
    scales = 10 ** random.uniform(-6, 6, 12) if scaled in ("units", "G") else np.ones(12)
    units = scales if scaled == "units" else np.ones(12)
    family = SparseTikhonov(G * scales, d, sigma, D * units)
    for damping in (0, 1e-3, 3):
        fit = family.solve(damping)
        expected = exact(G * scales / sigma[:, None], d / sigma, D * units, damping)
        if fit.notes:
            # Without damping, D no longer tells the units. Whether rounding then tips it depends on the processor.
            assert (scaled, damping) in [("G", 0), ("G", 1e-3), ("units", 0)] and kinds(fit.notes) == ["rounding"]
        else:
            assert distance(fit.model, expected) < 1e-6
            assert distance(fit.model * units, expected * units) < 1e-6


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-8])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_the_tolerance_bounds_the_error_of_the_model(tolerance, order):
    problem = cases.survey("four-sided", "blobs", (20, 24), sensors=12).with_noise(0.3)
    D = derivative(problem.grid, order)
    family = SparseTikhonov(problem.G, problem.d, 0.3, D, 0.5, tolerance=tolerance)
    dense = Tikhonov(problem.G, problem.d, 0.3, D, 0.5)
    for damping in (3000, 300, 30):
        fit = family.solve(damping)
        assert not fit.notes and distance(fit.model - 0.5, dense.solve(damping).model - 0.5) < tolerance


def test_each_damping_is_judged_on_its_own():
    problem, D = crosshole()
    family = SparseTikhonov(problem.G, problem.d, 0.3, D, iterations=30)
    assert not family.solve(2000).notes
    for damping in (10, 0):
        (note,) = family.solve(damping).notes
        assert isinstance(note, Caution) and note.kind == "not_converged" and note.values["steps"] == 30
    assert kinds(SparseTikhonov(problem.G, problem.d, iterations=0).solve(1).notes) == ["not_converged"]


def test_data_with_nothing_to_damp():
    problem, D = crosshole()
    for level in (0.0, 0.5):
        family = SparseTikhonov(problem.G, problem.G @ np.full(256, level), 0.3, D)
        assert_allclose(family.solve(1).model, level, atol=1e-13)
        assert not family.solve(0).notes and family.choose("gcv").message.kind == "prior_fits_best"
    assert_array_equal(SparseTikhonov(np.zeros((2, 3)), [1, 2], reference=4).solve(0).model, 4)
    assert_allclose(SparseTikhonov(np.eye(2), [1, 2], operator=np.zeros((1, 2))).solve(5).model, [1, 2])


@pytest.mark.parametrize("factor", [1e-60, 1e60])
def test_units_do_not_matter(factor):
    problem, D = crosshole((8, 8), 8)
    expected = Tikhonov(problem.G, problem.d, 0.3, D).solve(100).model
    fit = SparseTikhonov(problem.G * factor, problem.d, 0.3, D).solve(100 * factor)
    assert not fit.notes and distance(fit.model * factor, expected) < 1e-6


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia", "matrix", "dense", "operator"])
def test_every_format(form):
    random = np.random.default_rng(3)
    (G, d), D, H = system(random, 9, 12), penalty(uneven(random, 3, 4), steepness=1), np.eye(2, 12)
    special = {"matrix": sparse.coo_matrix, "dense": lambda M: M.toarray(), "operator": aslinearoperator}
    convert = special.get(form, lambda M: M.asformat(form))
    G_as, D_as, H_as = (convert(sparse.csr_array(M)) for M in (G, D, H))
    fit = SparseTikhonov(G_as, d, None, D_as, equality=(H_as, [1, 2]), equality_weight=3).solve(0.5)
    assert distance(fit.model, exact(np.vstack([G, 3 * H]), np.r_[d, 3, 6], D.toarray(), 0.5)) < 1e-6


@pytest.mark.parametrize("way", ["sigma", "weights", "covariance", "noise"])
@pytest.mark.parametrize("rows", [12, 40])
def test_it_stands_in_for_the_dense_family(way, rows, monkeypatch):
    monkeypatch.setattr(projection, "ROOM", 100)
    random = np.random.default_rng(rows)
    (G, d), mixing = system(random, rows, 20), random.normal(size=(rows, rows))
    given = {
        "sigma": random.uniform(0.1, 2, rows),
        "weights": np.r_[0, random.uniform(0.1, 2, rows - 1)],
        "covariance": mixing @ mixing.T + np.eye(rows),
        "noise": 0.4,
    }
    if way == "weights":
        d[0] = 1e20
    options = {way: given[way], "equality": (np.ones(20), 3.0), "equality_weight": 2.0}
    options |= {"operator": derivative(20, 1), "reference": np.arange(20) / 9}
    ours, dense = SparseTikhonov(G, d, **options), Tikhonov(G, d, **options)
    fit, expected = ours.solve(0.7), dense.solve(0.7)
    assert_allclose([*fit.model, fit.chi2], [*expected.model, expected.chi2], rtol=1e-5, atol=1e-6)
    assert_allclose(fit.point_spread(3), expected.point_spread(3), atol=1e-6)
    maps = fit.sample_maps(40)
    assert_allclose([maps.resolution_diagonal, maps.std], [expected.resolution_diagonal, expected.std], rtol=1e-5)
    assert not maps.std_error.any() and not maps.resolution_error.any()
    curves, others = ours.curves([0.1, 1, 10]), dense.curves([0.1, 1, 10])
    for name in ("parameter", "misfit", "penalty", "gcv", "whiteness"):
        assert_allclose(getattr(curves, name), getattr(others, name), rtol=1e-5)
    assert_allclose(ours.models(curves), dense.models(others), atol=1e-5)
    assert_allclose(ours.errors(np.ones(20), curves).bias, dense.errors(np.ones(20), others).bias, rtol=1e-5)
    for change in ({}, {"sigma": 0.2}, {"sigma": np.linspace(1, 2, rows)}):
        new = random.normal(size=rows)
        fit, expected = (family.with_data(new, **change).solve(0.7) for family in (ours, dense))
        assert_allclose([*fit.model, fit.chi2], [*expected.model, expected.chi2], rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("name", ["first", "second", "mixed", "down", "across"])
def test_penalties_on_a_grid_need_no_factorisation(name):
    random = np.random.default_rng(0)
    for grid in (uneven(random, 30, 17), Grid(np.linspace(0, 1, 31), np.linspace(0, 7, 18))):
        D = penalty(grid, steepness=1) if name == "first" else PENALTIES[name](grid, random)
        assert type(root_of(D)).__name__ == "Separable"


def by_transform(shape):
    """A penalty whose matrix is full, and that matrix."""
    size, weights = np.prod(shape), np.r_[0, np.linspace(1, 3, np.prod(shape) - 1)]
    operator = LinearOperator(
        (size, size), lambda m: weights * fft.dct(m, norm="ortho"), lambda y: fft.idct(weights * y, norm="ortho")
    )
    return operator, sparse.csr_array(weights[:, None] * fft.dct(np.eye(size), norm="ortho", axis=0))


@pytest.mark.parametrize("name", ["faulted", "statics", "operator", "full operator", "mean"])
def test_any_penalty_on_a_larger_grid(name):
    problem, D = crosshole((33, 34), 8)
    G, given = problem.G, None
    if name == "faulted":
        ties = np.random.default_rng(0).choice([0, 1, 3], D.shape[0], p=[0.05, 0.6, 0.35])
        D = sparse.diags_array(ties.astype(float)) @ D
    elif name == "statics":
        G = sparse.hstack([G, np.eye(64, 5)])
        D = sparse.hstack([D, sparse.csr_array((D.shape[0], 5))])
    elif name == "mean":
        D = sparse.vstack([D, np.full((1, D.shape[1]), 1e-3)])
    elif name == "operator":
        given = aslinearoperator(D)
    else:
        given, D = by_transform((33, 34))
    fit = SparseTikhonov(G, problem.d, 0.3, D if given is None else given).solve(50)
    G, D = G.toarray(), D.toarray()
    expected = np.linalg.solve(G.T @ G / 0.09 + 2500 * D.T @ D, G.T @ problem.d / 0.09)
    assert not fit.notes and distance(fit.model, expected) < 1e-6


def test_a_long_profile_with_second_differences():
    size, random = 5000, np.random.default_rng(0)
    G, D = sparse.eye_array(size, format="csr")[::125], derivative(size, 2)
    d = np.sin(np.arange(40) / 5) + 0.1 * random.normal(size=40)
    stacked = sparse.vstack([G, 1e3 * D])
    augmented = sparse.block_array([[sparse.eye_array(stacked.shape[0]), stacked], [stacked.T, None]], format="csc")
    expected = spsolve(augmented, np.r_[d, np.zeros(2 * size - 2)])[-size:]
    fit = SparseTikhonov(G, d, operator=D).solve(1e3)
    assert not fit.notes and distance(fit.model, expected) < 1e-6


@pytest.mark.parametrize("options", [{"order": 1, "weights": (0, 1)}, {"order": 2}])
def test_a_shared_null_space_gives_the_shortest_model_and_a_caution(options):
    problem = crosshole()[0]
    D = derivative(problem.grid, **options)
    fit = SparseTikhonov(problem.G, problem.d, None, D).solve(30)
    A = np.vstack([problem.G.toarray(), 30 * D.toarray()])
    assert kinds(fit.notes) == ["shared_null_space"]
    assert_allclose(fit.model, np.linalg.lstsq(A, np.r_[problem.d, np.zeros(D.shape[0])], rcond=1e-11)[0], atol=1e-6)


def test_an_answer_depends_neither_on_earlier_calls_nor_on_other_threads():
    problem, D = crosshole()
    dampings = [3000, 5, 300, 50, 1000, 0.1, 20, 500]
    alone = [SparseTikhonov(problem.G, problem.d, 0.3, D).solve(damping).model for damping in dampings]
    family = SparseTikhonov(problem.G, problem.d, 0.3, D)
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal([fit.model for fit in pool.map(family.solve, dampings)], alone)


@pytest.mark.parametrize("cut", [0, 7])
def test_everything_pickles(cut):
    problem, D = crosshole((8, 8), 8)
    family = SparseTikhonov(problem.G, problem.d, 0.3, D[cut:])
    fit, curves, choice = family.solve(100), family.curves(), family.choose("gcv")
    misfit = curves.misfit
    copies = pickle.loads(pickle.dumps((family, fit, curves, choice, fit.sample_maps(8))))
    assert_array_equal(copies[2].whiteness, curves.whiteness)
    assert_array_equal(copies[2].misfit, misfit)
    assert_allclose(copies[0].solve(100).model, fit.model, rtol=1e-9)
    assert_allclose(copies[1].point_spread(5), fit.point_spread(5), atol=1e-9)
    assert copies[3] == choice


def test_an_estimate_pickles_without_an_operator_that_does_not():
    fit = SparseTikhonov(LinearOperator((2, 2), lambda m: 2 * m, lambda y: 2 * y), [5.0, 10.0]).solve(1)
    copy = pickle.loads(pickle.dumps(fit))
    assert_allclose(copy.model, [2, 4])
    with pytest.raises(InversionError) as caught:
        copy.point_spread(0)
    assert caught.value.kind == "operator_lost"
    assert_allclose(fit.point_spread(0), [0.8, 0])


@pytest.mark.parametrize("convert", [np.array, sparse.csr_array])
def test_inputs_are_neither_changed_nor_kept(convert):
    random = np.random.default_rng(1)
    G, d = system(random, 9, 6)
    matrices = [convert(values) for values in (G, derivative(6, 1).toarray(), np.eye(1, 6))]
    vectors = [d, np.full(9, 0.5), np.ones(6), np.ones(1)]
    arrays = [M.data if sparse.issparse(M) else M for M in matrices] + vectors

    def build():
        G, D, H = matrices
        return SparseTikhonov(G, d, vectors[1], D, vectors[2], equality=(H, vectors[3]), equality_weight=2)

    for array in arrays:
        array.flags.writeable = False
    expected, family = build().solve(1, bounds=(0, 1)), build()
    for array in arrays:
        array.flags.writeable = True
        array *= 3
    fit = family.solve(1, bounds=(0, 1))
    assert_array_equal(np.r_[fit.model, fit.residuals], np.r_[expected.model, expected.residuals])


def test_the_long_basis_is_not_kept():
    size = 2**17
    G = sparse.random_array((150, size), density=1e-3, rng=0) * np.geomspace(1, 1e-3, 150)[:, None]
    tracemalloc.start()
    fit = SparseTikhonov(G, np.ones(150)).solve(1e-3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    gram = (G @ G.T).toarray()
    assert distance(fit.model, G.T @ np.linalg.solve(gram + 1e-6 * np.eye(150), np.ones(150))) < 1e-6
    assert fit.steps > 100 and peak < 50 * 8 * size


def test_a_wrong_transpose_is_noticed():
    G = np.array([[1.0, 2.0], [0.0, 1.0]])
    with pytest.warns(InversionWarning) as caught:
        SparseTikhonov(LinearOperator((2, 2), lambda m: G @ m, lambda y: G @ y), [1, 2])
    assert caught[0].message.args[0].kind == "wrong_transpose"


def test_labels_in_another_order_are_refused():
    G, d = pd.DataFrame(np.eye(2), index=["a", "b"]), pd.Series([1.0, 2.0], index=["a", "b"])
    for call in (lambda: SparseTikhonov(G, d[::-1]), lambda: SparseTikhonov(G, d).with_data(d[::-1])):
        with pytest.raises(InversionError) as caught:
            call()
        assert caught.value.kind == "label_order"


MASKED = np.ma.masked_array([1.0, 2.0], [False, True])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("G", [1.0, 2.0]),
        ("G", "text"),
        ("G", LinearOperator((2, 2), lambda m: m)),
        ("G", LinearOperator((2, 2), lambda m: m * np.nan, lambda y: y)),
        ("d", [1.0]),
        ("d", MASKED),
        ("sigma", -1),
        ("operator", np.eye(3)),
        ("operator", [[np.nan, 1]]),
        ("operator", aslinearoperator(np.eye(3))),
        ("operator", LinearOperator((2, 2), lambda m: m * np.nan, lambda y: y)),
        ("reference", [1, 2, 3]),
        ("covariance", np.eye(3)),
        ("weights", [1, -1]),
        ("noise", "1"),
        ("equality_weight", 1.0),
        ("tolerance", -1),
        ("iterations", 2.5),
        ("seed", -1),
    ],
)
def test_a_wrong_argument_is_named(name, value):
    with pytest.raises(InversionError) as caught:
        SparseTikhonov(**{"G": np.eye(2), "d": [1.0, 2.0], name: value}).solve(1)
    assert caught.value.values["name"] == name


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("damping", lambda family: family.solve(None)),
        ("bounds", lambda family: family.solve(1, bounds=(1, 0))),
        ("total_variation", lambda family: family.solve(1, total_variation=np.eye(3))),
        ("rule", lambda family: family.choose("best")),
        ("values", lambda family: family.curves([1, -1])),
        ("curves", lambda family: family.models([1.0])),
        ("truth", lambda family: family.best([1, 2, 3])),
        ("d", lambda family: family.with_data([1])),
        ("noise", lambda family: family.with_data([1, 2], noise=-1)),
        ("index", lambda family: family.solve(1).point_spread(2)),
        ("samples", lambda family: family.solve(1).sample_maps(0)),
        ("seed", lambda family: family.solve(1).sample_maps(seed=0.5)),
        ("equality_weight", lambda family: SparseTikhonov(np.eye(2), [1, 2], equality=([1, 1], 1))),
        ("equality", lambda family: SparseTikhonov(np.eye(2), [1, 2], equality=1, equality_weight=1)),
    ],
)
def test_a_wrong_argument_of_a_method_is_named(name, call):
    with pytest.raises(InversionError) as caught:
        call(SparseTikhonov(np.eye(2), [1.0, 2.0]))
    assert caught.value.values["name"] == name
