"""Charts are plain values."""

import base64
import io

import numpy as np
import pytest
import vl_convert
from PIL import Image
from scipy import sparse

import inversion
from pages.charts import explorer, layers, maps, pictures, plots
from pages.charts.explorer import Members, Panel
from pages.charts.layers import Axis
from pages.charts.scales import Scale
from pages.charts.tables import unpack


def test_other_numbers_share_the_spec_and_long_layers_are_thinned():
    short, long = (
        plots.plot([layers.line(np.arange(n), np.ones(n))], Axis("x"), Axis("y"), "A line") for n in (3, 9000)
    )
    drawn = unpack(long.datasets["layer0"])
    assert short.spec is long.spec
    assert (short.thinned_from, long.thinned_from, len(drawn)) == (0, 9000, layers.MOST_DRAWN)


def test_a_click_on_a_map_gives_the_number_of_the_cell():
    problem = inversion.cases.blocks("S2")
    chart = maps.section(problem, problem.truth, Scale.over("s", problem.truth), "Map", pick="cell")
    drawn = [unpack(rows) for name, rows in chart.datasets.items() if name != "frame"]
    targets = next(rows for rows in drawn if "value" in rows.column_names)
    assert chart.pick == "cell" and sorted(targets["value"].to_pylist()) == [1, 2, 3, 4]


def test_a_sparse_matrix_is_drawn_as_the_dense_one():
    G = np.arange(6.0).reshape(2, 3)
    dense, thin = (maps.matrix(each, "G", "Row", "Column") for each in (G, sparse.csr_array(G)))
    assert dense.datasets == thin.datasets


def test_the_explorer_marks_the_current_member_among_those_it_can_draw():
    panel = Panel([layers.line([1, 2], [1, 2])], Axis("x"), Axis("y"))
    members = Members(np.array([0.0, 1, 2]), np.ones(3), np.array([5.0, 6, 7]), ["a", "b", "c"])
    chart = explorer.plot(panel, panel, np.arange(2.0), np.eye(3, 2), members, 7, "damping", "A family")
    assert unpack(chart.datasets["family"])["label"].to_pylist() == ["b", "c"]
    assert unpack(chart.datasets["cover"])["current"].to_pylist() == [1]


def test_a_cloud_marks_the_pixels_that_numpy_counts_points_in(random):
    points, x, y = random.normal(size=(3000, 2)), (-2.0, 1.0), (-1.0, 3.0)
    (url,) = maps.cloud([(points, "#ff0000")], x, y).data["url"]
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))))
    counts = np.histogram2d(points[:, 1], points[:, 0], pixels.shape, [y, x])[0]
    assert np.array_equal(pixels > 0, counts[::-1] > 0)


@pytest.mark.parametrize("scale", [pictures.greys(), Scale("Value", ("#000000", "#ff8000"), (0, 1))])
def test_a_picture_keeps_each_colour_whether_or_not_it_is_sent_as_greys(random, scale):
    values, edges = random.uniform(-0.1, 1.1, (20, 20)), np.arange(21.0)
    (url,) = maps.image(edges, edges, values, scale).data["url"]
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGB"))
    brightest = list(bytes.fromhex(scale.colours[-1][1:]))
    assert np.abs(pixels - values.T.clip(0, 1)[..., None] * brightest).max() <= 1.01


@pytest.mark.parametrize(("transparency", "expected"), [(0, [0, 255, 255]), (bytes([0, 255, 70]), [0, 255, 70])])
def test_a_grey_picture_keeps_its_transparency(transparency, expected):
    black_black_grey, edges = bytes([0] * 6 + [90] * 3), np.arange(2.0)
    layer = maps.picture(np.uint8([[0, 1, 2]]), black_black_grey, edges, edges, transparency=transparency)
    picture = Image.open(io.BytesIO(base64.b64decode(layer.data["url"][0].split(",")[1])))
    assert np.asarray(picture.convert("RGBA"))[0, :, 3].tolist() == expected


def drawn_marks(chart):
    """The plotting area as Vega lays it out, and its marks that come from data."""
    rows = {name: unpack(table).to_pylist() for name, table in chart.datasets.items()}
    (area,) = vl_convert.vegalite_to_scenegraph(chart.spec | {"datasets": rows, "width": 700})["scenegraph"]["items"]
    return area, [mark for mark in area["items"] if mark["role"] == "mark"]


def test_a_line_passes_through_its_points_on_any_axes_and_leaves_out_what_they_cannot_show():
    x, y = np.array([1, 10, -1, 50, 100.0]), np.array([0, 3, 1, np.nan, 4])
    axes = Axis("x", log=True, span=(1, 100)), Axis("y", down=True, span=(0, 4))
    area, (_frame, line) = drawn_marks(plots.plot([layers.line(x, y)], *axes, "A line"))
    shares = [(point["x"] / area["width"], point["y"] / area["height"]) for point in line["items"]]
    assert np.allclose(shares, [(0, 0), (0.5, 0.75), (1, 1)])


@pytest.mark.parametrize(
    ("layer", "across", "down"),
    [
        (layers.points([1], [3]), [0.25, 0.25], [0.25, 0.25]),
        (layers.labels([1], [3], ["a"], ["red"]), [0.25, 0.25], [0.25, 0.25]),
        (layers.segments([1], [3], [2], [1]), [0.25, 0.5], [0.25, 0.75]),
        (layers.boxes([1], [3], [2], [1]), [0.25, 0.5], [0.25, 0.75]),
        (layers.band([1, 2], np.array([2, 2]), np.array([1, 1])), [0.25, 0.25], [0.25, 0.75]),
        (layers.level(3), [0, 1], [0.25, 0.25]),
        (layers.upright(1), [0.25, 0.25], [0, 1]),
    ],
)
def test_each_kind_of_layer_stands_where_its_numbers_say(layer, across, down):
    area, (_frame, mark) = drawn_marks(plots.plot([layer], Axis("x", span=(0, 4)), Axis("y", span=(0, 4)), "A layer"))
    first = mark["items"][0]
    for name, size, shares in (("x", "width", across), ("y", "height", down)):
        ends = first[name], first.get(f"{name}2", first[name] + first.get(size, 0))
        assert np.sort(ends) / area[size] == pytest.approx(shares)


def test_each_panel_of_the_explorer_has_its_own_scales_which_a_small_change_leaves_alone():
    def explore(top):
        solution = Panel([layers.line([0, 5, 10], [0, 1, top])], Axis("z"), Axis("m"))
        x, y = np.array([1, 10, 100.0]), np.array([1e4, 1e2, 1])
        curve = Panel([layers.line(x, y)], Axis("misfit", log=True), Axis("penalty", log=True))
        members = Members(x, y, x, ["a", "b", "c"])
        return explorer.plot(solution, curve, np.arange(3.0), np.eye(3), members, 1, "damping", "A family")

    area, marks = drawn_marks(explore(4))
    lines = [[(at["x"], at["y"]) for at in mark["items"]] for mark in marks if mark["marktype"] == "line"]
    curve, solution, preview = map(np.array, lines)
    assert not len(preview)
    for points, shares in ((curve, [0.5, 0.5]), (solution, [0.5, 0.25])):
        assert np.allclose((points[1] - points[0]) / (points[2] - points[0]), shares)
        assert (points > 0).all() and (points < [area["width"], area["height"]]).all()
    assert explore(4.01).datasets["solution"] == explore(4).datasets["solution"]
