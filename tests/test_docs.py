"""The manual's examples run, its links lead somewhere, and it covers the public interface."""

import doctest
import inspect
import re

import pytest

import inversion
from docs import make_reference

from .apps import CASES
from .serving import ROOT, VIEWS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = {path.stem: path.read_text(encoding="utf-8") for path in PAGES}
PUBLIC = dict(make_reference.public())


def test_the_python_examples():
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXT[path.stem]):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            assert anchor in [
                title.lower().replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", TEXT[linked.stem])
            ]


def test_everything_public_is_in_the_manual():
    manual = "".join(text for page, text in TEXT.items() if page != "reference")
    assert not [name for name in inversion.__all__ if not re.search(rf"[`.]{name}\b", manual)]
    assert not [name for page in VIEWS for name in (*VIEWS[page], *CASES[page]) if f"`{name}`" not in TEXT["lessons"]]
    for name, default in re.findall(
        r'_setting\("(\w+)", ([\d_]+)\)', (ROOT / "pages/server/limits.py").read_text("utf-8")
    ):
        assert f"| `{name}` | {int(default)} |" in TEXT["hosting"]


def test_the_reference_is_made_from_the_current_docstrings():
    assert TEXT["reference"] == make_reference.page(), "run python docs/make_reference.py"


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_an_example_and_every_argument(name):
    thing = PUBLIC[name]
    assert ">>>" in inspect.getdoc(thing)
    for part in (thing, *dict(make_reference.members(thing)).values()):
        text = inspect.getdoc(part)
        assert text and not [one.name for one in make_reference.arguments(part) if one.name not in text], part


def test_ci_runs_the_readme_command():
    command = next(line for line in TEXT["README"].splitlines() if "pytest" in line)
    assert command in (ROOT / ".ci/run").read_text("utf-8")
