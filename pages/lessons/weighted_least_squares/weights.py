"""Views of the weighted least squares page, and the two fits that they all compare."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import inversion
from inversion import InversionError
from pages.ui import controls, figures, fits, settings, state
from pages.ui.data import Data, take_turn

MODES = {"sigma": "Standard deviations σ", "weights": "Explicit weights", "covariance": "A full covariance"}


@dataclass(frozen=True)
class Fits:
    data: Data
    weighted: inversion.Estimate
    plain: inversion.Estimate
    noise: dict[str, Any]
    """The stated sigma or covariance of the data, as a keyword; empty when there is none."""
    code: str

    @property
    def names(self) -> list[str]:
        problem = self.data.problem
        return ["Intercept", "Slope"][-problem.G.shape[1] :] if fits.is_curve(problem) else figures.names(problem)

    @property
    def instability(self) -> str:
        """A sentence for when two parameters can hardly be told apart."""
        C = self.weighted.cofactor
        if len(C) != 2 or fits.is_curve(self.data.problem) or C[0, 1] ** 2 < 0.998 * C[0, 0] * C[1, 1]:
            return ""
        return " The columns of G are nearly alike, so the two parameters trade off: **no weights cure that**."

    def covariance(self, fit: inversion.Estimate) -> Any:
        """The honest one: by the general formula where the noise is stated, else a posteriori."""
        return fit.propagate(**self.noise) if self.noise else fit.covariance

    def covariance_code(self, name: str) -> str:
        return f"{name}.propagate(**noise)" if self.noise else f"{name}.covariance"


def _mode() -> str:
    return controls.peek("mode", "sigma", controls.among(MODES))


def correlation() -> float:
    """Known before its slider is drawn, because synthetic noise is made with it."""
    return controls.peek("correlation", 0.6, controls.within(-0.95, 0.95)) if _mode() == "covariance" else 0.0


def fit_both(data: Data) -> Fits:
    problem, count = data.problem, len(data.problem.d)
    mode = controls.choice("mode", "Weights from", MODES, where=state.now().top)
    noise: dict[str, Any] = {} if problem.sigma is None else {"sigma": problem.sigma}
    lines = [f"noise = {{{'' if problem.sigma is None else repr('sigma') + ': problem.sigma'}}}"]
    if problem.covariance is not None:
        noise, lines = {"covariance": problem.covariance}, ["noise = {'covariance': problem.covariance}"]
    if mode == "covariance":
        rho = controls.slider("correlation", "Correlation of neighbours", -0.95, 0.95, 0.6, 0.05, where=state.now().top)
        if problem.sigma is None:
            raise InversionError(
                "A covariance needs the σ of the data. Give one, raise the noise, or choose other weights."
            )
        settings.require(count, settings.DENSE_SIDE, "rows in a full covariance", "Use σ instead, or fewer rows.")
        take_turn(count**2)
        noise = {"covariance": inversion.correlated(problem.sigma, rho)}
        lines = [f"noise = {{'covariance': inversion.correlated(problem.sigma, {rho!r})}}"]
    options, written = noise, "**noise"
    if mode == "weights":
        entry = controls.text(
            "weights", "Weights", "1", where=state.now().top, help="One for each datum; a shorter list repeats."
        )
        pattern = inversion.parse_matrix(entry).ravel()
        if len(pattern) > count:
            raise InversionError(f"There are {len(pattern)} weights for {count} data. Remove some.")
        options, written = {"weights": np.resize(pattern, count)}, f"weights=np.resize({pattern.tolist()}, {count})"
    fits.require_size(problem, 2 * problem.G.shape[1])
    lines += [
        f"weighted = inversion.least_squares(problem.G, problem.d, {written})",
        "plain = inversion.least_squares(problem.G, problem.d)",
    ]
    try:
        both = [inversion.least_squares(problem.G, problem.d, **each) for each in (options, {})]
    except InversionError:
        if fits.is_curve(problem):  # this names the cause in terms of x and points
            inversion.fit_polynomial(problem.x, problem.d, 1, intercept=problem.G.shape[1] == 2, **options)
        raise
    return Fits(data, both[0], both[1], noise, "\n".join(lines))
