"""Views of the line fit page, and the model that they all fit."""

from dataclasses import dataclass
from typing import Any

import inversion
from inversion import InversionError, Problem
from pages.ui import controls, figures, fits
from pages.ui.layers import Axis
from pages.ui.report import Number


@dataclass(frozen=True)
class Model:
    """A polynomial in x, or with `degree` None, the columns of G as they are."""

    problem: Problem
    degree: int | None
    weighted: bool

    @property
    def intercept(self) -> bool:
        return self.problem.G.shape[1] == 2

    @property
    def sigma(self) -> Any:
        return self.problem.sigma if self.weighted else None

    @property
    def sigma_code(self) -> str:
        return ", sigma=problem.sigma" * self.weighted

    @property
    def names(self) -> list[str]:
        if self.degree is None:
            return figures.names(self.problem)
        return ["Intercept", "Slope", *(f"Coefficient of power {k}" for k in range(2, 11))][
            1 - self.intercept : self.degree + 1
        ]

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return figures.data_axis(self.problem)[1], Axis(self.problem.labels.get("d", "d"))

    def fit(self, **options: Any) -> tuple[inversion.Estimate, str]:
        """The least-squares fit, and its call as code."""
        problem, more = self.problem, "".join(f", {name}={value!r}" for name, value in options.items())
        if self.degree is None:
            call = f"inversion.least_squares(problem.G, problem.d{self.sigma_code})"
            return inversion.least_squares(problem.G, problem.d, self.sigma), call
        more += ", intercept=False" * (not self.intercept)
        call = f"inversion.fit_polynomial(problem.x, problem.d, {self.degree}{self.sigma_code}{more})"
        return inversion.fit_polynomial(problem.x, problem.d, self.degree, self.sigma, self.intercept, **options), call

    def matrix(self) -> tuple[Any, str]:
        """G, and a line of code that names it."""
        if self.degree in (None, 1):
            return self.problem.G, "G = problem.G"
        powers = list(range(1 - self.intercept, self.degree + 1))
        return self.problem.x[:, None] ** powers, f"G = problem.x[:, None] ** {powers}"

    def numbers(self, fit: Any, name: str = "fit") -> list[Number]:
        """The first two parameters."""
        return [Number(label, fit.model[at], f"{name}.model[{at}]") for at, label in enumerate(self.names[:2])]


def model(problem: Problem, *, needs_curve: bool = False, errors: bool = True) -> Model:
    """Draw the controls of the model. In a view without `errors`, a σ that all points share changes nothing."""
    degree = None
    if fits.is_curve(problem):
        degree = controls.slider("degree", "Degree of the polynomial", 2 - problem.G.shape[1], 10, 1)
    elif needs_curve:
        raise InversionError("This view draws a curve against one x. Choose a single x column, or open another view.")
    hint = "Off: the data count equally, and the noise is estimated from the residuals."
    idle = bool(problem.noise) and not errors
    weighted = problem.sigma is not None and (idle or controls.toggle("known", "Use the stated σ", True, help=hint))
    fits.require_size(problem, 0 if degree is None else degree + 1)
    return Model(problem, degree, weighted)
