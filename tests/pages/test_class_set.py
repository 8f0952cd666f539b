"""`inversion-lab class-set`, as a teacher and their students use it."""

import shutil
import subprocess
import sys
from dataclasses import replace
from io import BytesIO
from itertools import islice

import numpy as np
import pytest
from scipy import io

import inversion
import inversion_lab
from pages.frame import scoring
from pages.homework import files, link

from ..apps import numbers, upload, visit
from ..serving import VIEWS

EVERY_LINK = [f"{page}?case={name}" for page in VIEWS for name, case in link.CASES[page].items() if case.mystery]
EVERY_CASE = {address.partition("=")[2]: address for address in EVERY_LINK}
honest_draw = link.Experiment.draw


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["inversion-lab", "class-set", *arguments])
        inversion_lab.main()
        return tmp_path / "class-set"

    return run


def test_each_student_has_their_own_truth_and_noise_and_only_the_key_has_the_answer(run):
    folder = run("https://example.org/lab/regularisation?case=gravity&noise=0.2&data=100&damping=3", "12")
    key, noises = np.load(folder / "key.npz"), []
    assert io.loadmat(folder / "key.mat")["truth"] == pytest.approx(key["truth"])
    for name, truth in zip(key["student"], key["truth"], strict=True):
        plain, matlab = np.load(folder / f"students/{name}.npz"), io.loadmat(folder / f"students/{name}.mat")
        arrays = {"G", "d", "sigma", "x", "z", "format_version", "inversion_lab"}
        assert set(plain) == arrays
        assert {name for name in matlab if not name.startswith("__")} == arrays
        assert matlab["d"].shape == (100, 1) and np.array_equal(matlab["d"][:, 0], plain["d"])
        noises.append(plain["d"] - plain["G"] @ truth)
    assert np.std(noises) == pytest.approx(0.2, rel=0.15)
    assert np.linalg.matrix_rank(noises) == np.linalg.matrix_rank(key["truth"]) == 12
    again = run("regularisation?case=gravity&noise=0.2&data=100", "12", "again").with_name("again")
    assert not np.allclose(np.load(again / "key.npz")["truth"], key["truth"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["http://localhost:8501/", "3"], "names no lesson"),
        (["http://[", "3"], "cannot be read"),
        (["line_fit?case=pearson", "3"], "no synthetic case"),
        (["svd_analysis?case=survey&survey=field", "3"], "no synthetic case"),
        (["tomography?case=nothing", "3"], "no synthetic case"),
        (["iterative_methods?view=zigzag", "3"], "has no case"),
        (["line_fit?noise=99", "3"], "noise='99' is unknown or out of range"),
        (["line_fit", "0"], "from 1 to 1000"),
        (["line_fit", "2.5"], "whole number"),
        (["line_fit", "3", "."], "not an empty folder"),
        (["line_fit", "3", "marks"], "not an empty folder"),
        (["line_fit", "3", "marks/set"], "cannot be written"),
    ],
)
def test_bad_input_gets_a_message_and_changes_nothing(arguments, message, run, tmp_path, capsys):
    (tmp_path / "marks").write_text("mine")
    with pytest.raises(SystemExit) as stop:
        run(*arguments)
    assert message in f"{stop.value} {capsys.readouterr().err}"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def handed_out(address, monkeypatch, falsify=False):
    """One student's files, from a fixed draw. To `falsify` is to change all that is secret, and leave the data."""

    def draw(experiment, random):
        found = honest_draw(experiment, np.random.default_rng(5))
        secrets = {"truth": 1 + found.problem.truth[::-1]}
        if scoring.is_bent(found):
            secrets["G"] = found.problem.G[::-1]
        return replace(found, problem=found.problem._with(**secrets)) if falsify else found

    monkeypatch.setattr(link.Experiment, "draw", draw)
    return dict(islice(files.files(link.read(address), address, 1), 2))


