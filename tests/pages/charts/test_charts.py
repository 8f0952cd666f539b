"""Charts are plain values."""

import base64
import io

import numpy as np
import vl_convert
from PIL import Image
from scipy import sparse

import inversion
from pages.charts import explorer, layers, maps, plots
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


def test_a_line_passes_through_its_points_on_any_axes_and_leaves_out_what_they_cannot_show():
    x, y = np.array([1, 10, -1, 50, 100.0]), np.array([0, 3, 1, np.nan, 4])
    axes = Axis("x", log=True, span=(1, 100)), Axis("y", down=True, span=(0, 4))
    chart = plots.plot([layers.line(x, y)], *axes, "A line")
    rows = {name: unpack(table).to_pylist() for name, table in chart.datasets.items()}
    scene = vl_convert.vegalite_to_scenegraph(chart.spec | {"datasets": rows, "width": 400})

    (area,) = scene["scenegraph"]["items"]
    (line,) = [mark for mark in area["items"] if mark["marktype"] == "line"]
    shares = [(point["x"] / area["width"], point["y"] / area["height"]) for point in line["items"]]
    assert np.allclose(shares, [(0, 0), (0.5, 0.75), (1, 1)])
