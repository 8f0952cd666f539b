"""The script is made of the source and the calls that ran."""

import os
import subprocess
import sys

import numpy as np
import pytest

import inversion
from pages.frame import script
from pages.frame.steps import Call, Steps
from pages.lessons.home import forward_and_back
from pages.lessons.line_fit import fit
from pages.lessons.line_fit.model import Model

from ...apps import run_script
from ...serving import ROOT


def line_script(steps, problem):
    steps.run("result", Call(fit.compute, Model(problem, 1, False)))
    return script.write(steps.taken, problem, fit.numbers)


def three_points(steps, **known):
    return steps.run("problem", Call(inversion.Problem, [[1, 0], [1, 1], [1, 2]], [1, 2, 5], x=[0, 1, 2], **known))


def test_the_script_holds_the_source_and_only_the_steps_that_were_needed():
    steps = Steps()
    problem = three_points(steps)
    steps.run("parts", Call(inversion.svd, problem.G))
    assert steps.run("problem", Call(problem.with_noise, 0.0)) is problem
    text = line_script(steps, problem)
    assert "result = compute(model=Model(problem=problem, degree=1, weighted=False))" in text
    assert "def compute(model: Model)" in text
    assert not [word for word in ("svd", "with_noise", "streamlit", "pages", "inversion._", ".npz") if word in text]
    assert run_script(text)["Slope"] == pytest.approx(2) and run_script(text)["Intercept"] == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    "value",
    [
        '\'); raise SystemExit(\\\n"""{x}',
        inversion.Note("a note"),
        float("-inf"),
        np.float64(0.1) + 0.2,
        np.int64(3),
        True,
        (1,),
        (),
        {"a": [None, (1.5, "χ")]},
    ],
)
def test_a_setting_comes_back_as_it_was(value):
    assert eval(script._Writer([]).value(value, []), {}) == value


def test_a_visitors_problem_is_read_from_the_download_with_its_noise(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps, uploaded = Steps(), three_points(Steps())
    problem = steps.run("problem", Call(uploaded.with_noise, 0.3, seed=2))
    inversion.save_problem(problem, "problem.npz")
    text = line_script(steps, problem)
    assert "with_noise" not in text and "# Keep the download problem.npz" in text
    assert run_script(text)["Slope"] == pytest.approx((problem.d[2] - problem.d[0]) / 2)


def test_a_known_value_is_not_computed_again_but_the_script_computes_it():
    steps = Steps()
    problem = steps.run("problem", Call(inversion.cases.forward_and_back, [0, 0, 0]))
    assert steps.run("result", Call(forward_and_back.compute, problem).known("earlier")) == "earlier"
    assert list(run_script(script.write(steps.taken, problem, forward_and_back.numbers)).values()) == [0]


def test_code_that_cannot_stand_alone_is_refused():
    steps = Steps()
    problem = three_points(steps)
    with pytest.raises(TypeError, match="Import each function by its name"):
        script.write(steps.taken, problem, fit.draw)
    steps.run("result", Call(fit.compute, object()).known(None))
    with pytest.raises(TypeError, match="step of its own"):
        script.write(steps.taken, problem, fit.numbers)


@pytest.mark.parametrize(("encoding", "sign"), [("ascii", "\\xb1"), ("utf-8", "±")])
def test_the_script_runs_whatever_its_output_can_encode(encoding, sign, tmp_path):
    steps = Steps()
    (tmp_path / "reproduce.py").write_text(line_script(steps, three_points(steps)), encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": encoding, "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "reproduce.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert not done.returncode, done.stderr
    assert f" {sign} 0.57735" in done.stdout.decode(encoding)  # √(2/3 ÷ 2)
