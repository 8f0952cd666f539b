"""Real servers, workers and nginx, with visitors in Chromium."""

import re
import shutil
import time

import psutil
import pytest

from ..serving import chromium, replicas, serve, settle, slider

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.exhaustive
PATIENTLY = {"timeout": 120_000}
SLOW = (
    "regularisation?case=survey&survey=design&view=table&nx=32&nz=33&sensors=32&blocky=1&bounded=1&constrained=1"
    "&dampings=0.01+0.1+1+10+60+100"
)


@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as opened:
            yield opened
    except FileNotFoundError as error:
        pytest.skip(str(error))


def soon(condition, seconds=15):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.1)


def workers(server):
    """Its children are the helpers of multiprocessing, on Linux."""
    return [worker for child in psutil.Process(server.pid).children() for worker in child.children()]


def fits_a_line(page, slope, rows=3):
    content = "".join(f"{x},{slope * x}\n" for x in range(rows)).encode()
    page.locator("input[type=file]").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.locator("dl.numbers div", has_text="Slope").locator("dd")).to_have_text(
        re.compile(rf"^{slope}\b"), **PATIENTLY
    )


def test_a_heavy_job_holds_nobody_up_and_ends_when_it_is_no_longer_wanted(browser, tmp_path):
    with serve() as (url, server):
        page, other = browser.new_page(), browser.new_page()
        main = page.get_by_test_id("stMain")

        def computing():
            soon(lambda: workers(server), 120)
            expect(page.get_by_text(re.compile(r"Computing, ([3-9]|\d\d+) s"))).to_be_visible(**PATIENTLY)
            return workers(server)[0]

        page.goto(f"{url}/{SLOW}")
        worker = computing()
        page.screenshot(path=tmp_path / "computing.png")
        other.goto(f"{url}/{SLOW}")
        expect(other.get_by_text("You are number 1 in line")).to_be_visible(**PATIENTLY)
        other.goto(f"{url}/line_fit")
        fits_a_line(other, 2)
        other.close()
        assert worker.is_running()

        main.get_by_role("button", name="Stop").click()
        expect(page.get_by_text("You pressed Stop")).to_be_visible(**PATIENTLY)
        assert not worker.is_running()
        settle(page)
        page.screenshot(path=tmp_path / "stopped.png")
        main.get_by_role("button", name="Start again").click()
        computing().kill()
        expect(page.get_by_text("ended unexpectedly")).to_be_visible(**PATIENTLY)
        main.get_by_role("button", name="Start again").click()

        worker = computing()
        slider(page, "Noise").press("ArrowRight")
        soon(lambda: not worker.is_running())
        worker = computing()
        page.close()
        soon(lambda: not worker.is_running())


@pytest.mark.skipif(not shutil.which("nginx"), reason="nginx is not installed")
def test_when_a_replica_dies_its_students_carry_on_at_the_other_with_their_settings(browser, tmp_path):
    with replicas(tmp_path) as (url, servers):
        context = browser.new_context()
        context.add_cookies([{"name": "replica", "value": "first", "url": url}])
        moved, idle = context.new_page(), context.new_page()
        for page in (moved, idle):
            page.goto(f"{url}/line_fit?view=uncertainty&seed=7")
            settle(page)
        slider(moved, "Noise").press("ArrowRight")
        settle(moved)
        before = [(page.url, page.locator("dl.numbers").inner_text()) for page in (moved, idle)]
        assert before[0] != before[1]

        servers["first"].kill()
        soon(lambda: context.cookies()[0]["value"] == "second", 60)
        for page, (address, numbers) in zip((moved, idle), before, strict=True):
            page.wait_for_selector("[data-test-connection-state=CONNECTED]", **PATIENTLY)
            settle(page)
            assert (page.url, page.locator("dl.numbers").inner_text()) == (address, numbers)
        slider(idle, "Noise").press("ArrowRight")
        expect(idle).to_have_url(before[0][0], timeout=30_000)
        expect(idle.locator("dl.numbers")).to_have_text(before[0][1], use_inner_text=True)

        (tmp_path / "client_body").rmdir()  # so that nginx fails if it wants a temporary file
        fits_a_line(moved, 3, rows=20_000)
