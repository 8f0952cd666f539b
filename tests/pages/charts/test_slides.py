"""Figures for a slide."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from pages.charts import layers, maps, plots, slides
from pages.charts.layers import Axis
from pages.charts.sheet import Sheet
from pages.charts.sketches.paper import Paper

HOSTILE = "<script>alert(1)</script> & \"'] + width + ['\\ url(#a)"


def curve(label="d", name="Estimate", title=""):
    return plots.plot([layers.line([0, 1, 2], [1, 3, 2], name)], Axis("z"), Axis(label), label, title=title)


def texts(picture):
    return ["".join(part.itertext()) for part in ElementTree.fromstring(picture).findall(".//{*}text")]


def test_a_row_is_one_picture_with_its_titles_legend_and_colour_bar():
    picture = slides.svg([curve(title="Left"), maps.matrix(np.eye(20), "Right", "Row", "Column", unit="Length (m)")])
    assert {"Left", "Estimate", "z", "d", "Right", "Row", "Column", "Length (m)"} <= set(texts(picture))
    names = re.findall(rb' id="([^"]+)"', picture)
    assert len(names) == len(set(names)) and set(names) >= set(re.findall(rb"url\(#([^)]+)\)", picture)) != set()

    width = float(ElementTree.fromstring(picture).get("viewBox").split()[2])
    smallest = min(float(size) for size in re.findall(rb'font-size="([\d.]+)px"', picture))
    assert smallest * 960 / width >= 15  # in points, across a 16:9 slide


@pytest.mark.exhaustive
def test_a_png_is_large_and_white_and_keeps_the_cells_sharp():
    board = np.indices((20, 20)).sum(axis=0) % 2.0
    picture = Image.open(io.BytesIO(slides.png([maps.matrix(board, "G", "Row", "Column")] * 2))).convert("RGBA")
    pixels = np.asarray(picture)
    assert picture.width > 1920 and pixels[..., 3].min() == 255 and pixels[0].min() == 255
    dark, pale = ((pixels[..., :3] == colour).all(axis=2).sum() for colour in ([8, 48, 107], [247, 251, 255]))
    assert dark == pytest.approx(pale, rel=0.05) and dark > 0.2 * picture.width * picture.height


def test_a_visitors_text_stays_text():
    picture = slides.svg([curve(label=HOSTILE + "\x01", name=HOSTILE[:20])])
    assert {HOSTILE, HOSTILE[:20]} <= set(texts(picture))
    assert not ElementTree.fromstring(picture).findall(".//{*}script")


def test_a_sketch_is_a_figure_too():
    paper = Paper()
    paper.text(100, 100, HOSTILE + "\x01")
    assert texts(slides.svg(paper.svg())) == [HOSTILE]
    picture = Image.open(io.BytesIO(slides.png(paper.svg()))).convert("RGBA")
    assert picture.size == (2400, 1200) and picture.getpixel((0, 0)) == (255, 255, 255, 255)


def test_charts_are_gathered_as_they_stand_on_the_page():
    sheet, chart = Sheet(), curve()
    for column in sheet.columns([3, 2]):
        with column:
            sheet.plot(chart)
    sheet.report()
    sheet.plot(chart)
    with sheet.row(chart, chart, across=3):
        sheet.plot(chart)
    sheet.plot(chart)
    sheet.row()
    assert [len(charts) for charts in sheet.figures] == [2, 1, 3, 1]
