"""How far an iterate may be from the model that its method tends to.

A small gradient or a small step says little. The error is up to 1/s² times as large, where s is the smallest singular
value above zero, and one precise datum or one column in other units makes that factor enormous. So before a method
claims to have converged, `survey` goes looking for s.
"""

import math
from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from .._checks import EPS
from .._types import Array
from .driver import Plain
from .engines import Iterate, bidiagonalisation
from .products import Products, norm

EXTRA_STEPS = 100
"""A survey may take this many more steps than the run that it checks."""


class Extremes(NamedTuple):
    size: float
    """About the largest singular value."""
    softness: float
    """At least 1/s² for the smallest singular value s that was found."""


def survey(A: Products, steps: int) -> Extremes:
    """Run LSQR on random data, which unlike measured data reach the weak directions as much as the strong ones."""
    rows, columns = A.shape
    random = np.random.default_rng(0)
    iterates = bidiagonalisation(A, np.zeros(columns), random.standard_normal(rows), 0)
    (last,) = deque(islice(iterates, steps + EXTRA_STEPS), maxlen=1)

    # A row or a column can be so much smaller than the rest that LSQR takes it for rounding error.
    row_sizes = np.hypot(A.forward(random.standard_normal(columns)), A.forward(random.standard_normal(columns)))
    column_sizes = np.hypot(A.adjoint(random.standard_normal(rows)), A.adjoint(random.standard_normal(rows)))
    weakest = min(sizes.min(where=sizes > 0, initial=math.inf) for sizes in (row_sizes, column_sizes))
    if weakest < 1000 * EPS * last.size:
        return Extremes(last.size, math.inf)
    return Extremes(last.size, last.softness)


class KrylovGauge:
    """Judges the iterates of CGLS and LSQR by ‖m − m*‖ ≤ ‖gradient‖/s², plus what rounding adds.

    `least` is a number that no singular value is below, such as the damping when D = I; 0 when none is known.
    """

    def __init__(self, A: Products, start: Array, least: float) -> None:
        self._A, self._start_size = A, norm(start)
        self._most_softness = 1 / least / least if least > 0 else math.inf
        self._surveyed = 0.0

    def _meets(self, iterate: Iterate, softness: float, tolerance: float) -> bool:
        softness = min(softness, self._most_softness)
        if softness == math.inf:
            return False
        length = norm(iterate.model)
        condition = iterate.size * math.sqrt(softness)
        rounding = self._A.rounding * condition * max(length, self._start_size)
        return iterate.gradient * softness + rounding <= tolerance * length

    def within(self, iterate: Iterate, _previous: Iterate, tolerance: float, count: int) -> bool:
        if not self._meets(iterate, max(iterate.softness, self._surveyed), tolerance):
            return False
        if self._meets(iterate, math.inf, tolerance):
            return True
        softness = survey(self._A, count).softness
        self._surveyed = 2 * softness  # with a margin, so that a survey is seldom repeated
        return self._meets(iterate, softness, tolerance)


class StepGauge:
    """Judges a method whose step is about C²AᵀA times its error, for a diagonal C, over the parameters that are free.

    `system` builds A and the diagonal of C when they are first needed. `relaxation` is given for a method that goes
    row by row, in which the rows of a sweep partly undo each other.
    """

    def __init__(
        self,
        system: Callable[[], tuple[Products, Array]],
        limits: tuple[Array, Array] | None,
        relaxation: float | None = None,
    ) -> None:
        self._system, self._limits, self._relaxation = system, limits, relaxation
        self._gain = 1.0
        """The error over the step, as last found."""

    def _find_gain(self, model: Array, count: int) -> float:
        A, scales = self._system()
        if self._limits is not None:
            low, high = self._limits
            scales = np.where((low < model) & (model < high), scales, 0.0)
        if not scales.any():
            return 1.0
        scaled = Products(A.shape, lambda m: A.forward(scales * m), lambda e: scales * A.adjoint(e), A.rounding)
        size, softness = survey(scaled, count)
        gain = softness * float(scales.max() / scales[scales > 0].min())
        if self._relaxation is not None:
            gain *= size**2 + 1 / self._relaxation
        return max(gain, 1.0)

    def within(self, current: Plain, previous: Plain, tolerance: float, count: int) -> bool:
        length = norm(current.model)
        step = norm(current.model - previous.model) + EPS * length  # a smaller step than this is lost in rounding
        if step == 0:
            return True
        if step * self._gain > tolerance * length:
            return False
        gain = self._find_gain(current.model, count)
        self._gain = 2 * gain  # with a margin, so that a survey is seldom repeated
        return step * gain <= tolerance * length
