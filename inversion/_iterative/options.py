"""The keywords that every iterative method takes, and their checks."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from typing import Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .. import _checks as check
from .._errors import InversionError
from .._types import Array, MatrixLike, Sparse
from .._weighting import Weighting, weighting
from .products import norm

Callback = Callable[[int, Array], object]


class Options(TypedDict, total=False):
    """`Run` describes them."""

    start: ArrayLike | None
    sigma: ArrayLike | None
    weights: ArrayLike | None
    covariance: "MatrixLike | None"
    noise: float | None
    tolerance: float | None
    discrepancy: float | None
    keep: Iterable[int] | Literal["all"] | None
    callback: Callback | None


@dataclass(frozen=True, eq=False)
class Setup:
    """Checked data and options."""

    d: Array
    weighting: Weighting
    start: Array
    iterations: int
    tolerance: float | None
    target: float | None
    """The misfit at which the discrepancy principle stops."""
    keep: Container[int]
    callback: Callback | None

    def misfit(self, predicted: Array) -> float:
        return norm(self.weighting.whiten(self.d - predicted))


def prepare(shape: tuple[int, int], d: ArrayLike, iterations: int, options: Options) -> Setup:
    unknown = set(options) - set(Options.__annotations__)
    if unknown:
        raise TypeError(f"Unexpected keyword argument {min(unknown)!r}")
    rows, columns = shape
    data = check.data(d, rows)
    iterations = check.integer(iterations, "iterations")
    noise = weighting(
        rows, options.get("sigma"), options.get("covariance"), options.get("weights"), options.get("noise")
    )
    tolerance = options.get("tolerance")
    if tolerance is not None:
        tolerance = check.amount(tolerance, "tolerance")
    callback = options.get("callback")
    if callback is not None and not callable(callback):
        raise InversionError(
            "{name} must be a function of the iteration number and the model.", kind="not_callable", name="callback"
        )
    start = check.model(options.get("start"), columns, "start")
    target = _target(options.get("discrepancy"), noise)
    return Setup(data, noise, start, iterations, tolerance, target, _kept(options.get("keep"), iterations), callback)


def _target(discrepancy: float | None, noise: Weighting) -> float | None:
    if discrepancy is None:
        return None
    factor = check.amount(discrepancy, "discrepancy")
    if factor == 0:
        return None
    if noise.noise is None:
        raise InversionError(
            "Stopping by the {name} principle needs the noise level. Give sigma, covariance or noise.",
            kind="no_noise_level",
            name="discrepancy",
        )
    return factor * noise.noise * float(np.sqrt(noise.count))


def _kept(keep: Iterable[int] | str | None, iterations: int) -> Container[int]:
    if keep is None:
        return ()
    if isinstance(keep, str):
        check.one_of(keep, "keep", ["all"])
        return range(iterations + 1)
    try:
        counts = list(keep)
    except TypeError as error:
        raise InversionError(
            '{name} must be "all" or a list of iteration numbers.', kind="not_iterations", name="keep"
        ) from error
    return {check.integer(count, "keep") for count in counts}


@dataclass(frozen=True, eq=False)
class Equations:
    """Gm = d as a method that reads the rows of G works on it: with independent errors of 1/`root`."""

    G: Sparse
    d: Array
    root: Array


def independent(G: Sparse, d: Array, noise: Weighting) -> Equations:
    """Whiten data whose errors are correlated, which fills G, and leave out those of weight 0."""
    if noise.cholesky is not None:
        return Equations(sparse.csr_array(noise.whiten_matrix(G)), noise.whiten(d), noise.root)
    if noise.count == len(d):
        return Equations(G, d, noise.root)
    used = np.flatnonzero(noise.root)
    return Equations(G[used], d[used], noise.root[used])
