"""A trend with periodic terms and steps, and its controls."""

from dataclasses import dataclass

import inversion
from inversion import InversionError, Problem
from inversion._fitting.curves import CurveFit
from inversion._types import Array
from pages.frame.controls import Controls
from pages.lessons.shared.fits import is_curve, x_of
from pages.server import sizes
from pages.text.translation import _, term, told

from .model import choose_weighting

MOST_LISTED = 12


@dataclass(frozen=True)
class Terms:
    degree: int
    periods: tuple[float, ...] = ()
    steps: tuple[float, ...] = ()

    @property
    def size(self) -> int:
        return self.degree + 1 + 2 * len(self.periods) + len(self.steps)

    def fit(self, problem: Problem, sigma: Array | None) -> CurveFit:
        return inversion.fit_curve(x_of(problem), problem.d, self.degree, self.periods, self.steps, sigma)

    def matrix(self, x: Array, origin: float) -> Array:
        return inversion.basis(x - origin, self.degree, self.periods, [step - origin for step in self.steps])

    def names(self, origin: float) -> list[str]:
        """Of the columns of `matrix`."""
        names = [term("Trend at {origin:.15g}", origin=origin), term("Slope")][: self.degree + 1]
        names += [term("Coefficient of power {power}", power=power) for power in range(2, self.degree + 1)]
        for period in self.periods:
            names += [
                term("Cosine, period {period:.7g}", period=period),
                term("Sine, period {period:.7g}", period=period),
            ]
        return names + [term("Step at {step:.15g}", step=step) for step in self.steps]


def _parsed(label: str, entry: str) -> tuple[float, ...]:
    try:
        values = inversion.parse_matrix(entry).ravel().tolist() if entry.strip() else []
    except InversionError as error:
        raise InversionError("In {name}: {reason}", kind="typed", name=label, reason=told(error.note)) from error
    if len(values) > MOST_LISTED:
        raise InversionError("In {name}: list at most {most} values.", kind="too_many", name=label, most=MOST_LISTED)
    return tuple(values)


def choose_terms(controls: Controls, problem: Problem) -> tuple[Terms, Array | None]:
    """Draw the controls. Returns the terms, and the σ to weight by."""
    is_record = problem.x is not None and problem.G.shape[1] > 2
    if not is_record and not (is_curve(problem) and problem.G.shape[1] == 2):
        raise InversionError("This view needs a line with an intercept and one x column.", kind="no_line")
    degree = controls.slider("degree", _("Degree of the polynomial"), 0, 10, 1, where=controls.top)
    hint = _("In the unit of x. For the seasons, with x in years: 1, 0.5")
    periods = controls.text("periods", _("Periods"), where=controls.top, help=hint)
    hint = _("The x at which the data jump. List several with spaces between them.")
    steps = controls.text("steps", _("Steps at"), where=controls.top, help=hint)
    weighted = choose_weighting(controls, problem)
    terms = Terms(degree, _parsed(_("Periods"), periods), _parsed(_("Steps at"), steps))
    sizes.require_fit(controls.turn, len(problem.d), 2 * terms.size)
    return terms, problem.sigma if weighted else None