def saved_again(content):
    stream = BytesIO()
    inversion.save_problem(inversion.load_problem(content), stream)
    return {name: array.tolist() for name, array in np.load(BytesIO(stream.getvalue())).items()}


@pytest.mark.parametrize("address", [*EVERY_CASE.values(), "svd_analysis?case=survey&layout=edited&nx=8&model=fault"])
def test_both_files_hold_the_same_problem_and_neither_depends_on_the_answer(address, monkeypatch):
    npz, mat = handed_out(address, monkeypatch).values()
    false_npz, false_mat = handed_out(address, monkeypatch, falsify=True).values()
    assert saved_again(npz) == saved_again(mat) == saved_again(false_npz) and mat == false_mat
    assert "truth" not in np.load(BytesIO(npz))


def test_a_damaged_mat_file_gets_a_message_and_one_saved_again_is_plain_arrays(monkeypatch):
    _, mat = handed_out("line_fit", monkeypatch).values()
    for length in range(130, 250, 17):
        with pytest.raises(inversion.InversionError):
            inversion.load_problem(mat[:length])
    again = inversion.read_system(b"MATLAB 5.0 MAT-file".ljust(116) + mat[116:])
    assert np.array_equal(again.d, inversion.load_problem(mat).d)


@pytest.mark.exhaustive
def test_a_set_for_bent_rays_has_the_first_arrivals_of_its_key(run):
    folder = run("tomography?case=head-wave&noise=0.5", "1")
    key, student = np.load(folder / "key.npz"), inversion.load_problem(folder / "students/student-1.mat")
    grid = inversion.Grid(key["x_edges"], key["z_edges"])
    rays = inversion.first_arrivals(grid, key["truth"][0], student.sources, student.receivers, surface=student.surface)
    assert np.std(student.d - rays.times) == pytest.approx(0.5, rel=0.2)
    assert "not the true ones" in (folder / "students/about.txt").read_text("utf-8")


def test_correlated_errors_come_with_their_covariance(run):
    folder = run("line_fit?case=seasons&correlation=0.5&noise=2", "1")
    assert np.load(folder / "students/student-1.npz")["covariance"][0, :3] == pytest.approx([4, 2, 1])


def opens_in_the_app(address, monkeypatch):
    shown = []
    for file in handed_out(address, monkeypatch).items():
        app = upload(visit(address), file)
        if address == "line_fit?case=f4":  # one point has no least-squares line, and needs the view of its case
            app.query_params["view"] = "one"
            app.run()
        assert not app.error and app.query_params["case"] == "own" and numbers(app)
        shown.append(numbers(app))
    assert shown[0] == pytest.approx(shown[1], nan_ok=True)


@pytest.mark.parametrize("page", ["line_fit", "tomography", "svd_analysis"])
def test_the_files_open_in_every_kind_of_uploader(page, monkeypatch):
    opens_in_the_app(page, monkeypatch)


@pytest.mark.exhaustive
@pytest.mark.parametrize("address", [*EVERY_LINK, "regularisation?case=survey&survey=gradient"])
def test_the_files_of_every_case_open_on_the_page_of_their_link(address, monkeypatch):
    opens_in_the_app(address, monkeypatch)


@pytest.mark.exhaustive
def test_a_sparse_matrix_opens_in_scipy_and_in_octave_if_that_is_there(run):
    folder = run("tomography?case=design&nx=70&nz=60&noise=0", "2")
    student, key = io.loadmat(folder / "students/student-2.mat"), io.loadmat(folder / "key.mat")
    assert student["G"] @ key["truth"][1] == pytest.approx(student["d"][:, 0])
    if not shutil.which("octave"):
        return
    code = (
        "load students/student-2.mat; load key.mat; printf('%s %d', student(2, :), norm(G * truth(2, :)' - d) < 1e-9)"
    )
    done = subprocess.run(["octave", "--no-gui", "--norc", "--eval", code], cwd=folder, capture_output=True, text=True)
    assert done.stdout == "student-2 1", done.stderr
