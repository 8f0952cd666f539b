"""The way in, and the ways out."""

import csv
import html
import io
import shutil
from dataclasses import replace

import numpy as np
import pytest

import inversion
from pages.frame import downloads, screen
from pages.server import cache, limits
from pages.sources import own_data
from pages.sources.measured import tables

from ...apps import control, numbers, script_agrees, sound, upload, visit, words
from ...inversion.readers.test_samples import SAMPLES
from ...serving import VIEWS

LINE = ("line.csv", b"z;d\n0;1\n1;2,0\n2;5\n")


@pytest.fixture
def results(monkeypatch):
    """What each view offers for download."""
    seen, make = [], screen.Takeaway
    monkeypatch.setattr(screen, "Takeaway", lambda *parts: seen.append(make(*parts)) or seen[-1])
    return seen


@pytest.mark.parametrize(("name", "errors", "stated"), [("terrain", 1, False), ("err_d", 1, True), ("sigma", 0, False)])
def test_sigma_is_guessed_only_from_a_clear_name(name, errors, stated):
    app = upload(visit("line_fit"), ("a.csv", f"x,y,{name}\n1,2,5\n2,3,{errors}\n3,5,2\n".encode()))
    assert ("Error bars are a priori" in words(app)) == stated


@pytest.mark.parametrize("word", ["sigma", "σ", "sd", "StdDev", "uncertainty", "incertitude", "desvio"])
def test_every_reader_knows_the_same_names_for_sigma(word):
    def table(*names):
        rows = "".join(
            ",".join(map(str, row[: len(names)])) + "\n" for row in ([1, 2, 3, 1], [2, 5, 1, 2], [4, 7, 2, 1])
        )
        return inversion.read_table(f"{','.join(names)}\n{rows}".encode())

    assert own_data._likely_columns(table("x", "y", word)) == ("x", "y", word)
    assert own_data._likely_columns(table("x", "y", f"y ({word})")) == ("x", "y", f"y ({word})")
    assert own_data._likely_columns(table("x", "y", f"x_{word}", f"y_{word}")) == ("x", "y", f"y_{word}")
    assert tables.named(["x", "y", word], tables.NOISE_WORDS) == word


def test_a_column_named_x_is_x_wherever_it_stands():
    assert numbers(upload(visit("line_fit"), ("a.csv", b"t,x\n1,0\n4,1\n7,2\n")))["Slope"] == 3


@pytest.mark.parametrize(("page", "says_so"), [("regularisation", True), ("svd_analysis", False)])
def test_a_page_that_does_not_use_a_saved_covariance_says_so(page, says_so):
    stream = io.BytesIO()
    inversion.save_problem(inversion.Problem([[1], [1]], [1, 2], covariance=[[1, 0.5], [0.5, 4]]), stream)
    assert ("does not use the covariance" in words(upload(visit(page), ("a.npz", stream.getvalue())))) == says_so


def test_a_large_table_is_thinned_for_drawing_only():
    x = np.arange(20000)
    app = upload(visit("line_fit"), ("long.csv", "".join(f"{k},{k + 100 * (k % 2)}\n" for k in x).encode()))
    assert "Thinned for drawing only: all 20,000" in words(app)
    assert numbers(app)["Intercept"] == pytest.approx(np.polyfit(x, x + 100 * (x % 2), 1)[1], rel=1e-5)


def test_reference_files_open_on_their_pages(reference):
    pages = {"crosshole": "tomography", "sgt": "tomography", "nist": "line_fit", "tables": "line_fit"}
    groups = [(page, [path]) for folder, page in pages.items() for path in (reference / folder).glob("*.*")]
    groups += [
        ("line_fit", [reference / "textbook/ballistics.mat"]),
        ("regularisation", [reference / "textbook/crosswell.mat"]),
    ]
    groups += [("svd_analysis", sorted((reference / "matrices").iterdir()))]
    for page, paths in groups:
        app = upload(visit(page), *((path.name, path.read_bytes()) for path in paths))
        assert numbers(app) and not app.error and app.query_params["case"] == "own", paths
        if paths[0].name == "hubble.dat":
            assert numbers(app)["Slope"] == 454.158
        if paths[0].name == "stackloss.csv":
            app.multiselect[0].set_value(["AIRFLOW", "WATERTEMP", "ACIDCONC"]).run()
            next(box for box in app.selectbox if box.label == "d").select("STACKLOSS").run()
            assert numbers(app)["AIRFLOW"] == 0.71564


@pytest.mark.parametrize("name", ["layered_named.csv", "layered_bare.csv"])
def test_a_layered_survey_gives_its_velocities(name):
    app = upload(visit("tomography"), (name, (SAMPLES / name).read_bytes()))
    speeds = [numbers(app)["Lowest velocity"], numbers(app)["Highest velocity"]]
    assert speeds == pytest.approx([1500, 2500], rel=0.05)
    assert ("Are the sensors where you put them" in words(app)) == ("bare" in name)


def test_a_survey_with_two_readings_is_not_inverted_until_one_is_chosen():
    rows = (SAMPLES / "layered_named.csv").read_text().splitlines()[1:]
    content = "\n".join(["sx,sz,rx,rz,t1,t2", *(f"{row},{2 * float(row.split(',')[-1])}" for row in rows)])
    app = upload(visit("tomography"), ("picks.csv", content.encode()))
    assert not numbers(app) and len(app.get("vega_lite_chart")) == 2
    control(app, "Reading 2").click().run()
    assert control(app, "Time").value == "t2" and not numbers(app)
    sound(control(app, "Use this reading").click().run())
    assert numbers(app)["Lowest velocity"] == pytest.approx(750, rel=0.05) and not app.warning


