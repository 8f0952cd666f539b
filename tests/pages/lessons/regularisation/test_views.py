"""The regularisation lesson's numbers and findings, without a page."""

from dataclasses import replace

import numpy as np
import pytest

from inversion import Caution, Problem, Tikhonov, cases
from pages.lessons.regularisation import answers, filters, price, rules, side_by_side, solution
from pages.lessons.regularisation.non_linear import NonLinear, variation_matrix
from pages.lessons.shared.priors import Prior, factorise
from pages.text.findings import reading

# With s = (2, 1) and ε = 1 the filter factors are (4/5, 1/2), so m = (0.8, 0.5) and e = (0.4, 0.5).
BARE = Problem(np.diag([2.0, 1.0]), [2.0, 1.0])
EXACT = replace(BARE, truth=np.ones(2))
NOISY = replace(EXACT, sigma=np.full(2, 0.2))
POSITIVE = (0.0, None)


def family(problem, **options):
    return Tikhonov(problem.G, problem.d, noise=problem.noise, **options)


def said(view, result):
    return reading(view.findings(result))


def shown(view, result):
    return dict(view.numbers(result))


def solved(problem, damping=1.0, bounds=None):
    return solution.compute(problem, family(problem), damping, NonLinear(bounds) if bounds else None, False)


def compared(problem, dampings, prior=None, variation=None, with_normal=False):
    prior = prior or Prior()
    solver = factorise(problem, prior, problem.sigma if prior.weighted else None)
    non_linear = None if variation is None else NonLinear(total_variation=variation)
    return side_by_side.compute(problem, prior, solver, dampings, non_linear, True, with_normal)


def filtered(problem, damping, kept):
    return filters.compute(problem, family(problem), damping, kept)


def ruled(problem, value=1.0, truncation=False):
    return rules.compute(problem, family(problem), truncation, value, False, None)


def priced(problem, bands="noise", bounds=None, **options):
    if bounds:
        return price.compute_non_linear(problem, family(problem), 1.0, NonLinear(bounds), False)
    return price.compute(problem, family(problem, **options), 1.0, bands, 1)


def test_the_solution_by_hand():
    expected = {"Damping ε": 1, "Misfit ‖e‖": 0.41**0.5, "m₁": 0.8, "m₂": 0.5}
    assert shown(solution, solved(BARE)) == pytest.approx(expected)
    expected |= {"χ² (N = 2)": 0.41 / 0.04, "RMS error of the model": 0.145**0.5}
    assert shown(solution, solved(NOISY)) == pytest.approx(expected)
    assert "decide **1.3 of 2** parameters" in said(solution, solved(BARE))


@pytest.mark.parametrize(
    ("damping", "limit", "beyond"), [(1e-3, True, True), (0.05, False, False), (1, False, False), (100, False, True)]
)
def test_the_ends_of_the_l_curve(damping, limit, beyond):
    words = said(solution, solved(BARE, damping))
    assert ("limit of small ε" in words, "beyond the drawn part" in words) == (limit, beyond)


def test_only_a_profile_has_previews():
    assert "Point at the L-curve" in said(solution, solved(BARE))
    assert "Click the L-curve" in said(solution, solved(cases.four_by_four("T1")))


def test_a_bounded_solution_claims_no_resolution():
    result = solved(BARE, bounds=(0.6, None))
    assert shown(solution, result)["m₂"] == pytest.approx(0.6)
    assert "act on the estimate alone" in said(solution, result) and "decide" not in said(solution, result)


def test_dampings_side_by_side():
    result = compared(EXACT, [2.0, 1.0], with_normal=True)
    assert shown(side_by_side, result) == pytest.approx({"Error at ε = 2": 0.89**0.5, "Error at ε = 1": 0.29**0.5})
    assert "closer to the truth than ε = 1." in said(side_by_side, result) and "normal equations" in said(
        side_by_side, result
    )
    row = side_by_side.table_row(result, 1)
    assert list(row)[-2:] == ["Error by the normal equations", "Their condition number"]
    *sizes, condition = row.values()
    assert sizes == pytest.approx([1, 0.41**0.5, 0.29**0.5, 0.145**0.5, 0.29**0.5]) and condition == "2.5"


