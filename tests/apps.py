"""The pages, run without a browser."""

import contextlib
import html
import io
import re
from urllib.parse import parse_qsl

import pytest
from streamlit.testing.v1 import AppTest

from .serving import ROOT

BLOCKS = ["s1", "s2", "s2-size2", "s3", "s4", "s5", "t1", "t2", "t3"]
CASES = {
    "line_fit": ["f1", "f2", "f3", "f4", "f4-five", "f5", "seasons", "pearson", "edited"],
    "weighted_least_squares": ["unequal", "f6", "f6-equal", "f7", "f8", "collinear"],
    "tomography": [*BLOCKS, "design"],
    "svd_analysis": ["r2", *BLOCKS, "valley", "typed", "survey"],
    "regularisation": ["r2", "r1", "gravity", "shaw", "foxgood", "t1", "borehole", "survey", "typed"],
    "iterative_methods": ["fault", "t1", "r2", "survey"],
}
LINES = ["f1", "f2", "f4", "f4-five", "f5", "unequal", "f7", "edited"]
PROFILES = ["r2", "r1", "gravity", "shaw", "foxgood", "borehole", "checkshot", "trace", "section"]
SYSTEMS = [*PROFILES, *BLOCKS, "fault", *LINES, "f6", "f6-equal", "f8", "collinear", "valley", "typed", "survey"]
BENT = ["gradient", "head-wave", "hidden-layer", "contrast"]
# The cases that a page opens besides those of its own lesson.
GUESTS = {
    "line_fit": ["unequal", "f7"],
    "weighted_least_squares": ["f1", "f2", "f4-five", "f5", "edited", "typed"],
    "tomography": ["fault", *BENT],
    **{
        page: [case for case in SYSTEMS if case not in CASES[page]]
        for page in ("svd_analysis", "regularisation", "iterative_methods")
    },
}


def visit(address):
    page, _, query = address.partition("?")
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
    app.query_params.update(parse_qsl(query, keep_blank_values=True))
    return sound((app.switch_page(f"pages/{page}.py") if page else app).run())


def words(app):
    kinds = app.markdown, app.caption, app.latex, app.error, app.warning, app.info, app.text
    cells = re.findall(r"<(?:dd|td|th)\b[^>]*>([^<]*)", "".join(element.proto.body for element in app.get("html")))
    text = "\n".join([*(str(element.value) for kind in kinds for element in kind), *cells])
    return text.replace("\N{NO-BREAK SPACE}", " ")


def spelled(app):
    """The numbers under the reading, as text."""
    return _listed(app, r"<dt>([^<]*)</dt><dd[^>]*>([^<]*)")


def _listed(app, pattern):
    pairs = re.findall(pattern, "".join(element.proto.body for element in app.get("html")))
    return {html.unescape(label): html.unescape(text).strip() for label, text in pairs}


def figures(pairs):
    """Labelled numbers, or their texts in full, as floats. A σ gets a label of its own, and units are dropped."""
    plain = str.maketrans({"−": "-", ",": "", "∞": "inf"})
    found = {}
    for label, entry in pairs:
        value, *rest = re.sub("unknown|None", "nan", str(entry).translate(plain)).split()
        found[label] = float(value)
        if rest[:1] == ["±"]:
            found[f"± σ of {label}"] = float(rest[1])
    return found


def sound(app):
    """No exception, no NaN, and a text alternative for every chart."""
    assert not app.exception, (app.query_params, app.exception[0].value, app.exception[0].stack_trace[-2:])
    assert not re.search(r"(?<![a-z])(nan|inf|None(?!:| of))\b", words(app)), (app.query_params, words(app))
    assert all(chart.proto.alt for chart in app.get("vega_lite_chart"))
    return app


def numbers(app):
    """To six figures, from what pointing at each number shows."""
    in_full = _listed(app, r'<dt>([^<]*)</dt><dd title="([^"]*)')
    return {label: float(f"{value:.6g}") for label, value in figures(in_full.items()).items()}


def control(app, label):
    kinds = (
        "slider",
        "select_slider",
        "selectbox",
        "multiselect",
        "toggle",
        "number_input",
        "text_input",
        "text_area",
        "button",
    )
    return next(widget for kind in kinds for widget in app.get(kind) if widget.label.startswith(label))


def upload(app, *files):
    for name, content in files:
        app.file_uploader[0].upload(name, content)
    return sound(app.run())


def run_script(text):
    """The numbers that a script prints, by their labels."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(text, {})
    lines = (line.rpartition(": ") for line in output.getvalue().splitlines())
    return figures((label, value) for label, _, value in lines if label)


def script_agrees(app):
    """Run the view's script, and compare what it prints with the numbers on the screen."""
    app.pills[0].set_value("Python").run()
    text = app.code[0].value
    values = run_script(text)
    assert values == pytest.approx(numbers(app), rel=2e-5, abs=1e-9, nan_ok=True), text
    return values
