"""Two real refraction lines, from their files to sections, in real Chromium."""

import pytest

from ..apps import figures
from ..serving import settle
from .test_browser import browser, expect, go, metric, page, query, url

__all__ = ["browser", "page", "url"]

pytestmark = pytest.mark.exhaustive
PATIENCE = 240_000


def open_line(page, url, file, sigma):
    go(page, f"{url}/tomography")
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("cross-validation chose")).to_be_visible(timeout=PATIENCE)
    settle(page)
    section = page.locator("canvas").first.bounding_box()
    assert section["width"] > 1.5 * section["height"] and section["y"] + section["height"] < 900
    assert query(page)["paths"] == "bent" and value(page, "Lowest velocity") > 50
    entry = page.get_by_role("spinbutton", name="σ of the data")
    entry.fill(sigma)
    entry.press("Enter")
    expect(metric(page, "χ²/N")).to_be_visible(timeout=PATIENCE)
    settle(page)


def value(page, label):
    return figures([(label, metric(page, label).get_attribute("title"))])[label]


def test_koenigsee_is_fitted_to_its_noise_and_a_step_goes_on_to_the_svd(page, url, reference):
    open_line(page, url, reference / "sgt/koenigsee.sgt", "0.0006")
    expect(page.get_by_text("Reached the noise level")).to_be_visible()
    assert value(page, "RMS residual") < 0.62
    page.get_by_text("Steps", exact=True).first.click()
    page.get_by_role("link", name="G in the SVD").click()
    expect(page.get_by_text("This page is linearised")).to_be_visible(timeout=PATIENCE)
    expect(metric(page, "Rank")).to_be_visible(timeout=PATIENCE)


def test_the_line_with_topography_says_that_a_millisecond_cannot_be_met(page, url, reference):
    open_line(page, url, reference / "sgt/example_topo.sgt", "0.001")
    expect(page.get_by_text("σ = 1 ms cannot be met")).to_be_visible()
    assert 1 < value(page, "RMS residual") < 2.1  # pyGIMLi stops at 1.96 ms


def test_the_run_that_an_upload_starts_can_be_stopped(page, url):
    pairs = [(shot, station) for shot in range(0, 200, 8) for station in range(200) if shot != station]
    picks = [f"{a + 1} {b + 1} {min(abs(a - b) / 600, abs(a - b) / 2000 + 0.02):.5f}" for a, b in pairs]
    text = "\n".join(["200", "#x y", *(f"{x} {x / 50}" for x in range(200)), str(len(picks)), "#s g t", *picks])
    go(page, f"{url}/tomography")
    file = {"name": "long.sgt", "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("tracing the rays and solving")).to_be_visible(timeout=PATIENCE)
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(page.get_by_text("You pressed Stop")).to_be_visible()
    expect(page.get_by_text("How long.sgt was read")).to_be_visible()
