"""In real Chromium, the main sliders run only their fragment, and always show the values that it used."""

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue

from pages.server import triggers

from ...serving import ROOT, serve, settle, slider
from ..test_browser import browser, expect

__all__ = ["browser"]

APP = """
import streamlit as st
from pages.frame import page as _sets_streamlit_up
from pages.frame.address import Page
from pages.frame.controls import Controls
from pages.frame.sliders import Sliders

st.session_state.pages = st.session_state.get("pages", 0) + 1
page, values = st.session_state.setdefault("page", Page("test")), {}
sliders = Sliders(st.sidebar, values)

@st.fragment
def view():
    with sliders.run():
        controls = Controls(page, sliders.place(), None, None, on_screen=values)
        first = controls.slider("first", "First", 0, 9, 0, where=controls.top)
        if first == 1:
            controls.top.caption("A remark between them")
        second = None if first == 2 else controls.slider("second", "Second", 0, 9, 5, where=controls.top)
    st.button("Set", on_click=page.set, kwargs={"second": 8})
    st.text(f"{first} and {second} after {st.session_state.pages} whole")

view()
"""


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app")
    (folder / "streamlit_app.py").write_text(APP)
    with serve(folder=folder, PYTHONPATH=str(ROOT)) as (address, _):
        yield address


@pytest.fixture
def page(browser, url):
    tab = browser.new_page()
    tab.sent = []
    tab.on("websocket", lambda socket: socket.on("framereceived", lambda frame: tab.sent.append(frame)))
    tab.goto(url)
    settle(tab)
    yield tab
    tab.close()


def shows(page, first, second):
    expect(page.get_by_test_id("stText")).to_have_text(f"{first} and {second} after 1 whole")
    values = [str(value) for value in (first, second) if value is not None]
    expect(page.get_by_test_id("stSliderThumbValue")).to_have_text(values)


def test_a_slider_that_stays_as_it_is_is_not_sent_again(page):
    page.sent.clear()
    slider(page, "Second").press("ArrowRight")
    shows(page, 0, 6)
    sent = [ForwardMsg.FromString(frame).delta.new_element.WhichOneof("type") for frame in page.sent]
    assert "text" in sent and "slider" not in sent


def test_a_value_set_in_the_view_reaches_the_slider_every_time(page):
    for _ in range(2):
        page.get_by_role("button", name="Set").click()
        shows(page, 0, 8)
        slider(page, "Second").press("ArrowLeft")
        shows(page, 0, 7)
    page.get_by_test_id("stSidebar").hover()
    page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    page.get_by_test_id("stExpandSidebarButton").click()
    settle(page)
    shows(page, 0, 7)


def test_a_slider_keeps_its_value_when_it_is_pushed_down_or_goes_and_returns(page):
    slider(page, "Second").press("ArrowRight")
    shows(page, 0, 6)
    for first, second in [(1, 6), (2, None), (3, 6)]:
        slider(page, "First").press("ArrowRight")
        shows(page, first, second)
        expect(page.get_by_text("A remark between them")).to_have_count(int(first == 1))
        expect(slider(page, "First")).to_be_focused()
    slider(page, "Second").press("ArrowRight")
    shows(page, 3, 7)


def test_a_slider_on_its_way_outlasts_the_start_of_the_next_run():
    queue = ForwardMsgQueue()
    for place, name in enumerate(["view", f"{triggers.MARK}view"]):
        message = ForwardMsg()
        message.metadata.delta_path[:], message.delta.fragment_id = [1, place], name
        message.delta.new_element.slider.label = name
        queue.enqueue(message)
    queue.clear(retain_lifecycle_msgs=True, fragment_ids_this_run=["view"])
    (left,) = triggers.without_marks(ForwardMsgQueue.flush)(queue)
    assert left.metadata.delta_path == [1, 1] and left.delta.fragment_id == "view"
