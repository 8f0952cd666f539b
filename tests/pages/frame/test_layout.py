"""Imports run one way, and a teacher's files are sound."""

import ast
import importlib

import pytest

from pages.frame import teaching

from ...serving import ROOT, VIEWS

ORDER = ["text", "server", "charts", "frame", "sources", "lessons"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_imports_only_those_below_it(folder):
    allowed = ORDER[: ORDER.index(folder) + 1]
    for path in (ROOT / "pages" / folder).rglob("*.py"):
        for module in imported(path):
            assert not module.startswith("pages.") or module.split(".")[1] in allowed, (path, module)
            assert folder not in ("text", "charts") or not module.startswith("streamlit"), path


def test_no_init_holds_logic():
    for path in (ROOT / "pages").rglob("__init__.py"):
        assert len(ast.parse(path.read_text(encoding="utf-8")).body) == 1, path


@pytest.mark.parametrize("page", VIEWS)
@pytest.mark.exhaustive
def test_theory_and_experiments(page):
    assert "$" in teaching.theory(page) and teaching.experiments(page)
    for experiment in teaching.experiments(page):
        answer = str(experiment.answered(importlib.import_module(f"pages.lessons.{page}.answers")))
        assert "?" in experiment.question and experiment.settings and "{" not in answer


def test_an_experiment_needs_no_python():
    assert str(teaching.Experiment("Why?", "Because of *noise*.").answered(None)) == "Because of *noise*."
