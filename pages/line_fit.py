"""Line fit: more data than unknowns."""

from typing import Any

import numpy as np

import inversion
from inversion import Problem, cases
from pages.ui import controls, data, frame, own_data, state
from pages.ui.data import Case, Data
from pages.ui.frame import Experiment
from pages.views.line_fit import fit, known_point, norms, one_point, steps, uncertainty


def drawn() -> Data:
    noise, seed = controls.noise(0.5, 2.0, draws_more=True)
    points = controls.slider("points", "Number of points", 1, 200, 30)
    spread = controls.slider("spread", "Spread of z", 0.2, 10.0, 10.0, 0.2)
    outliers = controls.slider("outliers", "Outliers", 0, 10, 0)
    line = data.preset("line", points, noise, spread=spread, outliers=outliers, seed=seed, cached=False)

    def edit(page: state.Page) -> None:
        page.restart(
            case="edited", table=controls.spell_rows(np.column_stack([line.problem.x, line.problem.d]).round(3))
        )

    state.now().more.button("Edit these points", on_click=edit, args=(state.now().page,))
    return line


def edited() -> Data:
    rows = controls.table(
        "table", ("z", "d"), [(1, 3.2), (3, 4.6), (5, 7.3), (7, 8.8), (9, 11.1)], "Change, add or delete points."
    )
    if not len(rows):
        raise inversion.InversionError("The table has no complete row. Add a point.")
    z, d = rows.T.tolist()
    code = f"inversion.Problem(np.vander({z}, 2, increasing=True), {d}, x={z})"
    problem = Problem(
        np.vander(z, 2, increasing=True), d, x=z, labels={"x": "z", "d": "d"}, names=("Intercept", "Slope")
    )
    return data.add_noise(Data(problem, code, code))


def slopes_with_outliers() -> str:
    line = cases.line(outliers=4, seed=4)
    errors = [
        inversion.rms(lp.predicted, line.G @ line.truth)
        for lp in (inversion.lp_fit(line.G, line.d, p) for p in (1, 2, np.inf))
    ]
    return (
        "The lines miss the truth by {:.2f} (L1), {:.2f} (L2) and {:.2f} (L∞), RMS. "
        "A higher norm listens more to large residuals.".format(*errors)
    )


def slope_error(points: int = 30, spread: float = 10.0) -> float:
    line = cases.line(points, spread=spread, seed=1)
    return inversion.fit_polynomial(line.x, line.d, 1, line.sigma).std[1]


LESSON = frame.Lesson(
    "line_fit",
    "No line passes through all the points. Which is best, and how far can you trust it?",
    {
        "f1": Case("F1: a line", drawn),
        "f2": Case("F2: outliers", drawn, {"outliers": 4, "view": "norms", "seed": 4}),
        "f3": Case("F3: a known point", drawn, {"view": "point"}),
        "f4": Case("F4: one point", drawn, {"points": 1, "noise": 0.0, "view": "one", "seed": 9}),
        "f4-five": Case("F4: five collinear points", drawn, {"points": 5, "noise": 0.0, "view": "one", "used": 5}),
        "f5": Case("F5: clustered z", drawn, {"spread": 2.0, "view": "uncertainty"}),
        "edited": Case("Points in a table", edited),
        "own": Case("Your own table", lambda: data.add_noise(own_data.table())),
    },
    {"fit": fit, "norms": norms, "steps": steps, "uncertainty": uncertainty, "point": known_point, "one": one_point},
    own_data.TABLE,
    r"""
Each row of $G$ is $[1, z_i, z_i^2, \dots]$, and the residual is $e = d - Gm$. An $L_p$ fit minimises
$\sum |e_i/\sigma_i|^p$. For $p = 2$ and $W = \mathrm{diag}(1/\sigma_i^2)$:

$$
G^T W G\, m = G^T W d, \qquad \mathrm{cov}(m) = (G^T W G)^{-1}
$$

Without $\sigma$, the covariance is scaled by $e^T e/(N - M)$. The line's variance at a row $g$ is
$g\,\mathrm{cov}(m)\,g^T$; a new measurement adds $\sigma^2$. A known point is a constraint $Hm = h$:

$$
\begin{bmatrix} G^T W G & H^T \\ H & 0 \end{bmatrix} \begin{bmatrix} m \\ \lambda \end{bmatrix} = \begin{bmatrix} G^T
W d \\ h \end{bmatrix}
$$

Its soft form adds $\gamma^2 \|Hm - h\|^2$ to the misfit.
""",
    [
        Experiment(
            "Four of thirty points are blunders. Which norm stays closest to the true line?",
            {"case": "f2"},
            slopes_with_outliers,
        ),
        Experiment(
            "The same thirty measurements, squeezed into a fifth of the range: what happens to the slope's error?",
            {"case": "f5"},
            lambda: (
                f"It grows from {slope_error():.3f} to {slope_error(spread=2):.3f}: five times, as the spread shrank."
            ),
        ),
        Experiment(
            "Does taking 120 points instead of 30 make the slope four times as certain?",
            {"case": "f1", "points": 120},
            lambda: f"No. Its error falls from {slope_error():.4f} to {slope_error(points=120):.4f}, about as 1/√N.",
        ),
    ],
)


def teach(case: Case, view: Any) -> None:
    points = case.build()
    try:
        view.show(points)
    except inversion.InversionError as error:
        if len(points.problem.d) > 1 or view is one_point:
            raise
        raise state.Advice(f"{error} Or open the One point view, where a prior picks a line.") from error


frame.lesson(LESSON, teach)
