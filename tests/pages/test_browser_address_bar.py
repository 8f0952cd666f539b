"""The address reaches the bar after the picture, and is never lost or left stale on the way."""

import pytest

from ..serving import settle, slider
from .test_browser import browser, expect, go, page, query, url

__all__ = ["browser", "page", "url"]
pytestmark = pytest.mark.exhaustive

# A test must not depend on the machine's speed, so the delay lasts until the test ends it.
HOLD = """() => {
    const wait = setTimeout;
    window.setTimeout = (work, ...rest) => work.name === "write" ? void (window.endDelay = work) : wait(work, ...rest);
}"""


def held(page, address):
    """Open the address. Returns the length of the history."""
    go(page, address)
    page.evaluate(HOLD)
    return page.evaluate("history.length")


def move(page, key):
    number = page.locator(".numbers")
    before = number.text_content()
    slider(page, "Noise").press(key)
    expect(number).not_to_have_text(before)
    settle(page)


def test_quick_moves_are_drawn_first_and_make_one_entry_that_back_undoes(page, url):
    entries = held(page, f"{url}/line_fit?noise=1")
    first = page.locator(".numbers").text_content()
    for _ in range(3):
        move(page, "ArrowRight")
    assert query(page)["noise"] == "1"
    last = page.locator(".numbers").text_content()
    page.evaluate("endDelay()")
    address = page.url
    assert page.evaluate("history.length") == entries + 1
    page.go_back()
    expect(page.locator(".numbers")).to_have_text(first)
    go(page, address)
    expect(page.locator(".numbers")).to_have_text(last)


def test_a_move_that_is_taken_back_leaves_the_bar_as_it_was(page, url):
    entries = held(page, f"{url}/line_fit?noise=1")
    move(page, "ArrowRight")
    move(page, "ArrowLeft")
    page.evaluate("endDelay()")
    assert query(page)["noise"] == "1" and page.evaluate("history.length") == entries


def test_a_run_that_starts_meanwhile_keeps_the_move(page, url):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    held(page, f"{url}/line_fit?noise=1")
    move(page, "ArrowRight")
    moved = page.locator(".numbers").text_content()
    sent.clear()
    slider(page, "Noise").blur()
    page.keyboard.press("r")  # Streamlit's key for a new run
    settle(page)
    assert sent and query(page)["noise"] == "1"
    assert page.locator(".numbers").text_content() == moved


def test_leaving_the_page_meanwhile_keeps_the_move_for_back(page, url):
    held(page, f"{url}/line_fit?noise=1")
    move(page, "ArrowRight")
    moved = page.locator(".numbers").text_content()
    page.get_by_role("link", name="Inversion Lab").click()
    expect(page.get_by_role("heading", name="Inversion Lab")).to_be_visible()
    settle(page)
    page.go_back()
    expect(page.locator(".numbers")).to_have_text(moved)
    assert float(query(page)["noise"]) > 1


def test_going_back_meanwhile_drops_the_move(page, url):
    held(page, f"{url}/line_fit?noise=1")
    move(page, "ArrowRight")
    page.evaluate("endDelay()")
    move(page, "ArrowRight")
    page.go_back()
    settle(page)
    page.evaluate("endDelay()")
    assert query(page)["noise"] == "1"


def test_only_a_page_that_embeds_the_app_is_told_of_its_address(page, url):
    listen = "() => { window.told = []; addEventListener('message', event => told.push(event.data.type)); }"
    go(page, f"{url}/line_fit")
    page.evaluate(listen)
    move(page, "ArrowRight")
    assert page.evaluate("told") == []

    page.goto(f"{url}/_stcore/health")
    page.set_content(f'<iframe src="{url}/line_fit" width="1200" height="800"></iframe>')
    app = page.frames[1]
    settle(app)
    page.evaluate(listen)
    slider(app, "Noise").press("ArrowRight")
    page.wait_for_function("told.includes('SET_QUERY_PARAM')")