def test_without_a_truth_the_lengths_are_compared():
    result = compared(BARE, [1.0])
    assert shown(side_by_side, result) == pytest.approx({"Length at ε = 1": 0.89**0.5})
    assert said(side_by_side, result) == "More damping never lowers the misfit."


def test_the_normal_equations_break_down_where_the_svd_does_not():
    result = compared(Problem([[1.0, 1.0]], [2.0]), [1e-15], with_normal=True)
    row = list(side_by_side.table_row(result, 0).values())
    assert row[2] == pytest.approx(2**0.5) and row[-2] == "breaks down" and row[-1].endswith("(singular)")


STIFF = Problem(np.diag([1.0, 10.0]), [0.0, 20.0])


@pytest.mark.parametrize(
    ("problem", "prior", "variation", "misfits"),
    [
        # m = 4 / (5 + ε²)
        (Problem([[1.0], [1.0]], [0.0, 1.0], [1.0, 0.5]), Prior(weighted=True), None, [17**0.5 / 5, 5**0.5 / 3]),
        # m = 1 / (2 + ε²)
        (Problem([[1.0]], [0.0]), Prior(known_cells=((0, 1.0),), softness=1.0), None, [1 / 2, 1 / 3]),
        # m = (1 / (1 + ε²), 199 / (100 + ε²))
        (STIFF, Prior(), variation_matrix(STIFF, 2.0), [np.hypot(1, 0.1), np.hypot(0.5, 30 / 101)]),
    ],
)
def test_damping_can_lower_a_misfit_that_is_not_all_it_trades_against(problem, prior, variation, misfits):
    result = compared(problem, [1e-6, 1.0], prior, variation)
    assert [side_by_side.table_row(result, at)["Misfit ‖e‖"] for at in (0, 1)] == pytest.approx(misfits)
    assert misfits[1] < misfits[0] and "never lowers" not in said(side_by_side, result)


def test_the_two_filters_by_hand():
    expected = {"Misfit, Tikhonov": 0.41**0.5, "Misfit, truncated": 1}
    assert shown(filters, filtered(BARE, 1.0, 1)) == pytest.approx(expected)
    expected = {"RMS error, Tikhonov": 0.145**0.5, "RMS error, truncated": 0.5**0.5}
    assert shown(filters, filtered(EXACT, 1.0, 1)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("damping", "kept", "cut", "crossing"),
    [
        (0.5, 2, "keeps every value", "below every s"),
        (1.0, 2, "keeps every value", "after value **2**"),  # the last factor is one half, not above it
        (1.5, 1, "after 1 value.", "after value **1**"),
        (3.0, 0, "keeps no value", "above every s"),
    ],
)
def test_where_the_filters_cut(damping, kept, cut, crossing):
    words = said(filters, filtered(BARE, damping, kept))
    assert cut in words and crossing in words


def test_a_cut_between_equal_values_is_a_caution():
    problem = Problem(np.eye(2), [1.0, 2.0])
    assert "**The cut falls inside a group" in said(filters, filtered(problem, 1.0, 1))
    assert "**The cut falls inside a group" in said(rules, ruled(problem, 1, truncation=True))


def test_the_rules_by_hand():
    # m = 2 / (1 + ε²) leaves the misfit σ = 1 at ε = 1, and is the truth 0.4 at ε = 2.
    result = ruled(Problem([[1.0]], [2.0], [1.0], truth=[0.4]))
    numbers, words = shown(rules, result), said(rules, result)
    assert (numbers["ε, Discrepancy"], numbers["ε, Best possible"]) == pytest.approx((1, 2), rel=1e-4)
    assert "model is 0.6 (Discrepancy)" in words and "green line" in words
    assert "\n- **Whiteness.** Whiteness needs at least 8 data" in words and "ε, Whiteness" not in numbers


def test_the_rules_choose_a_truncation():
    # Only the first datum stands above the noise.
    problem = Problem(np.diag([3.0, 2.0, 1.0]), [9.0, 0.5, 0.5], np.ones(3), truth=[3.0, 0.0, 0.0])
    numbers = shown(rules, ruled(problem, 2, truncation=True))
    assert (numbers["Discrepancy"], numbers["Best possible"]) == (1, 1)


