"""Regularisation: what to assume, how strongly, and at what price."""

from pages.frame import page
from pages.lessons.regularisation import (
    ambiguity,
    answers,
    bayes,
    deblur,
    evidence,
    filters,
    price,
    rules,
    side_by_side,
    solution,
    velocities,
)
from pages.lessons.regularisation.cases import CASES
from pages.lessons.shared import problem
from pages.sources import own_data
from pages.text.translation import N_

page.lesson(
    "regularisation",
    N_("When the data cannot decide, a prior must. Choose what to believe and how strongly, and see what it costs."),
    cases=CASES,
    views={
        "problem": problem,
        "solution": solution,
        "table": side_by_side,
        "filters": filters,
        "rules": rules,
        "price": price,
        "bayes": bayes,
        "evidence": evidence,
        "ambiguity": ambiguity,
        "velocities": velocities,
        "deblur": deblur,
    },
    takes=own_data.SYSTEM,
    answers=answers,
    only_for={"ambiguity": ambiguity.CASES, "velocities": velocities.CASES},
    without_case=("deblur",),
)
