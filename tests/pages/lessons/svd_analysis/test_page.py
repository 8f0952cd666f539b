"""The settings that the SVD page's views share."""

import io

import numpy as np
import pytest

import inversion

from ....apps import numbers, script_agrees, upload, visit, words
from ....serving import VIEWS


def test_unequal_errors_give_the_weighted_mean():
    app = visit("svd_analysis?case=typed&G=1;1&d=1 6&sigma=1 2")
    assert "divided by its σ" in words(app)
    assert script_agrees(app)["m₁"] == pytest.approx((1 + 6 / 4) / (1 + 1 / 4))


@pytest.mark.parametrize("sigma", [None, 1.0])
def test_a_saved_covariance_gives_the_generalised_mean(sigma):
    covariance, d, stream = np.array([[1, 0.5], [0.5, 4]]), [1, 6], io.BytesIO()
    inversion.save_problem(inversion.Problem([[1], [1]], d, sigma, covariance=covariance), stream)
    app = upload(visit("svd_analysis"), ("problem.npz", stream.getvalue()))
    assert "multiplied by L⁻¹" in words(app)
    assert numbers(app)["m₁"] == pytest.approx(np.average(d, weights=np.linalg.solve(covariance, [1, 1])))


@pytest.mark.parametrize("view", [view for view in VIEWS["svd_analysis"] if view != "problem"])
@pytest.mark.parametrize("G", ["1 1;1 1.00000000000002", "1 0;0 1e-20"], ids=["kept", "dropped"])
def test_every_view_says_when_the_rank_is_in_doubt(view, G):
    text = words(visit(f"svd_analysis?case=typed&G={G}&d=1 2&view={view}"))
    assert "The rank is in doubt" in text or "hangs on a rank decision" in text


def test_a_tolerance_that_the_visitor_chose_settles_the_rank():
    app = visit("svd_analysis?case=typed&G=1 0;0 1e-20&d=1 2&tolerance=1e-10")
    assert numbers(app)["Rank"] == 1 and "doubt" not in words(app)


def test_a_zero_matrix_is_refused():
    assert "G has rank 0" in visit("svd_analysis?case=typed&G=0 0&d=1").error[0].value
