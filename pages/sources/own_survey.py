"""From an upload to a survey: which column is which, with pictures that show a wrong reading at once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import inversion
from inversion import AmbiguityError, Caution, InversionError, Note, Survey
from pages.charts import layers, plots
from pages.charts.layers import Axis
from pages.charts.plots import Chart
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.frame.view import Advice
from pages.server import cache
from pages.text.translation import N_, _, told

from . import own_data
from .intake import preview
from .intake.upload import Options, Upload
from .intake.uploader import Kind
from .measured.measurements import NONE, column_label

ROLES = {
    "source_x": N_("Source x"),
    "source_z": N_("Source z"),
    "receiver_x": N_("Receiver x"),
    "receiver_z": N_("Receiver z"),
    "time": N_("Time"),
    "sigma": N_("σ of the time"),
    "source_y": N_("Source y (3-D only)"),
    "receiver_y": N_("Receiver y (3-D only)"),
}
VERTICALS = {"": N_("As the file suggests"), "depth": N_("Depth, downward"), "elevation": N_("Elevation, upward")}
WORTH_A_LOOK = ("guessed", "unlike_times")
"""The kinds of caution that open the pictures unasked."""
MOST_RAYS = 150
LONGEST_SECONDS = 2
"""The times of a .sgt file are in seconds by convention. Longer ones may well be milliseconds."""


@dataclass(frozen=True)
class Guess:
    """How the reader sees a file. With a `question`, only the visitor can say which reading is right."""

    table: inversion.Table
    readings: tuple[Mapping[str, str], ...]
    notes: tuple[str, ...]
    question: str = ""


def _guess(upload: Upload, options: Options) -> Guess:
    return cache.shared(upload.key("guess", options), lambda: _first_look(upload, options))


def surface_notes(upload: Upload) -> list[str]:
    """The reader's warning against straight rays, if the file is a line on the surface."""
    return [note for note in _guess(upload, {}).notes if isinstance(note, Note) and note.kind == "surface"]


def _first_look(upload: Upload, options: Options) -> Guess:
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
                "or open it on the SVD or regularisation page.",
                kind="matrix_not_rays",
            ) from error
        if len(table.numeric) < 5:
            raise
        in_file_order = dict(zip(list(ROLES)[:5], table.numeric, strict=False))
        is_unclear = error.kind == "unclear_columns"
        question = (
            Note("Neither the names nor the numbers tell which column is which.", kind=error.kind)
            if is_unclear
            else error.note
        )
        return Guess(table, (in_file_order,), table.notes, question)


def _table_of(upload: Upload, readings: tuple[Mapping[str, str], ...], options: Options) -> inversion.Table:
    """Arrays of sources, receivers and times become a table only when they are read as a survey."""
    failure = InversionError("These files do not make a survey.", kind="no_survey")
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
        raise InversionError(
            "This saved problem has no rays. Open it on the SVD, regularisation or iterative page.", kind="no_rays"
        )


SURVEY = Kind(
    "survey",
    N_(
        "Source x and z, receiver x and z, time and perhaps σ: a table, .eas, .sgt, .vs, .mat, or a saved problem. "
        "Or three files at once: the sources, the receivers and a matrix of times."
    ),
    _check,
    several_files=True,
)


def read(controls: Controls, upload: Upload, options: Options) -> tuple[Survey, str, dict[str, str]]:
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
        notes = [Caution(told(guess.question)), *notes]
    if is_confirmed:
        notes = [note for note in notes if not (isinstance(note, Note) and note.kind == "guessed")]
    box, is_open = preview.show(controls, upload, notes, guess.table.frame, starts_open=needs_a_look)
    if len(guess.readings) > 1:
        _offer_readings(upload, guess, box)
    units = _pick_columns(controls, upload, guess.table, picks, box.container(horizontal=True))
    pictures = box.container()
    if survey and is_open:
        with pictures:
            Screen(controls.page).row(*_pictures(survey, **units))
            st.caption(
                _(
                    "Are the sensors where you put them? "
                    "In uniform ground, traveltimes lie on a straight line through zero."
                )
            )
    if needs_a_look:
        box.button(
            _("Use this reading"),
            type="primary",
            disabled=not survey,
            on_click=upload.picks.update,
            kwargs={"confirmed": True},
        )
    if failure:
        raise failure
    if is_waiting or not survey:
        raise Advice(
            "Nothing is inverted until you have checked the columns and pressed “Use this reading”.", kind="unconfirmed"
        )
    if noise := own_data.stated_noise(controls, upload, survey.sigma is None):
        survey = replace(survey, sigma=np.full(len(survey.times), noise))
    return survey, upload.key(options, noise), units


