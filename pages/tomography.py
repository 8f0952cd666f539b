"""Tomography: fewer rays than the cells need."""

from collections.abc import Collection
from typing import Any

from pages.frame import page
from pages.frame.controls import Controls
from pages.frame.view import View
from pages.lessons.shared import problem
from pages.lessons.tomography import answers, estimate, fit, null_space, rays, resolution
from pages.lessons.tomography.bent import checkerboard, curves, section, steps
from pages.sources import own_survey, surveys
from pages.text.translation import N_

AT_ONCE: dict[str, View[Any]] = {
    "estimate": estimate,
    "fit": fit,
    "rays": rays,
    "null": null_space,
    "resolution": resolution,
}
IN_STEPS: dict[str, View[Any]] = {"section": section, "curves": curves, "steps": steps, "checkerboard": checkerboard}


def _hidden(controls: Controls, case: str) -> Collection[str]:
    return AT_ONCE if surveys.goes_in_steps(controls, case) else IN_STEPS


page.lesson(
    "tomography",
    N_("Each traveltime adds up the slowness along one ray. What can the rays see, and what must you assume?"),
    cases=surveys.CASES,
    views={"problem": problem, **AT_ONCE, **IN_STEPS},
    takes=own_survey.SURVEY,
    answers=answers,
    hidden=_hidden,
)
