"""Least squares with weights, equality constraints and bounds, for problems that have one answer."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .. import _checks as check
from .._errors import InversionError
from .._estimate import Estimate, from_model
from .._labels import paired
from .._svd.elimination import eliminate, null_basis
from .._svd.rank import stored_precision
from .._svd.scaling import balanced, column_units, scaled_rank, scaled_values
from .._types import Array, Bounds, Equality, MatrixLike
from .._weighting import Weighting, weighting
from . import constraints, convex, linear
from .constraints import Rows
from .face import Objective
from .refinement import Scaled, rank_tolerance


@paired
def least_squares(
    G: MatrixLike,
    d: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    covariance: MatrixLike | None = None,
    weights: ArrayLike | None = None,
    noise: float | None = None,
    equality: Equality | None = None,
    equality_weight: float | None = None,
    bounds: Bounds | None = None,
) -> Estimate:
    """Minimise (d − Gm)ᵀ W (d − Gm). Raises when the answer is not unique.

    Parameters
    ----------
    G, d
        The N × M matrix, dense or sparse, and the N data.
    sigma, covariance, weights
        At most one: the standard deviations of the data, their covariance matrix, or the diagonal of W. A weight of 0
        leaves a datum out of the fit; it is still predicted.
    noise
        σ₀, the standard deviation of a datum of weight 1, when it is known and sigma is not given.
    equality, equality_weight
        (H, h) demands Hm = h. With a weight γ the demand is soft: γ²‖Hm − h‖² joins the misfit.
    bounds
        (low, high), each a number, a vector or None. Equal bounds fix a parameter, as a constraint would. Bounds and
        constraints may make up for rank that G lacks.

    Returns
    -------
    Estimate
        It has no covariance or resolution when bounds other than equal ones shape the answer.

    Examples
    --------
    >>> least_squares([[1, 0], [5, -1], [-3, 1]], [1, 2, 1]).model * 6
    array([ 8., 29.])
    """
    matrix = check.dense(G, copy=True)
    data, columns = check.data(d, len(matrix)), matrix.shape[1]
    noise_model = weighting(len(data), sigma, covariance, weights, noise)
    exact, soft = constraints.split(equality, equality_weight, columns)
    problem = Fitting(matrix, data, noise_model, stored_precision(G, matrix), exact, soft)
    if bounds is None:
        return problem.solve()
    return _bounded(problem, *check.bounds(bounds, columns))


@dataclass(frozen=True, eq=False)
class Fitting:
    """The checked arguments of `least_squares`, but for the bounds."""

    G: Array
    d: Array
    noise: Weighting
    precision: float
    exact: Rows | None = None
    soft: Rows | None = None

    def solve(self) -> Estimate:
        design = Scaled.of(self.G, linear.counted_rows(self.noise))
        scale = design.scale
        exact = None if self.exact is None else (self.exact[0] / scale, self.exact[1])
        soft = None if self.soft is None else (self.soft[0] / scale, self.soft[1])
        fit = linear.fit(design, self.d, self.noise, exact, soft)
        model, left = fit.solution.model[0] / scale, fit.solution.root / scale[:, None]
        constrained = exact is not None or soft is not None
        return fit.estimate(model, left, fit.notes(self.precision), self.G.view if constrained else None)

    @property
    def equality(self) -> Rows:
        return self.exact or (np.empty((0, self.G.shape[1])), np.empty(0))

    def with_fixed(self, values: Array) -> Fitting:
        """The problem with a constraint for each parameter whose value is not NaN."""
        fixed = np.flatnonzero(~np.isnan(values))
        if not len(fixed):
            return self
        rows = np.zeros((len(fixed), len(values)))
        rows[np.arange(len(fixed)), fixed] = 1
        H, h = self.equality
        return replace(self, exact=(np.vstack([H, rows]), np.r_[h, values[fixed]]))


def _bounded(problem: Fitting, low: Array, high: Array) -> Estimate:
    H, h = problem.equality
    pinned = low == high
    constrained = problem.with_fixed(np.where(pinned, low, np.nan))
    refusal = None
    try:
        free = constrained.solve()
    except InversionError as error:
        # The search within the bounds names a contradiction better, and may find that they leave one answer.
        refusal = error
    else:
        model = np.where(pinned, low, free.model)
        if ((low <= model) & (model <= high)).all():
            multipliers = free.multipliers[: len(H)] if len(H) and free.multipliers is not None else None
            return replace(free, model=model, multipliers=multipliers)

    A, b = constraints.stack(problem.noise.whiten(problem.G), problem.noise.whiten(problem.d), problem.soft)
    units = column_units(A, H)
    no_variation, origin = np.empty((0, len(units))), np.zeros(len(units))
    limits = low * units, high * units
    objective = Objective(A / units, b, 0.0, None, origin, no_variation, H / units, h, *limits, problem.precision)
    found = convex.minimise(objective, 0.0)
    model = found.model / units
    if refusal is not None and _can_slide(A, constrained.equality[0], model, 100 * found.rounding / units, low, high):
        raise InversionError(
            "The answer is not unique: {name} does not see every combination of the parameters, and the bounds leave "
            "room for one that it does not see, so many models fit equally well. Fix more parameters with equal "
            "bounds or with constraints, or use Tikhonov with these bounds to pick one.",
            kind="not_unique",
            name="G",
        ) from refusal
    # Units and weights are no cause for doubt here, as they are none without bounds.
    notes = tuple(note for note in found.notes if note.kind != "rank_scaled")
    model = _refined(problem, model, low, high)
    return from_model(problem.G, problem.d, model, problem.noise, convex.NOT_LINEAR, notes, found.multipliers)


def _refined(problem: Fitting, model: Array, low: Array, high: Array) -> Array:
    """The model to the last digit, from a linear fit of the parameters that are on no bound."""
    held = (model == low) | (model == high)
    try:
        refined = problem.with_fixed(np.where(held, model, np.nan)).solve().model
    except InversionError:
        return model
    refined = np.where(held, model, refined)
    return refined if ((low <= refined) & (refined <= high)).all() else model


def _can_slide(A: Array, H: Array, model: Array, near: Array, low: Array, high: Array) -> bool:
    """Whether the model can move without changing Am or Hm and without leaving the bounds."""
    both = linear.together(A, H)[0]
    rank = int(np.sum(scaled_values(both) > rank_tolerance(both.shape)))
    found = eliminate(both, most=rank)
    unseen = null_basis(found.U, found.columns)
    if not unseen.shape[1]:
        return False
    inward = np.vstack([unseen[model <= low + near], -unseen[model >= high - near]])
    inward = inward[inward.any(axis=1)]
    if not len(inward) or scaled_rank(inward) < unseen.shape[1]:
        return True
    # Seek a move that takes no parameter outward and some inward. If there is one, it can be scaled to a sum of 1.
    inward = balanced(inward)
    sides, limits = np.vstack([-inward, inward]), np.r_[np.zeros(len(inward)), np.ones(len(inward))]
    search = optimize.linprog(-inward.sum(axis=0), A_ub=sides, b_ub=limits, bounds=(None, None))
    return search.fun is None or bool(-search.fun > 0.5)
