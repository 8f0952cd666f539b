"""The sketches, on ordinary problems and odd ones."""

from xml.etree import ElementTree

import pytest

from inversion import cases
from pages.charts.sketches import catalogue
from pages.lessons.shared import problem as view
from pages.text import descriptions

from ..lessons.shared.test_problem import BUILT, ODD


@pytest.mark.parametrize("name", [*BUILT, *ODD])
def test_the_sketch_is_sound_at_both_ends(name):
    problem = (BUILT | ODD)[name]
    for datum in (0, len(problem.d) - 1):
        svg = catalogue.svg(descriptions.entries()[view.entry_of(name, problem)].sketch, problem, datum)
        assert len(ElementTree.fromstring(svg)) > 3 and "nan" not in svg


@pytest.mark.parametrize(("size", "data"), [(4, 101), (200, 4)])
@pytest.mark.parametrize("name", ["r1", "r2", "gravity", "shaw", "foxgood", "checkshot"])
def test_the_sketch_suits_any_numbers_of_cells_and_data(name, size, data):
    problem = getattr(cases, {"r1": "gaps", "r2": "seismometer"}.get(name, name))(size, data=data)
    svg = catalogue.svg(descriptions.entries()[name].sketch, problem, data - 1)
    assert problem.G.shape == (data, size) and len(ElementTree.fromstring(svg)) > 3 and "nan" not in svg
