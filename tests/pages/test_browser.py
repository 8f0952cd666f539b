"""The app in real Chromium."""

import csv
import os
import re
import sys
from contextlib import ExitStack
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from ..apps import figures
from ..inversion.readers.test_samples import SAMPLES
from ..serving import VIEWS, chromium, serve, settle, slider

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(chromium())
        except FileNotFoundError as error:
            pytest.skip(str(error))


@pytest.fixture(scope="module")
def url(browser):
    with serve() as (address, _):
        yield address


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    assert not errors and not page.get_by_test_id("stException").count()
    page.close()


def go(page, address):
    page.goto(address)
    settle(page)


def metric(page, label):
    return page.locator(".numbers > div").filter(has_text=label).locator("dd")


def reads(number, text):
    """Wait until the number is `text` to six figures, which pointing at it shows."""
    for _ in range(300):
        found = figures([("value", number.get_attribute("title"))])["value"]
        if f"{found:.6g}" == text.replace("−", "-"):
            return
        number.page.wait_for_timeout(100)
    pytest.fail(f"{found} is not {text}")


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def choose(page, label, option):
    box, entry = page.get_by_role("combobox", name=label), page.get_by_role("option", name=option, exact=True)
    settle(page)
    box.scroll_into_view_if_needed()
    settle(page)  # a list closes while the page is still scrolling
    box.click()
    entry.click()
    settle(page)


def picture(page):
    return page.locator("canvas").first.evaluate("canvas => canvas.toDataURL()")


@pytest.mark.parametrize("name", VIEWS)
@pytest.mark.exhaustive
def test_each_page_opens_first_on_a_cold_server_and_its_slider_redraws(page, name):
    with serve() as (url, _):
        go(page, f"{url}/{name}")
        expect(page.get_by_test_id("stSidebar").get_by_test_id("stPageLink")).to_have_count(7)
        everything = "[...document.querySelectorAll('canvas')].map(canvas => canvas.toDataURL()).join()"
        before, noise = page.evaluate(everything), float(query(page)["noise"])
        slider(page, "Noise").press("ArrowRight")
        page.wait_for_function(f"before => {everything} != before", arg=before)
        settle(page)
        assert float(query(page)["noise"]) > noise


def test_a_slider_sends_only_the_view_and_what_stands_around_it_stays_true(page, url):
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    go(page, f"{url}/line_fit")
    assert b"The theory of this view" in b"".join(frames)
    frames.clear()
    slider(page, "Noise").press("End")
    page.wait_for_url(lambda address: "noise=0.5&" not in address)
    settle(page)
    assert b"The theory of this view" not in b"".join(frames)

    # This button was drawn before the move, and must hand over the points as they are now.
    slope = float(metric(page, "Slope").get_attribute("title").split()[0])
    page.get_by_role("button", name="Edit these points").click()
    page.wait_for_url(lambda address: "case=edited" in address)
    settle(page)
    assert float(metric(page, "Slope").get_attribute("title").split()[0]) == pytest.approx(slope, rel=1e-3)

    # The table stands too, and a move of a slider compares it with itself.
    before = page.url
    page.locator("[data-testid=stSidebar]").get_by_role("slider").first.press("ArrowRight")
    page.wait_for_url(lambda address: address != before)
    settle(page)
    assert not page.get_by_test_id("stAlertContentError").count()

    page.get_by_role("button", name="Keep this result").click()
    choose(page, "Case", "A straight line")
    page.get_by_role("button", name="Back to the kept settings").click()
    expect(page.get_by_role("combobox", name="Case")).to_have_value("Points in a table")


@pytest.mark.exhaustive
def test_the_arrenaes_survey_is_inverted_and_downloaded(page, url, reference):
    go(page, f"{url}/tomography")
    page.locator("input[type=file]").set_input_files(reference / "crosshole/AM13_data.eas")
    expect(page.get_by_test_id("stAlert")).to_contain_text("The header is wrong")
    reads(metric(page, "Damping"), "4.14209")
    settle(page)
    assert (query(page)["nx"], query(page)["nz"], query(page)["method"]) == ("20", "45", "smoothed")
    assert page.locator("[data-testid=stVegaLiteChart] canvas").count() == 3

    while query(page)["damping"] != "1":
        slider(page, "Damping").press("ArrowLeft")
        settle(page)
    reads(metric(page, "χ²"), "209.19")
    page.get_by_role("button", name="discrepancy").click()
    reads(metric(page, "χ²"), "702")

    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Model (CSV)").click()
    with open(download.value.path()) as stream:
        speeds = [float(row["velocity"]) for row in csv.DictReader(stream)]
    np.testing.assert_allclose([len(speeds), min(speeds), max(speeds)], [900, 0.13142, 0.16045], atol=1e-5)

    page.get_by_text("was read: 702 rows").click()
    expect(page.locator("[data-testid=stVegaLiteChart] canvas")).to_have_count(5)
    choose(page, "σ of the time", "(none)")
    expect(metric(page, "RMS residual")).to_be_visible()