def test_sources_receivers_and_times_arrive_as_three_files():
    files = {"shots.txt": b"0 1\n0 4\n0 9", "geophones.txt": b"4 1\n4 4"}
    files["times.txt"] = b"2 2.5\n2.5 2\n4.47214 3.20156"
    assert numbers(upload(visit("tomography"), *files.items()))["Lowest velocity"] == pytest.approx(2, rel=1e-4)


def test_field_data_from_a_filled_cache(reference, tmp_path):
    (tmp_path / "cache").mkdir()
    shutil.copy(reference / "crosshole/AM13_data.eas", tmp_path / "cache")
    app = visit("tomography?case=field&damping=1")
    assert numbers(app)["χ² (N = 702)"] == 209.19 and "Looms" in words(app)


def test_field_data_offline_explains_itself(monkeypatch):
    monkeypatch.setattr(cache, "_store", {})
    app = visit("tomography?case=field")
    assert "work offline" in app.error[0].value
    assert numbers(control(app, "Case").select("t1").run())


@pytest.mark.parametrize("page", VIEWS)
def test_a_saved_problem_opens_again_and_every_script_reads_it(page, results, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    visit(page)
    original = results[-1].problem
    app = upload(visit(page), ("problem.npz", downloads.problem_npz(results[-1])))
    assert (results[-1].problem.d == original.d).all()
    for view in VIEWS[page][: -1 if page == "iterative_methods" else None]:
        sound(app.segmented_control[0].set_value(view).run())
        assert not app.error, view
        (tmp_path / "problem.npz").write_bytes(downloads.problem_npz(results[-1]))
        assert script_agrees(app)
        rows = list(csv.DictReader(io.StringIO(downloads.data_csv(results[-1]).decode())))
        assert float(rows[0]["d"]) - float(rows[0]["predicted"]) == pytest.approx(float(rows[0]["residual"]), abs=1e-12)
        assert downloads.model_csv(results[-1]).count(b"\n") == len(results[-1].model) + 1


def test_f6_as_csv(results):
    visit("weighted_least_squares?case=f6")
    model = np.loadtxt(io.BytesIO(downloads.model_csv(results[-1])), delimiter=",", skiprows=1)
    np.testing.assert_allclose(
        model, [[1, 11 / 9, (5 / 81 / (10000 / 9)) ** 0.5], [2, 41 / 9, (65 / 81 / (10000 / 9)) ** 0.5]]
    )


def test_names_stay_text_in_scripts_and_spreadsheets(results, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    content = b"=1+1|a'); raise SystemExit(\\|d\n0|1|1\n1|0|2\n2|4|5\n3|1|2\n"
    app = upload(visit("weighted_least_squares"), ("t.csv", content))
    app.multiselect[0].set_value(["=1+1", "a'); raise SystemExit(\\"]).run()
    (tmp_path / "problem.npz").write_bytes(downloads.problem_npz(results[-1]))
    assert "a'); raise SystemExit(\\, weighted" in script_agrees(app)
    assert b"\n2,'=1+1," in downloads.model_csv(results[-1])


def test_limits_refuse_with_a_message(monkeypatch):
    monkeypatch.setattr(limits, "READING", inversion.Limits(rows=2))
    assert "limit of 2 rows" in upload(visit("line_fit"), ("other.csv", LINE[1])).error[0].value
    monkeypatch.setattr(limits, "ALL_UPLOADS_MB", 0)
    assert "as many uploads as it can" in upload(visit("line_fit"), LINE).error[0].value


def test_a_long_thin_system_is_refused_before_the_views_multiply_it():
    stream = io.BytesIO()
    np.savez(stream, G=np.ones((200_001, 2)), d=np.ones(200_001))
    for page in ("svd_analysis", "regularisation", "iterative_methods"):
        assert "this server allows" in upload(visit(page), ("long.npz", stream.getvalue())).error[0].value


def test_cautions_are_warnings_and_survive_saving():
    content = b"Dropped refraction,d\n0,1\n1,oops\n2,5\n3,7\n4,9\n"
    problem = inversion.read_table(content).problem("Dropped refraction", "d")
    problem = replace(problem, notes=(*problem.notes, "Dropped in for a refraction talk."))
    stream = io.BytesIO()
    inversion.save_problem(problem, stream)
    for file in (("a.csv", content), ("a.npz", stream.getvalue())):
        warning = upload(visit("line_fit"), file).warning[0].value
        assert "'oops', counts as missing: line 3" in warning and "Dropped 1 of 5" in warning and "talk" not in warning


def test_column_names_stay_text_in_the_numbers_and_the_table():
    name = "<b class=x>u</b> & <a href=y>v</a>"
    app = upload(visit("line_fit"), ("a.csv", f"{name},w,d\n0,1,2\n1,0,3\n2,2,7\n3,1,8\n4,4,13\n".encode()))
    sound(control(app, "x (one").set_value([name, "w"]).run())
    bodies = [element.proto.body for element in app.main.get("html")]
    assert sum(html.escape(name) in body for body in bodies) == 2 and not any("<b " in body for body in bodies)
