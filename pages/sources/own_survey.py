"""From an upload to a survey: which column is which, with pictures that show a wrong reading at once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

import inversion
from inversion import AmbiguityError, Caution, InversionError, Note, Survey

from . import cache, charts, intake, layers, own_data, state
from .intake import Kind, Upload
from .layers import Axis
from .own_data import NONE

ROLES = {
    "source_x": "Source x",
    "source_z": "Source z",
    "receiver_x": "Receiver x",
    "receiver_z": "Receiver z",
    "time": "Time",
    "sigma": "σ of the time",
    "source_y": "Source y (3-D only)",
    "receiver_y": "Receiver y (3-D only)",
}
VERTICALS = {"": "As the file suggests", "depth": "Depth, downward", "elevation": "Elevation, upward"}
WORTH_A_LOOK = ("guessed", "unlike_times")
"""The kinds of caution that open the pictures unasked."""
MOST_RAYS = 150


@dataclass(frozen=True)
class Guess:
    """How the reader sees a file. With a `question`, only the visitor can say which reading is right."""

    table: inversion.Table
    readings: tuple[Mapping[str, str], ...]
    notes: tuple[str, ...]
    question: str = ""


def _guess(upload: Upload, options: dict[str, Any]) -> Guess:
    return cache.shared(upload.key("guess", options), lambda: _first_look(upload, options))


def _first_look(upload: Upload, options: dict[str, Any]) -> Guess:
    try:
        survey = upload.read(inversion.read_survey, **options)
        return Guess(survey.table, (survey.columns,), survey.notes)
    except AmbiguityError as error:
        if error.argument != "columns":
            raise
        readings = tuple(option for option in error.options if isinstance(option, Mapping))
        table = _table_of(upload, readings, options)
        return Guess(table, readings, table.notes, error.question)
    except InversionError as error:
        try:
            table = _table_of(upload, (), options)
        except InversionError:
            raise error from None
        if len(table.numeric) > 40:
            raise InversionError(
                "This is a matrix, not a list of rays. Give it together with files of the sources and the receivers, "
                "or open it on the SVD or regularisation page."
            ) from error
        if len(table.numeric) < 5:
            raise
        in_file_order = dict(zip(list(ROLES)[:5], table.numeric, strict=False))
        is_unclear = error.kind == "unclear_columns"
        question = "Neither the names nor the numbers tell which column is which." if is_unclear else str(error)
        return Guess(table, (in_file_order,), table.notes, question)


def _table_of(upload: Upload, readings: tuple[Mapping[str, str], ...], options: dict[str, Any]) -> inversion.Table:
    """Arrays of sources, receivers and times become a table only when they are read as a survey."""
    failure = InversionError("These files do not make a survey.")
    for reading in readings:
        try:
            return upload.read(inversion.read_survey, columns=dict(reading), **options).table
        except InversionError as error:
            failure = error
    if len(upload.files) > 1:
        raise failure
    return upload.read(inversion.read_table, keep_missing=True, **options)


def _check(upload: Upload) -> None:
    if not upload.is_saved_problem:
        _guess(upload, {})
    elif (problem := upload.read(inversion.load_problem)).sources is None or problem.grid is None:
        raise InversionError("This saved problem has no rays. Open it on the SVD, regularisation or iterative page.")


SURVEY = Kind(
    "survey",
    "Source x and z, receiver x and z, time and perhaps σ: a table, .eas, .sgt, .vs, .mat, or a saved problem. "
    "Or three files at once: the sources, the receivers and a matrix of times.",
    _check,
    several_files=True,
)


def read(upload: Upload, options: dict[str, Any]) -> tuple[Survey, str, dict[str, str]]:
    """The survey as the visitor has it read, its key in the cache, and its units."""
    guess = _guess(upload, options)
    offered = guess.readings[min(upload.picks.get("reading", 0), len(guess.readings) - 1)]
    picks = {role: upload.picks.get(role, offered.get(role, NONE)) for role in ROLES}
    columns = {role: name for role, name in picks.items() if name != NONE}
    if guess.question or columns != offered:
        options = {**options, "columns": columns}
    if upload.picks.get("vertical"):
        options = {**options, "vertical": upload.picks["vertical"]}
    survey, failure = None, None
    try:
        survey = upload.read(inversion.read_survey, **options)
    except InversionError as error:
        failure = error

    is_confirmed = upload.picks.get("confirmed", False)
    is_waiting = bool(guess.question) and not is_confirmed
    is_doubtful = bool(guess.question) or any(isinstance(n, Note) and n.kind in WORTH_A_LOOK for n in guess.notes)
    needs_a_look = is_doubtful and not is_confirmed
    notes = own_data.about(survey.notes if survey else guess.table.notes, columns.values())
    if is_waiting:
        notes = [Caution(guess.question), *notes]
    if is_confirmed:
        notes = [note for note in notes if not (isinstance(note, Note) and note.kind == "guessed")]
    box, is_open = intake.preview(upload, notes, guess.table.frame, starts_open=needs_a_look)
    if len(guess.readings) > 1:
        _offer_readings(upload, guess, box)
    units = _pick_columns(upload, guess.table, picks, box.container(horizontal=True))
    pictures = box.container()
    if survey and is_open:
        with pictures:
            _draw(survey, **units)
    if needs_a_look:
        box.button(
            "Use this reading",
            type="primary",
            disabled=not survey,
            on_click=upload.picks.update,
            kwargs={"confirmed": True},
        )
    if failure:
        raise failure
    if is_waiting or not survey:
        raise state.Advice("Nothing is inverted until you have checked the columns and pressed *Use this reading*.")
    if noise := own_data.stated_noise(upload, survey.sigma is None):
        survey = replace(survey, sigma=np.full(len(survey.times), noise))
    return survey, upload.key(options, noise), units


def _offer_readings(upload: Upload, guess: Guess, place: Any) -> None:
    def take(at: int) -> None:
        for role in ROLES:
            upload.picks.pop(role, None)
        upload.picks["reading"] = at

    row = place.container(horizontal=True)
    for at in range(len(guess.readings)):
        tick = ":material/check:" if at == upload.picks.get("reading", 0) else None
        row.button(f"Reading {at + 1}", key=f"reading.try.{at}", icon=tick, on_click=take, args=(at,))


def _pick_columns(upload: Upload, table: inversion.Table, picks: Mapping[str, str], row: Any) -> dict[str, str]:
    """Draw the choices. Returns the units; the others are in the upload's picks."""
    for role, label in ROLES.items():
        upload.pick(row.selectbox, role, label, picks[role], [NONE, *table.numeric], width=150)
    upload.pick(row.selectbox, "vertical", "z is", "", list(VERTICALS), format_func=VERTICALS.get, width=190)
    length = upload.pick(row.text_input, "length", "Unit of length", "m", max_chars=12, width=105)
    time = upload.pick(row.text_input, "time_unit", "Unit of time", "", max_chars=12, width=105, placeholder="ms, ns…")
    return {"length": length, "time": time}


