"""A sparse G of 10,000 × 10,000, from its upload to the rules."""

import pytest

from tests.serving import settle, slider

from .lessons.regularisation.test_large import blurred
from .test_browser import browser, expect, go, metric, page, url

__all__ = ["browser", "page", "url"]


@pytest.mark.exhaustive
def test_a_sparse_system_of_ten_thousand(page, url):
    files = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in blurred(10_000)[0]]
    go(page, f"{url}/regularisation")
    page.locator("input[type=file]").set_input_files(files)
    expect(page.get_by_text("too large to factorise")).to_be_visible(timeout=120_000)
    settle(page)
    before = metric(page, "Misfit").inner_text()
    slider(page, "Damping").press("ArrowRight")
    expect(metric(page, "Misfit")).not_to_have_text(before)
    page.get_by_text("Rules", exact=True).first.click()
    expect(metric(page, "GCV")).to_be_visible()
