"""What a visitor sees while a worker has their job: its progress or its place in the queue, and a Stop button."""

import time
from collections.abc import Callable
from contextvars import copy_context
from dataclasses import replace
from types import TracebackType
from typing import Self

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.server.job import Job, Report
from pages.server.turns import Turn
from pages.text.translation import _

from .address import Page
from .view import Advice

UNSEEN_SECONDS = 0.4
"""A job that ends sooner shows nothing."""
REDRAW_SECONDS = 0.2
STOPPED = "waiting.stopped"
"""The session's name for the settings at which the visitor pressed Stop, and whether that job was watched."""


def resume() -> None:
    st.session_state.pop(STOPPED, None)


def _visitor_has_moved() -> bool:
    """Streamlit ends a run when its visitor leaves, but makes a control inside a fragment wait for it."""
    requests = getattr(get_script_run_ctx(), "script_requests", None)
    state = getattr(requests, "_state", None)
    return getattr(state, "name", "") == "RERUN"


class Notice:
    """A place for a progress bar and its Stop button. If made outside the fragment, it is not sent for every move."""

    def __init__(self, place: DeltaGenerator, key: str = "stop") -> None:
        self.key = key
        self._place, self._outside = place, copy_context()
        self._bar: DeltaGenerator | None = None

    @property
    def is_shown(self) -> bool:
        return self._bar is not None

    def show(self, fraction: float, words: str, stop: Callable[[], None]) -> None:
        run = self._outside.run
        if self._bar is None:
            row = run(self._place.container, horizontal=True, vertical_alignment="center")
            self._bar = run(row.empty)
            run(row.button, _("Stop"), self.key, on_click=stop, icon=":material/stop:")
        run(self._bar.progress, min(max(float(fraction), 0.0), 1.0), words)

    def clear(self) -> None:
        if self.is_shown:
            self._outside.run(self._place.empty)
            self._bar = None


class Waiting:
    """The `Onlooker` of a turn. Its notice is empty unless a job takes a while."""

    def __init__(self, turn: Turn, page: Page, notice: Notice) -> None:
        turn.onlooker = self
        self._page, self._notice = page, notice
        self._next = 0.0
        self._began = 0.0
        self._watched = False
        self._report: Report | None = None

    def _settings(self) -> tuple[str, str, dict[str, str]]:
        return self._notice.key, self._page.name, dict(self._page.chosen)

    def _stop(self) -> None:
        st.session_state[STOPPED] = self._settings(), self._watched

    def starting(self, job: Job[object]) -> None:
        settings, was_watched = st.session_state.get(STOPPED, (None, False))
        if settings != self._settings():
            resume()
        elif job.watched or not was_watched:  # the last iterate of a watched job may still be worked on
            raise Advice("You pressed Stop.", kind="stopped")
        self._report, self._watched = None, job.watched
        if not self._began:
            self._began = time.monotonic()
            self._next = self._began + UNSEEN_SECONDS

    def queued(self, place: int) -> None:
        self._draw(0.0, _("Waiting for other visitors' large problems. You are number {place} in line.", place=place))

    def working(self, report: Report | None) -> None:
        if report:
            self._report = replace(report, so_far=None)
        if self._report:
            self._draw(self._report.fraction, _(self._report.note, **self._report.values), at_once=bool(report))
        else:
            self._draw(0.0, _("Computing, {seconds:.0f} s so far…", seconds=time.monotonic() - self._began))

    def _draw(self, fraction: float, words: str, at_once: bool = False) -> None:
        if time.monotonic() < self._next and not (at_once and self._notice.is_shown):
            return
        self._next = time.monotonic() + REDRAW_SECONDS
        if _visitor_has_moved():
            st.rerun()
        self._notice.show(fraction, words, self._stop)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> None:
        if kind is None or issubclass(kind, Exception):  # otherwise the next run does it
            self._notice.clear()
