"""What leads a student through a lesson: an experiment above the view, and the view's theory beside it."""

from functools import cache
from types import ModuleType

from streamlit.delta_generator import DeltaGenerator

from pages.text.markup import unbroken
from pages.text.translation import N_, _

from . import teaching
from .address import Page
from .controls import Controls, within

_unbroken = cache(unbroken)
"""For the app's own words."""


def _button(strip: DeltaGenerator, page: Page, label: str, number: int, key: str) -> None:
    """One that sets up the experiment of this number."""
    link = teaching.links(page.name)[number - 1]
    settings = {**teaching.experiments(page.name)[number - 1].settings, "experiment": link}
    strip.button(label, key=f"experiment.{key}", on_click=page.restart, kwargs=settings)


def experiment(strip: DeltaGenerator, controls: Controls, answers: ModuleType | None) -> None:
    """The experiment that was set up, or else the one for the open view. Call it once the view is chosen.

    One that was set up stays when the view changes, since its question may send the student to another.
    """
    page, view = controls.page, controls.shown.get("view", "")
    path = teaching.experiments(page.name)
    if not path or "mystery" in controls.shown:  # the questions and answers are about the usual truth
        return
    links = teaching.links(page.name)
    link = controls.peek("experiment", 0, within(0, max(links)))
    opened = links.index(link) + 1 if link in links else 0
    at_hand = teaching.experiment_for(page.name, view, controls.shown.get("case", ""))
    number = opened or at_hand or 1
    current = path[number - 1]
    question = _unbroken(_(current.question))
    heading = N_("**Experiment {number} of {count}.** {question}")
    case = controls.shown.get("case", "")
    if case and current.settings.get("case", case) != case:
        heading = N_("**Experiment {number} of {count}, on another case.** {question}")
    elif not opened:
        heading = N_("**Experiment {number} of {count}, once you set it up.** {question}")
    strip.markdown(_(heading, number=number, count=len(path), question=question), width="stretch")
    if not opened:
        _button(strip, page, _("Set it up"), number, "start")
        return

    controls.shown["experiment"] = str(link)
    if at_hand and current.settings.get("view", view) != view:
        _button(strip, page, _("This view's"), at_hand, "start")
    if number > 1:
        _button(strip, page, _("Back"), number - 1, "back")
    if number < len(path):
        _button(strip, page, _("Next"), number + 1, "next")
    answer = strip.expander(_("Reveal the answer"), key=f"answer.open.{number}", on_change="rerun", type="compact")
    if answer.open:
        answer.markdown(unbroken(str(current.answered(answers))))
        answer.caption(_("These numbers hold for the experiment as it is described, whatever else you have moved."))


def theory(place: DeltaGenerator, lesson: str, view: str) -> None:
    """One element, which no slider changes. style.css finds it as the one after the view."""
    if text := teaching.view_theory(lesson, view):
        place.markdown(_("**The theory of this view**") + "\n\n" + text)
