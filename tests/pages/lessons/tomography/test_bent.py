"""The views of rays that bend."""

import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import inversion
from inversion import Grid, Problem
from pages.charts import ground, maps
from pages.charts.scales import Scale
from pages.charts.tables import unpack
from pages.frame import downloads
from pages.lessons.tomography import answers
from pages.lessons.tomography.bent import section, shared
from pages.sources import refraction
from pages.text.findings import reading

from ....apps import control, numbers, script_agrees, sound, upload, visit, words


def sloping_line(late=()):
    """A .sgt file of a slope of 1 in 10, under which the velocity rises from 500 m/s by 60 m/s in each metre."""
    x = np.arange(13.0) * 3
    pairs = [(shot, station) for shot in (0, 4, 8, 12) for station in range(13) if shot != station]
    lines = ["13", "#x y", *(f"{each} {100 + each / 10}" for each in x), str(len(pairs)), "#s g t"]
    for shot, station in pairs:
        time = 2 / 60 * np.arcsinh(60 * np.hypot(1, 0.1) * abs(x[shot] - x[station]) / 1000)
        lines.append(f"{shot + 1} {station + 1} {time + 0.02 * (len(lines) + 1 in late):.6f}")
    return "\n".join(lines).encode()


def run_of(picks, tracing):
    found = refraction.invert_picks(picks, tracing)
    labels = {"d": "Traveltime (s)", "m": "Slowness (s/m)", "length": "m"}
    return refraction.Run(refraction.linearised(picks, labels, found, found.number), found, found.number, tracing)


def test_cells_hang_from_the_surface_and_fade_without_rays():
    ends = {"sources": [[0, -4]], "receivers": [[10, 0]]}
    problem = Problem([[1, 0]], [1], grid=Grid([0, 10], [0, 2, 4]), surface=[[0, -4], [10, 0]], **ends)
    values = np.array([1.0, 2.0])
    chart = ground.section(problem, values, Scale.over("v", values), "", faded=np.array([False, True]))
    url = unpack(chart.datasets["layer0"])["url"][0].as_py()
    opacity = np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGBA"))[..., 3]
    quarters = opacity[(np.array([1, 3, 5, 7]) / 8 * len(opacity)).astype(int)]
    assert quarters[:, 0].tolist() == [255, 70, 0, 0] and quarters[:, -1].tolist() == [0, 0, 255, 70]
    assert not len(maps.rays(problem).data["x"])


def test_an_error_that_cannot_be_met_is_said_in_milliseconds_and_a_saved_problem_inverts_alike():
    survey = inversion.read_survey(sloping_line(late=[25]))
    run = run_of(replace(survey, sigma=np.full(48, 0.001)), refraction.Tracing())
    assert "σ = 1 ms cannot be met" in reading(section.findings(section.compute(run, True)))

    takeaway = downloads.Takeaway(run.problem, shared.download(run), str)
    saved = inversion.load_problem(downloads.problem_npz(takeaway))
    assert saved.surface[[0, -1]].tolist() == [[0, -100], [36, -103.6]]
    assert refraction.invert_picks(saved, run.tracing).slowness == pytest.approx(run.step.slowness)
    model = np.genfromtxt(io.BytesIO(downloads.model_csv(takeaway)), delimiter=",", names=True)
    assert model["elevation"] == pytest.approx(100 + model["x"] / 10 - model["z"])


def test_a_line_goes_to_bent_rays_and_is_inverted_once_for_all_views(monkeypatch):
    app = upload(visit("tomography"), ("line.sgt", sloping_line(late=[25])))
    assert app.query_params["view"] == "section" and not app.warning
    control(app, "σ of the data").set_value(0.0005)
    sound(control(app, "Robust").set_value(True).run())
    assert "little weight to line 25," in words(app).replace("\\", "")
    assert 450 < numbers(app)["Lowest velocity on a ray"] < 600

    monkeypatch.setattr(inversion, "invert_traveltimes", None)
    for view in ("curves", "checkerboard", "problem", "steps"):
        sound(app.segmented_control[0].set_value(view).run())
        assert app.query_params["view"] == view and app.get("vega_lite_chart") and not app.error


@pytest.mark.exhaustive
def test_the_step_slider_does_not_invert_again(monkeypatch):
    app = visit("tomography?case=head-wave&view=steps")
    last = numbers(app)
    monkeypatch.setattr(inversion, "invert_traveltimes", None)
    assert "This is the start" in words(sound(control(app, "Step").set_value(0).run()))
    assert numbers(app)["χ²/N"] > 4 * last["χ²/N"]


@pytest.mark.exhaustive
def test_the_script_of_an_upload_runs_and_its_saved_problem_opens_bent(tmp_path, monkeypatch):
    taken = []
    monkeypatch.setattr(downloads, "offer", taken.append)
    monkeypatch.chdir(tmp_path)
    app = upload(visit("tomography"), ("line.sgt", sloping_line()))
    sound(control(app, "Relative error").set_value(2.0).run())
    app.pills[0].set_value("Download").run()
    saved = downloads.problem_npz(taken[-1])
    (tmp_path / "problem.npz").write_bytes(saved)
    script_agrees(app)
    again = upload(visit("tomography"), ("problem.npz", saved))
    assert again.query_params["view"] == "section" and numbers(again) == numbers(app)

    sound(control(app, "Paths").set_value("straight").run())
    assert app.query_params["view"] == "estimate" and "not valid" in words(app)


@pytest.mark.exhaustive
def test_straight_rays_can_have_a_robust_misfit():
    rows = [(0, a, 10, b, np.hypot(10, a - b) / 2 + 3 * (a == b == 4), 0.05) for a in range(8) for b in range(8)]
    text = "sx,sz,rx,rz,t,sigma\n" + "\n".join(",".join(map(str, row)) for row in rows)
    app = upload(visit("tomography"), ("holes.csv", text.encode()))
    assert app.query_params["view"] == "estimate"
    sound(control(app, "Robust").set_value(True).run())
    assert app.query_params["paths"] == "straight" and "line 38," in words(app).replace("\\", "")
    assert numbers(app)["Lowest velocity on a ray"] == pytest.approx(2, rel=0.01)


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", ["svd_analysis", "regularisation", "iterative_methods"])
def test_other_pages_get_one_step_and_say_so(page):
    address = f"{page}?case=survey&survey=gradient&step=0"
    app = visit(address)
    assert "This page is linearised" in words(app) and not app.error
    script_agrees(app)
    assert "straight" not in words(visit(f"{address}&view=problem")).partition("The theory of this view")[0]


@pytest.mark.exhaustive
def test_the_answers_bear_out_their_words():
    hidden, contrast = answers.hidden_layer(), answers.straight_and_bent()
    assert hidden["rms"] < 0.55 and hidden["found"] > 1.8 * 450
    assert contrast["straight"] < contrast["bent"] and contrast["straight_error"] > 1.3 * contrast["bent_error"]
    # In a gradient a ray is an arc of a circle, whose centre is v₀/g above the surface.
    assert answers.diving_rays()["deepest"] == pytest.approx(np.hypot(48, 12.5) - 12.5, rel=0.25)
