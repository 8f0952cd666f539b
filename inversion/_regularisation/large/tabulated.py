"""The curves at one noise level, as splines through the tables, and the rules that look along them."""

import math
from collections.abc import Callable

import numpy as np
from propcache import cached_property
from scipy import interpolate, optimize, special

from ..._errors import Caution, InversionError, Note
from ..._types import Array
from .. import rule_notes as say
from ..rules import LEAST_TURN, Choice, _dips, discrepancy_obstacle
from ..spectrum import Curves, bend
from .appraisal import TRACE_SAMPLES, Appraisal
from .search import TOLERANCE
from .tables import Tables, lengths

DEGREE, TINY = 5, 1e-300
NAMES = ("misfit", "penalty", "whiteness", "error", "bias", "noise")
WHITENESS = NAMES.index("whiteness")
CUT_SHORT = (
    "The rule finds no value above ε = {lowest:.3g}, and below that the sparse solver has not converged, "
    "or rounding spoils its solutions."
)
NO_APPRAISAL = Note("This needs the trace of GK. Pass the sweep's appraisal.", kind="no_appraisal")
FOUND = {
    "lcurve": "The L-curve bends most at ε = {value:.4g}, of all dampings above {lowest:.2g}.",
    "gcv": "GCV is least at ε = {value:.4g}, of all dampings above {lowest:.2g}.",
    "whiteness": "The residual is whitest at ε = {value:.4g}, of all dampings above {lowest:.2g}.",
    "error": "The error is least at ε = {value:.4g}, of all dampings above {lowest:.2g}.",
}


