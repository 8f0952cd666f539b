"""A sparse system of 10,000 × 10,000, from its files to its solution, in real Chromium."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..apps import figures
from ..serving import settle, slider
from .lessons.regularisation.test_large import blurred
from .test_browser import browser, expect, go, metric, page, query, url

__all__ = ["browser", "page", "url"]

pytestmark = pytest.mark.exhaustive
PATIENCE = 600_000
"""The first solve gives way to all other work, and other tests leave it little."""


def test_the_regularisation_page_takes_it(page, url, tmp_path):
    files, G, d = blurred(10_000)
    for name, content in files:
        (tmp_path / name).write_bytes(content)
    go(page, f"{url}/regularisation")
    page.locator("input[type=file]").set_input_files([tmp_path / name for name, _ in files])
    expect(page.get_by_text("Solving for every damping")).to_be_visible(timeout=PATIENCE)
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    page.get_by_role("button", name="Start again").click()
    expect(page.get_by_text("of 10,000")).to_be_visible(timeout=PATIENCE)

    def shown_damping():
        """Once the misfit beside it has been compared with that of a direct solve."""
        settle(page)
        damping = float(query(page)["damping"])
        model = spsolve(sparse.csc_array(G.T @ G + damping**2 * sparse.eye_array(10_000)), G.T @ d)
        misfit = figures([("it", metric(page, "Misfit").get_attribute("title"))])["it"]
        assert misfit == pytest.approx(np.linalg.norm(d - G @ model), rel=1e-5)
        return damping

    chosen = shown_damping()
    slider(page, "Damping").press("ArrowRight")
    expect(page.get_by_text("It follows the GCV rule")).to_be_hidden()
    assert shown_damping() > chosen
