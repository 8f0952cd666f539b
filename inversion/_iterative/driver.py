"""The loop that every iterative method shares: stopping, keeping iterates, and reporting."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np

from .. import _checks as check
from .._checks import Array
from .._errors import InversionError
from .._weighting import standard_deviations
from .products import norm

DIVERGED = 1e6
"""A misfit this many times the first one, or the size of the data, is divergence."""


class Options(TypedDict, total=False):
    """The keywords that every iterative method takes."""

    start: Any
    """The starting model; zero by default."""
    sigma: Any
    """Standard deviations of the data. Rows and residuals are divided by them."""
    tolerance: float | None
    """Stop when the relative change of the model (for cgls and lsqr, the relative gradient) falls to this."""
    discrepancy: float | None
    """Stop when the misfit norm falls to this many times √N. True means 1, that is χ² ≤ N. It needs sigma."""
    keep: Iterable[int] | Literal["all"] | None
    """Which iterates to keep; 0 is the start."""
    callback: Callable[[int, Array], Any] | None
    """Called with the number and the model after each iteration. It stops the run by returning True."""


@dataclass(frozen=True, eq=False)
class Run:
    """The outcome of an iterative method."""

    model: Array
    residual_norms: Array = field(repr=False)
    """‖(d − Gm)/σ‖ of the start, then after each iteration."""
    stop_reason: str
    iterates: dict[int, Array] = field(repr=False)
    work: Array = field(repr=False)
    """Passes over G that the method has needed up to each entry of `residual_norms`."""

    @property
    def iterations(self) -> int:
        return len(self.residual_norms) - 1

    def errors(self, truth: Any) -> Array:
        """The distance from a known model of each iterate that was kept."""
        truth = check.model(truth, len(self.model), "truth")
        return np.array([norm(model - truth) for model in self.iterates.values()])


class Step(NamedTuple):
    model: Array
    misfit: float
    gradient: float | None = None
    """Relative to the first one, for methods that know it."""


@dataclass(frozen=True, eq=False)
class Setup:
    """Checked data and options."""

    d: Array
    weights: Array
    """1/σ."""
    start: Array
    iterations: int
    tolerance: float | None
    target: float | None
    keep: set[int] | range
    callback: Callable[[int, Array], Any] | None


def prepare(shape: tuple[int, int], d: Any, iterations: int, options: Options) -> Setup:
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"Unexpected keyword argument {sorted(unknown)[0]!r}")
    d, iterations = check.data(d, shape[0]), check.integer(iterations, "iterations")
    sigma, tolerance, factor, keep = (options.get(name) for name in ("sigma", "tolerance", "discrepancy", "keep"))
    if factor and sigma is None:
        raise InversionError("Stopping by the discrepancy principle needs the noise level. Give sigma.")
    if not callable(options.get("callback") or print):
        raise InversionError("callback must be a function of the iteration number and the model.")
    if isinstance(keep, str):
        check.one_of(keep, "keep", ["all"])
    elif not (keep is None or isinstance(keep, Iterable)):
        raise InversionError(f'keep must be "all" or a list of iteration numbers, not {keep!r}.')
    return Setup(
        d,
        np.ones(len(d)) if sigma is None else 1 / standard_deviations(sigma, len(d)),
        check.model(options.get("start"), shape[1], "start").copy(),
        iterations,
        None if tolerance is None else check.amount(tolerance, "tolerance"),
        check.amount(factor, "discrepancy") * np.sqrt(len(d)) if factor else None,
        range(iterations + 1)
        if isinstance(keep, str)
        else {check.integer(k, "keep") for k in (() if keep is None else keep)},
        options.get("callback"),
    )


def drive(steps: Iterator[Step], setup: Setup, passes: float = 2, *, watch: bool = True) -> Run:
    """Run a method that yields its start, then a new array for each iterate, and ends if it has converged.

    `watch` looks out for a misfit that grows; that is no fault in a method that is known to converge.
    """
    current = next(steps)
    misfits = [current.misfit]
    iterates = {0: current.model} if 0 in setup.keep else {}
    limit = DIVERGED * max(current.misfit, norm(setup.d * setup.weights)) if watch else np.inf
    reason = "The start already fits to the noise level (discrepancy)." if _fits(current, setup) else ""
    while not reason and len(misfits) <= setup.iterations:
        count, previous = len(misfits), current
        with np.errstate(over="ignore", invalid="ignore"):
            step = next(steps, None)
        if step is None:
            reason = f"Converged to rounding error after {_count(count - 1)}."
        elif not np.isfinite(step.misfit) or step.misfit > limit > 0:
            reason = f"Diverged at iteration {count}: the misfit grew without bound. Lower the relaxation, or check G."
        else:
            current = step
            misfits.append(step.misfit)
            if count in setup.keep:
                iterates[count] = step.model
            reason = _stop(count, step, previous, setup)
    if not reason:
        reason = f"Reached the limit of {_count(setup.iterations)}."
        if (
            watch
            and len(misfits) > 2
            and misfits[-1] > max(misfits[0], 1.001 * misfits[-2])
            and misfits[-2] > misfits[-3]
        ):
            reason += " The misfit is above its start and rising, so the method seems to diverge."
    return Run(current.model, np.array(misfits), reason, iterates, passes * np.arange(float(len(misfits))))


def _count(iterations: int) -> str:
    return f"{iterations} iteration{'' if iterations == 1 else 's'}"


def _fits(step: Step, setup: Setup) -> bool:
    return setup.target is not None and step.misfit <= setup.target


def _stop(count: int, step: Step, previous: Step, setup: Setup) -> str:
    if setup.callback:
        view = step.model.view()
        view.flags.writeable = False
        answer = setup.callback(count, view)
        if isinstance(answer, bool | np.bool_) and answer:
            return f"Stopped by the callback after {_count(count)}."
    if _fits(step, setup):
        return f"The misfit reached the noise level (discrepancy) after {_count(count)}."
    if setup.tolerance is not None:
        progress = step.gradient
        if progress is None:
            progress = norm(step.model - previous.model) / (norm(step.model) or 1)
        if progress <= setup.tolerance:
            return f"Converged to the tolerance {setup.tolerance:g} after {_count(count)}."
    return ""
