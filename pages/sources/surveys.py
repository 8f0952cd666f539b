"""The tomography cases, which the other pages can borrow."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

import inversion
from inversion import InversionError

from . import cache, controls, data, intake, own_data, own_survey, settings, state
from .data import Case, Data, preset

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


def _cells(shape: tuple[int, int], place: Any = None) -> tuple[int, int]:
    return (
        controls.slider("nx", "Cells across", 1, 256, shape[0], where=place),
        controls.slider("nz", "Cells down", 1, 256, shape[1], where=place),
    )


def designed() -> Data:
    layout: Any = controls.choice("layout", "Rays", LAYOUTS, where=state.now().top)
    model = controls.choice("model", "True model", MODELS)
    shape = _cells((16, 16))
    options: dict[str, Any] = {}
    size = (100.0, controls.slider("depth", "Depth of the section (m)", 25.0, 250.0, 100.0, 5.0))
    if layout == "edited":
        fan = [(0, a * size[1], 100, b * size[1]) for a in (0.2, 0.5, 0.8) for b in (0.1, 0.4, 0.6, 0.9)]
        layout = controls.table("rays", ("x₁", "z₁", "x₂", "z₂"), fan, "The two ends of each ray, in metres.").tolist()
    else:
        options["sensors"] = controls.slider("sensors", "Sensors on each side", 2, 64, 16)
    rays = len(layout) if isinstance(layout, list) else options["sensors"] ** 2 * (1 + (layout == "four-sided"))
    _require_traceable(rays, shape)
    return preset("survey", layout, model, shape, size=size, **options)


def _require_traceable(rays: int, shape: tuple[int, int]) -> None:
    settings.require(rays * sum(shape), settings.NONZEROS, "ray segments", "Use fewer cells or rays.")
    data.take_turn(max(rays * sum(shape), 10 * shape[0] * shape[1]))


def uploaded() -> Data:
    upload = intake.current(own_survey.SURVEY)
    if upload.is_saved_problem:
        return own_data.saved(upload)
    above = state.now().more.container()
    survey, key, units = own_survey.read(upload, intake.placeholders(upload, state.now().more))
    return _on_grid(survey, key, above, **units)


def _on_grid(survey: inversion.Survey, key: str, place: Any, **units: str) -> Data:
    grid = cache.shared(("grid", key), survey.grid)
    shape = _cells(grid.shape, place)
    box = place.expander("Edges of the grid")
    ends = {"left": grid.x_edges[0], "right": grid.x_edges[-1], "top": grid.z_edges[0], "bottom": grid.z_edges[-1]}
    left, right, top, bottom = (
        controls.real(name, name.capitalize(), value, where=box) for name, value in ends.items()
    )
    if left >= right or top >= bottom:
        raise InversionError("The left edge of the grid must be less than the right, and the top less than the bottom.")
    _require_traceable(len(survey.times), shape)
    grid = inversion.Grid(np.linspace(left, right, shape[0] + 1), np.linspace(top, bottom, shape[1] + 1))
    key = data.fingerprint(key, shape, left, right, top, bottom, units)
    return Data(cache.shared(key, lambda: survey.problem(grid, **units)), key)


def field() -> Data:
    survey = cache.shared("arrenaes", lambda: inversion.read_survey(inversion.fetch_arrenaes()))
    st.caption(CREDIT)
    state.now().seen_notes.update(survey.notes)  # its faulty header is known, and no concern of the visitor
    return _on_grid(survey, "arrenaes", state.now().more, time="ns")


SMALL = {"noise": 0.0, "most_noise": 0.2, "method": "minimum", "damping": 0.1}
FOUR = {"noise": 0.05**0.5, "most_noise": 1.0, "damping": 1.0}
MEASURED = {"method": "smoothed", "prior": "steepness", "quantity": "velocity"}
BLOCKS = {
    "s1": Case("S1: two blocks, one ray", partial(preset, "blocks", "S1"), SMALL),
    "s2": Case("S2: four blocks, two rays", partial(preset, "blocks", "S2"), SMALL),
    "s2-size2": Case("S2 with cells of size 2", partial(preset, "blocks", "S2", 2.0), SMALL),
    "s3": Case("S3: three blocks, two rays", partial(preset, "blocks", "S3"), SMALL),
    "s4": Case("S4: an average", partial(preset, "blocks", "S4"), SMALL),
    "s5": Case("S5: one datum three times", partial(preset, "blocks", "S5"), SMALL),
}
FOUR_BY_FOUR = {
    "t1": Case("T1: sixteen rays", partial(preset, "four_by_four", "T1"), FOUR),
    "t2": Case("T2: ten rays", partial(preset, "four_by_four", "T2"), FOUR),
    "t3": Case("T3: thirty-two rays", partial(preset, "four_by_four", "T3"), FOUR),
}
DESIGNED = Case(
    "Design a survey",
    designed,
    {"noise": 0.3, "most_noise": 2.0, "method": "smoothed", "prior": "steepness", "damping": 60.0, "truncation": 100},
)
CASES = {
    **FOUR_BY_FOUR,
    **BLOCKS,
    "design": DESIGNED,
    "field": Case("Field data: Arrenæs (downloads)", field, MEASURED),
    "own": Case("Your own survey", uploaded, MEASURED),
}


def remember() -> None:
    """Note the survey just built, so that the other pages start from it."""
    shown = state.now().shown
    design = {"survey": shown["case"]} | {name: shown[name] for name in DESIGN if name in shown}
    if design != st.session_state.get("design"):
        st.session_state["design"] = design
        for page in state.pages().values():
            if page.chosen.get("case") == "survey":
                page.chosen = {name: value for name, value in page.chosen.items() if name == "view" or name == "case"}


def _borrowed() -> Data:
    """The survey's controls are drawn here too, so that a link to this page carries it."""
    run = state.now()
    page, last = run.page, st.session_state.get("design", {"survey": "design"})
    run.defaults = last
    kept = {name: page.chosen[name] for name in ("case", "view") if name in page.chosen}
    labels = {name: case.label for name, case in CASES.items()}
    name = controls.choice("survey", "Survey", labels, change=lambda new: page.restart(survey=new, **kept))
    run.defaults = {**CASES[name].defaults, **(last if name == last["survey"] else {})}
    return CASES[name].build()


BORROWED = Case("The tomography page's survey", _borrowed)
