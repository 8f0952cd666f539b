"""The rules for the damping on many noise draws at once, with the answers that `rules` gives for each.

The data are linear in the noise level, so what the rules scan is a quadratic in it, with coefficients that are worked
out once. Each level then only refines the dips of all the draws together.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from .._types import Array, Indices, Mask
from .large.tables import periodogram_terms
from .rules import LEAST_TURN, search_range
from .spectrum import Curves, Spectrum, bend

Score: TypeAlias = Callable[[Curves], Array]
STEP_TOLERANCE, MOST_STEPS = 1e-6, 40


def _square_terms(fixed: Array, growing: Array) -> Array:
    """The terms in 1, level and level² of the squared length of each row of fixed + level × growing."""
    pairs = (fixed, fixed), (2 * fixed, growing), (growing, growing)
    return np.column_stack([np.einsum("ij,ij->i", *pair) for pair in pairs])


class Scans:
    """Each table is indexed by draw, damping and power of the level. `gap` is the origin less the truth."""

    def __init__(self, clean: Spectrum, draws: Spectrum, gap: Array) -> None:
        self.clean, self.draws, self.gap = clean, draws, gap
        self.grid, self.corner_grid = search_range(clean), search_range(clean, margin=1.01)
        exact, bent = clean.damped(self.grid), clean.damped(self.corner_grid)
        rows = slice(None) if clean.weighted is None else clean.weighted
        residuals, bias = exact._residuals(slice(None)), gap + _changes(exact)
        self.freedom = exact._freedom

        tables = []
        for place in range(len(draws.b)):
            draw = draws.rows_at(place)
            noisy = Curves(self.grid, draw, exact.filters, exact._removed)
            noise, bent_noise = noisy._residuals(slice(None)), Curves(bent.parameter, draw, bent.filters, bent._removed)
            powers, departures = periodogram_terms(residuals[:, rows], noise[:, rows])
            products = departures @ departures.transpose(0, 2, 1) / max(departures.shape[2], 1)
            outside = _square_terms(clean.outside[None], draw.outside[None])
            fading = np.sqrt(bent._removed)
            tables.append(
                (
                    _square_terms(residuals, noise),
                    _square_terms(bias, _changes(noisy)),
                    powers,
                    products.reshape(-1, 9),
                    _square_terms(bent._lost, bent_noise._lost) + outside,
                    _square_terms(bent._kept, bent_noise._kept),
                    _square_terms(fading * bent._kept, fading * bent_noise._kept),
                )
            )
        self.misfits, self.errors, self.powers, self.departures, *self.bends = map(np.array, zip(*tables, strict=True))


def _changes(curves: Curves) -> Array:
    """Each model less the origin."""
    form, filters = curves._spectrum.form, curves.filters
    return np.asarray((np.hstack([np.ones((len(filters), form.free)), filters]) * curves._spectrum.beta) @ form.X.T)


def _least_between(score: Callable[[Indices, Array], Array], places: Array, scores: Array) -> tuple[Array, Array]:
    """The minima of many functions, each from three points of which the middle is lowest, and where they are.

    Each step goes to the vertex of the parabola through the three lowest points, or else halves the wider side.
    """
    low, high, going = places[:, 0].copy(), places[:, 2].copy(), np.arange(len(places))
    order = np.argsort(scores, axis=1, kind="stable")
    places, scores = np.take_along_axis(places, order, 1), np.take_along_axis(scores, order, 1)
    for _ in range(MOST_STEPS):
        best = places[going, 0]
        (near, far), (near_rise, far_rise) = places[going, 1:].T - best, scores[going, 1:].T - scores[going, 0]
        with np.errstate(all="ignore"):
            step = (near**2 * far_rise - far**2 * near_rise) / (near * far_rise - far * near_rise) / 2
        below, above = low[going] - best, high[going] - best
        wider = np.where(above > -below, above, below)
        step = np.where((below < step) & (step < above), step, wider / 2)
        small = np.abs(step) < STEP_TOLERANCE
        unsettled = ~small | (np.abs(near * far) > 10 * STEP_TOLERANCE)
        step = np.where(small, np.copysign(STEP_TOLERANCE, wider), step)[unsettled]
        going, best = going[unsettled], best[unsettled]
        if not len(going):
            break
        found = score(going, best + step)
        is_better = found < scores[going, 0]
        end, is_low_end = np.where(is_better, best, best + step), is_better == (step > 0)
        low[going[is_low_end]], high[going[~is_low_end]] = end[is_low_end], end[~is_low_end]
        tried, values = np.column_stack([places[going], best + step]), np.column_stack([scores[going], found])
        kept = np.arange(len(going))[:, None], np.argsort(values, axis=1, kind="stable")[:, :3]
        places[going], scores[going] = tried[kept], values[kept]
    return scores[:, 0], places[:, 0]


def _dips(scores: Array) -> Mask:
    dips = np.zeros(scores.shape, dtype=bool)
    dips[:, 1:-1] = (scores[:, 1:-1] < scores[:, :-2]) & (scores[:, 1:-1] <= scores[:, 2:])
    return dips


@dataclass(frozen=True, eq=False)
class _Level:
    """Each method gives a damping for every draw, or NaN where its rule has no answer."""

    scans: Scans
    spectrum: Spectrum
    level: float

    def scanned(self, table: Array) -> Array:
        terms = self.level ** np.arange(3.0)
        if table.shape[2] == 9:
            terms = np.outer(terms, terms).ravel()
        return np.maximum(table.reshape(-1, len(terms)) @ terms, 0).reshape(table.shape[:2])

    def _refined(self, score: Score, grid: Array, scores: Array, dips: Mask) -> tuple[Array, Array]:
        """The least score of each draw among these dips, and its damping."""
        draws, points = np.nonzero(dips)
        around = points[:, None] + np.arange(-1, 2)

        def at(going: Indices, places: Array) -> Array:
            return score(self.spectrum.rows_at(draws[going]).damped(np.exp(places)))

        found, places = _least_between(at, np.log(grid)[around], scores[draws[:, None], around])
        least, dampings = np.full(len(scores), np.inf), np.full(len(scores), np.nan)
        for index in np.argsort(-found):
            least[draws[index]], dampings[draws[index]] = found[index], np.exp(places[index])
        return least, dampings

    def _minimum(self, score: Score, scores: Array) -> Array:
        at_dips = np.where(_dips(scores), scores, np.inf)
        lowest = np.sort(at_dips, axis=1)
        worth_refining = np.isfinite(at_dips) & (at_dips <= np.minimum(1.1 * lowest[:, :1], lowest[:, 2:3]))
        least, dampings = self._refined(score, self.scans.grid, scores, worth_refining)
        return np.where(least < np.minimum(scores[:, 0], scores[:, -1]) * (1 - 1e-9), dampings, np.nan)

    def gcv(self) -> Array:
        scores = self.spectrum.count * self.scanned(self.scans.misfits) / self.scans.freedom**2
        return self._minimum(lambda curves: curves.gcv, scores)

    def whiteness(self) -> Array:
        if self.spectrum.count < 8:
            return np.full(len(self.spectrum.b), np.nan)
        scores = np.sqrt(self.scanned(self.scans.departures)) / self.scanned(self.scans.powers)
        dampings = self._minimum(lambda curves: curves.whiteness, scores)
        departure = self.spectrum.damped(np.nan_to_num(dampings, nan=1.0))._departure
        is_white = np.abs(departure).max(axis=1) <= special.kolmogi(0.001) / np.sqrt(departure.shape[1])
        return np.where(is_white, dampings, np.nan)

    def lcurve(self) -> Array:
        grid, (misfit, penalty, fading) = self.scans.corner_grid, map(self.scanned, self.scans.bends)
        curvature, angle = bend(grid**2 * penalty / misfit, 2 * fading / penalty)
        convex = curvature > 0
        stretch = np.cumsum(~convex, axis=1)
        corners = _dips(-curvature) & convex
        draws, points = np.nonzero(corners)
        same_bend = convex[draws] & (stretch[draws] == stretch[draws, points, None])
        turn = angle[draws].max(1, where=same_bend, initial=0) - angle[draws].min(1, where=same_bend, initial=2)
        corners[draws, points] = turn > LEAST_TURN
        return self._refined(lambda curves: -curves._bend[0], grid, -curvature, corners)[1]

    def discrepancy(self) -> Array:
        """By Newton's method in log ε, which bisects where it would leave its bracket."""
        spectrum, target = self.spectrum, self.spectrum.count * self.level**2
        ends = np.log([spectrum.values[-1] * 1e-9, spectrum.values[0] * 1e9])
        least, most = (spectrum.damped(np.exp(end))._whole_misfit for end in ends)
        has_answer = (least < target) & (target < most)
        marks = np.r_[ends[0], np.log(self.scans.grid), ends[1]]
        under = np.sum(self.scanned(self.scans.misfits) <= target, axis=1)
        low, high = marks[under], marks[under + 1]
        place = (low + high) / 2
        for _ in range(2 * MOST_STEPS):
            curves = spectrum.damped(np.exp(place))
            excess = curves._whole_misfit - target
            low, high = np.where(excess <= 0, place, low), np.where(excess > 0, place, high)
            with np.errstate(all="ignore"):
                newton = place - excess / (4 * np.einsum("ij,ij->i", curves._lost**2, curves.filters))
            before, place = place, np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
            if (np.abs(place - before)[has_answer] < STEP_TOLERANCE).all():
                break
        return np.where(has_answer, np.exp(place), np.nan)


def ratios(scans: Scans, level: float) -> dict[str, Array]:
    """Each rule's error over the least possible, in each draw."""
    clean = scans.clean
    spectrum = Spectrum(clean.form, clean.b + level * scans.draws.b, clean.rows, clean.count, 1.0, clean.weighted)
    at = _Level(scans, spectrum, level)
    damped_part = np.linalg.norm(spectrum.beta[:, clean.form.free :], axis=1)
    has_choice = damped_part > 1e-14 * np.linalg.norm(spectrum.b, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        picks = {"discrepancy": at.discrepancy(), "lcurve": at.lcurve(), "gcv": at.gcv(), "whiteness": at.whiteness()}
    errors = {}
    for rule, dampings in picks.items():
        lengths = np.linalg.norm(scans.gap + _changes(spectrum.damped(np.nan_to_num(dampings, nan=1.0))), axis=1)
        errors[rule] = np.where(has_choice & np.isfinite(dampings), lengths, np.nan)
    least = np.fmin.reduce([np.sqrt(at.scanned(scans.errors).min(axis=1)), *errors.values()])
    return {rule: lengths / least for rule, lengths in errors.items()}
