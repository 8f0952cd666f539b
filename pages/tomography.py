"""Tomography: fewer rays than the cells need."""

from pages.frame import page
from pages.lessons.shared import problem
from pages.lessons.tomography import answers, estimate, fit, null_space, rays, resolution
from pages.sources import own_survey, surveys
from pages.text.translation import N_

page.lesson(
    "tomography",
    N_("Each traveltime adds up the slowness along one ray. What can the rays see, and what must you assume?"),
    cases=surveys.CASES,
    views={
        "problem": problem,
        "estimate": estimate,
        "fit": fit,
        "rays": rays,
        "null": null_space,
        "resolution": resolution,
    },
    takes=own_survey.SURVEY,
    answers=answers,
)
