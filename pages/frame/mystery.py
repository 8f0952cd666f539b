"""Mystery mode: the switch, the button that commits to an estimate, and its score.

`sources/mysteries.py` hands the views a problem without its truth, so they have no code for it. The link holds only the
mystery's number. What the student has committed to stays in their visit.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import inversion
from inversion import _mystery
from inversion._fitting.both_errors import LineFit
from inversion._mystery import Mystery, Recipe
from inversion._types import Array
from pages.server import sizes
from pages.text import markup
from pages.text.findings import Finding, Paragraph, reading
from pages.text.translation import _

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
    if st.session_state.get(key) != bool(current):
        st.session_state[key] = bool(current)
    hint = _("Draws a new truth, and hides it until you commit to an estimate.")
    controls.side.toggle(_("Mystery"), key=key, help=hint, on_change=lambda: _start(page, int(st.session_state[key])))
    return current


def committed(key: Hashable) -> Array | None:
    """The estimate that this visitor gave for that mystery."""
    last: Commitment | None = st.session_state.get(COMMITTED)
    return last.model if last and last.key == key else None


def _commit(page: Page, commitment: Commitment) -> None:
    st.session_state[COMMITTED] = commitment
    page.set(**page.written)  # some controls have another default once the truth is known


def _estimate(takeaway: Takeaway | None, size: int) -> Array | None:
    """The view's estimate in the parameters of the truth, if it can be written in those."""
    if takeaway is None or not np.isfinite(takeaway.model).all():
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


def described(recipe: Recipe) -> Finding:
    """All that the best estimate assumes, so that the student may assume it too."""
    mean, std = ("; ".join(markup.number(value) for value in values) for values in (recipe.mean, recipe.std))
    if recipe.kind == "parameters":
        return Finding("Its parameters are random, with means ({mean}) and σ = ({std}).", mean=mean, std=std)
    if recipe.kind == "layers":
        return Finding("It has five layers, each random with mean {mean} and σ = {std}.", mean=mean, std=std)
    if recipe.kind == "spikes":
        return Finding("It has seven spikes, each random with mean 0 and σ = {std}.", std=std)
    if recipe.kind == "block":
        return Finding("It is one block, 200 to 500 kg/m³ denser than the rock around it.")
    return Finding("It is smooth and random, with mean {mean} and σ = {std}.", mean=mean, std=std)


def meaning_of_best(mystery: Mystery) -> Iterator[Finding]:
    yield Paragraph(
        "*Best* is the posterior mean, from all the data of the case and the rule that drew the truth. No method has a "
        "smaller squared error on average over many mysteries."
    )
    if mystery.recipe.kind == "layers":
        yield Finding("It was also told where the layers end.")
    if mystery.recipe.kind == "spikes":
        yield Finding("It was also told where the spikes are.")
    if mystery.blunders.any():
        yield Finding("It was also given the outliers without their blunders.")


def score(mystery: Mystery, model: Array, best: Array) -> Iterator[Finding]:
    truth = mystery.problem.truth
    assert truth is not None
    own, least = inversion.rms(model, truth), inversion.rms(best, truth)
    rounding = 1e-7 * inversion.rms(truth)
    if max(own, least) <= rounding:
        yield Finding("**The estimate that you committed to is exact**, and so is the best.")
    elif least <= rounding:
        yield Finding(
            "The estimate that you committed to has an RMS error of **{own:.3n}**. The best is exact.", own=own
        )
    else:
        yield Finding(
            "The estimate that you committed to has an RMS error of {own:.3n}: **{ratio:.3n} times** that of the best, "
            "{least:.3n}.",
            own=own,
            ratio=own / least,
            least=least,
        )
    if own < 0.995 * least and least > rounding:
        yield Finding("On one mystery, luck can beat the best.")
    yield from meaning_of_best(mystery)


def show(place: DeltaGenerator, controls: Controls, takeaway: Takeaway | None, which: str) -> None:
    """The task, or else the score. `which` names the estimate of a view that has several, and is marked with `N_`."""
    if controls.mystery is None:
        return
    (key, mystery), page, current = controls.mystery, controls.page, number(controls)
    box = place.container(border=True, horizontal=True, vertical_alignment="center")
    if (model := committed(key)) is not None:
        controls.turn.take(10 * sizes.stored(mystery.problem.G))
        best = Call(_mystery.best, mystery).latest("best", key).evaluate()
        box.markdown(reading(score(mystery, model, best)), width="stretch")
        box.button(_("Next mystery"), "mystery.next", on_click=_start, args=(page, current % LAST + 1))
        return

    words = [Finding("**The truth is hidden.**"), described(mystery.recipe)]
    model = _estimate(takeaway, mystery.problem.G.shape[1])
    if model is None:
        words.append(Finding("To commit, choose a view and settings that estimate these same parameters."))
    elif which:
        words.append(Finding(which))
    words.append(Finding("This is for practice, and no secret: anyone with the link can reveal it."))
    box.markdown(reading(words), width="stretch")
    commitment = Commitment(key, np.zeros(0) if model is None else model)
    label = _("Commit to this estimate")
    box.button(label, "mystery.commit", on_click=_commit, args=(page, commitment), disabled=model is None)
