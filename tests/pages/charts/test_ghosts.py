"""A kept chart within, or beside, the present one."""

import numpy as np

import inversion
from pages.charts import layers, maps, plots
from pages.charts.ghosts import Pairing, together
from pages.charts.layers import Axis
from pages.charts.scales import Scale
from pages.charts.tables import unpack

X = [0.0, 1.0, 2.0]
SURVEY = inversion.cases.four_by_four("T1")


def curve(y, upward="d", span=None):
    drawn = [layers.points(X, [0, 1, 1], "Data"), layers.line(X, y, "Estimate")]
    return plots.plot(drawn, Axis("z"), Axis(upward, span=span), "A fit")


def section(values, title="Estimate", quantity="Slowness"):
    return maps.section(SURVEY, values, Scale.over(quantity, values), title)


def heights(chart):
    return [unpack(rows)["y"].to_pylist() for name, rows in chart.datasets.items() if name != "frame"]


def test_only_what_changed_has_a_ghost_and_the_axis_makes_room():
    (chart,) = together(curve([0, 1, 2], span=(0, 2)), curve([0, 2, 5], span=(0, 5)))
    assert heights(chart).count([0, 2, 5]) == heights(chart).count([0, 1, 2]) == heights(chart).count([0, 1, 1]) == 1
    assert unpack(chart.datasets["frame"])["y"].to_pylist() == [0, 5]
    assert chart.spec is together(curve([0, 2, 5], span=(0, 5)), curve([0, 2, 5], span=(0, 5)))[0].spec


def test_another_quantity_or_a_wild_curve_gets_a_chart_of_its_own():
    now = curve([0, 1, 2])
    for kept in curve([0, 1, 3], "t (s)"), curve([0, 1e6, -1e6]):
        first, second = together(now, kept)
        assert first is now and second.title == "Kept" and heights(second) == heights(kept)


def test_equal_values_have_equal_colours_in_two_maps():
    values = np.arange(16.0)
    pair = together(section(values), section(2 * values))
    assert [chart.colour_bar[2] for chart in pair] == [(0, 30), (0, 30)]
    now, kept = (np.array(unpack(chart.datasets["layer0"])["ink"]) for chart in pair)
    assert len(set(now) & set(kept)) == 8  # the even numbers below 16


def test_an_unchanged_map_is_drawn_once_and_another_quantity_keeps_its_scale():
    values = np.arange(16.0)
    assert len(together(section(values), section(values))) == 1
    pair = together(section(values), section(2 * values, quantity="Velocity"))
    assert [chart.colour_bar[2] for chart in pair] == [(0, 15), (0, 30)]


def test_charts_pair_by_their_words_and_none_is_lost():
    values = np.arange(16.0)
    pairing = Pairing([section(values, "Kaczmarz"), section(values, "ε = 0.1")])
    assert [chart.title for chart in pairing.beside([section(-values, "ε = 1e-05")])] == ["ε = 1e-05", "Kept: ε = 0.1"]
    assert [chart.title for chart in pairing.unpaired()] == ["Kept: Kaczmarz"]
