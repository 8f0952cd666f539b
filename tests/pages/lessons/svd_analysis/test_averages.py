"""The Averages view."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import inversion
from inversion import Problem, cases
from pages.lessons.svd_analysis import averages
from pages.lessons.svd_analysis.kernels import kernels_about
from pages.text.findings import reading

from ....apps import control, numbers, script_agrees, upload, visit


def averaged(problem, cell, damping, kept=None):
    parts = inversion.svd(problem.G)
    kernels = kernels_about(problem, parts, cell)
    return averages.compute(problem, parts, kept or parts.rank, cell, kernels, damping, None)


RANDOM = np.random.default_rng(1).uniform(size=(4, 6))
PROBLEMS = {
    "gravity": cases.gravity().with_noise(0.05),
    "rays": cases.four_by_four("T1"),
    "uneven profile": Problem(RANDOM, np.arange(4), z=[0, 1, 3, 4, 9, 20]),
    "uneven grid": Problem(RANDOM, np.arange(4), grid=inversion.Grid([0, 1, 4], [0, 2, 3, 7])),
    "one column": Problem(RANDOM, np.arange(4), grid=inversion.Grid([0, 5], [0, 2, 3, 7, 8, 9, 12])),
}


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
@pytest.mark.parametrize("damping", [1e-5, 0.5])
def test_one_kernel_is_a_row_of_them_all(problem, damping):
    result = averaged(problem, 3, damping, kept=3)
    whole = inversion.backus_gilbert(problem.G, problem.d, 1, problem.grid or problem.z, damping)
    assert_allclose(result.kernel, whole.model_resolution[3], atol=1e-8)
    assert (result.average, result.gain) == pytest.approx((whole.model[3], whole.std[3]))
    assert_allclose(result.row, result.truncated.model_resolution[3], atol=1e-12)
    spreads, gains = result.trade
    total = result.row.sum()
    assert not ((result.spread(result.row / total) < spreads) & (abs(result.row_gain / total) < gains)).any()


def test_a_box_and_a_disc_have_their_own_width():
    z = np.arange(201) / 2
    box = averaged(Problem([np.abs(z - 50) < 20.1], [1], z=z), 100, 1.0)
    grid = inversion.Grid(np.arange(42) * 2, np.arange(42) * 2)
    disc = averaged(Problem([np.linalg.norm(grid.centres - 41, axis=1) < 30], [1], grid=grid), grid.size // 2, 1.0)
    assert (box.spread(box.kernel), disc.spread(disc.kernel)) == pytest.approx((40.5, 60), rel=0.01)


def test_an_average_in_a_gap_is_said_to_lie_elsewhere():
    gap, sample = (reading(averages.findings(averaged(cases.gaps(), cell, 1.0))) for cell in (25, 36))
    assert "peaks elsewhere" in gap and "sums to 0," in gap
    assert "peaks elsewhere" not in sample and "no average" not in sample


@pytest.mark.exhaustive
def test_the_checkshot_from_its_file(reference):
    app = upload(visit("svd_analysis?case=measured"), ("vsp.mat", (reference / "textbook/vsp.mat").read_bytes()))
    app.query_params.update(view="averages", cell="25", damping="1e7")
    found = numbers(control(app.run(), "σ of the data").set_value(2e-4).run())
    shown = found["The average"], found["± σ of The average"], found["Kernel at the parameter"]
    assert shown == (2.70722e-4, 7.2316e-7, 0.132389)


@pytest.mark.exhaustive
@pytest.mark.parametrize("case", ["borehole", "s2", "unequal"])
def test_the_script_agrees(case):
    assert script_agrees(visit(f"svd_analysis?view=averages&case={case}"))