def _draw(survey: Survey, length: str, time: str) -> None:
    shuffled = np.random.default_rng(0).permutation(len(survey.times))[: layers.MOST_DRAWN]
    sources, receivers, times = survey.sources[shuffled], survey.receivers[shuffled], survey.times[shuffled]
    distances = np.linalg.norm(receivers - sources, axis=1)
    rays = layers.segments(*layers.xy(sources[:MOST_RAYS]), *layers.xy(receivers[:MOST_RAYS]), opacity=0.3)
    shots = layers.points(*layers.xy(np.unique(sources, axis=0)), "Sources", layers.FOURTH, size=90, shape="diamond")
    stations = layers.points(*layers.xy(np.unique(receivers, axis=0)), "Receivers", layers.ESTIMATE)
    timings = [layers.points(distances, times, "Rays", size=25)]
    if (times > 0).all() and distances.any():
        reach = np.array([0, distances.max()])
        slowness = distances @ times / (distances @ distances)
        timings.append(layers.line(reach, slowness * reach, "One velocity", dashed=True))
    with charts.row(2):
        charts.plot(
            [rays, shots, stations],
            Axis(f"x ({length})"),
            Axis(f"Depth ({length})", down=True),
            "The sources and receivers, as read",
            height=200,
        )
        charts.plot(
            timings,
            Axis(f"Distance ({length})"),
            Axis(f"Time ({time})" if time else survey.table.label(survey.columns["time"])),
            "The time of each ray against its length",
            height=200,
        )
    st.caption(
        "Are the sensors where you put them? In uniform ground, traveltimes lie on a straight line through zero."
    )
