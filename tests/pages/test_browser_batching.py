"""The browser draws a quick run once, and still draws a slow one while it lasts."""

import pytest

from ..serving import settle, slider
from .test_browser import browser, expect, go, page, url

__all__ = ["browser", "page", "url"]
pytestmark = pytest.mark.exhaustive

# A test must not depend on the machine's speed, so the script's patience is made endless, or nothing.
PATIENCE = """
const wait = setTimeout;
window.setTimeout = (work, delay, ...rest) => wait(work, work.name === "letGo" ? %d : delay, ...rest);
window.states = [];
new MutationObserver(changes => states.push(...changes.map(change => change.target.dataset.testScriptState)))
  .observe(document, {subtree: true, attributeFilter: ["data-test-script-state"]});
"""


def states_of_a_move(page, url, patience):
    page.add_init_script(PATIENCE % patience)
    go(page, f"{url}/line_fit")
    numbers = page.locator(".numbers").first
    before = numbers.inner_text()
    page.evaluate("states.length = 0")
    slider(page, "Noise").press("ArrowRight")
    expect(numbers).not_to_have_text(before, use_inner_text=True)
    settle(page)
    return page.evaluate("states")


def test_the_last_message_of_a_run_brings_its_only_pass(page, url):
    assert "running" not in states_of_a_move(page, url, 10**6)


def test_a_run_that_outlasts_the_patience_is_drawn_meanwhile(page, url):
    assert states_of_a_move(page, url, 0)[-2:] == ["running", "notRunning"]
