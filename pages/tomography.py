"""Tomography: fewer rays than the cells need."""

from typing import Any

import inversion
from inversion import cases
from pages.ui import data, frame, intake, own_survey, surveys
from pages.ui.data import Case
from pages.ui.frame import Experiment
from pages.views import tomography
from pages.views.tomography import estimate, fit, null_space, rays, resolution


def without_noise() -> str:
    problem = cases.four_by_four("T1")
    error = inversion.distance(inversion.minimum_length(problem.G, problem.d).model, problem.truth)
    return (
        f"No. G has rank {inversion.svd(problem.G).rank}, and the best estimate stays {error:.6f} from the truth: "
        "the part that no ray sees."
    )


def which_layout() -> str:
    errors = []
    for layout in ("crosshole", "four-sided"):
        problem = cases.survey(layout, "block")
        errors.append(
            inversion.distance(inversion.minimum_length(problem.G, problem.d, reference=0.5).model, problem.truth)
        )
    return (
        "It takes rays in all directions. Without noise, "
        "the error is {:.3g} crosshole. Four-sided it is {:.1g}, which is only rounding.".format(*errors)
    )


def spike() -> str:
    problem = cases.four_by_four("T2")
    diagonal = inversion.minimum_length(problem.G, problem.d).resolution_diagonal
    return (
        f"Only cell {diagonal.argmax() + 1}, which one short ray crosses alone. "
        f"Cell 2 keeps {diagonal[1]:.2f} of its value and leaks the rest."
    )


LESSON = frame.Lesson(
    "tomography",
    "Each traveltime adds up the slowness along one ray. What can the rays see, and what must you assume?",
    surveys.CASES,
    {"estimate": estimate, "fit": fit, "rays": rays, "null": null_space, "resolution": resolution},
    own_survey.SURVEY,
    r"""
$G_{ij}$ is the length of ray $i$ in cell $j$, and $m_j$ is the slowness there, so the times are $d = Gm$. Cells are
counted down each column, from the left, unless a small map prints other numbers. The estimates minimise

$$
e^T W e + \varepsilon^2 \|D (m - m_\mathrm{ref})\|^2
$$

with $D = I$ for damping, and first differences for smoothing. As $\varepsilon \to 0$, damping gives the
minimum-length model. Any $m_0$ with $G m_0 = 0$ can be added without changing the fit.

An estimate $\hat m = K d$ is the truth blurred by the resolution matrix $R = KG$, plus noise of covariance
$K\,\mathrm{cov}(d)\,K^T$. Column $j$ of $R$ is the point-spread function of cell $j$.
""",
    [
        Experiment(
            "Sixteen rays, sixteen cells and no noise. Is the truth recovered?",
            {"case": "t1", "noise": 0, "method": "minimum"},
            without_noise,
        ),
        Experiment(
            "Click through the cells. Which one do these ten rays resolve perfectly?",
            {"case": "t2", "view": "resolution", "method": "minimum", "cell": 2},
            spike,
        ),
        Experiment(
            "Crosshole rays smear this block. Try the other layouts: which recovers it?",
            {"case": "design", "model": "block", "noise": 0, "method": "minimum", "reference": 0.5},
            which_layout,
        ),
    ],
)


def teach(case: Case, view: Any) -> None:
    survey = data.add_noise(case.build())
    surveys.remember()
    intake.warn(survey.problem.notes)
    drawn = view is not rays or survey.problem.truth is None
    view.show(tomography.invert(survey, allow_failure=view is estimate, drawn=drawn))


frame.lesson(LESSON, teach)
