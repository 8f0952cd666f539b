"""SVD analysis: what the data fix, leave free, or fix only weakly."""

from pages.frame import page
from pages.lessons.shared import problem
from pages.lessons.svd_analysis import (
    anatomy,
    answers,
    averages,
    combinations,
    resolution,
    sensitivity,
    truncation,
    valley,
    vectors,
)
from pages.lessons.svd_analysis.cases import CASES
from pages.sources import own_data
from pages.text.translation import N_

page.lesson(
    "svd_analysis",
    N_("Rotate the model and the data until G only stretches. The stretches tell what the data can fix."),
    cases=CASES,
    views={
        "problem": problem,
        "truncation": truncation,
        "anatomy": anatomy,
        "combinations": combinations,
        "valley": valley,
        "vectors": vectors,
        "resolution": resolution,
        "averages": averages,
        "sensitivity": sensitivity,
    },
    takes=own_data.SYSTEM,
    answers=answers,
)