def _offer_readings(upload: Upload, guess: Guess, place: DeltaGenerator) -> None:
    def take(at: int) -> None:
        for role in ROLES:
            upload.picks.pop(role, None)
        upload.picks["reading"] = at

    row = place.container(horizontal=True)
    for at in range(len(guess.readings)):
        tick = ":material/check:" if at == upload.picks.get("reading", 0) else None
        row.button(_("Reading {number}", number=at + 1), key=f"reading.try.{at}", icon=tick, on_click=take, args=(at,))


def _pick_columns(
    controls: Controls, upload: Upload, table: inversion.Table, picks: Mapping[str, str], row: DeltaGenerator
) -> dict[str, str]:
    """Draw the choices. Returns the units; the others are in the upload's picks."""
    for role, label in ROLES.items():
        upload.pick(
            controls,
            row.selectbox,
            role,
            _(label),
            picks[role],
            [NONE, *table.numeric],
            format_func=column_label,
            width=150,
        )
    ways = {way: _(label) for way, label in VERTICALS.items()}
    upload.pick(controls, row.selectbox, "vertical", _("z is"), "", list(ways), format_func=ways.get, width=190)
    length = upload.pick(controls, row.text_input, "length", _("Unit of length"), "m", max_chars=12, width=105)
    is_in_seconds = upload.name.lower().endswith(".sgt") and picks["time"] in table.numeric
    usual = "s" if is_in_seconds and table.frame[picks["time"]].max() < LONGEST_SECONDS else ""
    time = upload.pick(
        controls, row.text_input, "time_unit", _("Unit of time"), usual, max_chars=12, width=105, placeholder="ms, ns…"
    )
    return {"length": length, "time": time}


def _pictures(survey: Survey, length: str, time: str) -> tuple[Chart, Chart]:
    shuffled = np.random.default_rng(0).permutation(len(survey.times))[: layers.MOST_DRAWN]
    sources, receivers, times = survey.sources[shuffled], survey.receivers[shuffled], survey.times[shuffled]
    distances = np.linalg.norm(receivers - sources, axis=1)
    rays = layers.segments(*layers.xy(sources[:MOST_RAYS]), *layers.xy(receivers[:MOST_RAYS]), opacity=0.3)
    shots = layers.points(*layers.xy(np.unique(sources, axis=0)), _("Sources"), layers.FOURTH, size=90, shape="diamond")
    stations = layers.points(*layers.xy(np.unique(receivers, axis=0)), _("Receivers"), layers.ESTIMATE)
    timings = [layers.points(distances, times, _("Rays"), size=25)]
    if (times > 0).all() and distances.any():
        reach = np.array([0, distances.max()])
        slowness = distances @ times / (distances @ distances)
        timings.append(layers.line(reach, slowness * reach, _("One velocity"), dashed=True))
    across, down = Axis(f"x ({length})"), Axis(_("Depth ({unit})", unit=length), down=True)
    distance = Axis(_("Distance ({unit})", unit=length))
    duration = Axis(_("Time ({unit})", unit=time) if time else survey.table.label(survey.columns["time"]))
    return (
        plots.plot([rays, shots, stations], across, down, _("The sources and receivers, as read"), height=200),
        plots.plot(timings, distance, duration, _("The time of each ray against its length"), height=200),
    )
