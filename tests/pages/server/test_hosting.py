"""Errors, the log, settings, and what visitors leave behind."""

import asyncio
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
from numpy.linalg import LinAlgError
from starlette.formparsers import MultiPartParser

from pages.frame import faults, panels
from pages.frame.faults import apologise
from pages.lessons.line_fit import fit
from pages.server import limits, uploads, visitors

from ...apps import upload, visit, words
from ...serving import ROOT, serve

SECRET = "7654.321"


@pytest.mark.parametrize(
    ("module", "name", "error", "said"),
    [
        (fit, "draw", KeyError, "Something went wrong"),
        (panels, "show", KeyError, "Something went wrong"),
        (fit, "numbers", LinAlgError, "A factorisation failed"),
        (fit, "numbers", OverflowError, "too large or too small"),
    ],
)
def test_an_error_is_caught_and_logged_without_its_message(monkeypatch, caplog, module, name, error, said):
    def fail(*_):
        raise error(SECRET)

    monkeypatch.setattr(faults, "apologise", apologise)
    monkeypatch.setattr(module, name, fail)
    assert said in visit("line_fit").error[0].value
    assert f"{error.__name__} at line_fit" in caplog.text and "in fail" in caplog.text and SECRET not in caplog.text


def test_a_drawing_that_never_ends_is_given_up(monkeypatch):
    def forever(*_):
        while True:
            pass

    visit("line_fit")
    monkeypatch.setattr(faults, "LONGEST_RUN", 0.3)
    monkeypatch.setattr(fit, "draw", forever)
    assert "too long to draw" in visit("line_fit").error[0].value


def test_a_refusal_is_logged_without_the_visitor_s_words(caplog):
    visit(f"svd_analysis?case=typed&G=x{SECRET}")
    upload(visit("line_fit"), (f"{SECRET}.csv", f"x{SECRET}".encode()))
    assert "refused at svd_analysis/truncation/typed: typed" in caplog.text
    assert "refused at line_fit/upload" in caplog.text and SECRET not in caplog.text


def test_the_upload_of_a_visitor_who_has_left_makes_room(monkeypatch):
    def line(slope):
        return "a.csv", "".join(f"{x},{slope * x}\n" for x in range(9000)).encode()

    monkeypatch.setattr(uploads, "_held", type(uploads._held)())
    monkeypatch.setattr(visitors, "_belongings", {})
    monkeypatch.setattr(limits, "ALL_UPLOADS_MB", 1.5 * len(line(2)[1]) / limits.MEGABYTE)
    first, second = upload(visit("line_fit"), line(2)), visit("line_fit")
    monkeypatch.setattr(visitors, "get_script_run_ctx", lambda **_: SimpleNamespace(session_id="second"))
    assert "as many uploads as it can" in upload(second, line(3)).error[0].value
    monkeypatch.setattr(visitors, "_is_here", lambda session: session == "second")
    visitors.sweep(grace=100)
    assert "Upload or paste" not in words(first.run())
    assert not upload(second, line(3)).error and "Upload or paste" in words(first.run())


def test_no_upload_is_large_enough_for_a_temporary_file():
    assert MultiPartParser.spool_max_size > 2 * limits.READING.bytes


async def look_in(url):
    classroom = pytest.importorskip("benchmarks.classroom")
    async with classroom.connect(url) as socket:
        await classroom.Student(socket, "line_fit").ask()


@pytest.mark.exhaustive
def test_a_bad_setting_stops_the_start_with_its_reason(capfd):
    bad = {"INVERSION_LAB_CACHE_MB": "lots"}
    command = [sys.executable, "-c", "import inversion_lab; inversion_lab.main()", "--server.address=127.0.0.1"]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | bad, capture_output=True, text=True, timeout=120)
    reason = "The setting INVERSION_LAB_CACHE_MB must be a positive whole number, not 'lots'."
    assert (done.returncode, done.stderr.strip()) == (1, reason)
    with serve(**bad) as (url, server):
        with pytest.raises(pytest.importorskip("websockets").ConnectionClosed):
            asyncio.run(look_in(url))
        assert server.wait(10) == 1 and reason in capfd.readouterr().err


@pytest.mark.exhaustive
def test_the_first_visitor_s_session_is_freed(tmp_path):
    command = (sys.executable, "-m", "tests.pages.server.counting", "run", "streamlit_app.py")
    file = tmp_path / "sessions"
    with serve(command, SESSIONS=str(file), STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as (url, _):
        for _visit in range(8):
            asyncio.run(look_in(url))
            time.sleep(2)
            if file.read_text().startswith("freed"):
                return
    pytest.fail(file.read_text())
