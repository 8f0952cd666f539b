"""Keep this result: a second set of settings, whose result stays on the page while the controls move.

The address holds them in `kept`, as a query of their own. Their result is the one that was on the screen when the
button was pressed. When that is not at hand, as in a stranger's browser or in another view, it is made again.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

import streamlit as st
from numpy.linalg import LinAlgError
from streamlit.delta_generator import DeltaGenerator

from inversion import InversionError
from pages.charts.ghosts import Pairing
from pages.server import cache, log
from pages.text.findings import Finding, reading
from pages.text.translation import _, catalogue, told

from . import changes, replay, view
from .address import LONGEST_VALUE, Page
from .cases import Case
from .controls import Controls, Label
from .replay import Snapshot
from .screen import Screen
from .view import View

PRESSED = "keep.pressed"


@dataclass(frozen=True)
class Lesson:
    """What a page offers. The first case is its default."""

    cases: Mapping[str, Case]
    views: Mapping[str, View[Any]]
    without_case: Collection[str] = ()


def write(controls: Controls) -> str:
    shown = controls.shown | controls.in_effect
    named_view = {"view": shown["view"]} if "view" in shown else {}
    return urlencode(named_view | changes.settings_of(shown))


def read(text: str, lesson: Lesson, open_view: str) -> dict[str, str]:
    """The kept settings, which always name a view and a case of this lesson."""
    try:
        settings = dict(parse_qsl(text, keep_blank_values=True, strict_parsing=True))
    except ValueError as error:
        raise InversionError("Its settings in the link are damaged.", kind="kept_damaged") from error
    settings = {"view": open_view, "case": next(iter(lesson.cases))} | settings
    if settings["view"] not in lesson.views or settings["case"] not in lesson.cases:
        raise InversionError("It names a view or a case that this page does not have.", kind="kept_foreign")
    return settings


def means_the_same(asked: str, used: str | None) -> bool:
    try:
        return asked == used or float(asked) == float(used or "nan")
    except ValueError:
        return False


def _key(page: Page, view_name: str) -> tuple[object, ...]:
    """Each visitor has their own, since a kept result may come from their file."""
    visitor = st.session_state.setdefault("visitor", object())
    return "kept", visitor, catalogue.get().code, page.name, view_name, page.chosen["kept"]


def _press(page: Page) -> None:
    st.session_state[PRESSED] = page.name
    page.set()


def _let_go(page: Page) -> None:
    page.chosen.pop("kept", None)
    page.set()


@dataclass
class _Comparison:
    """One run's dealings with the kept result."""

    lesson: Lesson
    view_name: str
    controls: Controls
    screen: Screen
    settings: dict[str, str] = field(default_factory=dict)
    kept: Snapshot | None = None
    is_present: bool = False
    """Whether the result of this very run is the one to keep."""
    remarks: list[Finding] = field(default_factory=list)
    said: bool = False

    def recall(self) -> None:
        """Find or make the kept result, or else note why there is none."""
        place = st.empty()
        try:
            self.settings = read(self.controls.page.chosen["kept"], self.lesson, self.view_name)
            self.kept = cache.find(_key(self.controls.page, self.view_name))
            if self.kept is None:
                self.kept = cache.keep(_key(self.controls.page, self.view_name), self._replay(place))
        except InversionError as error:
            # A link starts no large run. Once the visitor has made the very same one, it serves.
            if error.kind == "kept_run" and write(self.controls) == self.controls.page.chosen["kept"]:
                self.is_present = True
            else:
                self.remarks.append(Finding("**The kept result cannot be shown.** {reason}", reason=told(error.note)))
        except (ArithmeticError, LinAlgError) as error:
            log.failure(error, f"{self.controls.page.name}/kept")
            self.remarks.append(
                Finding("**The kept result cannot be shown.** Its numbers are too large or small for floating point.")
            )
        if self.kept:
            self.remarks += self._cautions(self.kept)

    def _replay(self, place: DeltaGenerator) -> Snapshot:
        lesson, kept_in = self.lesson, self.settings["view"]
        if kept_in != self.view_name and {kept_in, self.view_name} & set(lesson.without_case):
            raise InversionError(
                "It was kept in the view “{view}”, which does not share its problem with this one.",
                kind="kept_elsewhere",
                view=_(lesson.views[kept_in].TITLE),
            )
        controls = replay.unseen_controls(Page(self.controls.page.name, dict(self.settings)), self.controls.turn)
        case = lesson.cases[self.settings["case"]]
        if "case" in self.controls.shown:
            controls.defaults = case.defaults
            controls.shown["case"] = self.settings["case"]
            controls.labels["case"] = self.controls.labels.get("case", Label(_("Case")))
        return replay.run(lesson.views[self.view_name], controls, case, place)

    def _cautions(self, kept: Snapshot) -> list[Finding]:
        cautions = []
        asked = changes.settings_of(self.settings)
        if "case" not in kept.shown:
            del asked["case"]
        if self.settings["view"] != self.view_name:
            title = _(self.lesson.views[self.settings["view"]].TITLE)
            cautions.append(Finding("Kept in the view “{view}”. These are its settings in this view.", view=title))
            asked = {name: value for name, value in asked.items() if name in kept.shown}
        if unused := [name for name, value in asked.items() if not means_the_same(value, kept.shown.get(name))]:
            cautions.append(
                Finding(
                    "**These kept settings are unknown or out of range here, and were left out:** {names}.",
                    names=", ".join(unused)[:200],
                )
            )
        if not any(chart.recipe for chart in kept.charts):
            cautions.append(Finding("This view draws only the present result."))
        if kept.shown.get("case") != self.controls.shown.get("case"):
            cautions.append(Finding("The cases differ, so numbers of the same name need not measure the same thing."))
        return cautions

    def say(self) -> None:
        """Under the view's numbers, or under its message if it has none."""
        if self.said:
            return
        self.said = True
        now = Snapshot.of(self.controls, self.screen)
        kept = now if self.is_present else self.kept
        box = st.container(border=True, gap="xsmall")
        if kept:
            box.html(changes.as_html(kept, now, self.screen.all_digits))
        if self.remarks:
            box.markdown(reading(self.remarks))


