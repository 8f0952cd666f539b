"""Every view and experiment in a made-up language, to find what escapes translation."""

import html
import json
import re
from base64 import b64decode
from importlib import import_module
from urllib.parse import urlencode

import pyarrow as pa
import pytest

from pages.frame import teaching
from pages.server import cache
from pages.text import entries
from pages.text.translation import speaking

from .. import pseudo
from ..apps import CASES, upload, visit
from ..serving import CASE_ADDRESSES, VIEWS

pytestmark = pytest.mark.exhaustive

SAME_EVERYWHERE = {"Inversion", "Lab", "English", "mGal", "Gal", "rad", "SVG", "PNG"}


def _titles(spec):
    if isinstance(spec, list):
        for part in spec:
            yield from _titles(part)
    elif isinstance(spec, dict):
        for key, part in spec.items():
            if key in ("title", "text", "datum") and isinstance(part, str):
                yield part
            elif key not in ("config", "usermeta"):
                yield from _titles(part)


def _of_chart(proto):
    spec = json.loads(proto.spec)
    assert spec["config"]["locale"]["number"]["decimal"] == ","
    yield from _titles(spec)
    for dataset in proto.datasets:
        table = pa.ipc.open_stream(dataset.data.data).read_all()
        for name in set(table.column_names) - {"url", "ink", "group", "digits"}:
            yield from (cell for cell in table[name].to_pylist()[:50] if isinstance(cell, str))


def texts(app):
    """All that a visitor can read, an element at a time."""
    for element in [*app.main, *app.sidebar]:
        proto, kind = getattr(element, "proto", None), element.type
        if kind == "vega_lite_chart":
            yield from _of_chart(proto)
        if kind == "html":
            if not proto.body.startswith(("<style", "<script")):
                yield from map(html.unescape, re.split(r"<[^>]*>", proto.body))
        elif kind == "latex":
            yield " ".join([*entries.WORDS_IN_A_FORMULA.findall(proto.body), *re.findall(r"\d\.\d", proto.body)])
        elif kind != "code":
            found = (getattr(proto, name, "") for name in ("label", "help", "body", "alt", "placeholder"))
            yield from (text for text in found if isinstance(text, str))
        for option in getattr(proto, "options", ()):
            yield getattr(option, "content", option)
        for image in getattr(proto, "imgs", ()):
            drawing = b64decode(image.url.partition("base64,")[2]).decode()
            yield from map(html.unescape, re.findall(r">([^<>]+)</text>", drawing))
        if kind in ("text_input", "text_area"):
            yield element.value


def leaks(text):
    words = re.sub(r"`[^`]+`|:material/\w+:", "", entries.MATHEMATICS.sub("", text))
    if set(re.findall(r"[A-Za-z]{3,}", words)) - SAME_EVERYWHERE:
        yield "English"
    if re.search(r"\d\.\d", text):
        yield "a decimal point"
    if re.search(r"[ａ-ｚ,]⟧ ?⟦[ａ-ｚ]{2}", words):
        yield "a glued sentence"


def holds_a_translation(value, seen):
    if id(value) in seen:
        return False
    seen[id(value)] = value
    if isinstance(value, str):
        return "⟦" in value
    if isinstance(value, dict):
        value = [*value, *value.values()]
    parts = value if isinstance(value, list | tuple) else [vars(value)] if hasattr(value, "__dict__") else []
    return any(holds_a_translation(part, seen) for part in parts if not callable(part))


def addresses(page):
    if not page:
        return ["?", "?kept=m1%3D2.5"]
    views = [f"{page}?view={view}&more=1" for view in VIEWS[page]]
    cases = [f"{page}?view=problem&case={case}" for case in CASES[page]]
    experiments = [
        f"{page}?{urlencode({**each.settings, 'experiment': link})}"
        for each, link in zip(teaching.experiments(page), teaching.links(page), strict=True)
    ]
    own = [address for address in CASE_ADDRESSES if address.startswith(page)]
    return [*views, *cases, *experiments, *own, f"{page}?kept=seed%3D2"]


@pytest.mark.parametrize("page", ["", *VIEWS])
def test_nothing_escapes_translation_and_no_cache_holds_one(page, monkeypatch):
    language, keep, found = pseudo.offer(monkeypatch), cache.keep, {}

    def keep_and_look(key, value):
        if holds_a_translation(value, {}) and "xx" not in key:
            found["a cache", repr(key)[:200]] = address
        return keep(key, value)

    monkeypatch.setattr(cache, "keep", keep_and_look)
    for address in addresses(page):
        app = visit(f"{address}&lang=xx")
        found |= {(leak, text[:200]): address for text in texts(app) for leak in leaks(text)}
    for number, experiment in enumerate(teaching.experiments(page) if page else ()):
        answers = import_module(f"pages.lessons.{page}.answers")
        with speaking(language):
            text = str(experiment.answered(answers))
        found |= {(leak, text): f"answer {number}" for leak in leaks(text)}
    found |= {("not extracted", template): page for template in language.escaped}
    assert not found, "\n".join(f"{leak}: {text!r} at {place}" for (leak, text), place in found.items())


SHOTS = b"z (m),t (ms)\n30,11\n10,5\n20,9\n40,14\n"


@pytest.mark.parametrize(
    ("address", "content"),
    [
        ("line_fit?", b"x,y\n1,2\n2,3\n3,5\n4,\n5,9\n"),
        ("line_fit?", b"z\td\n1\t1,000\n2\t2,000\n3\t3,000\n"),
        ("line_fit?", b"no"),
        ("svd_analysis?", b"1 0 1\n0 1 2\n1 1 4\n"),
        ("tomography?", b"sx,sz,rx,rz,t\n0,1,4,1,2\n0,1,4,4,3\n0,4,4,1,3\n0,4,4,4,2\n"),
        *((f"regularisation?case=measured&physics={name}", SHOTS) for name in ("checkshot", "gravity", "samples")),
    ],
)
def test_nothing_escapes_translation_after_an_upload(address, content, monkeypatch):
    language = pseudo.offer(monkeypatch)
    app = upload(visit(f"{address}&lang=xx"), ("a", content))
    assert not {(leak, text[:200]) for text in texts(app) for leak in leaks(text)} | language.escaped
