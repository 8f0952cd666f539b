"""The SVD page's numbers and findings, without a page."""

import numpy as np
import pytest

import inversion
from inversion import InversionError, Problem, cases
from pages.lessons.svd_analysis import anatomy, combinations, resolution, sensitivity, truncation, valley, vectors
from pages.text.findings import reading
from tests.apps import figures

# The singular values are 4, 2 and 0.5, and the last datum lies in U₀.
DIAGONAL = Problem(np.eye(4, 3) * [4, 2, 0.5], [8, 2, 0.1, 3], 0.1)
EQUAL_PAIR = Problem(np.diag([2, 2, 1]), [1, 2, 3])


def computed(view, problem, *arguments):
    parts = inversion.svd(problem.G)
    if view is anatomy:
        arguments = [anatomy.full_factors(parts)]
    if view is combinations:
        arguments = [combinations.smaller_system(parts)]
    return view.compute(problem, parts, *arguments)


def said(view, *arguments):
    return reading(view.findings(computed(view, *arguments)))


def shown(view, *arguments):
    return figures(view.numbers(computed(view, *arguments)))


def test_a_truncation_drops_the_last_parameter():
    expected = {"Rank": 3, "Misfit ‖e‖": np.hypot(0.1, 3), "m₁": 2, "m₂": 1, "m₃": 0}
    assert shown(truncation, DIAGONAL, 2) == pytest.approx(expected)


@pytest.mark.parametrize(("kept", "claim"), [(1, "does not grow"), (2, "at most 2 times"), (3, "at most 8 times")])
def test_noise_grows_by_the_ratio_of_the_values_kept(kept, claim):
    text = said(truncation, DIAGONAL, kept)
    assert text.startswith(f"**{kept} of 3**") and claim in text


def test_only_a_profile_offers_a_preview():
    assert "preview" in said(truncation, DIAGONAL, 2)
    assert "preview" not in said(truncation, cases.four_by_four("T1"), 2)


@pytest.mark.parametrize("seed", range(12))
def test_the_full_factors_are_orthogonal_and_give_g_back(seed):
    random = np.random.default_rng(seed)
    N, M, inner = random.integers(1, 7, 3)
    G = random.standard_normal((N, inner)) @ random.standard_normal((inner, M))
    U, S, V = anatomy.full_factors(inversion.svd(G))
    assert np.count_nonzero(S) == min(N, M, inner)
    assert np.allclose(U @ S @ V.T, G) and np.allclose(U.T @ U, np.eye(N)) and np.allclose(V.T @ V, np.eye(M))


def test_the_verdict_is_a_list():
    assert shown(anatomy, DIAGONAL) == pytest.approx({"Rank": 3, "Condition number": 8, "s₁": 4, "sᵣ": 0.5})
    starts = [line.partition(":")[0] for line in said(anatomy, DIAGONAL).splitlines()]
    assert starts == ["- Overdetermined", "- Unique", "- Stable", "- No exact fit"]


def test_rays_through_two_blocks_fix_their_sums():
    problem = Problem([[2, 0, 0, 2], [0, 1, 1, 0]], [3, 5])
    assert shown(combinations, problem) == pytest.approx({"m₁ + m₄": 1.5, "m₂ + m₃": 5})
    assert "Take the 2 determined combinations as" in said(combinations, problem)
    assert "Take the 1 determined combination as" in said(combinations, Problem([[1, 1]], [2]))


def test_a_unique_answer_has_nothing_to_combine():
    assert "grows at most 8 times" in said(combinations, DIAGONAL)
    assert "generalised inverse" in said(combinations, DIAGONAL)
    assert "generalised inverse" not in said(combinations, Problem(np.eye(7), np.ones(7)))


