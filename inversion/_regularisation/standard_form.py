"""The one factorisation behind every damping: Eldén's transformation to standard form, then an SVD.

With m = By + Nw and ‖Dm‖ = ‖y‖ (see `transform`), the unpenalised w is fitted outright, and what remains is ordinary
damping of y. Its singular values are the generalised singular values of (A, D).

There are two routes. The quick one is accurate beside the largest entries. Where rows or columns differ too much in
size for that, the careful one eliminates them in order of size, and ends with Jacobi's SVD.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, sparse

from .._checks import EPS, dense
from .._errors import InversionError
from .._svd import rank as ranks
from .._svd.elimination import cleaned, eliminate, inverse_triangle, orthogonalise
from .._svd.factors import affordable, decompose, decompose_graded
from .._svd.scaling import GRADED, column_units, is_graded, largest, scaled_rank, spread
from .._types import Array, Matrix, Sparse
from .transform import Identity, Transform, graded_transform, restricted, transform

SMALLEST_VALUE = 1e-60
"""Beside the largest. The squares of anything smaller would leave the range of a double."""


@dataclass(frozen=True, eq=False)
class StandardForm:
    """The damped solution is X · (filters · Uᵀb), and A X = U. The first `free` columns are never damped."""

    U: Array
    X: Array
    values: Array
    free: int
    V: Array
    transform: Transform
    units: Array
    """The size of each column of A."""
    doubts: ranks.Doubts
    frame: Sparse | None
    """Takes the variables of `transform` to the parameters; None when they are the same."""

    def to_models(self, Y: Array) -> Array:
        """The changes of the model that have the standard variables Y, and no part that is never damped."""
        models = self.transform.times(Y)
        return models if self.frame is None else np.asarray(self.frame @ models)

    def without_free(self, models: Array, A: Array) -> Array:
        """Each column less the undamped model that best imitates its data."""
        U0, X0 = self.U[:, : self.free], self.X[:, : self.free]
        return np.asarray(models - X0 @ ((U0.T @ A) @ models))

    def to_standard(self, gradient: Array) -> Array:
        """The transpose of `to_models`, for one vector."""
        framed = gradient if self.frame is None else np.asarray(self.frame.T @ gradient)
        return np.asarray(self.transform.after(framed[None])[0])

    def least_penalty(self, model: Array, reference: Array, D: Matrix | None) -> Array:
        """The model moved, in the directions that were factorised, to where ‖D(m − reference)‖ is least."""
        for _ in range(2):
            gap = reference - model
            if isinstance(self.transform, Identity):
                shift = self.to_standard(gap)
            else:
                shift = self.transform.nearest(gap if D is None else np.asarray(D @ gap))
            model = model + (shift if self.frame is None else self.frame @ shift)
        return model

    def combine(
        self, origin: Array, amounts: Array, filters: Array, wanted: Callable[[Array], Array]
    ) -> tuple[Array, Array]:
        """The model origin + X · amounts, refined where the origin is so far off that the sum loses digits.

        `wanted` gives the undamped amounts that a model still lacks. Returns the model and its amounts.
        """
        model = origin + self.X @ amounts
        if self.units @ np.abs(origin) <= 1e3 * (self.units @ np.abs(model)):
            return model, amounts
        for _ in range(3):
            step = filters * wanted(model) - (1 - filters) * amounts
            model, amounts = model + self.X @ step, amounts + step
        return model, amounts


@dataclass(frozen=True, eq=False)
class _Components:
    """Singular values with their vectors, in the variables of the transform."""

    U: Array
    X: Array
    values: Array


def factorise(A: Array, D: Matrix | None, basis: Array | None = None, precision: float = EPS) -> StandardForm:
    """Factorise ‖Am − b‖² + ε²‖Dm‖², for m in the span of a `basis` from `constraints.solve_for` where one is given.

    `precision` is the relative rounding of the entries of A.
    """
    whole, gross = A, None
    frame: Sparse | None = None
    if basis is not None:
        frame = sparse.csr_array(basis)
        gross = np.asarray(np.abs(A) @ abs(frame))
        A = cleaned(np.asarray(A @ frame), gross, 1e-13)
        only_selects = frame.nnz == basis.shape[1]
        if D is not None or not only_selects:
            D = restricted(D, basis)
    if not A.shape[1]:
        D = None

    if D is not None and (spread(largest(D, 0)) > 100 or not largest(D, 0).all()):
        A, D, frame, gross = _rescaled(column_units(D, A), A, D, frame, gross)
    graded = is_graded(A)
    uneven_penalty = D is not None and spread(largest(D, 1)) > GRADED
    small = affordable(A.shape) and (D is None or affordable(D.shape))
    careful = small and (graded or uneven_penalty)
    if careful:
        if D is not None:
            A, D, frame, gross = _rescaled(column_units(A, D), A, D, frame, gross)
        change, kept, V = _carefully(A, D, np.abs(A) if gross is None else gross)
        dropped = _Components(kept.U[:, :0], kept.X[:, :0], np.empty(0))
    else:
        change, kept, V, dropped = _quickly(A, D, A if gross is None else gross, graded)
    if frame is not None:
        kept, dropped = (replace(part, X=np.asarray(frame @ part.X)) for part in (kept, dropped))
    units = largest(whole, 0)
    doubts = _doubts(whole, units, kept, dropped, precision, graded and not careful)
    return StandardForm(kept.U, kept.X, kept.values, change.null.shape[1], V, change, units, doubts, frame)


def _rescaled(
    units: Array, A: Array, D: Matrix, frame: Sparse | None, gross: Array | None
) -> tuple[Array, Matrix, Sparse, Array | None]:
    """The same problem with each variable in other units."""
    scaling = sparse.csr_array(sparse.diags_array(1 / units))
    scaled_D = D / units if isinstance(D, np.ndarray) else D @ scaling
    scaled_frame = scaling if frame is None else frame @ scaling
    return A / units, scaled_D, scaled_frame, None if gross is None else gross / units


def _shared_null_space(dimension: int) -> InversionError:
    return InversionError(
        "G and the {name} D share a null space of dimension {dimension}: some change of the model alters neither "
        "the data nor the penalty, so no damping makes the answer unique. Add some length to the penalty, use a "
        "lower derivative, or fix a cell.",
        kind="shared_null_space",
        name="operator",
        dimension=dimension,
    )


def _quickly(
    A: Array, D: Matrix | None, gross: Array, graded: bool
) -> tuple[Transform, _Components, Array, _Components]:
    """The transform, the components that are kept, their V, and those dropped without being plainly zero."""
    rounding = max(A.shape) * EPS
    change = transform(D, A.shape[1])
    N, reduced = change.null, change.after(A)
    free = N.shape[1]

    U0, seen, V0 = decompose(A @ N)
    shared = free - int(np.sum(seen > 10 * rounding * linalg.norm(gross.ravel(), check_finite=False)))
    if shared:
        raise _shared_null_space(shared)
    overlap = U0.T @ reduced
    U, values, V = decompose(reduced - U0 @ overlap if free else reduced)
    X = change.times(V)

    # Rounding scales with the matrices as they were before anything was projected out of them.
    top = max(values.max(initial=0), float(linalg.norm(overlap.ravel(), check_finite=False)))
    if X.size and (free or gross is not A):
        top = max(top, largest(gross, 0).max() * np.abs(X[:, 0]).max())
    most = len(A) - free
    rank = min(int(np.sum(values > rounding * top)), most)
    nonzero = int(np.sum(values > ranks.plainly_zero(A.shape) * top))
    if graded and rank < min(len(values), most):
        nonzero = min(scaled_rank(A) - free, int(np.count_nonzero(values)))
    doubtful = slice(rank, min(nonzero, most))
    dropped = _Components(U[:, doubtful].copy(), X[:, doubtful], values[doubtful])

    U, values, V, X = U[:, :rank], values[:rank], V[:, :rank], X[:, :rank]
    if not free:
        return change, _Components(U, X / values, values), V, dropped
    X0 = N @ V0 / seen
    X -= X0 @ (overlap @ V)
    X /= values
    # Vectors of tiny values pick up a little of U0, which holds the largest part of the data.
    U -= U0 @ (U0.T @ U)
    return change, _Components(np.hstack([U0, U]), np.hstack([X0, X]), values), V, dropped


def _carefully(A: Array, D: Matrix | None, gross: Array) -> tuple[Transform, _Components, Array]:
    """The transform, the components, and their V."""
    columns = A.shape[1]
    change: Transform = Identity(np.empty((columns, 0)))
    rank = scaled_rank(A)
    if D is not None:
        operator = dense(D)
        change = graded_transform(operator)
        if change.null.size and rank < columns and (shared := columns - scaled_rank(np.vstack([A, operator]))):
            raise _shared_null_space(shared)
        directions = np.hstack([change.null, change.times(np.eye(len(change.kept)))])
        A, gross = A @ directions, gross @ np.abs(directions)
    free = change.null.shape[1]

    unpenalised = np.arange(columns) < free
    found = eliminate(A, gross, (unpenalised, ~unpenalised), rank)
    if shared := free - int(np.sum(found.columns < free)):
        raise _shared_null_space(shared)
    Q, R = orthogonalise(found)
    reduced = R @ found.U
    order = found.columns[:free]
    X0 = change.null[:, order] @ inverse_triangle(reduced[:free, order])

    U, values, V = decompose_graded(reduced[free:, free:])
    kept = values > SMALLEST_VALUE * values.max(initial=0)
    U, values, V = U[:, kept], values[kept], V[:, kept]
    X = (change.times(V) - X0 @ (reduced[:free, free:] @ V)) / values
    return change, _Components(np.hstack([Q[:, :free], Q[:, free:] @ U]), np.hstack([X0, X]), values), V


def _doubts(
    A: Array, units: Array, kept: _Components, dropped: _Components, precision: float, rough: bool
) -> ranks.Doubts:
    tolerance = max(A.shape) * EPS
    fragile = ranks.fragile(A, kept.U, kept.X, ranks.doubt_level(precision, tolerance))
    relative = np.ones(kept.U.shape[1])
    relative[len(relative) - len(kept.values) :] = kept.values / kept.values.max(initial=0)
    rescued, blurred = relative <= tolerance, rough & (relative < ranks.BLURRED)
    lengths, dropped_lengths = units @ np.abs(kept.X), units @ np.abs(dropped.X)
    return ranks.Doubts(precision, lengths, fragile, rescued, blurred, dropped.values, dropped.U, dropped_lengths)
