"""The downloaded notebooks, run by Jupyter. For every view, add `-m exhaustive`."""

import ast
import base64
import builtins
import importlib
import io
import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from PIL import Image

from pages.charts import slides
from pages.charts.sheet import Sheet
from pages.frame import downloads, screen
from pages.frame.notebook import LIBRARIES
from pages.frame.source import Source

from ...apps import control, run_script, sound, upload, visit
from ...serving import CASE_ADDRESSES, ROOT, VIEWS


@pytest.fixture
def offered(monkeypatch, tmp_path):
    """What each run of a view offers for download."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.chdir(tmp_path)
    seen, make = [], screen.Takeaway
    monkeypatch.setattr(screen, "Takeaway", lambda *parts: seen.append(make(*parts)) or seen[-1])
    return seen


def opened(takeaway):
    notebook = nbformat.reads(downloads.notebook_ipynb(takeaway).decode(), as_version=4)
    nbformat.validate(notebook)
    return notebook


def run(notebook):
    NotebookClient(notebook, timeout=300).execute()
    return notebook.cells


def shown(cell, kind):
    return [output.data[kind] for output in cell.outputs if kind in output.get("data", {})]


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"))


def draws_the_figures_of(takeaway, cell):
    """Whether the cell shows the same pictures as the app's own downloads, none of them blank."""
    pictures = [pixels(base64.b64decode(png)) for png in shown(cell, "image/png")]
    expected = [pixels(slides.png(charts)) for charts in takeaway.gallery.filled()]
    assert len(pictures) == len(expected) and all(np.mean(picture < 200) > 0.005 for picture in pictures)
    return all(
        picture.shape == other.shape and np.mean(picture != other) < 1e-4
        for picture, other in zip(pictures, expected, strict=True)
    )


@pytest.mark.exhaustive
def test_a_changed_setting_gives_the_figure_that_the_app_gives_for_it(offered):
    visit("tomography?case=t1&seed=3")
    visit("tomography?case=t1&seed=4")
    before, after = offered[0], offered[-1]
    notebook = opened(before)
    settings, _heading, _numbers, figures = notebook.cells[-4:]
    changed, count = re.subn(r"\b(seed=|, )3\b", r"\g<1>4", settings.source)
    assert count == 1, settings.source
    notebook.cells.append(nbformat.v4.new_code_cell(f"{changed}\n{figures.source}"))
    first, second = run(notebook)[-2:]
    assert draws_the_figures_of(after, second)
    assert [] != shown(first, "image/png") != shown(second, "image/png")


def test_a_visitors_file_is_read_from_the_download_and_its_text_stays_text(offered, tmp_path):
    label = "<b>'+str(1/0)+'</b>"
    upload(visit("line_fit?view=uncertainty"), ("line.csv", f"x,{label}\n0,1\n1,2\n2,5\n".encode()))
    (tmp_path / "problem.npz").write_bytes(downloads.problem_npz(offered[-1]))
    cells = run(opened(offered[-1]))
    assert "problem.npz" in cells[0].source and "pip install" in cells[0].source
    assert not [cell for cell in cells if label in cell.source]
    assert re.search(r"0\.57735026918962", "".join(output.text for output in cells[-2].outputs))  # σ of the slope
    assert shown(cells[-1], "image/png")
    assert b"&lt;b&gt;'+str(1/0)+'&lt;/b&gt;" in slides.svg(offered[-1].gallery.filled()[0])


def test_opening_the_panel_makes_no_file(offered, monkeypatch):
    monkeypatch.setattr(slides, "_composed", None)
    monkeypatch.setattr(screen.notebook, "write", lambda *parts: 1 / 0)
    app = sound(visit("line_fit").pills[0].set_value("Download").run())
    labels = {button.proto.label for button in app.get("download_button")}
    assert {"Notebook (.ipynb)", "Figure 1 (SVG)", "Figure 1 (PNG)", "Figure 2 (PNG)"} <= labels


def test_a_sheet_has_all_that_any_view_draws_with():
    paths = [path for path in (ROOT / "pages/lessons").rglob("*.py") if "\ndef draw(screen" in path.read_text("utf-8")]
    assert len(paths) > 30
    for path in paths:
        module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        source = Source(libraries=LIBRARIES)
        source.include(module.__name__, "draw")
        used = re.findall(r"\b(?:screen|st)\.(\w+)", "\n".join(source.texts()))
        assert not [name for name in used if not hasattr(Sheet(), name)], path


def names_left_undefined(text):
    """Of those in the annotations."""
    known = dict(vars(builtins))
    exec(text, known)
    notes = [getattr(node, part, None) for node in ast.walk(ast.parse(text)) for part in ("annotation", "returns")]
    used = {node.id for note in notes if note for node in ast.walk(note) if isinstance(node, ast.Name)}
    return used - set(known)


def test_a_script_names_no_type_that_it_lacks_and_carries_no_alias(offered):
    visit("line_fit")
    text = offered[-1].script()
    assert not names_left_undefined(text) and "TypeAlias" not in text and "x: np.ndarray | None = None" in text


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "address", ["", *(f"{page}?view={view}" for page, views in VIEWS.items() for view in views), *CASE_ADDRESSES]
)
def test_the_notebook_of_every_view_draws_its_figures(address, offered):
    if address.endswith("large"):
        sound(control(visit(f"{address}&side=100&rim=10&limit=3"), "Run").click().run())
    else:
        visit(address)
    takeaway = offered[-1]
    *_, numbers, figures = run(opened(takeaway))
    assert shown(figures, "image/png") or shown(figures, "text/markdown")
    assert draws_the_figures_of(takeaway, figures)
    printed = "".join(output.text for output in numbers.outputs)
    assert all(label.removeprefix("± σ of ") in printed for label in run_script(takeaway.script()))
    assert not names_left_undefined(takeaway.script())
