"""Weighted least squares: data of unequal quality."""

from pages.frame import page
from pages.lessons.shared import problem
from pages.lessons.weighted_least_squares import answers, compare, covariances, repeats, residuals
from pages.lessons.weighted_least_squares.cases import CASES
from pages.sources import own_data
from pages.text.translation import N_

page.lesson(
    "weighted_least_squares",
    N_("Some data are better than others. Give them more say, then test whether the errors were stated honestly."),
    cases=CASES,
    views={
        "problem": problem,
        "compare": compare,
        "covariances": covariances,
        "residuals": residuals,
        "repeats": repeats,
    },
    takes=own_data.TABLE,
    answers=answers,
)
