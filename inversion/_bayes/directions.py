"""A prior seen through G, factorised once for any data, noise level, prior mean and scale of the prior.

The prior is m = m₀ + Ly + Fw, with y standard normal and w wholly unknown. In the right singular vectors of the
whitened GL, each component of y meets one datum of its own, and its variance falls from 1 to 1/(1 + s²). So the
posterior's variance is a sum of squares, and never the difference of two covariances.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from .._checks import EPS, dense
from .._errors import InversionError
from .._regularisation.standard_form import StandardForm, factorise
from .._svd.factors import affordable
from .._svd.scaling import is_graded, largest
from .._types import Array, Matrix
from .._weighting import Weighting


@dataclass(frozen=True, eq=False)
class Directions:
    G: Matrix
    noise: Weighting
    """The weighting that was factorised."""
    L: Array
    V: Array
    values: Array
    seen: Array
    """LV."""
    free: Array
    """F, whose whitened data are the first columns of U."""
    U: Array
    D: Matrix | None
    """The operator that stated the prior, if one did."""
    rounding: Array
    """As in `covariance.Root`."""
    blur: float
    """How far rounding may have moved a singular value; 0 where the method keeps the digits of small ones."""

    def unseen(self, Y: Array) -> Array:
        """The models of the parts of these columns y that the data cannot see."""
        if len(self.values) == len(self.V):
            return np.zeros((len(self.L), Y.shape[1]))
        return self.L @ (Y - self.V @ (self.V.T @ Y))

    def unseen_root(self) -> Array:
        """`unseen` of the identity."""
        if len(self.values) == len(self.V):
            return self.L[:, :0]
        return self.L - self.seen @ self.V.T

    @cached_property
    def unseen_std(self) -> Array:
        return np.asarray(np.linalg.norm(self.unseen_root(), axis=1))

    @cached_property
    def prior_std(self) -> Array:
        return np.asarray(np.linalg.norm(self.L, axis=1))

    @cached_property
    def rounding_seen(self) -> tuple[Array, float]:
        """The squared size of the whitened data of `rounding`: along each column of U, and beside them all."""
        data = self.noise.whiten(np.asarray(self.G @ self.rounding))
        along = self.U.T @ data
        beside = 0.0 if len(along) == len(data) else float(np.sum((data - self.U @ along) ** 2))
        return np.sum(along**2, axis=1), beside

    def reweighted(self, noise: Weighting) -> Directions:
        if self.D is not None:
            return of_operator(self.G, noise, self.D)
        return of_root(self.G, noise, self.L, self.rounding)


def influence(G: Matrix, noise: Weighting) -> Array:
    """The size of each column of the whitened G."""
    return largest(noise.whiten_matrix(G), 0)


def _blur(A: Array, values: Array) -> float:
    if is_graded(A) and affordable(A.shape):
        return 0.0
    return float(max(A.shape) * EPS * values.max(initial=0))


def of_root(G: Matrix, noise: Weighting, L: Array, rounding: Array) -> Directions:
    A = noise.whiten(np.asarray(G @ L))
    form = factorise(A, None)
    return Directions(
        G, noise, L, form.V, form.values, L @ form.V, L[:, :0], form.U, None, rounding, _blur(A, form.values)
    )


def _standard_form(A: Array, D: Matrix) -> StandardForm:
    try:
        return factorise(A, D)
    except InversionError as error:
        if error.kind != "shared_null_space":
            raise
        raise InversionError(
            "There is no posterior: the prior's {name} leaves free some change of the model that the data cannot see "
            "either. Use a lower derivative, or a prior with a standard deviation.",
            kind="improper_posterior",
            name="operator",
            dimension=error.values["dimension"],
        ) from error


def of_operator(G: Matrix, noise: Weighting, D: Matrix) -> Directions:
    A = noise.whiten(dense(G))
    form = _standard_form(A, D)
    L = form.without_free(form.to_models(np.eye(len(form.V))), A)
    free, seen = form.X[:, : form.free], form.X[:, form.free :] * form.values
    return Directions(G, noise, L, form.V, form.values, seen, free.copy(), form.U, D, L[:, :0], _blur(A, form.values))
