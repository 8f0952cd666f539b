"""A row of charts as one picture for a slide. vl-convert draws each chart, with no browser and no network.

The charts are laid out as on a narrow page and then enlarged, so type, lines and marks all grow together.
"""

import base64
import io
import math
import re
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import pyarrow as pa
from PIL import Image

from .plots import Chart, Spec

SLIDE_WIDTH, SLIDE_HEIGHT, MARGIN, GAP = 720, 405, 10, 10
"""In the charts' own units. On a 16:9 slide, their 12-unit labels come out at 16 points."""
PIXELS_ACROSS = 2400
SHARP_PIXELS = 1000
INK, RULES, GRID = "#1a1a1a", "#707070", "#e4e4e4"
STYLE: dict[str, Spec] = {
    "view": {"stroke": None},
    "axis": {
        "labelColor": INK,
        "titleColor": INK,
        "titleFontWeight": "normal",
        "domainColor": RULES,
        "tickColor": RULES,
        "gridColor": GRID,
    },
    "legend": {"labelColor": INK, "titleColor": INK, "titleFontWeight": "normal"},
    "title": {"color": INK},
}
FONT = "Arial, Liberation Sans, Helvetica, sans-serif"
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

ElementTree.register_namespace("", "http://www.w3.org/2000/svg")
ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")


def _sharp(url: str) -> str:
    """A map's image with many pixels to a cell, since some slide programs blur whatever they enlarge."""
    start, _, content = url.partition(",")
    picture, stream = Image.open(io.BytesIO(base64.b64decode(content))), io.BytesIO()
    width, height = (side * math.ceil(SHARP_PIXELS / side) for side in picture.size)
    picture.resize((width, height), Image.Resampling.NEAREST).save(stream, "PNG")
    return f"{start},{base64.b64encode(stream.getvalue()).decode()}"


def _rows(table: pa.Table) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = table.to_pylist()
    if "url" in table.column_names:
        return [row | {"url": _sharp(row["url"])} for row in rows]
    return rows


def _is_map(chart: Chart) -> bool:
    """Whether its height follows its width."""
    return bool(chart.spec["params"][0]["expr"].startswith("width"))


def _spec(chart: Chart, width: float, height: float) -> Spec:
    """The chart standing alone, `width` wide in all. `height` is that of its plotting area, unless it is a map."""
    config = chart.spec["config"] | {"font": FONT}
    for part, style in STYLE.items():
        config[part] = config.get(part, {}) | style
    params = list(chart.spec["params"])
    if not _is_map(chart):
        params[0] = {"name": "height", "expr": str(height)}
    datasets = {name: _rows(table) for name, table in chart.datasets.items()}
    return chart.spec | {"width": width, "params": params, "config": config, "datasets": datasets, "background": None}


def _drawn(spec: Spec) -> Element:
    import vl_convert  # only now: it is large, and most visitors never need it

    text = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return ElementTree.fromstring(NOT_IN_XML.sub("", text))


def _size(picture: Element) -> tuple[float, float]:
    return float(picture.attrib["width"]), float(picture.attrib["height"])


def _origin(picture: Element) -> float:
    """How far down the plotting area starts."""
    shift = next(part.attrib["transform"] for part in picture if "transform" in part.attrib)
    return float(shift.rstrip(")").split(",")[1])


def _fitted(chart: Chart, width: float, height: float) -> Element:
    """A tall map is narrowed until it fits on the slide."""
    picture = _drawn(_spec(chart, width, height))
    excess = _size(picture)[1] - (SLIDE_HEIGHT - 2 * MARGIN)
    if _is_map(chart) and excess > 0:
        aspect = float(chart.spec["params"][0]["expr"].rpartition("*")[2])
        return _drawn(_spec(chart, max(width - excess / aspect, 150), height))
    return picture


def _rename(picture: Element, prefix: str) -> None:
    """Each chart may number its clips and gradients from the start, so they need names of their own in one file."""
    for part in picture.iter():
        if "id" in part.attrib:
            part.set("id", prefix + part.attrib["id"])
        for name in ("clip-path", "fill", "stroke"):
            if name in part.attrib:
                part.set(name, part.attrib[name].replace("url(#", f"url(#{prefix}"))


def _lines(charts: Sequence[Chart]) -> list[Sequence[Chart]]:
    """More than four charts wrap onto lines of nearly equal length."""
    across = math.ceil(len(charts) / math.ceil(len(charts) / 4))
    return [charts[start : start + across] for start in range(0, len(charts), across)]


def _composed(charts: Sequence[Chart]) -> Element:
    lines = _lines(charts)
    across = len(lines[0])
    width = max((SLIDE_WIDTH - 2 * MARGIN - GAP * (across - 1)) / across, 190)
    height = min(0.95 * width, 290)

    whole = Element("{http://www.w3.org/2000/svg}svg", role="img")
    ElementTree.SubElement(whole, "title").text = NOT_IN_XML.sub("", ". ".join(chart.alt_text for chart in charts))
    ElementTree.SubElement(whole, "rect", width="100%", height="100%", fill="white")
    right, top = 0.0, float(MARGIN)
    for line in lines:
        pictures = [_fitted(chart, width, height) for chart in line]
        level = top + max(_origin(picture) for picture in pictures)  # where all the plotting areas start
        left = float(MARGIN)
        for picture in pictures:
            _rename(picture, f"chart{len(whole)}-")
            down = level - _origin(picture)
            ElementTree.SubElement(whole, "g", transform=f"translate({left:g},{down:g})").extend(picture)
            left += _size(picture)[0] + GAP
            top = max(top, down + _size(picture)[1] + GAP)
        right = max(right, left)

    full_width, full_height = right - GAP + MARGIN, top - GAP + MARGIN
    zoom = PIXELS_ACROSS / 2 / SLIDE_WIDTH
    whole.set("viewBox", f"0 0 {full_width:g} {full_height:g}")
    whole.set("width", f"{zoom * full_width:.0f}")
    whole.set("height", f"{zoom * full_height:.0f}")
    return whole


def svg(charts: Sequence[Chart]) -> bytes:
    return ElementTree.tostring(_composed(charts), encoding="unicode").encode()


def png(charts: Sequence[Chart]) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(svg(charts).decode(), scale=2)
