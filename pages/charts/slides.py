"""A row of charts as one picture for a slide.

The charts are laid out as on a narrow page and then enlarged, so type, lines and marks all grow together.
"""

import base64
import io
import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any, TypeAlias
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from PIL import Image

from pages.text.translation import _

from . import converter, tables
from .plots import Chart, Spec, listed
from .sheet import MOST_ACROSS

Figure: TypeAlias = Sequence[Chart] | str
"""A row of charts, or a sketch as SVG."""

SLIDE_WIDTH, MARGIN, GAP = 720, 10, 8
"""In the charts' own units. On a 16:9 slide, their 12-unit labels come out at 16 points."""
NARROWEST, BESIDE_AREA, TALLEST_PLOT, TALLEST_MAP, LETTER_WIDTH = 185, 60, 280, 250, 9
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
INDICES = re.compile("([²³¹ʰ-ʸᴬ-ᵪ⁰-ₜⱼ])")
SVG = "{http://www.w3.org/2000/svg}"

ElementTree.register_namespace("", "http://www.w3.org/2000/svg")
ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")


def _sharp(url: str) -> str:
    """A map's image with many pixels to a cell, since some slide programs blur whatever they enlarge."""
    start, _, content = url.partition(",")
    picture, stream = Image.open(io.BytesIO(base64.b64decode(content))), io.BytesIO()
    width, height = (side * math.ceil(SHARP_PIXELS / side) for side in picture.size)
    picture.resize((width, height), Image.Resampling.NEAREST).save(stream, "PNG")
    return f"{start},{base64.b64encode(stream.getvalue()).decode()}"


def _rows(table: bytes) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = tables.unpack(table).to_pylist()
    for row in rows:
        if "url" in row:
            row["url"] = _sharp(row["url"])
        if "current" in row:  # an explorer's legend names a preview, which only a pointer brings out
            row["listed"] = row["listed"].replace(listed([_("Preview")]), "")
    return rows


def _area(chart: Chart, room: float) -> tuple[float, float]:
    """The width and height of the plotting area, for a chart that has this much room across."""
    width = room - BESIDE_AREA
    keeps_shape = re.fullmatch(r"width \* ([\d.]+)", chart.spec["params"][0]["expr"])
    if not keeps_shape:
        return width, min(room, TALLEST_PLOT)
    aspect = float(keeps_shape[1])
    width = min(width, TALLEST_MAP / aspect)
    return width, width * aspect


def _title(chart: Chart, room: float) -> list[str]:
    """In lines, and without a closing hint such as "(click a cell)"."""
    text = chart.title
    if chart.pick:
        text = re.sub(r" \(click [^)]*\)$", "", text)
    return textwrap.wrap(text, int(room / LETTER_WIDTH))


def _spec(chart: Chart, room: float) -> Spec:
    """The chart standing alone, with its data."""
    config = chart.spec["config"] | {"font": FONT}
    for part, style in STYLE.items():
        config[part] = config.get(part, {}) | style
    width, height = _area(chart, room)
    spec = dict(chart.spec)
    spec.update(width=width, height=height, autosize="pad", config=config, background=None)
    spec["params"] = [param for param in spec["params"] if param["name"] != "height"]
    spec["datasets"] = {name: _rows(table) for name, table in chart.datasets.items()}
    if chart.title:
        spec["title"] = {"text": _title(chart, room)}
    return spec


def _size(picture: Element) -> tuple[float, float]:
    return float(picture.attrib["width"]), float(picture.attrib["height"])


def _origin(picture: Element) -> float:
    """How far down the plotting area starts."""
    shift = next(part.attrib["transform"] for part in picture if "transform" in part.attrib)
    return float(shift.rstrip(")").split(",")[1])


def _raise_title(picture: Element, by: float) -> None:
    for part in picture.iter():
        if part.get("class") == "mark-group role-title":
            part.set("transform", f"translate(0,{-by:g})")


def _rename(picture: Element, prefix: str) -> None:
    """Each chart may number its clips and gradients from the start, so they need names of their own in one file."""
    for part in picture.iter():
        if "id" in part.attrib:
            part.set("id", prefix + part.attrib["id"])
        for name in ("clip-path", "fill", "stroke"):
            if name in part.attrib:
                part.set(name, part.attrib[name].replace("url(#", f"url(#{prefix}"))


def _across(count: int) -> int:
    """More than four charts wrap onto lines of nearly equal length."""
    lines = math.ceil(count / MOST_ACROSS)
    return math.ceil(count / lines)


def _composed(charts: Sequence[Chart]) -> Element:
    across = _across(len(charts))
    room = max((SLIDE_WIDTH - 2 * MARGIN - GAP * (across - 1)) / across, NARROWEST)
    drawn = [ElementTree.fromstring(text) for text in converter.to_svg([_spec(chart, room) for chart in charts])]

    whole = Element(f"{SVG}svg", role="img", preserveAspectRatio="none")
    ElementTree.SubElement(whole, "title").text = converter.printable(". ".join(chart.alt_text for chart in charts))
    ElementTree.SubElement(whole, "rect", width="100%", height="100%", fill="white")
    right, top = 0.0, float(MARGIN)
    for first in range(0, len(drawn), across):
        pictures = drawn[first : first + across]
        start = top
        level = start + max(_origin(picture) for picture in pictures)  # where all the plotting areas start
        left = float(MARGIN)
        for picture in pictures:
            _rename(picture, f"chart{len(whole)}-")
            down = level - _origin(picture)
            _raise_title(picture, down - start)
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


def _enlarged(drawing: str) -> Element:
    picture = ElementTree.fromstring(converter.printable(drawing))
    _left, _top, width, height = (float(side) for side in picture.attrib["viewBox"].split())
    picture.set("width", f"{PIXELS_ACROSS / 2:.0f}")
    picture.set("height", f"{PIXELS_ACROSS / 2 * height / width:.0f}")
    picture.insert(0, Element("rect", width="100%", height="100%", fill="white"))
    return picture


def _set_indices(text: Element) -> None:
    """Raise and lower ordinary letters in place of ᵀ or ₀, which the font that comes with vl-convert lacks."""
    first, *rest = INDICES.split(text.text or "")
    text.text = first
    for index, after in zip(rest[::2], rest[1::2], strict=True):
        lowered = unicodedata.decomposition(index).startswith("<sub>")
        shift = {"baseline-shift": "-20%" if lowered else "35%", "font-size": "72%"}
        span = ElementTree.SubElement(text, f"{SVG}tspan", shift)
        span.text, span.tail = unicodedata.normalize("NFKC", index), after


def _picture(figure: Figure) -> Element:
    return _enlarged(figure) if isinstance(figure, str) else _composed(figure)


def svg(figure: Figure) -> bytes:
    return ElementTree.tostring(_picture(figure), encoding="unicode").encode()


def png(figure: Figure) -> bytes:
    picture = _picture(figure)
    for text in [*picture.iter(f"{SVG}text"), *picture.iter(f"{SVG}tspan")]:
        _set_indices(text)
    return converter.to_png(ElementTree.tostring(picture, encoding="unicode"), scale=2)
