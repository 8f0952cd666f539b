"""The tomography cases, which the other pages can borrow."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

import inversion
from inversion import AmbiguityError, InversionError
from pages.frame import address, editor
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import cache, limits
from pages.server.cache import fingerprint
from pages.text.translation import N_

from . import intake, own_data, presets
from .intake import Kind, Upload
from .own_data import NONE

LAYOUTS = {
    "crosshole": "Crosshole",
    "surface": "Borehole to surface",
    "four-sided": "Four-sided",
    "random": "Random",
    "edited": "Edited by hand",
}
MODELS = {
    "block": "A block",
    "layers": "Layers",
    "fault": "A dipping fault",
    "checkerboard": "A checkerboard",
    "blobs": "Two smooth blobs",
    "spike": "A spike",
}
DESIGN = ("survey", "layout", "model", "nx", "nz", "sensors", "depth", "rays", "left", "right", "top", "bottom")
"""The controls that define a survey."""
CREDIT = (
    "Crosshole radar at Arrenæs, Denmark: Looms et al. (2010), doi:10.1190/1.3496001, "
    "as distributed with SIPPI under the MIT licence."
)


def _cells(controls: Controls, shape: tuple[int, int], place: Any = None) -> tuple[int, int]:
    return (
        controls.slider("nx", "Cells across", 1, 256, shape[0], where=place),
        controls.slider("nz", "Cells down", 1, 256, shape[1], where=place),
    )


def designed(controls: Controls) -> Data:
    layout: Any = controls.choice("layout", "Rays", LAYOUTS, where=controls.top)
    model = controls.choice("model", "True model", MODELS)
    shape = _cells(controls, (16, 16))
    options: dict[str, Any] = {}
    size = (100.0, controls.slider("depth", "Depth of the section (m)", 25.0, 250.0, 100.0, 5.0))
    if layout == "edited":
        fan = [(0, a * size[1], 100, b * size[1]) for a in (0.2, 0.5, 0.8) for b in (0.1, 0.4, 0.6, 0.9)]
        layout = editor.table(
            controls, "rays", ("x₁", "z₁", "x₂", "z₂"), fan, "The two ends of each ray, in metres."
        ).tolist()
    else:
        options["sensors"] = controls.slider("sensors", "Sensors on each side", 2, 64, 16)
    rays = len(layout) if isinstance(layout, list) else options["sensors"] ** 2 * (1 + (layout == "four-sided"))
    _require_traceable(controls, rays, shape)
    return presets.made(controls, Call(inversion.cases.survey, layout, model, shape, size=size, **options), cached=True)


def _require_traceable(controls: Controls, rays: int, shape: tuple[int, int]) -> None:
    limits.require(
        rays * sum(shape),
        limits.NONZEROS,
        N_("This needs {amount} ray segments, and this server allows {limit}."),
        N_("Use fewer cells or rays."),
    )
    controls.turn.take(max(rays * sum(shape), 10 * shape[0] * shape[1]))


def _guess(upload: Upload, options: dict[str, Any]) -> inversion.Survey | None:
    """The survey as the reader sees it, or None when only the visitor can say which column is which."""
    try:
        return upload.read(inversion.read_survey, **options)
    except AmbiguityError:
        raise
    except InversionError as error:
        try:
            columns = len(upload.read(inversion.read_table, keep_missing=True, **options).numeric)
        except InversionError:
            columns = 0
        if columns > 40:
            raise InversionError(
                "This is a matrix, not a list of rays. Open it on the SVD or regularisation page."
            ) from error
        if columns < 5:
            raise
        return None


def _check(upload: Upload) -> None:
    if not upload.is_saved_problem:
        _guess(upload, {})
    elif (problem := upload.read(inversion.load_problem)).sources is None or problem.grid is None:
        raise InversionError("This saved problem has no rays. Open it on the SVD, regularisation or iterative page.")


SURVEY = Kind(
    "survey",
    "Source x and z, receiver x and z, time and perhaps σ: a table, .eas, .sgt, .mat, or a saved problem.",
    _check,
)


def uploaded(controls: Controls) -> Data:
    upload = intake.current(SURVEY)
    if upload.is_saved_problem:
        return own_data.saved(controls, upload)
    side = controls.more
    above = side.container()
    options = intake.placeholders(controls, upload, side)
    guess = _guess(upload, options)
    table = guess.table if guess else upload.read(inversion.read_table, keep_missing=True, **options)
    roles = guess.columns if guess else dict(zip(list(ROLES)[:5], table.numeric, strict=False))
    notes_place = st.container()
    picks = {role: upload.picks.get(role, roles.get(role, NONE)) for role in ROLES}
    columns = {role: name for role, name in picks.items() if name != NONE}
    if columns != roles or not guess:
        options["columns"] = columns
    if upload.picks.get("vertical"):
        options["vertical"] = upload.picks["vertical"]
    notes: Any = (
        table.notes
        if guess
        else (inversion.Caution("The header is wrong or unclear: say below which column is which."), *table.notes)
    )
    try:
        survey = upload.read(inversion.read_survey, **options)
        notes = survey.notes if guess else (notes[0], *survey.notes)
    finally:
        with notes_place:
            row = intake.preview(controls, upload, notes, table.frame).container(horizontal=True)
        for role, label in ROLES.items():
            upload.pick(controls, row.selectbox, role, label, picks[role], [NONE, *table.numeric], width=170)
        ways = {"": "As the file suggests", "depth": "Depth, downward", "elevation": "Elevation, upward"}
        upload.pick(controls, row.selectbox, "vertical", "z is", "", list(ways), format_func=ways.get, width=200)
        length = upload.pick(controls, row.text_input, "length", "Unit of length", "m", max_chars=12, width=130)
        time = upload.pick(
            controls, row.text_input, "time_unit", "Unit of time", "", max_chars=12, width=130, placeholder="ms, ns…"
        )
    if noise := own_data.stated_noise(controls, upload, survey.sigma is None):
        survey = replace(survey, sigma=np.full(len(survey.times), noise))
    return _on_grid(controls, survey, upload.key(options, noise), above, length=length, time=time)


def _on_grid(controls: Controls, survey: inversion.Survey, key: str, place: Any, **units: str) -> Data:
    grid = cache.shared(("grid", key), survey.grid)
    shape = _cells(controls, grid.shape, place)
    box = place.expander("Edges of the grid")
    ends = {"left": grid.x_edges[0], "right": grid.x_edges[-1], "top": grid.z_edges[0], "bottom": grid.z_edges[-1]}
    left, right, top, bottom = (
        controls.real(name, name.capitalize(), value, where=box) for name, value in ends.items()
    )
    if left >= right or top >= bottom:
        raise InversionError("The left edge of the grid must be less than the right, and the top less than the bottom.")
    _require_traceable(controls, len(survey.times), shape)
    grid = inversion.Grid(np.linspace(left, right, shape[0] + 1), np.linspace(top, bottom, shape[1] + 1))
    key = fingerprint(key, shape, left, right, top, bottom, units)
    return Data(cache.shared(key, lambda: survey.problem(grid, **units)), key)


def field(controls: Controls) -> Data:
    survey = cache.shared("arrenaes", lambda: inversion.read_survey(inversion.fetch_arrenaes()))
    st.caption(CREDIT)
    controls.seen_notes.update(survey.notes)  # its faulty header is known, and no concern of the visitor
    return _on_grid(controls, survey, "arrenaes", controls.more, time="ns")


SMALL = {"noise": 0.0, "most_noise": 0.2, "method": "minimum", "damping": 0.1}
FOUR = {"noise": 0.05**0.5, "most_noise": 1.0, "damping": 1.0}
MEASURED = {"method": "smoothed", "prior": "steepness", "quantity": "velocity"}
BLOCKS = {
    "s1": Case(N_("S1: two blocks, one ray"), presets.fixed(inversion.cases.blocks, "S1"), SMALL),
    "s2": Case(N_("S2: four blocks, two rays"), presets.fixed(inversion.cases.blocks, "S2"), SMALL),
    "s2-size2": Case(N_("S2 with cells of size 2"), presets.fixed(inversion.cases.blocks, "S2", 2.0), SMALL),
    "s3": Case(N_("S3: three blocks, two rays"), presets.fixed(inversion.cases.blocks, "S3"), SMALL),
    "s4": Case(N_("S4: an average"), presets.fixed(inversion.cases.blocks, "S4"), SMALL),
    "s5": Case(N_("S5: one datum three times"), presets.fixed(inversion.cases.blocks, "S5"), SMALL),
}
FOUR_BY_FOUR = {
    "t1": Case(N_("T1: sixteen rays"), presets.fixed(inversion.cases.four_by_four, "T1"), FOUR),
    "t2": Case(N_("T2: ten rays"), presets.fixed(inversion.cases.four_by_four, "T2"), FOUR),
    "t3": Case(N_("T3: thirty-two rays"), presets.fixed(inversion.cases.four_by_four, "T3"), FOUR),
}
DESIGNED = Case(
    N_("Design a survey"),
    designed,
    {"noise": 0.3, "most_noise": 2.0, "method": "smoothed", "prior": "steepness", "damping": 60.0, "truncation": 100},
)
CASES = {
    **FOUR_BY_FOUR,
    **BLOCKS,
    "design": DESIGNED,
    "field": Case(N_("Field data: Arrenæs (downloads)"), field, MEASURED),
    "own": Case(N_("Your own survey"), uploaded, MEASURED),
}


def remember(controls: Controls) -> None:
    """Note the survey just built, so that the other pages start from it."""
    shown = controls.shown
    design = {"survey": shown["case"]} | {name: shown[name] for name in DESIGN if name in shown}
    if design != st.session_state.get("design"):
        st.session_state["design"] = design
        for page in address.pages().values():
            if page.chosen.get("case") == "survey":
                page.chosen = {name: value for name, value in page.chosen.items() if name == "view" or name == "case"}


def _borrowed(controls: Controls) -> Data:
    """The survey's controls are drawn here too, so that a link to this page carries it."""
    page, last = controls.page, st.session_state.get("design", {"survey": "design"})
    controls.defaults = last
    kept = {name: page.chosen[name] for name in ("case", "view") if name in page.chosen}
    labels = {name: case.label for name, case in CASES.items()}
    name = controls.choice("survey", "Survey", labels, change=lambda new: page.restart(survey=new, **kept))
    controls.defaults = {**CASES[name].defaults, **(last if name == last["survey"] else {})}
    return CASES[name].build(controls)


BORROWED = Case(N_("The tomography page's survey"), _borrowed)
