"""The loop that every iterative method shares: stopping, keeping iterates, and reporting."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import EPS
from .._errors import Caution, Note
from .._labels import paired
from .._types import Array
from .options import Setup
from .products import norm

DIVERGED = 1e6
"""A misfit this many times the first one, or the size of the data, is divergence."""

ENDINGS = {
    "limit": ("Reached the limit of {count} iteration.", "Reached the limit of {count} iterations."),
    "callback": (
        "Stopped by the callback after {count} iteration.",
        "Stopped by the callback after {count} iterations.",
    ),
    "discrepancy": (
        "The misfit reached the noise level (discrepancy) after {count} iteration.",
        "The misfit reached the noise level (discrepancy) after {count} iterations.",
    ),
    "converged": (
        "Converged to the tolerance {tolerance:g} after {count} iteration.",
        "Converged to the tolerance {tolerance:g} after {count} iterations.",
    ),
    "converged_to_rounding": (
        "Converged to rounding error after {count} iteration.",
        "Converged to rounding error after {count} iterations.",
    ),
    "stalled": (
        "Rounding error ended the run after {count} iteration, and may have left the model short of the solution.",
        "Rounding error ended the run after {count} iterations, and may have left the model short of the solution.",
    ),
}
"""The sentence for each kind of ending, for one iteration and for any other number."""


@dataclass(frozen=True, eq=False)
class Run:
    """The outcome of an iterative method.

    Attributes
    ----------
    model
        The last iterate.
    residual_norms
        √(eᵀWe) with e = d − Gm, for the start and then after each iteration.
    stop_reason
        A `Note`. Its kind is "limit", "callback", "discrepancy", "converged" or "converged_to_rounding", or else it is
        a `Caution` of the kind "stalled", "diverging" or "diverged".
    iterates
        The models that `keep` asked for, by their number.
    work
        The passes over G that the method has needed up to each entry of `residual_norms`, without the check of
        convergence.

    Notes
    -----
    Every iterative method takes these keywords.

    start
        The starting model; zero by default.
    sigma, weights, covariance, noise
        The uncertainty of the data, as for `least_squares`. A datum of weight 0 plays no part.
    tolerance
        Stop when ‖m − m*‖ ≤ tolerance × ‖m‖, where m* is the model that the method tends to. The error is estimated on
        the safe side from the smallest singular value, and the search for that costs about as much as the run.
    discrepancy
        Stop when χ ≤ discrepancy × √N. True means 1. It needs sigma, covariance or noise.
    keep
        The numbers of the iterates to keep, or "all". The start is number 0.
    callback
        Called with the number and the model after each iteration. It stops the run by returning True.

    Examples
    --------
    >>> from inversion import kaczmarz
    >>> run = kaczmarz([[1, 0], [1, 1]], [1, 3], iterations=2, keep="all")
    >>> run.iterates[1], run.residual_norms.round(2), run.stop_reason.kind
    (array([2., 1.]), array([3.16, 1.  , 0.5 ]), 'limit')
    """

    model: Array
    residual_norms: Array = field(repr=False)
    stop_reason: Note
    iterates: dict[int, Array] = field(repr=False)
    work: Array = field(repr=False)

    @property
    def iterations(self) -> int:
        """How many iterations were made."""
        return len(self.residual_norms) - 1

    @paired
    def errors(self, truth: ArrayLike) -> Array:
        """The distance ‖m − truth‖ of each iterate that was kept.

        Parameters
        ----------
        truth
            The known model.

        Returns
        -------
        ndarray
            One distance for each entry of `iterates`.

        Examples
        --------
        >>> from inversion import kaczmarz
        >>> kaczmarz([[1, 0]], [3], iterations=1, keep="all").errors([3, 4])
        array([5., 4.])
        """
        known = check.model(truth, len(self.model), "truth")
        return np.array([norm(model - known) for model in self.iterates.values()])


class HasMisfit(Protocol):
    @property
    def model(self) -> Array: ...

    @property
    def misfit(self) -> float: ...


Step = TypeVar("Step", bound=HasMisfit)
Within = Callable[[Step, Step, float, int], bool]
"""Says of (step, previous step, tolerance, count) whether the error of the step's model is within the tolerance."""


