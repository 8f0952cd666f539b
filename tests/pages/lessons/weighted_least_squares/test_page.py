"""What the page says when its settings or data allow no result, or a doubtful one."""

import pytest

from tests.apps import control, script_agrees, upload, visit, words


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("case=f6&sigma=1 0 1", "sigma must be positive"),
        ("case=f7", "standard deviation of Intercept is"),
        ("case=collinear&view=repeats", "no weights cure"),
        ("case=f6&sigma=1e-100 1 1&mode=covariance", "rounding would swamp"),
        ("case=f6&d=1 2", "lengths must match"),
        ("case=f6&mode=weights&weights=1 2 3 4", "There are 4 weights for 3 data."),
        ("case=f6&sigma=&mode=covariance", "A covariance needs the σ"),
        ("case=f6&sigma=&view=repeats", "Repeats need the σ"),
        ("case=f6&G=1;1;1&view=repeats", "needs two parameters"),
    ],
)
def test_trouble_is_named_and_the_controls_stay(query, message):
    app = visit(f"weighted_least_squares?{query}")
    assert message in words(app) and control(app, "Reset") and control(app, "Case")


def test_a_line_that_cannot_be_fitted_is_explained_in_terms_of_x():
    app = upload(visit("weighted_least_squares"), ("t.csv", b"x,d\n1,1\n1,2\n1,4\n"))
    assert "All x are equal" in words(app)


@pytest.mark.parametrize("mode", ["weights&weights=2 1", "covariance&correlation=-0.3"])
@pytest.mark.parametrize("view", ["compare", "covariances", "residuals", "repeats"])
def test_the_script_uses_the_chosen_weights(view, mode):
    assert script_agrees(visit(f"weighted_least_squares?case=f6&noise=0.1&view={view}&mode={mode}"))
