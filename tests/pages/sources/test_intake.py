"""How files arrive: by upload or paste, with questions, and without harm to what is loaded."""

import pytest

from ...apps import control, numbers, sound, upload, visit, words
from .test_own_data import LINE


def go(app, page):
    app.query_params.clear()
    return sound(app.switch_page(f"pages/{page}.py").run())


def test_an_upload_survives_other_pages_and_a_bad_file_and_stays_private():
    app = upload(visit("line_fit"), LINE)
    assert numbers(app)["Slope"] == 2 and "line.csv" not in str(app.query_params)
    upload(app, ("bad.csv", b"no numbers here"))
    assert "line.csv is still loaded" in app.error[0].value and numbers(app)["Slope"] == 2
    go(app, "weighted_least_squares")
    assert numbers(control(app, "Case").select("own").run())["Slope, weighted"] == 2
    stranger = visit("line_fit?case=own")
    assert not numbers(stranger) and "Upload or paste" in stranger.info[0].value


def test_the_page_asks_when_a_file_is_ambiguous():
    app = upload(visit("line_fit"), ("a.txt", b"z\td\n1\t1,000\n2\t2,000\n3\t3,000\n"))
    assert "decimal mark" in words(app)
    assert numbers(control(app, "Decimal point").click().run())["Slope"] == 1000


def test_pasted_cells():
    app = visit("line_fit")
    app.session_state["paste.open"] = True
    app.run().text_area(key="paste.text").set_value("0\t1\n1\t4\n2\t7")
    app.session_state["paste.open"] = True
    assert numbers(control(app, "Read").click().run())["Slope"] == 3


def test_g_and_d_may_arrive_one_after_the_other():
    app = upload(visit("svd_analysis"), ("G.txt", b"1 0\n5 -1\n-3 1\n"))
    assert "no d" in words(app)
    assert numbers(upload(app, ("d.txt", b"1\n2\n1\n")))["Misfit ‖e‖"] == pytest.approx(6**-0.5, rel=1e-5)
