"""The priors of a gravity section, and four sections at one misfit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from inversion import Tikhonov, cases
from pages.charts import maps
from pages.lessons.regularisation import ambiguity, answers
from pages.lessons.regularisation.compactness import Compact
from pages.lessons.shared.mass import excess_mass
from pages.lessons.shared.priors import Prior, factorise
from pages.text.findings import reading

from ....apps import control, script_agrees, visit, words
from ....serving import VIEWS

EXACT = cases.section()
NOISY = EXACT.with_noise(0.01, seed=1)
DEPTHS = np.tile(np.arange(10, 240, 20), 30)


def compared(problem=NOISY, misfit=None, bounds=(0, 500)):
    result = ambiguity.compute(problem, misfit, 1.5, bounds, 100)
    return [fit.model for fit in result.fits], reading(ambiguity.findings(result)), dict(ambiguity.numbers(result))


def test_four_unlike_sections_share_one_misfit():
    models, text, numbers = compared()
    for model in models:
        assert np.sum((NOISY.d - NOISY.G @ model) ** 2) == pytest.approx(30 * 0.01**2)
    length, weighted, bounded, compact = models
    assert DEPTHS[length.argmax()] == 10 and DEPTHS[weighted.argmax()] > 90
    assert weighted.min() < 0 == bounded.min() and bounded.max() < 250
    assert compact.max() == 500 and np.sum(compact > 100) <= 20
    assert "All four reach it" in text and "truth's very values" in text and numbers["Truth: core at"] == 90
    found = answers.depths_at_one_misfit()
    assert found["length"] < 40 and found["weighted"] > 140 and found["compact"] == pytest.approx(90, abs=20)


def test_bounds_that_forbid_the_misfit_are_reported_with_the_closest_fit():
    _models, text, numbers = compared(bounds=(0, 20))
    closest = np.sqrt(np.mean(lsq_linear(NOISY.G, NOISY.d, (0, 20), method="bvls", tol=1e-14).fun ** 2))
    assert numbers["Bounded: RMS misfit"] == pytest.approx(closest, rel=1e-5)
    assert text.count("cannot reach") == 2 and f"{closest / 0.01:.3g} times" in text and "All four" not in text


def test_other_misses_do_not_blame_the_bounds():
    coarse = cases.section(shape=(5, 2)).with_noise(0.01)
    text = compared(replace(coarse, sigma=None), misfit=1e-4)[1]
    assert text.count("does not reach") == 4 and "bounds." not in text and "noise" not in text
    assert compared(EXACT, misfit=5)[1].count("needs no data") == 4
    assert "Without both bounds" in compared(bounds=(0, None))[1]


@pytest.mark.parametrize("steepness", [0.0, 1.0])
def test_depth_weighting_scales_the_model_inside_the_penalty(steepness):
    prior = Prior(length=1 - steepness, steepness=steepness, depth_weighting=2)
    D = (NOISY.penalty(steepness=1).toarray() if steepness else np.eye(360)) * 10 / DEPTHS
    expected = np.linalg.lstsq(np.vstack([NOISY.G, 1e-3 * D]), np.r_[NOISY.d, np.zeros(len(D))])[0]
    assert factorise(NOISY, prior, None).solve(1e-3).model == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("weighted", [False, True])
def test_under_a_huge_threshold_the_compact_prior_is_the_length(weighted):
    prior = Prior(reference=20, weighted=weighted, depth_weighting=1)
    linear = factorise(NOISY, prior, NOISY.sigma if weighted else None).solve(0.003)
    assert Compact(prior, 1e9).solve(NOISY, 0.003, None).model == pytest.approx(linear.model, abs=1e-4)


def test_the_error_bar_of_the_mass_covers_that_from_exact_data():
    family = Tikhonov(EXACT.G, EXACT.d)
    centre = family.solve(3e-4).model.sum() * 20 * 20 / 1000
    draws = (EXACT.with_noise(0.01, seed) for seed in range(200))
    masses = [excess_mass(draw, family.with_data(draw.d).solve(3e-4)) for draw in draws]
    assert np.mean([abs(mass - centre) < mass.sigma for mass in masses]) == pytest.approx(0.683, abs=0.08)


def test_the_outline_runs_round_the_block():
    line = maps.outline(EXACT, EXACT.truth, "#000000").data
    assert np.hypot(line["x2"] - line["x"], line["y2"] - line["y"]).sum() == 2 * (120 + 60)
    assert (line["x"].min(), line["x2"].max(), line["y"].min(), line["y2"].max()) == (240, 360, 60, 120)


@pytest.mark.parametrize(
    ("query", "has_beta", "has_compact"),
    [("case=section", True, True), ("case=section&prior=steepness", True, False), ("case=t1", False, False)],
)
def test_a_prior_is_offered_only_where_it_acts(query, has_beta, has_compact):
    app = visit(f"regularisation?{query}")
    assert any(slider.label == "Depth weighting β" for slider in app.slider) == has_beta
    assert any(toggle.label == "Compact" for toggle in app.toggle) == has_compact


@pytest.mark.exhaustive
@pytest.mark.parametrize("view", ["solution", "table", "price", "ambiguity", "ambiguity&noise=0"])
def test_the_scripts_of_a_compact_section_agree(view):
    app = visit(f"regularisation?case=section&compact=1&bounded=1&beta=1.5&view={view}")
    assert not app.error and control(app, "Upper bound").value == "500"
    script_agrees(app)


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", ["svd_analysis", "regularisation", "iterative_methods"])
def test_no_view_of_a_section_speaks_of_rays(page):
    for view in set(VIEWS[page]) - {"zigzag", "large", "deblur"}:  # which bring their own problems
        app = visit(f"{page}?case=section&view={view}")
        about_the_case = [each.value for each in app.markdown if "Experiment" not in each.value]
        text = " ".join(each for each in about_the_case if "theory of this view" not in each).lower()
        text += " ".join(chart.proto.spec + chart.proto.alt for chart in app.get("vega_lite_chart")).lower()
        assert not app.error and words(app), view
        assert not any(word in text for word in (" ray", '"ray', "slowness", "velocit")), view
