"""SVD analysis: what the data fix, leave free, or fix only weakly."""

from functools import partial
from typing import Any

import inversion
from inversion import cases
from pages.ui import data, frame, own_data, surveys
from pages.ui.data import Case
from pages.ui.frame import Experiment
from pages.views import svd
from pages.views.svd import anatomy, combinations, resolution, sensitivity, truncation, valley, vectors


def all_or_some() -> str:
    problem = cases.seismometer().with_noise(0.05, seed=1)
    errors = [inversion.rms(model, problem.truth) for model in inversion.svd(problem.G).models(problem.d)]
    best = errors.index(min(errors))
    return (
        f"The RMS error is {errors[-1]:.3g} with all 210 values, and least, {errors[best]:.3g}, with {best + 1}. "
        "Small values turn noise into model."
    )


def readable() -> str:
    parts = inversion.svd(cases.blocks("S2").G)
    return f"None of the blocks, only the sums {' and '.join(map(inversion.describe, parts.determined))}."


def along_the_valley() -> str:
    spreads = [
        inversion.distance(inversion.svd(p.G).solve(p.d, noise=0.05).std)
        for p in (cases.valley(0.3), cases.valley(0.03))
    ]
    return (
        "Along v₂, the floor of the valley. With s₂ ten times smaller, the scatter grows from {:.2f} to {:.2f}.".format(
            *spreads
        )
    )


LESSON = frame.Lesson(
    "svd_analysis",
    "Rotate the model and the data until G only stretches. The stretches tell what the data can fix.",
    {
        "r2": Case(
            "R2: a seismometer",
            partial(data.preset, "seismometer"),
            {"noise": 0.05, "most_noise": 0.5, "truncation": 26},
        ),
        **surveys.BLOCKS,
        **surveys.FOUR_BY_FOUR,
        "valley": valley.CASE,
        "typed": Case("A matrix that you type", data.typed),
        "survey": surveys.BORROWED,
        "own": Case("Your own G and d", own_data.system),
    },
    {
        "truncation": truncation,
        "anatomy": anatomy,
        "combinations": combinations,
        "valley": valley,
        "vectors": vectors,
        "resolution": resolution,
        "sensitivity": sensitivity,
    },
    own_data.SYSTEM,
    r"""
$G = U S V^T$, with $r$ singular values above zero. In the rotated frame $\alpha = V^T m$, $\beta = U^T d$, the misfit
is

$$
\|d - Gm\|^2 = \sum_{i \le r} (\beta_i - s_i \alpha_i)^2 + \|U_0^T d\|^2
$$

A zero $s_i$ leaves $\alpha_i$ free, and a small one turns noise into $\beta_i / s_i$. Keeping $p$ values:

$$
\hat m = \sum_{i \le p} \frac{u_i \cdot d}{s_i} v_i, \qquad \mathrm{cov}(\hat m) = \sigma^2 \sum_{i \le p} \frac{v_i
v_i^T}{s_i^2}
$$

The model resolution is $V_p V_p^T$ and the data resolution $U_p U_p^T$. For data within the kept vectors,
$\|\delta m\| / \|m\| \le (s_1 / s_p)\, \|\delta d\| / \|d\|$.
""",
    [
        Experiment(
            "All 210 singular values fit the data exactly. Is that the best model?",
            {"case": "r2", "truncation": 210},
            all_or_some,
        ),
        Experiment(
            "Two rays cross four blocks. Which slownesses do they fix?",
            {"case": "s2", "view": "combinations"},
            readable,
        ),
        Experiment(
            "Lower s₂ from 0.3 to 0.03. In which direction do the estimates scatter?",
            {"case": "valley", "view": "valley"},
            along_the_valley,
        ),
    ],
)


def teach(case: Case, view: Any) -> None:
    chosen = case.build()
    if view is valley:
        chosen = valley.with_two_parameters(chosen)
    view.show(svd.analyse(data.add_noise(chosen), truncate=view not in (anatomy, combinations, valley)))


frame.lesson(LESSON, teach)