class Plain(NamedTuple):
    """A step of a method that knows nothing more about it."""

    model: Array
    misfit: float


def drive(
    steps: Iterator[Step],
    setup: Setup,
    within: Within[Step],
    *,
    passes: float = 2,
    watch: bool = True,
    rounding: float = EPS,
) -> Run:
    """Run a method that yields its start, then a new array for each iterate, and ends if only `rounding` is left.

    `watch` looks out for a misfit that grows; that is no fault in a method that is known to converge.
    """
    current = next(steps)
    misfits = [current.misfit]
    iterates = {0: current.model} if 0 in setup.keep else {}
    ceiling = DIVERGED * max(current.misfit, norm(setup.weighting.whiten(setup.d)))
    if not watch or ceiling == 0:
        ceiling = math.inf

    reason = None
    if _fits(current, setup):
        reason = Note("The start already fits to the noise level (discrepancy).", kind="discrepancy", count=0)
    while reason is None and len(misfits) <= setup.iterations:
        count = len(misfits)
        with np.errstate(over="ignore", invalid="ignore"):
            step = next(steps, None)
        if step is None:
            reason = _spent(current, within, count - 1, setup.tolerance, rounding)
        elif not math.isfinite(step.misfit) or step.misfit > ceiling:
            reason = Caution(
                "Diverged at iteration {count}: the misfit grew without bound. Lower the relaxation, or check G.",
                kind="diverged",
                count=count,
            )
        else:
            misfits.append(step.misfit)
            if count in setup.keep:
                iterates[count] = step.model
            reason = _stop(step, current, within, count, setup)
            current = step
    if reason is None:
        reason = _at_limit(misfits, watch)
    return Run(current.model, np.array(misfits), reason, iterates, passes * np.arange(len(misfits), dtype=np.float64))


def _ending(kind: str, count: int, **values: float) -> Note:
    singular, plural = ENDINGS[kind]
    form = Caution if kind == "stalled" else Note
    return form(singular if count == 1 else plural, kind=kind, count=count, **values)


def _fits(step: HasMisfit, setup: Setup) -> bool:
    return setup.target is not None and step.misfit <= setup.target


def _stop(step: Step, previous: Step, within: Within[Step], count: int, setup: Setup) -> Note | None:
    if setup.callback is not None:
        view = step.model.view()
        view.flags.writeable = False
        answer = setup.callback(count, view)
        if isinstance(answer, bool | np.bool_) and answer:
            return _ending("callback", count)
    if _fits(step, setup):
        return _ending("discrepancy", count)
    if setup.tolerance is not None and within(step, previous, setup.tolerance, count):
        return _ending("converged", count, tolerance=setup.tolerance)
    return None


def _spent(last: Step, within: Within[Step], count: int, tolerance: float | None, rounding: float) -> Note:
    """A method can go no further. That is convergence only if at least half the digits of its model are sure."""
    if within(last, last, math.sqrt(rounding), count):
        return _ending("converged_to_rounding", count)
    if tolerance is not None and within(last, last, tolerance, count):
        return _ending("converged", count, tolerance=tolerance)
    return _ending("stalled", count)


def _at_limit(misfits: list[float], watch: bool) -> Note:
    count = len(misfits) - 1
    if watch and count >= 2:
        earlier, previous, last = misfits[-3:]
        if last > misfits[0] and last > 1.001 * previous and previous > earlier:
            return Caution(
                "Reached the limit of {count} iterations. "
                "The misfit is above its start and rising, so the method seems to diverge.",
                kind="diverging",
                count=count,
            )
    return _ending("limit", count)