@pytest.mark.parametrize("name", ["layered_named.csv", "layered_bare.csv"])
@pytest.mark.exhaustive
def test_a_layered_survey_shows_the_velocities_of_its_layers(page, url, name):
    go(page, f"{url}/tomography")
    page.locator("input[type=file]").set_input_files(SAMPLES / name)
    speeds = [float(metric(page, label).inner_text().split()[0]) for label in ("Lowest velocity", "Highest velocity")]
    assert speeds == pytest.approx([1500, 2500], rel=0.05)


@pytest.mark.parametrize(("name", "parameter"), [("regularisation", "damping"), ("svd_analysis", "truncation")])
def test_pointing_redraws_without_the_server_and_a_click_sets_the_slider(page, url, name, parameter):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    go(page, f"{url}/{name}")
    box, before, value = page.locator("canvas").first.bounding_box(), picture(page), query(page)[parameter]
    sent.clear()
    page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 0.5 * box["height"])
    page.wait_for_timeout(200)
    assert picture(page) == before
    page.mouse.move(box["x"] + 0.93 * box["width"], box["y"] + 0.6 * box["height"])
    page.wait_for_timeout(200)
    assert picture(page) != before and not sent
    page.mouse.down()
    page.mouse.up()
    settle(page)
    assert query(page)[parameter] != value
    expect(page.get_by_test_id("stSliderThumbValue").nth(1)).to_have_text(query(page)[parameter])


@pytest.mark.parametrize(
    ("address", "width", "touch"),
    [("svd_analysis", 390, True), ("svd_analysis", 1920, False), ("svd_analysis?case=t3&truncation=1", 1280, True)],
)
@pytest.mark.exhaustive
def test_the_far_corner_of_the_spectrum_picks_one_of_the_last_values(browser, url, address, width, touch):
    page = browser.new_page(viewport={"width": width, "height": 1000}, has_touch=touch)
    go(page, f"{url}/{address}")
    rank, chart = int(metric(page, "Rank").inner_text()), page.locator(".st-key-picker canvas")
    box = chart.bounding_box()
    (chart.tap if touch else chart.click)(position={"x": box["width"] - 25, "y": box["height"] - 70})
    settle(page)
    assert int(query(page)["truncation"]) > 0.8 * rank
    page.close()


def test_the_experiment_and_the_picture_are_in_sight_and_an_opened_panel_scrolls_there(page, url):
    page.set_viewport_size({"width": 1280, "height": 700})
    go(page, f"{url}/line_fit")
    expect(page.get_by_role("button", name="Set it up")).to_be_in_viewport(ratio=1)
    expect(page.locator("canvas").first).to_be_in_viewport(ratio=1)
    page.get_by_text("Python", exact=True).click()
    expect(page.get_by_test_id("stCode")).to_be_in_viewport()


@pytest.mark.parametrize("case", ["r2", "t1"])
@pytest.mark.exhaustive
def test_pointing_at_a_row_of_G_shows_its_kernel_without_the_server(page, url, case):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    go(page, f"{url}/svd_analysis?view=problem&case={case}&datum=1")
    chart, before = page.locator("canvas").first, picture(page)
    sent.clear()
    chart.hover(position={"x": 150, "y": 200})
    page.wait_for_timeout(200)
    assert picture(page) != before and not sent
    page.mouse.down()
    page.mouse.up()
    settle(page)
    assert int(query(page)["datum"]) > 8


@pytest.mark.exhaustive
def test_clicking_a_cell_shows_its_point_spread(page, url):
    go(page, f"{url}/tomography?case=t2&view=resolution&method=minimum")
    page.locator("canvas").first.click(position={"x": 75, "y": 55})
    expect(page.get_by_text("A spike in cell 1 ")).to_be_visible()
    reads(metric(page, "Resolution of this cell"), "0.666667")


@pytest.mark.exhaustive
def test_back_undoes_a_change_and_pages_remember(page, url):
    go(page, f"{url}/tomography?noise=0&damping=1")
    choose(page, "Estimate", "Minimum length")
    reads(metric(page, "Error"), "0.132288")
    page.go_back()
    reads(metric(page, "Error"), "0.225106")
    for link in ("Regularisation", "Tomography"):
        page.get_by_role("link", name=link).click()
        expect(page.get_by_role("heading", name=link)).to_be_visible()
        settle(page)
        assert query(page)["case"] == "t1" and query(page)["noise"] == "0"
    reads(metric(page, "Error"), "0.225106")


def test_on_a_phone_the_chart_stays_in_sight_above_the_controls(page, url):
    page.set_viewport_size({"width": 390, "height": 800})
    go(page, f"{url}/line_fit")
    page.get_by_test_id("stExpandSidebarButton").click()
    slider(page, "Noise").press("ArrowRight")
    settle(page)
    chart, controls = page.locator("canvas").first.bounding_box(), page.get_by_test_id("stSidebar").bounding_box()
    assert chart["y"] > 0 and chart["y"] + 0.7 * chart["height"] < controls["y"]


