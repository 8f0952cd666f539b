"""From a table of measurements to G."""

import io

import numpy as np
import pytest
from scipy.io import savemat

import inversion
from pages.sources.measured import case, samples, tables

from ...apps import control, numbers, script_agrees, sound, upload, visit, words
from ...serving import VIEWS

SHOTS = ("shots.csv", b"depth (m),time (ms),sigma\n30,11,0.1\n10,5,0.1\n20,9,0.1\n")
VELOCITIES = "regularisation?case=measured&physics=checkshot"


def mat(**arrays):
    stream = io.BytesIO()
    savemat(stream, arrays)
    return "well.mat", stream.getvalue()


DEPTHS = np.arange(20.0, 201, 20)
WELL = mat(depth=np.arange(201.0), v=np.full(201, 2500.0), dobs=DEPTHS, t=DEPTHS / 2500, noise=2e-4, N=10)


def view(app, name):
    return sound(app.segmented_control[0].set_value(name).run())


@pytest.mark.parametrize(
    ("names", "physics", "columns"),
    [
        ("Time (ms),Depth (m)", "checkshot", ("Depth (m)", "Time (ms)", "(none)")),
        ("level,time_err,TVD_m,OWT_ms", "checkshot", ("TVD_m", "OWT_ms", "time_err")),
        ("z,T", "samples", ("z", "T", "(none)")),
        ("hole_id,depth,heat", "samples", ("depth", "heat", "(none)")),
        ("a,b,c", "samples", ("a", "b", "(none)")),
    ],
)
def test_the_physics_and_the_columns_are_guessed_from_the_names(names, physics, columns):
    rows = "".join("\n" + ",".join([str(row)] * len(names.split(","))) for row in (1, 2, 4))
    table = inversion.read_table((names + rows).encode())
    assert case.likely_physics(table) == physics
    assert case.likely_columns(table, case.PHYSICS[physics]) == columns


def test_a_column_of_errors_is_neither_used_empty_nor_inverted_unremarked():
    table = inversion.read_table(b"depth,time,sigma\n1,2,\n2,3,\n", keep_missing=True)
    assert case.likely_columns(table, samples) == ("depth", "time", "(none)")
    table = inversion.read_table(b"time,sigma\n1,2\n2,3\n")
    assert "named like an error" in case.in_order(table, "time", "sigma", "(none)").notes[-1]


def test_units_come_from_the_names():
    assert [tables.unit_in(name) for name in ("Depth (m)", "t [ms]", "tvd_ft", "items")] == ["m", "ms", "ft", ""]


def test_samples_between_places_are_shared_by_their_neighbours():
    problem = samples.sampled(np.array([0, 0.5, 0.5, 4]), np.ones(4), None, 3, "x", "d")
    assert problem.G.tolist() == [[1, 0, 0], [0.75, 0.25, 0], [0.75, 0.25, 0], [0, 0, 1]]


def test_unsorted_shots_are_one_click_from_velocities_and_a_script():
    app = upload(visit("regularisation?case=s1"), SHOTS)
    view(sound(control(app, "These are measurements").click().run()), "velocities")
    control(app, "Damping").set_value(float(control(app, "Damping").options[0])).run()
    found = numbers(app)
    assert (found["Its velocity"], found["± σ of Its slowness"]) == pytest.approx((2.5, 0.1 * 2**0.5 / 10), rel=1e-5)
    script_agrees(app)
    assert "inversion.depth_matrix" in app.code[0].value


def test_arrays_with_no_matrix_open_by_themselves_and_a_system_still_opens_as_one():
    app = upload(visit("svd_analysis?case=s1"), WELL)
    assert "Inverting t at each dobs, with σ = 0.0002" in words(app) and numbers(app)["Rank"] == 10
    upload(app, mat(G=np.eye(3), d=np.ones(3)))
    assert app.query_params["case"] == "own" and numbers(app)["Rank"] == 3


@pytest.mark.exhaustive
def test_a_wide_matrix_still_waits_for_its_data():
    app = upload(visit(VELOCITIES), ("G.txt", "\n".join(" ".join(map(str, row)) for row in np.eye(20)).encode()))
    assert "no d" in words(app) and not any("measurements" in button.label for button in app.button)
    assert upload(app, ("d.txt", b"1\n" * 20)).query_params["case"] == "own"


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("-10,5\n20,9\n30,11", "depth is negative on line 2"),
        ("10,5", "only one row"),
        ("0,0\n10,5\n10,6", "two or more depths"),
        ("10,-5\n20,-9\n30,-11", "cannot be traveltimes"),
        ("10,5\n20,1e60", "larger than 1e50"),
        ("10,5\n20,9\n20,9.1\n30,11", "repeated on line 4"),
        ("10,5\n20,4\n30,11", "falls with depth on line 3"),
        ("10,5\n20,NaN\n30,11\n40,12", "Dropped 1 of 4 rows"),
        pytest.param("\n".join(f"{at},{at}" for at in range(20_000)), "20,000 rows", id="many"),
    ],
)
def test_bad_shots_name_their_cause(rows, message):
    app = upload(visit(VELOCITIES), ("shots.csv", f"depth,time\n{rows}\n".encode()))
    assert message in words(app).replace("\\", "")


@pytest.mark.exhaustive
def test_layers_can_be_typed_and_times_halved():
    app = view(upload(visit(VELOCITIES), WELL), "velocities")
    control(app, "Layers").select("typed").run()
    for entry, message in (("50 150", "out of range: 160, 180"), ("90 50", "deeper"), ("200 300", "deepest receiver")):
        assert message in sound(control(app, "Bottom of each").set_value(entry).run()).error[0].value
    control(app, "Bottom of each").set_value("70 250").run()
    found = numbers(sound(control(app, "Two-way").set_value(True).run()))
    assert (found["Its bottom"], found["Its velocity"]) == pytest.approx((70, 5000))


@pytest.mark.exhaustive
@pytest.mark.parametrize("physics", ["checkshot", "samples"])
@pytest.mark.parametrize("page", ["svd_analysis", "regularisation", "iterative_methods"])
def test_every_view_opens_measurements(page, physics):
    app = upload(visit(f"{page}?case=measured&physics={physics}"), WELL)
    for name in sorted(set(VIEWS[page]) - {"zigzag", "large", "deblur"}):
        view(app, name)
        assert not app.error and app.query_params["physics"] == physics, name
        script_agrees(app)
