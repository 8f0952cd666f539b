"""The notebook of a view: its script in cells, and the view's own `draw` for the figures."""

import json
from collections.abc import Callable, Sequence
from typing import Any

import inversion
from pages.text.translation import _

from . import script
from .source import Source
from .steps import Step

LIBRARIES = ("pages.charts", "pages.text")
"""The parts of the app that a notebook imports. They hold no mathematics, and no Streamlit."""

FINDING_THE_APP = """\
from __future__ import annotations

import sys

import inversion_lab

sys.path.insert(0, str(inversion_lab.app_folder()))  # for the app's charts"""

IMPORTS = {
    "import inversion",
    "from IPython.display import Image",
    "from IPython.display import Markdown",
    "from IPython.display import display",
    "from pages.charts import slides",
    "from pages.charts.sheet import Sheet",
}

SHOWING = """\
sheet = st = Sheet()  # takes the place of the app's page
{draw}(sheet, {result})
for paragraph in sheet.paragraphs:
    display(Markdown(paragraph))
for charts in sheet.figures:
    display(Image(slides.png(charts), width=800))"""


def _words(*paragraphs: str) -> dict[str, object]:
    """These are the app's own. A visitor's text only ever stands in code, as a literal."""
    return {"cell_type": "markdown", "metadata": {}, "source": "\n\n".join(paragraphs)}


def _code(text: str) -> dict[str, object]:
    return {"cell_type": "code", "metadata": {}, "source": text, "execution_count": None, "outputs": []}


def _introduction(title: str, reads_file: bool) -> dict[str, object]:
    paragraphs = [
        f"# {title}",
        _(
            "This notebook holds the code that the app ran. Run all cells, then change a value under **Settings** and "
            "run from there on: the numbers and the figures follow."
        ),
        _(
            "It needs Jupyter and Inversion Lab, in the version that made it. In a clone of Inversion Lab, "
            "`python -m pip install . notebook` installs both, with NumPy, SciPy, Altair and vl-convert-python. "
            "After that it needs no network."
        ),
    ]
    if reads_file:
        paragraphs.append(_("**Keep the download `{file}` in the same folder.** It holds your data.", file=script.FILE))
    return _words(*paragraphs)


def write(
    steps: Sequence[Step],
    problem: inversion.Problem,
    numbers: Callable[[Any], object],
    also_print: Callable[[Any], None] | None,
    draw: Callable[[Any, Any], None],
    title: str,
) -> str:
    """As `script.write`, in Jupyter's format. The result also goes to `draw`."""
    source = Source(set(IMPORTS), libraries=LIBRARIES)
    program = script.program(source, steps, problem, numbers, also_print)
    computing = source.texts()
    source.include(draw.__module__, draw.__name__)
    drawing = [text for text in source.texts() if text not in computing]
    source.refuse_clashes([*program.variables, "sheet", "paragraph", "charts"])

    cells = [
        _introduction(title, program.reads_file),
        _code(FINDING_THE_APP),
        _code("\n".join(source.import_lines())),
        _words(_("## The calculation")),
        _code("\n\n\n".join(computing)),
        _words(_("## The drawing"), _("You can skip this cell when reading. It lays out the charts, as in the app.")),
        _code("\n\n\n".join(drawing)),
        _words(_("## Settings")),
        _code("\n".join(program.calls)),
        _words(_("## Results")),
        _code("\n".join(program.printing)),
        _code(SHOWING.format(draw=draw.__name__, result=program.result)),
    ]
    notebook = {
        "cells": [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells, 1)],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "language_info": {"name": "python"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1) + "\n"
