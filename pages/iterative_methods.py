"""Iterative methods: solving without factorising."""

from pages.frame import page
from pages.lessons.iterative_methods import answers, large, race, semi_convergence, start, zigzag
from pages.lessons.iterative_methods.cases import CASES
from pages.lessons.shared import problem
from pages.sources import own_data
from pages.text.translation import N_

page.lesson(
    "iterative_methods",
    N_("Too large to factorise? Improve a guess step by step, and know when to stop."),
    cases=CASES,
    views={
        "problem": problem,
        "race": race,
        "zigzag": zigzag,
        "stopping": semi_convergence,
        "start": start,
        "large": large,
    },
    takes=own_data.SYSTEM,
    answers=answers,
    without_case=("zigzag", "large"),
)