@pytest.mark.parametrize(
    ("sigma", "weighted", "level"),
    [(None, False, None), ([0.2, 0.2], False, 0.2 * 2**0.5), ([1, 2], True, 2**0.5), ([1, 2], False, None)],
)
def test_the_grey_dashes_are_named_only_when_drawn(sigma, weighted, level):
    problem = Problem(BARE.G, BARE.d, sigma)
    solver = Tikhonov(problem.G, problem.d, sigma) if weighted else family(problem)
    result = rules.compute(problem, solver, False, 1.0, weighted, None)
    assert result.noise_misfit == pytest.approx(level)
    assert ("grey dashes" in said(rules, result)) == (level is not None)


def test_only_synthetic_data_are_called_free_of_noise():
    assert ["no noise" in said(rules, ruled(problem)) for problem in (EXACT, NOISY, BARE)] == [True, False, False]


def test_the_table_of_a_trial():
    trial = {"gcv": np.array([1.0, np.nan, 3.0, 1.5]), "lcurve": np.full(4, np.nan)}
    assert rules.trial_table(trial)[1] == [["GCV", 1, 1, 1.5], ["L-curve", 4, 0, "none"]]


def test_the_price_by_hand():
    # K = diag(0.4, 0.5), so 2σ = (0.16, 0.2) falls short of the bias (0.2, 0.5).
    expected = {"Mean σ of the model": 0.09, "Trace of the resolution": 1.3, "Bias, RMS": 0.145**0.5}
    assert shown(price, priced(NOISY)) == pytest.approx(expected | {"This draw's noise, RMS": 0})
    assert "(a priori)" in said(price, priced(NOISY)) and "within 2σ for 0% " in said(price, priced(NOISY))
    assert "(a posteriori)" in said(price, priced(BARE)) and "truth" not in said(price, priced(BARE))


def test_the_noise_of_one_draw():
    result = priced(replace(NOISY, d=np.array([2.0, 1.4])))
    assert shown(price, result)["This draw's noise, RMS"] == pytest.approx(0.2 / 2**0.5)


def test_the_posterior_by_hand():
    result = priced(replace(EXACT, sigma=np.full(2, 0.3)), "posterior")
    assert result.std == pytest.approx(0.3 / np.sqrt([5, 2]))
    assert "Gaussian prior" in said(price, result) and "within 2σ for 50% " in said(price, result)


def test_steepness_alone_has_a_posterior():
    result = priced(replace(EXACT, sigma=np.full(2, 0.3)), "posterior", operator=[[1.0, -1.0]])
    assert result.std == pytest.approx(0.3 * np.sqrt([2 / 9, 5 / 9]))


def test_without_noise_all_is_bias():
    assert shown(price, priced(EXACT))["Mean σ of the model"] == 0
    assert "all the error is bias" in said(price, priced(EXACT))


def test_a_bounded_estimate_has_no_band():
    result = priced(NOISY, bounds=POSITIVE)
    assert shown(price, result) == pytest.approx({"Misfit ‖e‖": 0.41**0.5}) and "not linear" in said(price, result)


@pytest.mark.parametrize("bounds", [None, POSITIVE])
@pytest.mark.parametrize("problem", [BARE, EXACT, NOISY])
def test_every_view_passes_on_a_caution_once(monkeypatch, problem, bounds):
    solve, doubt = Tikhonov.solve, (Caution("Look again."),)
    monkeypatch.setattr(Tikhonov, "solve", lambda *args, **kwargs: replace(solve(*args, **kwargs), _notes=doubt))
    results = {
        solution: solved(problem, bounds=bounds),
        side_by_side: compared(problem, [0.1, 1.0]),
        filters: filtered(problem, 1.0, 1),
        rules: ruled(problem),
        price: priced(problem, bounds=bounds),
    }
    for view, result in results.items():
        assert said(view, result).count("Look again.") == 1, view.TITLE


def test_the_answers_bear_out_their_words():
    problem = cases.seismometer().with_noise(0.05, seed=1)
    G, size = np.asarray(problem.G), len(problem.truth)
    model = np.linalg.solve(G.T @ G + 0.4**2 * np.eye(size), G.T @ problem.d)
    errors = answers.errors_by_damping()
    assert errors["usual"] == pytest.approx(np.linalg.norm(model - problem.truth) / size**0.5)
    assert errors["faint"] > 10 * errors["usual"]
    errors = answers.errors_with_positivity() | answers.errors_in_the_borehole()
    assert errors["positive"] < errors["free"] and errors["blocky"] < errors["smooth"]
