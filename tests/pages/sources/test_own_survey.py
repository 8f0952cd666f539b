"""What the page says of an uploaded survey."""

import io
from dataclasses import replace

import numpy as np
import pytest

import inversion
from pages.frame import downloads
from pages.frame.cases import has_residual_times

from ...apps import control, numbers, upload, visit, words
from ...inversion.readers.test_samples import SAMPLES

RESIDUALS = SAMPLES / "residual_times_named.csv"


def saved(problem):
    stream = io.BytesIO()
    inversion.save_problem(problem, stream)
    return stream.getvalue()


@pytest.mark.parametrize("name", ["times.csv", "problem.npz"])
def test_residual_times_have_no_velocity(name):
    content = RESIDUALS.read_bytes() if name == "times.csv" else saved(inversion.read_survey(RESIDUALS).problem())
    app = upload(visit("tomography"), (name, content))
    assert app.query_params["quantity"] == "slowness" and control(app, "Show").options == ["Slowness"]
    assert "RMS residual" in numbers(app) and not any("velocity" in label for label in numbers(app))
    assert "no rock allows" not in words(app)


@pytest.mark.parametrize("negative", range(5))
def test_the_page_and_the_reader_agree_on_what_residual_times_are(negative):
    rows = [f"0,{at % 4},9,{at // 4},{-1 if at < negative else 1}" for at in range(20)]
    roles = ["source_x", "source_z", "receiver_x", "receiver_z", "time"]
    survey = inversion.read_survey("\n".join([",".join(roles), *rows]).encode(), columns={role: role for role in roles})
    cautioned = any(note.kind == "residual_times" for note in survey.notes)
    assert has_residual_times(survey.problem()) == cautioned == (negative > 2)


def test_noise_on_a_known_truth_does_not_make_residual_times():
    problem = inversion.cases.four_by_four("T1").with_noise(1000)
    assert not has_residual_times(problem) and has_residual_times(replace(problem, truth=None))


@pytest.mark.parametrize(("name", "has_velocity"), [("layered_named.csv", True), (RESIDUALS.name, False)])
def test_only_traveltimes_are_downloaded_with_velocities(name, has_velocity):
    problem = inversion.read_survey(SAMPLES / name).problem()
    header = downloads.model_csv(downloads.Takeaway(problem, np.ones(problem.G.shape[1]), str)).splitlines()[0]
    assert (b"velocity" in header) == has_velocity and header.endswith(b"coverage")


def test_the_advice_names_the_button_without_markup():
    app = upload(visit("tomography"), ("picks.csv", b"sx,sz,rx,rz,t1,t2\n0,1,4,1,2,4\n0,1,4,4,2.5,5\n0,4,4,1,2.5,5"))
    assert "pressed “Use this reading”." in app.info[0].value


def test_several_files_are_spoken_of_in_the_plural():
    files = {"shots.txt": b"0 1\n0 4\n0 9", "geophones.txt": b"4 1\n4 4", "times.txt": b"2 2.5\n2.5 2\n4.472 3.202"}
    app = upload(visit("tomography"), *files.items())
    assert app.main.expander[0].label == "How shots.txt, geophones.txt, times.txt were read: 6 rows"
    message = upload(app, ("a.txt", b"no"), ("b.txt", b"numbers")).error[0].value
    assert "b.txt were not loaded." in message and "times.txt are still loaded." in message