def test_the_valley_and_its_cloud_are_stretched_by_the_singular_values():
    problem = Problem(np.diag([1, 0.25]), [1, 1], 0.1)
    expected = {"s₁": 1, "s₂": 0.25, "m₁": 1, "m₂": 4, "± σ of m₁": 0.1, "± σ of m₂": 0.4}
    assert shown(valley, problem, 1) == pytest.approx(expected)
    assert "**4 times** as long" in said(valley, problem, 1) and "the cloud." not in said(valley, problem, 1)
    assert computed(valley, problem, 1).errors.std(axis=0) == pytest.approx([0.1, 0.4], rel=0.15)


@pytest.mark.parametrize("problem", [cases.valley(0.0), Problem([[1, 1]], [2])])
def test_a_valley_of_rank_one_is_flat(problem):
    assert "**flat**" in said(valley, problem, 1) and shown(valley, problem, 1)["s₂"] == 0


@pytest.mark.parametrize("problem", [cases.valley(), Problem(np.eye(2), [1, 2])])
def test_raising_the_noise_is_advised_only_where_it_brings_a_cloud(problem):
    has_cloud = len(computed(valley, problem.with_noise(0.1), 1).errors) > 0
    assert ("Raise the noise" in said(valley, problem, 1)) == has_cloud
    assert ("needs the σ" in said(valley, problem, 1)) != has_cloud


def test_the_vectors_and_the_part_that_no_model_reaches():
    assert shown(vectors, DIAGONAL, 1, 1) == pytest.approx({"Misfit ‖e‖": 13.01**0.5, "Part of d in U₀": 3})
    assert said(vectors, DIAGONAL, 3, 3).startswith("For pair 3, Gv = 0.5 u. Of the 3 coefficients |u·d|, 2 stand")
    assert said(vectors, DIAGONAL, 3, 4).startswith("Number 4 is past the rank, 3")
    assert shown(vectors, cases.valley(), 1, 1)["Part of d in U₀"] == 0


def test_no_other_coefficients_are_blamed_when_all_stand_above_the_noise():
    assert said(vectors, Problem(np.diag([2, 1]), [1, 1], 0.1), 2, 1).endswith("|u·d| stands above 3σ.")
    assert "3σ" not in said(vectors, EQUAL_PAIR, 3, 1)


def test_resolution_and_variance():
    expected = {"Resolution there": 1, "Total variance over σ²": 1 / 16 + 1 / 4}
    assert shown(resolution, DIAGONAL, 2, 1) == pytest.approx(expected)
    assert "With 2 values, a spike in parameter 3 keeps **0 %**" in said(resolution, DIAGONAL, 2, 2)
    assert "With 1 value, a spike in parameter 1 keeps **50 %**" in said(resolution, Problem([[1, 1]], [2]), 1, 0)


@pytest.mark.parametrize(("d", "worst"), [([1, 0], 10), ([0, 1], 1)])
def test_the_bound_is_reached_only_by_data_along_the_largest_value(d, worst):
    problem = Problem(np.diag([10, 1]), d)
    found = shown(sensitivity, problem, 2, 1)
    assert (found["Bound"], found["Worst"]) == pytest.approx((10, worst))
    assert f"A 1 % change of these data moves the model by **{worst} % at worst**" in said(sensitivity, problem, 2, 1)


def test_the_worst_change_of_data_that_are_hardly_fitted():
    # 1 % of d has the length 1.0001, and the model has √2.
    text = said(sensitivity, Problem(np.eye(3, 2), [1, 1, 100]), 2, 1)
    assert "these data moves the model by **70.7 % at worst**" in text and "that part moves the model by 1 %" in text


def test_a_zero_model_has_no_relative_change():
    with pytest.raises(InversionError) as refusal:
        computed(sensitivity, DIAGONAL, 0, 1)
    assert refusal.value.kind == "zero_model"


@pytest.mark.parametrize(("view", "more"), [(truncation, []), (vectors, [1]), (resolution, [0]), (sensitivity, [1])])
def test_every_view_with_a_cut_warns_of_one_between_equal_values(view, more):
    assert "**The cut falls inside a group" in said(view, EQUAL_PAIR, 1, *more)
    assert "The cut falls" not in said(view, EQUAL_PAIR, 2, *more)