@pytest.mark.exhaustive
def test_on_a_phone_a_page_opens_at_its_top_and_its_formulas_fit(page, url):
    page.set_viewport_size({"width": 390, "height": 800})
    go(page, f"{url}/regularisation?view=price")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    formulas = page.locator(".katex-display").evaluate_all("all => all.map(one => one.scrollWidth - one.clientWidth)")
    assert formulas and max(formulas) <= 0


@pytest.mark.exhaustive
def test_a_point_is_edited_in_the_table(page, url):
    go(page, f"{url}/line_fit?case=edited&table=0,0;1,1;2,2")
    grid = page.get_by_test_id("stDataFrame").bounding_box()
    page.mouse.dblclick(grid["x"] + 0.85 * grid["width"], grid["y"] + 52)
    page.locator(".gdg-input").fill("3")
    page.keyboard.press("Enter")
    reads(metric(page, re.compile("^Slope")), "−0.5")


def test_names_stay_text(page, url):
    name = "**a** [b](c) $x$ :red[y] <i>z</i> www.example.invalid"
    go(page, f"{url}/weighted_least_squares")
    content = f"{name},d.e[0]\n0,1\n1,2\n2,5\n".encode()
    page.locator("input[type=file]").set_input_files({"name": "_f_.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.get_by_text(f"Fitting d.e[0] against {name}")).to_be_visible()
    expect(page.get_by_text("How _f_.csv was read")).to_be_visible()
    settle(page)
    main, theory = page.get_by_test_id("stMain"), page.locator(".stMarkdown", has_text="The theory of this view")
    assert main.locator("a[href], .katex, i").count() == theory.locator(".katex").count()


@pytest.mark.exhaustive
def test_mauna_loa_goes_from_upload_to_a_trend_and_seasons_with_error_bars(page, url, reference):
    go(page, f"{url}/line_fit")
    page.locator("input[type=file]").set_input_files(reference / "tables/co2_mm_mlo_2023.txt")
    expect(page.get_by_text("Fitting monthly average against decimal date")).to_be_visible()
    page.get_by_test_id("stMain").get_by_text("Seasons", exact=True).click()
    periods = page.get_by_role("textbox", name="Periods")
    periods.fill("1 1/2")
    periods.press("Enter")
    expect(page.get_by_role("cell", name="Amplitude, period 0.5")).to_be_visible()
    slider(page, "Degree").press("ArrowRight")
    expect(page.get_by_text("correlation of 0.900, so the usual error bars are too small")).to_be_visible()
    reads(metric(page, "RMS residual"), "0.786637")
    expected = {
        "Trend at 2000": 369.52908,
        "Slope": 1.8643930,
        "Coefficient of power 2": 0.01315067,
        "Amplitude, period 1": 2.833729,
        "Amplitude, period 0.5": 0.796991,
    }
    for name, value in expected.items():
        cells = page.get_by_role("row").filter(has_text=name).locator("td[title]").all()
        usual, allowing = (figures([("it", cell.get_attribute("title"))]) for cell in cells)
        assert usual["it"] == allowing["it"] == pytest.approx(value, rel=7e-7)
        assert (allowing["± σ of it"] > 4 * usual["± σ of it"]) == ("Amplitude" not in name)


@pytest.mark.exhaustive
def test_a_large_run_can_be_stopped(page, url):
    go(page, f"{url}/iterative_methods?view=large&limit=100")
    page.get_by_role("button", name=re.compile("Run$")).click()
    expect(page.get_by_text("CGLS, iteration")).to_be_visible()
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    stopped = page.get_by_text("You stopped it after")
    expect(stopped).to_be_visible()
    count = re.search(r"\d+", stopped.inner_text())[0]
    page.wait_for_timeout(1500)  # the iteration that was under way ends, and must not replace the result
    page.get_by_text("Python", exact=True).click()
    expect(page.get_by_test_id("stCode")).to_contain_text(f"iterations={count})")


def test_the_command_starts_the_whole_app_from_any_folder(page, tmp_path):
    """INVERSION_LAB_COMMANDS lists installed copies of the command to try as well."""
    installed = [[path] for path in os.environ.get("INVERSION_LAB_COMMANDS", "").split(os.pathsep) if path]
    for command in installed or [
        [sys.executable, "-c", f"import sys; sys.path[:0] = {sys.path!r}; import inversion_lab as a; a.main()"]
    ]:
        with serve(command, tmp_path) as (url, _):
            go(page, f"{url}/regularisation?case=r1&damping=100")
            reads(metric(page, "RMS error"), "0.522117")
            expect(metric(page, "RMS error")).to_have_css("font-size", "22.4px")
            expect(page.locator("h1")).to_have_css("font-size", "30.4px")
            assert not page.get_by_test_id("stSidebarNav").count()
