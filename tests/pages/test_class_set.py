"""`inversion-lab class-set`, as a teacher and their students use it."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import io

import inversion_lab
from pages.homework import files, link

from ..apps import numbers, upload, visit
from ..serving import VIEWS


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
        arrays = {"G", "d", "sigma", "x", "z"}
        assert set(plain) == arrays | {"format_version", "inversion_lab"}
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
        (["line_fit?case=pearson", "3"], "no linear, synthetic case"),
        (["svd_analysis?case=survey&survey=field", "3"], "no linear, synthetic case"),
        (["tomography?case=nothing", "3"], "no linear, synthetic case"),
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


def test_every_synthetic_case_makes_a_set():
    assert link.CASES.keys() == VIEWS.keys()
    links = {
        name: f"{page}?case={name}" for page in link.CASES for name, case in link.CASES[page].items() if case.mystery
    }
    for address in [*links.values(), "svd_analysis?case=survey&layout=edited&nx=8&model=fault"]:
        assert len(dict(files.files(link.read(address), address, 1))) == 5


def test_correlated_errors_come_with_their_covariance(run):
    folder = run("line_fit?case=seasons&correlation=0.5&noise=2", "1")
    assert np.load(folder / "students/student-1.npz")["covariance"][0, :3] == pytest.approx([4, 2, 1])


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("address", "kind"),
    [
        *((address, "npz") for address in [*link.CASES, "line_fit?case=seasons", "regularisation?case=section"]),
        ("tomography", "mat"),
        ("regularisation", "mat"),
    ],
)
def test_the_files_open_in_the_app(address, kind, run):
    file = run(address, "1") / f"students/student-1.{kind}"
    app = upload(visit(address.partition("?")[0]), (file.name, file.read_bytes()))
    assert not app.error and app.query_params["case"] == "own" and numbers(app)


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
