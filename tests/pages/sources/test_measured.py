"""From a table of measurements to G."""

from ...apps import control, script_agrees, sound, upload, visit, words

SHOTS = ("shots.csv", b"depth (m),time (ms),sigma\n10,5,0.1\n20,9,0.1\n30,11,0.1\n")


def test_a_table_with_no_matrix_is_one_click_from_a_problem_whose_script_runs():
    app = upload(visit("svd_analysis"), SHOTS)
    sound(control(app, "These are measurements").click().run())
    assert control(app, "Case").value == "measured" and control(app, "Physics").value == "checkshot"
    assert "with sigma as σ" in words(app)
    script_agrees(app)
