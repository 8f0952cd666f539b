"""Weighted least squares: data of unequal quality."""

from functools import partial
from typing import Any

import inversion
from inversion import cases
from pages.ui import controls, data, frame, own_data
from pages.ui.data import Case, Data
from pages.ui.frame import Experiment
from pages.views import weighted
from pages.views.weighted import compare, covariances, repeats, residuals


def measured(name: str) -> Data:
    noise, seed = controls.noise(0.3, 1.0, help="The smallest error; the others are fixed multiples of it.")
    options = {}
    if name == "unequal_errors":
        options["contrast"] = controls.slider("contrast", "Worst error over best", 1.0, 20.0, 8.0, 0.5)
    if name == "collinear":
        options["gap"] = controls.log_slider("gap", "Gap between the columns", (-4, 0), 0.01, steps=(1, 2, 5))
    return data.preset(name, noise, correlation=weighted.correlation(), seed=seed, cached=False, **options)


def typed() -> Data:
    return data.add_noise(data.typed())


def gain(problem: inversion.Problem, at: int) -> str:
    plain = inversion.least_squares(problem.G, problem.d).propagate(problem.sigma)[at, at] ** 0.5
    return (
        f"{plain:.3g} unweighted and "
        f"{inversion.least_squares(problem.G, problem.d, problem.sigma).std[at]:.3g} weighted"
    )


def tested() -> str:
    problem = cases.three_equations()
    fit = inversion.least_squares(problem.G, problem.d, problem.sigma)
    return (
        f"No. χ² is {fit.chi2:.0f} on one degree of freedom, "
        f"so the errors must be about {fit.variance_factor**0.5:.0f} times those stated."
    )


LESSON = frame.Lesson(
    "weighted_least_squares",
    "Some data are better than others. Give them more say, then test whether the errors were stated honestly.",
    {
        "unequal": Case("Unequal errors", partial(measured, "unequal_errors"), {"weights": "1 4 1", "seed": 2}),
        "f6": Case("F6: three equations (editable)", typed, {"sigma": "0.01 0.02 0.01"}),
        "f6-equal": Case("F6 with equal errors (editable)", typed, {"sigma": "1 1 1"}),
        "f7": Case(
            "F7: five data, one weight of 2",
            partial(measured, "five_data"),
            {"noise": 0.5, "mode": "weights", "weights": "1 1 2 1 1"},
        ),
        "f8": Case("F8: layers in a borehole", partial(measured, "layers"), {"seed": 2}),
        "collinear": Case("Nearly collinear columns", partial(measured, "collinear"), {"noise": 0.1}),
        "own": Case("Your own table", lambda: data.add_noise(own_data.table())),
    },
    {"compare": compare, "covariances": covariances, "residuals": residuals, "repeats": repeats},
    own_data.TABLE,
    r"""
With $W = \sigma_0^2\, \mathrm{cov}(d)^{-1}$, or any other weights, the estimate is unbiased:

$$
\hat m = K d, \qquad K = (G^T W G)^{-1} G^T W, \qquad \mathrm{cov}(\hat m) = K\, \mathrm{cov}(d)\, K^T
$$

Only for inverse variances does this shrink to the a priori $\sigma_0^2 (G^T W G)^{-1}$, and no other weights give
less. The a posteriori covariance replaces $\sigma_0^2$ by the variance factor:

$$
\hat\sigma_0^2 = \frac{e^T W e}{N - M}, \qquad \chi^2 = \frac{e^T W e}{\sigma_0^2}
$$

The leverage $h_i$ is the diagonal of $GK$, and a standardised residual is $e_i / (\sigma_i \sqrt{1 - h_i})$ for
independent data. The correlation slider sets $\mathrm{cov}(d)_{ij} = \sigma_i \sigma_j \rho^{|i-j|}$.
""",
    [
        Experiment(
            "Both estimates are right on average. So what do the weights buy?",
            {"case": "unequal", "view": "repeats"},
            lambda: f"Precision. The standard deviation of the slope is {gain(cases.unequal_errors(), 1)}.",
        ),
        Experiment(
            "These three data claim errors of 0.01 to 0.02. Can you believe them?",
            {"case": "f6", "view": "residuals"},
            tested,
        ),
        Experiment(
            "The two columns of G are almost alike. Do the right weights make the estimate stable?",
            {"case": "collinear", "view": "repeats"},
            lambda: f"No. The true m₂ is 2, and its standard deviation is {gain(cases.collinear(), 1)}.",
        ),
    ],
)


def teach(case: Case, view: Any) -> None:
    view.show(weighted.fit_both(case.build()))


frame.lesson(LESSON, teach)
