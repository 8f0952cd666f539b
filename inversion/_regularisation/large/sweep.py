"""All the work on a large problem done at once, so that any damping and any level of one noise draw is then quick."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._errors import Caution, InversionError
from ..._estimate import NO_FREEDOM, Estimate
from ..._iterative.products import norm
from ..._types import Array
from ..._weighting import Weighting, weighting
from ..results import ErrorSplit
from ..rules import RULES, Choice
from ..spectrum import Curves
from .appraisal import Appraisal, appraise
from .estimate import NO_FACTORS
from .models import Solved, ambiguity, cautions
from .path import Path, solve_sum
from .projection import Projection
from .tables import tabulate
from .tabulated import NO_APPRAISAL, Tabulated, TabulatedCurves

Callback: TypeAlias = Callable[[float], object]
"""Is given the share of the work that is done."""


def _reporter(callback: Callback | None) -> Callback:
    if callback is None:
        return lambda _share: None
    if not callable(callback):
        raise InversionError("{name} must be a function of one number.", kind="not_callable", name="callback")
    return callback


@dataclass(frozen=True, eq=False)
class Maps:
    """The resolution diagonal and the standard deviations at one damping."""

    resolution_diagonal: Array
    std: Array
    samples: int
    """How many random solves they rest on; 0 where they are not sampled."""
    resolution_error: float
    """The RMS of its standard errors."""
    std_error: float
    """A typical standard error, as a share of the value."""
    notes: tuple[str, ...]


class Sweep:
    """What `SparseTikhonov.sweep` returns. It never changes, and pickles with all its work."""

    def __init__(
        self,
        projection: Projection,
        d: Array,
        noise: Weighting,
        reference: Array,
        draw: Array,
        truth: Array | None,
        tolerance: float,
        seed: int,
        callback: Callback | None,
    ) -> None:
        report = _reporter(callback)
        system, limit = projection.system, projection.limit
        self._system, self._limit, self._tolerance, self._seed = system, limit, tolerance, seed
        self._d, self._draw, self._weighting, self._reference = d, draw, noise, reference
        self._has_truth = truth is not None
        projections = [projection, Projection(system, noise.whiten(draw), limit)]
        wanted = None if truth is None else truth - reference
        if wanted is not None and norm(system.times(wanted) - projection.b) > 1e-12 * projection.scale:
            projections.append(Projection(system, system.times(wanted), limit, projection.scale))
        for done, each in enumerate(projections):
            for steps in each.stages():
                report((done + steps / limit) / len(projections))
        sizes = norm(reference), 0.0, norm(reference)
        paths = [Path(each, tolerance, size) for each, size in zip(projections, sizes, strict=False)]
        self._paths, self._tables = paths[:2], tabulate(projections, paths, wanted, norm(reference))

    def appraise(self, maps: bool = False, *, callback: Callback | None = None) -> Appraisal:
        """The trace that GCV needs, and perhaps the maps, for every damping. It serves any data and any draw."""
        return appraise(self._system, self._limit, self._seed, check.flag(maps, "maps"), _reporter(callback))

    def spike(self, index: int) -> Path:
        """The work for `point_spread` of one parameter, counted from 0, for every damping."""
        system = self._system
        spike = np.eye(1, system.columns, check.integer(index, "index", 0, system.columns - 1))[0]
        return Path(Projection(system, system.times(spike), self._limit), self._tolerance)

    def at(
        self,
        level: float,
        sigma: ArrayLike | None = None,
        *,
        noise: float | None = None,
        appraisal: Appraisal | None = None,
    ) -> "SweptFamily":
        """The family for the data d + level × draw. `sigma` must be in proportion to that of the sweep."""
        old = new = self._weighting
        gain = 1.0
        if sigma is not None:
            new = weighting(len(self._d), sigma, noise=noise)
            gain = float(new.root.max() / old.root.max())
            if old.cholesky is not None or not np.allclose(new.root, gain * old.root, rtol=1e-12, atol=0):
                raise InversionError("These σ weight the data differently, and need a new sweep.", kind="other_weights")
        elif noise is not None:
            new = replace(old, noise=check.amount(noise, "noise"))
        return SweptFamily(self, check.amount(level, "level"), new, gain, appraisal)


class SweptFamily:
    """A sweep at one noise level. Its methods mean what those of `Tikhonov` do, and none takes a further step."""

    def __init__(self, sweep: Sweep, level: float, noise: Weighting, gain: float, appraisal: Appraisal | None) -> None:
        self.sweep, self._weighting, self._gain, self._appraisal = sweep, noise, gain, appraisal
        self._d = sweep._d + level * sweep._draw
        self._parts = [(1.0, sweep._paths[0])]
        if level:
            self._parts.append((level, sweep._paths[1]))
        self._curves = Tabulated(sweep._tables, level, gain, noise.count, appraisal)

    @property
    def span(self) -> tuple[float, float]:
        """The dampings between which the curves move and have converged."""
        least, greatest = self.sweep._tables.span
        lowest = float(self.curves().parameter[0])
        return max(self._gain * least / 3, lowest), max(self._gain * greatest * 3, 2 * lowest)

    def _notes(self, solved: Solved, damping: float) -> tuple[str, ...]:
        return ambiguity(self.sweep._system) + cautions(solved, damping, self.sweep._tolerance)

    def solve(self, damping: float) -> Estimate:
        """The estimate, with a `Caution` in its notes unless it meets the tolerance."""
        damping, sweep = check.amount(damping, "damping"), self.sweep
        solved = solve_sum(sweep._system, self._parts, damping / self._gain, norm(sweep._reference))
        model = sweep._reference + solved.change
        predicted = sweep._system.G.forward(model)
        return Estimate(
            model, predicted, self._d - predicted, self._weighting, NO_FACTORS, self._notes(solved, damping)
        )

    def point_spread(self, spike: Path, damping: float) -> tuple[Array, tuple[str, ...]]:
        """The image of a `Sweep.spike`, and notes as for an estimate."""
        damping = check.amount(damping, "damping")
        solved = solve_sum(self.sweep._system, [(1.0, spike)], damping / self._gain, 0.0)
        return solved.change, self._notes(solved, damping)

    def freedom(self, damping: float) -> float:
        """N − trace GK, from the appraisal; NaN where that has not converged."""
        return float(self._curves.freedom(np.array([check.amount(damping, "damping")]))[0])

    def maps(self, damping: float, fit: Estimate, appraisal: Appraisal) -> Maps:
        """From an appraisal with maps. `fit` is the estimate at this damping, whose residuals stand in for any σ."""
        if appraisal.maps is None:
            raise InversionError("This needs an appraisal with maps.", kind="no_appraisal")
        damping, tables = check.amount(damping, "damping"), appraisal.maps
        notes: tuple[str, ...] = ()
        lowest = float(self._gain * tables.dampings[0])
        if damping < lowest and not tables.whole:
            template = (
                "The resolution diagonal and the standard deviation have not converged at ε = {damping:.4g}. "
                "Those given are for ε = {lowest:.3g}, the least at which they have."
            )
            notes += (Caution(template, kind="not_converged", damping=damping, lowest=lowest),)
            damping = lowest
        resolution, variance, errors = tables.at(damping / self._gain)
        level = self._weighting.noise
        if level is None:
            freedom = appraisal.freedom(np.array([damping / self._gain]))[0]
            level = math.sqrt(fit.chi2 / freedom) if freedom > 1e-9 else math.nan
        if math.isnan(level):
            notes += (NO_FREEDOM,)
        std = level / self._gain * np.sqrt(variance)
        return Maps(resolution, std, appraisal.samples, float(errors[0]), float(errors[1]), notes)

    def curves(self, values: ArrayLike | None = None) -> Curves:
        """By default over all the dampings that have converged. Beyond those the curves are NaN."""
        if self._curves.obstacle:
            raise InversionError(self._curves.obstacle)
        dampings = self._curves.dampings if values is None else check.vector(values, "values")
        return TabulatedCurves(dampings, self._curves)

    def choose(self, rule: str) -> Choice:
        """Pick the damping by a rule. GCV needs an appraisal."""
        rule, curves = check.one_of(rule, "rule", RULES), self._curves
        if curves.obstacle:
            return Choice(None, curves.obstacle)
        if rule == "gcv" and self._appraisal is None:
            return Choice(None, NO_APPRAISAL)
        if rule == "discrepancy":
            return curves.discrepancy(self._weighting.noise)
        if rule == "lcurve":
            return curves.corner()
        return curves.minimum("gcv") if rule == "gcv" else curves.whitest()

    def _require_truth(self) -> None:
        if not self.sweep._has_truth:
            raise InversionError("This needs a sweep that was given the {name}.", kind="missing", name="truth")

    def best(self) -> Choice:
        """The damping that comes closest to the sweep's truth."""
        self._require_truth()
        return Choice(None, self._curves.obstacle) if self._curves.obstacle else self._curves.minimum("error")

    def errors(self, curves: Curves) -> ErrorSplit:
        """The distance from the sweep's truth, split into bias and noise."""
        self._require_truth()
        return ErrorSplit(*(self._curves.curve(name, curves.parameter) for name in ("error", "bias", "noise")))
