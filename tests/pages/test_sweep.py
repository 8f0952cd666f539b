"""Every preset in every view, and both ends of every control. For the latter, add `-m exhaustive`."""

import re

import pytest

from ..apps import BENT, CASES, GUESTS, numbers, script_agrees, sound, visit, words
from ..serving import CASE_ADDRESSES, CASE_VIEWS, ROOT, VIEWS

EXPECTED_MESSAGES = {
    "line_fit?case=f4": "Too few points|not unique",
    "line_fit?case=f4-five": "no noise to judge them by",
    "line_fit?case=seasons": "This view needs a (line|polynomial)",
    **{f"weighted_least_squares?case={case}": "Repeats need the σ" for case in ("f4-five", "edited", "typed")},
}
LINKS = (ROOT / "docs/links.md").read_text(encoding="utf-8")
QUICK_PRESETS = [f"{page}?case={case}" for page, cases in CASES.items() for case in cases[:2]]
OTHER_PRESETS = [f"{page}?case={case}" for page, cases in CASES.items() for case in [*cases[2:], *GUESTS[page]]]


@pytest.mark.parametrize(
    "address", [*QUICK_PRESETS, *(pytest.param(other, marks=pytest.mark.exhaustive) for other in OTHER_PRESETS)]
)
def test_every_view_of_every_preset_and_its_script(address):
    page, _, case = address.partition("?case=")
    for view in ["problem", *CASE_VIEWS[page]] if case in BENT else VIEWS[page]:
        app = visit(f"{address}&view={view}")
        assert app.query_params["view"] == view
        if messages := [*app.error, *(app.info if view != "large" else [])]:
            assert re.search(EXPECTED_MESSAGES.get(address, "$^"), messages[0].value), view
        elif view != "large":
            assert app.get("vega_lite_chart") or app.latex or "Determined" in words(app)
            script_agrees(app)


def settings(app):
    """Each control's label with the values to try."""
    for widget in app.sidebar.slider:
        whole = isinstance(widget.value, int)
        yield widget, [int(end) if whole else end for end in (widget.min, widget.max)]
    for widget in app.sidebar.select_slider:
        yield widget, [float(widget.options[0]), float(widget.options[-1])]
    for widget in app.sidebar.toggle:
        if widget.label not in ("Paste instead", "Mystery"):  # test_mystery.py goes over every view of a mystery
            yield widget, [not widget.value]
    for widget in app.sidebar.selectbox:
        if widget.label not in ("Case", "Language"):
            yield widget, [option for option in widget.options if "Field" not in option]
    for widget in app.sidebar.multiselect:
        yield widget, [[], widget.options]
    for widget in app.sidebar.number_input:
        yield widget, [widget.min, widget.max]
    for widget in [*app.sidebar.text_input, *app.sidebar.text_area]:
        yield widget, ["", "junk", "0"]


def sweep(app, tried, scripts):
    """Try each control, and those that it reveals, putting it back afterwards."""
    found = {re.match(r"\w+\.(\w+)", widget.key)[1]: (widget.key, values) for widget, values in settings(app)}
    fresh = {name: entry for name, entry in found.items() if name not in tried}
    tried.update(fresh)
    for name, (key, values) in fresh.items():
        assert f"`{name}`" in LINKS
        before = dict(app.query_params)
        for value in values:
            widget = next(widget for widget, _ in settings(app) if widget.key == key)
            if widget.disabled:
                break
            if widget.type == "selectbox":
                widget.select_index(widget.options.index(value))
            else:
                widget.set_value(value)
            sound(app.run())
            if scripts and numbers(app):
                script_agrees(app)
            sweep(app, tried, scripts)
            app.query_params.clear()
            app.query_params.update(before)
            sound(app.run())


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "address", ["", *(f"{page}?view={view}" for page, views in VIEWS.items() for view in views), *CASE_ADDRESSES]
)
def test_both_ends_of_every_control_in_every_view(address):
    tried = set()
    sweep(visit(address), tried, scripts=True)
    assert "noise" in tried


@pytest.mark.exhaustive
@pytest.mark.parametrize("address", [f"{page}?case={case}" for page, cases in CASES.items() for case in cases[1:]])
def test_both_ends_of_every_control_in_every_preset(address):
    tried = set()
    sweep(visit(address), tried, scripts=False)
    assert "noise" in tried
