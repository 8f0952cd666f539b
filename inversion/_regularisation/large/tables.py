"""The curves of the data d + level × draw, for every level at once.

Residuals and models are linear in the level, so each squared length is a quadratic in it. Its coefficients, the inner
products of the two parts, are tabulated over the dampings once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._iterative.products import norm
from ..._types import Array
from .path import MARGIN, Path, dampings_between, expand, span_of
from .projection import Projection
from .search import TOLERANCE

PER_DECADE = 8
MOST_FREQUENCIES = 1024
"""At which the periodogram is kept for the Kolmogorov–Smirnov test."""


def _products(vectors: Sequence[Array] | Array) -> Array:
    rows = np.asarray(vectors)
    return np.asarray(rows @ rows.T)


def lengths(products: Array, amounts: Sequence[float]) -> Array:
    """The length of a sum of vectors, each times its amount, from their inner products."""
    return np.asarray(np.sqrt(np.maximum(products @ amounts @ amounts, 0)))


@dataclass(frozen=True, eq=False)
class Tables:
    """One entry for each of the rising `dampings`, which reach down as far as either part has converged."""

    dampings: Array
    span: tuple[float, float]
    """The least and the greatest singular value found."""
    whole: bool
    """Whether no singular value lies below the dampings."""
    ends: Array
    """The products of the residuals with no damping, and with infinite damping."""
    residuals: Array
    penalties: Array
    gradients: Array
    """Of each part; zero once more steps would find nothing."""
    powers: Array
    """The whole power of the residual. This and the next two have a term each in 1, level and level²."""
    departures: Array
    """Of the cumulative periodogram from a straight line, before it is divided by the power."""
    departure_products: Array
    errors: Array
    """The products of the bias, the effect of any noise in d, and that of the draw. Zero without a truth."""


def periodogram_terms(fixed: Array, growing: Array) -> tuple[Array, Array]:
    """`Tables.powers` and `Tables.departures` of the residuals fixed + level × growing, or of each row of them."""
    first, second = np.fft.rfft(fixed)[..., 1:], np.fft.rfft(growing)[..., 1:]
    terms = np.stack([np.abs(first) ** 2, 2 * (first * second.conj()).real, np.abs(second) ** 2], axis=-2)
    powers = terms.sum(axis=-1)
    return powers, np.cumsum(terms - powers[..., None] / max(terms.shape[-1], 1), axis=-1)


def _periodogram(residuals: Sequence[Array]) -> tuple[Array, Array, Array]:
    powers, departures = periodogram_terms(residuals[0], residuals[1])
    count = departures.shape[1]
    return powers, departures[:, :: count // MOST_FREQUENCIES + 1].copy(), _products(departures) / max(count, 1)


def tabulate(
    projections: Sequence[Projection], paths: Sequence[Path], wanted: Array | None, reference_size: float
) -> Tables:
    """The parts are d, the draw, and the data of the truth where those are not d. `wanted` is truth − m_ref."""
    system, weighted = projections[0].system, projections[0].system.weighting.root > 0
    least, greatest = span_of(projections)
    dampings = dampings_between(least / MARGIN, greatest * MARGIN, PER_DECADE)
    free = [system.free_model(path.b) for path in paths]

    rows: list[tuple[Array, ...]] = []
    for damping in dampings[::-1].tolist():
        solutions = [path.solution(damping) for path in paths]
        xs = [expand(system, path.compact(solution)[0]) for path, solution in zip(paths, solutions, strict=True)]
        changes = [system.shortest(system.lift(x) + part) for x, part in zip(xs, free, strict=True)]
        unfinished = all(solution.error > TOLERANCE for solution in solutions[:2] if solution.steps)
        spoiled = paths[0].rounding(damping) > TOLERANCE * (norm(changes[0]) + reference_size)
        if rows and (unfinished or spoiled or paths[1].rounding(damping) > TOLERANCE * norm(changes[1])):
            break
        residuals = [projections[part].residual(solutions[part]) for part in (0, 1)]
        gradients = np.array([0.0 if solution.final else solution.gradient for solution in solutions[:2]])
        errors = np.zeros((3, 3))
        if wanted is not None:
            clean = changes[2] if len(changes) > 2 else changes[0]
            errors = _products([clean - wanted, changes[0] - clean, changes[1]])
        periodogram = _periodogram([residual[weighted] for residual in residuals])
        rows.append((_products(residuals), _products(xs[:2]), gradients, *periodogram, errors))

    undamped = [projections[part].residual(paths[part].solution(0.0)) for part in (0, 1)]
    ends = np.array([_products(undamped), _products([system.project(path.b) for path in paths[:2]])])
    columns = (np.array(column) for column in zip(*rows[::-1], strict=True))
    return Tables(dampings[-len(rows) :], (least, greatest), len(rows) == len(dampings), ends, *columns)
