"""The model that the views of this page fit, and its controls."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import inversion
from inversion import Estimate, InversionError, Problem
from inversion._types import Array
from pages.frame.controls import Controls
from pages.lessons.shared.doubts import Doubts, examine
from pages.lessons.shared.fits import is_curve, require_in_range, x_of
from pages.lessons.shared.measures import parameter_names
from pages.lessons.shared.units import coefficient_unit, titles, unit_of
from pages.server import sizes
from pages.text.quantity import Quantity
from pages.text.translation import _, term


@dataclass(frozen=True)
class Model:
    """A polynomial in x, or with `degree` None, the columns of G as they are."""

    problem: Problem
    degree: int | None
    weighted: bool

    @property
    def intercept(self) -> bool:
        return bool(self.problem.G.shape[1] == 2)

    @property
    def size(self) -> int:
        """The number of parameters."""
        if self.degree is None:
            return int(self.problem.G.shape[1])
        return self.degree + 1 if self.intercept else self.degree

    @property
    def sigma(self) -> Array | None:
        return self.problem.sigma if self.weighted else None

    @property
    def names(self) -> list[str]:
        if self.degree is None:
            return parameter_names(self.problem)
        higher = [term("Coefficient of power {power}", power=power) for power in range(2, self.degree + 1)]
        names = [term("Intercept"), term("Slope"), *higher][: self.degree + 1]
        return names if self.intercept else names[1:]

    def quantities(self, values: Array, std: Array | None = None) -> list[Quantity]:
        """The parameters with their units, and with their σ if that is given."""
        found = []
        for at, value in enumerate(values):
            power = at if self.intercept else at + 1
            unit = unit_of(self.problem, "m") if self.degree is None else coefficient_unit(self.problem, power)
            found.append(Quantity(value, unit, None if std is None else std[at]))
        return found

    def first_two(self, values: Array, std: Array | None = None) -> Iterator[tuple[str, Quantity]]:
        """The names and `quantities` of the parameters that a view reports."""
        return zip(self.names[:2], self.quantities(values, std), strict=False)

    @property
    def axis_titles(self) -> list[str]:
        """The names of the first two parameters, with their units."""
        return titles(self.names, self.quantities(np.zeros(2)))

    def matrix(self) -> Array:
        if self.degree is None or self.degree == 1:
            G = self.problem.G
            return G if isinstance(G, np.ndarray) else G.toarray()
        lowest = 0 if self.intercept else 1
        return x_of(self.problem)[:, None] ** np.arange(lowest, self.degree + 1)

    def fit(self, through: tuple[float, float] | None = None, weight: float | None = None) -> Estimate:
        """By least squares; `through` a point exactly, or softly with a `weight`."""
        problem = self.problem
        if self.degree is None:
            return inversion.least_squares(problem.G, problem.d, self.sigma)
        return inversion.fit_polynomial(
            x_of(problem), problem.d, self.degree, self.sigma, self.intercept, through=through, equality_weight=weight
        )


def doubts_about(model: Model, fit: Estimate) -> Doubts:
    return examine(model.problem, fit.residuals, model.sigma, degree=model.degree)


def choose_model(controls: Controls, problem: Problem, *, needs_curve: bool = False, errors: bool = True) -> Model:
    """Draw the controls of the model. In a view without `errors`, a σ that all points share changes nothing."""
    if len(problem.d) == 1:
        controls.way_out = _("Or open the One point view, where a prior picks a line.")

    degree, columns = None, problem.G.shape[1]
    if is_curve(problem):
        degree = controls.slider("degree", _("Degree of the polynomial"), 2 - columns, 10, 1)
        columns = degree + 1
    elif needs_curve:
        raise InversionError(
            "This view needs a polynomial in one x. Choose a single x column, another case or another view.",
            kind="no_curve",
        )

    weighted = choose_weighting(controls, problem, errors=errors)
    sizes.require_fit(controls.turn, len(problem.d), columns)
    return Model(problem, degree, weighted)


def choose_weighting(controls: Controls, problem: Problem, *, errors: bool = True) -> bool:
    """Whether to use the stated σ."""
    if problem.sigma is None:
        weighted = False
    elif problem.noise and not errors:
        weighted = True
    else:
        hint = _("Off: the data count equally, and the noise is estimated from the residuals.")
        weighted = controls.toggle("known", _("Use the stated σ"), True, help=hint)
    if weighted and errors and problem.sigma is not None:
        require_in_range(problem.sigma**2)
    return weighted
