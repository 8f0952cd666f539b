"""The regularisation page's controls, and what reaches its screen."""

import io

import numpy as np
import pyarrow as pa
import pytest

import inversion

from ....apps import control, numbers, script_agrees, upload, visit, words


def test_a_rule_is_applied_with_one_click():
    app = visit("regularisation")
    rules = lambda: app.segmented_control(key="shortcuts.damping")  # noqa: E731
    rules().set_value("Discrepancy").run()
    assert numbers(app)["χ² (N = 210)"] == 210 and rules().value == "Discrepancy"
    control(app, "Damping").set_value(1.0).run()
    assert rules().value is None


@pytest.mark.parametrize(
    ("query", "idle"),
    [
        ("view=table", False),
        ("view=table&case=t1", True),
        ("view=rules", False),
        ("view=rules&choose=truncation", True),
    ],
)
def test_the_damping_slider_is_greyed_where_it_would_do_nothing(query, idle):
    assert control(visit(f"regularisation?{query}"), "Damping ε").disabled == idle


@pytest.mark.parametrize("case", ["r2", "gravity", "shaw", "foxgood", "borehole"])
def test_the_least_error_is_inside_the_chart_of_bias_and_noise(case):
    chart = visit(f"regularisation?view=price&case={case}").get("vega_lite_chart")[-1].proto
    sent = {each.name: pa.ipc.open_stream(each.data.data).read_pandas() for each in chart.datasets}
    least = sent["layer0"].loc[sent["layer0"].y.idxmin()]
    assert all(sent["frame"][axis][0] < least[axis] < sent["frame"][axis][1] for axis in "xy")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("bounded=1&low=1 2", "The lower bound must be one number"),
        ("bounded=1&high=1 2", "The upper bound must be one number"),
        ("constrained=1&mean=1 2", "The known mean must be one number"),
        *((f"constrained=1&cells={cells}", "its number (1 to 2") for cells in ("0 1", "3 1", "1.5 1", "1", "1 2 3")),
    ],
)
def test_a_bad_entry_is_named_and_the_damping_slider_stays(query, message):
    app = visit(f"regularisation?case=typed&{query}")
    assert message in app.error[0].value and control(app, "Damping ε")


@pytest.mark.parametrize(
    ("query", "model"),
    [
        ("", [1, 3]),
        ("reference=2", [2, 4]),
        ("prior=steepness", [10 / 3, 14 / 3]),
        ("sigma=0.5", [1.6, 4.8]),
        ("bounded=1&low=1,5&high=2.5", [1.5, 2.5]),
        ("bounded=1&low=", [1, 3]),
        ("blocky=1&variation=2", [1.5, 2.5]),
        ("constrained=1&cells=2 7", [1, 7]),
        ("constrained=1&cells=&mean=3", [2, 4]),
        ("constrained=1&cells=2 9&soft=1&gamma=1", [1, 5]),
    ],
)
def test_each_control_reaches_the_estimate_and_the_script(query, model):
    shown = script_agrees(visit(f"regularisation?case=typed&G=1 0;0 1&d=2 6&damping=1&{query}"))
    assert [shown["m₁"], shown["m₂"]] == pytest.approx(model)


@pytest.mark.parametrize("view", ["filters", "rules"])
def test_the_linear_views_set_bounds_aside(view):
    address = f"regularisation?case=typed&view={view}"
    bounded = visit(f"{address}&bounded=1&low=5")
    assert "play no part" in words(bounded) and numbers(bounded) == numbers(visit(address))


@pytest.mark.parametrize("view", ["solution", "rules"])
def test_a_penalty_that_the_data_cannot_see_is_named(view):
    assert "Damping changes nothing" in words(visit(f"regularisation?case=typed&G=1 1&d=1&prior=steepness&view={view}"))


def test_a_saved_covariance_weights_the_estimate():
    covariance, d, stream = np.array([[1, 0.5], [0.5, 4]]), [1, 6], io.BytesIO()
    inversion.save_problem(inversion.Problem([[1], [1]], d, covariance=covariance), stream)
    app = upload(visit("regularisation"), ("problem.npz", stream.getvalue()))
    weights, shown = np.linalg.solve(covariance, [1, 1]), numbers(app)
    assert shown["m₁"] == pytest.approx(weights @ d / (weights.sum() + shown["Damping ε"] ** 2), rel=1e-3)


def test_the_rules_that_are_kept_follow_the_noise_and_the_prior():
    app = visit("regularisation?view=rules")
    control(app, "Noise").set_value(0.2).run()
    assert numbers(app) == numbers(visit("regularisation?view=rules&noise=0.2"))
    control(app, "Penalise").set_value("roughness").run()
    assert numbers(app) == numbers(visit("regularisation?view=rules&noise=0.2&prior=roughness"))
    assert numbers(app) != numbers(visit("regularisation?view=rules"))