def _offer(controls: Controls, can_keep: bool, settings: Mapping[str, str]) -> None:
    page, place = controls.page, controls.under_sliders
    press = partial(_press, page)
    if "kept" not in page.chosen:
        hint = _("It stays as a dotted curve or a second map while you move the controls.")
        label, icon = _("Keep this result"), ":material/keep:"
        place.button(label, key="keep", help=hint, on_click=press, icon=icon, disabled=not can_keep)
        return
    row = place.container(horizontal=True, gap="xsmall")
    row.button(_("Keep this instead"), key="keep", on_click=press, disabled=not can_keep)
    row.button(_("Let it go"), on_click=partial(_let_go, page))
    if settings:
        label, icon = _("Back to the kept settings"), ":material/undo:"
        row.button(label, on_click=partial(_go_back, page, settings), type="tertiary", icon=icon)


def _go_back(page: Page, settings: Mapping[str, str]) -> None:
    page.restart(view=settings["view"])
    page.chosen |= changes.settings_of(settings)


def show(lesson: Lesson, view_name: str, controls: Controls, case: Case, screen: Screen) -> None:
    """Show the view, with the kept result if there is one. Without one, this only adds a button."""
    page, shown_view = controls.page, lesson.views[view_name]
    pressed = st.session_state.pop(PRESSED, None) == page.name
    comparison = _Comparison(lesson, view_name, controls, screen)
    if len(st.query_params.get("kept", "")) > LONGEST_VALUE:
        st.info(_("The kept result cannot be shown. Its settings in the link are too long."))
    try:
        result = view.solve(shown_view, controls, case)
        if pressed:
            page.set(kept=write(controls))
            comparison.is_present, comparison.settings = True, read(page.chosen["kept"], lesson, view_name)
            st.empty()  # in the place of the replay, so that the charts keep theirs
        elif "kept" in page.chosen:
            comparison.recall()
        pairing = Pairing(list(comparison.kept.charts) if comparison.kept else [])
        if "kept" in page.chosen:
            screen.beside, screen.after_numbers = pairing.beside, comparison.say
        view.present(shown_view, result, controls, screen)
        if comparison.is_present:
            cache.keep(_key(page, view_name), Snapshot.of(controls, screen))
        if unpaired := pairing.unpaired():
            screen.beside = list
            screen.row(*unpaired, across=3)
    except (InversionError, ArithmeticError, LinAlgError):
        _without_result(lesson, view_name, controls)
        raise
    if "kept" in page.chosen:
        controls.shown["kept"] = page.chosen["kept"]
        comparison.say()
    _offer(controls, True, comparison.settings)


def _without_result(lesson: Lesson, view_name: str, controls: Controls) -> None:
    """The present settings give only a message. The kept ones stay in the link, and offer a way back."""
    settings: dict[str, str] = {}
    if "kept" in controls.page.chosen:
        controls.shown["kept"] = controls.page.chosen["kept"]
        with suppress(InversionError):
            settings = read(controls.shown["kept"], lesson, view_name)
    _offer(controls, False, settings)
