"""What a view must show for a student to read it: units, predicted data, and pictures in place of long sums."""

import numpy as np
import pytest

import inversion
from inversion import cases
from pages.charts import ghosts, kernels
from pages.charts.tables import unpack
from pages.lessons.iterative_methods.methods import misfit_title
from pages.lessons.regularisation import deblur, photograph, sharpening
from pages.lessons.regularisation.drawing import misfit_axis
from pages.lessons.shared.measures import error_label
from pages.lessons.svd_analysis import combinations
from tests.apps import numbers, visit, words


def test_misfits_and_errors_have_units_unless_weighted():
    problem = cases.section()
    assert misfit_title(problem) == misfit_axis(problem, False).title == "Misfit ‖e‖ (mGal)"
    assert "mGal" not in misfit_axis(problem, True).title
    assert error_label(problem) == "Error ‖m − truth‖ (kg/m³)"


def test_long_combinations_are_drawn_and_do_what_their_titles_say():
    G = cases.section().G
    parts, values = inversion.svd(G), np.linalg.svd(G, compute_uv=False)
    assert combinations.is_too_long(parts)
    assert not combinations.is_too_long(inversion.svd(np.eye(40)[::4]))
    seen = [np.linalg.norm(G @ pattern) for pattern in combinations.patterns(parts).values()]
    assert seen == pytest.approx([values[0], values[-1], 0], abs=1e-12 * values[0])


def test_the_problem_view_shows_kept_data_as_a_ghost():
    z = np.linspace(0, 1, 20)
    G = np.exp(-((z[:, None] - z) ** 2))
    now, kept = (inversion.Problem(gain * G, gain * G @ z, truth=z, x=z, z=z) for gain in (1, 50))
    (chart,) = ghosts.Pairing([kernels.plot(kept, 3, "datum")]).beside([kernels.plot(now, 3, "datum")])
    for name, expected in {"data0": kept.d, "data1": now.d, "kernel0": kept.G[3]}.items():
        np.testing.assert_allclose(unpack(chart.datasets[name])["y"], expected, rtol=1e-6)
    assert ghosts.Pairing([kernels.plot(kept, 3, "datum")]).unpaired() == []


def test_the_noise_curve_is_in_sight_under_a_far_larger_bias():
    app = visit("regularisation?case=section&view=price")
    said = numbers(app)
    (chart,) = (each for each in app.get("vega_lite_chart") if "Bias against noise" in each.proto.spec)
    (frame,) = (each.data.data for each in chart.proto.datasets if each.name == "frame")
    assert unpack(frame)["y"][0].as_py() < said["This draw's noise, RMS"] * np.sqrt(360)


def test_deblurring_downloads_all_three_estimates():
    photo = photograph.expose(photograph.look_through(photograph.card(), "gaussian", 12), 0.01, 0)
    found = [
        sharpening.by_tikhonov(photo, 0.05),
        sharpening.by_stopping(photo, 2),
        sharpening.by_variation(photo, 1, 2),
    ]
    columns = deblur.compute(photo, found).columns
    for name, estimate in zip(("tikhonov", "early_stopping", "total_variation"), found, strict=True):
        np.testing.assert_array_equal(columns[name], estimate.picture.ravel())


@pytest.mark.parametrize("address", ["regularisation?view=bayes&case=section", "svd_analysis?view=averages&case=r1"])
def test_an_estimate_comes_with_its_predictions_and_a_foreign_experiment_says_so(address):
    app = visit(address)
    assert any("Observed and predicted data" in chart.proto.spec for chart in app.get("vega_lite_chart"))
    assert "on another case" in words(app)
