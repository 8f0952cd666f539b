from streamlit.testing.v1 import AppTest


def held_page():
    import streamlit as st
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from pages.server import floor

    trail, run = st.session_state.setdefault("trail", []), get_script_run_ctx()
    deliver = run._enqueue

    def noting(message):
        trail.append(message.delta.new_element.text.body)
        deliver(message)

    run._enqueue = noting
    try:
        with floor.held(whole_page=True), floor.held():
            if not trail:
                trail.append("first run")
                st.rerun()
                trail.append("after the rerun")
            st.text("early")
            trail.append("leaving")
            floor.leave()
            st.text("late")
            trail.append("end")
    finally:
        run._enqueue = deliver


def test_elements_wait_until_the_run_leaves_the_floor_and_a_rerun_still_ends_it():
    app = AppTest.from_function(held_page, default_timeout=60).run()
    assert app.session_state["trail"] == ["first run", "leaving", "early", "late", "end"]
    assert [text.value for text in app.text] == ["early", "late"]
