"""Keeping a result: on the page, in a link, and when the link is wrong."""

import html
import re
from urllib.parse import urlencode

import numpy as np
import pytest

import inversion
from pages.frame.changes import change
from pages.text.quantity import Quantity
from tests.apps import control, sound, upload, visit, words
from tests.serving import VIEWS

QUICK = [("", ""), ("regularisation", "solution"), ("tomography", "estimate")]
EVERY_VIEW = [
    *QUICK,
    *(
        pytest.param(page, view, marks=pytest.mark.exhaustive)
        for page, views in VIEWS.items()
        for view in views
        if (page, view) not in QUICK and view != "large"
    ),
]


def press(app, label):
    return sound(control(app, label).click().run())


def link(page, app):
    query = {name: value if isinstance(value, str) else value[0] for name, value in app.query_params.items()}
    return f"{page}?{urlencode(query)}"


def with_kept(address, kept):
    return visit(f"{address}&{urlencode({'kept': kept})}")


def comparison(app):
    return "".join(element.proto.body for element in app.get("html") if 'class="changes"' in element.proto.body)


def differences(app):
    return [html.unescape(line) for line in re.findall(r"<li>(.*?)</li>", comparison(app))]


def table(app):
    rows = [re.findall(r"<td>(.*?)</td>", row) for row in comparison(app).split("<tr>")]
    return {html.unescape(row[0]): row[1:] for row in rows if row}


def value(cell):
    return float(re.split("[ ;]", cell)[0].replace("−", "-"))


def pictures(app):
    charts = [chart.proto for chart in app.get("vega_lite_chart")]
    return [(chart.alt, [rows.data.data for rows in chart.datasets]) for chart in charts]


@pytest.mark.parametrize(("page", "view"), EVERY_VIEW)
def test_a_stranger_sees_the_same_comparison(page, view):
    app = visit(f"{page}?view={view}")
    alone = pictures(app)
    press(app, "Keep this result")
    assert "kept" in app.query_params
    slider = app.sidebar.slider[0]
    sound(slider.set_value(slider.max if slider.value != slider.max else slider.min).run())
    assert any(line.startswith(f"{slider.label}: ") for line in differences(app))
    assert "kept result cannot be shown" not in words(app) and "These kept settings" not in words(app)

    stranger = visit(link(page, app))
    assert comparison(stranger) == comparison(app)
    assert pictures(stranger) == pictures(app)
    assert words(stranger) == words(app)

    press(press(app, "Back to the kept"), "Let it go")
    assert "kept" not in app.query_params
    assert pictures(app) == alone


def test_the_change_is_that_of_an_independent_fit():
    def slope(noise):
        problem = inversion.cases.line(30, noise, seed=1)
        return np.polyfit(problem.x, problem.d, 1)[0]

    app = with_kept("line_fit?noise=2", "noise=0.5")
    assert differences(app) == ["Noise σ: 0.5 → 2"]
    kept, now, gap = map(value, table(app)["Slope"])
    assert (kept, now) == pytest.approx((slope(0.5), slope(2)), abs=6e-3)
    assert gap == pytest.approx(slope(2) - slope(0.5), rel=0.05)


@pytest.mark.parametrize(
    ("kept", "now", "said"),
    [
        (3, 1, "−2"),
        (0.1 + 0.2, 0.3, "none"),
        (None, 1.0, ""),
        (1.0, np.inf, ""),
        (Quantity(1, "m"), Quantity(2, "s"), ""),
        (Quantity(1, "m", 0.5), Quantity(1.25, "m", 0.25), "+0.25 m; σ −0.25 m"),
    ],
)
def test_a_change_is_given_only_where_there_is_one_to_give(kept, now, said):
    assert change(kept, now) == said


def test_it_lasts_through_another_view_and_case_but_not_a_reset():
    app = press(visit("tomography?case=t1"), "Keep this result")
    sound(control(app, "Case").set_value("t3").run())
    assert re.fullmatch("Case: .*Sixteen rays → .*Thirty-two rays", differences(app)[0])
    assert any(re.fullmatch(r".*N = 16.* → .*N = 32.*", label) for label in table(app))
    assert "The cases differ" in words(app)
    sound(app.segmented_control[0].set_value("resolution").run())
    assert "These are its settings in this view" in words(app)
    assert any(alt.startswith("Kept: ") for alt, _rows in pictures(app))
    assert "kept" not in press(app, "Reset this page").query_params


@pytest.mark.parametrize(
    ("address", "kept", "message"),
    [
        ("line_fit?case=f1", "nonsense", "damaged"),
        ("line_fit?case=f1", "view=estimate&case=t1", "does not have"),
        ("line_fit?case=f1", "points=99999&self=1", "left out:** points, self."),
        ("line_fit?case=f1", "case=own", "links never carry"),
        ("line_fit?case=f1", "table=" + "1" * 3000, "too long"),
        ("svd_analysis?case=t1", "case=typed&G=1+x", "In G:"),
        ("svd_analysis?case=t1", "case=survey&survey=design&nx=256&nz=256&sensors=64", "this server allows"),
        ("iterative_methods?case=t1", "view=large", "does not share its problem"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_kept_setting_gets_a_message_and_the_view_stays(address, kept, message):
    app = with_kept(address, kept)
    assert message in words(app)
    assert pictures(app) and not app.error


def test_a_kept_upload_is_never_made_again_from_another_file():
    app = upload(visit("line_fit"), ("a.csv", b"z,d\n0,0\n1,1\n2,2\n3,3.5\n"))
    press(app, "Keep this result")
    other = ("b.csv", b"z,d\n0,0\n1,2\n2,4\n3,7\n")
    upload(app, other)
    assert [value(cell) for cell in table(app)["Slope"]] == pytest.approx([1.15, 2.3, 1.15], abs=1e-3)
    stranger = upload(visit(link("line_fit", app)), other)
    assert "links never carry" in words(stranger) and not comparison(stranger)


def test_a_link_starts_no_large_run():
    app = press(visit("iterative_methods?view=large&side=100&rim=10&limit=2"), "Run")
    control(app, "Iterations to run").set_value(4).run()  # the result on the screen is still that of two
    press(press(app, "Keep this result"), "Run")
    assert differences(app) == ["Iterations to run: 2 → 4"] and len(pictures(app)) == 3

    stranger = press(visit(link("iterative_methods", app)), "Run")
    assert "only its Run button starts" in words(stranger) and len(pictures(stranger)) == 2
    press(press(stranger, "Back to the kept"), "Run")
    press(sound(control(stranger, "Iterations to run").set_value(4).run()), "Run")
    assert comparison(stranger) == comparison(app)
