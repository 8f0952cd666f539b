"""Iterative methods: solving without factorising."""

from functools import partial
from typing import Any

import numpy as np

import inversion
from inversion import cases
from pages.ui import data, frame, own_data, surveys
from pages.ui.data import Case, preset
from pages.ui.frame import Experiment
from pages.views.iterative import large, race, semi_convergence, start, zigzag


def steps_to_arrive() -> str:
    counts = []
    for angle in (45, 20):
        lines = cases.two_lines(angle)
        path = inversion.kaczmarz_path(lines.G, lines.d, 1000, start=[-3, 3])
        counts.append(next(step for step, point in enumerate(path) if inversion.distance(point, lines.truth) < 0.05))
    return (
        "Each step shrinks the error by the cosine of the angle. Coming within 0.05 takes {} steps at 45°, "
        "and {} at 20°.".format(*counts)
    )


def when_to_stop() -> str:
    problem = cases.seismometer().with_noise(0.05, seed=1)
    errors = inversion.cgls(problem.G, problem.d, 200, keep="all").errors(problem.truth)
    return (
        f"No. The error is least, {errors.min():.2g}, near iteration {np.argmin(errors)}, "
        f"and has grown to {errors[-1]:.2g} by 200."
    )


def memory_of_the_start() -> str:
    problem = cases.four_by_four("T1")
    hidden = inversion.distance(inversion.svd(problem.G).invisible(problem.truth))
    return (
        "Its invisible part survives for ever. From zero, the iteration ends at the minimum-length model, "
        f"{hidden:.6f} from the truth."
    )


LESSON = frame.Lesson(
    "iterative_methods",
    "Too large to factorise? Improve a guess step by step, and know when to stop.",
    {
        "fault": Case(
            "A fault, four-sided rays",
            partial(preset, "survey", "four-sided", "fault", (20, 20), sensors=14),
            {"noise": 0.2, "most_noise": 2.0},
        ),
        "t1": Case(
            "T1: sixteen rays",
            partial(preset, "four_by_four", "T1"),
            {"noise": 0.0, "most_noise": 1.0, "start": "zero"},
        ),
        "r2": Case(
            "R2: a seismometer",
            partial(preset, "seismometer"),
            {"noise": 0.05, "most_noise": 0.5, "start": "zero", "iterations": 200},
        ),
        "survey": surveys.BORROWED,
        "own": Case("Your own G and d", own_data.system),
    },
    {"race": race, "zigzag": zigzag, "stopping": semi_convergence, "start": start, "large": large},
    own_data.SYSTEM,
    r"""
**Kaczmarz**, which imaging texts call ART, steps onto one row $g_i$ of $G$ at a time:

$$
m \leftarrow m + \omega \frac{d_i - g_i \cdot m}{\|g_i\|^2} g_i
$$

**Classic ART** of geophysics is cruder. A ray of length $L$ through $n$ cells of size $h$, with $q = h \sum m_j$ over
them, adds $(d - q)/(nh)$ to each (cell count), or $d/L - q/(nh)$ (length-corrected). **Classic SIRT** averages those
corrections over the rays through a cell. The other simultaneous methods are

$$
m \leftarrow m + \omega\, C\, G^T R\, (d - Gm)
$$

with inverse column and row sums as $C$ and $R$ for **modern SIRT**, $C = R = I$ for **Landweber**, and
$R_{ii} = 1/(N \|g_i\|^2)$ for **Cimmino**. After $k$ steps, **CGLS** and **LSQR** give the best fit among the
combinations of $G^T e_0, (G^T G) G^T e_0, \dots$, using only products with $G$ and $G^T$.
""",
    [
        Experiment(
            "These lines are 20° apart. Widen the angle to 45°: how much faster is the zigzag?",
            {"view": "zigzag", "angle": 20},
            steps_to_arrive,
        ),
        Experiment(
            "The misfit falls with every iteration. Does the error of the model?",
            {"case": "r2", "view": "stopping"},
            when_to_stop,
        ),
        Experiment(
            "Iterate long enough, and the starting model is forgotten. Or is it?",
            {"case": "t1", "view": "start"},
            memory_of_the_start,
        ),
    ],
)


def teach(case: Case, view: Any) -> None:
    if view in (zigzag, large):
        view.show()
    else:
        view.show(data.add_noise(case.build()))


frame.lesson(LESSON, teach)
