"""The Problem view: its descriptions against the cases, and its pictures against G."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import sparse

from inversion import Grid, Problem, cases
from pages.charts import kernels
from pages.charts.sketches import catalogue
from pages.charts.tables import unpack
from pages.frame import teaching
from pages.lessons.shared import problem as view
from pages.text import descriptions
from pages.text.findings import reading

from ....apps import CASES, GUESTS, numbers, script_agrees, sound, upload, visit, words
from ....serving import VIEWS

BUILT = {
    "f1": cases.line(),
    "f4": cases.line(1, 0),
    "unequal": cases.unequal_errors(),
    "seasons": cases.seasons(),
    "f6": cases.three_equations(),
    "f8": cases.layers(),
    "collinear": cases.collinear(),
    "valley": cases.valley(0),
    "trace": cases.trace(),
    "r1": cases.gaps(),
    "r2": cases.seismometer(),
    "gravity": cases.gravity(),
    "shaw": cases.shaw(),
    "foxgood": cases.foxgood(),
    "borehole": cases.borehole(),
    "s2": cases.blocks("S2"),
    "t1": cases.four_by_four("T1"),
    "fault": cases.survey("four-sided", "fault", (20, 20), sensors=14),
}
ODD = {
    "zeros": Problem([[0.0, 0.0]], [0.0]),
    "one": Problem([[2.0]], [1.0], x=[2.0]),
    "same x": Problem([[1.0, 3.0], [1.0, 3.0]], [1.0, 1.0], x=[3.0, 3.0]),
    "map without rays": Problem(np.eye(4), np.ones(4), grid=Grid([0, 1, 2], [0, 1, 2])),
    "measured": replace(BUILT["t1"], truth=None, labels={}),
    "large": Problem(sparse.eye_array(20_000, 100_000, format="csr"), np.ones(20_000)),
}


def dense(problem):
    return sparse.csr_array(problem.G).toarray()


def said(problem, datum=0, case="own"):
    return reading(view.findings(view.compute(problem, view.entry_of(case, problem), datum)))


def test_every_preset_has_its_own_description():
    presets = {case for listed in (*CASES.values(), *GUESTS.values()) for case in listed}
    assert presets - set(descriptions.entries()) == {"edited", "survey"}
    for description in descriptions.entries().values():
        assert description.sketch in catalogue.SKETCHES and "{" not in description.as_markdown({})


@pytest.mark.parametrize(
    "name", ["measured", "large", *(pytest.param(name, marks=pytest.mark.exhaustive) for name in [*BUILT, *ODD][:-2])]
)
def test_the_chart_lights_the_chosen_datum_and_stays_small(name):
    problem = (BUILT | ODD)[name]
    for datum in (0, len(problem.d) // 3, len(problem.d) - 1):
        datasets = kernels.plot(problem, datum, "datum").datasets
        lit = unpack(datasets["rows"]).to_pylist()[int(unpack(datasets["words"])["chosen"][0].as_py())]
        assert (lit["value"], lit["d"]) == (datum + 1, problem.d[datum])
        assert sum(map(len, datasets.values())) < 400_000


@pytest.mark.parametrize("name", ["f6", "gravity"])
def test_the_browser_gets_each_row_of_G(name):
    rows = unpack(kernels.plot(BUILT[name], 0, "datum").datasets["kernels"]).to_pylist()
    for row, expected in zip(rows, dense(BUILT[name]), strict=True):
        shares = np.array([int(row["digits"][at : at + 2], 36) for at in range(0, len(row["digits"]), 2)]) / 1295
        assert row["low"] + shares * (row["high"] - row["low"]) == pytest.approx(expected, abs=np.ptp(expected) / 2580)


def test_a_wide_sparse_row_keeps_its_few_entries():
    G = sparse.csr_array(([1.0, -5.0, 2.0], ([0, 0, 1], [1001, 1002, 99_999])), shape=(2, 100_000))
    shown = kernels.pooled(G, np.arange(2))
    assert (shown[0, 4], shown[1, 399], np.count_nonzero(shown)) == (-5, 2, 2)
    assert "holds 150 of the 20,000 data" in said(ODD["large"]) and "0.001 % of its" in said(ODD["large"])


def test_the_findings_hold_where_they_appear():
    assert "**5 m₁ − m₂**" in said(BUILT["f6"], 1) and "more data" in said(BUILT["f6"])
    assert "all zero" in said(ODD["zeros"]) and "fewer data" in said(ODD["zeros"])
    assert "2 of the 2 parameters" in said(Problem([[1, 1e9]], [1]))
    assert "same G" in said(BUILT["r2"], case="r2") and "same G" not in said(BUILT["r2"])


def test_a_visitors_labels_stay_text():
    problem = replace(cases.line(), truth=None, labels={"x": "<b>{d}", "d": "*x*"})
    description = descriptions.entries()[view.entry_of("own", problem)]
    assert r"\<b\>\{d\}" in description.as_markdown(problem.labels)
    assert "<b>{d}" in "".join(ElementTree.fromstring(catalogue.svg(description.sketch, problem, 0)).itertext())


def test_what_the_descriptions_and_experiments_claim():
    seismometer, layers, fault = BUILT["r2"], BUILT["f8"], dense(BUILT["fault"])
    assert seismometer.x[150] - seismometer.z[seismometer.G[150].argmax()] == 10
    assert seismometer.G[151, 1:] == pytest.approx(seismometer.G[150, :-1])
    assert layers.x[layers.G[:, 3] > 0].tolist() == [80, 85, 90, 95, 100] and (np.diff(layers.sigma) > 0).all()
    unseen = ~BUILT["r1"].G.any(axis=0)
    assert unseen.sum() == 90 and unseen[25]
    sixteen = dense(BUILT["t1"])
    assert np.count_nonzero(sixteen, axis=1).max() == 4 and sixteen[:8].sum(axis=1) == pytest.approx(8)
    assert fault.shape == (392, 400) and np.count_nonzero(fault, axis=1).max() == 40 and np.mean(fault != 0) < 0.1
    assert np.flatnonzero(dense(cases.four_by_four("T2"))[9]).tolist() == [15]
    assert dense(BUILT["s2"]).tolist() == [[0, 1, 1, 0], [1, 0, 0, 1]]


@pytest.mark.parametrize("page", VIEWS)
def test_each_lesson_begins_with_its_problem(page):
    assert teaching.experiments(page)[0].settings["view"] == VIEWS[page][0] == "problem"
    assert "kernel" in teaching.view_theory(page, "problem")


def test_it_is_not_the_default_and_describes_a_borrowed_survey():
    assert visit("svd_analysis?case=s1").query_params["view"] == "truncation"
    app = visit("svd_analysis?case=survey&survey=t1&view=problem&noise=0&datum=5")
    assert "Sixteen rays cross" in words(app) and numbers(app)["This datum"] == pytest.approx(9.4)
    script_agrees(app)


def test_an_uploaded_survey_has_no_truth_and_no_model_to_download():
    rays = "".join(f"0,{a},10,{b},{np.hypot(10, a - b)}\n" for a in range(1, 6) for b in range(1, 6))
    app = upload(visit("tomography"), ("rays.csv", f"sx,sz,rx,rz,t\n{rays}".encode()))
    app.segmented_control[0].set_value("problem").run()
    sound(app.pills[0].set_value("Download").run())
    assert "Waves were timed" in words(app) and "No true model is known" in words(app)
    offered = {button.proto.label for button in app.get("download_button")}
    assert "Problem (.npz)" in offered and "Model (CSV)" not in offered


def test_times_from_a_finer_grid_are_not_called_an_inverse_crime():
    text = words(visit("tomography?case=design&view=problem&nx=4&nz=4&sensors=4&finer=1"))
    assert "made on a finer grid" in text and "same G" not in text
