"""Bounds and total variation by the primal–dual method of Chambolle and Pock, which needs only products.

It minimises a sum of terms, each ½‖Km − t‖² or ½‖Km‖₁, within a box. Every term has a dual vector y, and Kᵀy is its
force on the model. Each parameter has its own step and each term its own weight, so that neither units nor the sizes of
the terms matter. The weights follow how far the dual vectors move against the model.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._iterative.products import Products, dot, norm
from ..._types import Array
from .models import share

RELAXATION = 1.9
SHORTEST_ROUND = 25


class Term:
    """½‖Km − target‖², or ½‖Km‖₁ without a target. `rows` holds back the steps of rows that are far above the rest."""

    def __init__(self, K: Products, target: Array | None, *, prior: bool, rows: Array | float = 1.0) -> None:
        self.K, self.target, self.prior, self.rows = K, target, prior, rows
        self.load = self._load()
        self.weight = 1.0

    def _load(self) -> Array:
        """A diagonal that is at least KᵀRK: the diagonal of that, sampled, and then scaled by the power method."""
        K, random = self.K, np.random.default_rng(0)
        diagonal = np.zeros(K.shape[1])
        for _ in range(32):
            diagonal += K.adjoint(np.sqrt(self.rows) * random.standard_normal(K.shape[0])) ** 2
        inverse = np.divide(1, np.sqrt(diagonal), out=np.zeros(len(diagonal)), where=diagonal > 0)
        vector, largest = random.standard_normal(len(diagonal)), 0.0
        for _ in range(30):
            vector = inverse * K.adjoint(self.rows * K.forward(inverse * vector))
            largest = norm(vector)
            vector /= largest or 1.0
        return 1.1 * largest * diagonal

    def next_dual(self, dual: Array, model: Array) -> Array:
        step = self.weight * self.rows
        if self.target is None:
            return np.clip(dual + step * self.K.forward(model), -0.5, 0.5)
        return (dual + step * (self.K.forward(model) - self.target)) / (1 + step)

    def mismatch(self, dual: Array, model: Array) -> float:
        """How far Km is from a value that goes with this dual vector, relative to the anomaly in Km."""
        if not self.load.any():
            return 0.0
        image = self.K.forward(model)
        if self.target is None:
            gap = np.where((np.abs(dual) == 0.5) & (dual * image > 0), 0.0, image)
        else:
            gap = image - self.target - dual
        root = np.sqrt(self.rows)
        anomaly = norm(root * self.K.forward(model - model.mean()))
        return share(norm(root * gap), max(anomaly, math.sqrt(dot(self.load, model**2)) / 1000))

    def balance(self, dual_move: Array, model_move: Array) -> None:
        """Move the weight halfway, in the logarithm, to the ratio of the two distances."""
        dual, primal = norm(dual_move / np.sqrt(self.rows)), math.sqrt(dot(self.load, model_move**2))
        if dual and primal:
            self.weight *= float(np.clip(math.sqrt(dual / primal / self.weight), 0.1, 10))


@dataclass(frozen=True, eq=False)
class Outcome:
    model: Array
    steps: int
    error: float
    """An estimate of the relative error of the model."""


def _steps(terms: list[Term]) -> Array:
    load = np.sum([term.weight * term.load for term in terms], axis=0)
    return np.asarray(np.divide(1, load, out=np.zeros(len(load)), where=load > 0))


def _imbalance(terms: list[Term], duals: list[Array], model: Array, low: Array, high: Array, steps: Array) -> float:
    """How far the forces are from cancelling, wherever no bound holds the model.

    It is measured against the priors, whose faint forces alone decide what the data cannot see.
    """
    scale = np.sqrt(steps)
    forces = [term.K.adjoint(dual) for term, dual in zip(terms, duals, strict=True)]
    total = np.sum(forces, axis=0)
    held = ((model <= low) & (total > 0)) | ((model >= high) & (total < 0))
    priors = [force for term, force in zip(terms, forces, strict=True) if term.prior] or forces
    weakest = sum(norm(scale * force) for force in priors)
    rounding = 1e-14 * norm(model / np.where(scale > 0, scale, np.inf))
    return share(max(norm(scale * total * ~held) - rounding, 0.0), weakest)


def _variation(model: Array) -> float:
    """The size of the anomaly. A model that is nearly uniform is judged by a thousandth of its own size."""
    return max(norm(model - model.mean()), norm(model) / 1000)


@dataclass(frozen=True, eq=False)
class _Point:
    model: Array
    duals: list[Array]

    def toward(self, other: "_Point", fraction: float) -> "_Point":
        duals = [own + fraction * (theirs - own) for own, theirs in zip(self.duals, other.duals, strict=True)]
        return _Point(self.model + fraction * (other.model - self.model), duals)


class _Method:
    def __init__(self, terms: list[Term], low: Array, high: Array) -> None:
        self._terms, self._low, self._high = terms, low, high
        self._steps = _steps(terms)

    def advance(self, point: _Point) -> _Point:
        """One step, which ends within the bounds."""
        pairs = list(zip(self._terms, point.duals, strict=True))
        force = sum(term.K.adjoint(dual) for term, dual in pairs)
        model = np.clip(point.model - self._steps * force, self._low, self._high)
        ahead = 2 * model - point.model
        return _Point(model, [term.next_dual(dual, ahead) for term, dual in pairs])

    def violation(self, point: _Point) -> float:
        """How far the conditions for a minimum are from being met."""
        mismatches = [term.mismatch(dual, point.model) for term, dual in zip(self._terms, point.duals, strict=True)]
        return max(_imbalance(self._terms, point.duals, point.model, self._low, self._high, self._steps), *mismatches)

    def rebalance(self, earlier: _Point, now: _Point) -> None:
        for term, before, after in zip(self._terms, earlier.duals, now.duals, strict=True):
            term.balance(after - before, now.model - earlier.model)
        self._steps = _steps(self._terms)


def minimise(terms: list[Term], start: Array, low: Array, high: Array, tolerance: float, limit: int) -> Outcome:
    """Stop when the model has stood still, and the conditions for a minimum hold, to within the tolerance.

    Standing still is judged over at least the last third of all the steps, so that a slow creep adds up. The steps come
    in ever longer rounds. Each starts from the end of the last, or from its mean where the iterates circle the answer.
    """
    model = np.clip(start, low, high)
    for term in terms:
        if term.target is None:
            term.weight = math.sqrt(term.K.shape[0]) / (norm(term.K.forward(model)) or 1.0) / 10
    method = _Method(terms, low, high)
    best = _Point(model, [term.next_dual(np.zeros(term.K.shape[0]), model) for term in terms])
    history, count, error = [(0, model)], 0, math.inf
    while count < limit and error > tolerance:
        first = point = mean = best
        length = min(max(SHORTEST_ROUND, count // 6), limit - count)
        for step in range(length):
            last = method.advance(point)
            point = point.toward(last, RELAXATION)
            mean = mean.toward(last, 1 / (step + 1))
        count += length
        candidates = [(method.violation(found), found) for found in (last, method.advance(mean))]
        violation, best = min(candidates, key=lambda candidate: candidate[0])

        while len(history) > 1 and history[1][0] <= 2 * count / 3:
            del history[0]
        moved = max(norm(best.model - earlier) for _, earlier in history)
        error = max(2 * share(moved, _variation(best.model)), violation)
        history.append((count, best.model))
        method.rebalance(first, best)
    return Outcome(best.model, count, error)
