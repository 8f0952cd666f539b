"""The keyboard's place stays in sight and is never lost, in real Chromium."""

import pytest

from ..serving import settle
from .test_browser import browser, expect, go, page, url

__all__ = ["browser", "page", "url"]
pytestmark = pytest.mark.exhaustive


def button(page, name):
    return page.get_by_role("button", name=name).first


def test_a_button_that_goes_hands_the_focus_on(page, url):
    go(page, f"{url}/regularisation?mystery=1")
    for pressed, heir in [
        ("Keep this result", "Keep this instead"),
        ("Let it go", "Keep this result"),
        ("Commit to this estimate", "Next mystery"),
    ]:
        button(page, pressed).press("Enter")
        expect(button(page, heir)).to_be_focused()
        settle(page)


def test_a_download_keeps_the_focus(page, url):
    go(page, f"{url}/regularisation")
    page.get_by_role("radio", name="Download").press("Space")
    settle(page)
    with page.expect_download():
        button(page, "Model (CSV)").press("Enter")
    expect(button(page, "Model (CSV)")).to_be_focused()


def test_the_focus_shows_on_a_page_link_and_on_the_tools_of_a_chart(page, url):
    go(page, f"{url}/regularisation")
    link = page.get_by_role("link", name="Tomography")
    link.press("Enter")
    expect(page.locator("h1")).to_have_text("Tomography")
    settle(page)
    expect(link).to_be_focused()
    expect(link).to_have_css("outline-style", "solid")
    button(page, "Download as PNG").focus()
    expect(page.locator(".stElementToolbar:focus-within")).to_have_css("opacity", "1")
