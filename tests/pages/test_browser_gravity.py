"""A real gravity profile, from its file to a section with error bars, in real Chromium."""

import numpy as np
import pytest

from inversion import Grid, gravity_matrix

from ..apps import figures
from ..serving import settle
from .test_browser import browser, expect, go, metric, page, query, reads, url

__all__ = ["browser", "page", "url"]


def mass_and_its_error(x, g, sigma, damping):
    """In tonnes for each metre along strike, by the closed form of damped least squares."""
    width = np.ptp(x)
    grid = Grid(np.linspace(-0.05 * width, 1.05 * width, 41), np.linspace(0, 1400, 13))
    G = gravity_matrix(grid, np.column_stack([x, np.zeros(len(x))])) / sigma
    row = np.linalg.solve(G @ G.T + damping**2 * np.eye(len(x)), G.sum(axis=1)) * (1.1 * width * 1400 / 480 / 1000)
    return row @ g / sigma, np.linalg.norm(row)


@pytest.mark.exhaustive
def test_hartousov_goes_from_upload_to_a_section_with_error_bars(page, url, reference):
    file = reference / "tables/hartousov.txt"
    go(page, f"{url}/regularisation")
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("button", name="These are measurements").click()
    expect(page.get_by_text("Inverting g at each x")).to_be_visible()
    settle(page)
    page.get_by_text("The price", exact=True).first.click()
    expect(metric(page, "Excess mass")).to_contain_text("±")  # from the residuals, as the file has no σ

    entry = page.get_by_role("spinbutton", name="σ of the data")
    entry.fill("0.1")
    entry.press("Enter")
    expect(page.get_by_text("propagated noise (a priori)")).to_be_visible()
    settle(page)
    shown = figures([("mass", metric(page, "Excess mass").get_attribute("title"))])
    expected = mass_and_its_error(*np.loadtxt(file).T, 0.1, float(query(page)["damping"]))
    assert list(shown.values()) == pytest.approx(expected, rel=1e-4) and query(page)["physics"] == "gravity"
    errors = page.locator("canvas").nth(1).bounding_box()
    assert errors["y"] + errors["height"] < 900

    page.get_by_text("One misfit", exact=True).first.click()
    expect(page.get_by_text("All four reach it")).to_be_visible()
    reads(metric(page, "Compact: RMS misfit"), "0.1")
