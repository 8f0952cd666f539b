"""What a visitor is told when something goes wrong. The host's settings for Streamlit play no part in that."""

from collections.abc import Callable

import streamlit as st
from numpy.linalg import LinAlgError

from inversion import InversionError
from pages.server import log, watchdog
from pages.text.markup import plain
from pages.text.translation import _, told

from . import waiting
from .controls import Controls
from .view import Advice

LONGEST_RUN = 10
"""Seconds of the server's own time, for all that is no job. No known page comes near it."""


def _place(controls: Controls) -> str:
    """These controls offer a choice, so their values are the app's own words."""
    chosen = (controls.shown[name] for name in ("view", "case") if name in controls.shown)
    return "/".join([controls.page.name, *chosen])


def apologise(error: Exception, place: str) -> None:
    log.failure(error, place)
    st.error(_("Something went wrong in the app, and it has been logged. Try other settings, or reset this page."))


def caught(work: Callable[[], None], place: str) -> None:
    try:
        work()
    except Exception as error:
        apologise(error, place)


def _refuse(error: InversionError, controls: Controls) -> None:
    if not isinstance(error, Advice):
        log.refusal(error, _place(controls))
    if isinstance(error, Advice) or controls.way_out:
        st.info(plain(f"{told(error.note)} {controls.way_out}"))
    else:
        st.error(plain(told(error.note)))
    if error.kind in ("stopped", "worker_died"):
        st.button(_("Start again"), "resume", on_click=waiting.resume, icon=":material/play_arrow:")


def explained(work: Callable[[], None], controls: Controls) -> None:
    """Run a view, and put a message in the place of whatever it fails to draw."""
    try:
        watchdog.within(LONGEST_RUN, work)
    except InversionError as error:
        _refuse(error, controls)
    except ArithmeticError as error:
        log.failure(error, _place(controls))
        st.error(_("These numbers are too large or too small for floating point. Change their units."))
    except LinAlgError as error:
        log.failure(error, _place(controls))
        st.error(_("A factorisation failed in floating point. If the numbers are extreme, change their units."))
    except watchdog.Overrun as error:
        log.failure(error, _place(controls))
        st.error(_("This takes too long to draw on a shared server. Use fewer cells or data."))
    except Exception as error:
        apologise(error, _place(controls))
