"""Regularisation: what to assume, how strongly, and at what price."""

from functools import partial
from typing import Any

import inversion
from inversion import cases
from pages.ui import data, frame, own_data, surveys
from pages.ui.data import Case, preset
from pages.ui.frame import Experiment
from pages.views import regularisation
from pages.views.regularisation import filters, price, rules, side_by_side, solution


def seismometer_error(damping: float, **options: tuple[float, None]) -> str:
    problem = cases.seismometer().with_noise(0.05, seed=1)
    return (
        f"{inversion.rms(inversion.Tikhonov(problem.G, problem.d).solve(damping, **options).model, problem.truth):.3g}"
    )


def blocky() -> str:
    problem = cases.borehole().with_noise(0.3, seed=1)
    D = problem.penalty(steepness=1)
    family = inversion.Tikhonov(problem.G, problem.d, operator=D)
    fits = family.solve(family.best(problem.truth).value), family.solve(1e-6, total_variation=20 * D)
    return "Yes. The RMS error is then {1:.3f} ms/m, against {0:.3f} for the best smooth model.".format(
        *(inversion.rms(fit.model, problem.truth) for fit in fits)
    )


LESSON = frame.Lesson(
    "regularisation",
    "When the data cannot decide, a prior must. Choose what to believe and how strongly, and see what it costs.",
    {
        "r2": Case(
            "R2: a seismometer",
            partial(preset, "seismometer"),
            {"noise": 0.05, "most_noise": 0.5, "damping": 0.4, "truncation": 26},
        ),
        "r1": Case(
            "R1: filling gaps",
            partial(preset, "gaps"),
            {"noise": 0.0, "most_noise": 0.5, "damping": 1.0, "prior": "given", "dampings": "0.01 1 100"},
        ),
        "gravity": Case("R3: gravity", partial(preset, "gravity"), {"noise": 0.05, "most_noise": 0.5, "damping": 0.2}),
        "shaw": Case("R3: shaw", partial(preset, "shaw"), {"noise": 0.01, "most_noise": 0.2, "damping": 0.02}),
        "foxgood": Case(
            "R3: foxgood", partial(preset, "foxgood"), {"noise": 0.002, "most_noise": 0.02, "damping": 0.01}
        ),
        "t1": Case(
            "T1: sixteen rays",
            partial(preset, "four_by_four", "T1"),
            {**surveys.FOUR, "dampings": "10 1 0.1 0.001 1e-15"},
        ),
        "borehole": Case(
            "A borehole with sharp layers",
            partial(preset, "borehole"),
            {"noise": 0.3, "most_noise": 2.0, "damping": 20.0, "prior": "steepness", "variation": 20.0},
        ),
        "survey": surveys.BORROWED,
        "typed": Case("A matrix that you type", data.typed),
        "own": Case("Your own G and d", own_data.system),
    },
    {"solution": solution, "table": side_by_side, "filters": filters, "rules": rules, "price": price},
    own_data.SYSTEM,
    r"""
With the residual $e = d - Gm$, data weights $W$ and known values $Hm = h$, the estimate minimises

$$
e^T W e + \varepsilon^2 \|D(m - m_\mathrm{ref})\|^2 + \gamma^2 \|Hm - h\|^2 + \tau \|D_1 m\|_1
$$

$D$ is the identity (length), first differences $D_1$ (steepness), second differences (roughness), or a stack of them.
Exact constraints are the limit of large $\gamma$; the weighted minimum-length model is the limit of small
$\varepsilon$. Without bounds and total variation $\tau$, each (generalised) singular component is scaled by

$$
f_i = \frac{s_i^2}{s_i^2 + \varepsilon^2}
$$

**Discrepancy** asks for $\chi^2 = N$. The **L-curve** rule takes the greatest curvature of
$\log \|D(m - m_\mathrm{ref})\|$ against $\log \|e\|$. **GCV** minimises $N e^T W e / (N - \sum f_i)^2$. **Whiteness**
makes the cumulative periodogram of the residual as straight as it can be. A proper prior gives the posterior
covariance $\sigma_0^2 (G^T W G + \varepsilon^2 D^T D)^{-1}$,
where $\sigma_0$ is 1 for weighted data and their $\sigma$ otherwise.
""",
    [
        Experiment(
            "With almost no damping the data are fitted almost exactly. Why not stop there?",
            {"case": "r2", "damping": 0.001},
            lambda: (
                f"The model is then made of noise: its RMS error is {seismometer_error(0.001)}, "
                f"against {seismometer_error(0.4)} at ε = 0.4."
            ),
        ),
        Experiment(
            "You know that this ground motion is never negative. What is that knowledge worth?",
            {"case": "r2", "damping": 0.1, "bounded": 1, "low": "0"},
            lambda: (
                f"At ε = 0.1 it cuts the RMS error from {seismometer_error(0.1)} to "
                f"{seismometer_error(0.1, bounds=(0, None))}."
            ),
        ),
        Experiment(
            "Smoothing rounds off these layers. Switch on *Total variation*, and slide ε far left. "
            "Do the edges return?",
            {"case": "borehole"},
            blocky,
        ),
    ],
)


def teach(case: Case, view: Any) -> None:
    damped = view not in (side_by_side, rules) or view.uses_damping()
    view.show(regularisation.set_up(data.add_noise(case.build()), damped=damped))


frame.lesson(LESSON, teach)
