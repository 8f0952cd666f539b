"""Mystery mode: the switch, and the button that commits to an estimate.

`sources/mysteries.py` hands the views a problem without its truth, so they have no code for it. The link holds only the
mystery's number. What the student has committed to stays in their visit.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import inversion
from inversion._bent.mystery import MOST_TRACINGS
from inversion._fitting.both_errors import LineFit
from inversion._mystery import Mystery
from inversion._types import Array, Indices
from pages.server import sizes
from pages.text.findings import Finding, reading
from pages.text.translation import _

from . import scoring
from .address import Page
from .controls import Controls, Label, within
from .downloads import Takeaway
from .steps import Call

NAME, COMMITTED = "mystery", "mystery.committed"
LAST = 10**9


@dataclass(frozen=True)
class Commitment:
    key: Hashable
    """Names the mystery."""
    model: Array
    cells: Indices | None = None
    """The cell of the truth for each value of the model, if that is on other cells."""


def number(controls: Controls) -> int:
    """That of the link; 0 when the mode is off."""
    return controls.peek(NAME, 0, within(0, LAST))


def _start(page: Page, new: int) -> None:
    """A result that was kept for one truth says nothing of the next."""
    page.chosen.pop("kept", None)
    page.set(mystery=new)


def switch(controls: Controls) -> int:
    """Draw the switch, and return the number."""
    page, current = controls.page, number(controls)
    if NAME in controls.labels:  # a view has built a second case, to stand in for the first
        return current
    controls.labels[NAME] = Label(_("Mystery"))
    if current:
        controls.shown[NAME] = str(current)
    if controls.unseen:
        return current
    key = f"{page.name}.{NAME}"
    controls.give(key, bool(current))
    hint = _("Draws a new truth, and hides it until you commit to an estimate.")
    controls.side.toggle(_("Mystery"), key=key, help=hint, on_change=lambda: _start(page, int(st.session_state[key])))
    return current


def committed(key: Hashable) -> Commitment | None:
    """The estimate that this visitor gave for that mystery."""
    last: Commitment | None = st.session_state.get(COMMITTED)
    return last if last and last.key == key else None


def _commit(page: Page, commitment: Commitment | None) -> None:
    st.session_state[COMMITTED] = commitment
    page.set(**page.written)  # some controls have another default once the truth is known


def _estimate(takeaway: Takeaway, size: int) -> Array | None:
    """The view's estimate in the parameters of the truth, if it can be written in those."""
    if not np.isfinite(takeaway.model).all():
        return None
    G, model = takeaway.problem.G, takeaway.model
    if not takeaway.names or isinstance(takeaway.fit, LineFit):
        return model if len(model) == size else None
    # A view that names its parameters may have chosen others, such as another degree or origin.
    if len(model) == size and np.allclose(np.asarray(G @ model), takeaway.predicted, rtol=1e-9):
        return model
    same = inversion.minimum_length(G, takeaway.predicted).model
    is_same = len(same) == size and np.allclose(np.asarray(G @ same), takeaway.predicted, rtol=1e-7)
    return same if is_same else None


def _commitment(key: Hashable, mystery: Mystery, takeaway: Takeaway | None) -> Commitment | None:
    """What the button would commit to. Bent rays are inverted on cells of their own, and say nothing of some."""
    if takeaway is None:
        return None
    if not scoring.is_bent(mystery):
        model = _estimate(takeaway, mystery.problem.G.shape[1])
        return None if model is None else Commitment(key, model)
    problem = takeaway.problem
    model = _estimate(takeaway, problem.G.shape[1])
    if model is None or problem.grid is None:
        return None
    assert mystery.problem.grid is not None
    is_crossed = problem.coverage > 0
    return Commitment(key, model[is_crossed], scoring.cells_at(mystery.problem.grid, problem.grid.centres[is_crossed]))


def _score(controls: Controls, mystery: Mystery, given: Commitment) -> Iterator[Finding]:
    tracings = MOST_TRACINGS if scoring.is_bent(mystery) else 1
    controls.turn.take(10 * tracings * sizes.stored(mystery.problem.G))
    best = Call(scoring.best_of, mystery).latest("best", given.key).evaluate()
    if given.cells is None:
        return scoring.score(mystery, given.model, best)
    return scoring.score_on_rays(mystery, given.model, given.cells, best)


def show(place: DeltaGenerator, controls: Controls, takeaway: Takeaway | None, which: str) -> None:
    """The task, or else the score. `which` names the estimate of a view that has several, and is marked with `N_`."""
    if controls.mystery is None:
        return
    (key, mystery), page, current = controls.mystery, controls.page, number(controls)
    box = place.container(border=True, horizontal=True, vertical_alignment="center")
    if given := committed(key):
        box.markdown(reading(_score(controls, mystery, given)), width="stretch")
        box.button(_("Next mystery"), "mystery.next", on_click=_start, args=(page, current % LAST + 1))
        return

    words = [Finding("**The truth is hidden.**"), *scoring.described(mystery.recipe)]
    commitment = _commitment(key, mystery, takeaway)
    if commitment is None:
        words.append(Finding("To commit, choose a view and settings that estimate these same parameters."))
    elif which:
        words.append(Finding(which))
    words.append(Finding("This is for practice, and no secret: anyone with the link can reveal it."))
    box.markdown(reading(words), width="stretch")
    label = _("Commit to this estimate")
    box.button(label, "mystery.commit", on_click=_commit, args=(page, commitment), disabled=commitment is None)
