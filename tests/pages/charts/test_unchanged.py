"""What is kept of a picture never outlasts anything that it was drawn from."""

import gc
import weakref

import numpy as np
import pytest

from inversion import Grid, Problem, cases
from pages.charts import kernels, layers, maps, tables
from pages.charts.scales import Scale
from pages.charts.sketches import catalogue
from pages.charts.unchanged import whatever_the_data
from pages.text import languages
from pages.text.translation import _, speaking

FRENCH = languages.named("fr")


def test_only_noise_leaves_the_value_standing():
    calls = []

    @whatever_the_data
    def described(problem, number):
        calls.append(np.isnan(problem.d).all() and problem.sigma is None)
        return problem.truth is None, number, _("Truth")

    problem = Problem([[1]], [2], truth=[2])
    assert [described(problem.with_noise(level), 1) for level in (0, 1, 2)] == 3 * [(False, 1, "Truth")]
    assert calls == [True]
    assert described(problem, 2) == (False, 2, "Truth")
    assert described(problem._with(truth=None), 2) == (True, 2, "Truth")
    with speaking(FRENCH):
        assert described(problem._with(truth=None), 2)[2] != "Truth"


@pytest.mark.parametrize("make", [cases.line, cases.seismometer, lambda: cases.four_by_four("T1")])
def test_the_problem_is_drawn_with_its_own_data_and_then_let_go(make):
    problem = make()
    for level in (0.1, 0.2):
        noisy = problem.with_noise(level)
        rows = tables.unpack(kernels.plot(noisy, 0, "datum").datasets["rows"]).to_pydict()
        assert rows["d"] == noisy.d.tolist()
        assert rows["label"][1].endswith(f"d = {noisy.d[1]:.4g}".replace("-", "−"))
        assert problem.grid is None or "nan" not in catalogue.svg("rays", noisy, 0)
    G = weakref.ref(problem.G)
    del problem, noisy
    gc.collect()
    assert G() is None


def test_a_map_follows_all_that_it_is_drawn_from():
    def drawn(values=(1, 2), span=(0, 3), over=1, edge=2, height=None, **known):
        problem = Problem(np.eye(2), [0, 0], grid=Grid([0, 1, edge], [0, 1]), **known)
        scale, line = Scale("m", ("#000000", "#ffffff"), span), layers.upright(over)
        chart = maps.section(problem, np.array(values, dtype=float), scale, "Map", line, height=height)
        return repr((chart.spec, chart.datasets, chart.width))

    changes = {"values": (2, 1), "span": (0, 4), "over": 0.5, "edge": 3, "height": 99, "cells": [1, 0]}
    pictures = [drawn(), drawn(labels={"length": "km"}), *(drawn(**{name: value}) for name, value in changes.items())]
    with speaking(FRENCH):
        pictures.append(drawn())
    assert len(set(pictures)) == len(pictures) and drawn() == pictures[0]
