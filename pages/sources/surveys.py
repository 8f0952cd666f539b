"""The tomography cases, which the other pages can borrow."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import inversion
from inversion import InversionError
from pages.charts.maps import is_bent
from pages.frame import address, editor
from pages.frame.cases import Case, Data, listed
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import cache, limits
from pages.server.cache import fingerprint
from pages.text.translation import N_, _

from . import bent_cases, own_data, own_survey, presets, refraction
from .intake import preview, uploader
from .intake.upload import Upload
from .mysteries import synthetic

LAYOUTS = {
    "crosshole": N_("Crosshole"),
    "surface": N_("Borehole to surface"),
    "four-sided": N_("Four-sided"),
    "random": N_("Random"),
    "edited": N_("Edited by hand"),
}
MODELS = {
    "block": N_("A block"),
    "layers": N_("Layers"),
    "fault": N_("A dipping fault"),
    "checkerboard": N_("A checkerboard"),
    "blobs": N_("Two smooth blobs"),
    "spike": N_("A spike"),
}
EDGES = {"left": N_("Left"), "right": N_("Right"), "top": N_("Top"), "bottom": N_("Bottom")}
EXTENT = ("nx", "nz", "left", "right", "top", "bottom")
DESIGN = ("layout", "model", "sensors", "depth", "rays", *EXTENT, *refraction.CONTROLS)
"""The controls that define a survey."""
CREDIT = N_(
    "Crosshole radar at Arrenæs, Denmark: Looms et al. (2010), doi:10.1190/1.3496001, "
    "as distributed with SIPPI under the MIT licence."
)


def _cells(controls: Controls, shape: tuple[int, int], place: DeltaGenerator | None = None) -> tuple[int, int]:
    return (
        controls.slider("nx", _("Cells across"), 1, 256, shape[0], where=place),
        controls.slider("nz", _("Cells down"), 1, 256, shape[1], where=place),
    )


def designed(controls: Controls) -> Data:
    layout = controls.choice("layout", _("Rays"), LAYOUTS, where=controls.side)
    model = "block" if "mystery" in controls.shown else controls.choice("model", _("True model"), MODELS)
    shape = _cells(controls, (16, 16))
    depth = controls.slider("depth", _("Depth of the section (m)"), 25.0, 250.0, 100.0, 5.0)
    if layout == "edited":
        fan = [(0, a * depth, 100, b * depth) for a in (0.2, 0.5, 0.8) for b in (0.1, 0.4, 0.6, 0.9)]
        ends = editor.table(controls, "rays", ("x₁", "z₁", "x₂", "z₂"), fan, _("The two ends of each ray, in metres."))
        rays = len(ends)
        survey = Call(inversion.cases.survey, ends.tolist(), model, shape, size=(100.0, depth))
    else:
        sensors = controls.slider("sensors", _("Sensors on each side"), 2, 64, 16)
        rays = 2 * sensors**2 if layout == "four-sided" else sensors**2
        survey = Call(inversion.cases.survey, layout, model, shape, size=(100.0, depth), sensors=sensors)
    _require_traceable(controls, rays, shape)
    return presets.made(controls, survey, cached=True)


def _require_traceable(controls: Controls, rays: int, shape: tuple[int, int]) -> None:
    limits.require(
        rays * sum(shape),
        limits.NONZEROS,
        N_("This needs {amount} ray segments, and this server allows {limit}."),
        N_("Use fewer cells or rays."),
    )
    controls.turn.take(max(rays * sum(shape), 10 * shape[0] * shape[1]))


def goes_in_steps(controls: Controls, case: str) -> bool:
    """Whether the case will give `refraction.Picked`. The views on offer depend on it, so it is asked first."""
    if case not in ("own", "field"):
        return case in bent_cases.PRESETS
    usual = "straight"
    if case == "own":
        try:
            upload = uploader.current(own_survey.SURVEY, controls)
            if upload.is_saved_problem and is_bent(upload.read(inversion.load_problem)):
                return True
            if not upload.is_saved_problem and own_survey.surface_notes(upload):
                usual = "bent"
        except InversionError:  # the case itself will say what is wrong
            return False
    return refraction.peek_tracing(controls, usual).goes_in_steps


def _saved(controls: Controls, upload: Upload) -> Data:
    data = own_data.saved(controls, upload)
    problem = data.problem
    usual = "bent" if is_bent(problem) else "straight"
    tracing = refraction.choose_tracing(controls, usual, may_be_straight=problem.surface is None)
    if not (tracing.goes_in_steps or is_bent(problem)):
        return data
    problem, errors = refraction.with_errors(controls, problem, states_sigma=True)
    return refraction.measured(controls, problem, dict(problem.labels), fingerprint(data.key, errors), tracing)


def uploaded(controls: Controls) -> Data:
    upload = uploader.current(own_survey.SURVEY, controls)
    if upload.is_saved_problem:
        return _saved(controls, upload)
    against_straight = own_survey.surface_notes(upload)
    tracing = refraction.choose_tracing(controls, "bent" if against_straight else "straight")
    if tracing.rays == "bent":
        controls.seen_notes.update(against_straight)
    above = controls.more.container()
    survey, key, units = own_survey.read(controls, upload, preview.placeholders(controls, upload, controls.more))
    states_sigma = survey.sigma is not None and not upload.picks.get("noise")
    survey, errors = refraction.with_errors(controls, survey, states_sigma=states_sigma)
    return _traced(controls, survey, fingerprint(key, errors), tracing, above, units)


def _traced(
    controls: Controls,
    survey: inversion.Survey,
    key: str,
    tracing: refraction.Tracing,
    place: DeltaGenerator,
    units: dict[str, str],
) -> Data:
    if not tracing.goes_in_steps:
        return _on_grid(controls, survey, key, place, **units)
    _require_traceable(controls, len(survey.times), cache.shared(("grid", key), survey.grid).shape)
    return refraction.measured(controls, survey, survey._labels_in(**units), key, tracing)


def _on_grid(controls: Controls, survey: inversion.Survey, key: str, place: DeltaGenerator, **units: str) -> Data:
    grid = cache.shared(("grid", key), survey.grid)
    shape = _cells(controls, grid.shape, place)
    box = place.expander(_("Edges of the grid"))
    ends = {"left": grid.x_edges[0], "right": grid.x_edges[-1], "top": grid.z_edges[0], "bottom": grid.z_edges[-1]}
    left, right, top, bottom = (controls.real(name, _(EDGES[name]), value, where=box) for name, value in ends.items())
    if left >= right or top >= bottom:
        raise InversionError(
            "The left edge of the grid must be less than the right, and the top less than the bottom.",
            kind="grid_edges",
        )
    _require_traceable(controls, len(survey.times), shape)
    grid = inversion.Grid(np.linspace(left, right, shape[0] + 1), np.linspace(top, bottom, shape[1] + 1))
    key = fingerprint(key, shape, left, right, top, bottom, units)
    return Data(Call(survey.problem, grid, **units).shared(key).evaluate(), key)


def field(controls: Controls) -> Data:
    survey = cache.shared("arrenaes", lambda: inversion.read_survey(inversion.fetch_arrenaes()))
    st.caption(_(CREDIT))
    controls.seen_notes.update(survey.notes)  # its faulty header is known, and no concern of the visitor
    tracing = refraction.choose_tracing(controls, "straight")
    survey, errors = refraction.with_errors(controls, survey, states_sigma=True)
    units = {"length": "m", "time": "ns"}
    return _traced(controls, survey, fingerprint("arrenaes", errors), tracing, controls.more, units)


SMALL = {"noise": 0.0, "most_noise": 0.2, "method": "minimum", "damping": 0.1}
FOUR = {"noise": 0.05**0.5, "most_noise": 1.0, "damping": 1.0}
MEASURED = {"method": "smoothed", "prior": "steepness", "quantity": "velocity"}
RAYS = N_("Rays")


def _blocks(label: str, about: str, name: str, *size: float) -> Case:
    return synthetic(Case(label, presets.fixed(inversion.cases.blocks, name, *size), SMALL, about, RAYS))


def _four_by_four(label: str, about: str, name: str) -> Case:
    return synthetic(Case(label, presets.fixed(inversion.cases.four_by_four, name), FOUR, about, RAYS))


BLOCKS = {
    "s1": _blocks(
        N_("Two blocks, one ray"),
        N_("One ray is timed through the first of two blocks, to find the slowness of both."),
        "S1",
    ),
    "s2": _blocks(
        N_("Four blocks, two rays"),
        N_("Two rays are timed, each through two of four blocks, to find the four slownesses."),
        "S2",
    ),
    "s2-size2": _blocks(
        N_("Four larger blocks"),
        N_("Two rays are timed, each through two of four blocks 2 m wide, to find the four slownesses."),
        "S2",
        2.0,
    ),
    "s3": _blocks(
        N_("Three blocks, two rays"),
        N_("Two rays are timed through the same two of three blocks, to find the three slownesses."),
        "S3",
    ),
    "s4": _blocks(
        N_("An average of two blocks"),
        N_("One ray is timed through half of each of two blocks, to find the slowness of both."),
        "S4",
    ),
    "s5": _blocks(
        N_("One datum three times"),
        N_("Three parallel rays are timed through the same two blocks, to find the slowness of both."),
        "S5",
    ),
}
FOUR_BY_FOUR = {
    "t1": _four_by_four(
        N_("Sixteen rays"), N_("Sixteen rays are timed across 4 × 4 cells, to find the slowness of each cell."), "T1"
    ),
    "t2": _four_by_four(
        N_("Ten rays"), N_("Ten rays are timed across 4 × 4 cells, to find the slowness of each cell."), "T2"
    ),
    "t3": _four_by_four(
        N_("Thirty-two rays"),
        N_("Thirty-two rays are timed across 4 × 4 cells, to find the slowness of each cell."),
        "T3",
    ),
}
FAULT = synthetic(
    Case(
        N_("A fault, four-sided rays"),
        presets.fixed(inversion.cases.survey, "four-sided", "fault", (20, 20), sensors=14),
        {"noise": 0.2, "most_noise": 2.0},
        N_("392 rays are timed across faulted layers, to find the slowness of 20 × 20 cells."),
        RAYS,
    )
)
SMOOTHED_FAULT = FAULT.starting(method="smoothed", prior="steepness", damping=30.0, truncation=340)
DESIGNED = synthetic(
    Case(
        N_("Design a survey"),
        designed,
        {
            "noise": 0.3,
            "most_noise": 2.0,
            "method": "smoothed",
            "prior": "steepness",
            "damping": 60.0,
            "truncation": 100,
        },
        N_("The rays that you lay out are timed through a known section, to find the slowness of its cells."),
        defined_by=DESIGN,
    )
)
CASES = {
    **FOUR_BY_FOUR,
    **BLOCKS,
    "fault": SMOOTHED_FAULT,
    "design": DESIGNED,
    **bent_cases.PRESETS,
    "field": Case(
        N_("Field data: Arrenæs (downloads)"),
        field,
        MEASURED,
        N_("Radar waves were timed between two boreholes, to find the slowness of the ground between them."),
        defined_by=DESIGN,
    ),
    "own": Case(
        N_("Your own survey"),
        uploaded,
        MEASURED,
        N_("Your file gives traveltimes along rays, to find the slowness of each cell of a grid."),
        defined_by=DESIGN,
    ),
}


def remember(controls: Controls) -> None:
    """Note the survey just built, so that the other pages start from it."""
    if controls.unseen:
        return
    shown = controls.shown
    design = {"survey": shown["case"]} | {name: shown[name] for name in DESIGN if name in shown}
    if design != st.session_state.get("design"):
        st.session_state["design"] = design
        for page in address.pages().values():
            if page.chosen.get("case") == "survey":
                page.chosen = {name: value for name, value in page.chosen.items() if name in ("view", "case", "kept")}


def _borrowed(controls: Controls) -> Data:
    """The survey's controls are drawn here too, so that a link to this page carries it."""
    page, last = controls.page, st.session_state.get("design", {"survey": "design"})
    controls.defaults = last
    kept = {name: page.chosen[name] for name in ("case", "view", "mystery") if name in page.chosen}
    name = controls.choice("survey", _("Survey"), listed(CASES), change=lambda new: page.restart(survey=new, **kept))
    controls.defaults = {**CASES[name].defaults, **(last if name == last["survey"] else {})}
    data = CASES[name].build(controls)
    return refraction.one_step(controls, data) if isinstance(data, refraction.Picked) else data


BORROWED = Case(
    N_("The tomography page's survey"),
    _borrowed,
    about=N_("The rays of the survey chosen below are timed, to find the slowness of each cell."),
    borrows=CASES,
)
