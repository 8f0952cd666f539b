"""Colour scales and their bars."""

import numpy as np

import inversion
from pages.charts import maps
from pages.charts.colour_bars import share_colour_bars
from pages.charts.scales import Scale


def bar_titles(charts):
    legends = [chart.spec["layer"][0]["encoding"]["fill"]["legend"] for chart in charts]
    return [legend and legend["title"] for legend in legends]


def test_only_maps_on_the_same_scale_share_a_bar():
    problem = inversion.Problem.from_rays(inversion.Grid([0, 1, 2], [0, 1]), [[0, 0.5]], [[2, 0.5]], [3])
    values = np.array([1.0, 2.0])
    a, b, c = (maps.section(problem, values, Scale.over("s", values), title) for title in "abc")
    wider = maps.section(problem, values, Scale.over("s", 2 * values), "wider")
    assert bar_titles(share_colour_bars([a, b, c])) == [None, None, ["s", "For all 3 maps"]]
    assert bar_titles(share_colour_bars([a, wider, c])) == [None, "s", ["s", "Also for: a"]]
    assert bar_titles(share_colour_bars([a, b, c, wider]))[2] == ["s", "Also for the 2 before"]
    assert bar_titles(share_colour_bars([a, b, wider, c]))[3] == ["s", "Also for: a", "Also for: b"]
    assert bar_titles([a, b, c]) == ["s"] * 3


def test_a_nearly_uniform_map_takes_few_colours_and_real_contrast_takes_all():
    random = np.random.default_rng(0)
    for _ in range(100):
        level = random.choice([-1, 1]) * 10 ** random.uniform(-12, 12)
        flat = level * random.uniform(0.9999, 1.0001, 30)
        for scale in (Scale.over("", flat), Scale.around("", flat), Scale.around("", np.full(30, level), flat)):
            assert np.ptp(scale.paint(flat)) <= 2
            assert np.ptp(scale.of_differences(flat - level).paint(flat - level)) <= 12
        varied = level * np.array([1, 1.1])
        assert np.ptp(Scale.over("", varied).paint(varied)) == 254
    assert list(Scale.over("", np.zeros(2)).paint(np.zeros(2))) == [127, 127]