class Tabulated:
    """`gain` is how much larger the whitened G is than the one tabulated. `count` is N."""

    def __init__(self, tables: Tables, level: float, gain: float, count: int, appraisal: Appraisal | None) -> None:
        self._tables, self._gain, self._count, self._appraisal = tables, gain, count, appraisal
        self._amounts, self._terms = (1.0, level), (1.0, level, level**2)
        misfit, penalty = lengths(tables.residuals, self._amounts), lengths(tables.penalties, self._amounts)
        scale = tables.dampings * np.minimum(tables.dampings * penalty, 2 * misfit)
        missed = np.flatnonzero(tables.gradients @ self._amounts > TOLERANCE * scale)
        self._first = int(missed[-1]) + 1 if len(missed) else 0
        self.whole = tables.whole and not self._first
        self.dampings: Array = gain * tables.dampings[self._first :]
        self._powers = np.maximum(tables.powers @ self._terms, TINY)
        whiteness = lengths(tables.departure_products, self._terms) / self._powers
        errors = (lengths(tables.errors, amounts) for amounts in ((1, 1, level), (1, 0, 0), (0, 1, level)))
        self._values = np.column_stack([gain * misfit, penalty, whiteness, *errors])[self._first :]

    @property
    def obstacle(self) -> Note | None:
        """Why there are no curves, if there are none."""
        if len(self._values) and not self._values[-1, 1]:
            return say.PRIOR_FITS_BEST
        if len(self.dampings) <= DEGREE:
            return Caution("The sparse solver has not converged for any useful damping.", kind="not_converged")
        return None

    @cached_property
    def _spline(self) -> "interpolate.BSpline[np.float64]":
        if self.obstacle:
            raise InversionError(self.obstacle)
        smooth = np.log(np.maximum(self._values, TINY))
        # The logarithm of the whiteness has a sharp dip, and its square a round one.
        smooth[:, WHITENESS] = self._values[:, WHITENESS] ** 2
        return interpolate.make_interp_spline(np.log(self.dampings), smooth, DEGREE, check_finite=False)

    def curve(self, name: str, dampings: Array) -> Array:
        """One of `NAMES`, or "gcv". NaN beyond the dampings that were tabulated and have converged."""
        if name == "gcv":
            return self._count * (self.curve("misfit", dampings) / self.freedom(dampings)) ** 2
        spline, place = self._spline, NAMES.index(name)
        inside = np.clip(dampings, self.dampings[0], self.dampings[-1])
        smooth = spline(np.log(inside))[:, place]
        values = np.sqrt(np.maximum(smooth, 0)) if place == WHITENESS else np.exp(smooth)
        return np.where(inside == dampings, np.where(values > 1e-290, values, 0.0), np.nan)

    def freedom(self, dampings: Array) -> Array:
        """N − trace GK; NaN where that has not converged."""
        if self._appraisal is None:
            raise InversionError(NO_APPRAISAL)
        own = dampings / self._gain
        return np.where(own >= self._appraisal.lowest, self._appraisal.freedom(own), np.nan)

    def _refine(self, score: Callable[[Array], Array], index: int) -> tuple[float, float]:
        """The least score between the neighbours of a tabulated damping, and where it is."""
        low, high = self.dampings[index - 1], self.dampings[index + 1]
        for _ in range(3):
            dampings = low * (high / low) ** np.linspace(0, 1, 25)
            scores = score(dampings)
            best = int(np.clip(np.nanargmin(scores), 1, 23))
            low, high = dampings[best - 1], dampings[best + 1]
        return float(scores[best]), float(dampings[best])

    def _cut_short(self, lowest: float) -> Choice:
        return Choice(None, Caution(CUT_SHORT, kind="not_converged", lowest=float(lowest)))

    def minimum(self, name: str) -> Choice:
        """The global minimum of "gcv", "whiteness" or "error", unless it lies at an end."""
        scores = self.curve(name, self.dampings)
        known = np.flatnonzero(np.isfinite(scores))
        if not len(known):
            return self._cut_short(self.dampings[-1])
        lowest, ends = float(self.dampings[known[0]]), scores[known[[0, -1]]]
        dips = sorted(_dips(scores).tolist(), key=lambda index: scores[index])[:3]
        found = [self._refine(lambda dampings: self.curve(name, dampings), index) for index in dips]
        if found and min(found)[0] < ends.min() * (1 - 1e-9):
            damping, template = min(found)[1], FOUND[name]
            if name == "gcv" and self._appraisal and self._appraisal.samples:
                template = (
                    "GCV is least at about ε = {value:.3g}, of all dampings above {lowest:.2g}. That is an estimate: "
                    "its trace is sampled with {samples} random vectors."
                )
                note = Note(template, kind="sampled", value=damping, lowest=lowest, samples=TRACE_SAMPLES)
                return Choice(damping, note)
            return Choice(damping, Note(template, kind="chosen", value=damping, lowest=lowest))
        if not self.whole or known[0]:
            return self._cut_short(lowest)
        template = say.LEAST_UNREGULARISED[name] if ends[0] <= ends[1] else say.LEAST_WITHOUT_DATA[name]
        return Choice(None, Note(template, kind="end_of_range"))

    def whitest(self) -> Choice:
        if self._count < 8:
            return Choice(None, say.TOO_FEW_FOR_WHITENESS)
        choice = self.minimum("whiteness")
        if choice.value is None:
            return choice
        nearest = self._first + int(np.argmin(np.abs(np.log(self.dampings / choice.value))))
        departure = self._terms @ self._tables.departures[nearest] / self._powers[nearest]
        if np.abs(departure).max() > special.kolmogi(0.001) / math.sqrt(self._count // 2):
            return Choice(None, say.NEVER_WHITE) if self.whole else self._cut_short(self.dampings[0])
        return choice

    def _bend(self, dampings: Array) -> tuple[Array, Array]:
        places = np.log(dampings)
        misfit, penalty = self._spline(places)[:, :2].T
        rate = np.maximum(-self._spline(places, 1)[:, 1], 1e-12)
        return bend(np.exp(np.clip(2 * (places + penalty - misfit), -200, 200)), rate)

    def corner(self) -> Choice:
        """The greatest curvature between the singular values, on a bend that turns far enough."""
        least, greatest = (self._gain * value for value in self._tables.span)
        inside = (self.dampings >= least / 1.2) & (self.dampings <= greatest * 1.2)
        curvature, angle = self._bend(self.dampings)
        stretch, corners = np.cumsum(curvature <= 0), []
        for index in _dips(-curvature).tolist():
            same_bend = inside & (stretch == stretch[index]) & (curvature > 0)
            if same_bend[index] and np.ptp(angle[same_bend]) > LEAST_TURN:
                corners.append(self._refine(lambda dampings: -self._bend(dampings)[0], index))
        corners = [corner for corner in corners if least <= corner[1] <= greatest]
        if not corners:
            return Choice(None, say.NO_CORNER) if self.whole else self._cut_short(self.dampings[0])
        damping = min(corners)[1]
        return Choice(damping, Note(FOUND["lcurve"], kind="chosen", value=damping, lowest=float(self.dampings[0])))

    def discrepancy(self, noise: float | None) -> Choice:
        best, worst = self._gain * lengths(self._tables.ends, self._amounts)
        if obstacle := discrepancy_obstacle(noise, self._count, best if self.whole else 0.0, worst):
            return obstacle
        target, (low, high) = math.sqrt(self._count) * (noise or 0), self.dampings[[0, -1]]
        first, last = self.curve("misfit", np.array([low, high]))
        # Beyond the tables the squared misfit nears its limits as ε⁴ and as 1/ε².
        if target >= last:
            damping = high * math.sqrt((worst**2 - last**2) / (worst**2 - target**2))
        elif target > first:
            ends = math.log(low) - 1e-9, math.log(high) + 1e-9
            damping = math.exp(optimize.brentq(lambda place: float(self._spline(place)[0]) - math.log(target), *ends))
        elif self.whole:
            damping = low * ((target**2 - best**2) / (first**2 - best**2)) ** 0.25
        else:
            return self._cut_short(low)
        template = "χ² equals N = {count} at ε = {value:.4g}."
        return Choice(float(damping), Note(template, kind="chosen", value=float(damping), count=self._count))


class TabulatedCurves(Curves):
    """`Curves` without filter factors, and with NaN where the solver has not converged."""

    _source: Tabulated

    def __init__(self, dampings: Array, source: Tabulated) -> None:
        object.__setattr__(self, "parameter", dampings)
        object.__setattr__(self, "_source", source)

    @cached_property
    def misfit(self) -> Array:
        return self._source.curve("misfit", self.parameter)

    @cached_property
    def penalty(self) -> Array:
        return self._source.curve("penalty", self.parameter)

    @cached_property
    def gcv(self) -> Array:
        return self._source.curve("gcv", self.parameter)

    @cached_property
    def whiteness(self) -> Array:
        return self._source.curve("whiteness", self.parameter)
