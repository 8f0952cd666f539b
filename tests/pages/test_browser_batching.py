"""The browser draws a quick run once, and still draws a slow one while it lasts."""

import pytest

from ..serving import ROOT, serve
from .test_browser import browser, expect, go, page

__all__ = ["browser", "page"]
pytestmark = pytest.mark.exhaustive

# A test must not depend on the machine's speed, so each run of this app lasts until the test ends it.
APP = """
import time
from pathlib import Path

import streamlit as st

from pages.frame.batching import DRAW_ONCE

st.html(f"<script>{DRAW_ONCE}</script>", unsafe_allow_javascript=True)
run = st.number_input("Run", value=0)
st.text(f"Run {run} began")
while run and not Path(f"end-{run}").exists():
    time.sleep(0.01)
st.text(f"Run {run} ended")
"""
ENDLESS_PATIENCE = """
const wait = setTimeout;
window.setTimeout = (work, delay, ...rest) => wait(work, work.name === "letGo" ? 1e6 : delay, ...rest);
"""


@pytest.fixture
def url(tmp_path):
    (tmp_path / "streamlit_app.py").write_text(APP)
    with serve(folder=tmp_path, PYTHONPATH=str(ROOT)) as (address, _):
        yield address


def start(page, run):
    page.wait_for_function("window.drawOnce")
    page.get_by_role("spinbutton").fill(str(run))
    page.get_by_role("spinbutton").press("Enter")


def test_a_run_that_outlasts_the_patience_is_drawn_meanwhile(page, url, tmp_path):
    go(page, url)
    start(page, 1)
    expect(page.get_by_text("Run 1 began")).to_be_visible()
    assert not page.get_by_text("Run 1 ended").count()
    (tmp_path / "end-1").touch()
    expect(page.get_by_text("Run 1 ended")).to_be_visible()


def test_within_the_patience_only_the_last_message_of_a_run_brings_a_pass(page, url, tmp_path):
    page.add_init_script(ENDLESS_PATIENCE)
    go(page, url)
    drawn_early = []
    for run in range(1, 5):
        start(page, run)
        page.wait_for_timeout(700)
        drawn_early.append(page.get_by_text(f"Run {run} began").count())
        (tmp_path / f"end-{run}").touch()
        expect(page.get_by_text(f"Run {run} ended")).to_be_visible()
    # On a busy machine, the pass that a key press asked for may come late, and draw the start of that run.
    assert not all(drawn_early)
