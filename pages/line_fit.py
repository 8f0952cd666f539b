"""Line fit: more data than unknowns."""

from pages.frame import page
from pages.lessons.line_fit import (
    answers,
    both_errors,
    fit,
    known_point,
    norms,
    one_point,
    rivals,
    seasons,
    steps,
    uncertainty,
)
from pages.lessons.line_fit.cases import CASES
from pages.lessons.shared import problem
from pages.sources import own_data
from pages.text.translation import N_

page.lesson(
    "line_fit",
    N_("Noisy points seldom lie on one line. Which line is best, and how far can you trust it?"),
    cases=CASES,
    views={
        "problem": problem,
        "fit": fit,
        "norms": norms,
        "steps": steps,
        "uncertainty": uncertainty,
        "point": known_point,
        "one": one_point,
        "seasons": seasons,
        "models": rivals,
        "both": both_errors,
    },
    takes=own_data.TABLE,
    answers=answers,
)
