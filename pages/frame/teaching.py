"""A lesson's theory and experiments, from the files in its folder. They are read once, when first needed."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from pathlib import Path
from types import ModuleType

from pages.text import documents
from pages.text.findings import Finding
from pages.text.languages import ENGLISH, Language
from pages.text.markup import unbroken
from pages.text.translation import catalogue, with_formulas

LESSONS = Path(__file__).parent.parent / "lessons"


@dataclass(frozen=True)
class Experiment:
    """One [[experiment]] of an experiments.toml."""

    question: str
    answer: str
    settings: Mapping[str, object] = field(default_factory=dict)
    """Query parameters, as in a link."""
    values: str = ""
    """The function of the lesson's answers.py that fills the answer's placeholders, if it has any."""
    link: int = 0
    """Its number in a link, which stays the same wherever it stands in the path."""

    def answered(self, answers: ModuleType | None) -> Finding:
        values = getattr(answers, self.values)() if self.values else {}
        return Finding(self.answer, **values)


@cache
def experiments(lesson: str) -> tuple[Experiment, ...]:
    path = LESSONS / lesson / "experiments.toml"
    if not path.exists():
        return ()
    entries = tomllib.loads(path.read_text(encoding="utf-8")).get("experiment", [])
    return tuple(Experiment(**entry) for entry in entries)


def links(lesson: str) -> list[int]:
    """The link number of each experiment in turn. One that states none gets the next that is free."""
    stated = [each.link for each in experiments(lesson)]
    free = count(max(stated, default=0) + 1)
    return [link or next(free) for link in stated]


def experiment_for(lesson: str, view: str, case: str) -> int:
    """The number of the view's first experiment on this case, or else on any; 0 if it has none."""
    settings = dict(enumerate((each.settings for each in experiments(lesson)), 1))
    of_view = [number for number in settings if settings[number].get("view") == view]
    of_case = [number for number in of_view if settings[number].get("case", case) == case]
    return next(iter(of_case + of_view), 0)


@cache
def _spoken(path: Path, language: Language) -> str:
    """A file of Markdown in `language`, which is the one in force. Empty if there is no such file."""
    if not path.exists():
        return ""
    text = path.read_text(encoding="utf-8")
    if language is ENGLISH:
        return unbroken(text)
    return unbroken(with_formulas(documents.markdown(text, language.gettext)))


def theory(lesson: str) -> str:
    return _spoken(LESSONS / lesson / "theory.md", catalogue.get())


def view_theory(lesson: str, view: str) -> str:
    """The lesson's own, or else that of a view which all lessons share. Empty if the view has none."""
    return _view_theory(lesson, view, catalogue.get())


@cache
def _view_theory(lesson: str, view: str, language: Language) -> str:
    own, shared = (_spoken(LESSONS / folder / "theory" / f"{view}.md", language) for folder in (lesson, "shared"))
    return own or shared


def glossary() -> str:
    return _glossary(catalogue.get())


@cache
def _glossary(language: Language) -> str:
    text = Path(__file__).with_name("glossary.md").read_text(encoding="utf-8")
    return documents.glossary(text, language.gettext, first=language.name)
